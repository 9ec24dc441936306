"""What each request asks for, and what it fixes. GNPy parses and checks the requests."""

import logging
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from gnpy.tools.json_io import requests_from_json
from gnpy.topology.request import compute_spectrum_slot_vs_bandwidth, correct_json_route_list

from .files import Json, blame
from .topology import Hop, Line, Route, Topology

log = logging.getLogger("symfree")


class Block(NamedTuple):
    """Spectrum as G.694.1 states it: the centre is 193.1 THz + n * 6.25 GHz, and the width m * 12.5 GHz."""

    n: int | None  # None where it is left to the plan
    m: int


@dataclass(frozen=True)
class Mode:
    """One way to carry a request."""

    name: str
    spacing: float
    blocks: tuple[Block, ...]
    signal: Any = field(compare=False)  # GNPy's request, in this mode

    @property
    def width(self) -> int:
        return sum(block.m for block in self.blocks)


@dataclass(frozen=True)
class Itinerary:
    """What a request says of its route."""

    via: Route = ()
    lines: tuple[Line, ...] = ()  # that it names
    whole: Route | None = None  # if it leaves no choice
    loose: bool = False
    possible: bool = True


@dataclass(frozen=True)
class Request:
    id: str
    json: Json
    transceivers: tuple[str, str]
    ends: Hop
    gbps: float
    tuning: tuple[float, float]  # the transceiver's lowest and highest centre, in Hz
    modes: tuple[Mode, ...]  # the narrowest first
    itinerary: Itinerary
    members: tuple["Request", ...] = ()  # the like requests that share its channels, if it stands for some

    def unrouted(self) -> "Request":
        return replace(self, itinerary=Itinerary())

    def transceivers_of(self, segment: Route, topology: Topology) -> tuple[str, str]:
        """Return the transceivers at the ends of its route, or of one segment of that."""
        source, target = self.transceivers
        return (
            source if segment[0] == self.ends[0] else topology.sites[segment[0]],
            target if segment[-1] == self.ends[1] else topology.sites[segment[-1]],
        )


@dataclass(frozen=True)
class Group:
    """Requests whose routes keep apart."""

    ids: tuple[str, ...]
    by_node: bool
    relaxable: bool


def with_constraints(json: Json, changes: Json) -> Json:
    """Return a request with some fields of its te-bandwidth changed."""
    return json | {"path-constraints": {"te-bandwidth": json["path-constraints"]["te-bandwidth"] | changes}}


def read_requests(services: Json, topology: Topology, min_spacing: bool) -> list[Request]:
    requests = []
    for json in services["path-request"]:
        with blame(f"request {json['request-id']!r}"):
            requests.append(read_request(json, topology, min_spacing))
    for name, uses in Counter(request.id for request in requests).items():
        if uses > 1:
            raise ValueError(f"request {name!r}: its id is repeated")
    return requests


def read_groups(services: Json, requests: list[Request]) -> list[Group]:
    known, groups = {request.id for request in requests}, []
    for entry in services.get("synchronization", ()):
        vector = entry.get("svec", {})
        ids = tuple(dict.fromkeys(map(str, vector.get("request-id-number", ()))))
        if unknown := [name for name in ids if name not in known]:
            raise ValueError(f"synchronization {entry['synchronization-id']!r}: there is no request {unknown[0]!r}")
        groups.append(Group(ids, "node" in vector.get("disjointness", ""), vector.get("relaxable", False)))
    return groups


def _parse(json: Json, changes: Json, topology: Topology) -> Any:
    # Without the slots, since GNPy fails on an M without an N.
    unplaced = with_constraints(json, changes | {"effective-freq-slot": [{"N": None, "M": None}]})
    return requests_from_json({"path-request": [unplaced]}, topology.design.equipment)[0]


def read_request(json: Json, topology: Topology, min_spacing: bool) -> Request:
    asked = json["path-constraints"]["te-bandwidth"]
    for name in ("path_bandwidth", "spacing"):
        if not asked[name] > 0:
            raise ValueError(f"its {name} must be above zero")
    parsed = _parse(json, {}, topology)
    named = list(parsed.nodes_list)
    correct_json_route_list(topology.design.network, [parsed])
    for uid in named:
        if uid not in (*parsed.nodes_list, parsed.source, parsed.destination):
            log.warning("request %r: passed over the loose hop %r, which no route can pass", parsed.request_id, uid)
    ends = topology.node_of(parsed.source), topology.node_of(parsed.destination)
    if ends[0] == ends[1]:
        raise ValueError(f"both its ends are at {ends[0]!r}")
    transceiver = topology.design.equipment["Transceiver"][parsed.tsp]
    tuning = transceiver.frequency["min"], transceiver.frequency["max"]
    if parsed.f_max > tuning[1]:  # GNPy allows so many channels only while the mode is open
        log.warning("request %r: lowered max-nb-of-channel to what the transceiver's band holds", parsed.request_id)
        json = with_constraints(json, {"max-nb-of-channel": None})
    modes = _modes(json, transceiver.mode, topology, min_spacing)
    if parsed.tsp_mode and not modes:
        raise ValueError(f"its slots are too few for {parsed.path_bandwidth / 1e9:g} Gbps in {parsed.tsp_mode!r}")
    itinerary = _itinerary(json, parsed, ends, topology)
    return Request(
        parsed.request_id, json, (parsed.source, parsed.destination), ends, parsed.path_bandwidth / 1e9, tuning, modes, itinerary
    )


def _modes(json: Json, offered: list[Json], topology: Topology, min_spacing: bool) -> tuple[Mode, ...]:
    asked = json["path-constraints"]["te-bandwidth"]
    slots = [(slot.get("N"), slot.get("M")) for slot in asked.get("effective-freq-slot") or [{}]]
    if any(m is not None and m < 1 for _, m in slots):
        raise ValueError("its M must be at least 1")
    modes = []
    for mode in offered:
        if (asked.get("trx_mode") or mode["format"]) != mode["format"] or mode["min_spacing"] > asked["spacing"]:
            continue
        spacing = float(mode["min_spacing"] if min_spacing and slots == [(None, None)] else asked["spacing"])
        channels, m = compute_spectrum_slot_vs_bandwidth(asked["path_bandwidth"], spacing, mode["bit_rate"])
        if blocks := _blocks(slots, channels, m // channels):
            modes.append(Mode(mode["format"], spacing, blocks, _parse(json, {"trx_mode": mode["format"], "spacing": spacing}, topology)))
    return tuple(sorted(modes, key=lambda mode: (mode.width, mode.signal.required_osnr_db_01nm)))


def _blocks(slots: list[tuple[int | None, int | None]], channels: int, channel_m: int) -> tuple[Block, ...]:
    """Share out among the slots without an M the channels that the others cannot hold. Return nothing if some are left."""
    left = max(channels - sum(m // channel_m for _, m in slots if m), 0)
    unsized, blocks = sum(m is None for _, m in slots), []
    for n, m in slots:
        if m is None:
            share = -(-left // unsized)
            m, left, unsized = share * channel_m, left - share, unsized - 1
        if m:
            blocks.append(Block(n, m))
    return () if left else tuple(blocks)


def _itinerary(json: Json, parsed: Any, ends: Hop, topology: Topology) -> Itinerary:
    for step in json.get("explicit-route-objects", {}).get("route-object-include-exclude", ()):
        if "exclude" in step.get("explicit-route-usage", ""):
            raise ValueError("its route excludes a hop, which GNPy would take for one to include")
    if not parsed.nodes_list:
        return Itinerary()
    loose = "STRICT" not in parsed.loose_list  # as GNPy has it
    if any(uid not in topology.line_of and uid not in topology.roadms for uid in parsed.nodes_list):
        return Itinerary(loose=loose, possible=False)
    # The elements of one line count once.
    stops: list[Line | str] = [stop for stop, _ in groupby(topology.line_of.get(uid, uid) for uid in parsed.nodes_list)]
    lines = tuple(stop for stop in stops if isinstance(stop, Line))
    named = [node for stop in stops for node in (stop.hop if isinstance(stop, Line) else (stop,))]
    route = tuple(roadm for roadm, _ in groupby([ends[0], *named, ends[1]]))
    if len(set(route)) < len(route):
        return Itinerary(loose=loose, possible=False)
    whole = (named[0], named[-1]) == ends and all(hop in topology.lines for hop in pairwise(route))
    return Itinerary(route[1:-1], lines, route if whole else None, loose)
