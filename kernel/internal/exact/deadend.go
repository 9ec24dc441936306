package exact

// Rules that close a node of the order tree.

import (
	"slices"

	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
)

// deadEnd reports whether no order that must be searched from here beats the best plan.
func (s *Coverer) deadEnd(waiting, starts []int32, prev spectrum.Block) bool {
	if starts == nil {
		return s.rules.span && s.spannedFragments() >= s.limit
	}
	if s.m.Starts != nil && slices.Contains(starts, model.NoCeiling) { // its tuning ranges are full, and stay so
		return true
	}
	if s.m.Fibres != nil { // a block that takes another's place need not lie below it
		return false
	}
	if s.leftBehind(waiting, starts, prev) {
		return true
	}
	if !s.rules.forecast {
		return false
	}
	// A forecast costs a pass of first fit, and learns most when the last start is
	// closed to all. Forecasting at every node, or at none, took twice as long on NSFNET at c=16.
	// Near the leaves it could save no more than it costs.
	worthIt := len(waiting) > 2 || len(waiting) == 2 && s.rules.load
	return worthIt && slices.Min(s.order.earliest[:len(waiting)]) > prev.Start && s.failsAhead(waiting)
}

// spannedFragments bounds min-frag from below. A link's span only grows, and what
// its blocks and their guard bands can fill is known. The rest of it is fragments.
func (s *Coverer) spannedFragments() int64 {
	sum := int64(0)
	for l, most := range s.order.maxLoad {
		lo, hi := s.order.spectrum.Span(l)
		sum += int64(max(0, hi-lo-most))
	}
	s.work += 2 * s.order.spectrum.Words()
	return sum
}

// leftBehind works out the earliest start of each waiting demand in a rising
// order, and reports whether that rules the node out.
//
// Call a waiting demand ready if it would rise when placed now. Starts only go up as
// blocks are added, so a ready demand starts no lower than it would now. Any other
// would land below the last block, and can join a rising order only after a later
// block has taken its place. Then it lies above that block. Every later block ends
// at or above firstEnd, the lowest end of the ready demands, since the next one is
// ready and those after it are ready or lie above another. So such a demand starts at
// firstEnd or above. If no waiting demand on its links can start below its present
// end, nothing can take its place, and no rising order is left.
//
// Under a ceiling there is one more test: the waiting demands of a link all lie
// above the earliest start of any, so their load must fit between it and the ceiling.
func (s *Coverer) leftBehind(waiting, starts []int32, prev spectrum.Block) bool {
	o, firstEnd := &s.order, int32(model.NoCeiling)
	lowest := o.lowestStart
	for l := range lowest {
		lowest[l] = model.NoCeiling
	}
	for d, i := range waiting {
		if rises(prev, i, starts[d]) {
			r := s.plan.Route[i]
			o.earliest[d], firstEnd = starts[d], min(firstEnd, starts[d]+r.Padded)
			for _, l := range r.Links {
				lowest[l] = min(lowest[l], starts[d])
			}
		}
	}
	for d, i := range waiting {
		if rises(prev, i, starts[d]) {
			continue
		}
		r, displacer := s.plan.Route[i], firstEnd
		for _, l := range r.Links {
			lowest[l] = min(lowest[l], firstEnd)
			displacer = min(displacer, lowest[l])
		}
		o.earliest[d] = firstEnd
		if displacer >= starts[d]+r.MaxLoad {
			return true
		}
	}
	if s.rules.load {
		for l, pending := range o.pending {
			if pending > 0 && lowest[l]+pending > s.ceiling+s.m.TopGuard {
				return true
			}
		}
	}
	return false
}
