"""Writes dicts and pandas tables as CSV. What their columns mean is for the program's reader to say."""

from __future__ import annotations

import csv
import io
import re
import sys
from collections.abc import Hashable, Iterable, Iterator, Mapping
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

from ._errors import InputError
from ._graph import is_missing, plain
from ._names import Names

if TYPE_CHECKING:
    import pandas

Table: TypeAlias = "pandas.DataFrame | pandas.Series[Any] | Mapping[Any, object] | Iterable[Mapping[str, object] | tuple[object, ...]]"
Row: TypeAlias = Mapping[Any, object]

_AMOUNT = object()  # the column of amounts that came without a name
_LINES_ABOVE = 2  # the first row


def to_csv(table: object, what: str, names: Names, options: Mapping[str, object]) -> str:
    """Return a table as text that the program reads rightly under those options. `what` names it in errors."""
    if _is_frame(table):
        header, rows = _frame(table)
    else:
        amount = "demand" if options.get("demand_unit") else "gbps"
        records = [{amount if column is _AMOUNT else column: cell for column, cell in row.items()} for row in _records(table, what)]
        header = list(dict.fromkeys(column for record in records for column in record)) or ["source", "target", amount]
        rows = [[record.get(column) for column in header] for record in records]
    comma = options.get("decimal") == "comma"
    text = io.StringIO()
    text.write("sep=,\n")  # so that nothing is left to guess
    joints = ["; " if str(column).lower().startswith(("disjoint", "diverse")) else " > " for column in header]
    cells = ([_cell(value, names, comma, joint) for value, joint in zip(row, joints, strict=True)] for row in [header, *rows])
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(cells)
    return text.getvalue()


def lines_to_rows(message: str) -> str:
    """Make a message about the text of a table count its rows, from 1."""

    def row(line: re.Match[str]) -> str:
        number = int(line[1]) - _LINES_ABOVE
        return f"row {number}" if number > 0 else "the header"

    return re.sub(r'(?<!")\bline (\d+)\b(?!")', row, message)


def _is_frame(value: object) -> TypeGuard[pandas.DataFrame]:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def _is_series(value: object) -> TypeGuard[pandas.Series[Any]]:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].Series)


def _frame(frame: pandas.DataFrame) -> tuple[list[Hashable], list[list[object]]]:
    """Return a header and rows. A matrix is made square; a list gains the named levels of its index."""
    header: list[Hashable] = list(frame.columns)
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    if frame.columns.name is not None or set(frame.index) & set(header):
        labels = list(dict.fromkeys([*frame.index, *header]))
        cells = [(label, dict(zip(header, row, strict=True))) for label, row in zip(frame.index, rows, strict=True)]
        cells += [(label, {}) for label in labels[frame.index.nunique() :]]
        return ["", *labels], [[label, *map(row.get, labels)] for label, row in cells]
    named = [name for name in frame.index.names if name is not None and name not in header]
    levels = [list(frame.index.get_level_values(frame.index.names.index(name))) for name in named]
    return [*header, *named], [[*row, *(level[i] for level in levels)] for i, row in enumerate(rows)]


def _records(table: object, what: str) -> Iterator[Row]:
    if isinstance(table, Mapping) or _is_series(table):
        for key, value in table.items():
            yield from _entry(key, value, what)
    elif isinstance(table, Iterable) and not isinstance(table, bytes):
        for position, row in enumerate(table, 1):
            match row:
                case Mapping():
                    yield row
                case _ if hasattr(row, "_asdict"):
                    yield row._asdict()
                case (source, target, amount):
                    yield _between(source, target, amount)
                case _:
                    raise InputError(f"{what}: row {position}: {row!r:.60} is neither a dict nor (source, target, amount)")
    else:
        raise InputError(f"{what}: {type(table).__name__} is no table; give a path, a dict, a list of dicts or a pandas table")


def _entry(key: object, value: object, what: str) -> Iterator[Row]:
    """Read an entry of {(source, target): amount} or of {source: {target: amount}}."""
    match key, value:
        case _, Mapping() if not (isinstance(key, tuple) and all(isinstance(column, str) for column in value)):
            yield from (_between(key, target, amount) for target, amount in value.items())
        case (source, target), _:
            yield _between(source, target, value)
        case _:
            raise InputError(f"{what}: the key {key!r:.60} is not (source, target); give rows as a list of dicts")


def _between(source: object, target: object, amount: object) -> Row:
    return {"source": source, "target": target, **(amount if isinstance(amount, Mapping) else {_AMOUNT: amount})}


def _cell(value: object, names: Names, decimal_comma: bool, joint: str) -> str:
    if is_missing(value):
        return ""
    if isinstance(value, bool) and names.of(value) != str(value):  # it equals the node 0 or 1
        return "yes" if value else "no"
    if (name := names.of(value)) is not None:
        return name
    if isinstance(value, Real):
        # pandas makes floats of whole numbers as soon as one is missing.
        text = str(plain(value)).removesuffix(".0")
        return text.replace(".", ",") if decimal_comma else text
    if isinstance(value, Iterable) and not isinstance(value, str):
        return joint.join(_cell(item, names, decimal_comma, joint) for item in value if not is_missing(item))
    return str(value)
