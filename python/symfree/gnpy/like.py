"""Like requests that fix a mode share channels, as GNPy merges them."""

import json
import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from .requests import Group, Request, read_request, with_constraints
from .topology import Topology

MOST_CHANNELS = 8  # of requests that are carried or blocked together
JOINT = " | "  # between their ids, as GNPy has it


def merge(requests: Sequence[Request], groups: Collection[Group], topology: Topology, min_spacing: bool) -> list[Request]:
    """Return the requests, with one in place of those that take fewer channels together."""
    grouped = {name for group in groups for name in group.ids}
    alike: dict[str, list[Request]] = defaultdict(list)
    for request in requests:
        asked = request.json["path-constraints"]["te-bandwidth"]
        slots = [value for slot in asked.get("effective-freq-slot") or () for value in slot.values() if value is not None]
        if asked.get("trx_mode") and request.modes and not slots and request.id not in grouped:
            rest = with_constraints(request.json, {"path_bandwidth": None}) | {"request-id": None}
            alike[json.dumps(rest, sort_keys=True)].append(request)
    stand_in: dict[str, Request] = {}
    for members in (members for like in alike.values() for members in _bundles(like)):
        stand_in |= dict.fromkeys((member.id for member in members), together(members, topology, min_spacing))
    return list({(merged := stand_in.get(request.id, request)).id: merged for request in requests}.values())


def together(members: Sequence[Request], topology: Topology, min_spacing: bool) -> Request:
    """Return one request for the traffic of some like ones, with its slots open."""
    changes = {"path_bandwidth": sum(member.gbps for member in members) * 1e9, "effective-freq-slot": [{"N": None, "M": None}]}
    stated = with_constraints(members[0].json, changes) | {"request-id": JOINT.join(member.id for member in members)}
    return replace(read_request(stated, topology, min_spacing), members=tuple(members))


def _bundles(like: Sequence[Request]) -> Iterator[list[Request]]:
    """Yield runs of requests that end where a channel is full, and save a channel."""
    rate = like[0].modes[0].signal.bit_rate / 1e9

    def channels(requests: Sequence[Request]) -> float:
        return round(float(sum(request.gbps for request in requests) / rate), 9)

    run: list[Request] = []
    for request, following in zip(like, [*like[1:], None], strict=True):
        run.append(request)
        if following is None or channels(run).is_integer() or channels([*run, following]) > MOST_CHANNELS:
            if math.ceil(channels(run)) < sum(math.ceil(channels([member])) for member in run):
                yield run
            run = []
