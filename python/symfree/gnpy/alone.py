"""What GNPy carries by itself. If that is more than the plan does, it takes the plan's place.

An instance cannot state all that GNPy knows, such as dispersion, or that two parallel lines are disjoint.
"""

import logging
from collections.abc import Sequence
from copy import deepcopy
from itertools import pairwise
from typing import NamedTuple

from gnpy.tools.worker_utils import planning

from . import cores, like, planned
from .demand import Placement, Refusal
from .files import Json
from .grid import in_range, positions, span
from .instance import Model
from .physics import Physics
from .planner import Plan
from .requests import Request, read_request
from .topology import Route

FEW = 50  # requests, which GNPy plans in some seconds
CLOSE = 0.95  # of the plan's traffic; with more requests, GNPy is run if an estimate comes so close
PATIENCE = 60  # seconds, and one more for each request; GNPy lists every route for a disjoint one

log = logging.getLogger("symfree")


class Answer(NamedTuple):
    """What GNPy gave a request, or some like ones."""

    ids: list[str]
    uids: list[str]  # of its path
    mode: str
    blocks: tuple[tuple[int, int], ...]


def no_less(plan: Plan, requests: Sequence[Request], services: Json, model: Model, physics: Physics) -> Plan:
    """Return the plan, or GNPy's own if that carries more within the transceivers' ranges."""
    ours, left_out = _gbps(plan.carried), len(requests) - sum(len(request.members) or 1 for request, _ in plan.carried)
    if not left_out or plan.interrupted or (len(requests) > FEW and not _may_rival(plan, requests, model)):
        return plan
    log.info("comparing with GNPy alone")
    try:
        answers = cores.within(lambda: _answers(services, model, physics), PATIENCE + len(requests))
    except TimeoutError:
        plan.notes.append("GNPy alone took too long on these requests, so the plan was not compared with its own")
        return plan
    theirs = _carried(answers, requests, model)
    tuned = _retuned(theirs, model)
    if _gbps(tuned) > ours:
        failed = planned.failures(tuned, model.topology, physics)
        passed = [(request, placement) for request, placement in tuned if request.id not in failed]
        if _gbps(passed) > ours:
            plan = _instead(plan, passed)
    if _gbps(theirs) > _gbps(plan.carried) and len(tuned) < len(theirs):
        astray = ", ".join(repr(request.id) for request, placement in theirs if not in_range(request, placement.mode, placement.blocks))
        plan.notes.append(f"GNPy alone carries {_gbps(theirs):,.10g} Gbps, but puts {astray} outside the transceiver's range")
    return plan


def _gbps(carried: Sequence[planned.Carried]) -> float:
    return round(sum(request.gbps for request, _ in carried), 6)


def _may_rival(plan: Plan, requests: Sequence[Request], model: Model) -> bool:
    """Tell whether GNPy may carry more: whether first fit on the shortest routes comes close, in modes that may just pass there."""
    reach, topology, gbps = model.reach, model.topology, 0.0
    reasons = {why.reason for name, why in plan.refusals.items() if name not in plan.placements}
    if any(len(lines) > 1 for lines in topology.beside.values()) or not reasons <= {"no-path", "no-mode", "reach", "spectrum"}:
        return True
    if "spectrum" not in reasons:  # GNPy has failed the others on their shortest routes too
        return False
    spectra = _Spectra(model)
    for request in like.merge(requests, (), topology, min_spacing=False):
        route = reach.best_route(request, request.itinerary.via, by="km")
        width = min((m.width for m in request.modes if route and reach.gsnr(route) >= reach.least_gsnr(request, m) - 0.1), default=0)
        if route and width and spectra.first_fit(route, width) is not None:
            gbps += request.gbps
    return gbps >= CLOSE * _gbps(plan.carried)


class _Spectra:
    """What is free on each link."""

    def __init__(self, model: Model) -> None:
        self._free = {hop: set(model.topology.free(hop)) for hop in model.topology.links()}

    def take(self, route: Route, n: int, m: int) -> None:
        for hop in pairwise(route):
            self._free[min(hop, hop[::-1])].difference_update(span(n, m))

    def first_fit(self, route: Route, m: int, within: range | None = None) -> int | None:
        """Take the lowest block of a width that is free on a route, and return its N."""
        common = set.intersection(*(self._free[min(hop, hop[::-1])] for hop in pairwise(route)))
        common.intersection_update(common if within is None else within)
        n = next((first + m for first in sorted(common) if common.issuperset(span(first + m, m))), None)
        if n is not None:
            self.take(route, n, m)
        return n


def _retuned(carried: Sequence[planned.Carried], model: Model) -> list[planned.Carried]:
    """Move each block that GNPy has put outside its transceiver's range to where it is within, or else leave it out."""
    spectra, kept, astray = _Spectra(model), [], []
    for request, placement in carried:
        stated = any(block.n is not None for member in request.members or [request] for block in member.modes[0].blocks)
        if stated or in_range(request, placement.mode, placement.blocks):
            kept.append((request, placement))
            for block in placement.blocks:
                spectra.take(placement.route, *block)
        else:
            astray.append((request, placement))
    for request, placement in astray:
        within = positions(request, placement.mode.spacing)
        blocks = [(n, m) for _, m in placement.blocks if (n := spectra.first_fit(placement.route, m, within)) is not None]
        if len(blocks) == len(placement.blocks):
            kept.append((request, placement._replace(blocks=tuple(blocks))))
    return kept


def _answers(services: Json, model: Model, physics: Physics) -> list[Answer]:
    design = model.topology.design
    try:
        _, paths, _, requests, _, _ = planning(design.network, design.equipment, deepcopy(services), redesign=physics.redesign)
    except Exception:  # it meets what it cannot plan with exceptions of every kind, and then carries nothing
        return []
    return [
        Answer(r.request_id.split(like.JOINT), [element.uid for element in path], r.tsp_mode, tuple(zip(r.N, r.M, strict=True)))
        for r, path in zip(requests, paths, strict=True)
        if not r.blocking_reason
    ]


def _carried(answers: Sequence[Answer], requests: Sequence[Request], model: Model) -> list[planned.Carried]:
    topology, by_id, carried = model.topology, {request.id: request for request in requests}, []
    for answer in answers:
        traced = topology.trace([topology.elements[uid] for uid in answer.uids])
        if not traced or not all(name in by_id for name in answer.ids):
            continue
        members = [by_id[name] for name in answer.ids]
        # At the spacing that was asked for, as GNPy took it.
        request = like.together(members, topology, False) if len(members) > 1 else read_request(members[0].json, topology, False)
        for mode in request.modes:
            if mode.name == answer.mode:
                carried.append((request, Placement(traced[0], mode, answer.blocks, lines=traced[1])))
    return carried


def _instead(plan: Plan, carried: Sequence[planned.Carried]) -> Plan:
    lost = Refusal("spectrum", "GNPy's own plan, which carries more, leaves it out")
    return Plan(
        placements={request.id: placement for request, placement in carried},
        refusals=plan.refusals | dict.fromkeys(plan.placements, lost),
        rounds=plan.rounds,
        requests={request.id: request for request, _ in carried},
        notes=["this is GNPy's own plan, which carries more than the search found; it keeps only the links of disjoint requests apart"],
    )
