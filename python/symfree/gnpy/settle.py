"""Decides, before the search, what an instance cannot state.

That is which loose routes and relaxable groups must give way, the routes of requests that one connection
cannot stand for, and which of two requests keeps the slots that both have fixed. The outcome is the same
on every run, so that a result for the instance can be brought back later.
"""

import logging
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

from .. import solve
from .demand import Demand, Refusal, doubt, on_any_route, on_route
from .grid import span
from .instance import Model, refusal
from .requests import Group, Request
from .topology import Hop, Route

TRIAL_TURNS = 500

log = logging.getLogger("symfree")


class Settlement:
    def __init__(self, model: Model, requests: Sequence[Request], groups: Sequence[Group]) -> None:
        self._model = model
        self.demands: dict[str, Demand] = {}
        self.refusals: dict[str, Refusal] = {}
        self.groups = [part for group in groups for part in _reconciled(group, {request.id: request for request in requests})]
        doubts = (
            (r, doubt(r, r.itinerary.via, model.reach)) for r in requests if r.modes and r.itinerary.possible and not r.itinerary.whole
        )
        model.reach.prepare((request, *doubted) for request, doubted in doubts if doubted)
        for request in requests:
            self._admit(request)
        while self._try_routes():
            pass
        self._book_pins()

    def _refuse(self, name: str, why: Refusal) -> None:
        self.demands.pop(name, None)
        self.refusals[name] = why

    def _admit(self, request: Request) -> None:
        itinerary, reach = request.itinerary, self._model.reach
        topology = self._model.topology
        if request.ends[0] not in topology.roadms or request.ends[1] not in (*topology.roadms, *topology.patched):
            self._refuse(request.id, Refusal("no-path", "GNPy needs its source joined directly to a ROADM, and light from one at its end"))
        elif not request.modes:
            self._refuse(request.id, Refusal("no-mode", "no mode of its transceiver fits its spacing and slots"))
        elif not self._model.grid.tuning(request):
            self._refuse(request.id, Refusal("spectrum", "no line amplifies its transceiver's band"))
        elif itinerary.whole and (demand := on_route(request, itinerary.whole, reach, self._model.regenerators)):
            self.demands[request.id] = demand
        elif itinerary.possible and not itinerary.whole:
            self.demands[request.id] = on_any_route(request, itinerary.via, reach)
        elif not self._free(request):
            self._refuse(request.id, refusal("reach") if itinerary.possible else Refusal("no-path", "no route passes its strict hops"))

    def _free(self, request: Request) -> bool:
        """Give up a request's route if it is loose."""
        if request.itinerary.loose:
            log.warning("request %r: gave up its loose route, on which it cannot be carried", request.id)
            self._admit(request.unrouted())
        return request.itinerary.loose

    def _try_routes(self) -> bool:
        """Route the demands that have constraints, with spectrum to spare. Tell whether that calls for another trial."""
        grouped = {name for group in self.groups for name in group.ids}
        tried = {name: d for name, d in self.demands.items() if name in grouped or d.request.itinerary.loose or _awaits_route(d)}
        if not tried:
            return False
        instance = self._model.routing_instance(tried.values(), self.groups)
        result = solve(instance, objective="min-blocking", k="auto", threads=1, budget=TRIAL_TURNS)
        if result.interrupted:
            raise KeyboardInterrupt
        # Each change is made once, also for two requests that are blocked by one cause.
        touched: set[str] = set()
        for blocked in result.blocked:
            if blocked.id not in touched:
                touched |= self._relax(blocked.id, blocked.reason)
        if touched:
            return True
        again = False
        for assignment in result.assignments:
            if _awaits_route(demand := tried[assignment.id]):
                again |= not self._fix(demand, tuple(map(str, assignment.path)))
        for blocked in result.blocked:
            if not again and (_awaits_route(tried[blocked.id]) or tried[blocked.id].is_pinned):
                self._refuse(blocked.id, refusal(blocked.reason))
        return again

    def _relax(self, name: str, reason: str) -> set[str]:
        """Give up one thing that may block a request, and return the requests that this may help."""
        own = [group for group in self.groups if name in group.ids and reason in ("not-disjoint", "few-paths", "gave-up")]
        concerned = list(dict.fromkeys([name, *(other for group in own for other in group.ids if other in self.demands)]))
        for group in own:
            if group.relaxable:
                log.warning(
                    "requests %s: gave up their relaxable disjointness, for which no routes were found", ", ".join(map(repr, group.ids))
                )
                self.groups.remove(group)
                return set(concerned)
        return set(concerned) if any(self._free(self.demands[other].request) for other in concerned) else set()

    def _fix(self, demand: Demand, route: Route) -> bool:
        """Fix a demand to a route, cut short along the lines that it names. Else keep it off that route."""
        request, reach = demand.request, self._model.reach
        direct = route
        for a, b in (line.hop for line in request.itinerary.lines):
            direct = direct[: direct.index(a) + 1] + direct[direct.index(b) :]
        if fixed := on_route(request, direct, reach, self._model.regenerators):
            self.demands[request.id] = fixed
        elif direct != route:
            if not self._free(request):
                self._refuse(request.id, refusal("reach"))
        else:
            for mode in request.modes:
                demand = self.demands[request.id] = demand.learn(route, mode, reach)
        return fixed is not None

    def _book_pins(self) -> None:
        """Refuse the fixed slots that cannot be had. Of two requests that clash, the earlier keeps them, as with GNPy."""
        topology, grid = self._model.topology, self._model.grid
        anywhere = frozenset[int]().union(*map(topology.free, topology.links()))
        holders: dict[tuple[Hop, int], str] = {}
        for name, demand in list(self.demands.items()):
            pins = [(n, m) for n, m in next(iter(demand.needs)).blocks if n is not None]
            held = [position for n, m in pins for position in span(n, m)]
            hops = [min(hop, hop[::-1]) for hop in pairwise(demand.route or ())]
            rival = next((holders[hop, n] for hop in hops for n in held if (hop, n) in holders), None)
            if not all(grid.slots(*pin) for pin in pins) or not all(
                free.issuperset(held) for free in (anywhere, *map(topology.free, hops))
            ):
                self._refuse(name, Refusal("spectrum", "its fixed slots lie outside the band"))
            elif len(set(held)) < len(held):
                self._refuse(name, Refusal("spectrum", "its fixed slots overlap each other"))
            elif rival is not None:
                self._refuse(name, Refusal("spectrum", f"request {rival!r} holds its fixed slots"))
            else:
                holders |= {(hop, n): name for hop in hops for n in held}


def _awaits_route(demand: Demand) -> bool:
    return not demand.route and (not demand.is_one_connection or bool(demand.request.itinerary.lines))


def _reconciled(group: Group, requests: dict[str, Request]) -> Iterator[Group]:
    """Yield a group, in pairs if the routes of some tell them to share a node. GNPy keeps only the links of such a pair apart."""
    shared: dict[tuple[str, str], set[str]] = {}
    for a, b in combinations((requests[name] for name in group.ids), 2):
        shared[a.id, b.id] = ({*a.ends, *a.itinerary.via} & {*b.ends, *b.itinerary.via}) - ({*a.ends} & {*b.ends})
    if not group.by_node or not any(shared.values()):
        yield group
        return
    for pair, nodes in shared.items():
        if nodes:
            log.warning("requests %r and %r: kept only their links apart, as GNPy does, since both must touch %r", *pair, min(nodes))
        yield Group(pair, not nodes, group.relaxable)
