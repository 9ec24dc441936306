"""The band, as our slots and as GNPy's N and M. Positions here are values of n, 6.25 GHz apart."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from gnpy.topology.spectrum_assignment import DEFAULT_GRID, nvalue_to_frequency

from .requests import Mode, Request
from .topology import Topology


def span(n: int, m: int) -> range:
    """Return the positions that a block holds."""
    return range(n - m, n + m)


@dataclass(frozen=True)
class Grid:
    origin: int  # where slot 1 begins
    step: int  # the positions in a slot: 2, or 1 if fixed blocks lie half a slot apart
    capacity: int

    @classmethod
    def of(cls, topology: Topology, requests: Sequence[Request]) -> "Grid":
        """Return the band in which amplifiers work and some transceiver reaches."""
        modes = [mode for request in requests for mode in request.modes]
        reached = set[int]().union(*set(map(_reached, requests)))
        usable = reached & frozenset[int]().union(*map(topology.free, topology.links()))
        if len(usable) < 4:
            lowest, highest = min(request.tuning[0] for request in requests), max(request.tuning[1] for request in requests)
            raise ValueError(f"no line amplifies the transceivers' band, {lowest / 1e12:g} to {highest / 1e12:g} THz")
        parities = {(n - m) % 2 for mode in modes for n, m in mode.blocks if n is not None} or {0}
        step = 2 if len(parities) == 1 else 1
        origin = min(usable) + (min(usable) - min(parities)) % step
        return cls(origin, step, (max(usable) + 1 - origin) // step)

    def width(self, m: int) -> int:
        return 2 * m // self.step

    def slots(self, n: int, m: int) -> range:
        """Return the slots of a block, less those outside the band."""
        first = (n - m - self.origin) // self.step + 1
        return range(max(first, 1), min(first + self.width(m), self.capacity + 1))

    def block(self, first_slot: int, m: int) -> tuple[int, int]:
        """Return the N and M of a block that begins at a slot."""
        return self.origin + (first_slot - 1) * self.step + m, m

    def tuning(self, request: Request) -> range:
        """Return the slots within which every channel's centre is one that a request's transceiver reaches."""
        reached = _reached(request)
        first, last = -((self.origin - reached.start) // self.step) + 1, (reached.stop - self.origin) // self.step
        return range(max(first, 1), min(last, self.capacity) + 1)

    def gaps(self, free: frozenset[int]) -> Iterator[tuple[int, int]]:
        """Yield the first and last slot of each range that is not free."""

        def is_free(slot: int) -> bool:
            return free.issuperset(range(self.origin + (slot - 1) * self.step, self.origin + slot * self.step))

        for usable, run in groupby(range(1, self.capacity + 1), is_free):
            if not usable:
                slots = list(run)
                yield slots[0], slots[-1]

    def thz(self, slots: int) -> float:
        """Return the frequency at which so many slots end."""
        return round(float(nvalue_to_frequency(self.origin + slots * self.step)) / 1e12, 6)


def in_range(request: Request, mode: Mode, blocks: Iterable[tuple[int, int]]) -> bool:
    """Tell whether a request's transceiver reaches the centre of every channel of some blocks."""
    reached = positions(request, mode.spacing)
    return all(reached.start <= n - m and n + m <= reached.stop for n, m in blocks)


def _reached(request: Request) -> range:
    return positions(request, min((mode.spacing for mode in request.modes), default=0))


def positions(request: Request, spacing: float) -> range:
    """Return those that channels of a spacing may hold, with their centres in the range of a request's transceiver."""
    lowest, highest = request.tuning
    return range(math.ceil(_position(lowest - spacing / 2)), math.floor(_position(highest + spacing / 2)))


def _position(hertz: float) -> float:
    return round(float((hertz - nvalue_to_frequency(0)) / DEFAULT_GRID), 6)
