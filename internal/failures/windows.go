package failures

// Routes along which a window of slots is free.
//
// For one first slot, the links on which a block fits make a graph, and the connection has room there
// only if the shortest path of that graph is within reach. One search serves all first slots at once: each
// label carries those for which it is the first to arrive at its node. It is run for each of the connection's
// widths, by one measure that limits that width. Any other limit, via nodes and groups are left
// out, which can only find more. So a connection for which it finds nothing is lost in every restoration.

import (
	"iter"
	"slices"

	"symfree/internal/heap"
	"symfree/internal/problem/schema"
	"symfree/rsa"
)

// maxWindowed is the most slots for which the search's sets stay small. Past it, the kernel does all.
const maxWindowed = 1 << 14

// A windowFinder searches the free spectrum for the demands of a problem on the same links.
type windowFinder struct {
	*freeSpectrum
	p     *schema.Problem
	ahead map[goal][]int64 // by node: the least distance to go
}

// A goal is a target, and the measure of the way to it.
type goal struct {
	target int32
	by     measure
}

type measure int

const (
	byHops measure = iota
	byMetres
	byNoise
)

func (m measure) of(e schema.Extent) int64 { return [...]int64{e.Hops, e.Metres, e.Noise}[m] }

// limitOf returns a measure that limits a reach, and the most that it allows, which is below [schema.NoLimit].
func limitOf(reach rsa.Reach) (measure, int64) {
	most := schema.Most(reach)
	switch {
	case most.Metres != schema.NoLimit:
		return byMetres, most.Metres
	case most.Noise != schema.NoLimit:
		return byNoise, most.Noise
	}
	return byHops, min(most.Hops, rsa.MaxNodes)
}

// A label is a path from the source, and the first slots at which it is free.
type label struct {
	gone, estimate int64
	node, link     int32
	before         *label
	starts         slotSet
}

func newLabelHeap() *heap.Heap[label] {
	return &heap.Heap[label]{Less: func(a, b *label) bool { return a.estimate < b.estimate }}
}

func (w *windowFinder) distancesTo(to goal) []int64 {
	if known := w.ahead[to]; known != nil {
		return known
	}
	g, open := w.p.Network(), newLabelHeap()
	least := slices.Repeat([]int64{schema.NoLimit}, len(g.Names))
	least[to.target], w.ahead[to] = 0, least
	for open.Push(label{node: to.target}); open.Len() > 0; {
		at := open.Pop()
		for _, a := range g.In[at.node] {
			if d := at.estimate + to.by.of(g.Extent(a.Link)); d < least[a.Node] {
				least[a.Node] = d
				open.Push(label{estimate: d, node: a.Node})
			}
		}
	}
	return least
}

// tunable returns the first slots that a connection's grid and tuning ranges allow a block.
func (w *windowFinder) tunable(c *schema.Posed, width int) slotSet {
	starts, top := w.newSet(), w.p.Instance.Capacity-width+1
	if c.Grid <= 1 && c.Tuning == nil {
		starts.add(1, top)
		return starts
	}
	for first := 1; first <= top; first += max(c.Grid, 1) {
		if schema.Misplaced(c.Connection, first, width) == nil {
			starts.add(first, first)
		}
	}
	return starts
}

// along returns the first slots at which a demand fits on a route, or nil.
func (w *windowFinder) along(demand int, r rsa.Route) slotSet {
	if r.Slots == 0 {
		return nil
	}
	starts := w.tunable(w.p.Connection(demand), r.Slots)
	for _, l := range r.Links {
		if !starts.meet(w.startsOn(l, r.Slots)) {
			return nil
		}
	}
	return starts
}

// routes yields at least one route if a demand has room on any that it may take. If it
// has no width, the demand may not take it after all; else it may, but need not have room.
func (w *windowFinder) routes(demand int) iter.Seq[rsa.Route] {
	return func(yield func(rsa.Route) bool) {
		if !w.p.Open(demand) {
			for _, r := range w.p.Demands[demand].Routes {
				if w.along(demand, r) != nil && !yield(r) {
					return
				}
			}
			return
		}
		c := w.p.Connection(demand)
		for _, reach := range w.p.Reaches(c.Connection, nil) {
			for links := range w.within(c, reach) {
				if !yield(schema.Ranked(links, (*rsa.Problem)(w.p).Width(demand, links), rsa.MaxK)) {
					return
				}
			}
		}
	}
}

// within yields, for each first slot, the shortest path on which a reach's width is free, if that is within its limit.
func (w *windowFinder) within(c *schema.Posed, reach rsa.Reach) iter.Seq[[]int32] {
	g := w.p.Network()
	by, most := limitOf(reach)
	return func(yield func([]int32) bool) {
		ahead, unseen, open := w.distancesTo(goal{c.Ends[1], by}), make([]slotSet, len(g.Names)), newLabelHeap()
		all := w.tunable(c, reach.Slots)
		unseen[c.Ends[1]] = slices.Clone(all)
		for open.Push(label{node: c.Ends[0], starts: slices.Clone(all)}); open.Len() > 0; {
			at := open.Pop()
			if unseen[at.node] == nil {
				unseen[at.node] = slices.Clone(all)
			}
			if !at.starts.meet(unseen[c.Ends[1]]) || !at.starts.meet(unseen[at.node]) {
				continue
			}
			for n, word := range at.starts {
				unseen[at.node][n] &^= word
			}
			if at.node == c.Ends[1] {
				if !yield(at.links()) {
					return
				}
				continue
			}
			for _, a := range g.Out[at.node] {
				gone := at.gone + by.of(g.Extent(a.Link))
				if ahead[a.Node] > most-gone || at.before != nil && a.Node == at.before.node || w.avoids(c, a) {
					continue
				}
				if starts := slices.Clone(at.starts); starts.meet(w.startsOn(a.Link, reach.Slots)) {
					open.Push(label{gone, gone + ahead[a.Node], a.Node, a.Link, &at, starts})
				}
			}
		}
	}
}

// onward returns, by node, the first slots at which some way to a connection's target is free for a width.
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

func (w *windowFinder) avoids(c *schema.Posed, a schema.Arc) bool {
	return slices.Contains(c.Avoided, schema.Element(a.Link)) || slices.Contains(c.Avoided, w.p.Network().NodeElement(a.Node))
}

func (l *label) links() (links []int32) {
	for ; l.before != nil; l = l.before {
		links = append(links, l.link)
	}
	slices.Reverse(links)
	return links
}
