package routes

// The lightest paths under some weights, over all routes.
//
// The weight of an odd set is paid at every second link of it, so it does not add up
// link by link. The search therefore keeps several labels at a node, each with the
// sets of which its path has an odd number of links. One label makes another needless
// if it has no more hops and km, and is no heavier even after paying for every set
// that is odd in it alone. A path with a loop is made needless by the same path without.

import (
	"math"
	"math/bits"
	"slices"

	"symfree/internal/heap"
	"symfree/internal/problem/schema"
)

// maxLabels is the most labels that a node keeps exactly. Later ones count as having
// the least km and no odd set, which can only lower a bound.
const maxLabels = 256

// A trail is the label of a path from the source.
type trail struct {
	weight, metres int64
	odd            uint64 // a bit for each set
	hops, node     int32
	link, before   int32 // its last link, and the trail that it extends
}

type trailFinder struct {
	g       graph
	weights *pathWeights
	// Paths beyond these limits are alike, as no level of modulation tells them apart.
	maxHops   int32
	maxMetres int64

	trails []trail
	at     [][]int32 // by node: its trails, lightest first
	open   heap.Heap[trail]
}

func newTrailFinder(g graph, weights *pathWeights) *trailFinder {
	f := &trailFinder{g: g, weights: weights, at: make([][]int32, len(g.Names))}
	f.open.Less = func(a, b *trail) bool { return a.weight < b.weight || a.weight == b.weight && a.hops < b.hops }
	return f
}

// heed makes the finder tell apart the paths that some reaches do.
func (f *trailFinder) heed(reaches []schema.Reach) {
	for _, r := range reaches {
		if r.MaxHops > 0 {
			f.maxHops = max(f.maxHops, int32(min(r.MaxHops, schema.MaxNodes))+1)
		}
		if r.MaxKm > 0 {
			f.maxMetres = max(f.maxMetres, int64(min(r.MaxKm, schema.MaxKm*schema.MaxNodes)*1000)+2)
		}
	}
}

func (f *trailFinder) needless(t *trail) bool {
	for _, n := range f.at[t.node] {
		other := &f.trails[n]
		if min(other.hops, f.maxHops) <= t.hops && other.metres <= t.metres && other.weight+f.weights.of(other.odd&^t.odd) <= t.weight {
			return true
		}
	}
	return false
}

// search finds the trails from a source to every node.
func (f *trailFinder) search(source int32) {
	f.trails = f.trails[:0]
	for n := range f.at {
		f.at[n] = f.at[n][:0]
	}
	var nearest []int64
	f.open.Push(trail{node: source})
	for f.open.Len() > 0 {
		t := f.open.Pop()
		if len(f.at[t.node]) >= maxLabels {
			if nearest == nil {
				nearest = f.g.leastMetres(source)
			}
			t.metres, t.odd = min(nearest[t.node], f.maxMetres), 0
		}
		if f.needless(&t) {
			continue
		}
		n := int32(len(f.trails))
		f.trails, f.at[t.node] = append(f.trails, t), append(f.at[t.node], n)
		for _, a := range f.g.Out[t.node] {
			next := trail{metres: min(t.metres+max(f.g.Metres[a.Link], 0), f.maxMetres), hops: t.hops + 1, node: a.Node, link: a.Link, before: n}
			next.weight, next.odd = f.weights.extend(t.weight, t.odd, a.Link)
			if !f.needless(&next) {
				f.open.Push(next)
			}
		}
	}
}

// lightest returns the lightest trail to a node within limits on hops and km, or nil.
func (f *trailFinder) lightest(target int32, r schema.Reach) *trail {
	most := schema.Most(r)
	for _, n := range f.at[target] {
		if t := &f.trails[n]; int64(t.hops) <= most.Hops && t.metres <= most.Metres {
			return t
		}
	}
	return nil
}

// links appends the links of a trail, from the source on.
func (f *trailFinder) links(links []int32, t *trail) []int32 {
	for ; t.hops > 0; t = &f.trails[t.before] {
		links = append(links, t.link)
	}
	slices.Reverse(links)
	return links
}

// byMetres weighs paths by their length.
func (g graph) byMetres() *pathWeights {
	metres := make([]int64, len(g.Metres))
	for l, m := range g.Metres {
		metres[l] = max(m, 0)
	}
	return &pathWeights{links: metres}
}

// leastMetres returns the distance from a source to every node.
func (g graph) leastMetres(source int32) []int64 {
	f, least := newTrailFinder(g, g.byMetres()), slices.Repeat([]int64{math.MaxInt64}, len(g.Names))
	f.search(source)
	for _, t := range f.trails {
		least[t.node] = t.weight
	}
	return least
}

// pathWeights weighs paths: each link, and each set at every second link of it.
type pathWeights struct {
	links []int64
	sets  []int64
	in    []uint64 // by link: a bit for each set that holds it; nil without sets
}

func weightsOf(k *schema.Packing) *pathWeights {
	w := &pathWeights{links: k.Links}
	if len(k.Sets) > 0 {
		w.in = make([]uint64, len(k.Links))
	}
	for n, set := range k.Sets {
		w.sets = append(w.sets, set.Weight)
		for _, l := range set.Links {
			w.in[l] |= 1 << n
		}
	}
	return w
}

func (w *pathWeights) of(sets uint64) (sum int64) {
	for ; sets != 0; sets &= sets - 1 {
		sum += w.sets[bits.TrailingZeros64(sets)]
	}
	return sum
}

// extend adds a link to a path with this weight and these odd sets.
func (w *pathWeights) extend(weight int64, odd uint64, link int32) (int64, uint64) {
	if w.in == nil {
		return weight + w.links[link], 0
	}
	return weight + w.links[link] + w.of(odd&w.in[link]), odd ^ w.in[link]
}

func (w *pathWeights) path(links []int32) (weight int64) {
	odd := uint64(0)
	for _, l := range links {
		weight, odd = w.extend(weight, odd, l)
	}
	return weight
}
