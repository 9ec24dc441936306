"""Options that are lists, and those that `verify` shares with `solve`."""

import numpy as np
import pytest

import symfree


@pytest.mark.parametrize(
    ("reserve", "first"),
    [
        ([(1, 8)], 9),
        ([[1, 4], "5-7", 8], 9),
        (np.array([[1, 4], [5, 8]]), 9),
        (range(1, 9), 9),
        ([range(1, 9)], 9),
        ([1, 8], 2),
        (1, 2),
        ([(1, 2, 8)], 3),
        ([{1, 8}], 2),
        ([("1-4", "5-8")], 9),
    ],
)
def test_reserved_ranges(ring, reserve, first):
    assert symfree.solve(ring, {(0, 2): 100}, reserve=reserve).assignments[0].first_slot == first


@pytest.mark.parametrize(
    ("options", "meant", "note"),
    [
        ({"reserve": (1, 8)}, {"reserve": [1, 8]}, "as two slots; write [(1, 8)]"),
        ({"slots": (1, 80)}, {"slots": 80}, "only the last of these 2 counts: 80"),
        ({"k": range(1, 3)}, {"k": 2}, "k takes one value"),
    ],
)
def test_a_doubtful_list_keeps_its_released_meaning_and_gets_a_note(ring, options, meant, note):
    got, want = (symfree.solve(ring, {(0, 2): 100}, **each) for each in (options, meant))
    assert (got.k, got.network, got.value) == (want.k, want.network, want.value)
    assert [note in "".join(result.notes) for result in (got, want)] == [True, False]


def test_a_table_is_no_list_of_slots(ring):
    with pytest.raises(symfree.InputError, match="a table goes in reserved"):
        symfree.solve(ring, {(0, 2): 100}, reserve=[{"first": 1, "last": 8}])


def test_verify_takes_the_options_of_solve(ring, tmp_path):
    demands, plan = {(0, 2): 100, (1, 3): 400}, tmp_path / "plan.csv"
    options = {"k": "auto", "c": "all", "objective": "min-blocking", "slots": 20, "guard": 1, "time_limit": 5, "threads": 1, "output": plan}
    result = symfree.solve(ring, demands, **options)
    plan.unlink()
    assert "valid" in symfree.verify(ring, result, demands, start=result, **options)
    assert not plan.exists()
    with pytest.raises(symfree.VerificationError):
        symfree.verify(ring, result, demands, **options | {"guard": 3})
    with pytest.raises(symfree.InputError, match="no flag --gaurd"):
        symfree.verify(ring, result, demands, gaurd=1)
