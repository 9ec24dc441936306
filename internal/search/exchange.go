package search

import (
	"symfree/internal/cluster/wire"
	"symfree/kernel"
	"symfree/rsa"
)

// An Exchange trades plans and bounds with other processes. Coordinator and workers
// do so alike: each says how it stands, and sends what the other lacks.
type Exchange struct {
	Model *kernel.Model
	Best  *kernel.Best
}

// Compare returns this process's standing, and what one that stands at other lacks.
func (e Exchange) Compare(other wire.Standing) (wire.Standing, wire.News) {
	plan, bound := e.Best.Get()
	var news wire.News
	if e.Model.Better(plan, planAt(other)) {
		news.Plan = (*wire.Plan)(plan)
	}
	if bound.Highest > other.Bound {
		news.Bound = (*wire.Bound)(&bound)
	}
	weights, round := e.Best.Steering()
	if round > other.Round {
		news.Steering = &wire.Steering{Weights: *weights, Round: round}
	}
	return wire.Standing{Value: plan.Value, Highest: plan.Highest, Bound: bound.Highest, Round: round}, news
}

// Behind reports whether other has a better plan than this process.
func (e Exchange) Behind(other wire.Standing) bool {
	plan, _ := e.Best.Get()
	return e.Model.Better(planAt(other), plan)
}

func planAt(s wire.Standing) *rsa.Plan { return &rsa.Plan{Value: s.Value, Highest: s.Highest} }

// Check checks the bound of some news, if it is higher than this process's. That may take seconds.
func (e Exchange) Check(news wire.News) error {
	if plan, bound := e.Best.Get(); news.Bound != nil && news.Bound.Highest > bound.Highest {
		return CheckBound(e.Model.Problem(), rsa.Bound(*news.Bound), plan)
	}
	return nil
}

// Meets reports whether a bound would prove this process's plan optimal, and so prune every range.
func (e Exchange) Meets(bound int) bool {
	plan, _ := e.Best.Get()
	return bound >= e.Model.Problem().Bounded(plan) && !e.Model.Problem().Params.Exhaustive
}

// Take checks news and keeps what is better. On an error it keeps no plan. It takes a well-formed
// bound at its word, so that must have passed the coordinator's [Exchange.Check].
func (e Exchange) Take(news wire.News) error {
	plan, bound := e.Best.Get()
	if offered := (*rsa.Plan)(news.Plan); offered != nil && e.Model.Better(offered, plan) {
		if err := e.Model.Problem().Check(offered); err != nil {
			return err
		}
		plan = offered
	}
	if offered := (*rsa.Bound)(news.Bound); offered != nil && offered.Highest > bound.Highest {
		if err := checkForm(e.Model.Problem(), *offered, plan); err != nil {
			return err
		}
		e.Best.Raise(*offered)
	}
	if s := news.Steering; s != nil {
		if err := e.Best.Steer(&s.Weights, s.Round); err != nil {
			return err
		}
	}
	e.Best.Offer(plan)
	return nil
}
