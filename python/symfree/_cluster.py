"""Runs on Slurm."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass, field
from pathlib import Path

from . import _command, _process
from ._command import File, Network
from ._errors import Error
from ._records import Status
from ._result import Result, load
from ._table import Table


@dataclass(frozen=True)
class Run:
    """A submitted run. It goes on whatever becomes of this process."""

    run_dir: Path
    job_id: str | None  # None after a dry run
    script: str = field(repr=False)
    network: Network | None = field(default=None, repr=False, compare=False)

    def status(self) -> Status:
        """Return how the run stands."""
        return status(self.run_dir)

    def result(self) -> Result:
        """Return the plan that the job left when it last ended."""
        path = self.run_dir / "result.json"
        if not path.exists():
            raise Error(f"{self.run_dir} holds no result; the run is {self.status().state}")
        return load(path, self.network)


def submit(network: Network | None = None, demands: Table | File | None = None, *, run_dir: File, **options: object) -> Run:
    """Submit a search to Slurm, or without a network resume the one in `run_dir`.

    The arguments are those of `solve`, and the options the flags of `symfree submit`. With wait=True it returns
    when the job has ended; Ctrl-C then ends the wait, and not the job.
    """
    folder = Path(run_dir).absolute()
    outcome = _command.run(["submit"], network, {"demands": demands, "run_dir": folder, **options})
    if options.get("dry_run"):
        return Run(folder, None, outcome.output, network)
    job_id, script = (os.fsdecode((folder / name).read_bytes()) for name in ("job.id", "job.sh"))
    return Run(folder, job_id.strip(), script, network)


def status(run_dir: File) -> Status:
    """Return how the run in a folder stands."""
    return Status(json.loads(_process.run(["status", "--json", f"--run-dir={os.fspath(run_dir)}"]).output))
