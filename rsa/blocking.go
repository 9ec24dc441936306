package rsa

// Min-blocking. Being blocked is one more route of a demand: one without links, which
// costs the demand's worth.

import (
	"errors"
	"math"
	"slices"
)

// BlockedRoute is the position, among the routes of every free demand under [MinBlocking], of the one that blocks it.
const BlockedRoute = 1

// maxTotalWorth keeps values within 32 bits.
const maxTotalWorth = math.MaxInt32 - 1

// worth returns what blocking a connection costs.
func (c *Connection) worth() int {
	switch {
	case c.Gbps > 0:
		return int(math.Ceil(min(c.Gbps, maxTotalWorth+1)))
	case c.Slots > 0:
		return c.Slots
	}
	return c.Paths[0].Slots
}

// offered returns the worth of all connections.
func (p *Problem) offered() (total int) {
	for i := range p.Instance.Connections {
		total += p.Instance.Connections[i].worth()
	}
	return total
}

// refuse returns a fault of a connection, unless it can be blocked for that.
func (p *Problem) refuse(connection int, err error) error {
	why, blockable := errors.AsType[refusal](err)
	switch {
	case err == nil:
		return nil
	case !blockable || p.Params.Objective != MinBlocking:
		return p.Instance.Connections[connection].fault(err)
	}
	p.unserved[connection] = why.reason
	p.Unserved += p.Instance.Connections[connection].worth()
	return nil
}

// allowBlocking gives the free demands their worth, and the route that blocks them.
func (p *Problem) allowBlocking() error {
	for i := range p.Demands {
		d := &p.Demands[i]
		if last := d.PinnedSlot + d.Routes[0].Slots - 1; i >= p.Free && last > p.Instance.Capacity {
			return invalid("pinned connections", "%q reaches slot %d, and the capacity is %d; min-blocking neither moves nor blocks a pin", p.connection(i).ID, last, p.Instance.Capacity)
		}
		if i < p.Free {
			d.Routes = slices.Insert(slices.Clip(d.Routes), BlockedRoute, Route{})
		}
		if i < p.Free && (i == 0 || !p.paired(i-1)) {
			d.Worth = p.connection(i).worth()
		}
	}
	if p.offered() > maxTotalWorth {
		return invalid("connections", "their traffic adds up to more than %d, the limit of min-blocking; check the unit", maxTotalWorth)
	}
	return nil
}

// blockedBound returns the least traffic that can be blocked, if that must be at least some amount, in units of 1/scale.
func (p *Problem) blockedBound(amount, scale int64) int {
	divisor := 0
	for _, d := range p.Demands {
		for worth := d.Worth; worth > 0; {
			divisor, worth = worth, divisor%worth
		}
	}
	if amount <= 0 || scale == 0 || divisor == 0 {
		return p.Unserved
	}
	step := scale * int64(divisor)
	return p.Unserved + int((amount+step-1)/step)*divisor
}

// reasons returns a function that says why a connection is blocked, beside the paths that are carried.
func (p *Problem) reasons(links func(demand int) []int32) func(connection int) Reason {
	var r *router
	return func(connection int) Reason {
		if reason, lost := p.unserved[connection]; lost {
			return reason
		}
		if !p.grouped[connection] {
			return NoSpectrum
		}
		if r == nil {
			r = p.newRouter(nil)
		}
		free := r.freeLegs(connection)
		legs := r.legs(free)
		for _, t := range r.ties[free[0]] {
			if other := t.A + t.B - free[0]; !t.Whole && other < p.Free {
				legs[0].avoid = append(legs[0].avoid, p.g.exposure(p.ends(other), links(other), legs[0].ends(), t.ByNode)...)
			}
		}
		_, err := r.together(free, legs, anySteps/10)
		if _, refused := errors.AsType[refusal](err); refused {
			return NotDisjoint
		}
		return NoSpectrum
	}
}

// blockedRoutes counts the routes of a free demand that block it.
func (p *Problem) blockedRoutes() int {
	if p.Params.Objective == MinBlocking {
		return 1
	}
	return 0
}
