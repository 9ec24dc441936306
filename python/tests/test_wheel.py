"""The wheel, installed where there is neither Go nor any other package."""

import subprocess
import sys
import venv
from pathlib import Path

import pytest

import symfree

ROOT = Path(__file__).parents[2]
PROGRAM = """
import symfree
ends = symfree.solve("nsfnet", traffic="low", c=0).network.nodes[:2]
plan = symfree.solve("nsfnet", {tuple(ends): 400})
print(plan.status, plan.value, symfree.binary())
"""


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    (wheel,) = folder.glob("symfree-*-py3-none-*.whl")
    assert not wheel.name.endswith("-any.whl")
    venv.create(folder / "bare")
    subprocess.run([sys.executable, "-m", "pip", "--python", folder / "bare/bin/python", "install", "-q", "--no-index", wheel], check=True)
    return (folder / "bare/bin").resolve()


def run(*command, path=""):
    return subprocess.run(command, env={"PATH": str(path)}, capture_output=True, text=True, timeout=60)


def test_the_program_is_on_the_path(scripts):
    assert "optimal" in run("symfree", "solve", "nsfnet", "--traffic", "uniform", "--seed", "1", path=scripts).stdout


def test_the_client_finds_its_own_program(scripts):
    assert run(scripts / "python", "-c", PROGRAM).stdout == f"optimal 6 {scripts / 'symfree'}\n"


def test_the_bridge_says_that_it_needs_gnpy(scripts):
    done = run(scripts / "symfree-gnpy", "a.json", "b.json", "-o", "c.json")
    assert (done.returncode, done.stderr.split(";")[0]) == (1, "symfree-gnpy: GNPy is not installed")


def test_another_program_can_be_named(monkeypatch, tmp_path):
    monkeypatch.setenv("SYMFREE_BINARY", str(tmp_path / "absent"))
    with pytest.raises(symfree.Error, match=r"cannot run .*absent: No such file"):
        symfree.solve("nsfnet", traffic="low")
