"""Runs GNPy's work in forked processes, which inherit its objects. Those are too tangled to be sent."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from multiprocessing.pool import Pool
from typing import TypeVar

Job = TypeVar("Job")
Answer = TypeVar("Answer")

FEWEST_JOBS = 8  # for which processes are worth starting

_inherited: list[Callable[[int], object]] = []


def count() -> int:
    """Return the number of CPUs that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def each(work: Callable[[Job], Answer], jobs: Sequence[Job], processes: int) -> list[Answer]:
    """Return the answer to each job."""
    if processes < 2 or len(jobs) < FEWEST_JOBS:
        return [work(job) for job in jobs]
    with _pool(lambda i: work(jobs[i]), min(processes, len(jobs))) as pool:
        return pool.map(_call, range(len(jobs)), chunksize=1)  # type: ignore[arg-type]


def within(work: Callable[[], Answer], seconds: float) -> Answer:
    """Return the answer of work that may change GNPy's objects, or never end. Raise TimeoutError after some seconds."""
    with _pool(lambda _: work(), 1) as pool:
        try:
            return pool.apply_async(_call, (0,)).get(seconds)  # type: ignore[return-value]
        except multiprocessing.TimeoutError:
            raise TimeoutError from None


@contextmanager
def _pool(work: Callable[[int], object], processes: int) -> Iterator[Pool]:
    _inherited.append(work)
    try:
        with multiprocessing.get_context("fork").Pool(processes, _leave_signals_to_the_parent) as pool:
            yield pool
    finally:
        _inherited.pop()


def _leave_signals_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _call(job: int) -> object:
    return _inherited[-1](job)
