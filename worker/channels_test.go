package worker

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/search"
	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

func TestChannelsWithANumericCEqualEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, oracle.Shape{Connections: 8, Width: 4, K: 2, C: 2, Rates: true, Planning: rapid.Bool().Draw(t, "planning"), Channels: true, Parallel: rapid.Bool().Draw(t, "parallel")})
		p.Params.Exhaustive = rapid.Bool().Draw(t, "exhaustive")
		r, err := Solve(context.Background(), p, Options{Threads: rapid.IntRange(1, 3).Draw(t, "threads")})
		want := oracle.Algorithm1(p)
		if want == rsa.NoPlan && errors.Is(err, search.ErrNoPlan) {
			return
		}
		testkit.Check(t, err)
		testkit.Check(t, rsa.Verify(p.Instance, r))
		if r.Value != want || r.Status == rsa.Stopped {
			t.Fatalf("value %d, want %d; %s", r.Value, want, r.Status)
		}
	})
}

func TestChannelsAgreeWithBruteForce(t *testing.T) {
	banded := 0
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, oracle.Shape{Connections: 4, Width: 3, K: 2, C: rsa.All, Rates: true, Planning: true, Channels: true, AutoK: rapid.Bool().Draw(t, "auto"), Parallel: rapid.Bool().Draw(t, "parallel")})
		if p.Params.Objective == rsa.MinFrag {
			p.Params.Objective = rsa.MinMax
		}
		tally, err := search.Prepare(context.Background(), p, nil, 0, nil)
		testkit.Check(t, err)
		testkit.Check(t, tally.Run(context.Background(), 1, rsa.Limits{Turns: 12}, nil))
		plan, bound := tally.Best.Get()
		slots := 30
		if plan.Highest != rsa.NoPlan {
			r, err := tally.Result()
			testkit.Check(t, errors.Join(err, tally.Refusal()))
			testkit.Check(t, rsa.Verify(p.Instance, r))
			slots = max(r.HighestSlot, p.Instance.Capacity)
		}
		if p.Params.AutoK {
			p = oracle.AnyRoute(p)
		}
		if best := oracle.BruteForce(p, slots); p.LowerBound(bound) > best || best > plan.Value && (best != math.MaxInt || plan.Value != rsa.NoPlan) {
			t.Fatalf("value %d and bound %d (%s), but the optimum is %d", plan.Value, bound.Highest, bound.Proof, best)
		}
		if bound.Proof == rsa.ProofPacking && bound.Packing.Bands != nil {
			banded++
		}
	})
	if banded == 0 {
		t.Error("no bound came of a band")
	}
}

// twoBands gives NSFNET's connections the lower band and the upper in turn.
func twoBands(lower, upper rsa.Span) *rsa.Instance {
	in := testkit.Instance("nsfnet", "uniform", 1)
	for i := range in.Connections {
		in.Connections[i].Tuning = []rsa.Span{[]rsa.Span{lower, upper}[i%2]}
	}
	return in
}

func TestBoundsSeeTuningRanges(t *testing.T) {
	for objective, capacity := range map[rsa.Objective]int{rsa.MinMax: 0, rsa.MinBlocking: 230} {
		in := twoBands(rsa.Span{First: 1, Last: 30}, rsa.Span{First: 201, Last: 230})
		in.Capacity = capacity
		if objective == rsa.MinMax {
			in = twoBands(rsa.Span{First: 1, Last: 70}, rsa.Span{First: 201, Last: 400})
		}
		r := solve(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 4, AutoK: true, C: rsa.All, Objective: objective})), Options{Threads: 1, Limits: rsa.Limits{Turns: 600}})
		testkit.Check(t, rsa.Verify(in, r))
		if scale := max(r.Value, r.Offered-r.Value); r.Certificate.Packing == nil || r.Certificate.Packing.Bands == nil || r.LowerBound == 0 || 100*(r.Value-r.LowerBound) > 20*scale {
			t.Fatalf("%s: value %d, bound %d", objective, r.Value, r.LowerBound)
		}
		r.Certificate.Packing.Bands[0].Last--
		if rsa.Verify(in, r) == nil {
			t.Errorf("%s: a band that holds nobody still proves the bound", objective)
		}
	}
}

// First fit gives the low slots to those that could go anywhere.
func TestTheSearchFindsAPlanWhereFirstFitHasNone(t *testing.T) {
	for _, objective := range []rsa.Objective{rsa.MinMax, rsa.MinFrag} {
		in := testkit.Instance("geant2", "low", 1)
		for i := 0; i < len(in.Connections); i += 3 {
			if c := &in.Connections[i]; c.Gbps < 400 {
				c.Tuning, c.Grid = []rsa.Span{{First: 1, Last: 60}}, 2
			}
		}
		p := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 4, Objective: objective}))
		if _, err := Solve(context.Background(), p, Options{Threads: 1}); !errors.Is(err, search.ErrNoPlan) {
			t.Fatalf("first fit: %v", err)
		}
		p.Params.C = rsa.All
		testkit.Check(t, rsa.Verify(in, solve(p, Options{Threads: 1, Limits: rsa.Limits{Turns: 100}})))
	}
}

func TestABandThatIsTooNarrowEndsTheSearch(t *testing.T) {
	in := twoBands(rsa.Span{First: 1, Last: 16}, rsa.Span{First: 201, Last: 400})
	_, err := Solve(context.Background(), testkit.Must(rsa.NewProblem(in, rsa.Params{K: 4, AutoK: true, C: rsa.All})), Options{Threads: 1, Limits: rsa.Limits{Turns: 500}})
	if !errors.Is(err, search.ErrNoPlan) || !strings.Contains(err.Error(), "on any route") {
		t.Fatal(err)
	}
}
