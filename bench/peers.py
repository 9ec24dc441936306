"""Times symfree against general solvers, on the same paths. docs/peers.md gives the method.

Beside each NAME.json lies NAME.paths.json, in which every connection lists those paths with their widths.
"""

import argparse
import json
import math
import statistics
import sys
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import symfree
from peer_models import WORKERS, Problem, Trace, cp_sat, first_fit, highs_then_cp_sat, problem_of

PEERS = {"CP-SAT": cp_sat, "HiGHS, CP-SAT": highs_then_cp_sat}
TARGET = 100


@dataclass(frozen=True)
class Race:
    name: str
    connections: int
    limit: float
    goal: int  # the peers' best value, or one less than their greedy start if they never better it
    ours: Trace
    process_seconds: float  # that symfree took besides its search
    peers: list[Trace]

    def sooner_to_reach(self, overhead: float = 0) -> float | None:
        """Return how many times sooner symfree reaches the goal than the sooner peer. A peer that fails counts with the limit.

        It is None if the peers' free start is optimal, so that there is nothing to reach.
        """
        ours = self.ours.reached(self.goal)
        theirs = [seconds for peer in self.peers if (seconds := peer.reached(self.goal)) is not None]
        if 0 in theirs:
            return None
        return 0 if ours is None else min(theirs, default=self.limit) / (ours + overhead)

    def sooner_to_prove(self, overhead: float = 0) -> float | None:
        """Return the same for a proof, or None if nobody has one."""
        theirs = [peer.seconds for peer in self.peers if peer.proved]
        if not self.ours.proved:
            return 0 if theirs else None
        return min(theirs, default=self.limit) / (self.ours.seconds + overhead)


def load(path: Path) -> tuple[list[str], Problem]:
    """Return the ids of an instance's connections, and the peers' view of it."""
    listed = json.loads(path.with_suffix(".paths.json").read_bytes())
    return [connection["id"] for connection in listed["connections"]], problem_of(listed)


def objective(problem: Problem) -> Literal["min-blocking", "min-max"]:
    return "min-blocking" if problem.capacity else "min-max"


def check(path: Path, trace: Trace) -> None:
    """Put a peer's plan before symfree's verifier."""
    ids, problem = load(path)
    blocks = dict(zip(ids, trace.plan, strict=True))
    assignments = [
        {"id": name, "path": block.path.nodes, "first_slot": block.start + 1, "slots": block.path.width}
        for name, block in blocks.items()
        if block.path.nodes
    ]
    blocked = [{"id": name, "reason": "spectrum"} for name, block in blocks.items() if not block.path.nodes]
    claims = {"format": 1, "objective": objective(problem), "k": 4, "value": trace.value, "lower_bound": 0, "status": "stopped"}
    symfree.verify(path, claims | {"assignments": assignments, "blocked": blocked})


def race(path: Path, limit: float) -> Race:
    _, problem = load(path)
    began = time.perf_counter()
    result = symfree.solve(path, k=4, objective=objective(problem), threads=WORKERS, time_limit=limit)
    overhead = time.perf_counter() - began - result.seconds
    ours = Trace([], [(moment.seconds, moment.value) for moment in result.history], result.lower_bound, result.seconds)
    peers = [solver(problem, limit) for solver in PEERS.values()]
    for peer in peers:
        check(path, peer)
    if max(trace.bound for trace in (ours, *peers)) > min(trace.value for trace in (ours, *peers)):
        raise SystemExit(f"{path}: one solver's bound is above another's plan")
    goal = min(*(peer.value for peer in peers), max(problem.value(first_fit(problem)) - 1, ours.bound))
    return Race(path.stem, len(problem.choices), limit, goal, ours, overhead, peers)


def median(ratios: Iterable[float | None]) -> float:
    return statistics.median([ratio for ratio in ratios if ratio is not None] or [0])


def short(number: float) -> str:
    """Return two significant digits, without an exponent."""
    return f"{float(f'{number:.2g}'):,.{max(0, 1 - math.floor(math.log10(number)))}f}" if number else "0"


def row(race: Race) -> str:
    cells = [race.name, f"{race.connections:,}"]
    for trace in (race.ours, *race.peers):
        reached = trace.reached(race.goal)
        times = ["-" if reached is None else short(reached), short(trace.seconds) if trace.proved else "-"]
        cells.append(f"{trace.value}/{trace.bound}; {'; '.join(times)}")
    unreached, unproved = all(peer.value > race.goal for peer in race.peers), not any(peer.proved for peer in race.peers)
    for ratio, at_least in ((race.sooner_to_reach(), unreached), (race.sooner_to_prove(), unproved)):
        cells.append("-" if ratio is None else ">" * at_least + short(ratio))
    return f"| {' | '.join(cells)} |"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", type=Path, nargs="+")
    parser.add_argument("--limit", type=float, default=20, help="seconds for each solver on each instance (default: 20)")
    arguments = parser.parse_args()
    print("Each solver: value/bound; seconds to reach the goal; seconds to prove its value optimal.\n")
    print(f"| Instance | Connections | symfree | {' | '.join(PEERS)} | Sooner to reach | Sooner to prove |\n{'| --- ' * (5 + len(PEERS))}|")
    races = []
    for path in arguments.instances:
        races.append(race(path, arguments.limit))
        print(row(races[-1]), flush=True)
    medians = []
    for title, whole in (("the search", False), ("symfree's whole process", True)):
        reach = median(r.sooner_to_reach(whole * r.process_seconds) for r in races)
        proof = median(r.sooner_to_prove(whole * r.process_seconds) for r in races)
        medians.append((reach, proof))
        print(f"\nMedians, counting {title}: {short(reach)} times sooner to reach, {short(proof)} to prove.")
    print(f"The target for the search is {TARGET}.")
    return int(min(medians[0]) < TARGET)


if __name__ == "__main__":
    sys.exit(main())
