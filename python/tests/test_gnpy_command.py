"""The command: its files, its errors, and Ctrl-C."""

import json
import signal
import subprocess

import pytest

import conus
import symfree
from gnpy_files import command, network, plan, request, services, write
from processes import child_of, eventually, is_gone

TRIANGLE = network({"AB": 60, "BC": 60, "CA": 60})
ASKED = services([request("x", "AB", 9000), request("y", "AB", 8000), request("z", "AB", 7000)])


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "network.json", TRIANGLE)
    write(tmp_path / "requests.json", ASKED)
    return "network.json", "requests.json"


def test_the_summary_lists_what_is_blocked(files, tmp_path):
    (tmp_path / "requests.json").write_text(json.dumps(ASKED), encoding="utf-16")
    status, stdout, stderr = command(*files, "-o", "out.json", "-q", "--budget=100")
    assert (status, stderr) == (0, "")
    assert stdout.splitlines()[::2] == [
        "carried   2 of 3 requests, 17,000 of 24,000 Gbps",
        "blocked   'z': spectrum: no room was found for it",
    ]


def test_an_instance_is_solved_elsewhere_and_brought_back(files, tmp_path):
    assert command(*files, "--instance", "instance.json")[:2] == (0, "")
    result = symfree.solve("instance.json", objective="min-blocking", k="auto", budget=100, output="result.json")
    assert (result.value, result.network.capacity) == (7000, 382)
    assert all(25 < link.gsnr_db < 40 for link in result.network.links)
    assert plan(tmp_path, TRIANGLE, ASKED, flags=["--start", "result.json"]).blocked == {"z": "spectrum"}


def test_a_list_of_cities_is_passed_over(files, tmp_path):
    write(tmp_path / "network.json", TRIANGLE | {"metadata": ["A", "B", "C"]})
    status, _, stderr = command(*files, "--instance", "instance.json")
    assert status == 0
    assert 'network.json: passed over "metadata"' in stderr


def test_nothing_can_be_carried(files, tmp_path):
    write(tmp_path / "requests.json", services([request("x", "AB", 50_000)]))
    assert command(*files, "-o", "out.json")[0] == 0
    assert json.loads((tmp_path / "out.json").read_bytes()) == {"path-request": []}


@pytest.mark.parametrize(
    ("file", "content", "message"),
    [
        ("network.json", None, "network.json: No such file"),
        ("network.json", "{\n[", "network.json: line 2, column 1"),
        ("network.json", ASKED, "network.json: GNPy finds no 'elements'"),
        ("network.json", network({"AB": 60}, variety={"AB": "glass"}), "network.json: The Fiber of variety type glass"),
        ("network.json", network({"AB": 60}, one_way=["AB"]), "network.json: no two ROADMs are joined in both directions"),
        ("requests.json", [], "requests.json: it must be an object"),
        ("requests.json", TRIANGLE, 'requests.json: it holds no "path-request"'),
        ("requests.json", services([request("x", "AB", colour="red")]), '"colour"'),
        ("requests.json", services([request("x", "AQ")]), "requests.json: request 'x': .*trx Q"),
        ("requests.json", services([request("x", "AA")]), "request 'x': both its ends"),
        ("requests.json", services([request("x", "AB", 0)]), "request 'x': its path_bandwidth must be above zero"),
        ("requests.json", services([request("x", "AB", trx_mode="mode 9")]), "request 'x': .*mode 9"),
        ("requests.json", services([request("x", "AB", route="Q")]), "request 'x': .*roadm Q"),
        ("requests.json", services([request("x", "AB", 200, trx_mode="mode 1", slots=[(0, 4)])]), "request 'x': its slots are too few"),
        ("requests.json", services([request("x", "AB")] * 2), "requests.json: .*x"),
        ("requests.json", services([request("x", "AB")], [("x y", "link", False)]), "there is no request 'y'"),
    ],
)
def test_a_bad_file(files, tmp_path, file, content, message):
    if content is None:
        (tmp_path / file).unlink()
    else:
        (tmp_path / file).write_text(content if isinstance(content, str) else json.dumps(content))
    expect_refusal(tmp_path, [*files, "-o", "out.json"], message)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-o requests.json", "requests.json: this command uses it already"),
        ("-o absent/out.json", "its folder does not exist"),
        ("-o out.json --time-limit soon", '"soon" is not a time'),
        ("-o out.json -e absent.json", "absent.json: No such file"),
        ("-o out.json -e network.json", "network.json: "),
        ("-o out.json --start absent.json", "absent.json: "),
    ],
)
def test_a_bad_flag(files, tmp_path, flags, message):
    expect_refusal(tmp_path, [*files, *flags.split()], message)


def expect_refusal(folder, args, message):
    status, stdout, stderr = command(*args)
    assert (status, stdout) == (2, "")
    pytest.LineMatcher(stderr.splitlines()).re_match_lines([f"symfree-gnpy: .*{message}"])
    assert not (folder / "out.json").exists()


def test_ctrl_c_writes_the_best_plan_that_gnpy_passes(files, tmp_path):
    sites = "ABCDEFGHIJ"
    write(tmp_path / "network.json", network({a + sites[(i + step) % 10]: 60 for i, a in enumerate(sites) for step in (1, 3)}))
    pairs = [a + b for a in sites for b in sites if a < b]
    write(tmp_path / "requests.json", services([request(ends, ends, 1700 + 100 * (i * 7 % 23)) for i, ends in enumerate(pairs)]))
    with subprocess.Popen(
        [conus.SCRIPTS / "symfree-gnpy", *files, "-o", "out.json", "--time-limit=0", "--json"],
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a shell's background job ignores it
    ) as process:
        try:
            solver = eventually(lambda: child_of(process.pid, cpu_seconds=0.5), "the search runs")
            process.send_signal(signal.SIGINT)
            summary = json.loads(process.communicate(timeout=100)[0])
        finally:
            process.terminate()
    assert is_gone(solver)
    assert list(conus.judge(tmp_path / "network.json", tmp_path / "out.json").values()) == [None] * summary["carried"] != []
