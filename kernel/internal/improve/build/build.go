// Package build makes plans greedily: a start for the packer, and all that a problem too
// large for it gets. Passes of first fit take turns between two kinds.
//
// A plain pass puts each demand on the relaxation's route, unless it would pass
// the goal there. Demands that do go earlier next time.
//
// A mirrored pass takes the demands of the pass before from the top down, which on
// the same routes could only pack them tighter. Each takes the route where its end,
// plus a share of its price, is least.
package build

import (
	"cmp"
	"slices"

	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
)

// A Builder learns from one pass to the next who should go first.
type Builder struct {
	m        *model.Model
	rng      *model.Random
	pace     *model.Pace
	plan     model.Placement
	spectrum *spectrum.Spectrum
	order    []int32
	urgency  []float64
	passes   int
}

// New returns a builder that counts its work on pace.
func New(m *model.Model, rng *model.Random, pace *model.Pace) *Builder {
	b := &Builder{m: m, rng: rng, pace: pace, plan: m.NewPlacement(), spectrum: spectrum.New(m), order: make([]int32, m.Free), urgency: make([]float64, m.Free)}
	for i := range b.order {
		r := &m.Routes[i][0]
		b.order[i], b.urgency[i] = int32(i), float64(r.Load)*float64(4+len(r.Links))*(1+rng.Unit()/8)
	}
	return b
}

// adopt puts each connection on its routes of a routing, unless they break a tie.
func (b *Builder) adopt(routing []*model.Route) {
	for _, c := range b.m.ConnectionsOf(0, b.m.Free) {
		if !b.admits(&c, routing[c.Working]) {
			continue
		}
		for _, i := range c.Legs() {
			b.plan.Route[i] = routing[i]
		}
	}
}

// admits reports whether a connection may take a working route, as far as its groups go.
func (b *Builder) admits(c *model.Connection, r *model.Route) bool {
	return b.m.Admits(int(c.Working), r, func(j int32) *model.Route {
		if j == c.Backup {
			return nil
		}
		return b.plan.Route[j]
	})
}

// byTuning puts first the demand whose tuning ranges end lower, if that is below a slot. The other can lie above it.
func (b *Builder) byTuning(i, j, below int32) int {
	return cmp.Compare(min(b.m.Top(i), below), min(b.m.Top(j), below))
}

// hasten has demand i go earlier in the next pass.
func (b *Builder) hasten(i int32) { b.urgency[i] = min(b.urgency[i]*(1+b.rng.Unit()/4), 1e300) }

// Pass builds a plan afresh, toward a highest slot of goal. The next pass overwrites it.
func (b *Builder) Pass(relaxed *model.Relaxed, goal int32) model.Placement {
	if blocker, ok := b.m.Objective.(model.Blocker); ok {
		return b.carry(blocker, relaxed)
	}
	m, s, mirrored := b.m, b.spectrum, b.passes%2 == 1
	if !mirrored && relaxed.Routing != nil {
		b.adopt(relaxed.Routing)
	}
	key, perPrice := func(i int32) float64 { return b.urgency[i] }, 0.0
	b.passes++
	if mirrored {
		key = func(i int32) float64 { return float64(b.plan.Start[i] + b.plan.Route[i].Padded) }
		// In slots, for a slot over the heaviest link: the range that did well on networks of 34 to 197 nodes.
		perPrice = (3 + 27*b.rng.Unit()) / float64(max(slices.Max(relaxed.Prices.ByRow), 1))
	}
	slices.SortFunc(b.order, func(i, j int32) int { return cmp.Or(b.byTuning(i, j, goal), cmp.Compare(key(j), key(i)), int(i-j)) })
	s.Reset()
	b.pace.Spend(100*m.Free + s.Words())
	score := func(r *model.Route, start int32) float64 {
		return float64(start+r.Slots) + perPrice*float64(relaxed.Prices.Price(r))
	}
	for _, i := range b.order {
		route := b.plan.Route[i]
		start := s.Fit(i, route, 0)
		late := start+route.Slots > goal
		if late && !mirrored {
			b.hasten(i)
		}
		for j := 0; (late || mirrored) && j < len(m.Routes[i]); j++ {
			if other := &m.Routes[i][j]; other != route && m.Admits(int(i), other, b.plan.RouteOf) {
				if at := s.Fit(i, other, 0); score(other, at) < score(route, start) {
					route, start = other, at
				}
				b.pace.Spend(s.FitWork())
			}
		}
		b.place(i, route, start)
	}
	return b.plan
}

func (b *Builder) place(i int32, route *model.Route, start int32) {
	if start == model.NoCeiling {
		start = b.spectrum.Astray(i, route)
	}
	b.spectrum.Place(i, route, start)
	b.plan.Route[i], b.plan.Start[i] = route, start
	b.pace.Spend(b.spectrum.FitWork())
}
