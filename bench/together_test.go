package bench

import (
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"symfree/internal/cluster/rundir"
	"symfree/internal/files/safefile"
	"symfree/internal/formats"
	"symfree/internal/testkit"
	"symfree/rsa"
	"symfree/worker"
)

// A longProof is min-blocking on [testkit.Knapsacks], in three quarters of the slots that it needs.
// Its searches stop at a bound that only a tree proves.
type longProof struct{ widest, seed, slots, bound int }

var longProofs = []longProof{{100, 84, 441, 524}, {200, 22, 963, 761}, {200, 84, 903, 928}}

func (l longProof) String() string { return fmt.Sprintf("widths to %d, seed %d", l.widest, l.seed) }

// A provingRun is a long proof with the plan that all its searches start from, also as files.
type provingRun struct {
	longProof
	*testing.B
	in      *rsa.Instance
	start   *rsa.Result
	program string
	args    []string
}

func (l longProof) prepare(b *testing.B, program string) *provingRun {
	r := &provingRun{longProof: l, B: b, program: program, in: testkit.Knapsacks(l.widest, l.seed, l.slots)}
	r.start = r.solve(b.Context(), 0, worker.Options{Limits: rsa.Limits{Turns: 1000}})
	instance, start := filepath.Join(b.TempDir(), "instance.json"), filepath.Join(b.TempDir(), "start.json")
	testkit.Check(b, safefile.Render(instance, r.in.WriteJSON))
	testkit.Check(b, safefile.Render(start, r.start.WriteJSON))
	r.args = []string{instance, "--objective", "min-blocking", "--start", start}
	return r
}

func (r *provingRun) solve(ctx context.Context, seed int64, opts worker.Options) *rsa.Result {
	opts.Threads = 1
	p := testkit.Must(rsa.NewProblem(r.in, rsa.Params{K: 4, C: rsa.All, Objective: rsa.MinBlocking, Seed: seed}))
	return testkit.Must(worker.Solve(ctx, p, opts))
}

// longest is the time after which a search counts as failed.
const longest = 10 * time.Minute

// needed returns the share of a search's time that went by before it had the bound.
func (r *provingRun) needed(result *rsa.Result) float64 {
	at := slices.IndexFunc(result.History, func(m rsa.Moment) bool { return m.LowerBound >= r.bound })
	if at < 0 {
		r.Fatalf("%v: the bound is %d and not %d", r.longProof, result.LowerBound, r.bound)
	}
	return result.History[at].Seconds / result.Seconds
}

// alone returns the CPU seconds that one thread of this process needs for the bound.
func (r *provingRun) alone(seed int64) float64 {
	used := func() float64 {
		var usage syscall.Rusage
		testkit.Check(r, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
	}
	ctx, stop := context.WithTimeout(r.Context(), longest)
	defer stop()
	before := used()
	result := r.solve(ctx, seed, worker.Options{Start: r.start, Progress: func(p rsa.Progress) {
		if p.LowerBound >= r.bound {
			stop()
		}
	}})
	return (used() - before) * r.needed(result)
}

// An outing is one start of a cluster.
type outing struct {
	*rundir.Status
	result               *rsa.Result
	coordinator, workers float64 // CPU seconds
}

// together runs a coordinator and one-thread workers, until it ends or has the bound.
func (r *provingRun) together(dir rundir.Dir, workers int, flags ...string) (o outing) {
	launch := func(args ...string) *exec.Cmd {
		cmd := exec.CommandContext(r.Context(), r.program, append(args, "--run-dir", string(dir))...)
		cmd.Stderr = new(strings.Builder)
		testkit.Check(r, cmd.Start())
		return cmd
	}
	wait := func(cmd *exec.Cmd) float64 {
		if err := cmd.Wait(); err != nil {
			r.Fatalf("%v: %v: %s", cmd.Args, err, cmd.Stderr)
		}
		return (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	}
	var crew []*exec.Cmd
	for range workers {
		crew = append(crew, launch("worker", "--threads", "1"))
	}
	coordinator := launch(slices.Concat([]string{"coordinator"}, r.args, flags)...)
	ctx, stop := context.WithTimeout(r.Context(), longest)
	defer stop()
	go func() {
		for ; ctx.Err() == nil; time.Sleep(50 * time.Millisecond) {
			if s, err := dir.ReadStatus(); err == nil && s.Search != nil && s.Search.LowerBound >= r.bound {
				break
			}
		}
		_ = coordinator.Process.Signal(syscall.SIGTERM) // it may have ended
	}()
	o.coordinator = wait(coordinator)
	for _, w := range crew {
		o.workers += wait(w)
	}
	o.Status, o.result = testkit.Must(dir.ReadStatus()), testkit.Must(formats.ReadResult(dir.Path(rundir.ResultFile)))
	return o
}

// BenchmarkTogether sets worker processes against one thread. They share two cores, so time is counted as CPU
// time. N workers are worth N times that of the thread, over that of all their processes and the coordinator.
func BenchmarkTogether(b *testing.B) {
	const seeds = 3
	program := testkit.Build(b)
	for b.Loop() {
		var alones []float64
		worths := map[int][]float64{}
		for _, proof := range longProofs {
			r, alone := proof.prepare(b, program), 0.0
			for seed := range int64(seeds) {
				took := r.alone(1 + seed)
				alone += took / seeds
				fmt.Printf("%v: one thread, seed %d: %.1f s\n", proof, 1+seed, took)
			}
			alones = append(alones, alone)
			for _, workers := range []int{16, 64} {
				var spent float64
				for seed := range seeds {
					o := r.together(rundir.Dir(b.TempDir()), workers, "--seed", fmt.Sprint(1+seed))
					took := (o.workers + o.coordinator) * r.needed(o.result)
					spent += took / seeds
					// What they would cause in a second, if each had a core.
					fmt.Printf("  %d workers, seed %d: %.1f s; for each second of a worker, %.0f messages and %.1f ms of the coordinator\n",
						workers, 1+seed, took, float64(o.Messages)/o.workers, 1000*o.coordinator/o.workers)
				}
				worths[workers] = append(worths[workers], float64(workers)*alone/spent)
				fmt.Printf("  %d workers are worth %.1f threads\n", workers, float64(workers)*alone/spent)
			}
		}
		b.ReportMetric(slices.Min(alones), "least-alone-s")
		testkit.AtLeast(b, "16-least", slices.Min(worths[16]), 12)
		testkit.AtLeast(b, "64-least", slices.Min(worths[64]), 40)
	}
}

// BenchmarkStarts sets starts of a tenth of the turns against one long start.
func BenchmarkStarts(b *testing.B) {
	flags, program := []string{"--threads", "1", "--lease", "500ms"}, testkit.Build(b) // a short lease counts turns often
	for b.Loop() {
		var ratios []float64
		for _, proof := range longProofs {
			r := proof.prepare(b, program)
			long := r.together(rundir.Dir(b.TempDir()), 0, flags...)
			r.needed(long.result)
			dir, turns, starts := rundir.Dir(b.TempDir()), int64(0), 0
			for bound := 0; bound < proof.bound && turns < 3*long.Turns; starts++ {
				short := r.together(dir, 0, append(flags, "--budget", fmt.Sprint(long.Turns/10))...)
				bound, turns = short.result.LowerBound, turns+short.Turns
			}
			ratios = append(ratios, float64(turns)/float64(long.Turns))
			fmt.Printf("%v: one start takes %d turns, and %d starts take %d\n", proof, long.Turns, starts, turns)
		}
		testkit.AtMost(b, "most-turns-ratio", slices.Max(ratios), 1.3)
	}
}
