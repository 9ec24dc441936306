// Package oracle holds slow, plain readings of the definitions, and random
// instances to try them on. Only tests and benchmarks use it.
package oracle

import (
	"math"
	"slices"

	"symfree/rsa"
)

// A block is the slots first to last of a demand, or of a reserved range.
type block struct {
	first, last, demand int
	fibre               int // that its pin names, or 0
}

const reserved = -1

// A Spectrum lists the blocks of each link from the bottom up.
type Spectrum struct {
	p      *rsa.Problem
	guards map[[2]int]int
	links  [][]block
	routes []*rsa.Route // by demand; nil until it is placed or blocked
}

// NewSpectrum holds a problem's reserved ranges and pins.
func NewSpectrum(p *rsa.Problem) *Spectrum {
	s := &Spectrum{p, map[[2]int]int{}, make([][]block, len(p.Instance.Links)), make([]*rsa.Route, len(p.Demands))}
	for _, pair := range p.Guards {
		s.guards[[2]int{pair.A, pair.B}], s.guards[[2]int{pair.B, pair.A}] = pair.Slots, pair.Slots
	}
	for l, spans := range p.Reserved {
		for _, r := range spans {
			s.links[l] = append(s.links[l], block{r.First, r.Last, reserved, 0})
		}
	}
	for i := p.Free; i < len(p.Demands); i++ {
		s.put(i, p.Demands[i].Routes[0], p.Demands[i].PinnedSlot)
	}
	return s
}

// slack returns the free slots between two neighbours, less their guard band.
func (s *Spectrum) slack(below, above block) int {
	guard, listed := s.guards[[2]int{below.demand, above.demand}]
	if !listed {
		guard = s.p.Instance.Guard.Default
	}
	return above.first - below.last - 1 - guard
}

func position(blocks []block, first int) int {
	at := 0
	for at < len(blocks) && blocks[at].first < first {
		at++
	}
	return at
}

func (s *Spectrum) put(demand int, r rsa.Route, first int) {
	s.routes[demand] = &r
	for n, l := range r.Links {
		b := block{first, first + r.Slots - 1, demand, 0}
		if named := s.p.Demands[demand].Fibres; len(named) > 0 {
			b.fibre = named[n]
		}
		s.links[l] = slices.Insert(s.links[l], position(s.links[l], first), b)
	}
}

func (s *Spectrum) take(demand int, r rsa.Route) {
	s.routes[demand] = nil
	for _, l := range r.Links {
		s.links[l] = slices.DeleteFunc(s.links[l], func(b block) bool { return b.demand == demand })
	}
}

// fits reports whether a block keeps clear of its neighbours below and above.
func (s *Spectrum) fits(demand int, r rsa.Route, first int) bool {
	b := block{first, first + r.Slots - 1, demand, 0}
	for _, l := range r.Links {
		if s.p.Instance.Links[l].Fibres > 1 {
			if !s.colourable(l, append(slices.Clone(s.links[l]), b)) {
				return false
			}
			continue
		}
		blocks, at := s.links[l], position(s.links[l], first)
		if at > 0 && s.slack(blocks[at-1], b) < 0 || at < len(blocks) && s.slack(b, blocks[at]) < 0 {
			return false
		}
	}
	return true
}

// measure returns the highest slot, the fragments, and whether all neighbours keep clear.
func (s *Spectrum) measure() (highest, fragments int, feasible bool) {
	feasible = true
	isConnection := func(b block) bool { return b.demand != reserved }
	for l, blocks := range s.links {
		for n, b := range blocks {
			if isConnection(b) {
				highest = max(highest, b.last)
			}
			if n == 0 || s.p.Instance.Links[l].Fibres > 1 {
				continue
			}
			slack := s.slack(blocks[n-1], b)
			feasible = feasible && slack >= 0
			if slices.ContainsFunc(blocks[:n], isConnection) && slices.ContainsFunc(blocks[n:], isConnection) {
				fragments += slack
			}
		}
	}
	return highest, fragments, feasible
}

func (s *Spectrum) value() int {
	highest, fragments, _ := s.measure()
	if s.p.Params.Objective == rsa.MinFrag {
		return fragments
	}
	if s.p.Params.Objective == rsa.MinBlocking {
		return s.blocked()
	}
	return highest
}

// FirstFit returns the value of one combination: the high-priority demands on these
// routes in this order, then the others. It tries each slot in turn. It returns math.MaxInt
// if the routes break a tie, or a demand that cannot be blocked passes the capacity of min-blocking or its tuning ranges.
func FirstFit(p *rsa.Problem, routing, order []int) int {
	s := NewSpectrum(p)
	for n := range p.Free {
		demand, route := n, p.Demands[n].Routes[0]
		if n < len(order) {
			demand = order[n]
			route = p.Demands[demand].Routes[routing[demand]]
		}
		if s.routes[demand] != nil { // it was blocked with its working path
			continue
		}
		first := 1
		for !s.fits(demand, route, first) || !s.tunes(demand, route, first) && first <= s.top(demand) {
			first++
		}
		blocking := p.Params.Objective == rsa.MinBlocking
		switch {
		case s.admits(demand, route) && s.tunes(demand, route, first) && (!blocking || first+route.Slots-1 <= p.Instance.Capacity):
			s.put(demand, route, first)
		case !blocking || n < len(order):
			return math.MaxInt
		default:
			s.block(p.Demands[demand].Connection)
		}
	}
	return s.value()
}

// Each calls visit with every routing and order of the (k, c) space, in index order.
func Each(p *rsa.Problem, visit func(routing, order []int)) {
	c := p.HighPriority()
	var extend func(routing, order []int)
	extend = func(routing, order []int) {
		switch {
		case len(routing) < c:
			for j := range p.Demands[len(routing)].Routes {
				extend(append(routing, j), order)
			}
		case len(order) < c:
			for i := range c {
				if !slices.Contains(order, i) {
					extend(routing, append(order, i))
				}
			}
		default:
			visit(routing, order)
		}
	}
	extend(nil, nil)
}

// Algorithm1 returns the value of the paper's Algorithm 1, by trying every combination; or [rsa.NoPlan].
func Algorithm1(p *rsa.Problem) int {
	best := rsa.NoPlan
	Each(p, func(routing, order []int) { best = min(best, FirstFit(p, routing, order)) })
	return best
}

// BruteForce returns the best value of any plan within so many slots, by trying
// every route and start of every demand, or math.MaxInt if there is none. It uses no first fit.
func BruteForce(p *rsa.Problem, slots int) int {
	s, best := NewSpectrum(p), math.MaxInt
	// Guard bands are judged only at the end, since a later block may come between two.
	overlaps := func(demand int, r rsa.Route, first int) bool {
		if !slices.ContainsFunc(p.Guards, func(g rsa.DemandPair) bool { return g.Slots != p.Instance.Guard.Default }) {
			return !s.fits(demand, r, first)
		}
		return slices.ContainsFunc(r.Links, func(l int32) bool {
			return slices.ContainsFunc(s.links[l], func(b block) bool { return b.first < first+r.Slots && first <= b.last })
		})
	}
	var extend func(demand int)
	extend = func(demand int) {
		if demand == p.Free {
			if highest, _, feasible := s.measure(); feasible && highest <= slots {
				best = min(best, s.value())
				if p.Params.Objective == rsa.MinMax {
					slots = best - 1
				}
			}
			return
		}
		if p.Params.Objective == rsa.MinBlocking && s.blocked() >= best {
			return
		}
		for _, r := range p.Demands[demand].Routes {
			admitted := s.admits(demand, r)
			for first := 1; admitted && first+r.Slots-1 <= slots && best > 0 && (r.Slots > 0 || first == 1); first++ {
				if s.tunes(demand, r, first) && !overlaps(demand, r, first) {
					s.put(demand, r, first)
					extend(demand + 1)
					s.take(demand, r)
				}
			}
		}
	}
	extend(0)
	return best
}
