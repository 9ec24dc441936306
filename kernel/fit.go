package kernel

// A thread's work on a fixed routing.

import (
	"symfree/kernel/internal/fit"
	"symfree/kernel/internal/model"
	"symfree/partition"
)

// A fitRecord is a thread's fitter, and how it and the other engines have been gaining.
type fitRecord struct {
	rng    *model.Random // its own, so that it changes nothing in what the others do
	fitter *fit.Fitter

	cost               int64
	fitted             *model.Fitted // the proof's latest routing,
	fittedTurn         int           // and when that came
	ownTurn, otherTurn int           // in which it last gained, or began; in which anything else did
}

const (
	// stalledAfter is the turns without a gain after which the other engines count as stalled.
	stalledAfter = 100
	// freshFor is the turns for which a routing that fits at the bound has a fair share. If the fitter places one, it mostly does so at once.
	freshFor = 30
)

// hasRouting reports whether the fitter has work. Where routes can change, it waits for one that fits at the bound, or until the plan has stalled.
func hasRouting(t *Thread) bool {
	r, m, best := &t.fit, t.m.laid, t.best.shared
	if cost := best.Cost(); cost != r.cost {
		r.cost, r.otherTurn = cost, t.turns
	}
	if fitted := best.Fitted(); fitted != r.fitted {
		r.fitted, r.fittedTurn = fitted, t.turns
	}
	if r.fitter == nil {
		if !fit.Suits(m) || !t.m.oneRouting && t.turns-r.otherTurn < stalledAfter && !hasFreshRouting(t) {
			return false
		}
		r.fitter, r.ownTurn = fit.New(m, best, r.rng), t.turns
	}
	return r.fitter.Busy()
}

func hasFreshRouting(t *Thread) bool {
	r := &t.fit
	return r.fitted != nil && r.fitted.Value <= t.best.shared.CandidateBound() && t.turns-r.fittedTurn < freshFor
}

// fitShare is the fitter's share beside packing's 100: the later it has gained, and the longer nothing else has, the more.
func fitShare(t *Thread) int {
	const soon, trial = 20, 200
	r := &t.fit
	hope, least, most := 2, 1, 5
	switch {
	case t.m.oneRouting && (t.turns < trial || r.ownTurn >= r.otherTurn):
		hope, least, most = 300, 200, 900
	case t.m.oneRouting:
		hope, least, most = 20, 10, 25
	case hasFreshRouting(t):
		return 50
	case r.fitter.Gains() > 0:
		hope, most = 25, 200
	}
	return min(max(hope*(t.turns-r.otherTurn+soon)/(t.turns-r.ownTurn+soon), least), most)
}

func (t *Thread) fitRouting(budget int) int {
	r := &t.fit
	gains := r.fitter.Gains()
	work := r.fitter.Run(budget, t.turns-r.otherTurn >= stalledAfter)
	if r.fitter.Gains() > gains {
		r.cost, r.ownTurn = t.best.shared.Cost(), t.turns
	}
	return work
}

// exhausted reports whether the fitter has shown that the only routing has no better plan, which covers r.
func (t *Thread) exhausted(r partition.Range) bool {
	return !r.Empty() && t.fit.fitter != nil && t.fit.fitter.Exhausted()
}
