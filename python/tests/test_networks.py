"""What can be given as a network, and that nodes come back as they went in."""

import json
import pickle
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import symfree


class Site:
    pass


AWKWARD = ["#1", "none", "-", "nan", "'q", '"a"', "a", "A", "=x", "'=x", "a > b", "Total", "a,b", "Zürich", "東京", "sep=;", "source"]
AWKWARD += [1, "1", "1#2", 1.5, " padded ", "padded", "", "two\nlines", "\ud800", (1, 2), frozenset({3}), b"bytes", Site(), Site()]


def test_a_built_in_network():
    result = symfree.solve("nsfnet", traffic="low", seed=1, k=2, c=3)
    assert (len(result.assignments), result.k, result.c, result.seed) == (91, 2, 3, 1)


def test_files_by_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "-links.csv").write_text("source,target,km\nBern,Zürich,125\nZürich,Wien,745\n", encoding="utf-8")
    (tmp_path / "demands.csv").write_text("source,target,gbps\nBern,Wien,400\n")
    (only,) = symfree.solve("-links.csv", tmp_path / "demands.csv").assignments
    assert (only.path, only.km, only.slots) == (["Bern", "Zürich", "Wien"], 870, 6)


def test_an_instance_as_a_dict():
    ends = {"source": "p", "target": "q"}
    instance = {"format": 1, "nodes": ("p", "q"), "links": [ends], "connections": [{"id": "x", "slots": np.int64(7), **ends}]}
    assert symfree.solve(instance).value == 7


def test_any_node_comes_back_as_itself():
    graph = nx.cycle_graph(AWKWARD)
    walks = [(AWKWARD * 2)[i : i + 3] for i in range(len(AWKWARD))]
    demands = [{"source": walk[0], "target": walk[-1], "path": walk, "gbps": 1} for walk in walks]
    result = symfree.solve(graph, demands, c=0)
    assert [list(map(id, assignment.path)) for assignment in result.assignments] == [list(map(id, walk)) for walk in walks]
    assert {assignment.gbps for assignment in result.assignments} == {1}
    assert result.network.nodes == AWKWARD
    assert all(graph.has_edge(link.source, link.target) for link in [*result.network.links, *result.certificate.weights])
    assert "valid" in symfree.verify(graph, result, demands)


def test_a_result_outlives_nodes_that_have_no_text():
    first, second = (nx.path_graph([Site(), Site()]) for _ in range(2))
    assert "valid" in symfree.verify(second, symfree.solve(first, {tuple(first): 10}), {tuple(second): 10})


def test_labels_and_attributes_named_like_ends_change_nothing():
    graph = nx.path_graph("abc")
    nx.set_node_attributes(graph, {node: {"label": "x", "Name": "y", "ID": 0, "owner": Site()} for node in graph})
    nx.set_edge_attributes(graph, {edge: {"Source": "a survey", "target": 2030, "km": 5} for edge in graph.edges})
    assert symfree.solve(graph, {("a", "c"): 100}).assignments[0].path == ["a", "b", "c"]


def test_a_directed_graph_has_a_spectrum_for_each_arc():
    demands = {(0, 1): 400, (1, 0): 400}
    assert symfree.solve(nx.DiGraph([(0, 1), (1, 0)]), demands).value == 6
    assert symfree.solve(nx.Graph([(0, 1)]), demands).value == 12
    assert symfree.solve(nx.cycle_graph(3, nx.DiGraph), {(1, 0): 10}).assignments[0].path == [1, 2, 0]


def test_a_multigraph_says_that_its_links_were_merged(caplog):
    result = symfree.solve(nx.MultiGraph([(0, 1, {"km": 5}), (0, 1, {"km": 9})]), {(0, 1): 100})
    assert result.assignments[0].km == 9
    assert "merged 1 parallel link" in result.notes[0]
    assert caplog.messages == result.notes


def test_lengths_come_from_attributes_and_coordinates():
    graph = nx.grid_2d_graph(1, 4)
    for edge, weight in zip(pairwise(graph), [np.float32(2.5), np.int64(4), float("nan")], strict=True):
        graph.edges[edge]["weight"] = weight
    graph.nodes[0, 2]["pos"], graph.nodes[0, 3]["pos"] = np.array([10.0, 0.0]), (11, 0)
    result = symfree.solve(graph, {((0, 0), (0, 3)): 100}, column={"km": "weight"})
    assert [link.km for link in result.network.links] == [2.5, 4, pytest.approx(111.2, abs=0.1)]


def test_a_graph_may_hold_its_demands(ring):
    ring.graph["demands"] = {0: {2: 400}}
    assert [(a.source, a.target, a.gbps) for a in symfree.solve(ring).assignments] == [(0, 2, 400)]


def test_a_graph_is_solved_as_its_file_is(ring, tmp_path):
    (tmp_path / "ring.json").write_text(json.dumps(nx.node_link_data(ring)))
    direct, filed = (symfree.solve(network, traffic="high", c=4, threads=1) for network in (ring, tmp_path / "ring.json"))
    assert json.loads(direct.to_json())["assignments"] == filed.assignments
    assert pickle.loads(pickle.dumps(direct)).assignments[0].path == direct.assignments[0].path


@pytest.mark.parametrize(
    ("network", "message"),
    [
        ("absent.gml", "^absent.gml: "),
        (nx.empty_graph(3), "^network: the network has no links"),
        (nx.Graph([(0, 1, {"km": -4})]), "^network: link 1: the length is -4 km"),
        ({"format": 1, "nodes": [], "link": []}, "^network: .*link"),
        (42, "^network: int is not a NetworkX graph"),
    ],
)
def test_a_bad_network(network, message):
    with pytest.raises(symfree.InputError, match=message):
        symfree.solve(network, traffic="low")
