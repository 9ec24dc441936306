package main

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"symfree/internal/cluster/rundir"
	"symfree/internal/testkit"
	"symfree/rsa"
)

// endless is a search that no test waits out.
var endless = strings.Fields("nsfnet --traffic low -k 3 -c 12 --exhaustive")

func TestCtrlCDeliversTheBestPlan(t *testing.T) {
	p := start(t, append([]string{"solve", "--json"}, endless...)...)
	testkit.Eventually(t, "progress is shown", func() bool { return strings.Contains(p.stderr.String(), "covered") })
	p.signal(os.Interrupt)
	if r := parseResult(p.expect(t, 0)); r.Status != rsa.Stopped || len(r.Assignments) != 91 {
		t.Fatalf("%s with %d assignments", r.Status, len(r.Assignments))
	}
}

func TestStatusFollowsARunsLife(t *testing.T) {
	dir := t.TempDir()
	command := slices.Concat([]string{"coordinator", "--run-dir", dir}, endless)
	coordinator, worker := start(t, command...), start(t, "worker", "--run-dir", dir, "--threads", "1")
	expect := func(want ...string) {
		t.Helper()
		out := start(t, "status", "--run-dir", dir, "--json").expect(t, 0)
		for _, text := range append(want, `"lower_bound"`, `"covered"`, `"rate"`) {
			if !strings.Contains(out, text) || strings.Contains(out, "assignments") {
				t.Fatalf("no %s in %s", text, out)
			}
		}
	}
	testkit.Eventually(t, "work is done", func() bool { return statusOf(dir).Share > 0 })
	expect(`"state": "running"`, `"workers": 1`)
	expectSecretKept(t, dir, coordinator, worker)

	coordinator.kill()
	expect(`"state": "lost"`)
	lost := statusOf(dir)
	coordinator = start(t, command...)
	testkit.Eventually(t, "the worker rejoins", func() bool {
		s := statusOf(dir)
		if s.Share < lost.Share {
			t.Fatalf("the share covered fell from %v to %v", lost.Share, s.Share)
		}
		return s.Session != lost.Session && s.Share > lost.Share
	})
	coordinator.signal(syscall.SIGTERM)
	coordinator.expect(t, 0)
	worker.expect(t, 0)
	expect(`"state": "interrupted"`, `"status": "stopped"`)
}

func expectSecretKept(t *testing.T, dir string, processes ...*process) {
	t.Helper()
	key := strings.Split(testkit.Must(rundir.Dir(dir).ReadContact()).Access.Secret, "PRIVATE KEY-----\n")[1][:60]
	holders := 0
	for _, entry := range testkit.Must(os.ReadDir(dir)) {
		if data, _ := os.ReadFile(filepath.Join(dir, entry.Name())); bytes.Contains(data, []byte(key)) {
			holders++
			if testkit.Must(entry.Info()).Mode().Perm() != 0o600 {
				t.Errorf("others can read the secret in %s", entry.Name())
			}
		}
	}
	for _, p := range processes {
		if holders != 1 || strings.Contains(p.String()+p.stderr.String(), key) {
			t.Errorf("%d files hold the secret, or %s shows it", holders, p)
		}
	}
}

// A limit on the size of files fails a write midway as a full disk does, and needs no root.
func TestAFailedWriteHarmsNoEarlierFile(t *testing.T) {
	dir := t.TempDir()
	command := []string{"coordinator", "geant2", "--traffic", "high", "-c", "12", "--exhaustive", "--run-dir", dir, "--time-limit", "300ms"}
	start(t, command...).expect(t, 0)
	read := func() (files [][]byte) {
		for _, name := range []string{"checkpoint", "result.json", "instance.json"} {
			files = append(files, testkit.Must(os.ReadFile(filepath.Join(dir, name))))
		}
		return files
	}
	before := read()
	p := startProgram(t, "bash", append([]string{"-c", `ulimit -f 1; exec symfree "$@"`, "-"}, command...)...)
	p.expect(t, 1)
	if !strings.Contains(p.stderr.String(), "cannot write "+filepath.Join(dir, "checkpoint")) || !slices.EqualFunc(read(), before, bytes.Equal) {
		t.Fatal("an earlier file changed, or the error does not name the checkpoint")
	}
	start(t, command...).expect(t, 0)
}

func TestAStudyResumesAfterAKill(t *testing.T) {
	config := testkit.File(t, "grid.yaml", "networks: [geant2]\ntraffic: [low]\nseeds: 1..60\nk: 2\nc: all\nobjectives: min-frag\nbudget: 60\n")
	dir := t.TempDir()
	first := start(t, "study", config, "--out", dir, "--threads", "1")
	testkit.Eventually(t, "some cells are done", func() bool { return statusOf(dir).Share > 0 })
	first.kill()
	done := statusOf(dir).Study.Done
	before := testkit.Must(os.ReadFile(filepath.Join(dir, "journal")))
	testkit.Check(t, os.WriteFile(filepath.Join(dir, "journal"), append(before, `0badc0de {"cell":`...), 0o600))

	// A cluster takes over where one machine left off.
	worker := start(t, "worker", "--run-dir", dir)
	start(t, "coordinator", "--study", config, "--run-dir", dir).expect(t, 0)
	worker.expect(t, 0)
	after := testkit.Must(os.ReadFile(filepath.Join(dir, "journal")))
	rows := bytes.Count(testkit.Must(os.ReadFile(filepath.Join(dir, "results.csv"))), []byte("\n"))
	if done == 0 || !bytes.HasPrefix(after, before) || bytes.Count(after, []byte(`"value"`)) != 60 || rows != 61 {
		t.Fatalf("%d cells before the kill, %d in the journal, %d lines of results", done, bytes.Count(after, []byte(`"value"`)), rows)
	}
}
