package kernel

import (
	"slices"

	"symfree/rsa"
)

// A placement is a plan under construction.
type placement struct{ route, start []int32 }

// newPlacement has every demand on its first route, and the pins in place.
func (m *Model) newPlacement() placement {
	p := placement{make([]int32, len(m.routes)), make([]int32, len(m.routes))}
	for i := m.free; i < len(m.routes); i++ {
		p.start[i] = m.pinStart(i)
	}
	return p
}

func (p placement) load(plan *rsa.Plan) {
	copy(p.route, plan.Route)
	for i, first := range plan.FirstSlot {
		p.start[i] = first - 1
	}
}

func (m *Model) routeOf(p placement, i int32) *route { return &m.routes[i][p.route[i]] }

func (m *Model) highest(p placement) int32 {
	top := int32(0)
	for i, start := range p.start {
		top = max(top, start+m.routeOf(p, int32(i)).slots)
	}
	return top
}

// plan copies a placement out. Its fragments count only for min-frag.
func (m *Model) plan(p placement, fragments int64) *rsa.Plan {
	plan := &rsa.Plan{Route: slices.Clone(p.route), FirstSlot: slices.Clone(p.start), Highest: int(m.highest(p)), Value: int(fragments)}
	for i := range plan.FirstSlot {
		plan.FirstSlot[i]++
	}
	if m.minMax {
		plan.Value = plan.Highest
	}
	return plan
}

// fragmentsOf returns a placement's fragments if the objective needs them.
func (m *Model) fragmentsOf(p placement) int64 {
	if m.minMax {
		return 0
	}
	s := m.blank()
	for i := range int32(m.free) {
		s.place(i, m.routeOf(p, i), p.start[i])
	}
	return s.fragments()
}
