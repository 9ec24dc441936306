package search

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

func TestMain(m *testing.M) {
	testkit.SeedProperties("300")
	m.Run()
}

func solved(t testing.TB, p *rsa.Problem, start *rsa.Result, turns int64) *rsa.Result {
	tally := testkit.Must(Prepare(t.Context(), p, start, 0, nil))
	testkit.Check(t, tally.Run(t.Context(), 1, rsa.Limits{Turns: turns}, nil))
	return testkit.Must(tally.Result())
}

func TestAStartGainsTheConnectionsThatItLacks(t *testing.T) {
	added := 0
	rapid.Check(t, func(r *rapid.T) {
		p := oracle.Problem(r, oracle.Shape{Connections: 8, Width: 4, K: 3, C: rsa.All, AutoK: rapid.Bool().Draw(r, "auto"), Rates: true,
			Planning: rapid.Bool().Draw(r, "planning"), Tangled: rapid.Bool().Draw(r, "tangled")})
		earlier := solved(t, p.Clone(), nil, 3)
		if len(earlier.Assignments) < 2 {
			return
		}
		kept := earlier.Assignments[:1]
		for _, a := range earlier.Assignments[1:] {
			if rapid.Bool().Draw(r, "kept") {
				kept = append(kept, a)
			}
		}
		added, earlier.Assignments = added+len(earlier.Assignments)-len(kept), kept
		plan, err := StartPlan(p, earlier)
		if err != nil {
			r.Fatal(err)
		}
		if err := p.Check(plan); err != nil {
			r.Fatal(err)
		}
	})
	if added == 0 {
		t.Error("no plan lacked anything")
	}
}

// grown returns NSFNET's traffic, and a result for all of it but the first five connections.
func grown(t *testing.T, params rsa.Params, capacity int) (*rsa.Instance, *rsa.Result) {
	in := testkit.Instance("nsfnet", "uniform", 1)
	in.Capacity, in.Traffic = capacity, rsa.Traffic{}
	fewer := *in
	fewer.Connections = in.Connections[5:]
	return in, solved(t, testkit.Must(rsa.NewProblem(&fewer, params)), nil, 30)
}

func TestWhatAStartHoldsStaysWhereItIs(t *testing.T) {
	for objective, capacity := range map[rsa.Objective]int{rsa.MinMax: 0, rsa.MinFrag: 0, rsa.MinBlocking: 200} {
		params := rsa.Params{K: 3, C: rsa.All, AutoK: true, Objective: objective}
		in, earlier := grown(t, params, capacity)
		p := testkit.Must(rsa.NewProblem(in, params))
		now := p.Result(testkit.Must(StartPlan(p, earlier)), rsa.Bound{}, rsa.Coverage{})
		if len(now.Assignments) != len(in.Connections) {
			t.Errorf("%s: %d of the %d connections are carried", objective, len(now.Assignments), len(in.Connections))
		}
		for _, a := range earlier.Assignments {
			if !slices.ContainsFunc(now.Assignments, func(b rsa.Assignment) bool {
				return b.ID == a.ID && b.FirstSlot == a.FirstSlot && slices.Equal(b.Path, a.Path)
			}) {
				t.Errorf("%s: %s has moved", objective, a.ID)
			}
		}
		if _, err := p.PlanOf(earlier); err == nil || !strings.Contains(err.Error(), "lacks connection") {
			t.Errorf("%s: PlanOf says %v", objective, err)
		}
	}
}

func TestANewPinDisplacesWhatAStartHolds(t *testing.T) {
	params := rsa.Params{K: 3, C: rsa.All}
	in, earlier := grown(t, params, 0)
	held := earlier.Assignments[0]
	in.Connections = append(in.Connections, rsa.Connection{ID: "lit", Source: held.Path[0], Target: held.Path[1], Slots: 1,
		Pin: &rsa.Pin{Path: held.Path[:2], FirstSlot: held.FirstSlot}})
	testkit.Check(t, rsa.Verify(in, solved(t, testkit.Must(rsa.NewProblem(in, params)), earlier, 1)))
}

func TestAStartThatLacksConnectionsIsStillChecked(t *testing.T) {
	params := rsa.Params{K: 3, C: rsa.All}
	in, earlier := grown(t, params, 0)
	p := testkit.Must(rsa.NewProblem(in, params))
	for n := range earlier.Assignments {
		earlier.Assignments[n].FirstSlot = 1
	}
	for fault, held := range map[string][]rsa.Assignment{"overlap": earlier.Assignments, "lacks connection": nil} {
		earlier.Assignments = held
		if _, err := StartPlan(p, earlier); err == nil || !strings.Contains(err.Error(), fault) {
			t.Errorf("the error is %v, and not of %q", err, fault)
		}
	}
}
