"""A request as it is being planned: what is still open, and what has been decided."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from .reach import STEP, Reach
from .requests import Mode, Request
from .topology import Route


class Placement(NamedTuple):
    route: Route
    mode: Mode
    blocks: tuple[tuple[int, int], ...]  # N and M


class Refusal(NamedTuple):
    reason: str
    detail: str


@dataclass(frozen=True)
class Demand:
    request: Request
    needs: Mapping[Mode, float]  # the modes that it may take, narrowest first, with the least GSNR for each
    via: Route = ()
    route: Route | None = None  # once it is fixed, with the one mode

    @property
    def is_pinned(self) -> bool:
        return any(block.n is not None for mode in self.needs for block in mode.blocks)

    @property
    def is_one_connection(self) -> bool:
        """Whether one connection can state it on any route: it has one block, whose start does not depend on the mode."""
        shapes = {mode.blocks for mode in self.needs}
        return all(len(blocks) == 1 for blocks in shapes) and (len(shapes) == 1 or not self.is_pinned)

    def fixed(self, route: Route, mode: Mode) -> "Demand":
        return Demand(self.request, {mode: 0}, route=route)

    def cautious(self, placement: Placement, decibels: float, reach: Reach) -> "Demand":
        """Return it with higher needs, as far as its present placement still meets them."""
        needs = {mode: least + decibels for mode, least in self.needs.items()}
        own = max(reach.gsnr(placement.route) - STEP, self.needs[placement.mode])
        return self if self.route else replace(self, needs=needs | {placement.mode: min(needs[placement.mode], own)})

    def learn(self, route: Route, mode: Mode, reach: Reach) -> "Demand":
        """Return it with a mode's need raised past a route on which GNPy has failed that mode.

        It goes up by what was lacking too, so that like routes are not tried one by one, but not past the best route.
        """
        lacking = -reach.margin(self.request, route, mode)
        best = reach.best_route(self.request, self.via) or route
        guess = min(reach.gsnr(route) + (lacking if math.isfinite(lacking) else 0), reach.gsnr(best) - STEP)
        least = max(reach.gsnr(route) + STEP, guess)
        return replace(self, needs={**self.needs, mode: max(least, self.needs[mode])})


def on_route(request: Request, route: Route, reach: Reach) -> Demand | None:
    """Return a demand that is fixed to a route, in the narrowest mode that GNPy passes there, if any."""
    passing = (mode for mode in request.modes if reach.has(route) and reach.margin(request, route, mode) >= 0)
    return next((Demand(request, {mode: 0}, route=route) for mode in passing), None)


def on_any_route(request: Request, via: Route, reach: Reach) -> Demand:
    """Return a demand whose route is open. Before it counts as out of reach, GNPy is asked about its best route."""
    needs = {mode: reach.least_gsnr(mode) for mode in request.modes}
    best = reach.best_route(request, via)
    hardiest = min(needs, key=lambda mode: (needs[mode], mode.signal.required_osnr_db_01nm))
    if best and reach.gsnr(best) < needs[hardiest] + STEP and reach.margin(request, best, hardiest) >= 0:
        needs[hardiest] = max(reach.gsnr(best) - STEP, 0)
    return Demand(request, needs, via)
