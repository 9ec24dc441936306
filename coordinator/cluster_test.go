package coordinator

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"pgregory.net/rapid"

	"symfree/internal/cluster/rundir"
	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
	"symfree/worker"
)

func TestMain(m *testing.M) {
	testkit.SeedProperties("60")
	m.Run()
}

// join starts workers, and returns a function that waits for them to exit. When one
// fails, or all have left, it stops the run, which would otherwise wait for them.
func join(dir string, stop func(), threads ...int) (wait func() error) {
	faults, left := make([]error, len(threads)), make(chan struct{})
	var running sync.WaitGroup
	for i, n := range threads {
		running.Go(func() {
			faults[i] = worker.Run(context.Background(), worker.Config{Dir: dir, Threads: n})
			if faults[i] != nil {
				stop()
			}
		})
	}
	go func() {
		running.Wait()
		stop()
		close(left)
	}()
	return func() error {
		<-left
		return errors.Join(faults...)
	}
}

func runCluster(parent context.Context, p *rsa.Problem, cfg Config, threads ...int) (*rsa.Result, error) {
	ctx, stop := context.WithCancel(parent)
	defer stop()
	wait := join(cfg.Dir, stop, threads...)
	r, err := Run(ctx, p, cfg)
	if err != nil {
		return r, err
	}
	if s, _ := rundir.Dir(cfg.Dir).ReadStatus(); s.State == rundir.Interrupted && parent.Err() == nil {
		err = errors.New("the workers left before the run ended")
	}
	return r, errors.Join(err, wait(), rsa.Verify(p.Instance, r))
}

func nsfnet(params rsa.Params) *rsa.Problem {
	return testkit.Must(rsa.NewProblem(testkit.Instance("nsfnet", "uniform", 2), params))
}

// slow is a search of a few seconds whose every combination must be counted.
func slow() *rsa.Problem { return nsfnet(rsa.Params{K: 2, C: 7, Exhaustive: true}) }

func expectExact(t *testing.T, p *rsa.Problem, r *rsa.Result) {
	t.Helper()
	pruned := p.Clone()
	pruned.Params.Exhaustive = false
	want := testkit.Must(worker.Solve(context.Background(), pruned, worker.Options{}))
	if r.Value != want.Value || r.Status == rsa.Stopped || r.Space.Searched != r.Space.Size {
		t.Fatalf("value %d, want %d; %s, %+v", r.Value, want.Value, r.Status, r.Space)
	}
}

func covers(dir string) func() bool {
	return func() bool {
		s, err := rundir.Dir(dir).ReadStatus()
		return err == nil && s.Share > 0
	}
}

func TestWorkersOverNATSEqualEnumeration(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		p := oracle.Problem(rt, oracle.Shape{Connections: 12, Width: 5, K: 3, C: 4})
		p.Params.Exhaustive = rapid.Bool().Draw(rt, "exhaustive")
		r, err := runCluster(context.Background(), p, Config{Dir: t.TempDir()}, 1, 3)
		testkit.Check(rt, err)
		if want := oracle.Algorithm1(p); r.Value != want || r.Space.Covered != r.Space.Size || p.Params.Exhaustive && r.Space.Pruned != "0" {
			rt.Fatalf("value %d, want %d; %+v", r.Value, want, r.Space)
		}
	})
}

func TestSearchByAnyMeansResumesWithItsRoutes(t *testing.T) {
	p := testkit.Must(rsa.NewProblem(testkit.Instance("geant2", "low", 1), rsa.Params{K: 2, AutoK: true, C: rsa.All, Objective: rsa.MinFrag}))
	cfg := Config{Dir: t.TempDir(), Limits: rsa.Limits{Turns: 300}, Lease: time.Second}
	first, err := runCluster(context.Background(), p, cfg, 1, 1)
	testkit.Check(t, err)
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	var wait func() error
	cfg.Log = func(line string) {
		if strings.HasPrefix(line, "resuming") {
			if s, _ := rundir.Dir(cfg.Dir).Inspect(); s.State != rundir.Running {
				t.Errorf("while it opens, the run is %s, and workers would leave", s.State)
			}
			wait = join(cfg.Dir, stop, 2)
		}
	}
	second, err := Resume(ctx, cfg)
	testkit.Check(t, err)
	testkit.Check(t, wait())
	if first.Value >= first.History[0].Value || second.Value > first.Value || second.Space.Size != first.Space.Size || second.Seconds <= first.Seconds {
		t.Fatalf("values %d, %d, %d after %v s and %v s", first.History[0].Value, first.Value, second.Value, first.Seconds, second.Seconds)
	}
}

func TestWorkersProveTheOptimum(t *testing.T) {
	r, err := runCluster(context.Background(), nsfnet(rsa.Params{K: 4, C: rsa.All}), Config{Dir: t.TempDir(), Limits: rsa.Limits{Turns: 60_000}}, 1, 1)
	testkit.Check(t, err)
	if r.Status != rsa.Optimal || r.Certificate == nil {
		t.Fatalf("%s: value %d, bound %d", r.Status, r.Value, r.LowerBound)
	}
}

// interrupt runs a search until some of it is covered.
func interrupt(t *testing.T, p *rsa.Problem, dir string) *rsa.Result {
	t.Helper()
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	r, err := runCluster(ctx, p, Config{Dir: dir, Lease: time.Second, Progress: func(rsa.Progress) {
		if covers(dir)() {
			cancel()
		}
	}}, 1)
	testkit.Check(t, err)
	return r
}

func TestLimitsCountOverStartsWhileTheyStayTheSame(t *testing.T) {
	p, cfg := slow(), Config{Dir: t.TempDir(), Limits: rsa.Limits{Turns: 100}, Log: func(string) {}}
	run := testkit.Must(rundir.Dir(cfg.Dir).FreezeProblem(p))
	for i, c := range []struct {
		limit, spent int64
		end          rundir.State
	}{{100, 0, rundir.Interrupted}, {100, 30, rundir.Interrupted}, {50, 0, rundir.Limited}, {50, 0, rundir.Limited}} {
		cfg.Limits.Turns = c.limit
		j := testkit.Must(openSearch(context.Background(), &cfg, run, p))
		if j.spent().Turns != c.spent {
			t.Errorf("start %d has spent %d turns, want %d", i+1, j.spent().Turns, c.spent)
		}
		j.tally.CountTurns(30)
		testkit.Check(t, j.conclude(c.end))
	}
}

func TestADamagedCheckpointFallsBack(t *testing.T) {
	dir, p := t.TempDir(), slow()
	interrupt(t, p, dir)
	damage := func(name string) {
		data := testkit.Must(os.ReadFile(filepath.Join(dir, name)))
		data[len(data)/2] ^= 1
		testkit.Check(t, os.WriteFile(filepath.Join(dir, name), data, 0o600))
	}
	damage("checkpoint")
	damage("checkpoint.prev")
	if _, err := Run(context.Background(), p, Config{Dir: dir}); err == nil || !strings.Contains(err.Error(), "No sound checkpoint") {
		t.Fatal(err)
	}
	damage("checkpoint.prev") // which undoes it
	var log strings.Builder
	r, err := runCluster(context.Background(), p, Config{Dir: dir, Log: func(line string) { log.WriteString(line) }}, 2)
	testkit.Check(t, err)
	expectExact(t, p, r)
	if !strings.Contains(log.String(), "checksum is wrong; resuming from checkpoint.prev") {
		t.Fatal(log.String())
	}
}

func TestForeignAndHeldFoldersAreRefused(t *testing.T) {
	dir, ended := t.TempDir(), make(chan error)
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		_, err := Run(ctx, slow(), Config{Dir: dir})
		ended <- err
	}()
	testkit.Eventually(t, "the coordinator listens", func() bool { _, err := rundir.Dir(dir).ReadContact(); return err == nil })
	refused := func(p *rsa.Problem, want string) {
		t.Helper()
		_, err := Run(context.Background(), p, Config{Dir: dir})
		if fault, ok := errors.AsType[*rsa.InputError](err); !ok || fault.File != dir || !strings.Contains(fault.Cause, want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	refused(slow(), "a live coordinator")
	cancel()
	testkit.Check(t, <-ended)
	refused(nsfnet(rsa.Params{K: 3, C: 7, Exhaustive: true}), "-k 2, not -k 3")
	refused(testkit.Must(rsa.NewProblem(testkit.Instance("nsfnet", "uniform", 3), slow().Params)), "another instance")
}

func TestAWorkerGivesUpAndSaysWhatItTried(t *testing.T) {
	dir, ended := t.TempDir(), make(chan error)
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		// Nothing listens on this loopback address at the server's port.
		_, err := Run(ctx, slow(), Config{Dir: dir, Network: Network{Listen: "127.0.0.1:0", Advertise: []string{"127.0.0.9"}}})
		ended <- err
	}()
	testkit.Eventually(t, "the coordinator listens", func() bool { _, err := rundir.Dir(dir).ReadContact(); return err == nil })
	err := worker.Run(context.Background(), worker.Config{Dir: dir, Patience: 300 * time.Millisecond})
	cancel()
	if err == nil || !strings.Contains(err.Error(), "tried tls://127.0.0.9:") {
		t.Error(err)
	}
	testkit.Check(t, <-ended)
}
