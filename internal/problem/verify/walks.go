package verify

import (
	"math"
	"math/bits"
	"slices"

	"symfree/internal/heap"
	"symfree/internal/problem/schema"
)

// The verifier's own search for cheap walks.
//
// A label is a walk from the source: its weight, its extent, and the odd sets of which it has
// an odd number of links, as a set is paid at every second one. One label makes another at
// the same node needless if it goes no further, and is no heavier even after paying for
// every set that is odd in it alone. So a walk with a loop is always needless.

// noPrice is above every price.
const noPrice = math.MaxInt64

// For each unit of effort, a node keeps so many labels exactly, and a connection may make so many.
const labelsAtNode, labelsForConnection = 256, 60_000

type label struct {
	bound        int64 // no walk that begins so is cheaper
	detour       int64 // breaks ties: few elements shared with the other leg, and then few hops
	weight       int64
	extent       schema.Extent // cut off where no level tells more from less
	odd          uint64
	node, stage  int32 // a stage ends at each via node
	link, before int32
	light        *light // only for a wish with regenerators
}

// A level is the most that a path may have at one width.
type level struct {
	most  schema.Extent
	slots int
	units int64 // times which the path's weight is paid
}

// A wish is all that the path of one leg must keep to.
type wish struct {
	stops  []int32 // its source, via nodes and target
	levels []level
	closed []closure
	chain  *chain // nil without regenerators
}

// A closure keeps a leg from an element, in one stage or in everyStage.
type closure struct {
	leg     int
	stage   int32
	element schema.Element
}

const everyStage = -1

// A distance is the least of each measure, by itself, between two nodes.
type distance struct {
	weight int64
	extent schema.Extent
}

type search struct {
	*comparer
	k      *schema.Packing
	sets   []uint64 // by link: a bit for each odd set that holds it
	effort int
	left   int // the labels that the connection at hand may still make

	distances map[int32][]distance // by target, and then by node
	labels    []label
	at        [][]int32 // by node: its labels, in the order in which they were settled
	queue     heap.Heap[label]
	closed    []uint64 // by link and node: a bit for each stage
	shunned   []bool   // by link and node: the other leg has it
	choice    [2]*schema.Route
}

func (p checker) newSearch(k *schema.Packing, effort int) *search {
	places := p.g.RiskElement(0)
	s := &search{comparer: p.newComparer(), k: k, sets: make([]uint64, len(k.Links)), effort: effort, distances: map[int32][]distance{},
		at: make([][]int32, len(p.g.Names)), closed: make([]uint64, places), shunned: make([]bool, places)}
	for n, set := range k.Sets {
		for _, l := range set.Links {
			s.sets[l] |= 1 << n
		}
	}
	s.queue.Less = func(a, b *label) bool { return a.bound < b.bound || a.bound == b.bound && a.detour < b.detour }
	return s
}

func (s *search) weighSets(sets uint64) (sum int64) {
	for ; sets != 0; sets &= sets - 1 {
		sum += s.k.Sets[bits.TrailingZeros64(sets)].Weight
	}
	return sum
}

// weigh returns the weight of a path.
func (s *search) weigh(links []int32) (sum int64) {
	odd := uint64(0)
	for _, l := range links {
		sum, odd = sum+s.k.Links[l]+s.weighSets(odd&s.sets[l]), odd^s.sets[l]
	}
	return sum
}

// levelsOf appends those of a connection whose blocks are so much wider.
func (s *search) levelsOf(levels []level, c *schema.Posed, widening int) []level {
	var reaches [8]schema.Reach
	for _, r := range s.Reaches(c.Connection, reaches[:0]) {
		levels = append(levels, level{schema.Most(r), r.Slots, int64((r.Slots + widening) / s.k.Unit)})
	}
	return levels
}

// beyond raises an extent past every limit of some levels.
func beyond(far schema.Extent, levels []level) schema.Extent {
	for _, level := range levels {
		far = far.Beyond(level.most)
	}
	return far
}

// wishOf returns the wish of one leg of a connection, clear of those of some blocks that it is bound to.
func (s *search) wishOf(c *schema.Posed, leg, widening int, blocks []schema.Block) *wish {
	w := &wish{stops: []int32{c.Ends[0]}, levels: s.levelsOf(nil, c, widening), chain: s.chainOf(c)}
	if leg == schema.WorkingLeg {
		for _, name := range c.Via {
			w.stops = append(w.stops, s.g.Node[name])
		}
	}
	w.stops = append(w.stops, c.Ends[1])
	for _, e := range c.Avoided {
		w.closed = append(w.closed, closure{stage: everyStage, element: e})
	}
	for _, other := range s.bound(c, leg, blocks) {
		for e := range s.exposed(other.path, c.Ends, other.byNode) {
			w.closed = append(w.closed, closure{stage: everyStage, element: e})
		}
	}
	return w
}

func (s *search) reset() {
	for _, l := range s.labels {
		s.at[l.node] = s.at[l.node][:0]
	}
	s.labels = s.labels[:0]
	s.queue.Reset()
}

func (s *search) needless(l *label) bool {
	for _, n := range s.at[l.node] {
		if other := &s.labels[n]; other.stage == l.stage && other.extent.Within(l.extent) && other.weight+s.weighSets(other.odd&^l.odd) <= l.weight && other.light.asGood(l.light) {
			return true
		}
	}
	return false
}

// settle keeps a label unless it is needless, and reports whether it did.
func (s *search) settle(l *label) bool {
	if s.needless(l) {
		return false
	}
	s.at[l.node], s.labels = append(s.at[l.node], int32(len(s.labels))), append(s.labels, *l)
	return true
}

// extend adds an arc to the label that was settled last.
func (s *search) extend(l *label, a schema.Arc, far schema.Extent) label {
	weight := l.weight + s.k.Links[a.Link] + s.weighSets(l.odd&s.sets[a.Link])
	return label{bound: weight, detour: l.detour + 1, weight: weight, extent: l.extent.Plus(s.g.Extent(a.Link)).UpTo(far),
		odd: l.odd ^ s.sets[a.Link], node: a.Node, stage: l.stage, link: a.Link, before: int32(len(s.labels) - 1)}
}

// spread labels every node from a source, and reports whether it did so exactly. At a node that has
// too many, a label counts as having the least km and no odd set, which can only lower a price.
func (s *search) spread(source int32, far schema.Extent) (exact bool) {
	var shortest []int64
	s.reset()
	s.queue.Push(label{node: source})
	for s.queue.Len() > 0 {
		l := s.queue.Pop()
		if len(s.at[l.node]) >= labelsAtNode*s.effort && !s.needless(&l) {
			if shortest == nil {
				shortest = leastSums(s.g.Out, source, func(l int32) int64 { return s.g.Extent(l).Metres })
			}
			l.extent.Metres, l.odd = min(shortest[l.node], far.Metres), 0
		}
		if !s.settle(&l) {
			continue
		}
		for _, a := range s.g.Out[l.node] {
			if next := s.extend(&l, a, far); !s.needless(&next) {
				s.queue.Push(next)
			}
		}
	}
	return shortest == nil
}

// lightest returns the least weight, after [search.spread], of the walks to a node within an extent, if there are any.
func (s *search) lightest(node int32, most schema.Extent) (int64, bool) {
	for _, n := range s.at[node] {
		if l := &s.labels[n]; l.extent.Within(most) {
			return l.weight, true
		}
	}
	return 0, false
}

// unreached is the sum at a node that no path leads to. Many of them add up without overflow.
const unreached = math.MaxInt64 >> 8

// leastSums returns the least sum of a measure along arcs from one node to each.
func leastSums(arcs [][]schema.Arc, from int32, measure func(link int32) int64) []int64 {
	type entry struct {
		sum  int64
		node int32
	}
	sums, queue := slices.Repeat([]int64{unreached}, len(arcs)), heap.Heap[entry]{Less: func(a, b *entry) bool { return a.sum < b.sum }}
	sums[from] = 0
	queue.Push(entry{0, from})
	for queue.Len() > 0 {
		e := queue.Pop()
		for _, a := range arcs[e.node] {
			if sum := e.sum + measure(a.Link); e.sum == sums[e.node] && sum < sums[a.Node] {
				sums[a.Node] = sum
				queue.Push(entry{sum, a.Node})
			}
		}
	}
	return sums
}
