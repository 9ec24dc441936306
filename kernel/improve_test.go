package kernel

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

// leastLoad returns the least highest slot with room for the load of some routing, by trying all.
func leastLoad(m *Model) int32 {
	load := m.baseLoad(m.free)
	var from func(i int) int32
	from = func(i int) int32 {
		if i == m.free {
			highest := int32(0)
			for l := range load {
				for load[l] > m.room(l, highest) {
					highest++
				}
			}
			return highest
		}
		least := int32(math.MaxInt32)
		for _, r := range m.routes[i] {
			for _, l := range r.links {
				load[l] += r.load
			}
			least = min(least, from(i+1))
			for _, l := range r.links {
				load[l] -= r.load
			}
		}
		return least
	}
	return from(0)
}

func TestBranchAndBoundFindsTheLeastLoad(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, oracle.Shape{Connections: 8, Width: 9, K: 3, C: rsa.All})
		p.Params.Objective = rsa.MinMax
		m := NewModel(p)
		best := m.NewBest(nil)
		thread := m.NewThread(best, 0)
		for thread.prover == nil {
			thread.bound()
		}
		_, relaxed := best.Get()
		if checked := p.WeightBound(relaxed.Weights); checked != relaxed.Highest {
			t.Fatalf("the kernel makes %d of its weights, and the verifier %d", relaxed.Highest, checked)
		}
		for !thread.prover.done {
			thread.bound()
		}
		want := max(int(leastLoad(m)), p.WeightBound(make([]int64, m.links)))
		if _, bound := best.Get(); bound.Highest != want {
			t.Fatalf("bound %d, want %d", bound.Highest, want)
		}
	})
}

// checked returns a Best that fails the test on any plan that the verifier refuses.
func checked(t interface {
	Helper()
	Fatal(...any)
}, m *Model,
) (best *Best) {
	best = m.NewBest(func() {
		plan, _ := best.Get()
		testkit.Check(t, m.problem.Check(plan))
	})
	return best
}

func TestLocalSearchMakesOnlyFeasiblePlans(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, oracle.Shape{Connections: 24, Width: 6, K: 3, C: rsa.All})
		m := NewModel(p)
		best, rng := checked(t, m), newRandom(p.Params.Seed, 0)
		if !m.minMax {
			newSlider(m, best, rng).improve(turnWork)
			return
		}
		for thread := m.NewThread(best, 0); thread.prover == nil; {
			thread.bound()
		}
		newLowerer(m, best, rng).improve(turnWork)
	})
}

func search(t *testing.T, p *rsa.Problem, turns int) (*rsa.Plan, rsa.Bound) {
	t.Helper()
	var anyRoute rsa.Bound
	if p.Params.AutoK {
		anyRoute = AddRoutes(context.Background(), p)
	}
	m := NewModel(p)
	best := checked(t, m)
	best.Raise(anyRoute)
	for thread, rest := m.NewThread(best, 0), m.Space().All(); turns > 0 && !best.Settled(); turns-- {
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
	for i := 0; len(in.Connections) <= denseGuards; i++ {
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

func TestAutoKBoundsAnyRoute(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := oracle.Problem(t, oracle.Shape{Connections: 5, Width: 3, K: 1}).Instance
		in.Modulation = &rsa.Modulation{Gbps: []float64{100}, Levels: []rsa.Level{
			{MaxHops: 1, Slots: []int{2}}, {MaxKm: 200, MaxHops: 3, Slots: []int{1}}, {MaxHops: 2, Slots: []int{3}}, {Slots: []int{4}}}}
		for i := range in.Connections {
			if c := &in.Connections[i]; c.Slots > 1 && c.Pin == nil {
				c.Slots, c.Gbps = 0, 100
			}
		}
		bound := AddRoutes(context.Background(), testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, AutoK: true})))
		every := testkit.Must(rsa.NewProblem(in, rsa.Params{K: rsa.MaxK}))
		if space := NewModel(every.Narrow(rsa.MaxK, rsa.All)).Space().Size(); space.Int64() > 1e7 {
			t.Skip("too many routings to try")
		}
		if least := max(int(leastLoad(NewModel(every))), every.WeightBound(make([]int64, len(in.Links)))); bound.Highest > least {
			t.Fatalf("bound %d, but some routing needs only %d", bound.Highest, least)
		}
	})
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

func TestLuby(t *testing.T) {
	for i, want := range []int{1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8} {
		if got := luby(i + 1); got != want {
			t.Errorf("term %d is %d, want %d", i+1, got, want)
		}
	}
}
