"""Plans elastic optical networks: a path and a block of spectrum for every connection.

>>> import networkx, symfree
>>> result = symfree.solve(networkx.cycle_graph(5), {(0, 2): 400, (1, 3): 100})
>>> result.status, result.value
('optimal', 6)

This is a client of the program `symfree`, which does all the reading, solving and checking.
"""

from importlib import metadata as _metadata

from ._binary import binary
from ._cluster import Run, status, submit
from ._errors import Error, InputError, VerificationError
from ._failures import Failures, failures
from ._local import solve, verify
from ._records import Assignment, Backup, Blocked, Record, Status
from ._result import Result, load
from ._study import Study, study

try:
    __version__ = _metadata.version("symfree")
except _metadata.PackageNotFoundError:  # a checkout that is not installed
    __version__ = "0.0"

__all__ = [
    "Assignment",
    "Backup",
    "Blocked",
    "Error",
    "Failures",
    "InputError",
    "Record",
    "Result",
    "Run",
    "Status",
    "Study",
    "VerificationError",
    "binary",
    "failures",
    "load",
    "solve",
    "status",
    "study",
    "submit",
    "verify",
]
