package spectrum

// The first plan of a search.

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
		p.Start[i] = s.Fit(int32(i), r, from)
		s.Place(int32(i), r, p.Start[i])
		for _, l := range r.Links {
			tops[l] = max(tops[l], p.Start[i]+r.Slots)
		}
	}
	return m.Plan(p, s.Score(p.Highest())), plain
}
