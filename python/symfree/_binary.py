"""Finds the program."""

import os
import shutil
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from pathlib import Path

from ._errors import Error


def binary() -> Path:
    """Return the program that is run: that of SYMFREE_BINARY, or the one installed with this package, or the one on the PATH."""
    if chosen := os.environ.get("SYMFREE_BINARY"):
        return Path(chosen).absolute()
    return _installed()


@cache
def _installed() -> Path:
    for place in _places():
        if place.is_file():
            return place.resolve()
    raise Error("the program symfree was not found; install the package again, or name the program in SYMFREE_BINARY")


def _places() -> Iterator[Path]:
    packages = Path(__file__).parent.parent
    yield packages / "bin" / "symfree"  # pip's --target, which leaves a false path in its record
    for distribution in metadata.distributions(name="symfree"):
        yield from (Path(file.locate()) for file in distribution.files or () if file.name == "symfree")
    if found := shutil.which("symfree"):
        yield Path(found)
