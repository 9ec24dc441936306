package build

// Adding connections to a plan. Those that it has stay where they are, unless a new pin lies there, or
// a new member of their group needs their path. The others go in one by one, each where it ends lowest.

import (
	"math"

	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
)

// Complete places the demands that a plan lacks.
func Complete(m *model.Model, plan model.Placement, lacking []bool) {
	c := completion{m: m, plan: plan, spectrum: spectrum.New(m), moving: make([]bool, m.Free)}
	c.blocker, _ = m.Objective.(model.Blocker)
	free := m.ConnectionsOf(0, m.Free)
	for _, connection := range free {
		if lacking[connection.Working] {
			c.lift(&connection)
		}
	}
	for _, connection := range free {
		if !c.moving[connection.Working] && !c.keep(&connection) {
			c.moving[connection.Working] = true
		}
	}
	for _, connection := range free {
		if c.moving[connection.Working] {
			c.add(&connection)
		}
	}
}

// A completion keeps every tie among the plan's routes at all times.
type completion struct {
	m        *model.Model
	blocker  model.Blocker // or nil
	plan     model.Placement
	spectrum *spectrum.Spectrum
	moving   []bool // by working demand
}

// lift has a connection placed anew. For now it is blocked, or else on its first routes, as are all
// whose routes are in the way of those. The first routes of all keep every tie.
func (c *completion) lift(connection *model.Connection) {
	if c.moving[connection.Working] {
		return
	}
	c.moving[connection.Working] = true
	if c.blocker != nil {
		c.blocker.Block(c.plan, connection)
		return
	}
	for _, i := range connection.Legs() {
		c.plan.Route[i] = &c.m.Routes[i][0]
	}
	for _, i := range connection.Legs() {
		for n := 0; c.m.Tied(int(i)) && n < len(c.m.Ties[i]); n++ {
			if tie := &c.m.Ties[i][n]; !tie.Allows(c.plan.Route[i], c.plan.Route[tie.With]) {
				c.lift(c.m.ConnectionOf(tie.With))
			}
		}
	}
}

// keep places a connection where the plan has it, and reports whether there was room.
func (c *completion) keep(connection *model.Connection) bool {
	if c.plan.Route[connection.Working].Blocks() {
		return true
	}
	for _, i := range connection.Legs() { // which share no link
		if c.spectrum.Fit(i, c.plan.Route[i], c.plan.Start[i]) != c.plan.Start[i] {
			return false
		}
	}
	for _, i := range connection.Legs() {
		c.spectrum.Place(i, c.plan.Route[i], c.plan.Start[i])
	}
	return true
}

// add places a connection on the routes where it ends lowest.
func (c *completion) add(connection *model.Connection) {
	legs, lowest := connection.Legs(), int32(math.MaxInt32)
	others := func(j int32) *model.Route {
		if c.m.ConnectionOf(j).Working == connection.Working {
			return nil
		}
		return c.plan.Route[j]
	}
	try := func(working, backup *model.Route) {
		routes, starts, top := [2]*model.Route{working, backup}, [2]int32{}, int32(0)
		for n, i := range legs {
			if routes[n].Blocks() || !c.m.Admits(int(i), routes[n], others) {
				return
			}
			starts[n] = c.spectrum.Fit(i, routes[n], 0)
			top = max(top, starts[n]+routes[n].Slots)
		}
		for n := 0; top < lowest && n < len(legs); n++ {
			c.plan.Route[legs[n]], c.plan.Start[legs[n]] = routes[n], starts[n]
		}
		lowest = min(lowest, top)
	}
	own := connection.Routes(c.plan.Route)
	try(own[0], own[1])
	c.m.Choices(connection, true, try)
	if c.blocker != nil && lowest > c.blocker.Capacity() {
		c.blocker.Block(c.plan, connection)
		return
	}
	for _, i := range legs {
		if c.plan.Start[i] == model.NoCeiling {
			c.plan.Start[i] = c.spectrum.Astray(i, c.plan.Route[i])
		}
		c.spectrum.Place(i, c.plan.Route[i], c.plan.Start[i])
	}
}
