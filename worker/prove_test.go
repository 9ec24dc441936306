package worker

import (
	"context"
	"errors"
	"testing"
	"time"

	"symfree/coordinator"
	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
	"symfree/internal/testkit"
	"symfree/kernel"
	"symfree/partition"
	"symfree/rsa"
)

func blocking(in *rsa.Instance) *rsa.Problem {
	return testkit.Must(rsa.NewProblem(in, testkit.Blocking))
}
func tight() *rsa.Problem { return blocking(testkit.ShortProof()) }

// A stuckEngine reports as any other, but its one thread does nothing more once a condition holds.
type stuckEngine struct {
	*searchEngine
	when  func(*searchEngine) bool
	stuck chan struct{}
}

func (e *stuckEngine) turn(ctx context.Context, thread int, r partition.Range) (partition.Part, bool, error) {
	covered, worked, err := e.searchEngine.turn(ctx, thread, r)
	if ctx.Err() == nil && e.when(e.searchEngine) {
		close(e.stuck)
		<-ctx.Done()
	}
	return covered, worked, err
}

func TestAWorkerThatKeepsItsLeaseAndDoesNothingHoldsNobodyUp(t *testing.T) {
	proving := 0
	for name, when := range map[string]func(*searchEngine) bool{
		"in the relaxation": func(*searchEngine) bool { return true },
		"with a subtree": func(e *searchEngine) bool { // alone, it holds the whole tree at hand
			if e.Best.Weighed() {
				proving++
			}
			return proving == 60
		},
	} {
		t.Run(name, func(t *testing.T) {
			dir, stuck, ended := t.TempDir(), make(chan struct{}), make(chan error, 2)
			first := &agent{Config: Config{Dir: dir, Threads: 1}, load: func(ctx context.Context, a *agent, contact *rundir.Contact) (engine, error) {
				e, err := loadEngine(ctx, a, contact)
				if err != nil {
					return nil, err
				}
				return &stuckEngine{e.(*searchEngine), when, stuck}, nil
			}}
			go func() { ended <- first.run(t.Context()) }()
			go func() {
				<-stuck
				ended <- Run(t.Context(), Config{Dir: dir, Threads: 1})
			}()
			ctx, stop := context.WithCancel(t.Context())
			defer stop()
			// Only the second worker can give the tree more turns than the first has taken.
			const enough = 150
			r := testkit.Must(coordinator.Run(ctx, blocking(testkit.LongProof()), coordinator.Config{Dir: dir, Lease: time.Hour, Limits: rsa.Limits{Turns: 30_000},
				Progress: func(rsa.Progress) {
					if s, err := rundir.Dir(dir).ReadStatus(); err == nil && s.Search.Gains.Proving != nil && s.Search.Gains.Proving.Turns >= enough {
						stop()
					}
				}}))
			testkit.Check(t, errors.Join(<-ended, <-ended))
			if p := r.Gains.Proving; p == nil || p.Turns < enough {
				t.Fatalf("the proof stands at %+v", p)
			}
		})
	}
}

func TestAWorkerKeepsItsRelaxationForTheNextCoordinatorAndStopsForAnothers(t *testing.T) {
	model := kernel.NewOpenModel(tight())
	join := func() *searchEngine {
		e := testkit.Must(newSearchEngine(t.Context(), model, 1))
		e.join()
		e.delivered(new(wire.Report), &wire.Reply{Deal: wire.Deal{Threads: 100}})
		return e
	}
	e, other := join(), join()
	var r wire.Report
	for best := e.Best; r.Standing.Round != kernel.LastRound; e.fill(&r, wire.Standing{}) {
		if _, worked, _ := e.turn(t.Context(), 0, partition.Range{}); !worked || e.Best != best {
			t.Fatal("the worker waits, or has begun again")
		}
		e.rest()
		e.join()
	}
	other.hear(&wire.Notice{Standing: r.Standing, News: r.News})
	if !other.Best.Weighed() {
		t.Fatal("a worker goes on with a relaxation that another has ended")
	}

	// The next coordinator may have to prove again what the last one did.
	plan, _ := e.Best.Get()
	e.Best.Raise(rsa.Bound{Highest: plan.Value, Scope: r.News.Bound.Scope, Proof: rsa.ProofRouting})
	settled := e.Best.Settled()
	e.join()
	if kept, _ := e.Best.Get(); !settled || e.Best.Settled() || kept != plan {
		t.Fatal("the worker has kept the bound of an earlier coordinator's tree, or lost its plan")
	}
}
