package rsa_test

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

// trianglePlan sends x through b, so that it meets y (guard band 2) and z (1).
func trianglePlan() *rsa.Result {
	return &rsa.Result{
		Format: 1, Objective: rsa.MinMax, K: 2, C: 3, Value: 11, LowerBound: 6, Status: rsa.Stopped, BoundProof: rsa.ProofWeights,
		Space:       rsa.Coverage{Size: "48", Covered: "10", Searched: "4", Pruned: "6"},
		Certificate: &rsa.Certificate{Bound: 6, Weights: []rsa.LinkWeight{{Source: "b", Target: "a", Weight: 1}, {Source: "a", Target: "c", Weight: 0}}},
		Assignments: []rsa.Assignment{
			{ID: "x", Path: []string{"a", "b", "c"}, FirstSlot: 1, Slots: 6},
			{ID: "y", Path: []string{"a", "b"}, FirstSlot: 9, Slots: 3},
			{ID: "z", Path: []string{"b", "c"}, FirstSlot: 10, Slots: 2},
		},
	}
}

func TestVerifyFindsEachFault(t *testing.T) {
	type edit func(*rsa.Instance, *rsa.Result)
	testkit.Check(t, rsa.Verify(parse(triangle), trianglePlan()))
	for want, change := range map[string]edit{
		"overlap":                       func(_ *rsa.Instance, r *rsa.Result) { r.Assignments[1].FirstSlot = 6 },
		"their guard band is 2":         func(_ *rsa.Instance, r *rsa.Result) { r.Assignments[1].FirstSlot = 8 },
		"their guard band is 1":         func(_ *rsa.Instance, r *rsa.Result) { r.Assignments[2].FirstSlot = 7 },
		"first_slot is 0":               func(_ *rsa.Instance, r *rsa.Result) { r.Assignments[0].FirstSlot = 0 },
		"needs 6 slots on this path":    func(_ *rsa.Instance, r *rsa.Result) { r.Assignments[0].Slots = 5 },
		"must run from":                 func(_ *rsa.Instance, r *rsa.Result) { r.Assignments[1].Path = []string{"b", "a"} },
		"not among its 1 candidate":     func(_ *rsa.Instance, r *rsa.Result) { r.K = 1 },
		`lacks connection "z"`:          func(_ *rsa.Instance, r *rsa.Result) { r.Assignments = r.Assignments[:2] },
		`"x" twice`:                     func(_ *rsa.Instance, r *rsa.Result) { r.Assignments[1] = r.Assignments[0] },
		"no connection of the instance": func(_ *rsa.Instance, r *rsa.Result) { r.Assignments[1].ID = "w" },
		"value is 11, not 10":           func(_ *rsa.Instance, r *rsa.Result) { r.Value = 10 },
		"value is 2, not 11":            func(_ *rsa.Instance, r *rsa.Result) { r.Objective = rsa.MinFrag },
		"is above the value":            func(_ *rsa.Instance, r *rsa.Result) { r.LowerBound = 12 },
		"certificate does not prove it": func(_ *rsa.Instance, r *rsa.Result) { r.LowerBound = 7 },
		"prove a bound of 6, not 7":     func(_ *rsa.Instance, r *rsa.Result) { r.Certificate.Bound = 7 },
		"must not be negative":          func(_ *rsa.Instance, r *rsa.Result) { r.Certificate.Weights[1].Weight = -1 },
		"status is optimal":             func(_ *rsa.Instance, r *rsa.Result) { r.Status = rsa.Optimal },
		"part of the space is not":      func(_ *rsa.Instance, r *rsa.Result) { r.Status = rsa.Complete },
		"rests on exhaustion":           func(_ *rsa.Instance, r *rsa.Result) { r.BoundProof = rsa.ProofExhaustion },
		"claims any route":              func(_ *rsa.Instance, r *rsa.Result) { r.BoundScope = rsa.ScopeAnyRoute },
		"do not add up":                 func(_ *rsa.Instance, r *rsa.Result) { r.Space.Pruned = "7" },
		"splb is 6, not 5":              func(_ *rsa.Instance, r *rsa.Result) { r.SPLB = 5 },
		"fit disagrees":                 func(_ *rsa.Instance, r *rsa.Result) { r.Fit = &rsa.Fit{Capacity: 10, Fits: true} },
		"first fit reaches 6": func(_ *rsa.Instance, r *rsa.Result) {
			r.Status, r.Space = rsa.Complete, rsa.Coverage{Size: "48", Covered: "48"}
		},
		"not the number of routings": func(_ *rsa.Instance, r *rsa.Result) { r.Space.Size = "9223372036854775831" },
		"more than space.size":       func(_ *rsa.Instance, r *rsa.Result) { r.Space = rsa.Coverage{Size: "48", Covered: "100"} },
		"off its first path":         func(_ *rsa.Instance, r *rsa.Result) { r.C, r.Space = 0, rsa.Coverage{Size: "1", Covered: "0"} },
		"capacity is 10, not 11": func(in *rsa.Instance, r *rsa.Result) {
			in.Capacity, r.Fit = 10, &rsa.Fit{Capacity: 11, Fits: true, Needed: 6}
		},
		"bounds the highest slot": func(_ *rsa.Instance, r *rsa.Result) {
			r.Objective, r.Value, r.LowerBound, r.BoundProof = rsa.MinFrag, 2, 1, rsa.ProofRouting
		},
		"the reserved slots 12 to 20": func(in *rsa.Instance, _ *rsa.Result) { in.Reserved = []rsa.Reservation{{First: 12, Last: 20}} },
		"it is pinned to slot 20": func(in *rsa.Instance, _ *rsa.Result) {
			in.Connections[1].Pin = &rsa.Pin{Path: []string{"a", "b"}, FirstSlot: 20}
		},
	} {
		in, r := parse(triangle), trianglePlan()
		change(in, r)
		if err := rsa.Verify(in, r); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// Each claim is tried just inside and just outside of what its grounds allow.
func TestClaimsAtTheirEdge(t *testing.T) {
	exhausted := func(c int, size string) func(*rsa.Result) {
		return func(r *rsa.Result) {
			r.BoundProof, r.C, r.Space, r.Status = rsa.ProofExhaustion, c, rsa.Coverage{Size: size, Covered: size}, rsa.Complete
		}
	}
	zero := func(bound int) func(*rsa.Result) {
		return func(r *rsa.Result) {
			r.Objective, r.Value, r.BoundProof, r.LowerBound = rsa.MinFrag, 2, rsa.ProofZero, bound
		}
	}
	fit := func(objective rsa.Objective, capacity int, impossible bool, needed int) func(*rsa.Result) {
		return func(r *rsa.Result) {
			r.Fit = (&rsa.Fit{Capacity: capacity, Impossible: impossible, Needed: needed})
			if objective == rsa.MinFrag {
				zero(0)(r)
			}
		}
	}
	for name, c := range map[string]struct{ holds, fails func(*rsa.Result) }{
		"exhaustion needs every connection": {exhausted(3, "48"), exhausted(2, "8")},
		"zero proves no more than 0":        {zero(0), zero(1)},
		"impossible needs the bound":        {fit(rsa.MinMax, 6, false, 6), fit(rsa.MinMax, 6, true, 6)},
		"impossible follows from the bound": {fit(rsa.MinMax, 5, true, 6), fit(rsa.MinMax, 5, false, 6)},
		"needed is no more than is proved":  {fit(rsa.MinFrag, 5, true, 6), fit(rsa.MinFrag, 5, true, 7)},
		"needed is the lower bound":         {fit(rsa.MinMax, 6, false, 6), fit(rsa.MinMax, 6, true, 7)},
	} {
		p := testkit.Must(rsa.NewProblem(parse(triangle), rsa.Params{K: 2}))
		good, bad := trianglePlan(), trianglePlan()
		c.holds(good)
		c.fails(bad)
		p.Params.Objective = good.Objective
		if err := p.Verify(good); err != nil {
			t.Errorf("%s: a true claim is refused: %v", name, err)
		}
		if p.Verify(bad) == nil {
			t.Errorf("%s: a false claim passes", name)
		}
	}
}

func TestEquallyShortPathsRankAsInTheSearch(t *testing.T) {
	in := parse(`{"format": 1, "nodes": ["a", "b", "c", "d"], "connections": [{"id": "x", "source": "a", "target": "c", "slots": 1}], "links": [
		{"source": "a", "target": "b"}, {"source": "b", "target": "c"}, {"source": "c", "target": "d"}, {"source": "d", "target": "a"}]}`)
	r := &rsa.Result{Objective: rsa.MinMax, K: 2, Value: 1, Status: rsa.Stopped,
		Assignments: []rsa.Assignment{{ID: "x", Path: []string{"a", "d", "c"}, FirstSlot: 1, Slots: 1}}}
	testkit.Check(t, rsa.Verify(in, r))
	r.K = 1
	if !strings.Contains(fmt.Sprint(rsa.Verify(in, r)), "rank by their nodes' names") {
		t.Error(rsa.Verify(in, r))
	}
}

// A claim that rests on the search passes just when plain first fit does not beat it.
func TestFirstFitRefutesWhatItBeats(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, oracle.Shape{Connections: 10, Width: 4, K: 2})
		plain := oracle.FirstFit(p, nil, nil)
		// The connections far apart, above all that is fixed.
		plan := &rsa.Plan{Route: make([]int32, len(p.Demands))}
		for i, d := range p.Demands {
			plan.FirstSlot = append(plan.FirstSlot, int32(cmp.Or(d.PinnedSlot, 1000*(i+1))))
		}
		r := p.Result(plan, rsa.Bound{}, rsa.Coverage{Size: "1", Covered: "0"})
		measured := testkit.Must(p.PlanOf(r))
		for bound := plain; bound <= min(plain+1, measured.Value-1); bound++ {
			r = p.Result(measured, rsa.Bound{}, r.Space)
			r.LowerBound, r.BoundProof, r.Status = bound, "", rsa.Stopped
			if err := rsa.Verify(p.Instance, r); (err == nil) != (bound == plain) {
				t.Fatalf("first fit gives %d; a bound of %d: %v", plain, bound, err)
			}
		}
	})
}

func TestReservedSlotsAreNoFragments(t *testing.T) {
	in, r := parse(triangle), trianglePlan()
	in.Reserved = []rsa.Reservation{{First: 9, Last: 10, Links: []rsa.LinkRef{{Source: "a", Target: "b"}}}, {First: 40, Last: 50}}
	// On a–b, slots 7 and 8 hold one guard slot and one fragment, and 11 to 13 one and two. On b–c there are two.
	r.Assignments[1].FirstSlot, r.Objective, r.Value, r.LowerBound, r.BoundProof = 14, rsa.MinFrag, 5, 0, rsa.ProofZero
	testkit.Check(t, rsa.Verify(in, r))
}

func ExampleVerify() {
	in, _ := rsa.ParseInstance([]byte(`{"format": 1, "nodes": ["a", "b"], "links": [{"source": "a", "target": "b"}],
		"connections": [{"id": "x", "source": "a", "target": "b", "slots": 3}, {"id": "y", "source": "b", "target": "a", "slots": 2}]}`))
	result, _ := rsa.ParseResult([]byte(`{"format": 1, "objective": "min-max", "k": 1, "value": 4, "status": "stopped", "assignments": [
		{"id": "x", "path": ["a", "b"], "first_slot": 1, "slots": 3}, {"id": "y", "path": ["b", "a"], "first_slot": 3, "slots": 2}]}`))
	fmt.Println(rsa.Verify(in, result))
	// Output: on the link from "a" to "b", "x" (slots 1 to 3) and "y" (slots 3 to 4) overlap
}
