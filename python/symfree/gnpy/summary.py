"""What the command prints of a plan."""

from collections.abc import Sequence

from .files import Json
from .grid import Grid
from .planner import Plan
from .requests import Request


def as_json(plan: Plan, requests: Sequence[Request], grid: Grid) -> Json:
    blocks = [block for placement in plan.placements.values() for block in placement.blocks]
    highest = max((grid.slots(n, m)[-1] for n, m in blocks), default=0)
    return {
        "requests": len(requests),
        "carried": len(plan.placements),
        "offered_gbps": sum(request.gbps for request in requests),
        "carried_gbps": sum(request.gbps for request in requests if request.id in plan.placements),
        "band_thz": [grid.thz(0), grid.thz(grid.capacity)],
        "highest_thz": grid.thz(highest),
        "rounds": plan.rounds,
        "blocked": [{"id": request.id, **plan.refusals[request.id]._asdict()} for request in requests if request.id not in plan.placements],
    }


def as_text(summary: Json) -> str:
    lines = [
        "carried   {carried} of {requests} requests, {carried_gbps:,.10g} of {offered_gbps:,.10g} Gbps".format_map(summary),
        "spectrum  up to {highest_thz} THz, in the band from {band_thz[0]} to {band_thz[1]}".format_map(summary),
        *("blocked   {id!r}: {reason}: {detail}".format_map(blocked) for blocked in summary["blocked"]),
    ]
    return "\n".join(lines)
