package spectrum

// First fit on the first routes: the first plan of a search, and the demands of low priority.

import (
	"symfree/kernel/internal/model"
	"symfree/rsa"
)

// lookBack is how far below the top of its links a hurried block looks for room.
const lookBack = 256

// FirstFit returns the plan of plain first fit: all demands in order, on their first routes.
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
	for i, r := range p.Route[:m.Free] {
		from := int32(0)
		if work += s.FitWork(); plain && work > model.TurnWork {
			work, plain = 0, patient(float64(i)/float64(m.Free))
		}
		for n := 0; !plain && n < len(r.Links); n++ {
			from = max(from, tops[r.Links[n]]-lookBack)
		}
		if m.Blocking {
			s.carryFirst(p, i, from)
		} else {
			p.Start[i] = s.Fit(int32(i), r, from)
			s.Place(int32(i), r, p.Start[i])
		}
		for _, l := range p.Route[i].Links {
			tops[l] = max(tops[l], p.Start[i]+r.Slots)
		}
	}
	return m.Plan(p, s.Score(p, p.Highest())), plain
}

// PlaceRest runs first fit on the free demands from `from` on, in order, on their
// first routes. It gives up at the first that passes the ceiling, and returns
// how far it got and the highest slot, which starts at top.
func (s *Spectrum) PlaceRest(from int, starts []int32, top, ceiling int32) (reached int, highest int32) {
	for i := from; i < s.m.Free; i++ {
		r := &s.m.Routes[i][0]
		start := s.Fit(int32(i), r, 0)
		if top = max(top, start+r.Slots); top > ceiling {
			return i, top
		}
		s.Place(int32(i), r, start)
		starts[i] = start
	}
	return s.m.Free, top
}

// CarryRest is [Spectrum.PlaceRest] for min-blocking, which blocks what first fit cannot
// carry. It gives up once that is worth more than most.
func (s *Spectrum) CarryRest(from int, p model.Placement, most int64) (reached int) {
	for i := from; i < s.m.Free; i++ {
		s.carryFirst(p, i, 0)
		if most -= int64(p.Route[i].Worth); most < 0 {
			return i
		}
	}
	return s.m.Free
}

// carryFirst places the connection that begins at demand i, if one does, on its first routes.
// It blocks it if that passes the capacity, or meets an earlier one that it is tied to.
func (s *Spectrum) carryFirst(p model.Placement, i int, from int32) {
	m, legs := s.m, s.m.Legs(i)
	earlier := func(j int32) *model.Route {
		if int(j) < i {
			return p.Route[j]
		}
		return nil
	}
	for j := i; j < i+legs; j++ { // the two share no link
		r := &m.Routes[j][0]
		if p.Route[j], p.Start[j] = r, s.Fit(int32(j), r, from); p.Start[j]+r.Slots > m.Objective.Capacity() || !m.Admits(j, r, earlier) {
			m.Block(p, i)
			return
		}
	}
	for j := i; j < i+legs; j++ {
		s.Place(int32(j), p.Route[j], p.Start[j])
	}
}
