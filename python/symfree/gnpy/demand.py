"""A request as it is being planned: what is still open, and what has been decided."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from .reach import STEP, Reach
from .requests import Mode, Request
from .topology import Line, Route


class Placement(NamedTuple):
    route: Route
    mode: Mode
    blocks: tuple[tuple[int, int], ...]  # N and M
    cuts: Route = ()  # where it is regenerated
    lines: tuple[Line, ...] = ()  # that it takes of parallel ones, if not as its request says

    @property
    def segments(self) -> list[Route]:
        return segments(self.route, self.cuts)


def segments(route: Route, cuts: Route) -> list[Route]:
    ends = [0, *map(route.index, cuts), len(route) - 1]
    return [route[a : b + 1] for a, b in pairwise(ends)]


class Regenerators(NamedTuple):
    most: int  # on a route
    sites: Collection[str]


class Refusal(NamedTuple):
    reason: str
    detail: str


@dataclass(frozen=True)
class Demand:
    request: Request
    needs: Mapping[Mode, float]  # the modes that it may take, narrowest first, with the least GSNR for each
    via: Route = ()
    route: Route | None = None  # once it is fixed, with the one mode
    cuts: Route = ()  # where that route is regenerated

    @property
    def is_pinned(self) -> bool:
        return any(block.n is not None for mode in self.needs for block in mode.blocks)

    @property
    def is_one_connection(self) -> bool:
        """Whether one connection can state it on any route: it has one block, whose start does not depend on the mode."""
        shapes = {mode.blocks for mode in self.needs}
        return all(len(blocks) == 1 for blocks in shapes) and (len(shapes) == 1 or not self.is_pinned)

    def fixed(self, placement: Placement) -> "Demand":
        return Demand(self.request, {placement.mode: 0}, route=placement.route, cuts=placement.cuts)

    def cautious(self, placement: Placement, decibels: float, reach: Reach) -> "Demand":
        """Return it with higher needs, as far as its present placement still meets them."""
        needs = {mode: least + decibels for mode, least in self.needs.items()}
        own = max(min(map(reach.gsnr, placement.segments)) - STEP, self.needs[placement.mode])
        return self if self.route else replace(self, needs=needs | {placement.mode: min(needs[placement.mode], own)})

    def learn(self, route: Route, mode: Mode, reach: Reach) -> "Demand":
        """Return it with a mode's need raised past a route, or a segment of one, on which GNPy has failed that mode.

        It goes up by what was lacking too, so that like routes are not tried one by one, but not past the best route.
        """
        lacking = -reach.margin(self.request, route, mode)
        best = reach.best_route(self.request, self.via) or route
        guess = reach.gsnr(route) + (lacking if math.isfinite(lacking) else 0)
        if (route[0], route[-1]) == self.request.ends:
            guess = min(guess, reach.gsnr(best) - STEP)
        least = max(reach.gsnr(route) + STEP, guess)
        return replace(self, needs={**self.needs, mode: max(least, self.needs[mode])})


def on_route(request: Request, route: Route, reach: Reach, regenerators: Regenerators) -> Demand | None:
    """Return a demand that is fixed to a route, with the fewest regenerators and in the narrowest mode that GNPy passes there, if any."""
    for count in range(regenerators.most + 1 if reach.has(route) else 0):
        for mode in request.modes:
            if (cuts := _cuts(request, route, mode, reach, regenerators._replace(most=count))) is not None:
                return Demand(request, {mode: 0}, route=route, cuts=cuts)
    return None


def _cuts(request: Request, route: Route, mode: Mode, reach: Reach, regenerators: Regenerators) -> Route | None:
    """Return where to regenerate a route, each time as far on as a mode passes; or None if that takes too many."""
    cuts: list[str] = []
    while reach.margin(request, route, mode) < 0:
        ends = (i for i in range(len(route) - 2, 0, -1) if route[i] in regenerators.sites and len(cuts) < regenerators.most)
        end = next((i for i in ends if reach.margin(request, route[: i + 1], mode) >= 0), None)
        if end is None:
            return None
        cuts.append(route[end])
        route = route[end:]
    return tuple(cuts)


def doubt(request: Request, via: Route, reach: Reach) -> tuple[Route, Mode] | None:
    """Return a request's best route and its hardiest mode, if it seems out of reach even so."""
    best = reach.best_route(request, via)
    hardiest = min(request.modes, key=lambda mode: (reach.least_gsnr(request, mode), mode.signal.required_osnr_db_01nm))
    return (best, hardiest) if best and reach.gsnr(best) < reach.least_gsnr(request, hardiest) + STEP else None


def on_any_route(request: Request, via: Route, reach: Reach) -> Demand:
    """Return a demand whose route is open. Before it counts as out of reach, GNPy is asked about its best route."""
    needs = {mode: reach.least_gsnr(request, mode) for mode in request.modes}
    if (doubted := doubt(request, via, reach)) and reach.margin(request, *doubted) >= 0:
        best, hardiest = doubted
        needs[hardiest] = max(reach.gsnr(best) - STEP, 0)
    return Demand(request, needs, via)
