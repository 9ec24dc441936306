// Package bound proves lower bounds: by weights on links and odd sets of them from the
// linear relaxation; and for the highest slot, by counting only wide blocks.
package bound

import (
	"context"
	"slices"
	"sync/atomic"

	"symfree/kernel/internal/model"
	"symfree/kernel/internal/oddset"
	"symfree/rsa"
)

// Above sharedPricing of [model.Model.PricingWork], other threads help with the loops. Above
// slowPricing, routes are sought sparingly.
const sharedPricing, slowPricing = 50_000, 400_000

// largePlan is the number of demands above which the weights count as settled once they are near.
const largePlan = 2000

// A Bounder raises the bound in turns, and tells the other engines what the relaxation finds.
type Bounder struct {
	task    *model.Task
	relaxed *atomic.Bool
}

// NewBounder returns a bounder that raises best, with the help of a team, which may be nil.
func NewBounder(m *model.Model, best *model.Best, team *model.Team) *Bounder {
	relaxed, monotone := new(atomic.Bool), model.Is[model.Monotone](m.Objective)
	return &Bounder{relaxed: relaxed, task: model.NewTask(func(pace *model.Pace) {
		if m.Free > largePlan || m.Open && m.PricingWork() > sharedPricing {
			pace.Share(team)
		}
		s := newSolver(m, pace, m.Free, m.Open)
		round := 0
		publish := func(settled bool) {
			best.Raise(s.best.Proved())
			before := best.Relaxed()
			if settled {
				round++
			}
			if settled && round >= before.Round { // another process may have come further
				best.SetRelaxed(&model.Relaxed{Prices: s.best, Routing: s.rounded(s.best.Bound), Settled: true, Round: round})
			} else if !before.Settled {
				best.SetRelaxed(&model.Relaxed{Prices: s.best, Routing: s.rounded(s.best.Bound)})
			}
			relaxed.Store(settled)
		}
		s.improved = func() { publish(relaxed.Load() || m.Free > largePlan && s.near()) }
		s.solve()
		publish(true)
		if s.sparing && monotone {
			best.Outdated()
		}
		best.Raise(m.BoundOf(s.best))
		boundBands(m, pace, best.HasPlan, func(b rsa.Bound) { best.Raise(b) })
		if !monotone {
			best.Built() // the packer has had its turns, and no plan will be
		}
		if model.Is[model.Peak](m.Objective) {
			s.countWideBlocks(best.CandidateBound, func(p *model.Prices) { best.Raise(p.Proved()) })
		}
	})}
}

// NewSpaceBounder returns a bounder for the (k, c) space alone, where only c demands
// choose a route. It is for a search that cannot leave that space.
func NewSpaceBounder(m *model.Model, best *model.Best) *Bounder {
	return &Bounder{relaxed: new(atomic.Bool), task: model.NewTask(func(pace *model.Pace) {
		s := newSolver(m, pace, m.C, false)
		s.improved = func() { best.RaiseForSpace(s.best.Bound) }
		s.solve()
		if !model.Is[model.Peak](m.Objective) {
			return
		}
		s.countWideBlocks(best.CandidateBound, func(p *model.Prices) { best.RaiseForSpace(p.Bound) })
	})}
}

// Relaxing reports whether the relaxation has yet to settle.
func (b *Bounder) Relaxing() bool { return !b.relaxed.Load() }

// Done reports whether weights can prove no more.
func (b *Bounder) Done() bool { return b.task.Done() }

// Advance works for about budget, and returns the work done.
func (b *Bounder) Advance(budget int) int { return b.task.Run(budget) }

// newSolver lets the first n demands choose: among the model's routes, or any route.
func newSolver(m *model.Model, pace *model.Pace, n int, anyRoute bool) *solver {
	s := &solver{relaxation: newRelaxation(m, pace, n), scope: m.Scope(), finder: oddset.NewFinder(m)}
	if anyRoute {
		s.pricer, s.sparing = newPricer(s.relaxation), m.PricingWork() > slowPricing
	}
	return s
}

// mostUnits is how many of the widest loads are tried as a unit.
const mostUnits = 6

// countWideBlocks solves the relaxation again for some units ([model.Weights]): those
// for which the shares at hand do not already fit under the bound.
func (s *solver) countWideBlocks(bound func() int32, proved func(*model.Prices)) {
	var units []int32
	for _, columns := range s.columns[:s.m.Free] {
		for _, c := range columns {
			if c.share > 0 && c.route.Load > 1 && !slices.Contains(units, c.route.Load) {
				units = append(units, c.route.Load)
			}
		}
	}
	slices.Sort(units)
	for _, unit := range slices.Backward(units[max(len(units)-mostUnits, 0):]) {
		wide := &solver{relaxation: s.inUnits(unit), scope: s.scope, finder: s.finder}
		wide.reserve(bound())
		if wide.peak <= wide.slots(bound()) {
			continue
		}
		if s.pricer != nil {
			wide.pricer, wide.sparing = newPricer(wide.relaxation), s.sparing
		}
		wide.enough = bound()
		wide.solve()
		proved(wide.best)
	}
}

// PriceHead finds weights for the (k, c) space, where only c demands choose a route.
func PriceHead(m *model.Model) *model.Prices {
	const budget = 5 * model.TurnWork
	var s *solver
	task := model.NewTask(func(pace *model.Pace) {
		s = newSolver(m, pace, m.C, false)
		s.solve()
	})
	for spent := 0; !task.Done() && (spent < budget || s == nil || s.best == nil); {
		spent += task.Run(model.TurnWork)
	}
	task.Stop()
	return s.best
}

// Relax returns the bound by weights, or the best found when ctx ends.
func Relax(ctx context.Context, m *model.Model) rsa.Bound {
	quick := m.QuickPrices()
	best, simple := quick, quick
	model.NewTask(func(pace *model.Pace) {
		s := newSolver(m, pace, m.Free, false)
		s.best, s.improved = quick, func() {
			if best = s.best; len(best.Rows.Sets) == 0 {
				simple = best
			}
		}
		s.solve()
	}).Finish(ctx)
	bound := m.BoundOf(best)
	bound.Weights = simple.ByRow
	if m.Starts != nil {
		raise := func(b rsa.Bound) { bound, _ = model.Higher(bound, b) }
		model.NewTask(func(pace *model.Pace) { boundBands(m, pace, func() bool { return false }, raise) }).Finish(ctx)
	}
	return bound
}
