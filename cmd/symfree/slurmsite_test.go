//go:build slurm

package main

// Cases of TestSlurm: the job is what the flags say, and what it tells the user is true.

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"symfree/internal/cluster/rundir"
	"symfree/internal/testkit"
	"symfree/internal/testkit/natssite"
	"symfree/slurm"
)

func jobIs(id, state string) func() bool {
	return func() bool {
		return slurmCommand("squeue", "--noheader", "--states=all", "--format=%T", "--jobs="+id) == state
	}
}

func cancelJob(t *testing.T, id string) {
	t.Helper()
	slurmCommand("scancel", id)
	testkit.Eventually(t, "the job has left", func() bool { return !slurm.Active(testkit.Must(slurm.State(t.Context(), id))) })
}

// expectWholeNodes checks that three workers run, each with two threads on two CPUs.
func expectWholeNodes(t *testing.T, dir string) {
	t.Helper()
	underWay(t, dir)
	workers := workersOf(dir, "")
	if s := statusOf(dir); s.Threads != 6 || len(workers) != 3 {
		t.Fatalf("%d workers have %d threads", len(workers), s.Threads)
	}
	for _, pid := range workers {
		var cpus unix.CPUSet
		testkit.Check(t, unix.SchedGetaffinity(pid, &cpus))
		if environment := testkit.Must(os.ReadFile(fmt.Sprintf("/proc/%d/environ", pid))); cpus.Count() < 2 || strings.Contains(string(environment), "GOMAXPROCS") {
			t.Errorf("a worker is bound to %d CPUs, or has GOMAXPROCS", cpus.Count())
		}
	}
}

// fromAJob runs a command in a one-CPU step of another job, and returns its output.
func fromAJob(t *testing.T, command ...string) string {
	t.Helper()
	return startProgram(t, "srun", slices.Concat([]string{"-c1", "--cpu-bind=threads", "env", "SLURM_RESTART_COUNT=9", "SLURM_TRES_PER_TASK=cpu:1",
		"SRUN_CPUS_PER_TASK=1", "SLURM_EXPORT_ENV=NONE", "SQUEUE_USERS=nobody", "SLURM_TIME_FORMAT=relative", "GOMAXPROCS=1"}, command)...).expect(t, 0)
}

func testTheShellOfAnotherJob(t *testing.T) {
	for _, add := range []string{"account mine cluster=symfree", "user root account=mine cluster=symfree"} {
		startProgram(t, "sacctmgr", strings.Fields("--immediate add "+add)...).expect(t, 0)
	}
	dir := t.TempDir()
	fromAJob(t, slices.Concat([]string{"SBATCH_PARTITION=urgent", "SBATCH_TIMELIMIT=1", "SBATCH_ACCOUNT=other", "SBATCH_JOB_NAME=other", "SBATCH_NO_REQUEUE=1", "SBATCH_ARRAY_INX=1-2",
		"symfree", "submit", "--run-dir", dir, "--nodes", "3", "--partition", "normal", "--time", "10", "--account", "mine"}, endless)...)
	expectWholeNodes(t, dir)
	id := slurm.LastJob(dir)
	expectText(t, slurmCommand("scontrol", "show", "job", id), "Partition=normal", "TimeLimit=00:10:00", "Account=mine", "JobName=symfree", "Requeue=1")
	t.Setenv("SQUEUE_PARTITION", "urgent") // which would hide the job
	again := start(t, "submit", "--run-dir", dir, "--nodes", "3")
	again.expect(t, 2)
	expectText(t, again.stderr.String(), "is still running")
	testkit.Check(t, os.Unsetenv("SQUEUE_PARTITION"))
	cancelJob(t, id)

	// By hand, sbatch passes all of it on to the script.
	id = strings.TrimSpace(fromAJob(t, "sbatch", "--parsable", "--chdir", dir, filepath.Join(dir, "job.sh")))
	expectWholeNodes(t, dir)
	if slurm.LastJob(dir) != id {
		t.Errorf("the folder knows job %s, not %s", slurm.LastJob(dir), id)
	}
	cancelJob(t, id)
}

func testAFailedStart(t *testing.T) {
	for want, flags := range map[string][]string{
		"the setup failed at: cd /absent && true": {"--setup", "true", "--setup", "cd /absent && true"},
		"the setup failed at: echo $unset":        {"--setup", "set -u", "--setup", "echo $unset"},
		"has no program /absent/symfree":          {"--site", testkit.File(t, "site.yaml", "program: /absent/symfree")},
		`this host has no "absent0"`:              {"--interface", "absent0"},
	} {
		p := submitJob(t, t.TempDir(), brief, append(flags, "--cpus-per-task", "1")...)
		defer func() {
			p.expect(t, 1)
			expectText(t, p.stderr.String(), want)
		}()
	}
}

func testRelativePathsOfASite(t *testing.T) {
	server := natssite.New(t, "site", natssite.JetStream+"authorization { user: u, password: p }").Start()
	site := testkit.File(t, "site.yaml", "program: bin/planner\nnats_creds: login\nnats: "+server.URL)
	at := func(name string) string { return filepath.Join(filepath.Dir(site), name) }
	testkit.Check(t, os.WriteFile(at("login"), []byte("u:p"), 0o600))
	testkit.Check(t, os.Mkdir(at("bin"), 0o700))
	testkit.Check(t, os.WriteFile(at("bin/planner"), []byte("#!/bin/sh\nexec symfree \"$@\"\n"), 0o700))
	dir := t.TempDir()
	submitJob(t, dir, brief, "--site", site).expect(t, 0)
	expectLog(t, dir, "waiting for workers on "+server.URL)
}

func testWaitingInTheQueue(t *testing.T, epilog string) {
	dir := t.TempDir()
	start(t, slices.Concat([]string{"submit", "--run-dir", dir, "--nodes", "3", "--partition", "requeuing", "--time-limit", "1h"}, endless)...).expect(t, 0)
	id := underWay(t, dir)
	expectQueued := func(waiting string) {
		t.Helper()
		text := statusText(t, dir) + string(testkit.Must(os.ReadFile(filepath.Join(dir, "slurm.log"))))
		expectText(t, text, "run             queued", "job "+id+" is "+waiting)
		if strings.Contains(text, "again") {
			t.Fatal(text)
		}
	}

	slurmCommand("scontrol", "suspend", id)
	testkit.Eventually(t, "the status says so", func() bool { return strings.Contains(statusText(t, dir), "job "+id+" is suspended") })
	slurmCommand("scontrol", "resume", id)

	urgent := slurmCommand("sbatch", "--parsable", "--partition=urgent", "--nodes=3", "--exclusive", "--output=/dev/null", "--wrap=sleep 600")
	testkit.Eventually(t, "the job is preempted", jobIs(id, "PENDING"))
	expectQueued("pending")
	expectLog(t, dir, "Slurm has requeued the job: requeue 1 of 5")
	cancelJob(t, urgent)

	underWay(t, dir)
	testkit.Check(t, os.WriteFile(epilog, nil, 0o600))
	defer os.Remove(epilog)
	slurmCommand("scancel", "--batch", "--signal=USR1", id)
	testkit.Eventually(t, "the job is completing", jobIs(id, "COMPLETING"))
	expectQueued("completing")
	second := start(t, "submit", "--run-dir", dir, "--nodes", "3")
	time.Sleep(time.Second)
	testkit.Check(t, os.Remove(epilog))
	second.expect(t, 2)
	expectText(t, second.stderr.String(), "its job "+id+" is still")
	cancelJob(t, id)
	expectText(t, statusText(t, dir), "interrupted; start it again")

	start(t, "submit", "--run-dir", dir, "--nodes", "3").expect(t, 0)
	id = underWay(t, dir)
	cancelJob(t, id)
	if limits := testkit.Must(rundir.Dir(dir).ReadLimits()); limits.Time != time.Hour {
		t.Errorf("the limit has become %v", limits.Time)
	}
}

func testACopiedAndAMovedFolder(t *testing.T) {
	dir, copied, moved := filepath.Join(t.TempDir(), "run"), filepath.Join(t.TempDir(), "a copy"), filepath.Join(t.TempDir(), "moved")
	start(t, slices.Concat([]string{"submit", "--run-dir", dir, "--nodes", "3", "--sbatch=--hold"}, brief)...).expect(t, 0)
	testkit.Check(t, os.CopyFS(copied, os.DirFS(dir)))
	if slurm.LastJob(copied) != "" {
		t.Error("the copy takes the original's job for its own")
	}
	cancelJob(t, slurm.LastJob(dir))
	run := func(folder, workIn string) {
		t.Helper()
		id := slurmCommand("sbatch", "--parsable", "--chdir", workIn, filepath.Join(folder, "job.sh"))
		slurmCommand("scontrol", "release", id)
		testkit.Eventually(t, "the job ends", func() bool { return !slurm.Active(testkit.Must(slurm.State(t.Context(), id))) })
		expectExact(t, folder, brief)
	}
	run(copied, t.TempDir())
	if statusOf(dir).State != rundir.Queued {
		t.Fatal("the original is ", statusOf(dir).State)
	}
	testkit.Check(t, os.Rename(dir, moved))
	run(moved, moved)
}

func testAnotherCluster(t *testing.T) {
	moveHome(t)
	dir := t.TempDir()
	p := submitJob(t, dir, endless, "--sbatch=--clusters=symfree", "--time-limit", "5s")
	if id := underWay(t, dir); !strings.HasSuffix(id, ";symfree") || testkit.Must(slurm.State(t.Context(), id)) != "RUNNING" {
		t.Fatal("the job's id is ", id)
	}
	second := start(t, "submit", "--run-dir", dir, "--nodes", "3")
	second.expect(t, 2)
	expectText(t, second.stderr.String(), "is still running")
	p.expect(t, 0)
	expectText(t, p.stderr.String(), "on cluster symfree is running")
	if state, err := slurm.State(t.Context(), "99999;symfree"); state != "" || err != nil {
		t.Errorf("a job that never was is %q: %v", state, err)
	}
}
