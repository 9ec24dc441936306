"""Carries as much as it can, then packs that low. GNPy checks every plan, and only what it has passed is kept."""

import logging
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from .. import InputError, Result, solve
from . import planned
from .demand import Demand, Placement, Refusal, on_route
from .instance import Model, connection_ids, refusal
from .physics import Physics
from .requests import Request
from .settle import Settlement

ROUNDS = 8
FREE_ROUNDS = 4  # in the others, what GNPy has passed keeps its route, so that few new routes can fail
LATER_TURNS = 2000  # for a search that goes on from an earlier one, or packs a band that is full
CAUTION_DB = (0.1, 0.5, 2)  # that each try at packing asks of a new route, above its mode's need

log = logging.getLogger("symfree")


@dataclass
class Plan:
    placements: dict[str, Placement] = field(default_factory=dict)
    refusals: dict[str, Refusal] = field(default_factory=dict)  # the latest; it is void for a request that is placed
    rounds: int = 0
    interrupted: bool = False
    requests: dict[str, Request] = field(default_factory=dict)  # as they are placed, without what they gave up
    notes: list[str] = field(default_factory=list)

    @property
    def carried(self) -> list[planned.Carried]:
        return [(self.requests[name], placement) for name, placement in self.placements.items()]


class Planner:
    def __init__(self, model: Model, physics: Physics, settlement: Settlement, options: Mapping[str, object]) -> None:
        self._model, self._physics = model, physics
        self._demands, self._groups = dict(settlement.demands), settlement.groups
        self._gbps = {name: demand.request.gbps for name, demand in self._demands.items()}
        self._options = options
        self._plan = Plan(refusals=dict(settlement.refusals), requests={name: demand.request for name, demand in self._demands.items()})
        self._tried: set[str] = set()  # on their shortest routes

    def run(self, start: Path | None) -> Plan:
        """Return a plan of which GNPy has passed every request. After Ctrl-C, it is the best one so far."""
        try:
            while self._demands and not self._plan.interrupted and self._plan.rounds < ROUNDS and self._carry(start):
                start = None
            full = any(why.reason == "spectrum" for name, why in self._plan.refusals.items() if name not in self._plan.placements)
            for tries, caution in enumerate(CAUTION_DB):
                if not self._plan.placements or self._plan.interrupted or self._pack(caution, again=tries > 0 or full):
                    break
        except KeyboardInterrupt:
            if not self._plan.placements:
                raise
            self._plan.interrupted = True
        return self._plan

    def _carry(self, start: Path | None) -> bool:
        """Place as much as fits, and keep what GNPy passes if that is the most so far. Tell whether it lost any request."""
        plan, demands = self._plan, self._demands
        log.info("planning %d requests", len(demands))
        result = self._search(demands.values(), "min-blocking", again=plan.rounds > 0, start=start)
        placements = self._model.placements(demands.values(), result)
        failures = self._check(placements)
        reasons, torn = {blocked.id: blocked.reason for blocked in result.blocked}, []
        for name, demand in demands.items():
            if lacking := [reasons[piece] for piece in connection_ids(demand) if piece in reasons]:
                plan.refusals[name] = refusal(lacking[0])
                if len(lacking) < len(connection_ids(demand)):
                    torn.append(name)
        for name, reason in failures.items():
            plan.refusals[name] = Refusal("reach" if reason == planned.NOT_FEASIBLE else "spectrum", f"GNPy failed it with {reason}")
        passed = {name: placement for name, placement in placements.items() if name not in failures}
        if sum(self._gbps[name] for name in passed) >= sum(self._gbps[name] for name in plan.placements):
            plan.placements = passed
        plan.rounds += 1
        for name, demand in list(demands.items()):
            if kept := plan.placements.get(name):
                if name in failures or demand.is_pinned or plan.rounds >= FREE_ROUNDS:
                    demands[name] = demand.fixed(kept)
            elif failures.get(name) == planned.NOT_FEASIBLE and not demand.route:
                demands[name] = self._taught(demand, placements[name])
            elif name in failures or name in torn:
                del demands[name]
        return self._rescue([name for name in demands if reasons.get(name) == "reach"]) or bool(failures or torn)

    def _taught(self, demand: Demand, failed: Placement) -> Demand:
        reach = self._model.reach
        for segment in failed.segments:
            if not failed.cuts or reach.margin(demand.request, segment, failed.mode) < 0:
                demand = demand.learn(segment, failed.mode, reach)
        return demand

    def _rescue(self, names: Collection[str]) -> bool:
        """Fix to its shortest route each of some demands that GNPy passes there, and tell whether there was any.

        A GSNR does not tell of dispersion, so a route may pass although a better one has failed.
        """
        reach, shortest = self._model.reach, {}
        for name in set(names) - self._tried:
            demand = self._demands[name]
            route = reach.best_route(demand.request, demand.via, by="km")
            if route and not demand.route and not demand.is_pinned and route != reach.best_route(demand.request, demand.via):
                shortest[name] = demand.request, route
        self._tried.update(names)
        reach.prepare((request, route, mode) for request, route in shortest.values() for mode in request.modes)
        rescued = {name: on_route(request, route, reach, self._model.regenerators) for name, (request, route) in shortest.items()}
        self._demands.update({name: demand for name, demand in rescued.items() if demand})
        return any(rescued.values())

    def _pack(self, caution: float, again: bool) -> bool:
        """Lower the plan's highest slot, and tell whether GNPy has passed the outcome. If not, the plan stays."""
        held = self._plan.placements
        log.info("packing %d", len(held))
        carried = [self._demands[name].cautious(placement, caution, self._model.reach) for name, placement in held.items()]
        placements = self._model.placements(carried, self._search(carried, "min-max", again))
        failures = self._check(placements)
        for name in failures:
            self._demands[name] = self._demands[name].fixed(held[name])
        if not failures:
            self._plan.placements = placements
        return not failures

    def _search(self, demands: Collection[Demand], objective: str, again: bool, start: Path | None = None) -> Result:
        instance, held = self._model.instance(demands, self._groups), self._plan.placements
        options = {**self._options, "objective": objective}
        if again:
            options["budget"] = options.get("budget") or LATER_TURNS
        try:
            result = solve(instance, None, start=self._model.start(demands, held) if held else start, **options)
        except InputError:
            # The solver routes open pins before it reads a start, and refuses one whose blocks they have landed on.
            if not held or not any(demand.is_pinned and not demand.route for demand in demands):
                raise
            result = solve(instance, None, **options)
        self._plan.interrupted |= result.interrupted
        return result

    def _check(self, placements: Mapping[str, Placement]) -> dict[str, str]:
        log.info("checking %d with GNPy", len(placements))
        carried = [(self._demands[name].request, placement) for name, placement in placements.items()]
        failures = planned.failures(carried, self._model.topology, self._physics)
        if failures:
            log.info("GNPy failed %d", len(failures))
        return failures
