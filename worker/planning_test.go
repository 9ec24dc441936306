package worker

import (
	"context"
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

func TestPlanningWithANumericCEqualsEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, oracle.Shape{Connections: 9, Width: 4, K: 2, C: 2, Rates: true, Planning: true})
		p.Params.Exhaustive = rapid.Bool().Draw(t, "exhaustive")
		r := solve(p, Options{Threads: rapid.IntRange(1, 3).Draw(t, "threads")})
		testkit.Check(t, rsa.Verify(p.Instance, r))
		if want := oracle.Algorithm1(p); r.Value != want || r.Status == rsa.Stopped {
			t.Fatalf("value %d, want %d; %s", r.Value, want, r.Status)
		}
	})
}

// features names what an instance has that the first release had not.
func features(p *rsa.Problem) map[string]bool {
	has := map[string]bool{"blocking": p.Params.Objective == rsa.MinBlocking, "groups": p.Instance.Disjoint != nil}
	for _, l := range p.Instance.Links {
		has["fibres"], has["risks"], has["gsnr"] = has["fibres"] || l.Fibres > 1, has["risks"] || l.Risks != nil, l.GSNRdB != nil
	}
	for _, c := range p.Instance.Connections {
		has["protection"], has["via"] = has["protection"] || c.Protection != "", has["via"] || c.Via != nil
		has["reach"], has["pins"] = has["reach"] || c.MaxKm > 0 || c.MaxHops > 0, has["pins"] || c.Pin != nil
	}
	return has
}

func TestPlanningBoundsAndOptimaAgreeWithBruteForce(t *testing.T) {
	proved := map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, oracle.Shape{Connections: 4, Width: 3, K: 2, C: rsa.All, Rates: true, Planning: true, Parallel: rapid.Bool().Draw(t, "parallel"), AutoK: rapid.Bool().Draw(t, "auto")})
		if p.Params.Objective == rsa.MinFrag {
			p.Params.Objective = rsa.MinMax
		}
		ctx, cancel := context.WithCancel(context.Background())
		defer cancel()
		if rapid.IntRange(0, 9).Draw(t, "no time") == 0 {
			cancel()
		}
		r, err := Solve(ctx, p, Options{Threads: 1, Limits: rsa.Limits{Turns: 12}})
		testkit.Check(t, err)
		testkit.Check(t, rsa.Verify(p.Instance, r))
		if p.Params.AutoK {
			p = oracle.AnyRoute(p)
		}
		if best := oracle.BruteForce(p, max(r.HighestSlot, p.Instance.Capacity)); r.LowerBound > best || best > r.Value {
			t.Fatalf("%s with value %d and bound %d (%s), but the optimum is %d", r.Status, r.Value, r.LowerBound, r.BoundProof, best)
		}
		for feature, has := range features(p) {
			if has && r.Status == rsa.Optimal {
				proved[feature]++
			}
		}
	})
	if len(proved) < 9 {
		t.Errorf("some feature was never in a plan that was proved optimal: %v", proved)
	}
}

func TestPlanningOnManyThreadsDeliversVerifiedPlansToStartFrom(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, oracle.Shape{Connections: 24, Width: 6, K: 3, C: rsa.All, Rates: true, Planning: true, Parallel: rapid.Bool().Draw(t, "parallel"), AutoK: rapid.Bool().Draw(t, "auto")})
		again := p.Clone()
		r, err := Solve(context.Background(), p, Options{Threads: 3, Limits: rsa.Limits{Turns: 15}})
		testkit.Check(t, err)
		testkit.Check(t, rsa.Verify(p.Instance, r))
		next, err := Solve(context.Background(), again, Options{Threads: 1, Limits: rsa.Limits{Turns: 1}, Start: r})
		testkit.Check(t, err)
		if next.Value > r.Value {
			t.Fatalf("from %d to %d", r.Value, next.Value)
		}
	})
}

func TestPlanningComesCloseToItsBoundOnNSFNET(t *testing.T) {
	for name, change := range map[string]func(*rsa.Instance, *rsa.Params){
		"protected": func(in *rsa.Instance, _ *rsa.Params) {
			for i := range in.Connections {
				in.Connections[i].Protection = rsa.ByNode
			}
		},
		"fibres": func(in *rsa.Instance, _ *rsa.Params) {
			for l := range in.Links {
				in.Links[l].Fibres = 2
			}
		},
		"blocking": func(in *rsa.Instance, params *rsa.Params) { in.Capacity, params.Objective = 50, rsa.MinBlocking },
	} {
		in, params := testkit.Instance("nsfnet", "uniform", 1), rsa.Params{K: 4, AutoK: true, C: rsa.All}
		change(in, &params)
		r := solve(testkit.Must(rsa.NewProblem(in, params)), Options{Threads: 1, Limits: rsa.Limits{Turns: 600}})
		if scale := max(r.Value, r.Offered-r.Value); r.LowerBound == 0 || 100*(r.Value-r.LowerBound) > 5*scale {
			t.Errorf("%s: value %d, bound %d", name, r.Value, r.LowerBound)
		}
	}
}

// Half of a plan is lit, on its fibres, and the rest must find its way back in between.
func TestNewConnectionsFitAmongPinsThatNameTheirFibres(t *testing.T) {
	in, params := testkit.Instance("nsfnet", "uniform", 2), rsa.Params{K: 4, C: rsa.All}
	for l := range in.Links {
		in.Links[l].Fibres = 2
	}
	run := func() *rsa.Result {
		return solve(testkit.Must(rsa.NewProblem(in, params)), Options{Threads: 1, Limits: rsa.Limits{Turns: 300}})
	}
	first := run()
	for i, a := range first.Assignments {
		if i%2 == 0 {
			in.Connections[i].Pin = &rsa.Pin{Path: a.Path, FirstSlot: a.FirstSlot, Fibres: a.Fibres}
		}
	}
	second := run()
	testkit.Check(t, rsa.Verify(in, second))
	if second.Value > first.Value+1 || fmt.Sprint(second.Assignments[0].Fibres) != fmt.Sprint(first.Assignments[0].Fibres) {
		t.Fatalf("%d slots with pins, and %d without", second.Value, first.Value)
	}
}
