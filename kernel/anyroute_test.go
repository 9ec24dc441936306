package kernel

import (
	"math/rand/v2"
	"testing"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

// searchAnyRoute searches as solve does with k auto, for a while or until it has a value, and returns the best.
func searchAnyRoute(t *testing.T, p *rsa.Problem, goal int) int {
	AddAllRoutes(p)
	m := NewOpenModel(p)
	best := checked(t, m)
	thread, rest := m.NewThread(best, 0), m.Space().All()
	for thread.turns < 500 && best.shared.Cost() > int64(goal) {
		rest.Lo = thread.Turn(rest).Hi
	}
	return int(best.shared.Cost())
}

// The networks are dense, so that most connections have too many routes to list.
func TestAutoKIsNoWorseThanALargeKOnATinyInstance(t *testing.T) {
	shape := oracle.Shape{Connections: 3, Nodes: 8, Width: 4, Rates: true, Planning: true}
	for seed, tried := uint64(0), 0; tried < 500; seed++ {
		shape.Tangled = seed%4 > 0
		in, params := oracle.Instance(rand.New(rand.NewPCG(seed, 0)), shape), rsa.Params{K: rsa.MaxK, C: rsa.All}
		if in.Capacity > 0 {
			params.Objective = rsa.MinBlocking
		}
		wide, err := rsa.NewProblem(in, params)
		if err != nil { // pins may clash
			continue
		}
		tried++
		want, _ := search(t, wide, 10)
		params.K, params.AutoK = 4, true
		if got := searchAnyRoute(t, testkit.Must(rsa.NewProblem(in, params)), want.Value); got > want.Value {
			t.Errorf("seed %d: k auto gives %d, and k=%d gives %d", seed, got, rsa.MaxK, want.Value)
		}
	}
}

func TestAutoKFindsNarrowRoutesThroughAViaNode(t *testing.T) {
	p := testkit.Must(rsa.NewProblem(stored(t, "via.json"), rsa.Params{K: 4, AutoK: true, C: rsa.All, Metric: rsa.ByKm}))
	if got := searchAnyRoute(t, p, 3); got != 3 {
		t.Fatalf("highest slot %d, want 3", got)
	}
}
