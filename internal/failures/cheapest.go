package failures

// The cheapest place of a connection under the prices of a market, on any route.

import (
	"slices"

	"symfree/internal/heap"
	"symfree/internal/problem/schema"
	"symfree/rsa"
)

// stepsOfLabel is what one label costs, in the steps of a market.
const stepsOfLabel = 100

// A way is a path from the source, with its price.
type way struct {
	price, gone, estimate int64
	node, link, before    int32 // before is its place among the ways that were taken further
}

// pathfinding is the memory of a search for the cheapest path.
type pathfinding struct {
	open    heap.Heap[way]
	taken   []way
	nearest []int64 // by node: the least that any of those has gone
}

func cheaper(a, b *way) bool {
	return a.price < b.price || a.price == b.price && a.estimate < b.estimate
}

// choose returns a place that a hopeful may take: the one wished for, or the cheapest, or any.
func (m *market) choose(i int, wished place) place {
	if m.allows(i, wished) {
		return wished
	}
	if at, _ := m.cheapest(i); at.first == 0 || m.allows(i, at) {
		return at
	}
	return m.firstPlace(m.hopefuls[i].demand)
}

func (m *market) allows(i int, at place) bool {
	h := m.hopefuls[i]
	starts := m.along(h.demand, at.route)
	return starts != nil && starts.has(at.first) && (!m.p.Open(h.demand) || (*rsa.Problem)(m.p).Width(h.demand, at.route.Links) == at.route.Slots)
}

// cheapest returns a price that no place of a hopeful is below, and a place at that price if it has any.
// Like [windowFinder.within], it leaves out some limits, so the hopeful may not be allowed that place.
func (m *market) cheapest(i int) (best place, least int64) {
	h, least := m.hopefuls[i], int64(schema.NoLimit)
	if m.p.Open(h.demand) {
		return m.cheapestOfAny(i)
	}
	for _, r := range h.routes {
		for first := range m.along(h.demand, r).each {
			price := int64(0)
			for _, l := range r.Links {
				price += m.priceOn(l, first, r.Slots)
			}
			m.steps += int64(4 * len(r.Links))
			if price < least {
				best, least = place{route: r, first: first}, price
			}
		}
	}
	return best, least
}

func (m *market) cheapestOfAny(i int) (best place, least int64) {
	c, b, limit := m.p.Connection(m.hopefuls[i].demand), &m.bidders[i], way{price: schema.NoLimit}
	for j, reach := range m.p.Reaches(c.Connection, nil) {
		limit.estimate = 0 // a later reach must be cheaper
		for first := range b.onward[j][c.Ends[0]].each {
			if found, some := m.cheapestAt(c, reach, b.onward[j], first, limit); some {
				best, limit = place{route: schema.Ranked(m.pathfinding.links(found), reach.Slots, rsa.MaxK), first: first}, found
			}
		}
	}
	return best, limit.price
}

// cheapestAt returns the cheapest path within a reach that is free at one first slot, and among equals the shortest, if that is cheaper than a limit.
func (m *market) cheapestAt(c *schema.Posed, reach rsa.Reach, onward []slotSet, first int, limit way) (way, bool) {
	g, f := m.p.Network(), &m.pathfinding
	by, most := limitOf(reach)
	toGo, starts := m.distancesTo(goal{c.Ends[1], by}), m.startsOf(reach.Slots)
	f.reset(len(g.Names))
	for f.open.Push(way{node: c.Ends[0], estimate: toGo[c.Ends[0]], before: -1}); f.open.Len() > 0; {
		at := f.open.Pop()
		m.steps += stepsOfLabel
		if !cheaper(&at, &limit) {
			break
		}
		if at.node == c.Ends[1] {
			return at, true
		}
		if at.gone >= f.nearest[at.node] { // one that was no dearer has gone no further
			continue
		}
		f.nearest[at.node], f.taken = at.gone, append(f.taken, at)
		for _, a := range g.Out[at.node] {
			gone := at.gone + by.of(g.Extent(a.Link))
			if gone >= f.nearest[a.Node] || toGo[a.Node] > most-gone || !onward[a.Node].has(first) || !starts(a.Link).has(first) || m.avoids(c, a) {
				continue
			}
			if next := (way{at.price + m.priceOn(a.Link, first, reach.Slots), gone, gone + toGo[a.Node], a.Node, a.Link, int32(len(f.taken) - 1)}); cheaper(&next, &limit) {
				f.open.Push(next)
			}
		}
	}
	return way{}, false
}

func (f *pathfinding) reset(nodes int) {
	if f.nearest == nil {
		f.open.Less, f.nearest = cheaper, slices.Repeat([]int64{schema.NoLimit}, nodes)
	}
	for _, w := range f.taken {
		f.nearest[w.node] = schema.NoLimit
	}
	f.taken = f.taken[:0]
	f.open.Reset()
}

func (f *pathfinding) links(w way) (links []int32) {
	for ; w.before >= 0; w = f.taken[w.before] {
		links = append(links, w.link)
	}
	slices.Reverse(links)
	return links
}
