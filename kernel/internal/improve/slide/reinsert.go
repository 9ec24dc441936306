package slide

// Where the slider puts a block back. Within one free window the fragments change
// linearly with the start, so only the lowest and the highest that its grid and tuning allow are tried.

import (
	"math"
	"slices"

	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
)

// A place is a route and a start, and about how many fragments they add, with noise in the low bits.
type place struct {
	route *model.Route
	start int32
	added int64
}

// reinsert puts demand i where it adds the fewest fragments, if it fits anywhere.
func (s *slider) reinsert(i int32) bool {
	best, routes := place{added: math.MaxInt64}, s.m.Routes[i]
	for j := -1; j < len(routes); j++ {
		r := s.plan.Route[i]
		if j >= 0 {
			r = &routes[j]
		} else if r.Index != model.Unlisted {
			continue
		}
		if -int64(r.MaxLoad)*int64(len(r.Links))<<8 >= best.added { // the most that it can fill
			continue
		}
		if s.m.Tied(int(i)) && !s.admits(i, r) {
			continue
		}
		if s.taken != nil {
			s.scanWindows(r, &best)
		} else {
			s.walkWindows(i, r, &best)
		}
	}
	if best.route == nil {
		return false
	}
	s.plan.Route[i], s.plan.Start[i] = best.route, best.start
	s.put(i)
	s.touch(best.route)
	return true
}

// admits reports whether demand i may take a route beside its partners that are in place.
func (s *slider) admits(i int32, r *model.Route) bool {
	return s.m.Admits(int(i), r, func(j int32) *model.Route {
		if s.off[j] {
			return nil
		}
		return s.plan.Route[j]
	})
}

// consider takes the better end of a window of starts, where a block adds base + slope × start
// fragments. If both are alike and something lies above the window, it takes either.
func (s *slider) consider(r *model.Route, lo, hi int32, base, slope int64, roofed bool, best *place) {
	if r.Starts != nil {
		if lo, hi = r.Next(lo), r.Starts.Last(hi, r.Slots); lo > hi {
			return
		}
	}
	if (base+min(slope*int64(lo), slope*int64(hi)))<<8 >= best.added {
		return
	}
	noise, at := s.rng.Uint64(), lo
	if slope < 0 || slope == 0 && noise>>63 == 1 && roofed {
		at = hi
	}
	if added := (base+slope*int64(at))<<8 + int64(noise&0xffff)*tieNoise>>8; added < best.added {
		*best = place{r, at, added}
	}
}

// scanWindows tries all starts on bitsets. With one guard band for all, a
// block fills its own slots on each link, and adds whatever it widens the link's span by.
// Reserved ranges count toward a span here; the move is judged exactly later.
func (s *slider) scanWindows(r *model.Route, best *place) {
	last := s.ceiling - r.Slots
	s.windows, s.spans = s.taken.Windows(s.windows[:0], r, 0, last+r.Padded), s.spans[:0]
	for _, l := range r.Links {
		if blocks := s.stacks[l]; len(blocks) > 0 {
			s.spans = append(s.spans, spectrum.Window{Start: blocks[0].Start, End: blocks[len(blocks)-1].End})
		}
	}
	s.pace.Spend(30 + (4+len(r.Links))*(2+int(last)>>6+len(s.windows)))
	for _, w := range s.windows {
		base, slope := int64(0), int64(0)
		for _, span := range s.spans {
			switch {
			case w.Start < span.Start:
				base, slope = base+int64(span.Start-r.Padded), slope-1
			case w.Start >= span.End:
				base, slope = base-int64(span.End), slope+1
			default:
				base -= int64(r.Padded)
			}
		}
		s.consider(r, w.Start, w.End-r.Padded, base, slope, w.End-r.Padded < last, best)
	}
}

// walkWindows is scanWindows for guard bands by pair, which depend on a window's neighbours.
func (s *slider) walkWindows(i int32, r *model.Route, best *place) {
	last := s.ceiling - r.Slots
	m := s.m
	s.cursor = slices.Grow(s.cursor[:0], len(r.Links))[:len(r.Links)]
	clear(s.cursor)
	for reached := int32(0); reached <= last; {
		lo, hi, base, slope, next := int32(0), last, int64(0), int64(0), int32(model.NoCeiling)
		for n, l := range r.Links {
			blocks, at := s.stacks[l], s.cursor[n]
			for at < len(blocks) && blocks[at].Start < reached+r.Padded {
				at++
			}
			s.cursor[n] = at
			if at > 0 {
				floor := blocks[at-1].End + m.PairGuard(i, blocks[at-1].Owner)
				lo, base, slope = max(lo, floor), base-int64(floor), slope+1
			}
			if at < len(blocks) {
				roof := blocks[at].Start - r.Padded - m.PairGuard(i, blocks[at].Owner)
				hi, base, slope, next = min(hi, roof), base+int64(roof), slope-1, min(next, blocks[at].End)
				if at > 0 {
					base -= int64(blocks[at].Start - blocks[at-1].End - m.PairGuard(blocks[at].Owner, blocks[at-1].Owner))
				}
			}
		}
		s.pace.Spend(5 + 6*len(r.Links))
		if lo <= hi {
			s.consider(r, lo, hi, base, slope, next != model.NoCeiling, best)
		}
		reached = next
	}
}
