"""The lines between ROADMs, which are the links of our instance.

GNPy books a request's slots in both directions, so the links are undirected, and a line without a way
back is left out. It takes the first line back for the way back of every parallel one, so those share
a spectrum, and are one link here. A transceiver that is patched to its ROADM is a node with a link.
"""

import logging
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise, takewhile
from typing import Any

from gnpy.core.elements import Fiber, Roadm, Transceiver
from gnpy.topology.spectrum_assignment import BitmapValue, build_oms_list

from .files import Design

Hop = tuple[str, str]
Route = tuple[str, ...]  # of ROADMs, and last perhaps a patched transceiver

log = logging.getLogger("symfree")


@dataclass(frozen=True, eq=False)
class Line:
    """One direction of a link."""

    hop: Hop
    elements: list[Any]  # between its two ends
    free: frozenset[int]  # each n for which GNPy may assign the 6.25 GHz above it
    km: float


class Topology:
    def __init__(self, design: Design) -> None:
        self.design = design
        self.elements: dict[str, Any] = {element.uid: element for element in design.network}
        self.roadms = [uid for uid, element in self.elements.items() if isinstance(element, Roadm)]
        self.patched: list[str] = []
        """The transceivers that light reaches from a ROADM through other elements."""
        self.beside: dict[Hop, list[Line]] = {}
        """The lines from one node to another, in GNPy's order."""
        for oms in build_oms_list(design.network, design.equipment):
            if isinstance(oms.el_list[0], Roadm):
                self._add(oms)
        self.beside = {hop: lines for hop, lines in self.beside.items() if hop[::-1] in self.beside}
        self.lines = {hop: lines[0] for hop, lines in self.beside.items()}
        """The one that is taken by a request that names none."""
        self.line_of = {element.uid: line for lines in self.beside.values() for line in lines for element in line.elements}
        if not any(hop[0] in self.roadms and hop[1] in self.roadms for hop in self.lines):
            raise ValueError("no two ROADMs are joined in both directions")
        self.sites: dict[str, str] = {}
        """A transceiver of each ROADM that has one joined directly, and so can regenerate."""
        for uid, element in self.elements.items():
            if isinstance(element, Transceiver) and (roadm := self._roadm_beside(element)):
                self.sites.setdefault(roadm, uid)

    def _add(self, oms: Any) -> None:
        first, *rest = oms.el_list
        between = list(takewhile(lambda element: not isinstance(element, Roadm | Transceiver), rest))
        last = rest[len(between)]
        line = _line((first.uid, last.uid), between, oms)
        if isinstance(last, Transceiver):
            if last.uid not in self.patched:
                self.patched.append(last.uid)
                self.beside[line.hop], self.beside[line.hop[::-1]] = [line], [Line(line.hop[::-1], [], line.free, line.km)]
        elif not between or oms.reversed_oms is None or len(oms.reversed_oms.el_list) == 2 or first is last:
            log.warning("left out the line from %r to %r: GNPy needs a fibre in each direction", *line.hop)
        else:
            self.beside.setdefault(line.hop, []).append(line)

    def prefer(self, merit: Callable[[Line], float]) -> None:
        """Make the best of parallel lines the one that is taken."""
        self.lines = {hop: max(lines, key=merit) if len(lines) > 1 else lines[0] for hop, lines in self.beside.items()}

    def links(self) -> Iterator[Hop]:
        """Yield one direction of each link."""
        return (hop for hop in self.lines if hop[0] < hop[1])

    def free(self, hop: Hop) -> frozenset[int]:
        booked = (self.lines[hop], self.lines[hop[::-1]], self.beside[hop][0], self.beside[hop[::-1]][0])
        return frozenset.intersection(*(line.free for line in booked))

    def _roadm_beside(self, transceiver: Any) -> str | None:
        network = self.design.network
        match list(network.successors(transceiver)), list(network.predecessors(transceiver)):
            case [after], [before] if after is before and isinstance(after, Roadm):
                return str(after.uid)
        return None

    def node_of(self, transceiver: str) -> str:
        """Return the ROADM that a transceiver is joined to directly, or else the transceiver itself."""
        return self._roadm_beside(self.elements[transceiver]) or transceiver

    def along(self, route: Route, named: Collection[Line]) -> list[Line]:
        """Return the lines of a route, which are those that are named where there is a choice."""
        return [next((line for line in named if line.hop == hop), self.lines[hop]) for hop in pairwise(route)]

    def path(self, source: str, route: Route, target: str, named: Collection[Line]) -> list[Any]:
        """Return GNPy's elements from one transceiver to another."""
        path = [self.elements[source], self.elements[route[0]]]
        for line in self.along(route, named):
            path += [*line.elements, self.elements[line.hop[1]]]
        return path if route[-1] == target else [*path, self.elements[target]]

    def trace(self, path: list[Any]) -> tuple[Route, tuple[Line, ...]] | None:
        """Return the route and the lines of one of GNPy's paths, if it keeps to ours."""
        inner = [element.uid for element in path if not isinstance(element, Roadm | Transceiver)]
        if not inner or not all(uid in self.line_of for uid in inner):
            return None
        lines = tuple(dict.fromkeys(self.line_of[uid] for uid in inner))
        route = (lines[0].hop[0], *(line.hop[1] for line in lines))
        return (route, lines) if [line.hop for line in lines] == list(pairwise(route)) else None


def _line(hop: Hop, elements: list[Any], oms: Any) -> Line:
    bitmap = oms.spectrum_bitmap
    states = zip(bitmap.freq_index, bitmap.bitmap, strict=True)
    free = frozenset(n for n, state in states if state is BitmapValue.FREE and bitmap.freq_index_min <= n <= bitmap.freq_index_max)
    return Line(hop, elements, free, sum(float(element.params.length) for element in elements if isinstance(element, Fiber)) / 1000)
