package verify

import (
	"cmp"
	"iter"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"symfree/internal/problem/schema"
)

// The least price of each connection under the weights of a packing (bound.go).

// A search of effort 1 takes at most some milliseconds for a connection.
const firstEffort, lastEffort = 1, 512

// A least is the lowest price of a connection's routes, and their least width.
type least struct {
	price int64
	slots int
}

func (a least) or(b least) least { return least{min(a.price, b.price), min(a.slots, b.slots)} }

type prices struct {
	checker
	k        *schema.Packing
	widening []int
	// By demand; the first free leg of a connection stands for both.
	listed []least // on its candidates
	least  []least // on any route that it may take, or less

	open []*schema.Posed // those whose least may be too low
}

// newPrices prices the candidates.
func (p checker) newPrices(k *schema.Packing) *prices {
	all := &prices{checker: p, k: k, widening: p.LeastGuards(), listed: make([]least, len(p.Demands))}
	s := p.newSearch(k, 0)
	price := func(i int, r *schema.Route) int64 {
		if len(r.Links) == 0 {
			return k.Scale * int64(p.Demands[i].Worth)
		}
		return s.weigh(r.Links) * int64((r.Slots+all.widening[i])/k.Unit)
	}
	for c, legs := range p.FreeConnections {
		lowest := least{noPrice, math.MaxInt}
		for choice := range s.choices(c) {
			var sum least
			for n, r := range choice {
				sum = least{sum.price + price(legs[n], r), max(sum.slots, r.Slots)}
			}
			if lower := lowest.or(sum); lower != lowest && s.together(c, choice) {
				lowest = lower
			}
		}
		all.listed[legs[0]] = lowest
		if p.Open(legs[0]) {
			all.open = append(all.open, c)
		}
	}
	for i := p.Free; i < len(p.Demands); i++ {
		r := &p.Demands[i].Routes[0]
		all.listed[i] = least{price(i, r), r.Slots}
	}
	all.least = slices.Clone(all.listed)
	return all
}

// choices yields each way to put the free legs of a connection on their candidates, whether or not they go together. It reuses the slice.
func (s *search) choices(c *schema.Posed) iter.Seq[[]*schema.Route] {
	return func(yield func([]*schema.Route) bool) {
		legs := s.FreeLegs(c)
		choice, works, backups := s.choice[:len(legs)], s.Demands[legs[0]].Routes, noBackup
		if len(legs) == 2 {
			backups = s.Demands[legs[1]].Routes
		}
		for a := range works {
			for b := range backups {
				s.choice = [2]*schema.Route{&works[a], &backups[b]}
				if !yield(choice) {
					return
				}
			}
		}
	}
}

// together reports whether the routes of a choice are all blocked, or all carried and disjoint.
func (s *search) together(c *schema.Posed, choice []*schema.Route) bool {
	return len(choice) == 1 || (choice[0].Slots == 0) == (choice[1].Slots == 0) &&
		len(s.common(path{c.Ends, choice[0].Links}, path{c.Ends, choice[1].Links}, c.Protection == schema.ByNode)) == 0
}

var noBackup = make([]schema.Route, 1)

// search prices the open connections on any route. Those with no more than a reach
// share one search from their source, and the others have one each.
func (p *prices) search(effort int) {
	if len(p.open) == 0 {
		return
	}
	pins := p.pins()
	bySource, alone := make([][]*schema.Posed, len(p.g.Names)), []*schema.Posed(nil)
	for _, c := range p.open {
		if c.Protection == "" && len(c.Via) == 0 && c.Avoided == nil && !p.NeedsGSNR(c.Connection) && !p.Regenerates(c.Connection) && p.bound(c, schema.WorkingLeg, pins) == nil {
			bySource[c.Ends[0]] = append(bySource[c.Ends[0]], c)
		} else {
			alone = append(alone, c)
		}
	}
	bySource = slices.DeleteFunc(bySource, func(connections []*schema.Posed) bool { return connections == nil })
	slices.SortStableFunc(alone, func(a, b *schema.Posed) int { return cmp.Compare(a.Ends[1], b.Ends[1]) }) // so that they share distances
	batches := slices.AppendSeq(bySource, slices.Chunk(alone, aloneInBatch))
	p.eachBatch(len(batches), effort, func(s *search, n int) { // which keeps those that stay open
		if n >= len(bySource) {
			batches[n] = slices.DeleteFunc(batches[n], func(c *schema.Posed) bool { return p.priceAlone(s, c, pins) })
		} else if p.priceFromSource(s, batches[n]) {
			batches[n] = nil
		}
	})
	p.open = slices.Concat(batches...)
}

// aloneInBatch connections have their searches one after the other. A core is worth starting for linksForCore links in all batches.
const aloneInBatch, linksForCore = 8, 10_000

// eachBatch prices some batches, on a large network with all cores. Each batch has its own connections, so the order does not matter.
func (p *prices) eachBatch(batches, effort int, price func(s *search, batch int)) {
	var taken atomic.Int64
	work := func() {
		s := p.newSearch(p.k, effort)
		for n := int(taken.Add(1)) - 1; n < batches; n = int(taken.Add(1)) - 1 {
			price(s, n)
		}
	}
	var others sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), batches*len(p.g.Ends)/linksForCore) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
}

// priceFromSource reports whether the prices are exact.
func (p *prices) priceFromSource(s *search, connections []*schema.Posed) bool {
	var levels []level
	var far schema.Extent
	for _, c := range connections {
		levels = s.levelsOf(levels[:0], c, 0)
		far = beyond(far, levels)
	}
	exact := s.spread(connections[0].Ends[0], far)
	for _, c := range connections {
		i := c.Legs[schema.WorkingLeg]
		levels, p.least[i] = s.levelsOf(levels[:0], c, p.widening[i]), p.listed[i]
		for _, level := range levels {
			if weight, reached := s.lightest(c.Ends[1], level.most); reached {
				p.least[i] = p.least[i].or(least{weight * level.units, level.slots})
			}
		}
	}
	return exact
}

// priceAlone reports whether the price is exact. Groups count only through their pins, which can only lower it.
func (p *prices) priceAlone(s *search, c *schema.Posed, pins []schema.Block) bool {
	legs, widest := p.FreeLegs(c), 0
	var wishes []*wish
	for _, i := range legs {
		w := s.wishOf(c, p.Leg(i), p.widening[i], pins)
		wishes, widest = append(wishes, w), max(widest, s.narrowest(w))
	}
	known := p.listed[legs[0]]
	price, exact := s.leastPrice(wishes, c.Protection == schema.ByNode, known.price)
	p.least[legs[0]] = known.or(least{price, widest})
	return exact
}
