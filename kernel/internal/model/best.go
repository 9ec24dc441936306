package model

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"symfree/rsa"
)

// Best is the best plan and bound that the threads of one process know. All that
// one engine tells another passes through it. It is safe for concurrent use.
type Best struct {
	m        *Model
	onChange func()

	cost atomic.Int64 // of plan
	// candidateBound holds on the routes that the engines may use.
	// It is at least bound.Highest, which must hold for the problem's whole scope.
	candidateBound atomic.Int32
	stage          atomic.Int32
	relaxed        atomic.Pointer[Relaxed]
	fitted         atomic.Pointer[Fitted]

	mu    sync.Mutex
	plan  *rsa.Plan
	bound rsa.Bound
}

// Relaxed is the solution of the linear relaxation, as far as it has got.
type Relaxed struct {
	Prices  *Prices
	Routing []*Route // each demand on one of the routes that hold a share of it; nil if another process has them
	// Settled says that the weights will change little from now on.
	Settled bool
	Round   int // rises with each settled solution
}

// NewBest starts from a plan and a quick bound. If onChange is not nil, it is called
// after each improvement of either, on the thread that made it.
func NewBest(m *Model, plan *rsa.Plan, onChange func()) *Best {
	quick := m.QuickPrices()
	b := &Best{m: m, plan: plan, bound: m.FirstBound(quick)}
	b.cost.Store(m.Cost(plan))
	b.Raise(quick.Proved())
	b.Raise(b.bound)
	b.onChange = onChange
	if m.AnyMeans {
		b.relaxed.Store(&Relaxed{Prices: quick, Routing: m.NewPlacement().Route})
	} else {
		b.relaxed.Store(&Relaxed{Prices: quick})
	}
	return b
}

// Get returns the best plan, and the best bound that holds for the problem's scope.
func (b *Best) Get() (*rsa.Plan, rsa.Bound) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.plan, b.bound
}

// Cost returns the cost of the best plan.
func (b *Best) Cost() int64 { return b.cost.Load() }

// HasPlan reports whether the best plan is more than a draft.
func (b *Best) HasPlan() bool { return b.Cost() != b.m.Objective.Cost(Draft) }

// CandidateBound returns an [rsa.Bound] that no plan on the routes that the engines may use can beat.
func (b *Best) CandidateBound() int32 { return b.candidateBound.Load() }

// Settled reports whether a bound proves that the model has no better plan.
func (b *Best) Settled() bool {
	if o, ok := b.m.Objective.(Monotone); ok {
		return b.Cost() <= o.LeastCost(b.CandidateBound())
	}
	return b.Cost() <= 0 || b.CandidateBound() == rsa.NoPlan
}

// Relaxed returns the latest solution of the relaxation.
func (b *Best) Relaxed() *Relaxed { return b.relaxed.Load() }

// SetRelaxed replaces the solution of the relaxation.
func (b *Best) SetRelaxed(r *Relaxed) {
	b.relaxed.Store(r)
	if r.Settled {
		b.stage.CompareAndSwap(int32(Relaxing), int32(Building))
	}
}

// Fitted is a routing that overloads no row of the proof's routing program, at some value. It may well be packed.
type Fitted struct {
	Value   int32
	Routing []*Route // by free demand
	Starts  []int32  // likewise, where the program has chosen them; else −1
}

// Fitted returns the latest such routing, or nil.
func (b *Best) Fitted() *Fitted { return b.fitted.Load() }

// SetFitted takes the links of each free demand, with none for one that is blocked. It passes over paths that the model does not allow.
func (b *Best) SetFitted(value int32, paths [][]int32, starts []int32) {
	m := b.m
	if len(paths) != m.Free || len(starts) != m.Free {
		return
	}
	routing := make([]*Route, m.Free)
	for i, links := range paths {
		at := slices.IndexFunc(m.Routes[i], func(r Route) bool { return slices.Equal(r.Links, links) })
		if at >= 0 {
			routing[i] = &m.Routes[i][at]
		} else if slots := m.Problem.Width(i, links); m.Open && slots > 0 {
			routing[i] = m.Network().Route(int32(i), links)
		}
		if routing[i] == nil {
			return
		}
	}
	for i, r := range routing {
		if !m.Admits(i, r, func(j int32) *Route { return routing[j] }) {
			return
		}
	}
	b.fitted.Store(&Fitted{value, routing, starts})
}

// A Stage says how the best plan stands to the relaxation.
type Stage int32

// The stages, in order. The last gives way to the one before again.
const (
	Relaxing   Stage = iota // the relaxation has yet to settle
	Building                // it has, and a plan built from it may well outdo the best
	Improving               // one has been built
	Rebuilding              // the relaxation has since changed so much that another should be
)

// Stage returns the stage of the search.
func (b *Best) Stage() Stage { return Stage(b.stage.Load()) }

// Built records that a plan has been built from the settled relaxation.
func (b *Best) Built() {
	b.update(func() bool { return Stage(b.stage.Swap(int32(Improving))) < Improving })
}

// Outdated records that the plans which have been built no longer follow the relaxation.
func (b *Best) Outdated() { b.stage.CompareAndSwap(int32(Improving), int32(Rebuilding)) }

// Offer keeps a plan if it is better than the best, and reports whether it was.
func (b *Best) Offer(plan *rsa.Plan) bool {
	return b.update(func() bool {
		cost := b.m.Cost(plan)
		if cost >= b.Cost() {
			return false
		}
		b.plan = plan
		b.cost.Store(cost)
		return true
	})
}

// OfferPlacement is Offer for a placement, which it copies only if it is better.
func (b *Best) OfferPlacement(p Placement, s Score) {
	if b.m.Objective.Cost(s) < b.Cost() {
		b.Offer(b.m.Plan(p, s))
	}
}

// Raise takes a bound for pruning if its scope covers the routes that the engines may
// use. If it covers the problem's, it also keeps the [Higher] for [Best.Get], and
// reports whether that is the new one.
func (b *Best) Raise(bound rsa.Bound) bool {
	return b.update(func() (raised bool) {
		holds := bound.HoldsFor(b.m.Problem)
		if holds || !b.m.Open {
			b.candidateBound.Store(max(b.CandidateBound(), int32(bound.Highest)))
		}
		if holds {
			b.bound, raised = Higher(b.bound, bound)
		}
		return raised
	})
}

// RaiseForSpace takes a bound that holds for the (k, c) space alone. It serves only for
// pruning, and only if the search cannot leave that space.
func (b *Best) RaiseForSpace(highest int32) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if !b.m.AnyMeans {
		b.candidateBound.Store(max(b.CandidateBound(), highest))
	}
}

// Higher returns next if it is higher than old, or as high and easier to check, and
// reports whether it was. Where next has no weights, it keeps the old ones.
func Higher(old, next rsa.Bound) (rsa.Bound, bool) {
	ease := func(b rsa.Bound) int { return slices.Index([]rsa.Proof{rsa.ProofPacking, rsa.ProofWeights}, b.Proof) }
	if next.Highest < old.Highest || next.Highest == old.Highest && ease(next) <= ease(old) {
		return old, false
	}
	if next.Weights == nil {
		next.Weights = old.Weights
	}
	next.Packing = cmp.Or(next.Packing, old.Packing)
	return next, true
}

func (b *Best) update(change func() bool) bool {
	b.mu.Lock()
	changed := change()
	b.mu.Unlock()
	if changed && b.onChange != nil {
		b.onChange()
	}
	return changed
}
