package kernel

import (
	"symfree/kernel/internal/improve/build"
	"symfree/kernel/internal/improve/parts"
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/proof/tree"
	"symfree/kernel/internal/spectrum"
	"symfree/rsa"
)

// Best is the best plan and bound that the threads of one process know. Every
// thread prunes with it. It is safe for concurrent use.
type Best struct {
	m        *model.Model
	shared   *model.Best
	firstFit int32 // the highest slot of the first plan
	crew     crew
	team     model.Team

	// For a search by any means.
	parts  parts.Source  // where the threads get parts of the plan
	dealer *parts.Dealer // that, unless it is a hand

	// And if it has a proof.
	subtrees tree.Table // where the threads get them
	proof    *Proof     // that, unless it is a hand
}

// NewBest starts from plain first fit and a quick bound. If onChange is not nil,
// it is called after each improvement of either, on the thread that made it.
func (m *Model) NewBest(onChange func()) *Best {
	return m.NewBestFrom(spectrum.FirstFit(m.laid), onChange)
}

// NewBestFrom is [Model.NewBest] from a plan that has passed [rsa.Problem.Check]. A
// numeric c gives the value of Algorithm 1 only if that plan is in its space.
func (m *Model) NewBestFrom(plan *rsa.Plan, onChange func()) *Best {
	b := &Best{m: m.laid, shared: model.NewBest(m.laid, plan, onChange), firstFit: int32(plan.Highest)}
	if plan.Highest == rsa.NoPlan {
		b.firstFit = m.laid.Placement(plan).Highest()
	}
	if m.laid.AnyMeans {
		b.dealer = parts.NewDealer(m.laid, b.shared)
		b.parts = b.dealer
	}
	if m.laid.AnyMeans && provable(m.laid) {
		b.proof = newProof(b)
		b.subtrees = b.proof.dealer
	}
	return b
}

// FirstPlan runs plain first fit for as long as patient says so, which it asks about
// once a millisecond with the share of the connections placed. It then places the rest
// crudely and fast. It reports whether the plan is that of plain first fit.
func (m *Model) FirstPlan(patient func(placed float64) bool) (plan *rsa.Plan, plain bool) {
	return spectrum.FirstPlan(m.laid, patient)
}

// Complete adds to a plan the demands that it lacks, which are marked. The rest must be
// feasible by itself, and stays where it is as far as new pins and groups allow.
func (m *Model) Complete(plan *rsa.Plan, lacking []bool) *rsa.Plan {
	placement := m.laid.Placement(plan)
	build.Complete(m.laid, placement, lacking)
	return m.laid.Plan(placement, spectrum.Score(m.laid, placement))
}

// Get returns the best plan and bound.
func (b *Best) Get() (*rsa.Plan, rsa.Bound) { return b.shared.Get() }

// Offer keeps a plan if it is better than the best, and reports whether it was.
// A plan from outside the kernel must have passed [rsa.Problem.Check].
func (b *Best) Offer(plan *rsa.Plan) bool { return b.shared.Offer(plan) }

// Raise keeps a bound if it holds for the problem and is higher than the best, or as
// high and easier to check, and reports whether it was kept. A bound without weights
// keeps the earlier ones.
func (b *Best) Raise(bound rsa.Bound) bool { return b.shared.Raise(bound) }

// Settled reports whether a bound proves that the model has no better plan.
func (b *Best) Settled() bool { return b.shared.Settled() }
