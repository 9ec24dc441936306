"""Seeded requests on CORONET CONUS: what GNPy carries alone, and what it carries of symfree-gnpy's plan."""

import argparse
import json
import random
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections import Counter
from importlib.resources import files
from pathlib import Path
from typing import Any

EXAMPLES = Path(str(files("gnpy"))) / "example-data"
CONUS = EXAMPLES / "CORONET_CONUS_Topology.json"
SCRIPTS = Path(sysconfig.get_path("scripts"))
ANSWER = ".answer.json"
TARGET, REGENERATED_TARGET, MOST_SECONDS = 1.2, 1.3, 35

Json = dict[str, Any]


def request(name: str, source: str, target: str, gbps: float, ghz: float) -> Json:
    """Return a request for a Voyager transceiver at a spacing, with its mode, route and slots left open."""
    constraints = {"technology": "flexi-grid", "trx_type": "Voyager", "trx_mode": None, "spacing": ghz * 1e9, "path_bandwidth": gbps * 1e9}
    ends = {"source": source, "destination": target, "src-tp-id": source, "dst-tp-id": target}
    return {"request-id": name, **ends, "bidirectional": False, "path-constraints": {"te-bandwidth": constraints}}


def topology() -> Json:
    """Return CONUS less its list of cities, which GNPy 3 refuses."""
    return {field: value for field, value in json.loads(CONUS.read_bytes()).items() if field != "metadata"}


def draw(count: int, seed: int, ghz: float, rates: tuple[int, ...] = (100, 200, 400)) -> Json:
    sites = sorted(element["uid"] for element in topology()["elements"] if element["type"] == "Transceiver")
    chance = random.Random(seed)
    pairs = [chance.sample(sites, 2) for _ in range(count)]
    return {"path-request": [request(str(i), source, target, chance.choice(rates), ghz) for i, (source, target) in enumerate(pairs)]}


def judge(network: Path, requests: Path, *flags: str | Path) -> dict[str, str | None]:
    """Run gnpy-path-request, and return why it blocks each request, or None."""
    answer = requests.with_suffix(ANSWER)
    done = subprocess.run([SCRIPTS / "gnpy-path-request", network, requests, "-o", answer, *flags], capture_output=True, text=True)
    if done.returncode != 0:
        raise RuntimeError(f"gnpy-path-request failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    # GNPy answers for like requests together.
    return {name: one.get("no-path", {}).get("no-path") for one in responses(requests) for name in one["response-id"].split(" | ")}


def responses(requests: Path) -> list[Json]:
    """Return GNPy's answers to a file that has been judged."""
    content = json.loads(requests.with_suffix(ANSWER).read_bytes())
    return list(content.get("gnpy-path-computation:responses", content)["response"])


def carried_gbps(services: Json, verdicts: dict[str, str | None]) -> float:
    passed = (request for request in services["path-request"] if verdicts.get(request["request-id"], "left out") is None)
    return float(sum(request["path-constraints"]["te-bandwidth"]["path_bandwidth"] for request in passed)) / 1e9


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other flags go to symfree-gnpy.", allow_abbrev=False)
    parser.add_argument("--requests", type=int, default=400)
    parser.add_argument("--draw", type=int, default=1, help="the seed of the requests")
    parser.add_argument("--ghz", type=float, default=75, help="their spacing")
    arguments, flags = parser.parse_known_args()
    services = draw(arguments.requests, arguments.draw, arguments.ghz)

    def measure(name: str, path: Path) -> tuple[float, Counter[str]]:
        began = time.perf_counter()
        verdicts = judge(network, path)
        gbps, blocked = carried_gbps(json.loads(path.read_bytes()), verdicts), Counter(filter(None, verdicts.values()))
        seconds = time.perf_counter() - began
        print(f"{name}: {len(verdicts) - blocked.total()} requests, {gbps:,.0f} Gbps, {seconds:.0f} s; blocked: {dict(blocked)}")
        return gbps, blocked

    with tempfile.TemporaryDirectory() as folder:
        network, asked, planned = (Path(folder, f"{name}.json") for name in ("network", "requests", "planned"))
        network.write_text(json.dumps(topology()))
        asked.write_text(json.dumps(services))
        alone, _ = measure("GNPy alone", asked)
        missed = False
        for more, target in (([], TARGET), (["--regenerators", "2"], REGENERATED_TARGET)):
            began = time.perf_counter()
            command: list[str | Path] = [SCRIPTS / "symfree-gnpy", network, asked, "-o", planned, "--json", "--quiet", *more, *flags]
            summary = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
            seconds, reasons = time.perf_counter() - began, Counter(blocked["reason"] for blocked in summary["blocked"])
            ratio, regenerators = summary["carried_gbps"] / alone, sum(summary["regenerators"].values())
            print(f"symfree-gnpy {' '.join(more)}: {summary['carried']} requests, {summary['carried_gbps']:,.0f} Gbps, {seconds:.0f} s")
            print(f"  {ratio:.3f} times the traffic, for a target of {target}; {regenerators} regenerators; blocked: {dict(reasons)}")
            _, refused = measure("  GNPy on that plan", planned)
            missed |= bool(refused) or ratio < target or (reasons["reach"] > 0 if more else seconds > MOST_SECONDS)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
