"""What-if: failures and growth."""

import gc

import networkx as nx
import pytest

import symfree


@pytest.fixture
def kite():
    """A triangle with a tail, whose nodes are no strings."""
    return nx.Graph([(0, 1), (1, 2), (0, 2), (2, 3)])


DEMANDS = [
    {"id": "=wide", "source": 0, "target": 1, "slots": 3, "max_hops": 1},
    {"id": "007", "source": 0, "target": 1, "slots": 2},
    {"id": "tail", "source": 2, "target": 3, "slots": 4},
]


def test_failures_are_a_table(kite):
    options = {"slots": 5, "objective": "min-blocking", "k": 1}
    table = symfree.failures(kite, symfree.solve(kite, DEMANDS, **options), DEMANDS, plans=True, **options)
    assert [(row.failure, row.hit, row.restored, row.lost, row.status) for row in table if row.hit] == [
        ("0-1", 5, 2, 3, "optimal"),
        ("2-3", 4, 0, 4, "optimal"),
    ]
    assert [(row.id, row.reason) for row in table.lost] == [("=wide", "reach"), ("tail", "no-path")]
    assert [(a.id, a.path) for a in table.plan(1)] == [("007", [0, 2, 1])]
    assert table.to_pandas().lost.sum() == table.to_pandas("lost").traffic.sum() == 7
    assert len(table) == 4
    assert "worst first" in table.report()
    assert not [note for note in table.notes if "wrote" in note]
    folder = table.out
    del table
    gc.collect()
    assert not folder.exists()


def test_a_folder_is_kept_and_bad_input_refused(kite, tmp_path):
    plan = symfree.solve(kite, DEMANDS)
    with pytest.raises(symfree.InputError, match="needs a capacity"):
        symfree.failures(kite, plan, DEMANDS)
    table = symfree.failures(kite, plan, DEMANDS, out=tmp_path / "pairs", slots=9, of="nodes", pairs=True)
    assert list(symfree.Failures(tmp_path / "pairs")) == list(table)
    assert len(table) == 6
    with pytest.raises(symfree.InputError, match="plans=True"):
        table.plan(1)


def test_growth_has_its_headroom(kite, tmp_path):
    config = {"networks": kite, "demands": DEMANDS[2:], "slots": 9, "objectives": "min-blocking", "growth": [1, 2.0, 3]}
    study = symfree.study(config, tmp_path / "growth")
    assert [(row.growth, row.value) for row in study.results] == [(1, 0), (2, 0), (3, 4)]
    assert [(row.growth_all, row.first_links) for row in study.headroom] == [(2, "2-3 (100%)")]
