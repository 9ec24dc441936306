package model

import (
	"slices"

	"symfree/rsa"
)

// A Placement is a plan under construction: each demand's route and start.
type Placement struct{ Route, Start []int32 }

// NewPlacement has every demand on its first route, and the pins in place.
func (m *Model) NewPlacement() Placement {
	p := Placement{make([]int32, len(m.Routes)), make([]int32, len(m.Routes))}
	for i := m.Free; i < len(m.Routes); i++ {
		p.Start[i] = m.PinStart(i)
	}
	return p
}

// Set copies a plan in.
func (p Placement) Set(plan *rsa.Plan) {
	copy(p.Route, plan.Route)
	for i, first := range plan.FirstSlot {
		p.Start[i] = first - 1
	}
}

// RouteOf returns the route that demand i has in a placement.
func (m *Model) RouteOf(p Placement, i int32) *Route { return &m.Routes[i][p.Route[i]] }

// Highest returns a placement's highest slot.
func (m *Model) Highest(p Placement) int32 {
	top := int32(0)
	for i, start := range p.Start {
		top = max(top, start+m.RouteOf(p, int32(i)).Slots)
	}
	return top
}

// Plan copies a placement out.
func (m *Model) Plan(p Placement, s Score) *rsa.Plan {
	plan := &rsa.Plan{Route: slices.Clone(p.Route), FirstSlot: slices.Clone(p.Start), Highest: int(s.Highest), Value: m.Objective.Value(s)}
	for i := range plan.FirstSlot {
		plan.FirstSlot[i]++
	}
	return plan
}
