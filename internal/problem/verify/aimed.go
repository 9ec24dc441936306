package verify

import (
	"iter"
	"math"
	"slices"

	"symfree/internal/problem/schema"
)

// The cheapest walk of one leg, by the labels of walks.go. They are taken in the order of a
// lower bound on any walk that begins with them, so the first at the target is the cheapest.

// A walk passes the stops of a wish in order. It may pass a node in several stages.
type walk struct {
	links []int32
	price int64
}

// distancesTo returns the distance from every node to a target. It keeps about 4 MB of them.
func (s *search) distancesTo(target int32) []distance {
	if known := s.distances[target]; known != nil {
		return known
	}
	if len(s.distances)*len(s.at) > 1<<17 {
		clear(s.distances)
	}
	weight := leastSums(s.g.In, target, func(l int32) int64 { return s.k.Links[l] })
	hops := leastSums(s.g.In, target, func(int32) int64 { return 1 })
	metres := leastSums(s.g.In, target, func(l int32) int64 { return s.g.Extent(l).Metres })
	noise := leastSums(s.g.In, target, func(l int32) int64 { return s.g.Extent(l).Noise })
	all := make([]distance, len(s.at))
	for n := range all {
		all[n] = distance{weight[n], schema.Extent{Hops: hops[n], Metres: metres[n], Noise: noise[n]}}
	}
	s.distances[target] = all
	return all
}

// rest returns a function that gives the least that is still to come for a wish, from a node in a stage.
func (s *search) rest(w *wish) func(stage, node int32) distance {
	plus := func(a, b distance) distance { return distance{a.weight + b.weight, a.extent.Plus(b.extent)} }
	stages := len(w.stops) - 1
	toStop, fromStop := make([][]distance, stages+1), make([]distance, stages+1)
	toStop[stages] = s.distancesTo(w.stops[stages])
	for stage := stages - 1; stage >= 0; stage-- {
		toStop[stage], fromStop[stage] = s.distancesTo(w.stops[stage+1]), plus(toStop[stage+1][w.stops[stage+1]], fromStop[stage+1])
	}
	return func(stage, node int32) distance { return plus(toStop[stage][node], fromStop[stage]) }
}

// within returns the narrowest level of a wish that allows an extent, or nil.
func (w *wish) within(extent schema.Extent) (narrowest *level) {
	for n := range w.levels {
		if l := &w.levels[n]; extent.Hops < unreached && extent.Within(l.most) && (narrowest == nil || l.slots < narrowest.slots) {
			narrowest = l
		}
	}
	return narrowest
}

// narrowest returns a width that no walk of a wish is below.
func (s *search) narrowest(w *wish) int {
	if l := w.within(s.rest(w)(0, w.stops[0]).extent); l != nil {
		return l.slots
	}
	return 0
}

// places returns the links and nodes that an element stands for.
func (s *search) places(e schema.Element) []int32 {
	if risk, ok := s.g.Risk(e); ok {
		return s.g.RiskLinks[risk]
	}
	return []int32{int32(e)}
}

// cheapest returns the cheapest walk of a wish under some more closures, if it finds one. Of equal ones, it prefers those that avoid the shunned elements.
func (s *search) cheapest(w *wish, closures []closure, shunned iter.Seq[schema.Element]) (walk, bool) {
	clear(s.closed)
	clear(s.shunned)
	for _, c := range slices.Concat(w.closed, closures) {
		for _, place := range s.places(c.element) {
			if c.stage == everyStage {
				s.closed[place] = math.MaxUint64
			} else {
				s.closed[place] |= 1 << c.stage
			}
		}
	}
	for e := range shunned {
		for _, place := range s.places(e) {
			s.shunned[place] = true
		}
	}
	if s.closed[s.g.NodeElement(w.stops[0])] != 0 {
		return walk{}, false
	}
	for n, stop := range w.stops { // which is entered only at the end of the stage before it
		s.closed[s.g.NodeElement(stop)] |= ^(uint64(1) << n >> 1)
	}
	for {
		found, ok := s.cheapestWalk(w)
		if !ok || w.chain == nil || !s.forbidLoop(w, found.links) {
			return found, ok
		}
	}
}

// cheapestWalk is [search.cheapest] once all is closed. With regenerators, the walk may have loops.
func (s *search) cheapestWalk(w *wish) (walk, bool) {
	rest, far := s.rest(w), beyond(schema.Extent{}, w.levels)
	s.reset()
	s.queue.Push(label{node: w.stops[0], before: -1, light: w.chain.first(), detour: rest(0, w.stops[0]).extent.Hops << 16})
	for s.queue.Len() > 0 && s.left > 0 {
		l := s.queue.Pop()
		if int(l.stage) == len(w.stops)-1 {
			return s.trace(&l), true
		}
		if !s.settle(&l) {
			continue
		}
		hopsLeft := rest(l.stage, l.node).extent.Hops
		for _, a := range s.g.Out[l.node] {
			node := s.g.NodeElement(a.Node)
			if (s.closed[a.Link]|s.closed[node])>>l.stage&1 != 0 {
				continue
			}
			s.left--
			next := s.extend(&l, a, far)
			if a.Node == w.stops[l.stage+1] {
				next.stage++
			}
			ahead := rest(next.stage, a.Node)
			level := w.within(next.extent.Plus(ahead.extent))
			if level == nil {
				continue
			}
			// Of walks that may end with as few hops, the one that has come furthest goes first.
			next.bound, next.detour = (next.weight+ahead.weight)*level.units, l.detour+(1+ahead.extent.Hops-hopsLeft)<<16-1
			if s.shunned[a.Link] || s.shunned[node] {
				next.detour += 1 << 40
			}
			for _, next.light = range s.lights(w.chain, l.light, a) {
				if !s.needless(&next) {
					s.queue.Push(next)
				}
			}
		}
	}
	return walk{}, false
}

func (s *search) trace(l *label) walk {
	found := walk{price: l.bound}
	for ; l.before >= 0; l = &s.labels[l.before] {
		found.links = append(found.links, l.link)
	}
	slices.Reverse(found.links)
	return found
}
