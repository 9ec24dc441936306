package exact

// Looking ahead to the low-priority demands, in a rising order (order.go).
//
// Call a demand undecided if its start depends on the rest of the order. The waiting
// demands are, and each has an earliest start (deadend.go). On each link, no undecided
// demand will take a slot below the lowest of those starts. Now run first fit on the
// low-priority demands:
//
//   - One that lands below that slot on all its links lands there in every order to
//     come: all that kept it from a lower start stays, and nothing can take its place.
//   - Any other is undecided too, and is left out. More blocks can only push it up,
//     so where it lands now is its earliest start.
//
// For the highest slot: the undecided demands of a link that start at s or above must
// fit between s and the ceiling. For fragments: a gap below all undecided demands stays.

import (
	"slices"

	"symfree/kernel/internal/model"
)

type forecast struct {
	undecided []undecided

	// By link, of its undecided demands.
	lowestStart []int32
	highestEnd  []int32 // with each at its earliest start
	loadAbove   []int32 // of those that start at or above some slot
}

func (f *forecast) init(m *model.Model) {
	for _, list := range []*[]int32{&f.lowestStart, &f.highestEnd, &f.loadAbove} {
		*list = make([]int32, m.Links)
	}
}

// undecided is a demand and its earliest start, packed to sort by start.
type undecided uint64

func (u undecided) start() int32  { return int32(u >> 32) }
func (u undecided) demand() int32 { return int32(u) }

func (f *forecast) leaveOut(i int32, r *model.Route, start int32) {
	f.undecided = append(f.undecided, undecided(start)<<32|undecided(i))
	for _, l := range r.Links {
		f.lowestStart[l] = min(f.lowestStart[l], start)
	}
}

// failsAhead reports whether the forecast proves every order from here no better than the best plan.
func (s *Coverer) failsAhead(waiting []int32) bool {
	m, f, tail := s.m, &s.forecast, s.order.tail
	tail.CopyFrom(s.order.spectrum)
	for l := range f.lowestStart {
		f.lowestStart[l] = model.NoCeiling
	}
	f.undecided = f.undecided[:0]
	for d, i := range waiting {
		f.leaveOut(i, s.plan.Route[i], s.order.earliest[d])
	}
	for i := int32(m.C); i < int32(m.Free); i++ {
		r := &m.Routes[i][0]
		start, decidedBelow := tail.Fit(i, r, 0), int32(model.NoCeiling)
		s.work += tail.FitWork()
		if start+r.Slots > s.ceiling {
			return true
		}
		for _, l := range r.Links {
			decidedBelow = min(decidedBelow, f.lowestStart[l])
		}
		if start+r.MaxLoad <= decidedBelow {
			tail.Place(i, r, start)
		} else {
			f.leaveOut(i, r, start)
		}
	}
	if s.rules.span {
		return s.decidedFragments() >= s.limit
	}
	return s.undecidedOverflow()
}

// undecidedOverflow stacks the undecided demands from the top down, and reports
// whether some link's pass the ceiling.
func (s *Coverer) undecidedOverflow() bool {
	f := &s.forecast
	slices.Sort(f.undecided)
	clear(f.loadAbove)
	s.work += 30 * len(f.undecided)
	for _, u := range slices.Backward(f.undecided) {
		r := s.plan.Route[u.demand()]
		for _, l := range r.Links {
			if f.loadAbove[l] += r.Load; u.start()+f.loadAbove[l] > s.ceiling+s.m.TopGuard {
				return true
			}
		}
	}
	return false
}

// decidedFragments bounds the fragments from below. A link's span will reach from its
// lowest block to the end of every undecided one, and what its blocks and guard bands
// cannot take of that is fragments. Without guard bands by pair, so is every free slot
// of it below the undecided demands.
func (s *Coverer) decidedFragments() int64 {
	m, f, tail := s.m, &s.forecast, s.order.tail
	clear(f.highestEnd)
	for _, u := range f.undecided {
		r := s.plan.Route[u.demand()]
		for _, l := range r.Links {
			f.highestEnd[l] = max(f.highestEnd[l], u.start()+r.Padded)
		}
	}
	sum := int64(0)
	for l, most := range s.order.maxLoad {
		lo, hi := tail.Span(l)
		if hi == 0 {
			continue
		}
		hi = max(hi, f.highestEnd[l])
		least := max(0, hi-lo-most)
		if m.Guards == nil {
			least = max(least, tail.FreeBetween(l, lo, min(hi, f.lowestStart[l])))
		}
		sum += int64(least)
	}
	s.work += 4 * tail.Words()
	return sum
}
