package kernel

// Building plans greedily: a start for the packer, and all that a problem too
// large for it gets. A pass runs first fit in some order, each demand on its guided
// route unless another ends lower. Demands that pass the goal go earlier next time.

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
	next     int // position in order; a pass may take many turns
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

// advance goes on with a pass toward a highest slot of goal. It returns the work
// done, and whether b.plan is now whole.
func (b *builder) advance(budget int, g *guide, goal int32) (work int, whole bool) {
	m, s := b.m, b.spectrum
	if b.next == 0 {
		slices.SortStableFunc(b.order, func(i, j int32) int { return cmp.Compare(b.urgency[j], b.urgency[i]) })
		s.copyFrom(m.fixed)
		b.top, work = m.pinTop, 50*m.free+len(s.words)
		budget += work
	}
	for ; b.next < m.free; b.next++ {
		if work >= budget {
			return work, false
		}
		i := b.order[b.next]
		routes, choice := m.routes[i], g.routing[i]
		start := s.fit(i, &routes[choice], 0)
		work += m.fitWork(s)
		if start+routes[choice].slots > goal {
			b.urgency[i] *= 1 + b.rng.unit()/4
			for j := range routes {
				if other := s.fit(i, &routes[j], 0); other+routes[j].slots < start+routes[choice].slots {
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
