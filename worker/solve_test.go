package worker

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

func solve(p *rsa.Problem, opts Options) *rsa.Result {
	return testkit.Must(Solve(context.Background(), p, opts))
}

func TestThreadsEqualEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, oracle.Shape{Connections: 12, Width: 5, K: 2, C: 5, Twins: rapid.Bool().Draw(t, "twins")})
		p.Params.Exhaustive = rapid.Bool().Draw(t, "exhaustive") // slow enough for other threads to get a share
		r := solve(p, Options{Threads: rapid.IntRange(1, 5).Draw(t, "threads")})
		testkit.Check(t, rsa.Verify(p.Instance, r))
		if want := oracle.Algorithm1(p); r.Value != want || r.Status == rsa.Stopped || r.Space.Covered != r.Space.Size {
			t.Fatalf("value %d, want %d; %s, %+v", r.Value, want, r.Status, r.Space)
		}
	})
}

func TestBoundsAndOptimaAgreeWithBruteForce(t *testing.T) {
	optimal := 0
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, oracle.Shape{Connections: 4, Width: 3, K: 2, C: rapid.SampledFrom([]int{rsa.All, 4}).Draw(t, "c")})
		p.Instance.Capacity = rapid.IntRange(0, 12).Draw(t, "capacity")
		r := solve(p, Options{Threads: 1, Limits: rsa.Limits{Turns: 12}})
		testkit.Check(t, rsa.Verify(p.Instance, r))
		if best := oracle.BruteForce(p, r.HighestSlot); r.LowerBound > best || best > r.Value || r.Status == rsa.Optimal && r.Value != best {
			t.Fatalf("%s with value %d and bound %d (%s), but the optimum is %d", r.Status, r.Value, r.LowerBound, r.BoundProof, best)
		}
		if r.Fit != nil && r.Fit.Impossible && oracle.BruteForce(p, r.Fit.Capacity) != math.MaxInt {
			t.Fatalf("a plan fits in %d slots, against %+v", r.Fit.Capacity, r.Fit)
		}
		if r.Status == rsa.Optimal {
			optimal++
		}
	})
	if optimal == 0 {
		t.Error("no case was proved optimal")
	}
}

func chain(guard rsa.Guard, connections ...rsa.Connection) *rsa.Instance {
	in := &rsa.Instance{Format: 1, Nodes: []string{"0", "1", "2", "3", "4"}, Connections: connections, Guard: guard}
	for i := range 4 {
		in.Links = append(in.Links, rsa.Link{Source: in.Nodes[i], Target: in.Nodes[i+1]})
	}
	return in
}

func between(id, source, target string, slots int) rsa.Connection {
	return rsa.Connection{ID: id, Source: source, Target: target, Slots: slots}
}

// The counter-example of docs/paper.md.
func TestMinFragGoesBeyondFirstFit(t *testing.T) {
	in := chain(rsa.Guard{}, between("A", "3", "4", 1), between("B", "2", "4", 2), between("C", "0", "1", 1), between("D", "0", "3", 3))
	for c, want := range map[int]string{4: "1 complete", rsa.All: "0 optimal"} {
		r := solve(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, C: c, Objective: rsa.MinFrag})), Options{})
		if got := fmt.Sprint(r.Value, " ", r.Status); got != want {
			t.Errorf("c=%d: %s, want %s", c, got, want)
		}
	}
}

func TestExhaustionProvesOnlyWithTransitiveGuards(t *testing.T) {
	for far, want := range map[int]rsa.Status{1: rsa.Optimal, 9: rsa.Complete} {
		guard := rsa.Guard{Pairs: []rsa.GuardPair{{A: "A", B: "B", Slots: far}}}
		in := chain(guard, between("A", "0", "1", 1), between("B", "0", "1", 1), between("C", "1", "2", 1))
		if r := solve(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, C: 3})), Options{}); r.Status != want || r.Value != far+2 {
			t.Errorf("guard band %d: %s with value %d", far, r.Status, r.Value)
		}
	}
}

func TestAStoppedSearchDeliversItsBestPlan(t *testing.T) {
	in := testkit.Instance("geant2", "low", 1)
	ctx, cancel := context.WithCancel(context.Background())
	p := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 3, C: 12, Exhaustive: true}))
	r := testkit.Must(Solve(ctx, p, Options{Threads: 2, Progress: func(rsa.Progress) { cancel() }}))
	testkit.Check(t, rsa.Verify(in, r))
	if r.Status != rsa.Stopped || r.Space.Covered == "0" || r.Space.Pruned != "0" {
		t.Fatalf("%s, %+v", r.Status, r.Space)
	}
}

func TestStartIsNeverMadeWorse(t *testing.T) {
	in := testkit.Instance("geant2", "low", 1)
	problem := func(params rsa.Params) *rsa.Problem { return testkit.Must(rsa.NewProblem(in, params)) }
	for _, params := range []rsa.Params{{K: 4, C: rsa.All}, {K: 2, AutoK: true, C: rsa.All}, {K: 4, C: rsa.All, Objective: rsa.MinFrag}} {
		first := solve(problem(params), Options{Limits: rsa.Limits{Turns: 100}})
		params.Seed++
		if next := solve(problem(params), Options{Limits: rsa.Limits{Turns: 1}, Start: first}); next.Value > first.Value {
			t.Errorf("%+v: from %d to %d", params, first.Value, next.Value)
		}
		for _, unsuited := range []rsa.Params{{K: 4, C: 7}, {K: 1, C: rsa.All}} {
			_, err := Solve(context.Background(), problem(unsuited), Options{Start: first})
			if _, ok := errors.AsType[*rsa.InputError](err); !ok {
				t.Errorf("%+v: %v", unsuited, err)
			}
		}
	}
}

func TestNothingToPlan(t *testing.T) {
	pinned := between("A", "0", "1", 2)
	pinned.Pin = &rsa.Pin{Path: []string{"0", "1"}, FirstSlot: 5}
	for want, in := range map[int]*rsa.Instance{0: chain(rsa.Guard{}), 6: chain(rsa.Guard{}, pinned)} {
		if r := solve(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 2, AutoK: true, C: rsa.All})), Options{}); r.Value != want || r.Status != rsa.Optimal {
			t.Errorf("%s with value %d, want %d", r.Status, r.Value, want)
		}
	}
}

func TestAutoKAgreesWithBruteForceOverAllRoutes(t *testing.T) {
	optimal := 0
	rapid.Check(t, func(t *rapid.T) {
		in := oracle.Problem(t, oracle.Shape{Connections: 4, Width: 3, K: 1, Sparse: rapid.Bool().Draw(t, "sparse"), Rates: true, AutoK: true}).Instance
		params := rsa.Params{K: 1, AutoK: true, C: rapid.SampledFrom([]int{rsa.All, 4}).Draw(t, "c")}
		p, err := rsa.NewProblem(in, params)
		testkit.Check(t, err)
		// Without time, no routes are added, and all that is proved on the first ones is false.
		ctx, cancel := context.WithCancel(context.Background())
		defer cancel()
		if rapid.Bool().Draw(t, "no time") {
			cancel()
		}
		r := testkit.Must(Solve(ctx, p, Options{Threads: 1, Limits: rsa.Limits{Turns: 12}}))
		testkit.Check(t, rsa.Verify(in, r))
		if best := oracle.BruteForce(oracle.AnyRoute(p), r.HighestSlot); r.LowerBound > best || best > r.Value || r.BoundScope != rsa.ScopeAnyRoute {
			t.Fatalf("%s with value %d and bound %d (%s, %s), but the optimum is %d", r.Status, r.Value, r.LowerBound, r.BoundProof, r.BoundScope, best)
		}
		if r.Status == rsa.Optimal {
			optimal++
		}
	})
	if optimal == 0 {
		t.Error("no case was proved optimal")
	}
}

func TestAFirstPlanThatIsCutShortIsFeasibleAndProvesNothing(t *testing.T) {
	in := testkit.Instance("geant2", "high", 1)
	for i := 0; len(in.Connections) < 20_000; i++ {
		c := in.Connections[i]
		c.ID = fmt.Sprint("more", i)
		in.Connections = append(in.Connections, c)
	}
	in.Guard, in.Reserved = rsa.Guard{Default: 1, Pairs: []rsa.GuardPair{{A: "more0", B: "more1", Slots: 3}}}, []rsa.Reservation{{First: 9000, Last: 9100}}
	ended, cancel := context.WithCancel(context.Background())
	cancel()
	p := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 2}))
	plain, crude := solve(p, Options{}), testkit.Must(Solve(ended, p, Options{}))
	testkit.Check(t, rsa.Verify(in, crude))
	if plain.Status != rsa.Complete || crude.Status != rsa.Stopped || crude.Value <= plain.Value || crude.Space.Covered != "0" {
		t.Fatalf("%s with %d, and cut short %s with %d", plain.Status, plain.Value, crude.Status, crude.Value)
	}
}

// The verifier counts the narrow second level too, although no path is long enough for it.
func TestMinFragClaimsNoMoreThanItsCertificate(t *testing.T) {
	in := chain(rsa.Guard{}, rsa.Connection{ID: "A", Source: "0", Target: "1", Gbps: 100})
	in.Capacity, in.Modulation = 10, &rsa.Modulation{Gbps: []float64{100}, Levels: []rsa.Level{{MaxHops: 1, Slots: []int{4}}, {Slots: []int{2}}}}
	for objective, want := range map[rsa.Objective]int{rsa.MinMax: 4, rsa.MinFrag: 2} {
		if r := solve(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, AutoK: true, C: rsa.All, Objective: objective})), Options{}); r.Fit.Needed != want {
			t.Errorf("%s: %+v", objective, r.Fit)
		}
	}
}

func TestManyThreadsByAnyMeansDeliverVerifiedPlans(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, oracle.Shape{Connections: 40, Width: 6, K: 3, C: rsa.All, Rates: true, AutoK: rapid.Bool().Draw(t, "auto"), Sparse: rapid.Bool().Draw(t, "sparse")})
		p.Instance.Capacity = rapid.IntRange(0, 60).Draw(t, "capacity")
		r, err := Solve(context.Background(), p, Options{Threads: 4, Limits: rsa.Limits{Turns: 20}})
		testkit.Check(t, err)
		testkit.Check(t, rsa.Verify(p.Instance, r))
	})
}
