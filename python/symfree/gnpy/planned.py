"""The requests that are written, and GNPy's verdict on them."""

from collections.abc import Iterable
from copy import deepcopy
from itertools import pairwise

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


def services(carried: Iterable[tuple[Request, Placement]], topology: Topology) -> Json:
    """Return a request file that leaves GNPy no choice.

    It has no "synchronization". The routes meet that already, and GNPy would list every route between the ends of each member.
    """
    return {"path-request": [_request(request, placement, topology) for request, placement in carried]}


def _request(request: Request, placement: Placement, topology: Topology) -> Json:
    # ROADMs alone would let GNPy search for a route through them, and perhaps find a shorter one.
    uids = [placement.route[0]]
    for hop in pairwise(placement.route):
        uids += [topology.lines[hop].elements[0].uid, hop[1]]
    steps = [
        {
            "index": i,
            "explicit-route-usage": "route-include-ero",
            "num-unnum-hop": {"node-id": uid, "link-tp-id": uid, "hop-type": "STRICT"},
        }
        for i, uid in enumerate(uids)
    ]
    slots = [{"N": n, "M": m} for n, m in placement.blocks]
    json = with_constraints(
        request.json, {"trx_mode": placement.mode.name, "spacing": placement.mode.spacing, "effective-freq-slot": slots}
    )
    return json | {"explicit-route-objects": {"route-object-include-exclude": steps}}


def failures(planned: Json, topology: Topology, physics: Physics) -> dict[str, str]:
    """Return GNPy's reason for each request that it blocks.

    These are the steps of gnpy-path-request, except that no path is propagated twice, and that like requests are not merged.
    """
    network, equipment = topology.design.network, topology.design.equipment
    if not planned["path-request"]:
        return {}
    spectra = build_oms_list(network, equipment)
    requests = correct_json_route_list(network, requests_from_json(yang_to_legacy(deepcopy(planned)), equipment))
    paths = compute_path_dsjctn(network, equipment, requests, [])
    for request, path in zip(requests, paths, strict=True):
        if path and physics.margin(path, request) < 0:
            request.blocking_reason = NOT_FEASIBLE
    pth_assign_spectrum(paths, requests, spectra, [path and find_reversed_path(path) for path in paths])
    return {request.request_id: request.blocking_reason for request in requests if request.blocking_reason}
