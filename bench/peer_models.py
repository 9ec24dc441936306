"""min-max and min-blocking RSA on listed paths, for general solvers: CP-SAT alone, and HiGHS for the routing with CP-SAT for the packing.

Only the time inside a solver counts. Building a model and the greedy plan that it starts from are free.
"""

import math
import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import combinations, pairwise
from typing import Any, NamedTuple

from ortools.math_opt.python import mathopt
from ortools.sat.python import cp_model

WORKERS = 2


class Path(NamedTuple):
    nodes: tuple[str, ...]
    links: tuple[tuple[str, str], ...]
    width: int
    lost: int = 0  # the traffic of a connection that is blocked, and so has a path without nodes


class Block(NamedTuple):
    path: Path
    start: int  # from 0


Choices = Sequence[Sequence[Path]]  # for each connection


class Problem(NamedTuple):
    choices: Choices
    capacity: int  # under min-blocking; else 0

    def value(self, plan: Sequence[Block]) -> int:
        if self.capacity:
            return sum(block.path.lost for block in plan)
        return max(block.start + block.path.width for block in plan)


@dataclass
class Trace:
    """The course of one solver's run."""

    plan: list[Block] = field(default_factory=list)
    gains: list[tuple[float, int]] = field(default_factory=list)  # seconds, and the value from then on
    bound: int = 0
    seconds: float = 0

    @property
    def value(self) -> int:
        return self.gains[-1][1]

    @property
    def proved(self) -> bool:
        return self.value == self.bound

    def reached(self, value: int) -> float | None:
        return next((seconds for seconds, held in self.gains if held <= value), None)

    def offer(self, problem: Problem, plan: list[Block]) -> None:
        if not self.gains or problem.value(plan) < self.value:
            self.plan = plan
            self.gains.append((self.seconds, problem.value(plan)))


def problem_of(instance: dict[str, Any]) -> Problem:
    """Read connections that list their paths with widths. With a capacity, each has `gbps` too, and may be blocked."""

    def path(nodes: list[str], slots: int) -> Path:
        hops = [(a, b) if instance.get("directed") else (min(a, b), max(a, b)) for a, b in pairwise(nodes)]
        return Path(tuple(nodes), tuple(hops), slots)

    def paths(connection: dict[str, Any]) -> list[Path]:
        return [path(**listed) for listed in connection["paths"]] + ([Path((), (), 0, int(connection["gbps"]))] if capacity else [])

    capacity = instance.get("capacity", 0)
    return Problem([paths(connection) for connection in instance["connections"]], capacity)


def first_fit(problem: Problem) -> list[Block]:
    """Return the best greedy plan of a few orders, largest first. Each connection takes the path on which it ends lowest."""
    choices, roof = problem.choices, problem.capacity or math.inf

    def rank(block: Block) -> tuple[bool, int, int]:
        end = block.start + block.path.width
        return end > roof, block.path.lost, end

    def in_order(sizes: Sequence[tuple[float, int]]) -> list[Block]:
        held: dict[tuple[str, str], int] = defaultdict(int)  # a bit for each slot
        plan = {}
        for i in sorted(range(len(choices)), key=sizes.__getitem__, reverse=True):
            plan[i] = block = min((_lowest(path, held) for path in choices[i]), key=rank)
            for link in block.path.links:
                held[link] |= ((1 << block.path.width) - 1) << block.start
        return [plan[i] for i in range(len(choices))]

    shapes = [(paths[0].width, len(paths[0].links), paths[-1].lost) for paths in choices]
    orders: list[Sequence[tuple[float, int]]] = [
        [(width, hops) for width, hops, _ in shapes],
        [(hops, width) for width, hops, _ in shapes],
        [(width * hops, width) for width, hops, _ in shapes],
        [(worth, -hops) for _, hops, worth in shapes],
        [(worth / max(width * hops, 1), width) for width, hops, worth in shapes],
    ]
    return min(map(in_order, orders if problem.capacity else orders[:3]), key=problem.value)


def _lowest(path: Path, held: dict[tuple[str, str], int]) -> Block:
    taken = 0
    for link in path.links:
        taken |= held[link]
    barred = 0
    for offset in range(path.width):
        barred |= taken >> offset
    return Block(path, (~barred & (barred + 1)).bit_length() - 1)


def cp_sat(problem: Problem, limit: float) -> Trace:
    trace = Trace()
    trace.offer(problem, first_fit(problem))
    trace.bound = _pack(problem, trace.plan, trace, limit)
    return trace


def highs_then_cp_sat(problem: Problem, limit: float) -> Trace:
    """Solve the routing program, then pack. If that routing cannot meet its bound, CP-SAT gets the time left, with all paths."""
    trace = Trace()
    trace.offer(problem, first_fit(problem))
    if routing := route(problem, trace, limit / 4, limit / 12):
        packed = first_fit(routing)
        trace.offer(problem, packed)
        if not trace.proved:
            _pack(routing, packed, trace, limit)
    if not trace.proved and trace.seconds < limit:
        trace.bound = _pack(problem, trace.plan, trace, limit)
    return trace


def route(problem: Problem, trace: Trace, limit: float, lean_limit: float) -> Problem | None:
    """Return the routing with the least peak load or blocked traffic, and among those one that holds few slots in all.

    The program has a binary for each path and a row for each link; under min-blocking, also one for any three links of a node.
    """
    choices, model = problem.choices, mathopt.Model()
    value = model.add_integer_variable(lb=0 if problem.capacity else max(min(path.width for path in paths) for paths in choices))
    takes = [[model.add_binary_variable() for _ in paths] for paths in choices]
    loads: dict[tuple[str, str], list[mathopt.LinearTerm]] = defaultdict(list)
    turns: dict[frozenset[tuple[str, str]], list[mathopt.LinearTerm]] = defaultdict(list)
    for paths, variables in zip(choices, takes, strict=True):
        model.add_linear_constraint(mathopt.fast_sum(variables) == 1)
        for path, variable in zip(paths, variables, strict=True):
            for link in path.links:
                loads[link].append(mathopt.LinearTerm(variable, path.width))
            for turn in pairwise(path.links):
                turns[frozenset(turn)].append(mathopt.LinearTerm(variable, path.width))
    for terms in loads.values():
        model.add_linear_constraint(mathopt.fast_sum(terms) <= (problem.capacity or value))
    step = math.gcd(*(paths[-1].lost for paths in choices)) or 1
    if problem.capacity:
        lost = (paths[-1].lost // step * variables[-1] for paths, variables in zip(choices, takes, strict=True))
        model.add_linear_constraint(mathopt.fast_sum(lost) == value)
        for node in sorted({node for link in loads for node in link}):
            for three in combinations([link for link in loads if node in link], 3):
                passing = (term for turn in combinations(three, 2) for term in turns[frozenset(turn)])
                model.add_linear_constraint(mathopt.fast_sum(passing) <= problem.capacity)

    def run(seconds: float, gap: float) -> mathopt.SolveResult:
        result = mathopt.solve(
            model,
            mathopt.SolverType.HIGHS,
            params=mathopt.SolveParameters(time_limit=timedelta(seconds=seconds), relative_gap_tolerance=gap),
        )
        trace.seconds += result.solve_time().total_seconds()
        return result

    model.minimize(value)
    result = run(limit, 0)
    trace.bound = step * math.ceil(max(result.dual_bound(), 0) - 1e-6)
    if not result.has_primal_feasible_solution() or not lean_limit:
        return None
    value.upper_bound = round(result.objective_value())
    model.minimize(mathopt.fast_sum(term for terms in loads.values() for term in terms))
    if (lean := run(lean_limit, 0.01)).has_primal_feasible_solution():
        result = lean
    values = result.variable_values()
    kept = [
        [path for path, x in zip(paths, variables, strict=True) if values[x] > 0.5 or path.lost]
        for paths, variables in zip(choices, takes, strict=True)
    ]
    return problem._replace(choices=kept)


def _pack(problem: Problem, hint: list[Block], trace: Trace, limit: float) -> int:
    """Run CP-SAT from a plan until the trace has lasted `limit`, and return the bound that it proves for these choices."""
    choices, model, hinted_value = problem.choices, cp_model.CpModel(), problem.value(hint)
    value = model.new_int_var(trace.bound, hinted_value, "")
    top, ceiling = problem.capacity or value, problem.capacity or hinted_value
    model.add_hint(value, hinted_value)
    starts, takes = [], []
    intervals: dict[tuple[str, str], list[cp_model.IntervalVar]] = defaultdict(list)
    loads: dict[tuple[str, str], list[cp_model.LinearExprT]] = defaultdict(list)
    for paths, hinted in zip(choices, hint, strict=True):
        start = model.new_int_var(0, ceiling - min(path.width for path in paths), "")
        variables = [model.new_bool_var("") for _ in paths]
        model.add_exactly_one(variables)
        model.add(start + sum(path.width * variable for path, variable in zip(paths, variables, strict=True)) <= top)
        model.add_hint(start, hinted.start)
        for path, variable in zip(paths, variables, strict=True):
            model.add_hint(variable, path == hinted.path)
            interval = model.new_optional_fixed_size_interval_var(start, path.width, variable, "")
            for link in path.links:
                intervals[link].append(interval)
                loads[link].append(path.width * variable)
        starts.append(start)
        takes.append(variables)
    for link, sharing in intervals.items():
        model.add_no_overlap(sharing)
        model.add(sum(loads[link]) <= top)
    if problem.capacity:
        model.add(value == sum(paths[-1].lost * variables[-1] for paths, variables in zip(choices, takes, strict=True)))
    model.minimize(value)

    solver, before = cp_model.CpSolver(), trace.seconds
    solver.parameters.num_workers = WORKERS
    solver.parameters.max_time_in_seconds = max(limit - before, 0)

    class Recorder(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            trace.seconds = before + time.perf_counter() - began
            taken = [next(p for p, x in zip(paths, xs, strict=True) if self.value(x)) for paths, xs in zip(choices, takes, strict=True)]
            trace.offer(problem, [Block(path, self.value(start)) for path, start in zip(taken, starts, strict=True)])

    began = time.perf_counter()
    status = solver.solve(model, Recorder())
    trace.seconds = before + time.perf_counter() - began
    return max(trace.bound, round(solver.best_objective_bound)) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else trace.bound
