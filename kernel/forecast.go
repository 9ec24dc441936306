package kernel

// Looking ahead to the low-priority demands, in a rising order (order.go).
//
// The waiting demands will all lie at or above the last start. Call the lowest slot
// that they may still take on a link its frontier, and run first fit on the
// low-priority demands now. One that lands below the frontiers of its links will
// land there in every order to come. Any other will land no lower than it does now,
// so it is left out, with that start as its release, and pulls the frontiers down to it.
//
// For min-max, the demands released at or above a slot must stack above it on each
// link. For min-frag, the gaps below a frontier will never be filled.

import "slices"

// A release is the lowest start that an undecided demand can have, packed to sort by start.
type release uint64

func (r release) start() int32  { return int32(r >> 32) }
func (r release) demand() int32 { return int32(r) }

// forecast reports whether that proves every order from here no better than the best plan.
func (s *coverer) forecast(waiting []int32) bool {
	m, o := s.m, &s.order
	tail := o.scratch
	tail.copyFrom(o.spectrum)
	for l := range o.frontier {
		o.frontier[l] = noCeiling
	}
	o.releases = o.releases[:0]
	for d, i := range waiting {
		o.postpone(i, m.routeOf(s.plan, i), o.earliest[d])
	}
	for i := int32(m.c); i < int32(m.free); i++ {
		r := &m.routes[i][0]
		start, frontier := tail.fit(i, r, 0), int32(noCeiling)
		if s.work += m.fitWork(tail); start+r.slots > s.ceiling {
			return true
		}
		for _, l := range r.links {
			frontier = min(frontier, o.frontier[l])
		}
		if start+r.fill <= frontier {
			tail.place(i, r, start)
		} else {
			o.postpone(i, r, start)
		}
	}
	if !m.minMax {
		return s.settledFragments() >= s.limit
	}
	slices.Sort(o.releases)
	stacked := o.frontier
	clear(stacked)
	s.work += 30 * len(o.releases)
	for _, late := range slices.Backward(o.releases) {
		r := m.routeOf(s.plan, late.demand())
		for _, l := range r.links {
			if stacked[l] += r.load; late.start()+stacked[l] > s.ceiling+m.headroom {
				return true
			}
		}
	}
	return false
}

func (o *orderState) postpone(i int32, r *route, start int32) {
	o.releases = append(o.releases, release(start)<<32|release(i))
	for _, l := range r.links {
		o.frontier[l] = min(o.frontier[l], start)
	}
}

// settledFragments bounds the fragments from the forecast's spectrum. A link's
// span will reach from its lowest block to the end of every undecided one, and what
// lies in it beyond its fill is fragments. Without guard bands by pair, so is every
// free slot of it below the frontier.
func (s *coverer) settledFragments() int64 {
	m, o := s.m, &s.order
	clear(o.reach)
	for _, late := range o.releases {
		r := m.routeOf(s.plan, late.demand())
		for _, l := range r.links {
			o.reach[l] = max(o.reach[l], late.start()+r.width)
		}
	}
	sum := int64(0)
	for l, fill := range o.fill {
		lo, hi := o.scratch.span(l)
		if hi == 0 {
			continue
		}
		hi = max(hi, o.reach[l])
		least := max(0, hi-lo-fill)
		if m.guards == nil {
			least = max(least, o.scratch.freeBetween(l, lo, min(hi, o.frontier[l])))
		}
		sum += int64(least)
	}
	s.work += 4 * len(o.scratch.words)
	return sum
}
