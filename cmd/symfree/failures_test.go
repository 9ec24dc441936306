package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"symfree/internal/cluster/rundir"
	"symfree/internal/testkit"
)

// sweepCommand returns a sweep of a few seconds, which lacks only its folder.
func sweepCommand(t *testing.T) []string {
	plan := filepath.Join(t.TempDir(), "plan.json")
	start(t, "solve", "nsfnet", "--traffic", "high", "--budget", "50", "--threads", "1", "--slots", "130", "--objective", "min-blocking", "-o", plan).expect(t, 0)
	return []string{"failures", "nsfnet", plan, "--pairs", "--plans", "--budget", "10", "--threads", "1", "--out"}
}

func expectSameSweep(t *testing.T, want, got string) {
	t.Helper()
	names := append(testkit.Must(filepath.Glob(filepath.Join(want, "plans", "*"))), filepath.Join(want, "failures.csv"), filepath.Join(want, "lost.csv"))
	for _, name := range names {
		if other, _ := os.ReadFile(got + name[len(want):]); len(names) != 212 || !bytes.Equal(other, testkit.Must(os.ReadFile(name))) {
			t.Fatalf("%s differs, among %d files", name, len(names))
		}
	}
}

func TestASweepOnWorkersKilledAndResumedEqualsTheLocalOne(t *testing.T) {
	command, local, dir := sweepCommand(t), t.TempDir(), t.TempDir()
	start(t, append(command, local)...).expect(t, 0)

	start(t, append(command, dir, "--prepare")...).expect(t, 0)
	coordinate := []string{"coordinator", "--run-dir", dir, "--lease", "500ms"}
	work := []string{"worker", "--run-dir", dir, "--threads", "1"}
	coordinator, first := start(t, coordinate...), start(t, work...)
	testkit.Eventually(t, "some failures are done", func() bool { return statusOf(dir).Share > 0 })
	first.kill()
	coordinator.kill()
	if s := statusOf(dir); s.State == rundir.Finished {
		t.Fatal("the sweep ended before it could be killed")
	}
	workers := []*process{start(t, work...), start(t, work...)}
	start(t, coordinate...).expect(t, 0)
	for _, w := range workers {
		w.expect(t, 0)
	}
	expectSameSweep(t, local, dir)
}
