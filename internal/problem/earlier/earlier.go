// Package earlier turns an earlier result into a plan of a problem.
package earlier

import (
	"errors"
	"slices"

	"symfree/internal/problem/routes"
	"symfree/internal/problem/schema"
	"symfree/internal/problem/verify"
)

// Plan is rsa.Problem.PlanOf. If partial is true, the result may lack some of the connections. Their
// demands are then marked in lacking, which is otherwise nil, and the plan holds for the others alone.
func Plan(p *schema.Problem, r *schema.Result, partial bool) (plan *schema.Plan, lacking []bool, err error) {
	plan = &schema.Plan{Route: make([]int32, len(p.Demands)), FirstSlot: slices.Repeat([]int32{1}, len(p.Demands))}
	for i, d := range p.Demands {
		if d.PinnedSlot > 0 {
			plan.FirstSlot[i] = int32(d.PinnedSlot)
		} else if p.Params.Objective == schema.MinBlocking {
			plan.Route[i] = schema.BlockedRoute
		}
	}
	err = verify.EachLeg(p, r, func(i int, a *schema.Assignment, l *schema.Lightpath, links []int32) error {
		if p.Params.Objective == schema.MinBlocking && i < p.Free && highest(a) > p.Instance.Capacity {
			return nil
		}
		return take(p, plan, i, l, links)
	})
	if fault, ok := errors.AsType[*verify.LackingError](err); ok && partial && len(fault.IDs) < len(p.Connections()) {
		lacking, err = demandsOf(p, fault.IDs), nil
	}
	if err == nil {
		err = measure(p, plan, lacking)
	}
	if err != nil {
		return nil, nil, &schema.InputError{Cause: err.Error()}
	}
	return plan, lacking, nil
}

// take gives demand i a lightpath of the result.
func take(p *schema.Problem, plan *schema.Plan, i int, l *schema.Lightpath, links []int32) error {
	if err := schema.Misplaced(p.Connection(i).Connection, l.FirstSlot, l.Slots); err != nil {
		return err
	}
	routes.Of(p).AddRoute(i, links)
	route := slices.IndexFunc(p.Demands[i].Routes, func(r schema.Route) bool { return r.Slots == l.Slots && slices.Equal(r.Links, links) })
	if route < 0 && l.Slots > 0 && l.Slots == routes.Of(p).Width(i, links) { // the demand has MaxK routes
		route, plan.Added = ^len(plan.Added), append(plan.Added, schema.Ranked(links, l.Slots, schema.MaxK))
	} else if route < 0 {
		return errors.New("its path and width are not among this search's candidates; use the earlier k, metric and modulation")
	}
	plan.Route[i], plan.FirstSlot[i] = int32(route), int32(l.FirstSlot)
	return nil
}

func demandsOf(p *schema.Problem, ids []string) []bool {
	marked := make([]bool, len(p.Demands))
	for _, id := range ids {
		n, _ := p.Find(id)
		for _, i := range p.Connections()[n].Legs {
			if i != schema.Absent {
				marked[i] = true
			}
		}
	}
	return marked
}

func measure(p *schema.Problem, plan *schema.Plan, lacking []bool) error {
	blocks, err := routes.Of(p).LayBut(plan, lacking)
	if err != nil {
		return err
	}
	if plan.Highest, plan.Value, err = verify.Blocks(p, blocks); err != nil {
		return err
	}
	return p.CheckHeight(plan.Highest)
}

func highest(a *schema.Assignment) int {
	if a.Backup == nil {
		return a.FirstSlot + a.Slots - 1
	}
	return max(a.FirstSlot+a.Slots, a.Backup.FirstSlot+a.Backup.Slots) - 1
}
