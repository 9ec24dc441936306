package kernel

// Building plans greedily: a start for the packer, and all that a problem too
// large for it gets. Passes of first fit take turns between two kinds.
//
// A guided pass puts each demand on the relaxation's route, unless it would pass
// the goal there. Demands that do go earlier next time.
//
// A mirrored pass takes the demands of the pass before from the top down, which on
// the same routes could only pack them tighter. Each takes the route where its end,
// plus a toll on the link weights, is least.

import (
	"cmp"
	"slices"
)

type builder struct {
	m        *Model
	rng      *random
	plan     placement
	spectrum *spectrum
	order    []int32
	urgency  []float64
	passes   int
	next     int     // position in order; a pass may take many turns
	toll     float64 // slots, for a slot over the heaviest link; 0 in a guided pass
	top      int32
}

func newBuilder(m *Model, rng *random) *builder {
	b := &builder{m: m, rng: rng, plan: m.newPlacement(), spectrum: m.blank(), order: make([]int32, m.free), urgency: make([]float64, m.free)}
	for i := range b.order {
		r := &m.routes[i][0]
		b.order[i], b.urgency[i] = int32(i), float64(r.load)*float64(4+len(r.links))*(1+rng.unit()/8)
	}
	return b
}

func (b *builder) begin() {
	key := func(i int32) float64 { return b.urgency[i] }
	if b.toll = 0; b.passes%2 == 1 {
		b.toll = 3 + 27*b.rng.unit() // the range that did well on networks of 34 to 197 nodes
		key = func(i int32) float64 { return float64(b.plan.start[i] + b.m.routeOf(b.plan, i).width) }
	}
	slices.SortFunc(b.order, func(i, j int32) int { return cmp.Or(cmp.Compare(key(j), key(i)), int(i-j)) })
	b.spectrum.copyFrom(b.m.fixed)
	b.top = b.m.pinTop
	b.passes++
}

// advance goes on with a pass toward a highest slot of goal. It returns the work
// done, and whether b.plan is now whole.
func (b *builder) advance(budget int, g *guide, goal int32) (work int, whole bool) {
	m, s := b.m, b.spectrum
	if b.next == 0 {
		b.begin()
		work = 100*m.free + len(s.words)
		budget += work
	}
	toll := b.toll / float64(max(slices.Max(g.prices.weights), 1))
	score := func(r *route, start int32) float64 {
		return float64(start+r.slots) + toll*float64(price(r, g.prices.weights))
	}
	for ; b.next < m.free; b.next++ {
		if work >= budget {
			return work, false
		}
		i := b.order[b.next]
		routes, choice := m.routes[i], g.routing[i]
		if toll > 0 {
			choice = b.plan.route[i]
		}
		start := s.fit(i, &routes[choice], 0)
		work += m.fitWork(s)
		late := start+routes[choice].slots > goal
		if late && toll == 0 {
			b.urgency[i] = min(b.urgency[i]*(1+b.rng.unit()/4), 1e300)
		}
		if late || toll > 0 {
			for j := range routes {
				if other := s.fit(i, &routes[j], 0); score(&routes[j], other) < score(&routes[choice], start) {
					choice, start = int32(j), other
				}
			}
			work += len(routes) * m.fitWork(s)
		}
		s.place(i, &routes[choice], start)
		b.plan.route[i], b.plan.start[i], b.top = choice, start, max(b.top, start+routes[choice].slots)
	}
	b.next = 0
	return work, true
}
