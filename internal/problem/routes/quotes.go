package routes

// The lowest price of each connection on any route. Those that one search from each node (lightest.go) cannot price get a quote each.

import (
	"cmp"
	"math"
	"slices"

	"symfree/internal/problem/schema"
)

// quoteSteps is the work after which a quote settles for a lower bound: about 3 ms.
const quoteSteps = 30_000

// quoterTrees is all that a quoter needs, as its connections come by target. Each thread has one.
const quoterTrees = 2 * schema.MaxVia

// A Quote is what a connection's free demands must pay under some weights: for each, its
// width and least guard band, in whole units, times the weight of its path.
type Quote struct {
	Demand int       // the first of them
	Price  int64     // no routes that they may take together cost less
	Paths  [][]int32 // if not nil, links for each at that price
	Slots  int       // no routes leave both narrower
	Steps  int       // the work that it took, in tenths of a microsecond or so
}

// Simple reports whether its reaches say all about the paths of a demand: it has
// no via nodes, no need of GSNR, no backup, no use for regenerators, and nothing to avoid or keep apart from.
func (p Problem) Simple(demand int) bool {
	if !p.Constrained() {
		return true
	}
	c := p.Connection(demand)
	return c.Protection == "" && len(c.Via) == 0 && c.Avoided == nil && len(c.Apart[schema.WorkingLeg]) == 0 && !p.NeedsGSNR(c.Connection) && !p.Regenerates(c.Connection)
}

// Quotes is that of rsa.Problem.
func (p Problem) Quotes(k *schema.Packing, known []int64, visit func(Quote)) {
	quoted := p.Quoted()
	if quoted == nil {
		return
	}
	quoter := p.NewQuoter(k)
	for _, c := range quoted {
		visit(quoter.Quote(c, known))
	}
}

// Quoted returns the connections that need a quote, by target, so that few trees are grown twice.
func (p Problem) Quoted() (quoted []*schema.Posed) {
	if !p.Constrained() {
		return nil
	}
	for c, legs := range p.FreeConnections {
		if p.Open(legs[0]) && !p.Simple(legs[0]) {
			quoted = append(quoted, c)
		}
	}
	slices.SortStableFunc(quoted, func(a, b *schema.Posed) int { return cmp.Compare(a.Ends[1], b.Ends[1]) })
	return quoted
}

// A Quoter gives quotes under one packing, one at a time. Several may work side by side.
type Quoter struct {
	p        Problem
	finder   *legFinder
	unit     int
	widening []int
}

// NewQuoter returns one for a packing.
func (p Problem) NewQuoter(k *schema.Packing) *Quoter {
	f := newLegFinder(p.g, func(l int32) length { return length{k.Links[l], 1} })
	f.sets, f.penalty = weightsOf(k), length{second: schema.MaxNodes}
	return &Quoter{p, f, k.Unit, p.LeastGuards()}
}

// Quote looks for nothing at or above the price that known has for the connection's first demand.
func (r *Quoter) Quote(c *schema.Posed, known []int64) Quote {
	p, f, demands := r.p, r.finder, r.p.FreeLegs(c)
	if len(f.trees) > quoterTrees {
		clear(f.trees)
	}
	j, q := joint{legFinder: f, legs: p.legs(demands), below: known[demands[0]]}, Quote{Demand: demands[0]}
	if len(demands) == 2 {
		j.ties, j.alike = []schema.Tie{{A: 0, B: 1, ByNode: c.Protection == schema.ByNode}}, len(c.Via) == 0 && len(c.Apart[schema.WorkingLeg]) == 0
	}
	for n, l := range j.legs {
		for m := range l.levels {
			l.levels[m].factor = int64((l.levels[m].slots + r.widening[demands[n]]) / r.unit)
		}
		f.aim(l)
		q.Slots = max(q.Slots, f.level(&walk{node: l.stops[0]}).slots)
	}
	if j.below == 0 {
		return q
	}
	j.start(quoteSteps, false)
	if answer := j.next(j.below); answer != nil {
		q.Paths = answer.paths()
	}
	q.Price, q.Steps = min(j.below, j.floor.first), quoteSteps-j.steps
	return q
}

// LeastPrices returns the lowest price of each demand over all the routes that it may take, and the highest
// slot that no plan can stay below for their widths. The first free leg of a connection has the price of both.
func (p Problem) LeastPrices(k *schema.Packing) (prices []int64, floor int) {
	weights, widening := weightsOf(k), p.LeastGuards()
	prices, widths := make([]int64, len(p.Demands)), make([]int, len(p.Demands))
	price := func(i int, r schema.Route) int64 {
		if len(r.Links) == 0 {
			return k.Scale * int64(p.Demands[i].Worth)
		}
		return weights.path(r.Links) * int64((r.Slots+widening[i])/k.Unit)
	}
	consider := func(i, slots int, price int64) { prices[i], widths[i] = min(prices[i], price), min(widths[i], slots) }
	for c, legs := range p.FreeConnections {
		i := legs[0]
		prices[i], widths[i] = math.MaxInt64, math.MaxInt
		for _, a := range p.Demands[i].Routes {
			if len(legs) == 1 {
				consider(i, a.Slots, price(i, a))
				continue
			}
			for _, b := range p.Demands[legs[1]].Routes {
				slots, both := max(a.Slots, b.Slots), price(i, a)+price(legs[1], b)
				if (both < prices[i] || slots < widths[i]) && (a.Slots == 0) == (b.Slots == 0) && len(p.g.shared(c.Ends, a.Links, c.Ends, b.Links, c.Protection == schema.ByNode)) == 0 {
					consider(i, slots, both)
				}
			}
		}
	}
	p.eachLightest(weights, func(i, slots int, _ *trailFinder, t *trail) {
		consider(i, slots, t.weight*int64((slots+widening[i])/k.Unit))
	})
	p.Quotes(k, prices, func(q Quote) { consider(q.Demand, q.Slots, q.Price) })
	for i := p.Free; i < len(p.Demands); i++ {
		d := &p.Demands[i]
		prices[i], widths[i] = price(i, d.Routes[0]), d.PinnedSlot-1+d.Routes[0].Slots
	}
	return prices, slices.Max(append(widths, 0))
}
