package failures

// Every route on which a connection has room, where those are few.
//
// A wide block fits on only a few routes of a network in service. If the connection lists just these, nothing
// is lost, and the kernel's proof knows all their links and windows. On open routes it knows only scarce links.

import (
	"slices"

	"symfree/internal/problem/schema"
	"symfree/rsa"
)

// mostSteps limits the walk for one connection, to about a millisecond.
const mostSteps = 5000

// A walk tries the loopless paths of a demand, depth first, for as long as a block has a window along them.
type walk struct {
	*windowFinder
	demand int
	steps  int
	found  []rsa.Route

	// Of the reach at hand.
	width  int
	by     measure
	most   int64
	toGo   []int64
	onward []slotSet // by node: the first slots at which some way to the target is free

	links  []int32
	onPath []bool // by node
}

// everyRoute returns the routes on which an open demand has room, unless they are more than [rsa.MaxK] or take too long to find.
func (w *windowFinder) everyRoute(demand int) (routes []rsa.Route, all bool) {
	c := w.p.Connection(demand)
	k := &walk{windowFinder: w, demand: demand, steps: mostSteps, onPath: make([]bool, len(w.p.Network().Names))}
	for _, reach := range w.p.Reaches(c.Connection, nil) {
		k.by, k.most = limitOf(reach)
		k.width, k.toGo, k.onward = reach.Slots, w.distancesTo(goal{c.Ends[1], k.by}), w.onward(c, reach.Slots)
		if !k.from(c.Ends[0], 0, w.tunable(c, reach.Slots)) {
			return nil, false
		}
	}
	slices.SortStableFunc(k.found, func(a, b rsa.Route) int { return len(a.Links) - len(b.Links) })
	return k.found, true
}

func (w *windowFinder) onward(c *schema.Posed, width int) []slotSet {
	g, starts := w.p.Network(), w.newSet()
	onward := make([]slotSet, len(g.Names))
	for n := range onward {
		onward[n] = w.newSet()
	}
	onward[c.Ends[1]] = w.tunable(c, width)
	for grown := []int32{c.Ends[1]}; len(grown) > 0; grown = grown[1:] {
		for _, a := range g.In[grown[0]] {
			copy(starts, onward[grown[0]])
			if starts.meet(w.startsOn(a.Link, width)) && onward[a.Node].join(starts) && a.Node != c.Ends[0] {
				grown = append(grown, a.Node)
			}
		}
	}
	return onward
}

// from goes on from the end of the path, and reports false if it gives up.
func (k *walk) from(node int32, gone int64, starts slotSet) bool {
	g := k.p.Network()
	if node == k.p.Connection(k.demand).Ends[1] {
		r := schema.Ranked(slices.Clone(k.links), (*rsa.Problem)(k.p).Width(k.demand, k.links), rsa.MaxK)
		if k.along(k.demand, r) != nil && !slices.ContainsFunc(k.found, func(known rsa.Route) bool { return slices.Equal(known.Links, r.Links) }) {
			k.found = append(k.found, r)
		}
		return len(k.found) <= rsa.MaxK
	}
	k.onPath[node] = true
	for _, a := range g.Out[node] {
		further := gone + k.by.of(g.Extent(a.Link))
		if k.onPath[a.Node] || k.toGo[a.Node] > k.most-further {
			continue
		}
		k.steps--
		if left := slices.Clone(starts); left.meet(k.startsOn(a.Link, k.width)) && left.meet(k.onward[a.Node]) {
			k.links = append(k.links, a.Link)
			if k.steps < 0 || !k.from(a.Node, further, left) {
				return false
			}
			k.links = k.links[:len(k.links)-1]
		}
	}
	k.onPath[node] = false
	return true
}

// listing returns a connection that may take only some routes.
func listing(p *schema.Problem, c rsa.Connection, routes []rsa.Route) rsa.Connection {
	g := p.Network()
	for _, r := range routes {
		path := rsa.Path{Nodes: g.NodeNames(g.Node[c.Source], r.Links), Parallel: g.Numbers(r.Links)}
		if c.Gbps == 0 {
			path.Slots = r.Slots
		}
		c.Slots, c.Paths = 0, append(c.Paths, path)
	}
	return c
}
