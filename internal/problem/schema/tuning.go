package schema

// Where a connection's blocks may lie: on its grid, and within a tuning range.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// NoPlan is the value and the highest slot of a draft: a plan that is feasible but for some block
// outside its tuning ranges. A search starts from a draft if first fit finds nothing better, and
// never delivers one. NoPlan is above every real highest slot, so as a bound it says that there is no plan.
const NoPlan = MaxTotalSlots + 2*MaxSlot

// OnGrid reports whether a connection's block may start at a slot, as far as its grid goes.
func OnGrid(c *Connection, first int) bool { return c.Grid == 0 || (first-1)%c.Grid == 0 }

// InTune reports whether a block lies within one of a connection's tuning ranges, if it has any.
func InTune(c *Connection, first, slots int) bool {
	return c.Tuning == nil || slices.ContainsFunc(c.Tuning, func(r Span) bool { return r.First <= first && first+slots-1 <= r.Last })
}

// Misplaced says why a connection's grid or tuning ranges rule out a block, or returns nil.
func Misplaced(c *Connection, first, slots int) error {
	switch {
	case !OnGrid(c, first):
		return fmt.Errorf("it starts at slot %d, and its grid allows only 1, %d, %d and so on", first, 1+c.Grid, 1+2*c.Grid)
	case !InTune(c, first, slots):
		return fmt.Errorf("its slots, %d to %d, are not within a tuning range (%s)", first, first+slots-1, Ranges(c.Tuning))
	}
	return nil
}

// Ranges writes spans as the flags take them: 1-384,401-784.
func Ranges(spans []Span) string {
	texts := make([]string, len(spans))
	for n, r := range spans {
		texts[n] = fmt.Sprintf("%d-%d", r.First, r.Last)
	}
	return strings.Join(texts, ",")
}

// Hull returns the least span that holds some others, of which there must be one.
func Hull(spans []Span) Span {
	hull := spans[0]
	for _, r := range spans {
		hull = Span{min(hull.First, r.First), max(hull.Last, r.Last)}
	}
	return hull
}

func (r Span) validate() error {
	if r.First < 1 || r.Last < r.First || r.Last > MaxSlot {
		return fmt.Errorf("slots %d to %d are not a range within 1 to %d", r.First, r.Last, MaxSlot)
	}
	return nil
}

func (c *Connection) validateTuning() error {
	switch {
	case c.Grid < 0 || c.Grid > MaxWidth:
		return fmt.Errorf("grid is %d; it must be from 1 to %d", c.Grid, MaxWidth)
	case c.Tuning != nil && len(c.Tuning) == 0:
		return errors.New("tuning has no range; leave it out to allow any slot")
	case len(c.Tuning) > MaxTuning:
		return fmt.Errorf("tuning has %d ranges, and the limit is %d", len(c.Tuning), MaxTuning)
	}
	for _, r := range c.Tuning {
		if err := r.validate(); err != nil {
			return fmt.Errorf("tuning: %w", err)
		}
	}
	return nil
}

// checkTuning refuses a pin that is off its grid or out of tune, and a demand that no tuning range
// holds even on an empty network, unless it can be blocked.
func (p *Problem) checkTuning() error {
	for i := range p.Demands {
		c, d := p.Connection(i).Connection, &p.Demands[i]
		if d.PinnedSlot > 0 {
			if err := Misplaced(c, d.PinnedSlot, d.Routes[0].Slots); err != nil {
				return Fault(c, fmt.Errorf("pin: %w", err))
			}
		}
		if d.PinnedSlot > 0 || c.Tuning == nil || p.Params.Objective == MinBlocking {
			continue
		}
		slots, grid := p.narrowest(i), max(c.Grid, 1)
		if !slices.ContainsFunc(c.Tuning, func(r Span) bool { return (r.First+grid-2)/grid*grid+slots <= r.Last }) {
			return Fault(c, fmt.Errorf("it needs %d slots from a start on its grid, and no tuning range (%s) has them", slots, Ranges(c.Tuning)))
		}
	}
	return nil
}

// narrowest returns a width that no route of a demand is below.
func (p *Problem) narrowest(i int) int {
	if p.Open(i) {
		return slices.MinFunc(p.Reaches(p.Connection(i).Connection, nil), func(a, b Reach) int { return cmp.Compare(a.Slots, b.Slots) }).Slots
	}
	return slices.MinFunc(p.Demands[i].Routes, func(a, b Route) int { return cmp.Compare(a.Slots, b.Slots) }).Slots
}
