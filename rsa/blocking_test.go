package rsa_test

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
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

func TestWhatIsLitStaysWithoutItsBackup(t *testing.T) {
	for _, c := range []struct {
		links string
		path  []string
		want  rsa.Reason
	}{
		{"ab bc ca", nodes("ab"), rsa.NoSpectrum}, {"ab bc ca", nil, rsa.NoSpectrum},
		{"ab:duct bc:duct ca", nodes("ab"), rsa.NotDisjoint}, {"ab:duct bc:duct ca", nil, rsa.NotDisjoint},
	} {
		in := network(c.links, rsa.Connection{ID: "lit", Source: "a", Target: "b", Slots: 2, Protection: rsa.ByLink, Pin: &rsa.Pin{Path: c.path, FirstSlot: 1}},
			rsa.Connection{ID: "big", Source: "a", Target: "c", Slots: 4})
		in.Capacity, in.Reserved = 4, []rsa.Reservation{{First: 1, Last: 2, Links: []rsa.LinkRef{{Source: "c", Target: "b"}}}}
		params := rsa.Params{K: 4, AutoK: true, C: rsa.All, Objective: rsa.MinBlocking}
		r := solved(t, in, params)
		if len(r.Assignments) != 2 || !r.Assignments[0].Pinned || len(r.Blocked) > 0 || r.Value != 2 || !slices.Equal(r.MissingBackups, []rsa.Blocked{{ID: "lit", Reason: c.want}}) {
			t.Fatalf("%+v: %+v, blocked %v, without backups %v", c, r.Assignments, r.Blocked, r.MissingBackups)
		}
		if plan, err := testkit.Must(rsa.NewProblem(in, params)).PlanOf(r); err != nil || plan.Value != 2 {
			t.Errorf("as a plan to start from: %+v, %v", plan, err)
		}
		for want, change := range map[string]func(*rsa.Result){
			"missing_backups does not list it": func(r *rsa.Result) { r.MissingBackups = nil },
			"missing_backups has 2 entries":    func(r *rsa.Result) { r.MissingBackups = append(r.MissingBackups, rsa.Blocked{ID: "big"}) },
			`"lit", which is pinned`: func(r *rsa.Result) {
				r.Assignments, r.Blocked, r.MissingBackups = r.Assignments[1:], r.MissingBackups, nil
			},
		} {
			changed := *r
			change(&changed)
			if err := rsa.Verify(in, &changed); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%v, want %s", err, want)
			}
		}
	}
}

func TestEveryPinThatHasAPlaceIsInThePlan(t *testing.T) {
	missing := 0
	rapid.Check(t, func(rt *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(rt, "seed"), 0))
		in := oracle.Instance(rng, oracle.Shape{Connections: 5, Width: 3, Rates: true, Planning: true})
		c := &in.Connections[0]
		in.Capacity, in.Guard.Pairs, c.Protection, c.Pin = 7, nil, rsa.ByLink, cmp.Or(c.Pin, &rsa.Pin{FirstSlot: 1 + rng.IntN(3)})
		params := rsa.Params{K: 1 + rng.IntN(3), AutoK: rng.IntN(2) == 0, C: rng.IntN(3) - 1, Objective: rsa.MinBlocking}
		if _, err := rsa.NewProblem(in, params); err != nil {
			return // pins may clash
		}
		r := solved(t, in, params)
		missing += len(r.MissingBackups)
		for _, c := range r.BlockedConnections {
			if c.Pin == nil {
				continue
			}
			// It would be blocked too if it asked for no backup.
			bare := *in
			bare.Connections = slices.Clone(in.Connections)
			bare.Connections[slices.IndexFunc(in.Connections, func(o rsa.Connection) bool { return o.ID == c.ID })].Protection = ""
			if c.Pin.Path != nil || !slices.ContainsFunc(solved(t, &bare, params).Blocked, func(b rsa.Blocked) bool { return b.ID == c.ID }) {
				rt.Fatalf("the pin of %s is lost", c.ID)
			}
		}
	})
	if missing == 0 {
		t.Error("no backup was ever missing")
	}
}

func TestByPriorityNoLowerConnectionsDisplaceAHigherOne(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(rt, "seed"), 0))
		in := network("ab")
		in.Capacity, in.BlockingOrder = 3+rng.IntN(8), rsa.BlockByPriority
		for n := range 5 {
			in.Connections = append(in.Connections, rsa.Connection{ID: fmt.Sprint(n), Source: "a", Target: "b", Slots: 1 + rng.IntN(4), Priority: float64(rng.IntN(3)) - 0.5})
		}
		// lost returns the blocked slots of each priority, highest first.
		lost := func(blocked []rsa.Connection) []int {
			slots := make([]int, 3)
			for _, c := range blocked {
				slots[int(1.5-c.Priority)] += c.Slots
			}
			return slots
		}
		want := lost(in.Connections)
		for carried := range 1 << len(in.Connections) {
			blocked, load := []rsa.Connection(nil), 0
			for n, c := range in.Connections {
				if carried>>n&1 == 1 {
					load += c.Slots
				} else {
					blocked = append(blocked, c)
				}
			}
			if load <= in.Capacity && slices.Compare(lost(blocked), want) < 0 {
				want = lost(blocked)
			}
		}
		if r := solved(t, in, rsa.Params{K: 1, C: 5, Objective: rsa.MinBlocking}); !slices.Equal(lost(r.BlockedConnections), want) || r.Caveats != nil {
			rt.Fatalf("blocked %v, want %v; caveats %q", lost(r.BlockedConnections), want, r.Caveats)
		}
	})
}

func TestTooManyPrioritiesForAStrictOrderGetACaveat(t *testing.T) {
	in := network("ab")
	in.Capacity, in.BlockingOrder = 10, rsa.BlockByPriority
	for n := range 40 {
		in.Connections = append(in.Connections, rsa.Connection{ID: fmt.Sprint(n), Source: "a", Target: "b", Slots: 1, Priority: float64(n)})
	}
	r := solved(t, in, rsa.Params{K: 1, Objective: rsa.MinBlocking})
	if len(r.Caveats) != 1 || !strings.Contains(r.Caveats[0], "counts about 1.") || r.Assignments[0].ID != "30" {
		t.Errorf("caveats %q, and the lowest carried is %s", r.Caveats, r.Assignments[0].ID)
	}
}
