"""The command line."""

import argparse
from dataclasses import dataclass
from pathlib import Path

_EXAMPLES = """Examples:
  symfree-gnpy network.json requests.json -e equipment.json -o planned.json
  gnpy-path-request network.json planned.json -e equipment.json

Exit status: 0 done, also if some requests are blocked; 1 failed; 2 bad usage or input."""


@dataclass(frozen=True)
class Arguments:
    network: Path
    requests: Path
    output: Path | None
    instance: Path | None
    json: bool
    quiet: bool
    verbose: bool
    equipment: Path | None
    extra_equipment: list[Path]
    extra_config: list[Path]
    sim_params: Path | None
    no_insert_edfas: bool
    bidir: bool
    redesign_per_request: bool
    regenerators: int
    regenerator_sites: list[str]
    min_spacing: bool
    time_limit: str | None
    budget: int | None
    threads: int | None
    seed: int | None
    k: str
    start: Path | None


def parse() -> Arguments:
    parser = argparse.ArgumentParser(
        prog="symfree-gnpy",
        description="Plan GNPy's requests together, and write them with routes, modes and slots that GNPy has passed.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("network", type=Path, metavar="NETWORK", help="GNPy's topology, in JSON or a workbook")
    add("requests", type=Path, metavar="REQUESTS", help="GNPy's services, in JSON or a workbook")
    add("-o", "--output", type=Path, metavar="FILE", help="write the carried requests to FILE, for gnpy-path-request")
    add("--instance", type=Path, metavar="FILE", help="write symfree's instance to FILE; without -o, plan nothing")
    add("--json", action="store_true", help="print the summary as JSON")
    add("-q", "--quiet", action="store_true", help="show no progress")
    add("-v", "--verbose", action="store_true", help="show GNPy's warnings too")

    add = parser.add_argument_group("as for gnpy-path-request").add_argument
    add("-e", "--equipment", type=Path, metavar="FILE", help="the equipment library (default: GNPy's example)")
    add("--extra-equipment", type=Path, metavar="FILE", nargs="+", default=[], help="more libraries")
    add("--extra-config", type=Path, metavar="FILE", nargs="+", default=[], help="amplifier models that the libraries name")
    add("--sim-params", type=Path, metavar="FILE", help="simulation parameters, which Raman fibres need")
    add("--no-insert-edfas", action="store_true", help="neither add amplifiers nor split fibres")
    add("-bi", "--bidir", action="store_true", help="a workbook's requests must pass in both directions")
    add("--redesign-per-request", action="store_true", help="set the amplifiers of each path anew for its request")

    add = parser.add_argument_group("search").add_argument
    add("--min-spacing", action="store_true", help="space channels by their mode's min_spacing, not by the request's spacing")
    add("--regenerators", type=int, default=0, metavar="N", help="cut a request that is out of reach into at most N + 1 segments")
    add("--regenerator-sites", action="append", default=[], metavar="ROADMS", help="where to cut, such as a,b (default: anywhere)")
    add("--time-limit", metavar="TIME", help="for planning, and at most as much again for packing (default: 10s)")
    add("--budget", type=int, metavar="N", help="stop each search after N turns; repeatable with --threads 1")
    add("--threads", type=int, metavar="N", help="search and check on N CPUs (default: all CPUs)")
    add("--seed", type=int, metavar="N", help="seed the search")
    add("-k", default="auto", metavar="N", help="candidate routes for each request (default: auto)")
    add("--start", type=Path, metavar="RESULT", help="go on from a min-blocking result for the file of --instance")

    arguments = Arguments(**vars(parser.parse_args()))
    if not arguments.output and not arguments.instance:
        parser.error("name a file to write, with -o or --instance")
    return arguments
