"""What a request fixes is kept, and what cannot be carried is blocked with its reason."""

import json

import pytest

from conus import EXAMPLES
from gnpy_files import network, plan, request, services

#  A --- B --- C --- F ----- G        X --- Y
#   \   / \   /
#     D --- E
LINKS = {"AB": 60, "BC": 60, "AD": 70, "DB": 70, "BE": 70, "EC": 70, "DE": 140, "CF": 60, "FG": 4000, "XY": 50, "AX": 50}
NETWORK = network(LINKS, one_way=["AX"])


@pytest.fixture(scope="module")
def routes(tmp_path_factory):
    requests = [
        request("whole", "AC", route="ADBEC"),
        request("via", "AB", route="E"),
        request("line", "AC", route=["fibre DE"]),
        request("loose", "AC", route="F", hop="LOOSE"),
        request("strict", "AC", route="F"),
        request("twice", "AC", route="BDB"),
        request("stranger", "AC", route=["roadm Q"], hop="LOOSE"),
        request("apart", "AY"),
        request("far", "AG", spacing=75e9, trx_mode="mode 2"),
        request("narrow", "AB", spacing=25e9),
        request("best", "AB", 400, spacing=75e9),
        request("chosen", "AB", 400, spacing=75e9, trx_mode="mode 1"),
        request("huge", "AB", 20_000),
        *(request(name, "AC") for name in ("n1", "n2")),
        *(request(name, "CF") for name in ("bridge1", "bridge2", "relaxed1", "relaxed2")),
    ]
    groups = [("n1 n2", "node link", False), ("bridge1 bridge2", "link", False), ("relaxed1 relaxed2", "link", True)]
    return plan(tmp_path_factory.mktemp("routes"), NETWORK, services(requests, groups))


@pytest.fixture(scope="module")
def slots(tmp_path_factory):
    requests = [
        request("lit", "AB", route="AB", slots=[(0, 4)]),
        request("beside", "AB", route="AB", slots=[(9, 5)]),
        request("half a slot on", "AB", route="AB", slots=[(19, 4)]),
        request("clash", "BA", route="BA", slots=[(-2, 4)]),
        request("around", "AB", slots=[(0, 4)]),
        request("width", "AB", slots=[(None, 7)], trx_mode="mode 1"),
        request("centre", "BC", 400, slots=[(100, None)], spacing=75e9),
        request("pieces", "AC", 300, slots=[(200, 4), (240, None)]),
        request("edge", "EC", route="EC", slots=[(-284, 4)]),
        request("outside", "AB", slots=[(900, 4)]),
        request("torn", "CF", 200, slots=[(300, 4), (None, 384)]),
    ]
    return plan(tmp_path_factory.mktemp("slots"), NETWORK, services(requests))


def test_routes_are_kept(routes):
    assert routes.route("whole") == list("ADBEC")
    assert "E" in routes.route("via")
    assert frozenset("DE") in routes.links("line")


def test_what_is_loose_gives_way_with_a_note(routes):
    assert {"loose", "stranger", "relaxed1", "relaxed2"} <= routes.requests.keys()
    for note in ("'loose': gave up", "'stranger': passed over", "'relaxed2': gave up", "left out the line from 'roadm A' to 'roadm X'"):
        assert note in routes.notes


def test_the_mode_is_the_narrowest_unless_it_is_fixed(routes):
    assert (routes.constraints("best")["trx_mode"], routes.slots("best")[0][1]) == ("mode 2", 6)
    assert (routes.constraints("chosen")["trx_mode"], routes.slots("chosen")[0][1]) == ("mode 1", 24)


def test_disjointness_is_kept(routes):
    assert set(routes.route("n1")) & set(routes.route("n2")) == {"A", "C"}


def test_reasons(routes):
    (bridge,) = routes.blocked.keys() & {"bridge1", "bridge2"}
    expected = {"strict": "reach", "twice": "no-path", "apart": "no-path", "far": "reach", "narrow": "no-mode", "huge": "spectrum"}
    assert routes.blocked == expected | {bridge: "not-disjoint"}


def test_fixed_slots_are_kept(slots):
    kept = {"lit": (0, 4), "beside": (9, 5), "half a slot on": (19, 4), "around": (0, 4), "edge": (-284, 4)}
    assert {name: slots.slots(name) for name in kept} == {name: [slot] for name, slot in kept.items()}
    assert slots.route("around") == list("ADB")


def test_slots_that_are_half_fixed_are_completed(slots):
    assert slots.slots("width")[0][1] == 7
    assert slots.slots("centre") == [(100, 6)]
    assert slots.slots("pieces") == [(200, 4), (240, 8)]


def test_slots_that_cannot_be_had(slots):
    assert slots.blocked == dict.fromkeys(["clash", "outside", "torn"], "spectrum")
    assert "'lit' holds" in slots.summary["blocked"][0]["detail"]


def test_what_is_carried_is_packed_low_at_the_spacing_of_its_mode(tmp_path):
    asked = services([request(str(i), "AB", trx_mode="mode 1") for i in range(4)])
    planned = plan(tmp_path, network({"AB": 60, "AC": 60, "CB": 60}), asked, flags=["--min-spacing"])
    assert planned.constraints("0")["spacing"] == 37.5e9
    assert planned.summary["highest_thz"] - planned.summary["band_thz"][0] == pytest.approx(2 * 0.0375)


def test_a_request_that_gnpy_fails_is_planned_again(tmp_path):
    # The direct line has the better GSNR, but more dispersion than the faster mode can bear.
    equipment = json.loads((EXAMPLES / "eqpt_config.json").read_bytes())
    equipment["Fiber"].append(equipment["Fiber"][0] | {"type_variety": "dispersive", "dispersion": 2e-4})
    (voyager,) = (transceiver for transceiver in equipment["Transceiver"] if transceiver["type_variety"] == "Voyager")
    for mode in voyager["mode"][1:]:
        mode["penalties"] = [{"chromatic_dispersion": 8000, "penalty_value": 0}]
    (tmp_path / "equipment.json").write_text(json.dumps(equipment))
    topology = network({"AB": 50, "CD": 80, "DE": 90, "EF": 100}, variety={"AB": "dispersive"})
    asked = services([request(ends, ends, 400, spacing=75e9) for ends in ("CD", "DE", "EF")] + [request("AB", "AB", 400, spacing=75e9)])
    asked["path-request"].append(request("CF", "CF", 400, spacing=75e9))
    planned = plan(tmp_path, topology, asked, "-e", tmp_path / "equipment.json")
    assert planned.summary["rounds"] > 1
    assert not planned.blocked
    assert [planned.constraints(name)["trx_mode"] for name in ("AB", "CD")] == ["mode 1", "mode 2"]
