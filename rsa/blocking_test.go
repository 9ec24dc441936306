package rsa_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
	"symfree/worker"
)

// solved returns the result of a short search, which has passed the verifier as a stored one.
func solved(t testing.TB, in *rsa.Instance, params rsa.Params) *rsa.Result {
	t.Helper()
	r, err := worker.Solve(context.Background(), testkit.Must(rsa.NewProblem(in, params)), worker.Options{Threads: 1, Limits: rsa.Limits{Turns: 50}})
	testkit.Check(t, err)
	testkit.Check(t, rsa.Verify(in, r))
	return r
}

func TestViaNodesThatTheShortestSearchGivesUpOnStillGetPaths(t *testing.T) {
	t.Parallel()
	in := grid(10)
	in.Connections = []rsa.Connection{{ID: "x", Source: "n0_5", Target: "n5_0", Via: []string{"n9_3", "n6_8"}, Slots: 1}}
	p := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 3, C: 1}))
	r := testkit.Must(worker.Solve(context.Background(), p, worker.Options{Threads: 1}))
	if len(p.Demands[0].Routes) != 3 || len(r.Caveats) != 1 || !strings.Contains(r.Caveats[0], `"x" gave up`) {
		t.Errorf("%d routes, and the caveats %q", len(p.Demands[0].Routes), r.Caveats)
	}
}

func TestAConnectionThatIsGivenUpOnIsBlockedAndProvesNothing(t *testing.T) {
	t.Parallel()
	// Its first and last stages must cross, which takes the search too long to prove.
	in := grid(10)
	in.Capacity, in.Connections = 4, []rsa.Connection{
		{ID: "hard", Source: "n0_5", Target: "n5_0", Via: []string{"n9_5", "n5_9"}, Slots: 3},
		{ID: "easy", Source: "n0_0", Target: "n9_9", Slots: 1}, {ID: "wide", Source: "n0_0", Target: "n0_1", Slots: 5}}
	p := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 2, C: rsa.All, Objective: rsa.MinBlocking}))
	r := testkit.Must(worker.Solve(context.Background(), p, worker.Options{Threads: 1, Limits: rsa.Limits{Turns: 200}}))
	if got := fmt.Sprint(r.Blocked, r.Value, r.LowerBound); got != "[{hard gave-up} {wide spectrum}] 8 5" || r.Status == rsa.Optimal {
		t.Errorf("%s, %s", got, r.Status)
	}
	r.LowerBound, r.Status, r.BoundProof = 8, rsa.Optimal, rsa.ProofWeights
	r.Certificate = &rsa.Certificate{Bound: 8}
	if err := p.Verify(r); err == nil || !strings.Contains(err.Error(), "prove a bound of 0, not 8") {
		t.Errorf("a bound that counts it: %v", err)
	}
}

func TestAGroupThatRunsOutOfCandidatesDoesNotBlameTheSpectrum(t *testing.T) {
	// x and y have only their shortest path, which they share.
	in := network("ab ac cb", rsa.Connection{ID: "x", Source: "a", Target: "b", Slots: 2}, rsa.Connection{ID: "y", Source: "a", Target: "b", Slots: 1})
	in.Capacity, in.Disjoint = 9, []rsa.Group{{Connections: []string{"x", "y"}, By: rsa.ByLink}}
	p := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, C: rsa.All, Objective: rsa.MinBlocking}))
	p.Demands[1].Routes[0] = p.Demands[0].Routes[0]
	p.Demands[1].Routes[0].Slots = 1
	r := p.Result(&rsa.Plan{Route: []int32{0, rsa.BlockedRoute}, FirstSlot: []int32{1, 1}, Value: 1, Highest: 2}, rsa.Bound{}, rsa.Coverage{})
	r.Status = rsa.Stopped
	if r.Blocked[0].Reason != rsa.FewPaths {
		t.Errorf("it is blocked for %s", r.Blocked[0].Reason)
	}
	for reason, sound := range map[rsa.Reason]bool{rsa.FewPaths: true, rsa.NotDisjoint: false, rsa.OutOfReach: false} {
		r.Blocked[0].Reason = reason
		if err := p.Verify(r); (err == nil) != sound {
			t.Errorf("%s: %v", reason, err)
		}
	}
}

func TestEveryReasonIsTrueOfAllPaths(t *testing.T) {
	seen := map[rsa.Reason]bool{}
	rapid.Check(t, func(rt *rapid.T) {
		in, rng := drawPlanning(rt)
		in.Capacity, in.Disjoint = 4, append(in.Disjoint, rsa.Group{By: rsa.ByLink})
		for _, c := range in.Connections {
			in.Disjoint[len(in.Disjoint)-1].Connections = append(in.Disjoint[len(in.Disjoint)-1].Connections, c.ID)
		}
		r := solved(t, in, rsa.Params{K: 1 + rng.IntN(2), C: rng.IntN(3), Objective: rsa.MinBlocking})
		for _, b := range r.Blocked {
			n := slices.IndexFunc(in.Connections, func(c rsa.Connection) bool { return c.ID == b.ID })
			apart := eachRouting(alone(in, n), nil, func(legs [][2]rsa.Path) bool {
				return !slices.ContainsFunc(r.Assignments, func(a rsa.Assignment) bool {
					return slices.ContainsFunc(in.Disjoint, func(g rsa.Group) bool {
						return slices.Contains(g.Connections, a.ID) && slices.Contains(g.Connections, b.ID) && !oracle.Disjoint(in, a.Path, legs[0][0].Nodes, g.By)
					})
				})
			})
			seen[b.Reason] = true
			if apart != (b.Reason == rsa.NoSpectrum || b.Reason == rsa.FewPaths) {
				rt.Fatalf("%s is blocked for %s; it has a route apart from the others: %v", b.ID, b.Reason, apart)
			}
		}
	})
	if !seen[rsa.FewPaths] || !seen[rsa.NotDisjoint] || !seen[rsa.NoSpectrum] {
		t.Errorf("some reason never applied: %v", seen)
	}
}
