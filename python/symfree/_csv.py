"""Reads the tables that the program writes."""

import csv
import re
from collections.abc import Container
from pathlib import Path

from ._errors import InputError
from ._records import Record

_GUARD = re.compile(r"'(?='*(?:[\t\r\n]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20]))")  # what keeps a spreadsheet from running a name


def read_rows(path: Path, texts: Container[str]) -> list[Record]:
    """Return the rows of a table. Its cells are numbers where they can be, but for the columns of `texts`."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            return [
                Record({name: _plain(text) if name in texts else _typed(text) for name, text in row.items()})
                for row in csv.DictReader(file)
            ]
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def _plain(text: str) -> str:
    return text[1:] if _GUARD.match(text) else text


def _typed(text: str) -> int | float | str | None:
    if re.fullmatch(r"-?\d+", text):
        return int(text)
    try:
        return float(text)
    except ValueError:
        return text or None
