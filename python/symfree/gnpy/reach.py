"""Each link's GSNR, and the least GSNR of a route on which a mode passes.

The links' figures are for the reference channel. A mode's baud rate, spacing, penalties and transmitter
noise shift what it needs of them, so that is found by asking GNPy: bisection over sample routes, in order of
GSNR. It is an estimate. The check of the plan catches a route that it wrongly admits.
"""

import logging
import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise

import networkx

from .grid import tuning
from .physics import Physics, signal_key
from .requests import Mode, Request
from .topology import Hop, Route, Topology

DIGITS = 3
STEP = 10**-DIGITS  # dB
SAMPLES = 64  # so that a mode costs about seven propagations

log = logging.getLogger("symfree")


class Reach:
    def __init__(self, topology: Topology, physics: Physics, requests: Sequence[Request]) -> None:
        self._topology, self._physics = topology, physics
        self._least: dict[tuple[object, ...], float] = {}
        self._graph: networkx.Graph[str] = networkx.Graph()
        self._graph.add_nodes_from(topology.roadms)
        self.links: dict[Hop, float] = {}
        """The GSNR of each link that passes the band, in its worse direction."""
        band = tuning(requests)
        for hop in topology.links():
            there, back = physics.line_gsnr(hop, band), physics.line_gsnr(hop[::-1], band)
            if there is None or back is None:
                log.warning("left out the line from %r to %r: it does not amplify the transceivers' band", *hop)
                continue
            self.links[hop] = round(min(there, back), DIGITS)
            self._graph.add_edge(*hop, noise=10 ** (-self.links[hop] / 10))
        samples = sorted(self._sample(requests), key=lambda sample: self.gsnr(sample[1]))
        self._samples = samples[: -1 : len(samples) // SAMPLES + 1] + samples[-1:]

    def has(self, route: Route) -> bool:
        return all(self._graph.has_edge(*hop) for hop in pairwise(route))

    def gsnr(self, route: Route) -> float:
        """Return a route's GSNR as the solver adds it up."""
        return -10 * math.log10(sum(self._graph.edges[hop]["noise"] for hop in pairwise(route)))

    def best_route(self, request: Request, via: Route = (), without: Route = ()) -> Route | None:
        """Return the best legs from stop to stop, if they make a route without a loop, off the links of another."""
        stops = (request.ends[0], *via, request.ends[1])
        graph = networkx.restricted_view(self._graph, (), list(pairwise(without))) if without else self._graph
        try:
            route = stops[:1] + tuple(roadm for a, b in pairwise(stops) for roadm in networkx.shortest_path(graph, a, b, "noise")[1:])
        except networkx.NetworkXNoPath:
            return None
        return route if len(set(route)) == len(route) else None

    def margin(self, request: Request, route: Route, mode: Mode) -> float:
        source, target = request.transceivers
        return self._physics.margin(self._topology.path(source, route, target), mode.signal)

    def least_gsnr(self, mode: Mode) -> float:
        key = (*signal_key(mode.signal), mode.signal.bidir)
        if key not in self._least:
            samples = self._samples
            first = bisect_left(range(len(samples)), True, key=lambda i: self.margin(*samples[i], mode) >= 0)
            above_failing = self.gsnr(samples[first - 1][1]) + STEP if first else STEP
            by_margin = self.gsnr(samples[first][1]) - self.margin(*samples[first], mode) if first < len(samples) else 0
            self._least[key] = max(above_failing, by_margin)
        return self._least[key]

    def _sample(self, requests: Sequence[Request]) -> Iterator[tuple[Request, Route]]:
        """Yield the best route between each pair of ends, and a detour."""
        for request in {request.ends: request for request in requests}.values():
            if best := self.best_route(request):
                yield request, best
                if detour := self.best_route(request, without=best):
                    yield request, detour
