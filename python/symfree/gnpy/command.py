"""Runs the steps of the command, and reports their failures."""

import json
import logging
import os
import re
import sys
from contextlib import redirect_stdout, suppress
from pathlib import Path

from .. import Error, InputError, solve
from . import alone, cores, like, planned, summary
from .arguments import Arguments
from .demand import Regenerators
from .files import Json, blame, read_design, read_services
from .grid import Grid
from .instance import Model
from .physics import Physics
from .planner import Planner
from .reach import Reach
from .requests import Request, read_groups, read_requests
from .settle import Settlement
from .topology import Topology

log = logging.getLogger("symfree")


def run(arguments: Arguments) -> int:
    logging.basicConfig(format="%(message)s")
    log.setLevel(logging.WARNING if arguments.quiet else logging.INFO)
    logging.getLogger("gnpy").setLevel(logging.WARNING if arguments.verbose else logging.CRITICAL + 1)
    try:
        with redirect_stdout(sys.stderr):  # GNPy prints some of its notes
            facts = _run(arguments)
        if facts:
            print(json.dumps(facts, indent=2) if arguments.json else summary.as_text(facts), flush=True)
    except Error as error:
        print(f"symfree-gnpy: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes it once more at exit
        return 1
    return 0


def _run(arguments: Arguments) -> Json | None:
    """Return the summary, if there is a plan."""
    options = {name: getattr(arguments, name) for name in ("k", "time_limit", "budget", "threads", "seed")}
    _check_outputs(arguments)
    _check_options(options | {"regenerators": arguments.regenerators})
    log.info("designing the network")
    design = read_design(arguments)
    with blame(arguments.network):
        topology = Topology(design)
    services = read_services(arguments, design)
    with blame(arguments.requests):
        requests = read_requests(services, topology, arguments.min_spacing)
        groups = read_groups(services, requests)
        merged = like.merge(requests, groups, topology, arguments.min_spacing)
        grid = Grid.of(topology, requests)
    regenerators = _regenerators(arguments, topology, requests)
    log.info("measuring the lines and the modes")
    physics = Physics(topology, arguments.redesign_per_request, arguments.threads or cores.count())
    with blame(arguments.network):
        model = Model(topology, Reach(topology, physics, merged), grid, regenerators)
    settlement = Settlement(model, merged, groups)
    if arguments.instance:
        _write(arguments.instance, model.instance(settlement.demands.values(), settlement.groups))
    if not arguments.output:
        for name, why in settlement.refusals.items():
            log.warning("request %r: left out of the instance: %s", name, why.detail)
        return None
    plan = Planner(model, physics, settlement, options).run(arguments.start)
    with suppress(KeyboardInterrupt):
        plan = alone.no_less(plan, requests, services, model, physics)
    position = {request.id: i for i, request in enumerate(requests)}
    carried = sorted(plan.carried, key=lambda pair: min(position[member.id] for member in pair[0].members or pair[:1]))
    _write(arguments.output, planned.services(carried, topology))
    return summary.as_json(plan, requests, grid)


def _regenerators(arguments: Arguments, topology: Topology, requests: list[Request]) -> Regenerators:
    sites = []
    for name in (
        name.strip() for value in arguments.regenerator_sites for name in ([value] if value in topology.sites else value.split(","))
    ):
        site = next((uid for uid in (name, f"roadm {name}") if uid in topology.sites), None)
        if site is None:
            raise InputError(f"--regenerator-sites: {name!r} is no ROADM with a transceiver joined to it")
        sites.append(site)
    ids = {request.id for request in requests}
    for request in requests if arguments.regenerators else ():
        if (whole := re.sub(r" \(\d+/\d+\)$", "", request.id)) != request.id and whole in ids:
            raise InputError(f"{arguments.requests}: request {request.id!r}: a segment of {whole!r} may get this id; give it another")
    return Regenerators(arguments.regenerators, sites or list(topology.sites))


def _check_options(options: dict[str, object]) -> None:
    """Have the program judge the options on a single link, before any work is spent."""
    ends = {"source": "a", "target": "b"}
    solve({"format": 1, "nodes": ["a", "b"], "links": [ends], "connections": [{"id": "x", "slots": 1, **ends}]}, None, **options)


def _check_outputs(arguments: Arguments) -> None:
    inputs = [arguments.network, arguments.requests, arguments.equipment, arguments.sim_params, arguments.start]
    taken = {path.resolve() for path in (*inputs, *arguments.extra_equipment, *arguments.extra_config) if path}
    for path in filter(None, (arguments.output, arguments.instance)):
        if path.resolve() in taken:
            raise InputError(f"{path}: this command uses it already; name another file to write")
        if path.is_dir():
            raise InputError(f"{path}: it is a folder; name a file to write")
        if not path.parent.is_dir():
            raise InputError(f"{path}: its folder does not exist")
        taken.add(path.resolve())


def _write(path: Path, content: Json) -> None:
    """Write a file whole, or leave its old content."""
    text = json.dumps(content, indent=2, ensure_ascii=False) + "\n"
    place = path.resolve()
    draft = place.with_name(f".{place.name}.{os.getpid()}")
    try:
        if path.exists() and not path.is_file():  # a device or a pipe
            path.write_text(text, encoding="utf-8")
            return
        try:
            draft.write_text(text, encoding="utf-8")
            draft.replace(place)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise Error(f"{path}: {error.strerror}") from None
