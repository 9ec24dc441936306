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
    ],
)
def test_reserved_ranges(ring, reserve, first):
    assert symfree.solve(ring, {(0, 2): 100}, reserve=reserve).assignments[0].first_slot == first


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"reserve": (1, 8)}, "may be a range or two slots"),
        ({"reserve": [(1, 4, 8)]}, "neither a slot nor"),
        ({"reserve": [{"first": 1, "last": 8}]}, "a table goes in reserved"),
        ({"slots": (1, 80)}, "slots takes one value, not 2"),
        ({"k": range(2, 5)}, "k takes one value, not 3"),
    ],
)
def test_a_list_is_never_misread(ring, options, message):
    with pytest.raises(symfree.InputError, match=message):
        symfree.solve(ring, {(0, 2): 100}, **options)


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
