"""Ctrl-C, from a terminal (to the process group) and from a notebook (perhaps to Python alone)."""

import contextlib
import os
import signal
import subprocess
import sys

import pytest

from processes import child_of, eventually, is_gone

ENDLESS = 'r = symfree.solve("geant2", traffic="high", objective="min-frag", time_limit=0, threads=1)'


@pytest.fixture
def python(tmp_path):
    started = []

    def start(code):
        prelude = "import signal, symfree; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        environment = os.environ | {"TMPDIR": str(tmp_path)}
        started.append(subprocess.Popen([sys.executable, "-c", prelude + code], start_new_session=True, env=environment, **pipes))
        return started[-1]

    yield start
    for process in started:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


@pytest.mark.parametrize("send", [os.killpg, os.kill])
def test_it_returns_the_best_plan(python, send, tmp_path):
    process = python(ENDLESS + '\nprint(r.status, r.interrupted, len(r.assignments), symfree.verify("geant2", r).split()[1])')
    solver = eventually(lambda: child_of(process.pid, cpu_seconds=0.5), "the search runs")
    send(process.pid, signal.SIGINT)
    assert process.communicate(timeout=60)[0] == "stopped True 561 valid:\n"
    assert is_gone(solver)
    assert not list(tmp_path.iterdir())


def test_before_there_is_a_plan_it_raises(python, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    process = python(f"symfree.solve({str(tmp_path / 'pipe')!r})")
    with (tmp_path / "pipe").open("w"):  # which waits until the program reads it
        solver = child_of(process.pid)
        os.kill(process.pid, signal.SIGINT)
        assert process.communicate(timeout=60)[1].endswith("KeyboardInterrupt\n")
    assert is_gone(solver)


def test_a_second_gives_up_on_a_program_that_does_not_answer(python):
    process = python(ENDLESS)
    solver = eventually(lambda: child_of(process.pid, cpu_seconds=0.2), "the search runs")
    os.kill(solver, signal.SIGSTOP)
    eventually(lambda: os.kill(process.pid, signal.SIGINT) or is_gone(solver), "the program is gone")
    assert "KeyboardInterrupt" in process.communicate(timeout=60)[1]


def test_a_program_that_is_killed_is_an_error(python):
    process = python(ENDLESS)
    os.kill(eventually(lambda: child_of(process.pid), "the program runs"), signal.SIGKILL)
    assert process.communicate(timeout=60)[1].endswith("Error: symfree was ended by signal 9\n")
