// Package exact runs the paper's Algorithm 1 over an index range.
//
// An index is a path in a tree of 2c levels: c that choose routes, then c that
// choose who is placed next. The search walks the tree in index order, from the
// range's first index to its last. Whenever it stops, all before some index is
// covered, and the rest is again a range. It keeps no other state between calls.
//
// A subtree is skipped only if it holds no plan better than the best known, or
// only plans that another index also gives. So covering the space, in any pieces
// and any order, ends with the value of the paper's Algorithm 1.
package exact

import (
	"math"
	"math/big"

	"symfree/kernel/internal/model"
	"symfree/partition"
)

// A Coverer covers index ranges.
type Coverer struct {
	m     *model.Model
	best  *model.Best
	prune bool
	rules rules

	first, last, at []int // digits of the range's ends, and of the current node
	work, budget    int
	searched        uint64

	limit    int64 // the best cost, as last read
	ceiling  int32 // the highest slot of any plan that costs less
	plan     model.Placement
	twins    []int32 // nil if they are not looked for
	routing  routingState
	order    orderState
	forecast forecast
}

// NewCoverer returns a coverer that prunes with best, and offers it what it finds.
func NewCoverer(m *model.Model, best *model.Best) *Coverer {
	s := &Coverer{m: m, best: best, prune: !m.Problem.Params.Exhaustive, rules: rulesOf(m), plan: m.NewPlacement(), ceiling: m.Objective.Under(math.MaxInt64).Highest,
		first: make([]int, 2*m.C), last: make([]int, 2*m.C), at: make([]int, 2*m.C)}
	if s.prune {
		s.twins = findTwins(m)
	}
	s.routing.init(m, s.rules)
	s.order.init(m, s.rules)
	s.forecast.init(m)
	return s
}

// UsesPrices reports whether link weights would prune anything.
func (s *Coverer) UsesPrices() bool { return s.rules.load }

// SetPrices gives the link weights to prune routings with. The low-priority demands
// must be priced on their first routes, or lower.
func (s *Coverer) SetPrices(p *model.Prices) { s.routing.prices = p }

// Work returns the work of the last call of Cover.
func (s *Coverer) Work() int { return s.work }

// Cover works on r for about budget, and always covers at least its first index.
func (s *Coverer) Cover(r partition.Range, budget int) partition.Part {
	if s.prune && s.best.Settled() {
		return partition.Part{Range: r}
	}
	space := s.m.Space()
	space.Digits(r.Lo, s.first)
	space.Digits(new(big.Int).Sub(r.Hi, big.NewInt(1)), s.last)
	// The way down to the first index is paid for besides, or a large c would never get further.
	descent := s.m.C * (100 + 2*s.m.Links + s.order.spectrum.FitWork())
	s.work, s.budget, s.searched, s.limit = 100*s.m.C, budget+2*descent, 0, -1
	if s.route(0, true, true) {
		return partition.Part{Range: r, Searched: s.searched}
	}
	return partition.Part{Range: partition.Range{Lo: r.Lo, Hi: space.Index(s.at)}, Searched: s.searched}
}

// children returns the digits to visit at a level. onFirst and onLast say
// whether the node lies on the path to the range's first or last index.
func (s *Coverer) children(level, radix int, onFirst, onLast bool) (lo, hi int) {
	hi = radix - 1
	if onLast {
		hi = s.last[level]
	}
	if onFirst {
		lo = s.first[level]
	}
	return lo, hi
}

// enter moves to a child, or reports false if the search must stop before it.
func (s *Coverer) enter(level, digit int, onFirst bool) bool {
	s.at[level] = digit
	if s.work > s.budget && !onFirst {
		clear(s.at[level+1:])
		return false
	}
	return true
}

// refresh takes up a better plan, from this thread or any other.
func (s *Coverer) refresh() {
	if limit := s.best.Cost(); limit != s.limit && s.prune {
		allowed := s.m.Objective.Under(limit)
		s.limit, s.ceiling = limit, allowed.Highest
		s.routing.retarget(s.m, allowed)
	}
}

// finish runs first fit on the low-priority demands. top is the highest slot so far.
func (s *Coverer) finish(top int32) {
	s.searched++
	tail := s.order.tail
	tail.CopyFrom(s.order.spectrum)
	reached, top := tail.PlaceRest(s.m.C, s.plan, top, model.Allowance{Highest: s.ceiling, Blocked: s.routing.blockable()})
	if !s.rules.firm {
		s.work += 2 * s.m.Free
	}
	s.work += 50 + tail.Words() + (reached-s.m.C)*tail.FitWork()
	if reached == s.m.Free && top <= s.ceiling {
		s.best.OfferPlacement(s.plan, tail.Score(s.plan, top))
	}
}
