"""The objects of an instance, as a result repeats them. docs/formats.md says what their fields mean."""

from __future__ import annotations

from collections.abc import Hashable
from typing import ClassVar, Literal

from ._records import Record


class Link(Record):
    source: Hashable
    target: Hashable
    risks: list[str]
    km: float | None = None
    parallel: int | None = None
    fibres: int | None = None
    gsnr_db: float | None = None


class Level(Record):
    slots: list[int]
    name: str | None = None
    max_hops: int | None = None
    max_km: float | None = None
    min_gsnr_db: float | None = None


class Modulation(Record):
    _kinds: ClassVar = {"levels": Level}

    gbps: list[float]
    levels: list[Level]
    name: str | None = None
    format: int | None = None


class Reservation(Record):
    first: int
    last: int
    links: list[Record]


class Guard(Record):
    default: int
    pairs: list[Record]


class Candidate(Record):
    nodes: list[Hashable]
    slots: int | None = None
    parallel: list[int] | None = None


class Pin(Record):
    first_slot: int
    path: list[Hashable]
    parallel: list[int] | None = None
    fibres: list[int] | None = None
    backup: Pin | None = None


Pin._kinds = {"backup": Pin}


class Connection(Record):
    _kinds: ClassVar = {"paths": Candidate, "pin": Pin, "modulation": Modulation}

    id: str
    source: Hashable
    target: Hashable
    paths: list[Candidate]
    via: list[Hashable]
    regenerators: int | None = None
    avoid: Record | None = None
    tuning: list[Record]
    grid: int | None = None
    gbps: float | None = None
    slots: int | None = None
    priority: float | None = None
    pin: Pin | None = None
    channel_slots: int | None = None
    modulation: Modulation | None = None
    protection: Literal["link", "node"] | None = None
    unprotected: bool = False
    max_km: float | None = None
    max_hops: int | None = None


class Instance(Record):
    _kinds: ClassVar = {"links": Link, "connections": Connection, "guard": Guard, "modulation": Modulation, "reserved": Reservation}

    directed: bool
    nodes: list[Hashable]
    links: list[Link]
    connections: list[Connection]
    disjoint: list[Record]
    reserved: list[Reservation]
    flags: list[str]
    regenerator_sites: list[Hashable] | None = None
    name: str | None = None
    guard: Guard | None = None
    modulation: Modulation | None = None
    capacity: int | None = None
    blocking_order: Literal["traffic", "priority"] | None = None
    traffic: Record | None = None
