"""Writes dicts and pandas tables as CSV. What their columns mean is for the program's reader to say."""

from __future__ import annotations

import csv
import io
import json
import re
import sys
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard, cast

from ._errors import InputError
from ._graph import is_missing, plain
from ._names import Names

if TYPE_CHECKING:
    import pandas

Table: TypeAlias = "pandas.DataFrame | pandas.Series[Any] | Mapping[Any, object] | Iterable[Mapping[str, object] | Iterable[object]]"
Row: TypeAlias = Mapping[Any, object]
Grid: TypeAlias = tuple[list[Hashable], list[list[object]]]  # a header and rows

_TRIPLE = ("source", "target", "amount")
_AMOUNT = object()  # the column of amounts that came without a name
_LINES_ABOVE = 2  # the first row


def to_csv(table: object, what: str, names: Names, options: Mapping[str, object]) -> str:
    """Return a table as text that the program reads rightly under those options. `what` names it in errors."""
    amount = "demand" if options.get("demand_unit") else "gbps"
    header, rows = _grid(table, what, names, amount)
    comma = options.get("decimal") == "comma"
    text = io.StringIO()
    text.write("sep=,\n")  # so that nothing is left to guess
    titles = [str(column).lower() for column in header]
    cells = ([_under(title, value, names, comma) for value, title in zip(row, titles, strict=True)] for row in [header, *rows])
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


def is_series(value: object) -> TypeGuard[pandas.Series[Any]]:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].Series)


def _grid(table: object, what: str, names: Names, amount: str) -> Grid:
    """Return a table's header and rows. `amount` heads the amounts that came without a name."""
    if hasattr(table, "toarray"):  # SciPy's sparse matrices
        table = table.toarray()
    if fields := getattr(getattr(table, "dtype", None), "names", None):  # NumPy's records
        table = [dict(zip(fields, row, strict=True)) for row in cast("Iterable[Iterable[object]]", table)]
    if _is_frame(table):
        return _frame(table, what, names, amount)
    if is_series(table) and {"source", "target"} <= set(table.index.names):
        return _frame(table.to_frame(amount if table.name is None else table.name), what, names, amount)
    if is_series(table):
        return _spread(_records(table, what), amount if table.name is None else table.name)
    if cells := _bare_cells(table):
        return _unlabelled(cells, range(len(cells)), what, names, amount)
    return _spread(_records(table, what), amount)


def _bare_cells(table: object) -> list[list[object]] | None:
    """Return the cells of an array, or of lists of numbers, that has two dimensions. Triples are never a matrix."""
    rows = table.tolist() if hasattr(table, "tolist") else table
    if not isinstance(rows, list | tuple) or all(type(row) is tuple and len(row) == len(_TRIPLE) for row in rows):
        return None
    rows = [row.tolist() if type(row).__name__ == "ndarray" else row for row in rows]
    if not all(type(row) in (list, tuple) and len(row) == len(rows[0]) for row in rows):
        return None
    numbers = all(isinstance(cell, Real) or is_missing(cell) for row in rows for cell in row)
    return [list(row) for row in rows] if numbers and rows and len(rows[0]) >= len(rows) else None


def _unlabelled(rows: list[list[object]], index: Sequence[Hashable], what: str, names: Names, amount: str) -> Grid:
    """Read cells whose columns are numbered from 0: as a matrix, or as rows of (source, target, amount)."""
    columns = range(len(rows[0]))
    square = len(rows) == len(columns) and set(index) == set(columns)
    diagonal = [row[columns.index(label)] for label, row in zip(index, rows, strict=True) if isinstance(label, int) and label in columns]
    hollow = bool(diagonal) and all(is_missing(cell) or cell == 0 for cell in diagonal)
    gaps = any(is_missing(cell) for row in rows for cell in row[:2])
    if hollow and (square or gaps):
        return _matrix(columns, index, rows)
    if len(columns) == len(_TRIPLE):
        return _spread((_between(*row) for row in rows), amount)
    ends = all(names.of(cell) is not None for row in rows for cell in row[:2])
    if (square and not ends) or (hollow and list(index) != list(range(len(rows)))):
        return _matrix(columns, index, rows)
    raise InputError(f"{what}: row 1: {tuple(rows[0])!r:.60} is neither of a square matrix nor ({', '.join(_TRIPLE)}); name the columns")


def _matrix(columns: Sequence[Hashable], index: Sequence[Hashable], rows: list[list[object]]) -> Grid:
    """Return a matrix that is square."""
    labels = list(dict.fromkeys([*index, *columns]))
    cells = [(label, dict(zip(columns, row, strict=True))) for label, row in zip(index, rows, strict=True)]
    cells += [(label, {}) for label in labels[len(set(index)) :]]
    return ["", *labels], [[label, *map(row.get, labels)] for label, row in cells]


def _frame(frame: pandas.DataFrame, what: str, names: Names, amount: str) -> Grid:
    """Read a matrix, or a list, which gains the named levels of its index."""
    header: list[Hashable] = list(frame.columns)
    rows = frame.astype(object).to_numpy().tolist()
    if rows and frame.columns.name is None and header == list(range(len(header))):
        return _unlabelled(rows, frame.index.tolist(), what, names, amount)
    if frame.columns.name is not None or set(frame.index) & set(header):
        return _matrix(header, list(frame.index), rows)
    named = [name for name in frame.index.names if name is not None and name not in header]
    levels = [list(frame.index.get_level_values(frame.index.names.index(name))) for name in named]
    header, rows = [*header, *named], [[*row, *(level[i] for level in levels)] for i, row in enumerate(rows)]
    if any(isinstance(cell, Mapping) for row in rows for cell in row):
        return _spread((dict(zip(header, row, strict=True)) for row in rows), amount)
    return header, rows


def _spread(rows: Iterable[Row], amount: Hashable) -> Grid:
    """Lay rows that name their own columns under one header."""
    records = [{amount if column is _AMOUNT else column: cell for column, cell in _flat(row)} for row in rows]
    header = list(dict.fromkeys(column for record in records for column in record)) or ["source", "target", amount]
    return header, [[record.get(column) for column in header] for record in records]


def _flat(row: Row) -> Iterator[tuple[Hashable, object]]:
    """Give each field of a nested object a column, as a plan in CSV has backup_path. Those of a pin need no prefix."""
    for column, cell in row.items():
        if isinstance(cell, Mapping):
            yield from ((field if column == "pin" else f"{column}_{field}", value) for field, value in _flat(cell))
        elif not (column in ("backup", "pin") and is_missing(cell)):
            yield column, cell


def _records(table: object, what: str) -> Iterator[Row]:
    if isinstance(table, Mapping) or is_series(table):
        for key, value in table.items():
            yield from _entry(key, value, what)
    elif isinstance(table, Iterable) and not isinstance(table, bytes):
        for position, row in enumerate(table, 1):
            match row.tolist() if type(row).__name__ == "ndarray" else row:
                case Mapping():
                    yield row
                case _ if hasattr(row, "_asdict"):
                    yield row._asdict()
                case (source, target, amount):
                    yield _between(source, target, amount)
                case _:
                    raise InputError(f"{what}: row {position}: {row!r:.60} is neither a dict nor (source, target, amount)")
    else:
        raise InputError(f"{what}: {type(table).__name__} is no table; give a path, a dict, a list of dicts, an array or a pandas table")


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


def _under(title: str, value: object, names: Names, decimal_comma: bool) -> str:
    """Return the text of a value, with a list written as its column reads one."""
    if not isinstance(value, Iterable) or isinstance(value, str):
        return _cell(value, names, decimal_comma, "")
    if title in ("regenerators", "backup_regenerators"):  # a plan has their nodes, and a demand their number
        return str(len(list(value)))
    if title.startswith("tuning"):
        items: list[Any] = [(value[0], value[-1])] if isinstance(value, range) and value else list(value)
        spans = [items] if all(isinstance(item, Real) for item in items) else items
        return "; ".join(_cell((span["first"], span["last"]) if isinstance(span, Mapping) else span, Names(), False, "-") for span in spans)
    if title.startswith(("avoid", "exclude")):  # in quotes, as a name may hold a comma
        items = [value] if names.of(value) is not None else list(value)
        return "; ".join(json.dumps(_cell(item, names, decimal_comma, " > ")) for item in items)
    return _cell(value, names, decimal_comma, "; " if title.startswith(("disjoint", "diverse")) else " > ")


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
