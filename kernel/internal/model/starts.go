package model

import (
	"slices"

	"symfree/internal/problem/schema"
)

// Starts says where the blocks of a demand with a grid or tuning ranges may start. Demands
// that agree in both share one, so pointers can be compared.
type Starts struct {
	Grid int32 // starts are multiples of it
	// Ranges are in the order of their lower ends. They may overlap, and a block lies within one.
	Ranges []Range
	// Top is the highest end of a range, or NoCeiling without tuning.
	Top int32
}

// A Range is the slots [Start, End).
type Range struct{ Start, End int32 }

// layStarts gives the free demands theirs.
func (m *Model) layStarts() {
	type key struct {
		grid   int
		tuning string
	}
	known := map[key]*Starts{}
	for i := range m.Free {
		c := m.Posed().Connection(i)
		if c.Grid <= 1 && c.Tuning == nil {
			continue
		}
		if m.Starts == nil {
			m.Starts = make([]*Starts, len(m.Problem.Demands))
		}
		k := key{max(c.Grid, 1), schema.Ranges(c.Tuning)}
		if known[k] == nil {
			known[k] = newStarts(k.grid, c.Tuning)
		}
		m.Starts[i] = known[k]
	}
}

func newStarts(grid int, tuning []schema.Span) *Starts {
	if tuning == nil {
		return &Starts{int32(grid), []Range{{0, NoCeiling}}, NoCeiling}
	}
	s := &Starts{Grid: int32(grid), Top: int32(schema.Hull(tuning).Last)}
	for _, r := range tuning {
		s.Ranges = append(s.Ranges, Range{int32(r.First - 1), int32(r.Last)})
	}
	slices.SortFunc(s.Ranges, func(a, b Range) int { return int(a.Start - b.Start) })
	return s
}

// Align returns the lowest start on the grid that is not below from.
func (s *Starts) Align(from int32) int32 { return (from + s.Grid - 1) / s.Grid * s.Grid }

// Next returns the lowest start, not below from, of a block of so many slots; or NoCeiling if there is none.
func (s *Starts) Next(from, slots int32) int32 {
	for _, r := range s.Ranges {
		if start := s.Align(max(from, r.Start)); start+slots <= r.End {
			return start
		}
	}
	return NoCeiling
}

// Last returns the highest start, not above upTo, of a block of so many slots; or −1 if there is none.
func (s *Starts) Last(upTo, slots int32) int32 {
	last := int32(-1)
	for _, r := range s.Ranges {
		if start := min(upTo, r.End-slots); start >= 0 && start-start%s.Grid >= r.Start {
			last = max(last, start-start%s.Grid)
		}
	}
	return last
}

// Next returns the lowest start, not below from, that the route's grid and tuning ranges allow; or NoCeiling.
func (r *Route) Next(from int32) int32 {
	if r.Starts == nil {
		return from
	}
	return r.Starts.Next(from, r.Slots)
}

// Allows reports whether the route's grid and tuning ranges allow a start.
func (r *Route) Allows(start int32) bool { return r.Next(start) == start }

// Top returns the highest slot that demand i can tune to, or NoCeiling.
func (m *Model) Top(i int32) int32 {
	if m.Starts == nil || m.Starts[i] == nil {
		return NoCeiling
	}
	return m.Starts[i].Top
}

// InTune reports whether a placement is a plan, and not a draft ([schema.NoPlan]).
func (m *Model) InTune(p Placement) bool {
	for i := 0; m.Starts != nil && i < m.Free; i++ {
		if !p.Route[i].Allows(p.Start[i]) {
			return false
		}
	}
	return true
}

// Draft is the score of every draft. It costs more than any plan, and all drafts are alike.
var Draft = Score{schema.NoPlan, schema.NoPlan}
