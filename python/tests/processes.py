"""Watches real processes through /proc."""

import contextlib
import os
import time
from pathlib import Path


def eventually(condition, what):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(0.02)
    return found


def child_of(parent, cpu_seconds=0.0):
    """Return the id of a child named symfree that has had so much CPU time, or None."""
    for path in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):  # processes come and go
            name, _, rest = path.read_text().partition("(")[2].rpartition(")")
            fields = rest.split()
            if name == "symfree" and int(fields[1]) == parent and int(fields[11]) >= cpu_seconds * os.sysconf("SC_CLK_TCK"):
                return int(path.parent.name)
    return None


def is_gone(pid):
    return not Path("/proc", str(pid)).exists()
