"""The lines between ROADMs, which are the links of our instance.

GNPy books a request's slots in both directions, so the links are undirected. It knows one way back
from each line, so a line without one is left out, and of parallel lines the first is kept.
"""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from gnpy.core.elements import Fiber, Roadm, Transceiver
from gnpy.topology.spectrum_assignment import BitmapValue, build_oms_list

from .files import Design

Hop = tuple[str, str]
Route = tuple[str, ...]  # of ROADMs

log = logging.getLogger("symfree")


@dataclass(frozen=True)
class Line:
    """One direction of a link."""

    elements: list[Any]  # between its two ROADMs
    free: frozenset[int]  # each n for which GNPy may assign the 6.25 GHz above it
    km: float


class Topology:
    def __init__(self, design: Design) -> None:
        self.design = design
        self.elements: dict[str, Any] = {element.uid: element for element in design.network}
        self.roadms = [uid for uid, element in self.elements.items() if isinstance(element, Roadm)]
        self.hops: dict[str, Hop] = {}
        """Where each element of a line that is in use lies."""
        self.lines: dict[Hop, Line] = {}
        found: dict[Hop, Any] = {}
        for oms in build_oms_list(design.network, design.equipment):
            first, *between, last = oms.el_list
            if not isinstance(first, Roadm) or any(isinstance(element, Transceiver) for element in between):
                continue
            if not between or oms.reversed_oms is None or len(oms.reversed_oms.el_list) == 2 or first is last:
                log.warning("left out the line from %r to %r: GNPy needs a fibre in each direction", first.uid, last.uid)
            elif found.setdefault((first.uid, last.uid), oms) is not oms:
                log.warning("left out the line of %r: it runs beside another from %r to %r", between[0].uid, first.uid, last.uid)
        for hop, oms in found.items():
            if hop[::-1] in found:
                self.lines[hop] = _line(oms)
                self.hops |= {element.uid: hop for element in self.lines[hop].elements}
        if not self.lines:
            raise ValueError("no two ROADMs are joined in both directions")

    def links(self) -> Iterator[Hop]:
        """Yield one direction of each link."""
        return (hop for hop in self.lines if hop[0] < hop[1])

    def free(self, hop: Hop) -> frozenset[int]:
        return self.lines[hop].free & self.lines[hop[::-1]].free

    def roadm_of(self, transceiver: str) -> str:
        network, element = self.design.network, self.elements[transceiver]
        match list(network.successors(element)), list(network.predecessors(element)):
            case [after], [before] if after is before and isinstance(after, Roadm):
                return str(after.uid)
        raise ValueError(f"{transceiver!r} must be joined directly to one ROADM, in both directions")

    def path(self, source: str, route: Route, target: str) -> list[Any]:
        """Return GNPy's elements from one transceiver to another."""
        path = [self.elements[source], self.elements[route[0]]]
        for hop in pairwise(route):
            path += [*self.lines[hop].elements, self.elements[hop[1]]]
        return [*path, self.elements[target]]


def _line(oms: Any) -> Line:
    bitmap, elements = oms.spectrum_bitmap, oms.el_list[1:-1]
    states = zip(bitmap.freq_index, bitmap.bitmap, strict=True)
    free = frozenset(n for n, state in states if state is BitmapValue.FREE and bitmap.freq_index_min <= n <= bitmap.freq_index_max)
    return Line(elements, free, sum(float(element.params.length) for element in elements if isinstance(element, Fiber)) / 1000)
