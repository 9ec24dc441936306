"""Searches and checks on this machine."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from . import _command, _program
from ._command import File, Network
from ._errors import VerificationError
from ._result import Result
from ._table import Table


def solve(network: Network, demands: Table | File | None = None, **options: object) -> Result:
    """Plan a network.

    `network` is a NetworkX graph, a path, a built-in name, or an instance as a dict. `demands` is a path, a pandas
    table, a list of dicts, or {(source, target): gbps}. The options are the flags of `symfree solve`, with _ for -.

    Ctrl-C returns the best plan so far. A plan that passes the capacity is returned too; see its `fit`.
    Raises InputError for bad input.
    """
    outcome = _command.run(["solve", "--json"], network, {"demands": demands, **options})
    return Result(outcome.output, network, outcome.notes, outcome.interrupted)


def verify(network: Network, result: Result | File | Mapping[str, Any], demands: Table | File | None = None, **options: object) -> str:
    """Check a result against its input, and return the verdict. Repeat the demands and the options of its search.

    Options that only steer a search or name its output are passed over; the result says what its search was.
    With proof=FILE, a bound from branch and bound is confirmed by the file that the search wrote there.

    Raises VerificationError at the first field that is false.
    """
    return _command.run(["verify"], network, {"demands": demands, **beside_search("verify", options)}, result, VerificationError).output


def beside_search(command: str, options: Mapping[str, object]) -> Mapping[str, object]:
    """Return some options less those of `solve` that a command lacks."""
    if not options:
        return options
    searching = _program.flags("solve").keys() - _program.flags(command).keys()
    return {name: value for name, value in options.items() if name.replace("_", "-") not in searching}
