package rsa

import (
	"errors"
	"fmt"
	"slices"

	"symfree/internal/problem/schema"
	"symfree/internal/problem/verify"
)

// Check returns the first fault of a plan: a route or slot that does not exist,
// a moved pin, an overlap, a missing guard band, a broken tie, or a wrong value. It passes a draft that calls itself one, by [NoPlan].
func (p *Problem) Check(plan *Plan) error {
	highest, value, err := p.measure(plan)
	if err != nil {
		return err
	}
	if value != plan.Value || highest != plan.Highest {
		return fmt.Errorf("the plan's value is %d and its highest slot %d, not %d and %d", value, highest, plan.Value, plan.Highest)
	}
	return nil
}

func (p *Problem) measure(plan *Plan) (highest, value int, err error) {
	blocks, err := p.routes().Lay(plan)
	if err != nil {
		return 0, 0, err
	}
	return verify.Blocks(p.posed(), blocks)
}

// PlanOf turns an earlier result into a plan of this problem, to start a search
// from. With AutoK it adds the result's paths as routes. Under [MinBlocking], what
// reaches past the capacity is blocked. Faults are of type [InputError].
func (p *Problem) PlanOf(r *Result) (*Plan, error) {
	plan := &Plan{Route: make([]int32, len(p.Demands)), FirstSlot: slices.Repeat([]int32{1}, len(p.Demands))}
	for i, d := range p.Demands {
		if d.PinnedSlot > 0 {
			plan.FirstSlot[i] = int32(d.PinnedSlot)
		} else if p.Params.Objective == MinBlocking {
			plan.Route[i] = BlockedRoute
		}
	}
	err := verify.EachLeg(p.posed(), r, func(i int, a *Assignment, l *schema.Lightpath, links []int32) error {
		if p.Params.Objective == MinBlocking && i < p.Free && highest(a) > p.Instance.Capacity {
			return nil
		}
		if err := schema.Misplaced(p.posed().Connection(i).Connection, l.FirstSlot, l.Slots); err != nil {
			return err
		}
		p.AddRoute(i, links)
		routes := p.Demands[i].Routes
		route := slices.IndexFunc(routes, func(r Route) bool { return r.Slots == l.Slots && slices.Equal(r.Links, links) })
		if route < 0 && l.Slots > 0 && l.Slots == p.Width(i, links) { // the demand has MaxK routes
			route, plan.Added = ^len(plan.Added), append(plan.Added, schema.Ranked(links, l.Slots, MaxK))
		} else if route < 0 {
			return errors.New("its path and width are not among this search's candidates; use the earlier k, metric and modulation")
		}
		plan.Route[i], plan.FirstSlot[i] = int32(route), int32(l.FirstSlot)
		return nil
	})
	if err == nil {
		plan.Highest, plan.Value, err = p.measure(plan)
	}
	if err == nil {
		err = p.posed().CheckHeight(plan.Highest)
	}
	if err != nil {
		return nil, &InputError{Cause: err.Error()}
	}
	return plan, nil
}

func highest(a *Assignment) int {
	if a.Backup == nil {
		return a.FirstSlot + a.Slots - 1
	}
	return max(a.FirstSlot+a.Slots, a.Backup.FirstSlot+a.Backup.Slots) - 1
}
