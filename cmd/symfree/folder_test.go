package main

// Tests of how processes share a run folder, also on disks that are slow or lack locks.

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"symfree/internal/cluster/rundir"
	"symfree/internal/testkit"
)

// A disk is what strace makes the kernel do to some of a process's calls. The zero value is a sound one.
type disk struct{ calls, fault string }

var lockless = disk{"flock", "error=ENOSYS"}

func slowDisk(sync time.Duration) disk {
	return disk{"fsync", fmt.Sprint("delay_enter=", sync.Microseconds())}
}

// need skips a test whose tool does not work here, but fails it in CI.
func need(t *testing.T, command ...string) {
	t.Helper()
	if out, err := exec.Command(command[0], command[1:]...).CombinedOutput(); err != nil && os.Getenv("CI") != "" {
		t.Fatalf("%v: %v: %s", command, err, out)
	} else if err != nil {
		t.Skipf("%v: %v: %s", command, err, out)
	}
}

func (d disk) start(t *testing.T, args ...string) *process {
	t.Helper()
	if d == (disk{}) {
		return start(t, args...)
	}
	need(t, "strace", "true")
	// With -D the process is our own child, and gets our signals.
	return startProgram(t, "strace", append([]string{"-D", "-f", "--seccomp-bpf", "-qqq", "-o", os.DevNull,
		"-e", "trace=" + d.calls, "-e", "inject=" + d.calls + ":" + d.fault, "symfree"}, args...)...)
}

func (p *process) says(text string) func() bool {
	return func() bool { return strings.Contains(p.stderr.String(), text) }
}

func statusText(t *testing.T, dir string, more ...string) string {
	t.Helper()
	return start(t, append([]string{"status", "--run-dir", dir}, more...)...).expect(t, 0)
}

func expectText(t *testing.T, text string, want ...string) {
	t.Helper()
	for _, part := range want {
		if !strings.Contains(text, part) {
			t.Fatalf("no %q in:\n%s", part, text)
		}
	}
}

func TestAFinishedRunWithADamagedCheckpointIsDoneAgain(t *testing.T) {
	t.Parallel()
	dir, search := t.TempDir(), strings.Fields("nsfnet --traffic low -k 2 -c 5 --exhaustive")
	start(t, slices.Concat([]string{"coordinator", "--run-dir", dir, "--time-limit", "1ms"}, search)...).expect(t, 0)
	unfinished := testkit.Must(os.ReadFile(filepath.Join(dir, "checkpoint")))
	damage := func() {
		testkit.Check(t, os.WriteFile(filepath.Join(dir, "checkpoint"), []byte("damaged"), 0o600))
		testkit.Check(t, os.WriteFile(filepath.Join(dir, "checkpoint.prev"), unfinished, 0o600))
	}
	resume := []string{"coordinator", "--run-dir", dir, "--time-limit", "0"}
	start(t, append(resume, "--threads", "1")...).expect(t, 0)

	damage()
	start(t, append(resume, "--threads", "1")...).expect(t, 0)
	expectExact(t, dir, search)

	damage()
	worker := start(t, "worker", "--run-dir", dir, "--threads", "1")
	testkit.Eventually(t, "the worker waits", worker.says("its checkpoint is lost"))
	slowDisk(500*time.Millisecond).start(t, resume...).expect(t, 0)
	worker.expect(t, 0)
	expectExact(t, dir, search)
}

// The input comes through a pipe, so it takes as long to load as the test likes.
func TestACoordinatorThatIsSlowToOpenKeepsItsWorkers(t *testing.T) {
	t.Parallel()
	dir, input := filepath.Join(t.TempDir(), "run"), filepath.Join(t.TempDir(), "instance.json")
	testkit.Check(t, syscall.Mkfifo(input, 0o600))
	coordinator := start(t, "coordinator", input, "-k", "2", "-c", "5", "--run-dir", dir)
	testkit.Eventually(t, "the folder is held", rundir.Dir(dir).Opening)
	worker := start(t, "worker", "--run-dir", dir, "--threads", "1", "--connect-timeout", "2s")
	time.Sleep(3 * time.Second)
	expectText(t, statusText(t, dir), "run             running", "waiting         the run is being opened")
	expectText(t, statusText(t, dir, "--json"), `"state": "running"`, `"waiting": "the run is being opened`)
	if worker.exited() {
		t.Fatal("the worker left")
	}
	pipe := testkit.Must(os.OpenFile(input, os.O_WRONLY, 0))
	testkit.Check(t, testkit.Instance("nsfnet", "low", 1).WriteJSON(pipe))
	testkit.Check(t, pipe.Close())
	coordinator.expect(t, 0)
	worker.expect(t, 0)
}

func TestWithoutLocksOneCoordinatorRuns(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	command := slices.Concat([]string{"coordinator", "--run-dir", dir}, endless)
	race := func() *process {
		t.Helper()
		var rivals []*process
		for range 4 {
			rivals = append(rivals, lockless.start(t, command...))
		}
		testkit.Eventually(t, "all but one have left, or one runs", func() bool {
			return !slices.ContainsFunc(rivals, func(p *process) bool { return !p.exited() && !p.says("waiting for workers")() })
		})
		rivals = slices.DeleteFunc(rivals, func(p *process) bool { return p.exited() && p.says("a live coordinator or study holds it")() })
		if len(rivals) != 1 || rivals[0].exited() {
			t.Fatalf("%d coordinators were not refused", len(rivals))
		}
		return rivals[0]
	}
	race().kill()
	race() // for the folder of a dead one
}

// A frozen process under another host's name holds its lock as a dead NFS client does.
func TestADeadHostsLockIsBroken(t *testing.T) {
	t.Parallel()
	abroad := []string{"unshare", "--map-root-user", "--uts", "sh", "-c", `hostname far && exec "$@"`, "-"}
	need(t, append(abroad, "true")...)
	dir := t.TempDir()
	command := slices.Concat([]string{"coordinator", "--run-dir", dir}, endless)
	dead := startProgram(t, abroad[0], slices.Concat(abroad[1:], []string{"symfree"}, command)...)
	testkit.Eventually(t, "it runs", dead.says("waiting for workers"))
	dead.signal(syscall.SIGSTOP)
	early := start(t, command...)
	early.expect(t, 2)
	expectText(t, early.stderr.String(), "a live coordinator", " on far")

	for _, name := range []string{"status.json", "holder.1"} { // to spare the test 90 s
		data := testkit.Must(os.ReadFile(filepath.Join(dir, name)))
		data = regexp.MustCompile(`"(since|updated)": "\d+`).ReplaceAll(data, []byte(`"$1": "2001`))
		testkit.Check(t, os.WriteFile(filepath.Join(dir, name), data, 0o600))
	}
	expectText(t, statusText(t, dir), "lost")
	heir := start(t, command...)
	testkit.Eventually(t, "the next one runs", func() bool { return heir.exited() || heir.says("waiting for workers")() })
	session := statusOf(dir).Session

	dead.signal(syscall.SIGCONT) // it was only cut off, and must now keep out
	dead.expect(t, 1)
	expectText(t, dead.stderr.String(), "has taken the folder over")
	if contact, err := rundir.Dir(dir).ReadContact(); err != nil || contact.Session != session || statusOf(dir).Session != session || heir.exited() {
		t.Fatal("the old coordinator harmed the new one's run: ", err)
	}
	heir.kill()
	expectText(t, statusText(t, dir), "lost")
}

func TestWorkersOfACopiedFolderLeaveTheOriginalsCoordinator(t *testing.T) {
	t.Parallel()
	dir, copied := t.TempDir(), t.TempDir()
	original := start(t, slices.Concat([]string{"coordinator", "--run-dir", dir, "--lease", "1s"}, endless)...)
	testkit.Eventually(t, "it runs", original.says("waiting for workers"))
	original.signal(syscall.SIGSTOP)
	testkit.Eventually(t, "the folder is copied", func() bool { copied = t.TempDir(); return os.CopyFS(copied, os.DirFS(dir)) == nil })
	original.signal(syscall.SIGCONT)
	testkit.Eventually(t, "the worker joins the original", start(t, "worker", "--run-dir", copied, "--threads", "1").says("joined"))
	start(t, "coordinator", "--run-dir", copied)
	testkit.Eventually(t, "it moves to the copy", func() bool { return statusOf(copied).Workers == 1 })
}

func TestWorkersPassOverADeadCoordinatorOfAnotherRelease(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	old := start(t, slices.Concat([]string{"coordinator", "--run-dir", dir}, endless)...)
	testkit.Eventually(t, "it runs", old.says("waiting for workers"))
	contact := testkit.Must(os.ReadFile(filepath.Join(dir, "contact.json")))
	testkit.Check(t, os.WriteFile(filepath.Join(dir, "contact.json"), regexp.MustCompile(`"protocol": \d+`).ReplaceAll(contact, []byte(`"protocol": 1`)), 0o600))
	refused := start(t, "worker", "--run-dir", dir)
	refused.expect(t, 1)
	expectText(t, refused.stderr.String(), "speaks protocol 1")
	old.kill()
	worker := start(t, "worker", "--run-dir", dir, "--threads", "1")
	testkit.Eventually(t, "the worker waits", worker.says("of another release"))
	start(t, "coordinator", "--run-dir", dir)
	testkit.Eventually(t, "it joins", worker.says("joined"))
}

func TestLimitsOutlastAResumptionAndASuspension(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	first := start(t, slices.Concat([]string{"coordinator", "--run-dir", dir, "--time-limit", "4s", "--lease", "1s"}, endless)...)
	testkit.Eventually(t, "it runs", first.says("waiting for workers"))
	worker := start(t, "worker", "--run-dir", dir, "--threads", "1", "--connect-timeout", "3s")
	testkit.Eventually(t, "the worker joins", worker.says("joined"))
	first.signal(syscall.SIGSTOP)
	worker.signal(syscall.SIGSTOP)
	frozen := time.Now()
	time.Sleep(5 * time.Second)
	first.signal(syscall.SIGCONT)
	worker.signal(syscall.SIGCONT)
	testkit.Eventually(t, "it saves again", func() bool { return statusOf(dir).Updated.Sub(frozen) > 5*time.Second })
	first.signal(syscall.SIGTERM)
	first.expect(t, 0)
	worker.expect(t, 0)
	if s := statusOf(dir); s.State != rundir.Interrupted || s.Search.Seconds >= 5 {
		t.Fatalf("the run is %s after %v s", s.State, s.Search.Seconds)
	}
	start(t, "coordinator", "--run-dir", dir).expect(t, 0)
	if s := statusOf(dir); s.State != rundir.Limited {
		t.Fatal("the run is ", s.State)
	}
	// With no limit, it ends only for want of workers.
	last := start(t, "coordinator", "--run-dir", dir, "--time-limit", "0", "--stall-timeout", "4500ms")
	last.expect(t, 1)
	expectText(t, statusText(t, dir), "failed", "gave up: no worker has joined")
}
