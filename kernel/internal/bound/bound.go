// Package bound proves lower bounds on the highest slot: by link weights from the
// linear relaxation, and then by branch and bound on the routing.
package bound

import (
	"context"

	"symfree/kernel/internal/model"
	"symfree/rsa"
)

// A Bounder raises the bound in turns, and tells the other engines what the relaxation finds.
type Bounder struct {
	m          *model.Model
	best       *model.Best
	relaxation *relaxation
	prover     *prover // once the relaxation is done
}

// NewBounder returns a bounder that raises best.
func NewBounder(m *model.Model, best *model.Best) *Bounder { return &Bounder{m: m, best: best} }

// Relaxing reports whether the relaxation has more to do.
func (b *Bounder) Relaxing() bool { return b.prover == nil }

// Done reports whether nothing more can be proved.
func (b *Bounder) Done() bool { return b.prover != nil && b.prover.done }

// Advance works for about budget, and returns the work done.
func (b *Bounder) Advance(budget int) (work int) {
	if b.prover != nil {
		return b.prover.advance(budget)
	}
	if b.relaxation == nil {
		b.relaxation = newRelaxation(b.m, b.m.Free)
	}
	x, published := b.relaxation, b.relaxation.best
	for work < budget && !x.done {
		work += x.advance(budget - work)
	}
	if x.best != published || x.done {
		b.best.Raise(x.best.CandidateBound())
		b.best.SetRelaxed(&model.Relaxed{Prices: x.best, Routing: x.rounded(), Final: x.done})
	}
	if x.done {
		b.best.Raise(b.m.BoundOf(x.best))
		b.prover = newProver(b.m, b.best, x)
	}
	return work
}

// PriceHead finds weights for the (k, c) space, where only c demands choose a route.
func PriceHead(m *model.Model) *model.Prices {
	const budget = 5 * model.TurnWork
	x := newRelaxation(m, m.C)
	for spent := 0; !x.done && (spent < budget || x.best == nil); {
		spent += x.advance(model.TurnWork)
	}
	return x.best
}

// Relax returns the link-weight bound, or the best found when ctx ends.
func Relax(ctx context.Context, m *model.Model) rsa.Bound {
	x := newRelaxation(m, m.Free)
	for x.best = m.QuickPrices(); !x.done && ctx.Err() == nil; {
		x.advance(model.TurnWork)
	}
	return m.BoundOf(x.best)
}
