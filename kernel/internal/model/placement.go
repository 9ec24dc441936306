package model

import (
	"slices"

	"symfree/rsa"
)

// A Placement is a plan under construction: each demand's route and start.
type Placement struct {
	Route []*Route
	Start []int32
}

// NewPlacement has every demand on its first route, and the pins in place.
func (m *Model) NewPlacement() Placement {
	p := Placement{make([]*Route, len(m.Routes)), make([]int32, len(m.Routes))}
	for i, routes := range m.Routes {
		p.Route[i] = &routes[0]
		if i >= m.Free {
			p.Start[i] = m.PinStart(i)
		}
	}
	return p
}

// Placement copies a plan in.
func (m *Model) Placement(plan *rsa.Plan) Placement {
	p := Placement{make([]*Route, len(m.Routes)), make([]int32, len(m.Routes))}
	for i, j := range plan.Route {
		p.Start[i] = plan.FirstSlot[i] - 1
		if j >= 0 {
			p.Route[i] = &m.Routes[i][j]
		} else {
			p.Route[i] = new(m.Lay(i, plan.Added[^j], Unlisted))
		}
	}
	return p
}

// Clone returns a copy.
func (p Placement) Clone() Placement { return Placement{slices.Clone(p.Route), slices.Clone(p.Start)} }

// Highest returns the highest slot.
func (p Placement) Highest() int32 {
	top := int32(0)
	for i, start := range p.Start {
		top = max(top, start+p.Route[i].Slots)
	}
	return top
}

// Plan copies a placement out.
func (m *Model) Plan(p Placement, s Score) *rsa.Plan {
	plan := &rsa.Plan{Route: make([]int32, len(p.Route)), FirstSlot: make([]int32, len(p.Route)), Highest: int(s.Highest), Value: int(s.Value)}
	for i, r := range p.Route {
		plan.Route[i], plan.FirstSlot[i] = r.Index, p.Start[i]+1
		if r.Index == Unlisted {
			plan.Route[i], plan.Added = ^int32(len(plan.Added)), append(plan.Added, rsa.Route{Links: r.Links, Slots: int(r.Slots)})
		}
	}
	return plan
}
