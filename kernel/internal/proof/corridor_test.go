package proof

import (
	"cmp"
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/kernel/internal/model"
	"symfree/rsa"
)

// drawInService returns a ring with two chords, whose links have scattered slots reserved.
func drawInService(t *rapid.T) *rsa.Problem {
	const nodes, slots = 5, 7
	in, params := &rsa.Instance{Format: 1}, rsa.Params{K: 1, AutoK: true, C: rsa.All}
	in.Guard.Default = rapid.IntRange(0, 1).Draw(t, "guard")
	if rapid.IntRange(0, 3).Draw(t, "blocking") > 0 {
		in.Capacity, params.Objective = slots, rsa.MinBlocking
	}
	for n := range nodes {
		in.Nodes = append(in.Nodes, fmt.Sprint(n))
	}
	for _, ends := range [][2]int{{0, 1}, {1, 2}, {2, 3}, {3, 4}, {4, 0}, {0, 2}, {1, 3}} {
		link := rsa.Link{Source: in.Nodes[ends[0]], Target: in.Nodes[ends[1]], Fibres: 1 + rapid.IntRange(0, 5).Draw(t, "fibres")/5}
		in.Links = append(in.Links, link)
		for _, slot := range rapid.SliceOfNDistinct(rapid.IntRange(1, slots), 0, 3, rapid.ID).Draw(t, "reserved") {
			in.Reserved = append(in.Reserved, rsa.Reservation{First: slot, Last: slot, Links: []rsa.LinkRef{{Source: link.Source, Target: link.Target}}})
		}
	}
	for i := range rapid.IntRange(2, 4).Draw(t, "connections") {
		ends := rapid.SliceOfNDistinct(rapid.SampledFrom(in.Nodes), 2, 2, rapid.ID).Draw(t, "ends")
		in.Connections = append(in.Connections, rsa.Connection{ID: fmt.Sprint(i), Source: ends[0], Target: ends[1], Slots: rapid.IntRange(1, 3).Draw(t, "width")})
	}
	return testkit.Must(rsa.NewProblem(in, params))
}

func TestWindowsProveTheOptimumOnAnyRouteOfANetworkInService(t *testing.T) {
	seen := map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		p := drawInService(t)
		trial := newTrial(model.NewOpen(p))
		best := int32(oracle.BruteForce(oracle.AnyRoute(p), cmp.Or(p.Instance.Capacity, int(trial.value))))
		trial.run(drawRandom(t), 20_000, math.MaxInt)
		if trial.bound != best {
			t.Fatalf("bound %d, but the best plan has %d", trial.bound, best)
		}
		testkit.Check(t, trial.checkAll(seen))
		testkit.Check(t, trial.checkNoneProves(best+1))
	})
	if seen["windowed"] == 0 || seen[" cell "] == 0 {
		t.Errorf("no proof has windows and cells: %v", seen)
	}
}
