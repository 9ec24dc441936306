package bound

import (
	"context"
	"math"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
	"symfree/rsa"
)

func TestMain(m *testing.M) {
	testkit.SeedProperties("700")
	m.Run()
}

// leastLoad returns the least highest slot with room for the load of some routing, by trying all.
func leastLoad(m *model.Model) int32 {
	load := m.BaseLoad(m.Free)
	var from func(i int) int32
	from = func(i int) int32 {
		if i == m.Free {
			highest := int32(0)
			for l := range load {
				for load[l] > m.Room(l, highest) {
					highest++
				}
			}
			return highest
		}
		least := int32(math.MaxInt32)
		for _, r := range m.Routes[i] {
			for _, l := range r.Links {
				load[l] += r.Load
			}
			least = min(least, from(i+1))
			for _, l := range r.Links {
				load[l] -= r.Load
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
		m := model.New(p)
		best := model.NewBest(m, spectrum.FirstFit(m), nil)
		b := NewBounder(m, best)
		for b.Relaxing() {
			b.Advance(model.TurnWork)
		}
		_, relaxed := best.Get()
		if checked := p.WeightBound(relaxed.Weights); checked != relaxed.Highest {
			t.Fatalf("the kernel makes %d of its weights, and the verifier %d", relaxed.Highest, checked)
		}
		for !b.Done() {
			b.Advance(model.TurnWork)
		}
		want := max(int(leastLoad(m)), p.WeightBound(make([]int64, m.Links)))
		if _, bound := best.Get(); bound.Highest != want {
			t.Fatalf("bound %d, want %d", bound.Highest, want)
		}
	})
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
		if space := model.New(every.Narrow(rsa.MaxK, rsa.All)).Space().Size(); space.Int64() > 1e7 {
			t.Skip("too many routings to try")
		}
		if least := max(int(leastLoad(model.New(every))), every.WeightBound(make([]int64, len(in.Links)))); bound.Highest > least {
			t.Fatalf("bound %d, but some routing needs only %d", bound.Highest, least)
		}
	})
}

func TestProofsOnTheCandidatesDoNotRaiseTheAnyRouteBound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := oracle.Problem(t, oracle.Shape{Connections: 5, Width: 5, K: 1}).Instance
		m := model.New(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 2, AutoK: true, C: rsa.All})))
		best := model.NewBest(m, spectrum.FirstFit(m), nil)
		for b := NewBounder(m, best); !b.Done(); {
			b.Advance(model.TurnWork)
		}
		plan, bound := best.Get()
		if least := oracle.BruteForce(oracle.AnyRoute(m.Problem), plan.Highest); bound.Highest > least {
			t.Fatalf("bound %d by %s, but the optimum is %d", bound.Highest, bound.Proof, least)
		}
	})
}
