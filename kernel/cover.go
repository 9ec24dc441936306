package kernel

// The exact search of an index range.
//
// An index is a path in a tree of 2c levels: c that choose routes, then c that
// choose who is placed next. The search walks the tree in index order, from the
// range's first index to its last. Whenever it stops, all before some index is
// covered, and the rest is again a range. It keeps no other state between calls.
//
// A subtree is skipped only if it holds no plan better than the best known, or
// only plans that another index also gives. So covering the space, in any pieces
// and any order, ends with the value of the paper's Algorithm 1.

import (
	"math/big"

	"symfree/partition"
)

type coverer struct {
	m     *Model
	best  *Best
	prune bool

	first, last, at []int // digits of the range's ends, and of the current node
	work, budget    int
	searched        uint64

	limit   int64 // the best cost, as last read
	ceiling int32
	plan    placement
	routing routingState
	order   orderState
}

func newCoverer(m *Model, best *Best) *coverer {
	s := &coverer{m: m, best: best, prune: !m.problem.Params.Exhaustive, plan: m.newPlacement(), ceiling: noCeiling,
		first: make([]int, 2*m.c), last: make([]int, 2*m.c), at: make([]int, 2*m.c)}
	s.routing.init(m)
	s.order.init(m)
	return s
}

// cover works on r for about budget, and always covers at least its first index.
func (s *coverer) cover(r partition.Range, budget int) partition.Part {
	if s.prune && s.best.Settled() {
		return partition.Part{Range: r}
	}
	space := s.m.Space()
	space.Digits(r.Lo, s.first)
	space.Digits(new(big.Int).Sub(r.Hi, big.NewInt(1)), s.last)
	// The way down to the first index is paid for besides, or a large c would never get further.
	descent := s.m.c * (100 + 2*s.m.links + s.m.fitWork(s.order.spectrum))
	s.work, s.budget, s.searched, s.limit = 100*s.m.c, budget+2*descent, 0, -1
	if s.route(0, true, true) {
		return partition.Part{Range: r, Searched: s.searched}
	}
	return partition.Part{Range: partition.Range{Lo: r.Lo, Hi: space.Index(s.at)}, Searched: s.searched}
}

// children returns the digits to visit at a level. onFirst and onLast say
// whether the node lies on the path to the range's first or last index.
func (s *coverer) children(level, radix int, onFirst, onLast bool) (lo, hi int) {
	if hi = radix - 1; onLast {
		hi = s.last[level]
	}
	if onFirst {
		lo = s.first[level]
	}
	return lo, hi
}

// enter moves to a child, or reports false if the search must stop before it.
func (s *coverer) enter(level, digit int, onFirst bool) bool {
	s.at[level] = digit
	if s.work > s.budget && !onFirst {
		clear(s.at[level+1:])
		return false
	}
	return true
}

// refresh takes up a better plan, from this thread or any other.
func (s *coverer) refresh() {
	if limit := s.best.cost.Load(); limit != s.limit && s.prune {
		s.limit, s.ceiling = limit, s.m.ceiling(limit)
		s.routing.retarget(s.m, s.ceiling)
	}
}

// finish runs first fit on the low-priority demands. top is the highest slot so far.
func (s *coverer) finish(top int32) {
	s.searched++
	tail := s.order.scratch
	tail.copyFrom(s.order.spectrum)
	reached, top := tail.placeRest(s.m.c, s.plan.start, top, s.ceiling)
	s.work += 50 + len(tail.words) + (reached-s.m.c)*s.m.fitWork(tail)
	if reached == s.m.free && top <= s.ceiling {
		s.best.offer(s.plan, top, tail.value())
	}
}

// fitWork estimates the work of one placement.
func (m *Model) fitWork(s *spectrum) int {
	work := 20 + m.meanHops*s.stride
	if m.guards != nil {
		work *= 5
	}
	return work
}
