"""The objects of the program's JSON. docs/formats.md says what their fields mean."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from typing import Any, ClassVar, Literal


class Record(Mapping[str, Any]):
    """A JSON object, whose fields are attributes as well as items."""

    _kinds: ClassVar[Mapping[str, type[Record]]] = {}  # of the objects under some fields

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self._fields = {name: _wrap(value, self._kinds.get(name, Record)) for name, value in fields.items()}
        vars(self).update(self._fields)

    def __getitem__(self, name: str) -> Any:
        return self._fields[name]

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
    first_slot: int
    slots: int
    km: float | None = None
    modulation: str | None = None
    pinned: bool = False
    fibres: list[int] | None = None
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
    """A connection that is not carried."""

    id: str
    reason: Literal["no-path", "reach", "not-disjoint", "spectrum"]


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


class Status(Record):
    """How a cluster run stands. Once it has a plan, it has a result's summary fields too."""

    state: Literal["queued", "running", "finished", "limited", "interrupted", "failed", "lost"]
    share: float
    workers: int
    threads: int
    rate: str
    updated: str
    waiting: str | None = None
    error: str | None = None
    value: int | None = None
    lower_bound: int | None = None
    status: Literal["optimal", "complete", "stopped"] | None = None

    def __repr__(self) -> str:
        return self._show("state", "value", "lower_bound", "workers", "waiting", "error")
