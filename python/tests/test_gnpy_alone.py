"""Networks on which an instance cannot say all that GNPy knows. The plan must carry no less than GNPy alone."""

import json
from itertools import pairwise

import pytest

import conus
from conus import EXAMPLES
from gnpy_files import command, network, plan, request, services, write


def joined(topology, elements, *chains):
    """Return a topology with more elements, each a uid for a Fused or (uid, km) for a fibre, and chains of uids."""

    def element(uid, km=None):
        params = {"length": km, "length_units": "km", "loss_coef": 0.2}
        return {"uid": uid, "type": "Fiber", "type_variety": "SSMF", "params": params} if km else {"uid": uid, "type": "Fused"}

    more = [element(*([one] if isinstance(one, str) else one)) for one in elements]
    links = [{"from_node": a, "to_node": b} for chain in chains for a, b in pairwise(chain)]
    return {"elements": topology["elements"] + more, "connections": topology["connections"] + links}


def without(topology, *pairs):
    return topology | {"connections": [c for c in topology["connections"] if (c["from_node"], c["to_node"]) not in pairs]}


def transceiver(folder, name, low, high, **mode):
    """Return the flags for one more type of transceiver, which tunes from one THz to another."""
    mode = {
        "format": "400G",
        "baud_rate": 60e9,
        "OSNR": 20,
        "bit_rate": 400e9,
        "roll_off": 0.15,
        "tx_osnr": 40,
        "min_spacing": 75e9,
        **mode,
    }
    library = {"Transceiver": [{"type_variety": name, "frequency": {"min": low * 1e12, "max": high * 1e12}, "mode": [mode | {"cost": 1}]}]}
    return "--extra-equipment", write(folder / "extra.json", library)


def thz(planned, name):
    return 193.1 + planned.slots(name)[0][0] * 0.00625


TWO_LINES = joined(
    network({"AB": 1200}),
    [("fibre east", 80), ("fibre west", 80)],
    ["roadm A", "fibre east", "roadm B"],
    ["roadm B", "fibre west", "roadm A"],
)


def test_a_request_may_name_or_need_the_second_of_parallel_lines(tmp_path):
    asked = [
        request("named", "AB", route=["fibre east"]),
        request("fast", "AB", 400, spacing=75e9, trx_mode="mode 2"),
        request("back", "BA"),
    ]
    assert not plan(tmp_path, TWO_LINES, services(asked)).blocked


def test_gnpys_own_plan_is_taken_where_it_carries_more(tmp_path):
    planned = plan(tmp_path, TWO_LINES, services([request("x", "AB"), request("y", "AB")], [("x y", "link", False)]))
    assert not planned.blocked
    assert "GNPy's own plan" in planned.summary["notes"][0]


def test_like_requests_share_channels(tmp_path):
    asked = [request(f"{rate}-{i}", ends, rate, trx_mode="mode 1") for ends, rate in (("AB", 10), ("BC", 30)) for i in range(120)]
    planned = plan(tmp_path, network({"AB": 60, "BC": 60}), services(asked))
    assert list(planned.requests) == [one["request-id"] for one in asked]
    assert planned.summary["highest_thz"] - planned.summary["band_thz"][0] == pytest.approx(36 * 0.05)


@pytest.mark.parametrize(("there", "back"), [("to C", "to B"), (("to C", 0.2), ("to B", 0.2))])
def test_a_link_without_noise(tmp_path, there, back):
    topology = without(
        network({"AB": 80, "BC": 1}), ("roadm B", "fibre BC"), ("fibre BC", "roadm C"), ("roadm C", "fibre CB"), ("fibre CB", "roadm B")
    )
    topology["elements"] = [element for element in topology["elements"] if element["uid"] not in ("fibre BC", "fibre CB")]
    topology = joined(topology, [there, back], ["roadm B", "to C", "roadm C"], ["roadm C", "to B", "roadm B"])
    assert not plan(tmp_path, topology, services([request("x", "AC")])).blocked


def test_a_dead_line_blocks_only_its_own(tmp_path):
    topology = network({"AB": 80, "BC": 80})
    for element in topology["elements"]:
        if element["uid"] in ("fibre BC", "fibre CB"):
            element["params"]["loss_coef"] = 1
    assert plan(tmp_path, topology, services([request("x", "AB"), request("y", "AC")])).blocked == {"y": "reach"}


def test_a_narrow_transceiver_binds_only_its_own_requests(tmp_path):
    asked = [request(str(i), "AB", 400, spacing=75e9) for i in range(30)] + [request("n", "AB", 400, spacing=75e9, trx_type="narrow")]
    planned = plan(tmp_path, network({"AB": 60}), services(asked), *transceiver(tmp_path, "narrow", 194, 194.5))
    assert not planned.blocked
    assert 194 <= thz(planned, "n") <= 194.5


def test_the_summary_tells_of_what_gnpy_carries_out_of_range(tmp_path):
    asked = [request(str(i), "AB", 400, spacing=75e9, trx_type="narrow") for i in range(4)]
    planned = plan(tmp_path, network({"AB": 60}), services(asked), *transceiver(tmp_path, "narrow", 194, 194.2))
    assert planned.summary["carried"] == 3
    assert "GNPy alone carries 1,600 Gbps, but puts" in planned.summary["notes"][0]


def test_each_transceiver_keeps_to_its_band(tmp_path):
    asked = [request(name, ("Site_A", "Site_D"), 400, spacing=75e9, trx_type=kind) for name, kind in (("c", "Voyager"), ("l", "L"))]
    flags = "-e", EXAMPLES / "eqpt_config_multiband.json", *transceiver(tmp_path, "L", 186.6, 190)
    planned = plan(tmp_path, EXAMPLES / "multiband_example_network.json", services(asked), *flags)
    assert 186.6 <= thz(planned, "l") <= 190 < 191.3 <= thz(planned, "c")


def test_the_shortest_route_may_pass_where_the_best_has_too_much_dispersion(tmp_path):
    flags = transceiver(tmp_path, "short", 191.35, 196.1, penalties=[{"chromatic_dispersion": 2400, "penalty_value": 0.5}])
    asked = services([request("x", "AB", 400, spacing=75e9, trx_type="short")])
    assert plan(tmp_path, network({"AB": 125, "AC": 80, "CB": 80}), asked, *flags).route("x") == ["A", "B"]


def test_a_patched_transceiver(tmp_path):
    topology = without(network({"AB": 80, "BC": 80}), ("trx C", "roadm C"), ("roadm C", "trx C"))
    topology = joined(topology, ["out", "in"], ["roadm C", "out", "trx C", "in", "roadm C"])
    asked = services([request("x", "AB"), request("to", "AC"), request("too", "BC"), request("from", "CA")])
    assert plan(tmp_path, topology, asked).blocked == {"from": "no-path"}
    with pytest.raises(RuntimeError):  # nor can GNPy
        conus.judge(tmp_path / "network.json", write(tmp_path / "from.json", services([request("from", "CA")])))


LONG = network({"AB": 500, "BC": 500, "CD": 500, "DE": 500})


def test_each_segment_is_a_request(tmp_path):
    fast = {"spacing": 75e9, "trx_mode": "mode 2"}
    asked = [request("far", "AE", 400, **fast), request("strict", "AE", 400, route="ABCDE", **fast), request("near", "AB", 400, **fast)]
    assert plan(tmp_path, LONG, services(asked)).blocked == {"far": "reach", "strict": "reach"}
    planned = plan(tmp_path, LONG, services(asked), flags=["--regenerators=3", "--threads=2"])
    assert not planned.blocked
    assert [one["id"] for one in planned.summary["regenerated"]] == ["far", "strict"]
    for one in planned.summary["regenerated"]:
        ends = ["trx A", *(site.replace("roadm", "trx") for site in one["at"]), "trx E"]
        assert [(planned.requests[name]["source"], planned.requests[name]["destination"]) for name in one["segments"]] == list(
            pairwise(ends)
        )
        assert len({tuple(planned.slots(name)) for name in one["segments"]}) == 1
    assert plan(tmp_path, LONG, services(asked), flags=["--regenerators=3", "--regenerator-sites=B"]).blocked.keys() == {"far", "strict"}


def test_amplifiers_are_set_anew_for_each_request(tmp_path):
    asked = services([request(ends, ends, 400, spacing=75e9, **{"output-power": 0.004}) for ends in ("AB", "AC", "AD", "AE")])
    assert not plan(tmp_path, LONG, asked).blocked
    assert plan(tmp_path, LONG, asked, "--redesign-per-request").blocked == {"AD": "reach", "AE": "reach"}  # at such a power


def test_what_gnpy_prints_stays_out_of_the_json(tmp_path, monkeypatch):
    monkeypatch.setattr("symfree.gnpy.command.read_groups", lambda *_: print("a note of GNPy's") or [])
    files = write(tmp_path / "network.json", network({"AB": 60})), write(tmp_path / "requests.json", services([request("x", "AB")]))
    _, stdout, stderr = command(*files, "-o", tmp_path / "out.json", "--json", "--budget=10")
    assert json.loads(stdout)["carried"] == 1
    assert "a note of GNPy's" in stderr
