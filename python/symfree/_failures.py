"""What each failure costs a plan."""

from __future__ import annotations

import json
import shutil
import tempfile
import weakref
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, overload

from . import _command, _report
from ._command import File, Network
from ._csv import read_rows
from ._errors import InputError
from ._graph import names_of
from ._local import beside_search
from ._records import Assignment, Record
from ._result import Result
from ._study import concluded
from ._table import Table

if TYPE_CHECKING:
    import pandas

_COLUMNS = {
    "failures": ("failure", "hit", "switched", "restored", "lost", "lower_bound", "status"),
    "lost": ("row", "failure", "id", "traffic", "reason"),
}


class Failures(Sequence[Record]):
    """A table with a row for each failure, from the folder of a sweep. docs/studies.md says what its columns mean."""

    def __init__(self, out: File, network: Network | None = None, notes: Sequence[str] = ()) -> None:
        self.out = Path(out)
        self.notes = list(notes)
        self._network = network

    @cached_property
    def _rows(self) -> list[Record]:
        return read_rows(self.out / "failures.csv", texts=("failure",))

    @overload
    def __getitem__(self, index: int) -> Record: ...
    @overload
    def __getitem__(self, index: slice) -> list[Record]: ...
    def __getitem__(self, index: int | slice) -> Record | list[Record]:
        return self._rows[index]

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return f"Failures(out={str(self.out)!r})"

    @cached_property
    def lost(self) -> list[Record]:
        """A row for each connection that each failure loses, with the reason."""
        return read_rows(self.out / "lost.csv", texts=("failure", "id"))

    def plan(self, row: int) -> list[Assignment]:
        """Return the connections that are restored in a row, counted from 1. The sweep needs plans=True."""
        path = self.out / "plans" / f"{row}.json"
        try:
            fields = json.loads(path.read_bytes())
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}; rows count from 1, and have a plan only with plans=True") from None
        return [Assignment(a) for a in names_of(self._network).restore(fields["assignments"])]

    def to_pandas(self, table: Literal["failures", "lost"] = "failures") -> pandas.DataFrame:
        """Return one of the tables."""
        import pandas

        if table not in _COLUMNS:
            raise InputError(f"{table!r} is no table of a sweep; use one of {', '.join(_COLUMNS)}")
        return pandas.DataFrame(map(dict, self.lost if table == "lost" else self), columns=_COLUMNS[table])

    def report(self) -> str:
        """Return the page of `symfree report`, as HTML."""
        return _report.page(self.out)

    def _repr_html_(self) -> str:
        return _report.framed(self.report(), "symfree failures")


def failures(
    network: Network,
    plan: Result | File | Mapping[str, Any],
    demands: Table | File | None = None,
    *,
    out: File | None = None,
    **options: object,
) -> Failures:
    """Work out what each failure costs a plan, with the best restoration. Repeat the demands and input options of its search.

    The options are the flags of `symfree failures`; those that only `solve` has are passed over. With `out`, the same call
    resumes a sweep, as after Ctrl-C, and so does `submit(run_dir=out, ...)`. Without, the folder lasts as long as the table.
    """

    def sweep(folder: File) -> Failures:
        flags = {"demands": demands, "out": folder, **beside_search("failures", options)}
        folder, notes = concluded(_command.run(["failures", "--json"], network, flags, plan))
        return Failures(folder, network, notes)

    if out is not None:
        return sweep(out)
    if options.get("prepare"):
        raise InputError("prepare needs out, the folder for the cluster to run")
    scratch = tempfile.mkdtemp(prefix="symfree-")
    try:
        table = sweep(scratch)
    except BaseException:
        shutil.rmtree(scratch, ignore_errors=True)
        raise
    weakref.finalize(table, shutil.rmtree, scratch, ignore_errors=True)
    return table
