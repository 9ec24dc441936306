package spectrum

// First fit on the first routes: the first plan of a search, and the demands of low priority.

import (
	"symfree/kernel/internal/model"
	"symfree/rsa"
)

// lookBack is how far below the top of its links a hurried block looks for room.
const lookBack = 256

// FirstFit returns the plan of plain first fit: all demands in order, on their first routes.
// It is a draft ([model.Draft]) if that leaves a block no room in its tuning ranges.
func FirstFit(m *model.Model) *rsa.Plan {
	plan, _ := FirstPlan(m, func(float64) bool { return true })
	return plan
}

// FirstPlan is [FirstFit] for as long as patient, which it calls about once a turn with the
// share of the demands placed, says so. The rest are hurried onto the top of their links,
// which takes a fixed time for each. It reports whether none was.
func FirstPlan(m *model.Model, patient func(placed float64) bool) (plan *rsa.Plan, plain bool) {
	s, p, tops, work := New(m), m.NewPlacement(), make([]int32, m.Links), 0
	plain = true
	for _, c := range m.ConnectionsOf(0, m.Free) {
		work += len(c.Legs()) * s.FitWork()
		if plain && work > model.TurnWork {
			work, plain = 0, patient(float64(c.Working)/float64(m.Free))
		}
		var from [2]int32 // by leg
		for n, i := range c.Legs() {
			for k := 0; !plain && m.Top(i) == model.NoCeiling && k < len(p.Route[i].Links); k++ {
				from[n] = max(from[n], tops[p.Route[i].Links[k]]-lookBack)
			}
		}
		s.placeFirst(p, &c, from)
		for _, i := range c.Legs() {
			for _, l := range p.Route[i].Links {
				tops[l] = max(tops[l], p.Start[i]+p.Route[i].Slots)
			}
		}
	}
	return m.Plan(p, s.Score(p, p.Highest())), plain
}

// PlaceRest runs first fit on the free demands from `from` on, in order, on their first
// routes. It gives up once they take more than is allowed, and returns how far it got
// and the highest slot, which starts at top.
func (s *Spectrum) PlaceRest(from int, p model.Placement, top int32, allowed model.Allowance) (reached int, highest int32) {
	if s.blocker != nil {
		return s.carryRest(from, p, allowed.Blocked), p.Highest()
	}
	for i := from; i < s.m.Free; i++ {
		r := &s.m.Routes[i][0]
		start := s.Fit(int32(i), r, 0)
		if top = max(top, start+r.Slots); top > allowed.Highest {
			return i, top
		}
		s.Place(int32(i), r, start)
		p.Start[i] = start
	}
	return s.m.Free, top
}

// carryRest blocks what first fit cannot carry. It gives up once that is worth more than most.
func (s *Spectrum) carryRest(from int, p model.Placement, most int64) (reached int) {
	rest := s.m.ConnectionsOf(from, s.m.Free)
	for n := range rest {
		c := &rest[n]
		s.placeFirst(p, c, [2]int32{})
		if most -= int64(p.Route[c.Working].Worth); most < 0 {
			return int(c.Working)
		}
	}
	return s.m.Free
}

// placeFirst places a connection on its first routes, each leg at or above some slot. If the objective
// can block, it does so where that passes the capacity, or meets an earlier one that it is tied to.
func (s *Spectrum) placeFirst(p model.Placement, c *model.Connection, from [2]int32) {
	m := s.m
	earlier := func(j int32) *model.Route {
		if j < c.Working {
			return p.Route[j]
		}
		return nil
	}
	for n, i := range c.Legs() { // which share no link
		r := &m.Routes[i][0]
		p.Route[i], p.Start[i] = r, s.Fit(i, r, from[n])
		if s.blocker != nil && (p.Start[i]+r.Slots > s.blocker.Capacity() || !m.Admits(int(i), r, earlier)) {
			s.blocker.Block(p, c)
			return
		}
		if p.Start[i] == model.NoCeiling {
			p.Start[i] = s.Astray(i, r)
		}
	}
	for _, i := range c.Legs() {
		s.Place(i, p.Route[i], p.Start[i])
	}
}
