"""symfree-gnpy on the networks that GNPy ships, judged by gnpy-path-request."""

import json
import shutil

import conus
from conus import EXAMPLES
from gnpy_files import plan, request, services, write


def test_the_mesh(tmp_path):
    path = EXAMPLES / "meshTopologyExampleV2_services.json"
    planned = plan(tmp_path, EXAMPLES / "meshTopologyExampleV2.json", path, "-e", EXAMPLES / "eqpt_config.json")
    asked = {one["request-id"]: one["path-constraints"]["te-bandwidth"] for one in json.loads(path.read_bytes())["path-request"]}
    assert list(planned.requests) == list(asked)
    for name, constraints in asked.items():
        stated = {field: value for field, value in constraints.items() if value and field != "effective-freq-slot"}
        assert stated.items() <= planned.constraints(name).items()
    assert planned.route("1") == ["Brest_KLA", "Lannion_CAS", "Lorient_KMA", "Vannes_KBE"]
    assert not planned.links("1") & planned.links("3")
    assert "'3' and '1': kept only their links apart" in planned.notes
    assert set(planned.route("4")) & set(planned.route("5")) == {"Rennes_STA", "Lannion_CAS"}


def test_the_mesh_as_a_workbook(tmp_path):
    book = shutil.copy(EXAMPLES / "meshTopologyExampleV2.xls", tmp_path)
    planned = plan(tmp_path, book, book, flags=["--bidir"])
    assert len(planned.requests) > 5
    assert all(one["bidirectional"] for one in planned.requests.values())
    assert not list(tmp_path.glob("*_services.json"))


def test_more_of_conus_is_carried_than_by_gnpy_alone(tmp_path):
    asked = conus.draw(30, seed=1, ghz=75, rates=(1000, 2000, 4000))
    planned = plan(tmp_path, conus.topology(), asked, flags=["--budget=1500"])
    alone = conus.carried_gbps(asked, conus.judge(tmp_path / "network.json", write(tmp_path / "alone.json", asked)))
    assert planned.summary["carried_gbps"] >= 1.1 * alone > 0


def test_a_network_of_two_bands(tmp_path):
    asked = services([request(ends, (f"Site_{ends[0]}", f"Site_{ends[1]}"), 400) for ends in ("AD", "DG", "GL")])
    planned = plan(tmp_path, EXAMPLES / "multiband_example_network.json", asked, "-e", EXAMPLES / "eqpt_config_multiband.json")
    assert planned.requests
    assert planned.summary["band_thz"][0] > 191
