"""submit and status, against a real Slurm of two nodes on loopback."""

import os
import secrets
import socket
import subprocess

import networkx as nx
import pytest

import symfree
from processes import eventually

GRID = nx.grid_2d_graph(3, 3)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def ask(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=60).stdout.strip()


@pytest.fixture(scope="module")
def slurm(tmp_path_factory):
    assert os.geteuid() == 0, "the Slurm daemons need root"
    folder, host = tmp_path_factory.mktemp("slurm"), socket.gethostname().split(".")[0]
    nodes = "\n".join(f"NodeName=n{i} NodeHostname={host} NodeAddr=127.0.0.1 Port={free_port()} CPUs=1" for i in (1, 2))
    (folder / "slurm.conf").write_text(f"""
ClusterName=python
SlurmUser=root
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={free_port()}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket={folder}/munge
SchedulerParameters=sched_interval=1,batch_sched_delay=0
StateSaveLocation={folder}
SlurmdSpoolDir={folder}/spool.%n
SlurmctldPidFile={folder}/controller.pid
SlurmdPidFile={folder}/%n.pid
ProctrackType=proctrack/linuxproc
SlurmdParameters=config_overrides
MailProg=/bin/true
{nodes}
PartitionName=normal Nodes=ALL Default=YES
""")
    (folder / "key").write_bytes(secrets.token_bytes(64))
    (folder / "key").chmod(0o600)
    daemons = []

    def start(*command):
        with (folder / "log").open("ab") as log:
            daemons.append(subprocess.Popen(command, cwd=folder, stdout=log, stderr=log))

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SLURM_CONF", str(folder / "slurm.conf"))
        try:
            files = {"key-file": "key", "socket": "munge", "pid-file": "munge.pid", "seed-file": "seed"}
            start("munged", "--foreground", "--force", *(f"--{flag}={folder / name}" for flag, name in files.items()))
            eventually((folder / "munge").exists, "munge listens")
            start("slurmctld", "-D")
            for node in ("n1", "n2"):
                start("slurmd", "-D", "-N", node)
            eventually(lambda: ask("sinfo", "-h", "-t", "idle", "-o", "%D") == "2", "the nodes are idle")
            yield
            ask("scancel", "--user=root")
            eventually(lambda: ask("squeue", "--noheader") == "", "the queue is empty")
        finally:
            for daemon in reversed(daemons):
                daemon.terminate()
                daemon.wait(60)


def test_a_dry_run_gives_the_script_and_writes_nothing(tmp_path):
    run = symfree.submit(GRID, traffic="low", run_dir=tmp_path / "run", nodes=3, setup=["module load a", "module load b"], dry_run=True)
    assert {"#SBATCH --nodes=3", "module load a", "module load b"} <= set(run.script.splitlines())
    assert run.job_id is None
    assert not run.run_dir.exists()


def test_a_folder_without_a_run(tmp_path):
    with pytest.raises(symfree.InputError, match="holds no run"):
        symfree.status(tmp_path)


@pytest.mark.slurm
@pytest.mark.usefixtures("slurm")
def test_waiting_for_a_job(tmp_path):
    search = {"traffic": "uniform", "k": 2, "c": 5}
    run = symfree.submit(GRID, **search, run_dir=tmp_path, nodes=2, wait=True)
    result = run.result()
    assert (run.status().state, run.status().value) == ("finished", result.value)
    assert result.value == symfree.solve(GRID, **search).value
    assert all(nx.is_path(GRID, assignment.path) for assignment in result.assignments)
    assert "valid" in symfree.verify(GRID, result)


@pytest.mark.slurm
@pytest.mark.usefixtures("slurm")
def test_a_job_writes_a_proof_file(tmp_path):
    search = {"traffic": "uniform", "seed": 3, "objective": "min-blocking", "slots": 51, "proof": tmp_path / "proof.txt"}
    run = symfree.submit("nsfnet", **search, run_dir=tmp_path / "run", nodes=2, wait=True)
    assert "proved by the proof file" in symfree.verify("nsfnet", run.result(), **search)


@pytest.mark.slurm
@pytest.mark.usefixtures("slurm")
def test_following_cancelling_and_resuming_a_job(tmp_path):
    search = {"traffic": "high", "objective": "min-frag"}
    run = symfree.submit("geant2", **search, run_dir=tmp_path, nodes=2, sbatch="--hold")
    assert symfree.status(tmp_path).state == "queued"
    with pytest.raises(symfree.Error, match="no result; the run is queued"):
        run.result()
    ask("scontrol", "release", run.job_id)
    eventually(lambda: (status := run.status()).state == "running" and status.workers == 2 and status.value, "two workers search")
    ask("scancel", run.job_id)
    eventually(lambda: run.status().state == "interrupted", "the job has ended")
    stopped = run.result()
    resumed = symfree.submit(run_dir=tmp_path, nodes=1, time_limit=1, wait=True)
    assert resumed.job_id != run.job_id
    assert resumed.status().state == "limited"
    assert resumed.result().value <= stopped.value


@pytest.mark.slurm
@pytest.mark.usefixtures("slurm")
def test_a_refusal_of_slurm_is_raised(tmp_path):
    with pytest.raises(symfree.Error, match="invalid partition specified: absent"):
        symfree.submit(GRID, traffic="low", run_dir=tmp_path, nodes=1, partition="absent")
