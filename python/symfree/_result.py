"""A plan: its fields, its tables and its report."""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, Literal

from . import _report
from ._errors import InputError
from ._graph import names_of
from ._instance import Connection, Instance
from ._records import Assignment, Certificate, Moment, Space, Summary

if TYPE_CHECKING:
    import pandas

_COLUMNS = {
    "assignments": ("id", "source", "target", "path", "first_slot", "last_slot", "slots"),
    "blocked": ("id", "reason"),
    "missing_backups": ("id", "reason"),
    "history": ("seconds", "value", "lower_bound"),
}


class Result(Summary):
    """A verified plan. The fields of the program's JSON are its attributes, with a graph's own nodes in place of names."""

    _kinds: ClassVar = {
        **Summary._kinds,
        "assignments": Assignment,
        "blocked_connections": Connection,
        "certificate": Certificate,
        "history": Moment,
        "network": Instance,
    }

    objective: Literal["min-max", "min-frag", "min-blocking"]
    value: int
    lower_bound: int
    status: Literal["optimal", "complete", "stopped"]
    highest_slot: int
    splb: int
    seconds: float
    k: int
    c: int
    seed: int
    space: Space
    assignments: list[Assignment]
    blocked_connections: list[Connection]
    history: list[Moment]
    certificate: Certificate | None = None
    network: Instance | None = None

    def __init__(self, text: str, network: object = None, notes: Sequence[str] = (), interrupted: bool = False) -> None:
        super().__init__(names_of(network).restore(json.loads(text)))
        self._text = text
        self.notes = list(notes)
        """What the program said besides: what it guessed or passed over, and its advice."""
        self.interrupted = interrupted
        """Whether Ctrl-C ended the search."""

    def __repr__(self) -> str:
        return self._show("objective", "value", "lower_bound", "status", "seconds")

    def to_json(self) -> str:
        """Return the result as the program wrote it."""
        return self._text

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the JSON to a file."""
        Path(path).write_text(self._text, encoding="utf-8")

    def to_pandas(self, table: Literal["assignments", "blocked", "missing_backups", "history"] = "assignments") -> pandas.DataFrame:
        """Return one of the lists as a table. A backup's fields become the columns backup_path and so on."""
        import pandas

        if table not in _COLUMNS:
            raise InputError(f"{table!r} is no table of a result; use one of {', '.join(_COLUMNS)}")
        rows = []
        for record in getattr(self, table):
            row = {column: getattr(record, column) for column in _COLUMNS[table]} | dict(record)
            rows.append(row | {f"backup_{name}": value for name, value in row.get("backup", {}).items()})
        frame = pandas.DataFrame(rows, columns=None if rows else _COLUMNS[table]).drop(columns="backup", errors="ignore")
        return frame.assign(**{column: frame[column].notna() for column in ("pinned", "backup_pinned") if column in frame})

    def report(self) -> str:
        """Return the page of `symfree report`, as HTML."""
        with tempfile.TemporaryDirectory(prefix="symfree-") as folder:
            self.save(Path(folder, "result"))
            return _report.page(Path(folder, "result"), lambda said: said.replace(folder + os.sep, ""))

    def _repr_html_(self) -> str:
        return _report.framed(self.report(), "symfree plan")


def load(path: str | os.PathLike[str], network: object = None) -> Result:
    """Read a result in JSON, without checking it. Given the graph that it was made for, it has that graph's nodes."""
    try:
        data = Path(path).read_bytes()
        text = data.decode(json.detect_encoding(data))
        fields = json.loads(text)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except ValueError as error:
        raise InputError(f"{path}: this is not JSON: {error}") from None
    if not isinstance(fields, dict) or not {"objective", "value"} <= fields.keys():
        raise InputError(f"{path}: this is not a result of symfree")
    return Result(text, network)
