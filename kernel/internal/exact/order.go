package exact

// Pruning orders, once the routing is fixed.
//
// Take the placement that first fit makes of any order, and sort it by start, ties
// by demand. First fit gives that order the same placement: whatever kept a block
// from a lower start lies below it, so it is still placed first. Only such rising
// orders need searching. The argument needs placing a block never to free a start
// for another, so it is used only with transitive guard bands. Grids and tuning ranges
// keep it whole: they close the same starts to a block in every order.

import (
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
)

// lookahead is the most waiting demands whose starts are all kept at each level.
const lookahead = 64

type orderState struct {
	spectrum *spectrum.Spectrum // the demands placed so far
	tail     *spectrum.Spectrum // a copy of that, for first fit on the low-priority demands
	rising   bool               // only rising orders are searched
	waiting  []int32            // waiting[d:] are unplaced at depth d, in priority order

	starts   [lookahead + 1][lookahead]int32 // by the number waiting: where each would go now
	earliest [lookahead]int32                // where each can go at the earliest

	// By link.
	pending     []int32 // the load of the waiting demands
	lowestStart []int32 // the earliest start of any of them
	maxLoad     []int32 // the most that all blocks and guard bands can take
	baseMaxLoad []int32 // the share of that which no routing changes
}

func (o *orderState) init(m *model.Model, on rules) {
	o.spectrum, o.tail = spectrum.New(m), spectrum.New(m)
	o.rising = !m.Problem.Params.Exhaustive && m.Transitive()
	o.waiting = make([]int32, m.C)
	for i := range o.waiting {
		o.waiting[i] = int32(i)
	}
	for _, list := range []*[]int32{&o.pending, &o.lowestStart, &o.maxLoad, &o.baseMaxLoad} {
		*list = make([]int32, m.Links)
	}
	if !on.span {
		return
	}
	for _, routes := range m.Routes[m.C:] {
		for _, l := range routes[0].Links {
			o.baseMaxLoad[l] += routes[0].MaxLoad
		}
	}
	for l, spans := range m.Problem.Reserved {
		for _, r := range spans {
			o.baseMaxLoad[l] += int32(r.Last - r.First + 1 + m.Problem.Instance.Guard.Default)
		}
	}
}

// orders searches the orders of the current routing.
func (s *Coverer) orders(onFirst, onLast bool) bool {
	if s.rules.clique && s.cliqueTooHeavy() {
		return true
	}
	o := &s.order
	clear(o.pending)
	copy(o.maxLoad, o.baseMaxLoad)
	for i := range int32(s.m.C) {
		r := s.plan.Route[i]
		for _, l := range r.Links {
			o.pending[l] += r.Load
			o.maxLoad[l] += r.MaxLoad
		}
	}
	s.work += 10*s.m.C + s.m.Links
	return s.place(0, spectrum.Block{Owner: -1}, s.m.HighestPin, onFirst, onLast)
}

func rises(prev spectrum.Block, i, start int32) bool {
	return start > prev.Start || start == prev.Start && i > prev.Owner
}

// place searches below the node where depth demands are placed, the last as prev.
func (s *Coverer) place(depth int, prev spectrum.Block, top int32, onFirst, onLast bool) bool {
	m, o := s.m, &s.order
	if depth == m.C {
		s.finish(top)
		return true
	}
	waiting := o.waiting[depth:]
	starts, lowestEnd := s.survey(waiting, prev)
	if s.prune && s.deadEnd(waiting, starts, prev) {
		return true
	}
	lo, hi := s.children(m.C+depth, len(waiting), onFirst, onLast)
	for d := lo; d <= hi; d++ {
		if !s.enter(m.C+depth, d, onFirst && d == lo) {
			return false
		}
		if s.waitsForTwin(waiting, d) {
			continue
		}
		i := waiting[d]
		r := s.plan.Route[i]
		var start int32
		if starts != nil {
			start = starts[d]
		} else {
			start = o.spectrum.Fit(i, r, 0)
			s.work += o.spectrum.FitWork()
		}
		if o.rising && (!rises(prev, i, start) || start >= lowestEnd) {
			continue
		}
		s.refresh()
		if s.rules.load && s.routing.hopeless() {
			return true
		}
		if start+r.Slots > s.ceiling {
			continue
		}
		s.push(waiting, d, r, start)
		ended := s.place(depth+1, spectrum.Block{Start: start, End: start + r.Padded, Owner: i}, max(top, start+r.Slots), onFirst && d == lo, onLast && d == hi)
		s.pop(waiting, d, r, start)
		if !ended {
			return false
		}
	}
	return true
}

// survey returns where each waiting demand would go, or nil if they are better
// found one by one. It also returns the lowest end of them, guard band included. If
// the next block started there or above, the demand that ends there would keep its
// start for good, below that block, and the order would not rise.
func (s *Coverer) survey(waiting []int32, prev spectrum.Block) (starts []int32, lowestEnd int32) {
	o, n := &s.order, len(waiting)
	lowestEnd = model.NoCeiling
	if !o.rising || n > lookahead {
		return nil, lowestEnd
	}
	starts = o.starts[n][:n]
	inherited := n < lookahead && n < s.m.C
	if inherited {
		parent, taken := o.starts[n+1][:n+1], s.at[2*s.m.C-n-1]
		copy(starts, parent[:taken])
		copy(starts[taken:], parent[taken+1:])
	} else {
		clear(starts)
	}
	for d, i := range waiting {
		r := s.plan.Route[i]
		guard := r.MaxLoad - r.Padded // the most that padding does not hold
		if !inherited || starts[d]-guard < prev.End && prev.Start < starts[d]+r.MaxLoad {
			starts[d] = o.spectrum.Fit(i, r, starts[d])
			s.work += o.spectrum.FitWork()
		}
		lowestEnd = min(lowestEnd, starts[d]+r.MaxLoad)
	}
	s.work += 20*n + 2*s.m.Links
	return starts, lowestEnd
}

// push places waiting[d] and moves it to the front of waiting.
func (s *Coverer) push(waiting []int32, d int, r *model.Route, start int32) {
	o, i := &s.order, waiting[d]
	copy(waiting[1:], waiting[:d])
	waiting[0], s.plan.Start[i] = i, start
	o.spectrum.Place(i, r, start)
	for _, l := range r.Links {
		o.pending[l] -= r.Load
	}
	s.work += 60 + d/4
}

func (s *Coverer) pop(waiting []int32, d int, r *model.Route, start int32) {
	o, i := &s.order, waiting[0]
	copy(waiting, waiting[1:d+1])
	waiting[d] = i
	o.spectrum.Remove(r, start)
	for _, l := range r.Links {
		o.pending[l] += r.Load
	}
}
