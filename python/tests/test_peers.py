"""The models of bench/peer_models.py, on instances whose optimum is known."""

import json

import pytest

import peer_models
import peers

TRIANGLE = [["a", "hub", "b"], ["b", "hub", "c"], ["c", "hub", "a"]]
STAR = [{"source": leaf, "target": "hub"} for leaf in "abc"]


def write(folder, instance, listed):
    (folder / "star.json").write_text(json.dumps(instance))
    (folder / "star.paths.json").write_text(json.dumps(listed))
    return folder / "star.json"


@pytest.mark.parametrize(
    ("detour", "optimum"),
    [([], 9), ([{"nodes": ["a", "b"], "slots": 7}], 7)],
    ids=["the load of 6 cannot be packed", "the routing of least load is not the best"],
)
def test_all_solvers_prove_the_optimum(tmp_path, detour, optimum):
    connections = [{"id": path[0], "source": path[0], "target": path[-1], "paths": [{"nodes": path, "slots": 3}]} for path in TRIANGLE]
    connections[0]["paths"] += detour
    instance = {"format": 1, "nodes": [*"abc", "hub"], "links": [{"source": "a", "target": "b"}, *STAR], "connections": connections}
    race = peers.race(write(tmp_path, instance, instance), limit=60)
    assert [(trace.value, trace.bound) for trace in (race.ours, *race.peers)] == [(optimum, optimum)] * 3
    assert peers.row(race).count(f"{optimum}/{optimum};") == 3


def test_all_solvers_block_the_least(tmp_path):
    """Each link has room for its two connections, but the three meet in pairs, and need 14 + 6 + 6 slots."""
    rates = [(1000, 14), (400, 6), (400, 6)]
    plain = [{"id": path[0], "source": path[0], "target": path[-1], "gbps": gbps} for path, (gbps, _) in zip(TRIANGLE, rates, strict=True)]
    listed = [c | {"paths": [{"nodes": path, "slots": slots}]} for c, path, (_, slots) in zip(plain, TRIANGLE, rates, strict=True)]
    network = {"format": 1, "nodes": [*"abc", "hub"], "links": STAR, "capacity": 20}
    path = write(tmp_path, network | {"connections": plain}, network | {"connections": listed})
    race = peers.race(path, limit=60)
    assert [(trace.value, trace.bound) for trace in (race.ours, *race.peers)] == [(400, 400)] * 3
    routed = peer_models.Trace()
    peer_models.route(peers.load(path)[1], routed, 60, 0)
    assert routed.bound == 400
