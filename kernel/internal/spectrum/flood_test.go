package spectrum

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit/oracle"
	"symfree/kernel/internal/model"
	"symfree/rsa"
)

func TestAFloodFindsTheLowestStartOnAnyPathOfFewestHops(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := model.NewOpen(oracle.Problem(t, oracle.Shape{Connections: 4, Width: 3, K: 1, C: rsa.All, AutoK: true, Nodes: 7}))
		s, net, rng := New(m), m.Network(), model.NewRandom(rapid.Int64().Draw(t, "seed"), 0)
		for range rng.Below(30 * m.Links) {
			s.flip([]int32{int32(rng.Below(m.Links))}, int32(rng.Below(150)), int32(1+rng.Below(40)))
		}
		flood, width := NewFlood(s), int32(1+rng.Below(WidestFlood))
		for i := range int32(m.Free) {
			if net.Reach[i] == nil {
				continue
			}
			want, fewest := int32(math.MaxInt32), int(net.HopsFrom(net.Source[i])[net.Target[i]])
			net.NewWalker(model.ListSteps).Each(i, func(links []int32) bool {
				if len(links) == fewest {
					want = min(want, s.gap(links, width, 0))
				}
				return true
			})
			links, start, _ := flood.Lowest(i, width, model.NoCeiling, make([]int32, m.Links))
			if start != want || net.Route(i, links) == nil || len(links) != fewest || s.gap(links, width, 0) != start {
				t.Fatalf("%d slots start at %d on %v, and the lowest start is %d", width, start, links, want)
			}
			if links, _, _ := flood.Lowest(i, width, want, make([]int32, m.Links)); links != nil {
				t.Fatalf("%v is free below %d", links, want)
			}
		}
	})
}
