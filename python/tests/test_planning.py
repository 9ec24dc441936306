"""Protection, fibres, reach and blocking, with a graph's own nodes."""

import networkx as nx
import pandas as pd
import pytest

import symfree

SQUARE = nx.grid_2d_graph(2, 2)
NW, NE, SW, SE = SQUARE


def test_a_backup_has_nodes_and_columns(ring):
    result = symfree.solve(ring, pd.DataFrame({"source": [0, 2], "target": [1, 3], "gbps": 100, "protection": [True, False]}))
    protected, bare = result.assignments
    assert (sorted([protected.path, protected.backup.path]), bare.backup) == ([[0, 1], [0, 4, 3, 2, 1]], None)
    frame = result.to_pandas()
    assert frame.backup_path[0] == protected.backup.path
    again = symfree.solve(ring, [{"id": "new", "source": 0, "target": 1, "gbps": 10}], pinned=frame)
    assert again.assignments[1].backup.pinned


def test_the_edges_of_a_multigraph_as_fibres():
    result = symfree.solve(nx.MultiGraph([(0, 1), (0, 1)]), [(0, 1, 400)] * 2, parallel_links="fibres")
    assert (result.value, sorted(assignment.fibres for assignment in result.assignments)) == (6, [[1], [2]])


@pytest.mark.parametrize(
    ("row", "options"),
    [({"via": [SW, SE]}, {}), ({"via": SE}, {}), ({}, {"via": [SW, SE]}), ({}, {"via": SE}), ({}, {"via": {"x": [SW, SE]}})],
)
def test_nodes_to_pass(row, options):
    result = symfree.solve(SQUARE, [{"id": "x", "source": NW, "target": NE, "gbps": 100, **row}], **options)
    assert result.assignments[0].path == [NW, SW, SE, NE]


@pytest.mark.parametrize(
    ("row", "options"),
    [
        ({"disjoint_from": ["y", "z"]}, {}),
        ({}, {"disjoint": ["x", "y"]}),
        ({}, {"disjoint": [["x", "y"], ["x", "z"]]}),
        ({}, {"disjoint": ["x,y"]}),
    ],
)
def test_connections_to_keep_apart(row, options):
    demands = [{"id": name, "source": NW, "target": NE, "gbps": 100} | (row if name == "x" else {}) for name in "xyz"]
    x, y, _ = symfree.solve(SQUARE, demands, c=0, **options).assignments
    assert sorted([len(x.path), len(y.path)]) == [2, 4]


def test_blocked_connections_and_risks(ring):
    marked = ring.copy()
    marked.edges[0, 1]["risks"] = marked.edges[0, 4]["risks"] = {"duct"}
    demands = {(0, 1): {"gbps": 100, "protection": "link"}, (2, 3): 1000, (1, 2): 40}
    for graph, options in ((marked, {}), (ring, {"risk": {"duct": [(0, 1), (0, 4)]}})):
        result = symfree.solve(graph, demands, objective="min-blocking", slots=8, **options)
        assert (result.value, result.offered) == (1100, 1140)
        assert result.to_pandas("blocked").reason.tolist() == ["not-disjoint", "spectrum"]
        assert [(lost.source, lost.target) for lost in result.blocked_connections] == [(0, 1), (2, 3)]


def test_a_missing_backup_and_blocking_by_priority():
    line = nx.path_graph(2)
    lit = [{"id": "lit", "source": 0, "target": 1, "slots": 1, "first_slot": 1, "path": [0, 1], "protection": "link"}]
    demands = [{"id": name, "source": 0, "target": 1, "slots": n, "priority": 3 - n} for name, n in (("small", 1), ("large", 2))]
    result = symfree.solve(line, demands + lit, objective="min-blocking", slots=3, blocking_order="priority")
    assert [(each.id, each.reason) for each in result.missing_backups] == [("lit", "not-disjoint")]
    assert result.to_pandas("missing_backups").id.tolist() == ["lit"]
    assert (result.blocked[0].id, result.network.blocking_order, result.caveats) == ("large", "priority", [])


def test_a_row_may_refuse_a_backup(ring):
    rows = [{"source": 0, "target": 1, "gbps": 100, "protection": wish} for wish in (False, None)]
    assert [each.backup is None for each in symfree.solve(ring, rows, protect="link").assignments] == [True, False]


@pytest.mark.parametrize("tuning", [(10, 20), [(10, 20)], range(10, 21), "10-20"])
def test_tuning_and_grid(tuning):
    result = symfree.solve(SQUARE, [(NW, NE, 100)], tuning=tuning, grid=4)
    assert result.assignments[0].first_slot == 13
    result = symfree.solve(SQUARE, [{"source": NW, "target": NE, "gbps": 100, "tuning": tuning, "grid": 4}])
    assert result.assignments[0].first_slot == 13


@pytest.mark.parametrize("avoid", [[(NW, NE)], {"x": [(NW, NE)]}])
def test_a_link_to_avoid(avoid):
    result = symfree.solve(SQUARE, [{"id": "x", "source": NW, "target": NE, "gbps": 100}], avoid=avoid)
    assert result.assignments[0].path == [NW, SW, SE, NE]


@pytest.mark.parametrize(
    ("row", "options"), [({"avoid": [NE]}, {}), ({"avoid": [(NW, NE)]}, {}), ({}, {"avoid": NE}), ({}, {"avoid": [NE, NW]})]
)
def test_nodes_to_avoid(row, options):
    result = symfree.solve(SQUARE, [{"source": NW, "target": SE, "gbps": 100, **row}], **options)
    assert result.assignments[0].path == [NW, SW, SE]


def test_regenerators_come_back_as_nodes_and_stay_when_pinned():
    table = {"format": 1, "gbps": [100], "levels": [{"max_hops": 1, "slots": [2]}]}
    options = {"modulation": table, "regenerator_sites": [SW]}
    result = symfree.solve(SQUARE, [{"id": "x", "source": NW, "target": SE, "gbps": 100}], regenerators=2, **options)
    assert result.assignments[0].regenerators == [SW]
    again = symfree.solve(SQUARE, [{"id": "y", "source": NW, "target": NE, "gbps": 100}], pinned=result.to_pandas(), **options)
    assert again.assignments[1].regenerators == [SW]


def test_the_edges_of_a_multigraph_as_routes():
    result = symfree.solve(nx.MultiGraph([(0, 1, {"km": 40}), (0, 1, {"km": 55})]), [(0, 1, 400)], parallel_links="routes", protect="link")
    (assignment,) = result.assignments
    assert (assignment.parallel, assignment.backup.parallel, assignment.backup.km) == ([1], [2], 55)
