"""The models of bench/peer_models.py, on instances whose optimum is known."""

import json

import pytest

import peers

TRIANGLE = [["a", "hub", "b"], ["b", "hub", "c"], ["c", "hub", "a"]]


@pytest.mark.parametrize(
    ("detour", "optimum"),
    [([], 9), ([{"nodes": ["a", "b"], "slots": 7}], 7)],
    ids=["the load of 6 cannot be packed", "the routing of least load is not the best"],
)
def test_all_solvers_prove_the_optimum(tmp_path, detour, optimum):
    connections = [{"id": path[0], "source": path[0], "target": path[-1], "paths": [{"nodes": path, "slots": 3}]} for path in TRIANGLE]
    connections[0]["paths"] += detour
    links = [{"source": "a", "target": "b"}, *({"source": leaf, "target": "hub"} for leaf in "abc")]
    (tmp_path / "star.json").write_text(json.dumps({"format": 1, "nodes": [*"abc", "hub"], "links": links, "connections": connections}))
    race = peers.race(tmp_path / "star.json", limit=60)
    assert [(trace.value, trace.bound) for trace in (race.ours, *race.peers)] == [(optimum, optimum)] * 3
    assert peers.row(race).count(f"{optimum}/{optimum};") == 3
