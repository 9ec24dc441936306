package build

// A pass for a large mesh, where a demand has thousands of equally short paths. First fit on any few of
// them leaves many slots unused, since a long path is seldom free from end to end. So each demand
// takes the lowest start on any of them ([spectrum.Flood]), unless it lies lower on the relaxation's route.

import (
	"cmp"
	"slices"

	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
	"symfree/rsa"
)

// Floods pay from fewestNodes on. Beyond mostNodes, the hops between all would take over 30 MB.
const fewestNodes, mostNodes = 200, 4000

// Floods reports whether [Builder.Flood] is worth a try.
func Floods(m *model.Model) bool {
	nodes := len(m.Problem.Instance.Nodes)
	return m.Open && model.Is[model.Peak](m.Objective) && fewestNodes <= nodes && nodes <= mostNodes && m.Free >= 5*nodes
}

// Flood builds a plan afresh, from the widest demands on, and of those the longest. The next pass overwrites it.
func (b *Builder) Flood(relaxed *model.Relaxed, goal int32) model.Placement {
	m, s, net := b.m, b.spectrum, b.m.Network()
	if relaxed.Routing != nil {
		b.adopt(relaxed.Routing)
	}
	keys := make([]float64, m.Free)
	for i, r := range b.plan.Route[:m.Free] {
		keys[i] = float64(r.Load)*rsa.MaxNodes + float64(net.HopsFrom(net.Source[i])[net.Target[i]]) + b.rng.Unit()
	}
	slices.SortFunc(b.order, func(i, j int32) int { return cmp.Or(b.byTuning(i, j, goal), cmp.Compare(keys[j], keys[i]), int(i-j)) })
	s.Reset()
	b.pace.Spend(200*m.Free + s.Words())
	flood, load := spectrum.NewFlood(s), make([]int32, m.Links)
	for _, i := range b.order {
		route := b.plan.Route[i]
		start := s.Fit(i, route, 0)
		if net.Reach[i] != nil && route.Padded <= spectrum.WidestFlood && start != model.NoCeiling {
			links, from, work := flood.Lowest(i, route.Padded, start, load)
			if other := b.open(i, links); other != nil && other.Slots <= route.Slots {
				if at := s.Fit(i, other, from); at < start { // guard bands by pair and tuning may still be in the way
					route, start = other, at
				}
			}
			b.pace.Spend(work + 500)
		}
		b.place(i, route, start)
		for _, l := range route.Links {
			load[l] += route.Load
		}
	}
	return b.plan
}

// open returns the route of demand i along some links, if there are any and it may take them.
func (b *Builder) open(i int32, links []int32) *model.Route {
	if links == nil {
		return nil
	}
	if r := b.m.Network().Route(i, links); r != nil && b.m.Admits(int(i), r, b.plan.RouteOf) {
		return r
	}
	return nil
}
