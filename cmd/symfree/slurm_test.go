//go:build slurm

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"symfree/internal/cluster/rundir"
	"symfree/internal/testkit"
	"symfree/rsa"
	"symfree/slurm"
)

// Searches of about two and about fifteen seconds on two cores.
var (
	brief = strings.Fields("nsfnet --traffic uniform --seed 4 -k 2 -c 7 --exhaustive")
	long  = strings.Fields("nsfnet --traffic uniform --seed 4 -k 3 -c 7 --exhaustive")
)

func submitJob(t *testing.T, dir string, search []string, more ...string) *process {
	return start(t, slices.Concat([]string{"submit", "--wait", "--run-dir", dir, "--nodes", "3"}, search, more)...)
}

// underWay waits until three workers have covered something, and returns the job's id.
func underWay(t *testing.T, dir string) string {
	t.Helper()
	testkit.Eventually(t, "the job is under way", func() bool { s := statusOf(dir); return s.State.Live() && s.Workers == 3 && s.Share > 0 })
	return slurm.LastJob(dir)
}

func expectLog(t *testing.T, dir string, lines ...string) {
	t.Helper()
	log := string(testkit.Must(os.ReadFile(filepath.Join(dir, "slurm.log"))))
	for _, line := range lines {
		if !strings.Contains(log, line) {
			t.Errorf("the log lacks %q:\n%s", line, log)
		}
	}
}

func TestSlurm(t *testing.T) {
	epilog := startSlurm(t)

	t.Run("a normal job, in a folder with an awkward name", func(t *testing.T) {
		dir := filepath.Join(t.TempDir(), `it's a "run" of $HOME at 100%j`)
		submitJob(t, dir, brief, "--cpus-per-task", "2", "--time", "10", "--setup", "echo set up").expect(t, 0)
		expectExact(t, dir, brief)
		expectLog(t, dir, "set up", "with 2 threads", "tls://127.0.0.1:")
	})

	t.Run("Slurm's refusal", func(t *testing.T) {
		p := submitJob(t, t.TempDir(), brief, "--partition", "absent")
		p.expect(t, 1)
		if !strings.Contains(p.stderr.String(), "sbatch: error: invalid partition specified: absent") {
			t.Fail()
		}
	})

	t.Run("the shell of another job", testTheShellOfAnotherJob)
	t.Run("a failed start names its cause", testAFailedStart)
	t.Run("relative paths of a site", testRelativePathsOfASite)
	t.Run("a copied and a moved folder", testACopiedAndAMovedFolder)
	t.Run("another cluster", testAnotherCluster)
	t.Run("waiting in the queue", func(t *testing.T) { testWaitingInTheQueue(t, epilog) })

	t.Run("requeued at its wall time, after a strict setup", func(t *testing.T) {
		dir := t.TempDir()
		p := submitJob(t, dir, long, "--setup", "set -euo pipefail", "--setup", "cd /")
		id := underWay(t, dir)
		start(t, "submit", "--run-dir", dir, "--nodes", "1").expect(t, 2)
		slurmCommand("scancel", "--batch", "--signal=USR1", id) // as Slurm does before the limit
		p.expect(t, 0)
		expectExact(t, dir, long)
		expectLog(t, dir, "requeue 1 of 5", "resuming with value")
	})

	t.Run("a proof goes on after a requeue", func(t *testing.T) {
		dir := t.TempDir()
		proof := filepath.Join(dir, "proof.txt")
		p := submitJob(t, dir, proving(t, testkit.LongProof(), proof), "--threads", "1", "--budget", "7000", "--lease", "2s")
		testkit.Eventually(t, "a tree is under way", func() bool { return provingOf(statusOf(dir)).Turns > 0 })
		slurmCommand("scancel", "--batch", "--signal=USR1", slurm.LastJob(dir))
		p.expect(t, 0)
		expectLog(t, dir, "requeue 1 of 5", "goes on after")
		_, rest, _ := strings.Cut(string(testkit.Must(os.ReadFile(filepath.Join(dir, "slurm.log")))), "goes on after")
		var before int64
		testkit.Must(fmt.Sscan(rest, &before))
		if now := provingOf(statusOf(dir)); now.Turns <= before {
			t.Errorf("the proof had %d turns before the requeue, and stands at %+v", before, now)
		}
		verdictOf(t, dir, proof)
	})

	t.Run("preempted", func(t *testing.T) {
		dir := t.TempDir()
		p := submitJob(t, dir, long)
		underWay(t, dir)
		slurmCommand("sbatch", "--partition=urgent", "--nodes=3", "--exclusive", "--output=/dev/null", "--wrap=true")
		p.expect(t, 0)
		expectExact(t, dir, long)
		expectLog(t, dir, "requeue 1 of 5", "resuming with value")
	})

	t.Run("out of requeues", func(t *testing.T) {
		dir := t.TempDir()
		p := submitJob(t, dir, endless, "--requeues", "0")
		slurmCommand("scancel", "--batch", "--signal=USR1", underWay(t, dir))
		p.expect(t, 1)
		expectLog(t, dir, "stopped (wall-time)")
	})

	t.Run("cancelled and resumed", func(t *testing.T) {
		dir := t.TempDir()
		p := submitJob(t, dir, long, "--cpus-per-task", "1")
		slurmCommand("scancel", underWay(t, dir))
		p.expect(t, 1)
		if r := parseResult(string(testkit.Must(os.ReadFile(filepath.Join(dir, "result.json"))))); r.Status != rsa.Stopped || statusOf(dir).State != rundir.Interrupted {
			t.Fatalf("the plan is %s, and the run %s", r.Status, statusOf(dir).State)
		}
		submitJob(t, dir, long).expect(t, 0)
		expectExact(t, dir, long)
		expectLog(t, dir, "resuming with value")
	})

	t.Run("a study", func(t *testing.T) {
		dir, config := filepath.Join(t.TempDir(), "a\\b%j\nc"), testkit.File(t, "grid.yaml", "networks: nsfnet\ntraffic: low\nseeds: 1..50\nk: 2..3\nc: 1..4\n")
		submitJob(t, dir, []string{"--study", config}).expect(t, 0)
		if lines := strings.Count(string(testkit.Must(os.ReadFile(filepath.Join(dir, "results.csv")))), "\n"); lines != 401 {
			t.Fatalf("%d lines of results", lines)
		}
	})

	t.Run("a sweep of failures, begun on one machine", func(t *testing.T) {
		command, local, dir := sweepCommand(t), t.TempDir(), t.TempDir()
		start(t, append(command, local)...).expect(t, 0)
		begun := start(t, append(command, dir)...)
		testkit.Eventually(t, "some failures are done", func() bool { return statusOf(dir).Share > 0 })
		begun.kill()
		if out := submitJob(t, dir, nil).expect(t, 0); !strings.Contains(out, "each pair of links") {
			t.Error(out)
		}
		expectSameSweep(t, local, dir)
	})

	// Last, since the node stays down.
	t.Run("a lost node, and then all workers", func(t *testing.T) {
		dir := t.TempDir()
		p := submitJob(t, dir, long)
		underWay(t, dir)
		if killTasks(dir, "n3") != 1 {
			t.Fatal("no worker was found on n3")
		}
		slurmCommand("scontrol", "update", "NodeName=n3", "State=DOWN", "Reason=test")
		if killTasks(dir, "") != 2 {
			t.Fatal("the other workers did not go on")
		}
		p.expect(t, 0)
		expectExact(t, dir, long)
		if log := string(testkit.Must(os.ReadFile(filepath.Join(dir, "slurm.log")))); strings.Contains(log, "resuming") {
			t.Errorf("the job was started again:\n%s", log)
		}
	})
}
