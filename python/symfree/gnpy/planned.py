"""The requests that are written, and GNPy's verdict on them."""

from collections.abc import Collection, Iterable, Iterator
from copy import deepcopy
from dataclasses import replace

from gnpy.tools.convert_legacy_yang import yang_to_legacy
from gnpy.tools.json_io import requests_from_json
from gnpy.topology.request import compute_path_dsjctn, correct_json_route_list, find_reversed_path
from gnpy.topology.spectrum_assignment import build_oms_list, pth_assign_spectrum

from .demand import Placement
from .files import Json
from .physics import Physics
from .requests import Request, with_constraints
from .topology import Topology

NOT_FEASIBLE = "MODE_NOT_FEASIBLE"

Carried = tuple[Request, Placement]


def services(carried: Iterable[Carried], topology: Topology) -> Json:
    """Return a request file that leaves GNPy no choice.

    It has no "synchronization". The routes meet that already, and GNPy would list every route between the ends of each member.
    """
    return {"path-request": [json for pair in carried for member in _shares(*pair) for json in _requests(*member, pair[1], topology)]}


def segment_ids(name: str, placement: Placement) -> list[str]:
    """Return the id of the request that is written for each segment."""
    count = len(placement.segments)
    return [f"{name} ({number}/{count})" for number in range(1, count + 1)] if placement.cuts else [name]


def _shares(request: Request, placement: Placement) -> Iterator[tuple[Request, list[Json]]]:
    """Yield each request that a placement carries, with its slots.

    GNPy merges like requests, and would take the same slots twice for a clash. So one names
    those that they share, and the others only an N.
    """
    left = list(placement.blocks)
    stated = {member.id: [(n, m) for n, m in member.modes[0].blocks if n is not None] for member in request.members}
    own = {name: blocks for name, blocks in stated.items() if set(blocks) <= set(left)}
    left = [block for block in left if not any(block in blocks for blocks in own.values())]
    for member in request.members or [request]:
        blocks = own.get(member.id) or left
        yield member, [{"N": n, "M": m} for n, m in blocks] or [{"N": placement.blocks[0][0], "M": None}]
        if blocks is left:
            left = []


def _requests(request: Request, slots: list[Json], placement: Placement, topology: Topology) -> Iterator[Json]:
    changes = {"trx_mode": placement.mode.name, "spacing": placement.mode.spacing, "effective-freq-slot": slots}
    for name, segment in zip(segment_ids(request.id, placement), placement.segments, strict=True):
        # ROADMs alone would let GNPy search for a route through them, and perhaps find a shorter one.
        uids = [segment[0]]
        for line in topology.along(segment, placement.lines or request.itinerary.lines):
            uids += [] if line.hop[1] in topology.patched else [line.elements[0].uid, line.hop[1]]
        steps = [
            {
                "index": i,
                "explicit-route-usage": "route-include-ero",
                "num-unnum-hop": {"node-id": uid, "link-tp-id": uid, "hop-type": "STRICT"},
            }
            for i, uid in enumerate(uids)
        ]
        json = with_constraints(request.json, changes) | {"explicit-route-objects": {"route-object-include-exclude": steps}}
        if placement.cuts:
            source, target = request.transceivers_of(segment, topology)
            json |= {"request-id": name, "source": source, "src-tp-id": source, "destination": target, "dst-tp-id": target}
        yield json


def failures(carried: Collection[Carried], topology: Topology, physics: Physics) -> dict[str, str]:
    """Return GNPy's reason for each request that it blocks, on any of its segments.

    These are the steps of gnpy-path-request, except that no path is propagated twice, and that like
    requests are merged only where they share channels.
    """
    network, equipment = topology.design.network, topology.design.equipment
    if not carried:
        return {}
    planned = services(((replace(request, members=()), placement) for request, placement in carried), topology)
    owners = [request.id for request, placement in carried for _ in placement.segments]
    spectra = build_oms_list(network, equipment)
    requests = correct_json_route_list(network, requests_from_json(yang_to_legacy(deepcopy(planned)), equipment))
    paths = compute_path_dsjctn(network, equipment, requests, [])
    routed = [(path, request) for path, request in zip(paths, requests, strict=True) if path]
    for (_, request), margin in zip(routed, physics.margins(routed), strict=True):
        if margin < 0:
            request.blocking_reason = NOT_FEASIBLE
    pth_assign_spectrum(paths, requests, spectra, [path and find_reversed_path(path) for path in paths])
    return {owner: request.blocking_reason for owner, request in zip(owners, requests, strict=True) if request.blocking_reason}
