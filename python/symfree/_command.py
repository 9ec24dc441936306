"""Turns Python's arguments into a command line, and files for those that are not text."""

from __future__ import annotations

import json
import os
import re
import tempfile
from collections.abc import Iterable, Mapping, Sequence, Set
from datetime import timedelta
from pathlib import Path
from typing import Any, TypeAlias, TypeGuard

from . import _process, _program
from ._config import config_text
from ._errors import Error, InputError
from ._graph import Graph, is_graph, is_missing, names_of, node_link, plain
from ._result import Result
from ._table import is_series, lines_to_rows, to_csv

File: TypeAlias = "str | os.PathLike[str]"
Network: TypeAlias = "Graph | File | Mapping[str, Any]"

_TABLES = ("demands", "pinned", "reserved", "guard-matrix")
_DOCUMENTS = ("modulation", "start", "study")
_LISTS = ("via", "avoid", "regenerator-sites", "disjoint", "risk")
_QUOTED = ("avoid", "regenerator-sites")
_OURS = ("json", "quiet", "q", "help", "h")


def run(
    command: Sequence[str], network: Network | None, options: Mapping[str, object], result: object = None, failure: type[Error] = Error
) -> _process.Outcome:
    """Run a command on a network, and perhaps on a result."""
    with tempfile.TemporaryDirectory(prefix="symfree-") as scratch:
        line = _Line(command[0], Path(scratch), network, options)
        flags = [word for name, value in options.items() for word in line.flag(name, value)]
        subject = "study" if command[0] == "study" else "network"
        files = [line.document(what, value) for what, value in ((subject, network), ("result", result)) if value is not None]
        return _process.run([*command, "--quiet", *flags, "--", *files], line.reword, failure)


def _slot_ranges(name: str, value: object) -> list[str]:
    """Return the values of `reserve` or `tuning`, whose items are slots, text, ranges, or pairs (first, last)."""

    def is_pair(item: object) -> TypeGuard[list[int]]:
        return isinstance(item, list) and len(item) == 2 and all(isinstance(end, int | float) for end in item)

    def ranges(item: object) -> list[str]:
        if isinstance(item, range):
            return [f"{item[0]}-{item[-1]}"] if item and item.step == 1 else list(map(str, item))
        ends = plain(item)
        if is_pair(ends) and not isinstance(item, Set):
            return ["-".join(str(end).removesuffix(".0") for end in ends)]
        if isinstance(item, Mapping):
            advice = "; a table goes in reserved" if name == "reserve" else ""
            raise InputError(f"{name}: {item!r:.60} is neither a slot nor (first, last){advice}")
        if isinstance(item, Iterable) and not isinstance(item, str):
            return [text for inner in item for text in ranges(inner)]
        return [str(ends).removesuffix(".0")]

    if name == "tuning":  # nothing tunes to two single slots, so a bare pair is a range
        return ranges(value)
    items = value if isinstance(value, Iterable) and not isinstance(value, range | Mapping) else [value]
    return [text for item in items for text in ranges(item)]


class _Line:
    def __init__(self, command: str, scratch: Path, network: Network | None, options: Mapping[str, object]) -> None:
        self._command = command
        self._notes = ""  # the client's own, which go before the program's
        self._scratch = scratch
        self._names = names_of(network)
        self._options = options

    def reword(self, said: str) -> str:
        """Make messages speak of the arguments and their rows, not of the files that stand for them."""
        folder = re.escape(f"{self._scratch}{os.sep}")
        said = re.sub(rf"{folder}(?:{'|'.join(_TABLES)}): .*", lambda message: lines_to_rows(message[0]), said)
        said = re.sub(rf"({folder}study: )line \d+: ", r"\1", said)
        said = re.sub(r"(?m)^symfree: wrote results.csv, .*\n", "", said)
        return self._notes + re.sub(folder, "", said)

    def flag(self, option: str, value: object) -> list[str]:
        name = option.replace("_", "-")
        if name in _OURS:
            raise InputError(f"{option} is not an option in Python")
        if is_missing(value) or value is False:
            return []
        values = self._values(name, value)
        if len(values) > 1 and not _program.flags(self._command).get(name, True):
            self._notes += f"{option} takes one value, so only the last of these {len(values)} counts: {values[-1]}\n"
        if name == "reserve" and isinstance(value, tuple) and len(values) == 2 and all(map(str.isdigit, values)):
            self._notes += f"reserve: read {value} as two slots; write [{value}] for the range between them\n"
        return [f"{'-' if len(name) == 1 else '--'}{name}={text}" for text in values]

    def _values(self, name: str, value: object) -> list[str]:
        match value:
            case str() | os.PathLike():
                return [os.fspath(value)]
            case _ if name in _DOCUMENTS or isinstance(value, Result):
                return [self.document(name, value)]
            case _ if name in _TABLES:
                return [self._table(name, value)]
            case _ if name in _LISTS:
                return self._lists(name, value)
            case _ if name in ("reserve", "tuning"):
                return _slot_ranges(name, value)
            case timedelta():
                return [f"{value.total_seconds():f}s"]
            case Mapping():
                return [f"{key}={'' if item is None else item}" for key, item in value.items()]
            case Iterable():
                return [text for item in value for text in self._values(name, item)]
            case float():
                return [f"{value:.15f}".rstrip("0").removesuffix(".")]
            case _:
                return [str(value)]

    def _table(self, name: str, table: object) -> str:
        if is_series(table) and table.name is not None and not (name == "demands" and self._heads_amounts(str(table.name))):
            if name == "demands" and not self._options.get("demand_unit"):
                self._notes += f"demands: read the Series {table.name!r} as Gbps; name it slots or mbps for another unit\n"
            table = table.rename(None)
        return self._write(name, to_csv(table, name, self._names, self._options))

    def _heads_amounts(self, column: str) -> bool:
        roles = self._values("column", self._options.get("column") or [])
        return any(role.partition("=")[2] == column for role in roles) or _program.names_an_amount(column)

    def _lists(self, name: str, value: object) -> list[str]:
        """Return the values of a flag that lists nodes, links or ids: one list, a list of lists, or lists by a key."""

        def is_list(item: object) -> TypeGuard[Iterable[object]]:
            return isinstance(item, Iterable) and not isinstance(item, str) and (name == "disjoint" or self._names.of(item) is None)

        def word(item: object) -> str:
            return "-".join(map(word, item)) if is_list(item) else (name != "disjoint" and self._names.of(item)) or str(item)

        def joined(items: object) -> str:
            if name in _QUOTED:  # in quotes, as a name may hold a comma
                return ",".join(json.dumps(word(item)) for item in (items if is_list(items) else [items]))
            return ",".join(map(word, items)) if is_list(items) else word(items)

        if isinstance(value, Mapping):
            return [f"{key}={joined(items)}" for key, items in value.items()]
        items = list(value) if is_list(value) else [value]
        if name in _QUOTED:  # one list, in which a pair is a link
            return [joined(items)] if items else []
        repeated = all(is_list(item) or (isinstance(item, str) and {*",="} & {*item} and not self._names.of(item)) for item in items)
        return list(map(joined, items)) if repeated else [joined(items)]

    def document(self, what: str, value: object) -> str:
        """Return the path of a file that holds a graph or JSON."""
        match value:
            case str() | os.PathLike():
                return str(os.fspath(value))
            case Result():
                return self._write(what, value.to_json())
            case Mapping() if what == "study":
                return self._write(what, config_text(value, self._write))
            case Mapping():
                return self._write(what, json.dumps(plain(value), indent=1))
            case _ if is_graph(value) and what != "study":
                return self._write(what, json.dumps(node_link(value, self._names)))
            case _:
                kinds = "a NetworkX graph, a path, a built-in name or a dict" if what == "network" else "a path or a dict"
                raise InputError(f"{what}: {type(value).__name__} is not {kinds}")

    def _write(self, name: str, text: str) -> str:
        path = self._scratch / name
        # A byte-order mark overrules an encoding that is named for the user's own files.
        path.write_text(text, encoding="utf-8-sig", errors="replace", newline="")
        return str(path)
