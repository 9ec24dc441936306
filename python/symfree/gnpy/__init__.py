"""The command symfree-gnpy: symfree plans GNPy's requests, and GNPy judges the plan.

    files      GNPy reads the network and the equipment, and designs the amplifiers
    requests   what each request asks for and fixes
    like       requests that share channels
    topology   the lines between ROADMs
    grid       the band, as our slots and as N and M
    physics    what GNPy's propagation says of a line, and of a mode on a route
    cores      that work, on all CPUs
    reach      from that, the least GSNR that each mode needs
    demand     a request as it is being planned
    instance   demands as our instance, and a result as placements
    settle     what must be decided before the search
    planner    plan, pack, check, and plan again
    planned    the file that is written, and GNPy's verdict on it
    alone      GNPy's own plan, where that carries more

Only the command is public.
"""

import signal
import sys
from importlib.util import find_spec


def main() -> int:
    """Run the command, and return its exit status."""
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # which ends a search under way too
    try:
        from .arguments import parse

        arguments = parse()
        if find_spec("gnpy") is None:
            print("symfree-gnpy: GNPy is not installed; install it with `pip install gnpy`, on Python 3.11 or 3.12", file=sys.stderr)
            return 1
        from .command import run

        return run(arguments)
    except KeyboardInterrupt:
        print("symfree-gnpy: interrupted", file=sys.stderr)
        return 128 + signal.SIGINT
