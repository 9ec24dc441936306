package kernel

import (
	"sync"
	"sync/atomic"

	"symfree/rsa"
)

// Best is the best plan and bound that the threads of one process know. Every
// thread prunes with it. It is safe for concurrent use.
type Best struct {
	m        *Model
	onChange func()

	cost  atomic.Int64 // of plan
	floor atomic.Int64 // no plan of this model has a lower highest slot
	guide atomic.Pointer[guide]
	led   atomic.Bool // a thread works on the bound
	// firstFit is the highest slot of plain first fit.
	firstFit int32

	mu    sync.Mutex
	plan  *rsa.Plan
	bound rsa.Bound
}

// A guide is what the linear relaxation has to say to the search.
type guide struct {
	prices  *prices
	routing []int32 // a rounded solution
	final   bool
}

// NewBest starts from plain first fit and a quick bound. If onChange is not nil,
// it is called after each improvement of either, on the thread that made it.
func (m *Model) NewBest(onChange func()) *Best {
	b := &Best{m: m, onChange: onChange}
	s, p := m.blank(), m.newPlacement()
	s.placeRest(0, p.start, 0, noCeiling)
	b.plan = m.plan(p, s.value())
	b.cost.Store(m.planCost(b.plan))
	b.firstFit = int32(b.plan.Highest)
	quick := m.quickPrices()
	b.floor.Store(int64(quick.bound))
	b.guide.Store(&guide{prices: quick, routing: p.route})
	b.bound = m.boundOf(quick)
	return b
}

func (m *Model) planCost(plan *rsa.Plan) int64 { return m.cost(int32(plan.Highest), int64(plan.Value)) }

// Better reports whether plan a is better than plan b. It differs from comparing
// values only for min-frag under a capacity, where fitting comes first.
func (m *Model) Better(a, b *rsa.Plan) bool { return m.planCost(a) < m.planCost(b) }

// Get returns the best plan and bound.
func (b *Best) Get() (*rsa.Plan, rsa.Bound) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.plan, b.bound
}

// Offer keeps a plan if it is better than the best, and reports whether it was.
// A plan from outside the kernel must have passed [rsa.Problem.Check].
func (b *Best) Offer(plan *rsa.Plan) bool {
	return b.update(func() bool {
		cost := b.m.planCost(plan)
		if cost >= b.cost.Load() {
			return false
		}
		b.plan = plan
		b.cost.Store(cost)
		return true
	})
}

// offer is Offer for a placement, which it copies only if it is better.
func (b *Best) offer(p placement, highest int32, fragments int64) {
	if b.m.cost(highest, fragments) < b.cost.Load() {
		b.Offer(b.m.plan(p, fragments))
	}
}

// Raise keeps a bound if it is higher than the best, or as high and easier to
// check, and reports whether it was kept. A bound without weights keeps the earlier ones.
func (b *Best) Raise(bound rsa.Bound) bool {
	return b.update(func() bool {
		checkable := bound.Proof == rsa.ProofWeights && b.bound.Proof != rsa.ProofWeights
		if bound.Highest < b.bound.Highest || bound.Highest == b.bound.Highest && !checkable {
			return false
		}
		if bound.Weights == nil {
			bound.Weights = b.bound.Weights
		}
		b.bound = bound
		b.floor.Store(max(b.floor.Load(), int64(bound.Highest)))
		return true
	})
}

// raiseFloor records a bound that holds for the candidate routes, if not for any route.
func (b *Best) raiseFloor(highest int32) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.floor.Store(max(b.floor.Load(), int64(highest)))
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

// Settled reports whether a bound proves that the model has no better plan.
func (b *Best) Settled() bool {
	if b.m.minMax {
		return b.cost.Load() <= b.floor.Load()
	}
	return b.cost.Load() == 0
}
