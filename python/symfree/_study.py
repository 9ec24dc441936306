"""A grid of searches: its tables, figures and report."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from . import _command, _process, _report
from ._command import File
from ._csv import read_rows
from ._errors import InputError
from ._records import Record, Status

if TYPE_CHECKING:
    import pandas

_TABLES = ("results", "summary", "headroom")


@dataclass(frozen=True)
class Study:
    """The folder of a study. docs/studies.md says what the columns of its tables mean."""

    out: Path
    notes: list[str] = field(default_factory=list, repr=False, compare=False)

    @property
    def results(self) -> list[Record]:
        """A row for each search."""
        return self._rows("results")

    @property
    def summary(self) -> list[Record]:
        """The means over the seeds."""
        return self._rows("summary")

    @property
    def headroom(self) -> list[Record]:
        """For a study of growth: how much each setting takes, and the links that run out first."""
        return self._rows("headroom")

    @property
    def figures(self) -> list[Path]:
        """The files of the figures, in SVG and PDF."""
        return sorted(Path(self.out, "figures").glob("*"))

    def to_pandas(self, table: Literal["results", "summary", "headroom"] = "results") -> pandas.DataFrame:
        """Return one of the tables."""
        import pandas

        if table not in _TABLES:
            raise InputError(f"{table!r} is no table of a study; use one of {', '.join(_TABLES)}")
        return pandas.DataFrame(map(dict, self._rows(table)))

    def report(self) -> str:
        """Return the page of `symfree report`, as HTML."""
        return _report.page(self.out)

    def _repr_html_(self) -> str:
        return _report.framed(self.report(), "symfree study")

    def _rows(self, table: str) -> list[Record]:
        return read_rows(Path(self.out, f"{table}.csv"), texts=("network", "first_links"))


def study(config: File | Mapping[str, object], out: File | None = None, **options: object) -> Study:
    """Run a grid of searches on this machine, or the cells that the folder `out` still lacks.

    `config` is a path, a built-in name, or a dict with the keys of a config, whose networks may be NetworkX graphs. The
    options are the flags of `symfree study`.

    Ctrl-C keeps the cells that are done, and raises KeyboardInterrupt.
    """
    return Study(*concluded(_command.run(["study", "--json"], config, {"out": out, **options})))


def concluded(outcome: _process.Outcome) -> tuple[Path, list[str]]:
    """Return the folder of a study that has ended, and the notes on it."""
    fields = json.loads(outcome.output)
    notes = list(outcome.notes)
    if warning := Status(fields).warning:
        notes.append(warning)
        _process.log.warning("%s", warning)
    return Path(fields["dir"]).absolute(), notes
