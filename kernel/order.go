package kernel

// Pruning orders, once the routing is fixed.
//
// Take the placement that first fit makes of any order, and sort it by start, ties
// by demand. First fit gives that order the same placement: whatever kept a block
// from a lower start lies below it, so it is still placed first. Only such rising
// orders need searching. The argument needs placing a block never to free a start
// for another, so it is used only with transitive guard bands.

// lookahead is the most waiting demands whose starts are all kept at each level.
const lookahead = 64

type orderState struct {
	spectrum, scratch *spectrum
	rising            bool
	waiting           []int32 // waiting[d:] are unplaced at depth d, in priority order

	starts   [lookahead + 1][lookahead]int32 // by the number waiting: where each would go now
	earliest [lookahead]int32                // where each can go at the earliest

	pending        []int32 // by link: the load of the waiting demands
	baseFill, fill []int32 // by link: the most that its blocks and guard bands can fill

	frontier, reach []int32 // by link: scratch
	releases        []release
}

func (o *orderState) init(m *Model) {
	o.spectrum, o.scratch = m.blank(), m.blank()
	o.rising = !m.problem.Params.Exhaustive && m.transitive()
	o.waiting = make([]int32, m.c)
	for i := range o.waiting {
		o.waiting[i] = int32(i)
	}
	for _, list := range []*[]int32{&o.pending, &o.baseFill, &o.fill, &o.frontier, &o.reach} {
		*list = make([]int32, m.links)
	}
	if m.minMax {
		return
	}
	for _, routes := range m.routes[m.c:] {
		for _, l := range routes[0].links {
			o.baseFill[l] += routes[0].fill
		}
	}
	for l, spans := range m.problem.Reserved {
		for _, r := range spans {
			o.baseFill[l] += int32(r.Last - r.First + 1 + m.problem.Instance.Guard.Default)
		}
	}
}

// orders searches the orders of the current routing.
func (s *coverer) orders(onFirst, onLast bool) bool {
	if s.prune && s.m.minMax && s.cliqueTooHeavy() {
		return true
	}
	o := &s.order
	clear(o.pending)
	copy(o.fill, o.baseFill)
	for i := range int32(s.m.c) {
		r := s.m.routeOf(s.plan, i)
		for _, l := range r.links {
			o.pending[l] += r.load
			o.fill[l] += r.fill
		}
	}
	s.work += 10*s.m.c + s.m.links
	return s.place(0, block{owner: -1}, s.m.pinTop, onFirst, onLast)
}

func rises(prev block, i, start int32) bool {
	return start > prev.start || start == prev.start && i > prev.owner
}

// place searches below the node where depth demands are placed, the last as prev.
func (s *coverer) place(depth int, prev block, top int32, onFirst, onLast bool) bool {
	m, o := s.m, &s.order
	if depth == m.c {
		s.finish(top)
		return true
	}
	waiting := o.waiting[depth:]
	starts, horizon := s.survey(waiting, prev)
	if s.prune && s.deadEnd(waiting, starts, prev) {
		return true
	}
	lo, hi := s.children(m.c+depth, len(waiting), onFirst, onLast)
	for d := lo; d <= hi; d++ {
		if !s.enter(m.c+depth, d, onFirst && d == lo) {
			return false
		}
		i := waiting[d]
		r := m.routeOf(s.plan, i)
		var start int32
		if starts != nil {
			start = starts[d]
		} else {
			start = o.spectrum.fit(i, r, 0)
			s.work += m.fitWork(o.spectrum)
		}
		if o.rising && (!rises(prev, i, start) || start >= horizon) {
			continue
		}
		if s.refresh(); s.prune && m.minMax && s.routing.hopeless() {
			return true
		}
		if start+r.slots > s.ceiling {
			continue
		}
		s.push(waiting, d, r, start)
		ended := s.place(depth+1, block{start, start + r.width, i}, max(top, start+r.slots), onFirst && d == lo, onLast && d == hi)
		s.pop(waiting, d, r, start)
		if !ended {
			return false
		}
	}
	return true
}

// survey returns where each waiting demand would go, or nil if they are better
// found one by one. A block that starts at the horizon or above would leave one of
// them wholly below it for good, and the order would not rise.
func (s *coverer) survey(waiting []int32, prev block) (starts []int32, horizon int32) {
	o, n := &s.order, len(waiting)
	if horizon = noCeiling; !o.rising || n > lookahead {
		return nil, horizon
	}
	starts = o.starts[n][:n]
	inherited := n < lookahead && n < s.m.c
	if inherited {
		parent, taken := o.starts[n+1][:n+1], s.at[2*s.m.c-n-1]
		copy(starts, parent[:taken])
		copy(starts[taken:], parent[taken+1:])
	} else {
		clear(starts)
	}
	for d, i := range waiting {
		r := s.m.routeOf(s.plan, i)
		guard := r.fill - r.width // the most that width does not hold
		if !inherited || starts[d]-guard < prev.end && prev.start < starts[d]+r.fill {
			starts[d] = o.spectrum.fit(i, r, starts[d])
			s.work += s.m.fitWork(o.spectrum)
		}
		horizon = min(horizon, starts[d]+r.fill)
	}
	s.work += 20*n + 2*s.m.links
	return starts, horizon
}

// push places waiting[d] and moves it to the front of waiting.
func (s *coverer) push(waiting []int32, d int, r *route, start int32) {
	o, i := &s.order, waiting[d]
	copy(waiting[1:], waiting[:d])
	waiting[0], s.plan.start[i] = i, start
	o.spectrum.place(i, r, start)
	for _, l := range r.links {
		o.pending[l] -= r.load
	}
	s.work += 60 + d/4
}

func (s *coverer) pop(waiting []int32, d int, r *route, start int32) {
	o, i := &s.order, waiting[0]
	copy(waiting, waiting[1:d+1])
	waiting[d] = i
	o.spectrum.remove(r, start)
	for _, l := range r.links {
		o.pending[l] += r.load
	}
}
