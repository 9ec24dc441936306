"""Studies, and the package as a program."""

import os
import subprocess
import sys
from importlib import metadata

import networkx as nx
import pytest

import symfree


def test_a_study_of_graphs_has_the_rows_of_solve(ring, tmp_path):
    ring.name = "a ring"
    demands = {(0, 2): 400, (1, 3): 100, (0, 1): 400}
    config = {"networks": ring, "demands": demands, "k": range(1, 3), "c": [1, "all"], "guards": (0, 1), "time_limit": 5}
    study = symfree.study(config, tmp_path / "grid", threads=1)
    assert len(study.results) == 8
    for row in study.results:
        assert (row.network, row.value) == ("a-ring", symfree.solve(ring, demands, k=row.k, c=row.c, guard=row.guard).value)
    assert list(study.to_pandas().value) == [row.value for row in study.results]
    assert len(study.to_pandas("summary")) == len(study.summary) == 8
    assert {path.suffix for path in study.figures} == {".svg", ".pdf"}
    assert "a-ring" in study.report()
    assert not study.notes
    # The same call finds every cell done.
    assert symfree.study(config, study.out).results == study.results == symfree.Study(study.out).results


def test_files_and_the_default_folder_are_in_the_working_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "line.csv").write_text("source,target,km\na,b,10\n")
    (tmp_path / "grid.yaml").write_text("networks: [line.csv, nsfnet]\ntraffic: low\nc: 1\n")
    from_file = symfree.study("grid.yaml")
    from_dict = symfree.study({"name": "mine", "networks": ["line.csv", "nsfnet"], "traffic": "low", "c": 1})
    assert (from_file.out, from_dict.out) == (tmp_path / "grid-study", tmp_path / "mine-study")
    assert [(row.network, row.value) for row in from_file.results] == [(row.network, row.value) for row in from_dict.results]


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"networks": "nsfnet", "traffic": "low", "seed": [1]}, '^study: unknown key "seed"'),
        ({"networks": [3]}, "^networks: int is not"),
        ({"networks": [nx.Graph([(0, 1)], name="x"), nx.Graph([(0, 2)], name="x")], "traffic": "low"}, 'two networks are named "x"'),
        (3, "^study: int is not"),
    ],
)
def test_bad_configs(config, message, tmp_path):
    with pytest.raises(symfree.InputError, match=message):
        symfree.study(config, tmp_path / "grid")


def test_submit_takes_a_study_as_a_dict(ring, tmp_path):
    run = symfree.submit(study={"networks": ring, "traffic": "low"}, run_dir=tmp_path / "grid", nodes=1, dry_run=True)
    assert "#SBATCH" in run.script


def test_the_module_is_the_program():
    def run(*args, **env):
        return subprocess.run([sys.executable, "-m", "symfree", *args], capture_output=True, text=True, env=os.environ | env)

    assert "highest slot" in run("solve", "nsfnet", "--traffic", "low", "-c", "1").stdout
    assert run("solve").returncode == 2
    assert run("solve", SYMFREE_BINARY="absent").stderr.startswith("symfree: cannot run ")
    assert symfree.__version__ == metadata.version("symfree")
