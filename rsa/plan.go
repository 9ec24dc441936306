package rsa

import (
	"fmt"

	"symfree/internal/problem/earlier"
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
	plan, _, err := earlier.Plan(p.posed(), r, false)
	return plan, err
}
