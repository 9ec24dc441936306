"""Tables as pandas and NumPy make them."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import symfree


def planned(result):
    return [(assignment.source, assignment.target, assignment.gbps) for assignment in result.assignments]


@pytest.mark.parametrize("unknown", [pd.NA, pd.NaT, np.float32("nan"), np.ma.masked, None], ids=repr)
def test_every_missing_value_is_unknown(ring, unknown):
    nx.set_edge_attributes(ring, dict.fromkeys(ring.edges, unknown), "risks")
    ring.edges[0, 1].update(km=unknown, fibres=unknown, risks=["duct", unknown])
    ring.edges[3, 4].update(risks=[unknown])
    demands = [{"source": 0, "target": 2, "gbps": 100, "disjoint": unknown, "max_hops": unknown, "via": [unknown]}]
    result = symfree.solve(ring, demands, protect="link", max_km=unknown)
    assert result.assignments[0].backup.path == [0, 4, 3, 2]
    assert [(link.km, link.risks) for link in result.network.links if link.risks] == [(None, ["duct"])]


def test_links_of_nullable_types():
    links = pd.DataFrame({"source": [0, 1, 2, 3], "target": [1, 2, 3, 0], "km": [80, None, 80, 80], "risks": ["duct", None, None, None]})
    graph = nx.from_pandas_edgelist(links.convert_dtypes(), edge_attr=True)
    assert symfree.solve(graph, {(0, 2): 100}, protect="link").assignments[0].backup


ROWS = [(0, 2, 100), (1, 3, 400), (2, 4, 40), (3, 0, 10)]
MATRIX = np.array([[0, 0, 100, 0], [0, 0, 0, 400], [100, 0, 0, 0], [0, 400, 0, 0]])


@pytest.mark.parametrize("count", [1, 2, 3, 4])
@pytest.mark.parametrize(
    "form",
    [
        pd.DataFrame,
        np.array,
        list,
        lambda rows: [np.array(row, dtype=float) for row in rows],
        lambda rows: pd.DataFrame(rows, index=range(2, 2 + len(rows))),
        lambda rows: np.array(rows, dtype=[("source", int), ("target", int), ("gbps", float)]),
    ],
)
def test_rows_without_a_header(ring, form, count):
    assert planned(symfree.solve(ring, form(ROWS[:count]))) == ROWS[:count]


@pytest.mark.parametrize("form", [np.array, pd.DataFrame, np.ndarray.tolist, lambda cells: np.where(cells, cells, np.nan)])
@pytest.mark.parametrize(("size", "count"), [(3, 1), (4, 2)])
def test_a_matrix_without_labels(ring, form, size, count):
    assert planned(symfree.solve(ring, form(MATRIX[:size, :size]))) == ROWS[:count]


def test_three_triples_are_no_matrix(ring):
    assert planned(symfree.solve(ring, [(0, 1, 100), (2, 0, 400), (1, 3, 0)])) == [(0, 1, 100), (2, 0, 400)]


def test_a_matrix_with_only_some_rows(ring):
    assert planned(symfree.solve(ring, pd.DataFrame({0: {2: 100}, 1: {3: 400}, 2: {}}))) == [(2, 0, 100), (3, 1, 400)]


@pytest.mark.parametrize("count", [2, 4])
@pytest.mark.parametrize("form", [pd.DataFrame, np.array])
def test_more_columns_need_names(ring, form, count):
    with pytest.raises(symfree.InputError, match="name the columns"):
        symfree.solve(ring, form([(*row, 1) for row in ROWS[:count]]))


@pytest.mark.parametrize("index", [["source", "target"], ["target", "source"], [None, None]])
def test_the_name_of_a_series_is_its_unit(ring, index):
    def solved(name, **options):
        series = pd.Series([8], pd.MultiIndex.from_tuples([(0, 2)], names=index), name=name)
        result = symfree.solve(ring, series, **options)
        (assignment,) = result.assignments
        assert assignment.source == (2 if index[0] == "target" else 0)
        return assignment.gbps, assignment.slots, any("as Gbps" in note for note in result.notes)

    assert solved("slots") == solved("weight", column={"slots": "weight"}) == solved("weight", demand_unit="slots") == (None, 8, False)
    assert solved("Mbps") == (0.008, 1, False)
    assert solved(None) == (8, 1, False)
    assert solved("weight") == (8, 1, True)


@pytest.mark.parametrize("form", [list, pd.DataFrame, lambda rows: [dict(row) for row in rows]])
def test_pinned_assignments_keep_their_backups(ring, form):
    first = symfree.solve(ring, [{"source": 0, "target": 2, "gbps": 100, "protection": "link"}, {"source": 1, "target": 2, "gbps": 100}])
    second = symfree.solve(ring, {(0, 4): 100}, pinned=form(first.assignments), k=1)
    by_id = {assignment.id: assignment for assignment in second.assignments}
    backup = first.assignments[0].backup
    assert (by_id["0-2"].backup.path, by_id["0-2"].backup.first_slot) == (backup.path, backup.first_slot)
    assert by_id["0-4"].first_slot > backup.last_slot or by_id["0-4"].last_slot < backup.first_slot
    assert by_id["1-2"].backup is None
