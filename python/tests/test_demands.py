"""What can be given as demands."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import symfree

LIST = pd.DataFrame({"source": [0, 1], "target": [2, 3], "gbps": [400, 1.234]})


def rates(result):
    return [(assignment.source, assignment.target, assignment.gbps) for assignment in result.assignments]


@pytest.mark.parametrize(
    "demands",
    [
        {(0, 2): 400, (1, 3): 1.234},
        {0: {2: "0.4 Tbps"}, 1: {3: np.float64(1.234)}},
        {(0, 2): {"gbps": 400, "priority": 1}, (1, 3): {"gbps": 1.234}},
        [(0, 2, 400), (np.int64(1), 3, 1.234)],
        [{"src": 0, "dst": 2, "Mbps": 400_000}, {"src": 1, "dst": 3, "Mbps": 1234}],
        list(LIST.itertuples(index=False)),
        LIST,
        LIST.astype(float),
        LIST.set_axis([7, 9]),
        LIST.assign(priority=pd.array([1, None], dtype="Int64")),
        LIST.set_index(["source", "target"]),
        LIST.set_index(["source", "target"]).gbps,
        LIST.pivot(index="source", columns="target", values="gbps"),
        pd.DataFrame([[0, 0, 400, 0], [0, 0, 0, 1.234], [400, 0, 0, 0], [0, 1.234, 0, 0]]),
    ],
)
def test_every_form_gives_the_same_connections(ring, demands):
    assert rates(symfree.solve(ring, demands)) == [(0, 2, 400), (1, 3, 1.234)]


def test_nodes_that_are_tuples():
    grid = nx.grid_2d_graph(2, 2)
    for demands in ({(0, 0): {(1, 1): 100}}, {((0, 0), (1, 1)): 100}, pd.DataFrame([{"source": (0, 0), "target": (1, 1), "gbps": 100}])):
        assert rates(symfree.solve(grid, demands)) == [((0, 0), (1, 1), 100)]


def test_options_for_other_files_do_not_garble_a_table(tmp_path):
    (tmp_path / "links.csv").write_bytes("source;target;km\nŁódź;Kraków;1,234\n".encode("cp1250"))
    result = symfree.solve(tmp_path / "links.csv", {("Łódź", "Kraków"): 1.234}, encoding="windows-1250", decimal="comma")
    assert (rates(result), result.assignments[0].km) == ([("Łódź", "Kraków", 1.234)], 1.234)


def test_amounts_take_the_unit_of_the_option(ring):
    assert symfree.solve(ring, {(0, 1): 5}, demand_unit="slots").value == 5


def test_a_named_index_gives_the_ids(ring):
    result = symfree.solve(ring, LIST.set_axis(pd.Index(["=SUM(A1)", 'a "b", c'], name="id")))
    assert [assignment.id for assignment in result.assignments] == ["=SUM(A1)", 'a "b", c']


@pytest.mark.parametrize(
    ("demands", "message"),
    [
        ({(0, 1): 10, (0, 9): 10}, '^demands: row 2: unknown node "9"'),
        ({(0, "line 7"): 10}, '^demands: row 1: unknown node "line 7"'),
        (LIST.assign(gbps=[1, None]), "^demands: row 2: the demand has no rate"),
        ({(0, 1): "much"}, "^demands: row 1: .*much"),
        ({}, "^demands: .*no demand"),
        ({"source": [0], "target": [1]}, "^demands: the key 'source' is not"),
        ([(0, 1)], r"^demands: row 1: \(0, 1\) is neither"),
        (3, "^demands: int is no table"),
    ],
)
def test_bad_demands(ring, demands, message):
    with pytest.raises(symfree.InputError, match=message):
        symfree.solve(ring, demands)
