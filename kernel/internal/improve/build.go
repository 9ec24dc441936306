package improve

// Building plans greedily: a start for the packer, and all that a problem too
// large for it gets. Passes of first fit take turns between two kinds.
//
// A plain pass puts each demand on the relaxation's route, unless it would pass
// the goal there. Demands that do go earlier next time.
//
// A mirrored pass takes the demands of the pass before from the top down, which on
// the same routes could only pack them tighter. Each takes the route where its end,
// plus a toll on the link weights, is least.

import (
	"cmp"
	"slices"

	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
)

type builder struct {
	m        *model.Model
	rng      *model.Random
	plan     model.Placement
	spectrum *spectrum.Spectrum
	order    []int32
	urgency  []float64
	passes   int
	next     int     // position in order; a pass may take many turns
	toll     float64 // slots, for a slot over the heaviest link; 0 in a plain pass
	top      int32
}

func newBuilder(m *model.Model, rng *model.Random) *builder {
	b := &builder{m: m, rng: rng, plan: m.NewPlacement(), spectrum: spectrum.New(m), order: make([]int32, m.Free), urgency: make([]float64, m.Free)}
	for i := range b.order {
		r := &m.Routes[i][0]
		b.order[i], b.urgency[i] = int32(i), float64(r.Load)*float64(4+len(r.Links))*(1+rng.Unit()/8)
	}
	return b
}

func (b *builder) begin() {
	key := func(i int32) float64 { return b.urgency[i] }
	if b.toll = 0; b.passes%2 == 1 {
		b.toll = 3 + 27*b.rng.Unit() // the range that did well on networks of 34 to 197 nodes
		key = func(i int32) float64 { return float64(b.plan.Start[i] + b.m.RouteOf(b.plan, i).Padded) }
	}
	slices.SortFunc(b.order, func(i, j int32) int { return cmp.Or(cmp.Compare(key(j), key(i)), int(i-j)) })
	b.spectrum.Reset()
	b.top = b.m.HighestPin
	b.passes++
}

// advance goes on with a pass toward a highest slot of goal. It returns the work
// done, and whether b.plan is now whole.
func (b *builder) advance(budget int, relaxed *model.Relaxed, goal int32) (work int, whole bool) {
	m, s := b.m, b.spectrum
	if b.next == 0 {
		b.begin()
		work = 100*m.Free + s.Words()
		budget += work
	}
	toll := b.toll / float64(max(slices.Max(relaxed.Prices.Weights), 1))
	score := func(r *model.Route, start int32) float64 {
		return float64(start+r.Slots) + toll*float64(model.Price(r, relaxed.Prices.Weights))
	}
	for ; b.next < m.Free; b.next++ {
		if work >= budget {
			return work, false
		}
		i := b.order[b.next]
		routes, choice := m.Routes[i], relaxed.Routing[i]
		if toll > 0 {
			choice = b.plan.Route[i]
		}
		start := s.Fit(i, &routes[choice], 0)
		work += s.FitWork()
		late := start+routes[choice].Slots > goal
		if late && toll == 0 {
			b.urgency[i] = min(b.urgency[i]*(1+b.rng.Unit()/4), 1e300)
		}
		if late || toll > 0 {
			for j := range routes {
				if other := s.Fit(i, &routes[j], 0); score(&routes[j], other) < score(&routes[choice], start) {
					choice, start = int32(j), other
				}
			}
			work += len(routes) * s.FitWork()
		}
		s.Place(i, &routes[choice], start)
		b.plan.Route[i], b.plan.Start[i], b.top = choice, start, max(b.top, start+routes[choice].Slots)
	}
	b.next = 0
	return work, true
}
