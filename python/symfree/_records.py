"""The objects of the program's JSON. docs/formats.md says what their fields mean."""

from __future__ import annotations

import inspect
from collections.abc import Hashable, Iterator, Mapping
from typing import Any, ClassVar, Literal


class Record(Mapping[str, Any]):
    """A JSON object, whose fields are attributes as well as items.

    A field that its class declares may be absent. It then has the class's default, or if it is a list, is empty.
    """

    _kinds: ClassVar[Mapping[str, type[Record]]] = {}  # of the objects under some fields
    _declared: ClassVar[frozenset[str]] = frozenset()
    _lists: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        types = {name: text for name, text in inspect.get_annotations(cls).items() if not name.startswith("_")}
        cls._declared |= {*types, *(name for name, member in vars(cls).items() if isinstance(member, property))}
        cls._lists += tuple(name for name, text in types.items() if str(text).startswith("list[") and not hasattr(cls, name))

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self._fields = {name: _wrap(value, self._kinds.get(name, Record)) for name, value in fields.items()}
        vars(self).update({name: [] for name in self._lists}, **self._fields)

    def __getitem__(self, name: str) -> Any:
        if name not in self._fields and name in self._declared and hasattr(self, name):
            return getattr(self, name)
        return self._fields[name]

    def __contains__(self, name: object) -> bool:
        return name in self._fields

    def get(self, name: str, default: Any = None) -> Any:
        return self._fields.get(name, default)

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __repr__(self) -> str:
        return self._show(*self)

    def _show(self, *names: str) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={self[name]!r}' for name in names if name in self)})"


def _wrap(value: Any, kind: type[Record]) -> Any:
    if type(value) is dict:
        return kind(value)
    return [_wrap(item, kind) for item in value] if type(value) is list else value


class Backup(Record):
    """A path, and the block of slots that is held along it."""

    path: list[Hashable]
    regenerators: list[Hashable]
    first_slot: int
    slots: int
    km: float | None = None
    modulation: str | None = None
    pinned: bool = False
    fibres: list[int] | None = None
    parallel: list[int] | None = None
    gsnr_db: float | None = None

    @property
    def source(self) -> Hashable:
        return self.path[0]

    @property
    def target(self) -> Hashable:
        return self.path[-1]

    @property
    def last_slot(self) -> int:
        return self.first_slot + self.slots - 1


class Assignment(Backup):
    """What one connection is given."""

    _kinds: ClassVar = {"backup": Backup}

    id: str
    gbps: float | None = None
    backup: Backup | None = None


class Blocked(Record):
    """A connection that is not carried, or a pinned one whose backup is not."""

    id: str
    reason: Literal["no-path", "reach", "not-disjoint", "gave-up", "few-paths", "spectrum"]


class Fit(Record):
    """How a plan compares with the capacity."""

    capacity: int
    fits: bool
    impossible: bool
    needed: int


class Moment(Record):
    """The best value and bound at one time of a search."""

    seconds: float
    value: int
    lower_bound: int


class Space(Record):
    """Counts of the combinations of routing and order, as text."""

    size: str
    covered: str
    searched: str | None = None
    pruned: str | None = None


class Packing(Record):
    """Weights on links and odd sets."""

    bound: int
    weights: list[Record]
    odd_sets: list[Record]
    bands: list[Record]
    scale: int | None = None


class Certificate(Record):
    """What proves a lower bound."""

    _kinds: ClassVar = {"packing": Packing}

    bound: int
    weights: list[Record]
    packing: Packing | None = None


class Proving(Record):
    """How far branch and cut is with the next bound."""

    bound: int
    share: float
    open: int
    turns: int
    turns_left: int
    fits: bool = False


class Gains(Record):
    """Whether more time or more threads would help."""

    _kinds: ClassVar = {"proving": Proving}

    recent: int
    latest_seconds: float
    sharing: Record
    proving: Proving | None = None
    relaxing: bool = False


class Summary(Record):
    """The fields that a result and a status have in common, and that either may lack."""

    _kinds: ClassVar[Mapping[str, type[Record]]] = {
        "blocked": Blocked,
        "missing_backups": Blocked,
        "fit": Fit,
        "space": Space,
        "gains": Gains,
    }

    blocked: list[Blocked]
    missing_backups: list[Blocked]
    caveats: list[str]
    flags: list[str]
    k_auto: bool = False
    c_all: bool = False
    metric: str | None = None
    priority: str | None = None
    h: float | None = None
    bound_proof: str | None = None
    bound_scope: Literal["candidate-paths", "any-route"] | None = None
    offered: int | None = None
    fit: Fit | None = None
    gains: Gains | None = None


class Status(Summary):
    """How a cluster run stands. Once it has a plan, it has a result's summary fields too."""

    state: Literal["queued", "running", "finished", "limited", "interrupted", "failed", "lost"]
    share: float
    workers: int
    threads: int
    rate: str
    updated: str
    dir: str
    waiting: str | None = None
    error: str | None = None
    objective: Literal["min-max", "min-frag", "min-blocking"] | None = None
    highest_slot: int | None = None
    splb: int | None = None
    seconds: float | None = None
    k: int | None = None
    c: int | None = None
    seed: int | None = None
    space: Space | None = None
    value: int | None = None
    lower_bound: int | None = None
    status: Literal["optimal", "complete", "stopped"] | None = None
    warning: str | None = None
    cells: Record | None = None

    def __repr__(self) -> str:
        return self._show("state", "value", "lower_bound", "workers", "waiting", "error")
