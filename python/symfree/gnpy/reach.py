"""Each link's GSNR, and the least GSNR of a route on which a mode passes.

The links' figures are for the reference channel. A mode's baud rate, spacing, penalties and transmitter
noise shift what it needs of them, so that is found by asking GNPy: bisection over sample routes, in order of
GSNR. It is an estimate. The check of the plan catches a route that it wrongly admits.
"""

import logging
import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Literal

import networkx

from .physics import Band, Physics, Trial, signal_key
from .requests import Mode, Request
from .topology import Hop, Line, Route, Topology

DIGITS = 3
STEP = 10**-DIGITS  # dB
SAMPLES = 64  # so that a mode costs about seven propagations
LEAST_DB, MOST_DB = -20, 100  # that an instance can state: a dead line, and one without noise

log = logging.getLogger("symfree")


class Reach:
    def __init__(self, topology: Topology, physics: Physics, requests: Sequence[Request]) -> None:
        self._topology, self._physics = topology, physics
        self._least: dict[tuple[object, ...], float] = {}
        self._bands = _bands(requests)
        self.links: dict[Hop, float] = {}
        """The GSNR of each link that passes a band: in its worse direction, and in the most wanted band that it passes."""
        wanted = [band for band, _ in Counter(self._bands[request.tuning] for request in requests).most_common()]
        lines = [line for beside in topology.beside.values() for line in beside]
        measured = {band: physics.line_gsnrs(lines, band) for band in wanted}
        topology.prefer(lambda line: next((gsnr for band in wanted if (gsnr := measured[band][line]) is not None), -math.inf))
        self._graphs: dict[Band, networkx.Graph[str]] = {band: networkx.Graph() for band in wanted}
        for hop in topology.links():
            for band, graph in self._graphs.items():
                there, back = (measured[band][topology.lines[way]] for way in (hop, hop[::-1]))
                if there is not None and back is not None:
                    self.links.setdefault(hop, round(min(max(min(there, back), LEAST_DB), MOST_DB), DIGITS))
                    graph.add_edge(*hop, noise=self._noise(hop), km=min(line.km for line in topology.beside[hop]))
            if hop not in self.links:
                log.warning("left out the line from %r to %r: it does not amplify the transceivers' band", *hop)
        self._samples = {band: self._thinned(self._sample(r for r in requests if self._bands[r.tuning] == band)) for band in wanted}

    def _noise(self, hop: Hop) -> float:
        return float(10 ** (-self.links[min(hop, hop[::-1])] / 10))

    def has(self, route: Route) -> bool:
        return all(min(hop, hop[::-1]) in self.links for hop in pairwise(route))

    def gsnr(self, route: Route) -> float:
        """Return a route's GSNR as the solver adds it up."""
        return -10 * math.log10(sum(map(self._noise, pairwise(route))))

    def best_route(self, request: Request, via: Route = (), without: Route = (), by: Literal["noise", "km"] = "noise") -> Route | None:
        """Return the best legs from stop to stop in its band, if they make a route without a loop, off the links of another."""
        stops, graph = (request.ends[0], *via, request.ends[1]), self._graphs[self._bands[request.tuning]]
        if without:
            graph = networkx.restricted_view(graph, (), list(pairwise(without)))
        try:
            route = stops[:1] + tuple(roadm for a, b in pairwise(stops) for roadm in networkx.shortest_path(graph, a, b, by)[1:])
        except (networkx.NetworkXNoPath, networkx.NodeNotFound):
            return None
        return route if len(set(route)) == len(route) and route[0] in self._topology.sites else None

    def margin(self, request: Request, route: Route, mode: Mode) -> float:
        """Return GNPy's margin on a request's route, or on one segment of it."""
        return self._physics.margin(*self.trial(request, route, mode))

    def prepare(self, trials: Iterable[tuple[Request, Route, Mode]]) -> None:
        """Work out on all cores some margins that will be asked for."""
        self._physics.margins([self.trial(*trial) for trial in trials])

    def trial(self, request: Request, route: Route, mode: Mode, lines: Collection[Line] = ()) -> Trial:
        source, target = request.transceivers_of(route, self._topology)
        return self._topology.path(source, route, target, lines or request.itinerary.lines), mode.signal

    def least_gsnr(self, request: Request, mode: Mode) -> float:
        key = (*signal_key(mode.signal), mode.signal.bidir)
        if key not in self._least:
            samples = self._samples[self._bands[request.tuning]]
            first = bisect_left(range(len(samples)), True, key=lambda i: self.margin(*samples[i], mode) >= 0)
            above_failing = self.gsnr(samples[first - 1][1]) + STEP if first else STEP
            by_margin = self.gsnr(samples[first][1]) - self.margin(*samples[first], mode) if first < len(samples) else 0
            self._least[key] = max(above_failing, by_margin)
        return self._least[key]

    def _sample(self, requests: Iterable[Request]) -> Iterator[tuple[Request, Route]]:
        """Yield the best route between each pair of ends, a detour, and the part of the best up to a middle site."""
        for request in {request.ends: request.unrouted() for request in requests}.values():
            if best := self.best_route(request):
                yield request, best
                if detour := self.best_route(request, without=best):
                    yield request, detour
                if len(best) > 2 and best[len(best) // 2] in self._topology.sites:
                    yield request, best[: len(best) // 2 + 1]

    def _thinned(self, samples: Iterable[tuple[Request, Route]]) -> list[tuple[Request, Route]]:
        ordered = sorted(samples, key=lambda sample: self.gsnr(sample[1]))
        return ordered[: -1 : len(ordered) // SAMPLES + 1] + ordered[-1:]


def _bands(requests: Sequence[Request]) -> dict[Band, Band]:
    """Return, for each transceiver's range, the band that it makes with all that overlap it, as the C band or the L band."""
    bands: list[list[Band]] = []
    for tuning in sorted({request.tuning for request in requests}):
        if not bands or tuning[0] >= max(high for _, high in bands[-1]):
            bands.append([])
        bands[-1].append(tuning)
    return {tuning: (band[0][0], max(high for _, high in band)) for band in bands for tuning in band}
