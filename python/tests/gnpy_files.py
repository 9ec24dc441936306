"""Makes GNPy's files, runs symfree-gnpy on them, and reads its plan back."""

import json
import logging
import sys
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from io import StringIO
from itertools import pairwise
from unittest import mock

import conus
from symfree.gnpy import main


def network(links, one_way=(), variety=None):
    """Return a topology of one-letter sites, from {"AB": km}."""
    sites = sorted(set("".join(links)))
    elements = [{"uid": f"{kind} {site}", "type": name} for site in sites for kind, name in (("trx", "Transceiver"), ("roadm", "Roadm"))]
    chains = [[f"trx {site}", f"roadm {site}", f"trx {site}"] for site in sites]
    for link, km in links.items():
        for a, b in [link] if link in one_way else [link, link[::-1]]:
            params = {"length": km, "length_units": "km", "loss_coef": 0.2}
            elements.append({"uid": f"fibre {a}{b}", "type": "Fiber", "type_variety": (variety or {}).get(link, "SSMF"), "params": params})
            chains.append([f"roadm {a}", f"fibre {a}{b}", f"roadm {b}"])
    return {"elements": elements, "connections": [{"from_node": a, "to_node": b} for chain in chains for a, b in pairwise(chain)]}


def request(name, ends, gbps=100, route=(), hop="STRICT", slots=None, **constraints):
    made = conus.request(name, f"trx {ends[0]}", f"trx {ends[1]}", gbps, ghz=50)
    made["path-constraints"]["te-bandwidth"] |= constraints
    if slots:
        made["path-constraints"]["te-bandwidth"]["effective-freq-slot"] = [{"N": n, "M": m} for n, m in slots]
    if route:
        uids = [uid if " " in uid else f"roadm {uid}" for uid in route]
        steps = [{"index": i, "num-unnum-hop": {"node-id": uid, "hop-type": hop}} for i, uid in enumerate(uids)]
        made["explicit-route-objects"] = {"route-object-include-exclude": steps}
    return made


def services(requests, groups=()):
    vectors = [{"relaxable": relaxable, "disjointness": by, "request-id-number": ids.split()} for ids, by, relaxable in groups]
    synchronization = [{"synchronization-id": str(i), "svec": vector} for i, vector in enumerate(vectors)]
    return {"path-request": requests} | ({"synchronization": synchronization} if groups else {})


def write(path, content):
    path.write_text(json.dumps(content))
    return path


def command(*args):
    """Run symfree-gnpy in this process, which spares importing GNPy each time. Return its status, stdout and stderr."""
    stdout, stderr, log = StringIO(), StringIO(), logging.getLogger("symfree")
    with (
        mock.patch.object(sys, "argv", ["symfree-gnpy", *map(str, args)]),
        mock.patch.object(log, "handlers", [logging.StreamHandler(stderr)]),
        mock.patch("signal.signal"),
        redirect_stdout(stdout),
        redirect_stderr(stderr),
    ):
        try:
            status = main()
        finally:
            log.setLevel(logging.NOTSET)
    return status, stdout.getvalue(), stderr.getvalue()


@dataclass
class Planned:
    summary: dict
    notes: str
    requests: dict

    @property
    def blocked(self):
        return {blocked["id"]: blocked["reason"] for blocked in self.summary["blocked"]}

    def constraints(self, name):
        return self.requests[name]["path-constraints"]["te-bandwidth"]

    def slots(self, name):
        return [(slot["N"], slot["M"]) for slot in self.constraints(name)["effective-freq-slot"]]

    def route(self, name):
        steps = self.requests[name]["explicit-route-objects"]["route-object-include-exclude"]
        return [step["num-unnum-hop"]["node-id"].removeprefix("roadm ") for step in steps[::2]]

    def links(self, name):
        return set(map(frozenset, pairwise(self.route(name))))


def plan(folder, topology, asked, *shared, flags=()):
    """Plan, and insist that gnpy-path-request takes every request as it is written. `shared` are flags of both commands."""
    topology = write(folder / "network.json", topology) if isinstance(topology, dict) else topology
    asked = write(folder / "requests.json", asked) if isinstance(asked, dict) else asked
    output = folder / "planned.json"
    status, stdout, stderr = command(topology, asked, "-o", output, "--json", "--budget=300", "--threads=1", *shared, *flags)
    assert status == 0, stderr
    planned = Planned(json.loads(stdout), stderr, {r["request-id"]: r for r in json.loads(output.read_bytes())["path-request"]})
    further = sum(len(one["at"]) for one in planned.summary["regenerated"])
    assert len(planned.requests) - further == planned.summary["carried"] == planned.summary["requests"] - len(planned.blocked)
    assert conus.judge(topology, output, *shared) == dict.fromkeys(planned.requests)
    for response in conus.responses(output):
        steps = [step["path-route-object"] for step in response["path-properties"]["path-route-objects"]]
        passed = [step["num-unnum-hop"]["node-id"] for step in steps if "num-unnum-hop" in step]
        labels = {(label["N"], label["M"]) for step in steps for label in step.get("label-hop", ())}
        names = response["response-id"].split(" | ")
        assert labels == {slot for name in names for slot in planned.slots(name) if slot[1]}
        assert [uid.removeprefix("roadm ") for uid in passed if uid.startswith("roadm ")] == planned.route(names[0])
    return planned
