package kernel

// Rules that close a node of the order tree.

import "slices"

// deadEnd reports whether no order that must be searched from here beats the best plan.
func (s *coverer) deadEnd(waiting, starts []int32, prev block) bool {
	if starts == nil {
		return !s.m.minMax && s.spannedFragments() >= s.limit
	}
	if s.leftBehind(waiting, starts, prev) {
		return true
	}
	// A forecast costs a pass of first fit, and learns most when the last start is
	// closed to all. Forecasting at every node, or at none, took twice as long on NSFNET at c=16.
	// Near the leaves it could save no more than it costs.
	worthIt := len(waiting) > 2 || len(waiting) == 2 && s.m.minMax
	return worthIt && slices.Min(s.order.earliest[:len(waiting)]) > prev.start && s.forecast(waiting)
}

// spannedFragments bounds min-frag from below. A link's span only grows, and what
// its blocks and their guard bands can fill is known. The rest of it is fragments.
func (s *coverer) spannedFragments() int64 {
	sum := int64(0)
	for l, fill := range s.order.fill {
		lo, hi := s.order.spectrum.span(l)
		sum += int64(max(0, hi-lo-fill))
	}
	s.work += 2 * len(s.order.spectrum.words)
	return sum
}

// leftBehind works out the earliest start of each waiting demand in a rising
// order, and reports whether that rules the node out.
//
// A demand that would not rise if placed now must first be displaced by a later
// block, and then lies above that block. The first such block is one that can
// come next, so the demand starts no lower than the first end among those. If
// nothing can start low enough to displace it, no rising order is left. For
// min-max, a link's waiting demands must also stack above their earliest start.
func (s *coverer) leftBehind(waiting, starts []int32, prev block) bool {
	o, firstEnd := &s.order, int32(noCeiling)
	lowest := o.frontier // by link: the earliest start of its waiting demands
	for l := range lowest {
		lowest[l] = noCeiling
	}
	for d, i := range waiting {
		if rises(prev, i, starts[d]) {
			r := s.m.routeOf(s.plan, i)
			o.earliest[d], firstEnd = starts[d], min(firstEnd, starts[d]+r.width)
			for _, l := range r.links {
				lowest[l] = min(lowest[l], starts[d])
			}
		}
	}
	for d, i := range waiting {
		if rises(prev, i, starts[d]) {
			continue
		}
		r, displacer := s.m.routeOf(s.plan, i), firstEnd
		for _, l := range r.links {
			lowest[l] = min(lowest[l], firstEnd)
			displacer = min(displacer, lowest[l])
		}
		if o.earliest[d] = firstEnd; displacer >= starts[d]+r.fill {
			return true
		}
	}
	if s.m.minMax {
		for l, pending := range o.pending {
			if pending > 0 && lowest[l]+pending > s.ceiling+s.m.headroom {
				return true
			}
		}
	}
	return false
}
