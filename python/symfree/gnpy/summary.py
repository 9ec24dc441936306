"""What the command prints of a plan."""

from collections import Counter
from collections.abc import Sequence

from .files import Json
from .grid import Grid
from .like import JOINT
from .planned import segment_ids
from .planner import Plan
from .requests import Request


def as_json(plan: Plan, requests: Sequence[Request], grid: Grid) -> Json:
    placements = {member.id: placement for request, placement in plan.carried for member in request.members or [request]}
    refusals = {member: why for name, why in plan.refusals.items() for member in (name, *name.split(JOINT))}
    highest = max((grid.slots(n, m).stop - 1 for placement in placements.values() for n, m in placement.blocks), default=0)
    regenerated = {name: placement for name, placement in placements.items() if placement.cuts}
    return {
        "requests": len(requests),
        "carried": len(placements),
        "offered_gbps": sum(request.gbps for request in requests),
        "carried_gbps": sum(request.gbps for request in requests if request.id in placements),
        "band_thz": [grid.thz(0), grid.thz(grid.capacity)],
        "highest_thz": grid.thz(highest),
        "rounds": plan.rounds,
        "blocked": [{"id": request.id, **refusals[request.id]._asdict()} for request in requests if request.id not in placements],
        "regenerated": [{"id": name, "at": one.cuts, "segments": segment_ids(name, one)} for name, one in regenerated.items()],
        "regenerators": dict(Counter(site for placement in plan.placements.values() for site in placement.cuts).most_common()),
        "notes": plan.notes,
    }


def as_text(summary: Json) -> str:
    lines = [
        "carried   {carried} of {requests} requests, {carried_gbps:,.10g} of {offered_gbps:,.10g} Gbps".format_map(summary),
        "spectrum  up to {highest_thz} THz, in the band from {band_thz[0]} to {band_thz[1]}".format_map(summary),
        *("blocked   {id!r}: {reason}: {detail}".format_map(blocked) for blocked in summary["blocked"]),
        *(f"segments  {one['id']!r}: {_listed(one['segments'])}, regenerated at {_listed(one['at'])}" for one in summary["regenerated"]),
        *(f"site      {site!r}: {count} regenerator{'s' * (count > 1)}" for site, count in summary["regenerators"].items()),
        *(f"note      {note}" for note in summary["notes"]),
    ]
    return "\n".join(lines)


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(repr, names))
