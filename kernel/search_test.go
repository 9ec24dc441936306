package kernel

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/kernel/internal/model"
	"symfree/rsa"
)

func TestMain(m *testing.M) {
	testkit.SeedProperties("2000")
	m.Run()
}

func TestThreadsEqualEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, oracle.Shape{Connections: 12, Width: 5, K: 3, C: 4})
		m := NewModel(p)
		best := checked(t, m)
		thread, rest := m.NewThread(best, 0), m.Space().All()
		for !rest.Empty() {
			rest.Lo = thread.Turn(rest).Hi
		}
		if plan, _ := best.Get(); plan.Value != oracle.Algorithm1(p) {
			t.Fatalf("value %d, want %d", plan.Value, oracle.Algorithm1(p))
		}
	})
}

// A fataler is the T of testing or of rapid.
type fataler interface {
	Helper()
	Fatal(...any)
}

// checked returns a Best that fails the test on any plan that the verifier refuses.
func checked(t fataler, m *Model) (best *Best) {
	best = m.NewBest(func() {
		plan, _ := best.Get()
		testkit.Check(t, m.Problem().Check(plan))
	})
	return best
}

func TestLocalSearchMakesOnlyFeasiblePlans(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, oracle.Shape{Connections: 24, Width: 6, K: 3, C: rsa.All, AutoK: rapid.Bool().Draw(t, "auto"), Rates: rapid.Bool().Draw(t, "rates"),
			Planning: rapid.Bool().Draw(t, "planning"), Channels: rapid.Bool().Draw(t, "channels")})
		m := NewOpenModel(p)
		best := checked(t, m)
		thread := m.NewThread(best, 0)
		if p.Params.Objective == rsa.MinFrag {
			if plan, _ := best.Get(); plan.Highest == rsa.NoPlan {
				thread.pack(model.TurnWork)
			}
			thread.slide(model.TurnWork)
			return
		}
		for relaxing(thread) {
			thread.relax(model.TurnWork)
		}
		thread.pack(model.TurnWork)
	})
}

func search(t fataler, p *rsa.Problem, turns int) (*rsa.Plan, rsa.Bound) {
	t.Helper()
	m := NewOpenModel(p)
	best := checked(t, m)
	thread, rest := m.NewThread(best, 0), m.Space().All()
	for ; turns > 0 && !best.Settled(); turns-- {
		rest.Lo = thread.Turn(rest).Hi
	}
	return best.Get()
}

func TestLocalSearchClosesTheGapOnNSFNET(t *testing.T) {
	for seed, mix := range []string{"low", "uniform", "high"} {
		in := testkit.Instance("nsfnet", mix, int64(seed))
		in.Guard.Default = seed % 2
		if plan, bound := search(t, testkit.Must(rsa.NewProblem(in, rsa.Params{K: 4, C: rsa.All})), 1500); plan.Value > bound.Highest+1 {
			t.Errorf("%s: value %d, bound %d", mix, plan.Value, bound.Highest)
		}
	}
}

func TestOneThreadRepeatsItself(t *testing.T) {
	for _, objective := range []rsa.Objective{rsa.MinMax, rsa.MinFrag} {
		run := func(seed int64) []int32 {
			params := rsa.Params{K: 3, C: rsa.All, Objective: objective, Seed: seed}
			plan, _ := search(t, testkit.Must(rsa.NewProblem(testkit.Instance("geant2", "low", 3), params)), 60)
			return plan.FirstSlot
		}
		if first := run(1); !slices.Equal(first, run(1)) || slices.Equal(first, run(2)) {
			t.Errorf("%s: a seed must give one plan, and another seed another", objective)
		}
	}
}

func TestGuardPairsAmongThousandsOfDemands(t *testing.T) {
	in := testkit.Instance("nsfnet", "low", 1)
	for i := 0; len(in.Connections) <= 2048; i++ { // beyond a dense table
		c := in.Connections[i]
		c.ID = fmt.Sprint("more", i)
		in.Connections = append(in.Connections, c)
		in.Guard.Pairs = append(in.Guard.Pairs, rsa.GuardPair{A: c.ID, B: in.Connections[i].ID, Slots: 5 * (i % 2)})
	}
	in.Guard.Default = 1
	p := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 3, C: rsa.All}))
	start, _ := search(t, p, 0)
	if plan, bound := search(t, p, 400); plan.Value >= start.Value || bound.Highest > plan.Value {
		t.Fatalf("from %d to %d, with bound %d", start.Value, plan.Value, bound.Highest)
	}
}

func TestMinFragFitsTheCapacityFirst(t *testing.T) {
	in := testkit.Instance("nsfnet", "uniform", 1)
	tight, _ := search(t, testkit.Must(rsa.NewProblem(in, rsa.Params{K: 4, C: rsa.All})), 300)
	in.Capacity = tight.Highest + 3
	p := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 4, C: rsa.All, Objective: rsa.MinFrag}))
	start, _ := search(t, p, 0)
	if plan, _ := search(t, p, 300); start.Highest <= in.Capacity || plan.Highest > in.Capacity {
		t.Fatalf("from %d slots to %d, for a capacity of %d", start.Highest, plan.Highest, in.Capacity)
	}
}

func TestAutoKFindsTheLongWayRound(t *testing.T) {
	in := &rsa.Instance{Format: 1, Nodes: []string{"s", "t"}, Links: []rsa.Link{{Source: "s", Target: "t"}}}
	for i := range 7 {
		via := fmt.Sprint("via", i)
		in.Nodes, in.Links = append(in.Nodes, via), append(in.Links, rsa.Link{Source: "s", Target: via}, rsa.Link{Source: via, Target: "t"})
	}
	for i := range 16 {
		in.Connections = append(in.Connections, rsa.Connection{ID: fmt.Sprint(i), Source: "s", Target: "t", Slots: 1})
	}
	if plan, bound := search(t, testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, AutoK: true, C: rsa.All})), 100); plan.Value != 2 || bound.Highest != 2 {
		t.Fatalf("16 slots over 8 paths: value %d, bound %d", plan.Value, bound.Highest)
	}
}

// Two connections share their one candidate path, and another route is free.
func TestWhatHoldsOnTheCandidatesIsNotPublishedForAnyRoute(t *testing.T) {
	in := &rsa.Instance{Format: 1, Nodes: []string{"s", "t", "via"},
		Links:       []rsa.Link{{Source: "s", Target: "t"}, {Source: "s", Target: "via"}, {Source: "via", Target: "t"}},
		Connections: []rsa.Connection{{ID: "a", Source: "s", Target: "t", Slots: 3}, {ID: "b", Source: "s", Target: "t", Slots: 3}}}
	for autoK, want := range map[bool]int{false: 6, true: 3} {
		m := NewModel(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, AutoK: autoK, C: 2})))
		best := m.NewBest(nil)
		best.Raise(m.Relax(context.Background()))
		best.Raise(rsa.Bound{Highest: 6, Scope: rsa.ScopeCandidates, Proof: rsa.ProofRouting})
		if _, bound := best.Get(); bound.Highest != want || m.Exact() == autoK {
			t.Errorf("AutoK %v: bound %d, want %d; exact: %v", autoK, bound.Highest, want, m.Exact())
		}
	}
}

// On a ring this long the relaxation settles on the first routes before it looks for others.
func TestAutoKFindsRoutesLateOnALargeNetwork(t *testing.T) {
	const nodes = 700
	in := &rsa.Instance{Format: 1}
	for n := range nodes {
		in.Nodes, in.Links = append(in.Nodes, fmt.Sprint(n)), append(in.Links, rsa.Link{Source: fmt.Sprint(n), Target: fmt.Sprint((n + 1) % nodes)})
	}
	for i := range 10 {
		in.Connections = append(in.Connections, rsa.Connection{ID: fmt.Sprint(i), Source: "0", Target: "1", Slots: 3})
	}
	if plan, bound := search(t, testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, AutoK: true, C: rsa.All})), 500); plan.Value != 15 || bound.Highest != 15 {
		t.Fatalf("30 slots over two ways round: value %d, bound %d", plan.Value, bound.Highest)
	}
}
