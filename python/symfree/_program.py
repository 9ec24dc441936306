"""Asks the program what it knows, so that the client keeps no lists of its flags and columns."""

import re
import tempfile
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from . import _process
from ._binary import binary
from ._errors import InputError
from ._names import Names
from ._table import to_csv


def flags(command: str) -> Mapping[str, bool]:
    """Return the flags of a command, and for each whether it may be repeated."""
    return _flags(binary(), command)


@cache
def _flags(_program: Path, command: str) -> Mapping[str, bool]:
    # A line of the help reads "-o FILE, --output FILE [ -o FILE, --output FILE ]  write the plan to FILE".
    usages = re.findall(r"^ +(-\S.*?)(?:  |$)", _process.run([command, "--help"]).output, re.MULTILINE)
    return {name: " [ -" in usage for usage in usages for name in re.findall(r"(?:^|, )--?([\w-]+)", usage)}


@cache
def names_an_amount(column: str) -> bool:
    """Tell whether a column of this name gives a demand its rate or its width."""
    with tempfile.TemporaryDirectory(prefix="symfree-") as folder:
        table = Path(folder, "demands")
        table.write_text(to_csv([{"source": 0, "target": 1, column: 100}], "demands", Names(), {}), encoding="utf-8", errors="replace")
        try:
            _process.run(["convert", "--quiet", f"--demands={table}", "nsfnet"], lambda _: "")
        except InputError:
            return False
    return True
