"""Prints the bound that HiGHS proves on the routing program of an instance, given as for peers.py, and its seconds."""

import argparse
from pathlib import Path

from peer_models import Trace, route
from peers import load

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", type=Path)
    parser.add_argument("limit", type=float, help="seconds")
    arguments, trace = parser.parse_args(), Trace()
    route(load(arguments.instance)[1], trace, arguments.limit, 0)
    print(trace.bound, trace.seconds)
