package kernel

import (
	"strconv"
	"testing"

	"symfree/internal/testkit"
	"symfree/internal/testkit/dense"
	"symfree/rsa"
)

func TestAPlantedRingIsPackedExactly(t *testing.T) {
	m := NewModel(testkit.Must(rsa.NewProblem(dense.Planted(dense.Ring(20), 320, dense.OpticalWidths, 1), rsa.Params{K: 1, C: rsa.All})))
	best := m.NewBest(nil)
	for thread, turns := m.NewThread(best, 0), 0; turns < 1000 && !best.Settled(); turns++ {
		thread.Turn(m.Space().All())
	}
	plan, _ := best.Get()
	testkit.Check(t, m.Problem().Check(plan))
	if plan.Highest != 320 {
		t.Fatalf("highest slot %d", plan.Highest)
	}
}

// Each of many links has two blocks of 3 slots on a grid of 4. No bound sees the slot between
// them, and the orders of all links together are too many to cover.
func TestExhaustingTheOnlyRoutingCoversTheSpace(t *testing.T) {
	in := &rsa.Instance{Format: 1, Nodes: []string{"hub"}}
	for n := range 60 {
		leaf := strconv.Itoa(n)
		in.Nodes, in.Links = append(in.Nodes, leaf), append(in.Links, rsa.Link{Source: "hub", Target: leaf})
		for _, id := range []string{"a", "b"} {
			in.Connections = append(in.Connections, rsa.Connection{ID: id + leaf, Source: "hub", Target: leaf, Slots: 3, Grid: 4})
		}
	}
	m := NewModel(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, C: rsa.All})))
	best := m.NewBest(nil)
	thread, rest := m.NewThread(best, 0), m.Space().All()
	for turns := 0; turns < 20 && !rest.Empty(); turns++ {
		rest.Lo = thread.Turn(rest).Hi
	}
	if plan, _ := best.Get(); !rest.Empty() || plan.Highest != 7 || !thread.fit.fitter.Exhausted() {
		t.Fatalf("highest slot %d, with %v left", plan.Highest, rest)
	}
}
