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
	if !p.Constrained() {
		return
	}
	var quoted []*schema.Posed
	for c, legs := range p.FreeConnections {
		if p.Open(legs[0]) && !p.Simple(legs[0]) {
			quoted = append(quoted, c)
		}
	}
	if quoted == nil {
		return
	}
	slices.SortStableFunc(quoted, func(a, b *schema.Posed) int { return cmp.Compare(a.Ends[1], b.Ends[1]) }) // so that few trees are grown twice
	f, widening := newLegFinder(p.g, func(l int32) length { return length{k.Links[l], 1} }), p.LeastGuards()
	f.sets, f.penalty = weightsOf(k), length{second: schema.MaxNodes}
	for _, c := range quoted {
		demands := p.FreeLegs(c)
		j, q := joint{legFinder: f, legs: p.legs(demands)}, Quote{Demand: demands[0]}
		if len(demands) == 2 {
			j.ties, j.alike = []schema.Tie{{A: 0, B: 1, ByNode: c.Protection == schema.ByNode}}, len(c.Via) == 0 && len(c.Apart[schema.WorkingLeg]) == 0
		}
		for n, l := range j.legs {
			l.relay = nil // the verifier prices by the reaches alone, so a higher price would prove nothing
			for m := range l.levels {
				l.levels[m].factor = int64((l.levels[m].slots + widening[demands[n]]) / k.Unit)
			}
			f.aim(l)
			q.Slots = max(q.Slots, f.level(&walk{node: l.stops[0]}).slots)
		}
		j.start(quoteSteps, false)
		if answer := j.next(known[q.Demand]); answer != nil {
			q.Paths = answer.paths()
		}
		q.Price, q.Steps = min(known[q.Demand], j.floor.first), quoteSteps-j.steps
		visit(q)
	}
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
