"""States demands as an instance of symfree, and reads its results back.

A demand is one connection, with a modulation table of its own whose levels are its modes. One with
several blocks has its route fixed, and is a connection for each block.
"""

import json
import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass

from .. import Result, _command
from .demand import Demand, Placement, Refusal, Regenerators
from .files import Json
from .grid import Grid
from .reach import DIGITS, MOST_DB, Reach
from .requests import Block, Group, Mode
from .topology import Topology

DETAILS = {
    "no-path": "no route joins its ends",
    "reach": "no mode passes on a route that it may take",
    "not-disjoint": "no route keeps apart from the requests that it must avoid",
    "gave-up": "the search for a route gave up, though there may be one",
    "few-paths": "none of the routes that were tried keeps apart from the requests that it must avoid, though another does",
    "spectrum": "no room was found for it",
}


def refusal(reason: str) -> Refusal:
    return Refusal(reason, DETAILS[reason])


@dataclass(frozen=True)
class Model:
    topology: Topology
    reach: Reach
    grid: Grid
    regenerators: Regenerators

    def instance(self, demands: Collection[Demand], groups: Iterable[Group]) -> Json:
        reserved = [
            {"first": first, "last": last, "links": [{"source": hop[0], "target": hop[1]}]}
            for hop in self.reach.links
            for first, last in self.grid.gaps(self.topology.free(hop))
        ]
        connections = [connection for demand in demands for connection in self._connections(demand)]
        return self._regenerated(
            self._network(demands, groups) | {"connections": connections, "capacity": self.grid.capacity, "reserved": reserved}
        )

    def routing_instance(self, demands: Collection[Demand], groups: Iterable[Group]) -> Json:
        """Return an instance with room for all, and one connection for each demand, so that only routes are at stake."""
        connections = [_connection(demand, {mode: mode.width for mode in demand.needs}) for demand in demands]
        room = sum(max(mode.width for mode in demand.needs) for demand in demands)
        return self._regenerated(self._network(demands, groups) | {"connections": connections, "capacity": room})

    def _regenerated(self, instance: Json) -> Json:
        """Have the program give each connection the fewest regenerators that it needs."""
        if not self.regenerators.most:
            return instance
        instance["regenerator_sites"] = list(self.regenerators.sites)
        return dict(json.loads(_command.run(["convert"], instance, {"regenerators": self.regenerators.most}).output))

    def _network(self, demands: Collection[Demand], groups: Iterable[Group]) -> Json:
        limited = any(least for demand in demands for least in demand.needs.values())  # or the program would note an idle GSNR
        lines, present = self.topology.lines, {demand.request.id for demand in demands}
        members = [([name for name in group.ids if name in present], group) for group in groups]
        return {
            "format": 1,
            "name": self.topology.design.network.graph.get("network_name") or "GNPy",
            "nodes": self.topology.roadms + self.topology.patched,
            "links": [
                {"source": a, "target": b, "km": round(max(lines[a, b].km, lines[b, a].km), 3)} | ({"gsnr_db": gsnr} if limited else {})
                for (a, b), gsnr in self.reach.links.items()
            ],
            "disjoint": [{"connections": ids, "by": "node" if group.by_node else "link"} for ids, group in members if len(ids) > 1],
        }

    def _connections(self, demand: Demand) -> Iterator[Json]:
        narrowest = next(iter(demand.needs))
        for i, (name, block) in enumerate(zip(connection_ids(demand), narrowest.blocks, strict=True)):
            connection = _connection(demand, {mode: self._width(mode.blocks[i]) for mode in demand.needs}, block.m / narrowest.width)
            if block.n is not None:
                connection.pop("paths", None)
                connection["pin"] = {"first_slot": self.grid.slots(block.n, block.m).start, "path": demand.route or ()}
            elif len(slots := self.grid.tuning(demand.request)) < self.grid.capacity:
                connection["tuning"] = [{"first": slots.start, "last": slots.stop - 1}]
            yield connection | {"id": name}

    def _width(self, block: Block) -> int:
        return self.grid.width(block.m) if block.n is None else len(self.grid.slots(block.n, block.m))

    def start(self, demands: Iterable[Demand], placements: Mapping[str, Placement]) -> Json:
        """Return placements as a result that a search can go on from."""
        assignments, blocked = [], []
        for demand in demands:
            if not (placement := placements.get(demand.request.id)):
                blocked += [{"id": name, "reason": "spectrum"} for name in connection_ids(demand)]
                continue
            for name, (n, m) in zip(connection_ids(demand), placement.blocks, strict=True):
                slots = self.grid.slots(n, m)
                assignments.append({"id": name, "path": placement.route, "first_slot": slots.start, "slots": len(slots)})
        return {"format": 1, "objective": "min-blocking", "assignments": assignments, "blocked": blocked}

    def placements(self, demands: Iterable[Demand], result: Result) -> dict[str, Placement]:
        """Return the placement of each demand that a result carries whole."""
        assignments, placements = {assignment.id: assignment for assignment in result.assignments}, {}
        for demand in demands:
            pieces = [assignments[name] for name in connection_ids(demand) if name in assignments]
            if len(pieces) < len(connection_ids(demand)):
                continue
            mode = next(mode for mode in demand.needs if mode.name == pieces[0].modulation)
            blocks = (
                self.grid.block(piece.first_slot, block.m) if block.n is None else (block.n, block.m)
                for piece, block in zip(pieces, mode.blocks, strict=True)
            )
            cuts = demand.cuts or tuple(map(str, pieces[0].regenerators))
            placements[demand.request.id] = Placement(tuple(map(str, pieces[0].path)), mode, tuple(blocks), cuts)
        return placements


def connection_ids(demand: Demand) -> list[str]:
    # " | " is how GNPy joins ids, so no sound request has it before "block".
    name, blocks = demand.request.id, next(iter(demand.needs)).blocks
    return [name, *(f"{name} | block {number}" for number in range(2, len(blocks) + 1))]


def _connection(demand: Demand, widths: Mapping[Mode, int], share: float = 1) -> Json:
    request = demand.request
    gbps = round(request.gbps * share, 9)
    levels, easiest = [], math.inf
    for mode, least in demand.needs.items():
        if least < easiest:  # else a mode as narrow reaches as far
            easiest = least
            levels.append({"name": mode.name, "min_gsnr_db": round(min(least, MOST_DB), DIGITS + 1), "slots": [widths[mode]]})
    route: Json = {"paths": [{"nodes": demand.route}]} if demand.route else {"via": demand.via} if demand.via else {}
    source, target = request.ends
    return {"id": request.id, "source": source, "target": target, "gbps": gbps, "modulation": {"gbps": [gbps], "levels": levels}} | route
