package pack

import (
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit/oracle"
	"symfree/kernel/internal/model"
	"symfree/rsa"
)

func TestTheRoutersPathsAreLooplessAndPassTheViaNodes(t *testing.T) {
	found := 0
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, oracle.Shape{Connections: 4, Nodes: 8, Width: 2, K: 1, C: rsa.All, AutoK: true, Planning: true, Tangled: true, Loose: true})
		m := model.NewOpen(p)
		r, prices := newRouter(m), rapid.SliceOfN(rapid.Int64Range(1, 9), m.Links, m.Links).Draw(t, "prices")
		for i, d := range p.Demands {
			c := p.Instance.Connections[d.Connection]
			links, _ := r.cheapest(int32(i), func(l int32) int64 { return prices[l] })
			if links == nil || len(c.Paths) > 0 || c.MaxHops > 0 || c.MaxKm > 0 {
				continue
			}
			if p.Width(i, links) == 0 {
				t.Fatalf("%+v may not take %v", c, oracle.Nodes(p.Instance, c.Source, rsa.Route{Links: links}))
			}
			found += len(r.net.Via[i])
		}
	})
	if found == 0 {
		t.Error("no path through a via node was found")
	}
}
