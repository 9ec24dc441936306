"""Plans, packs what is carried, has GNPy check it, and plans again for the requests that fail."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from .. import Result, solve
from . import planned
from .demand import Placement, Refusal
from .files import Json
from .instance import Model, connection_ids, refusal
from .physics import Physics
from .settle import Settlement

ROUNDS = 8
REPAIR_TURNS = 2000  # a later round has only a few requests to place

log = logging.getLogger("symfree")


@dataclass
class Plan:
    placements: dict[str, Placement] = field(default_factory=dict)
    refusals: dict[str, Refusal] = field(default_factory=dict)
    rounds: int = 0


class Planner:
    def __init__(self, model: Model, physics: Physics, settlement: Settlement, options: Mapping[str, object]) -> None:
        self._model, self._physics = model, physics
        self._demands, self._groups = dict(settlement.demands), settlement.groups
        self._options = dict(options)
        self._plan = Plan(refusals=dict(settlement.refusals))
        self._interrupted = False

    def run(self, start: Json | Path | None) -> Plan:
        """Return a plan of which GNPy has passed every request. After Ctrl-C, it is the best one so far."""
        plan = self._plan
        while self._demands:
            plan.rounds += 1
            result, dropped = self._carry(start)
            if plan.placements and not self._interrupted:
                result = self._pack(result)
            dropped |= self._check()
            if not dropped or self._interrupted or plan.rounds == ROUNDS:
                break
            # The solver routes pins before it reads a start, so one that moves may land on any block.
            start = None if any(dropped.values()) else self._start(result, blocked=True)
            self._options["budget"] = self._options.get("budget") or REPAIR_TURNS
            self._options["time_limit"] = self._options.get("time_limit") or "10s"
        for name in plan.placements:
            plan.refusals.pop(name, None)
        return plan

    def _solve(self, instance: Json, objective: str, start: Json | Path | None) -> Result:
        result = solve(instance, None, objective=objective, start=start, **self._options)
        self._interrupted |= result.interrupted
        return result

    def _carry(self, start: Json | Path | None) -> tuple[Result, dict[str, bool]]:
        """Place as much as fits. Also return the requests that are dropped for being placed in part, and whether each is pinned."""
        log.info("planning %d requests", len(self._demands))
        result = self._solve(self._model.instance(self._demands.values(), self._groups), "min-blocking", start)
        self._plan.placements = self._model.placements(self._demands.values(), result)
        reasons, dropped = {blocked.id: blocked.reason for blocked in result.blocked}, {}
        for name, demand in list(self._demands.items()):
            if lacking := [reasons[piece] for piece in connection_ids(demand) if piece in reasons]:
                self._plan.refusals[name] = refusal(lacking[0])
                if len(lacking) < len(connection_ids(demand)):
                    dropped[name] = self._demands.pop(name).is_pinned
        return result, dropped

    def _pack(self, result: Result) -> Result:
        log.info("packing %d", len(self._plan.placements))
        placed = [(self._demands[name], placement) for name, placement in self._plan.placements.items()]
        carried = [demand.fixed(placement.route, placement.mode) if demand.is_pinned else demand for demand, placement in placed]
        result = self._solve(self._model.instance(carried, self._groups), "min-max", self._start(result, blocked=False))
        self._plan.placements = self._model.placements(carried, result)
        return result

    def _check(self) -> dict[str, bool]:
        """Fix the routes that GNPy passes, and take the others out of the plan. Return these, and whether each is pinned."""
        plan, topology = self._plan, self._model.topology
        log.info("checking %d with GNPy", len(plan.placements))
        services = planned.services(((self._demands[name].request, placement) for name, placement in plan.placements.items()), topology)
        failures, dropped = planned.failures(services, topology, self._physics), {}
        for name, (route, mode, _) in list(plan.placements.items()):
            demand = self._demands[name]
            if name not in failures:
                self._demands[name] = demand.fixed(route, mode)
                continue
            dropped[name] = demand.is_pinned
            del plan.placements[name]
            too_far = failures[name] == planned.NOT_FEASIBLE
            plan.refusals[name] = Refusal("reach" if too_far else "spectrum", f"GNPy failed it with {failures[name]}")
            if too_far and not demand.route:
                self._demands[name] = demand.learn(route, mode, self._model.reach)
            else:
                del self._demands[name]
        if failures:
            log.info("GNPy failed %d", len(failures))
        return dropped

    def _start(self, result: Result, blocked: bool) -> Json:
        """Return a result cut down to the placed requests, and perhaps with the others as blocked."""
        kept = {piece for name in self._plan.placements for piece in connection_ids(self._demands[name])}
        others = [piece for demand in self._demands.values() for piece in connection_ids(demand) if piece not in kept and blocked]
        return {
            "format": 1,
            "objective": result.objective,
            "assignments": [assignment for assignment in result.assignments if assignment.id in kept],
            "blocked": [{"id": piece, "reason": "spectrum"} for piece in others],
        }
