"""Runs the program, passes Ctrl-C on to it, and turns its failures into exceptions."""

import logging
import signal
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import IO

from ._binary import binary
from ._errors import Error, InputError

BAD_INPUT = 2
DOES_NOT_FIT = 3  # a plan was delivered all the same

log = logging.getLogger("symfree")


@dataclass(frozen=True)
class Outcome:
    output: str
    notes: list[str]
    interrupted: bool


def run(args: Sequence[str], reword: Callable[[str], str] = str, failure: type[Error] = Error) -> Outcome:
    """Run a command to its end. `reword` edits its messages, and `failure` is raised for exit status 1."""
    # Unlike pipes, files lose nothing when a wait is interrupted.
    with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
        try:
            process = subprocess.Popen([binary(), *args], stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr)
        except OSError as error:
            raise Error(f"cannot run {binary()}: {error.strerror}") from None
        interrupted = _wait(process)
        output, said = _text(stdout), reword(_text(stderr))
    status = process.returncode
    if status not in (0, DOES_NOT_FIT):
        if interrupted:
            raise KeyboardInterrupt
        raise (InputError if status == BAD_INPUT else failure if status == 1 else Error)(_cause(said, status))
    notes = [line.removeprefix("symfree: ") for line in said.splitlines() if line]
    for note in notes:
        log.warning("%s", note)
    return Outcome(output, notes, interrupted)


def _wait(process: "subprocess.Popen[bytes]") -> bool:
    """Wait for the process, and tell whether Ctrl-C came. The first asks for its best plan; a second gives that up."""
    try:
        try:
            process.wait()
        except KeyboardInterrupt:
            # A terminal signals the process too, which counts the two as one.
            process.send_signal(signal.SIGINT)
            process.wait()
            return True
        return False
    finally:
        process.kill()
        process.wait()


def _text(file: IO[bytes]) -> str:
    file.seek(0)
    return file.read().decode(errors="replace")


def _cause(said: str, status: int) -> str:
    _, signed, message = f"\n{said}".rpartition("\nsymfree: ")
    if signed:
        return message.strip()
    ending = f"was ended by signal {-status}" if status < 0 else f"exited with status {status}"
    return f"symfree {ending}\n{said}".strip()
