package bound

// Each demand's lowest price on any route, and routes on demand (column generation). Simple
// demands are priced source by source (labels.go), and the others get a quote each. A source or a
// quote touches only its own demands, so any thread may take it, and the outcome is the same.

import (
	"math"
	"slices"
	"sync/atomic"

	"symfree/internal/problem/routes"
	"symfree/internal/problem/schema"
	"symfree/kernel/internal/model"
	"symfree/rsa"
)

// mostColumns is the number of a demand's columns at which those without a share are dropped.
const mostColumns = 12

// Searches are aimed on a network of aimedNodes or more, from a source with a demand for at
// most every third node, and until they have taken spreadWork for each node.
const aimedNodes, spreadWork = 100, 1000

// surveyedNodes keeps the hops and km between all nodes under 40 MB.
const surveyedNodes = 1500

// quotesInStep is few enough for a turn, and enough to share the distances to a target.
const quotesInStep = 4

type pricer struct {
	x        *relaxation
	net      *model.Network
	bySource [][]int32 // the simple demands of each node that has any
	quoted   []*schema.Posed
	far      far
	aimUpTo  int       // demands of a source
	surveyed []extents // by source; nil if they would take too much memory

	labellers model.Stock[labeller]
}

func newPricer(x *relaxation) *pricer {
	net := x.m.Network()
	p := &pricer{x: x, net: net, bySource: make([][]int32, len(net.Out)), quoted: routes.Of(x.m.Posed()).Quoted()}
	p.labellers.New = func() *labeller { return newLabeller(net) }
	if len(net.Out) >= aimedNodes {
		p.aimUpTo = len(net.Out) / 3
	}
	if len(net.Out) <= surveyedNodes {
		p.surveyed = make([]extents, len(net.Out))
	}
	for i, reaches := range net.Reach {
		if reaches == nil || !x.m.Problem.Simple(i) {
			continue
		}
		p.bySource[net.Source[i]] = append(p.bySource[net.Source[i]], int32(i))
		for _, r := range reaches {
			p.far = p.far.past(r)
		}
	}
	p.bySource = slices.DeleteFunc(p.bySource, func(demands []int32) bool { return demands == nil })
	return p
}

// A round is one pricing of all demands.
type round struct {
	*pricer
	w         *model.Weights
	keys      []int64 // by link
	least     []int64 // by demand
	narrowest []int32
}

// price returns the prices on any route, given those on the columns, and adds the
// routes that are cheaper than all a demand has.
func (p *pricer) price(w *model.Weights, onHand *model.Prices) *model.Prices {
	m, pace := p.x.m, p.x.pace
	r := round{p, w, make([]int64, m.Links), slices.Clone(onHand.Least), make([]int32, len(m.Routes))}
	for l := range r.keys {
		r.keys[l] = (&label{weight: w.ByRow[l], hops: 1}).key()
	}
	for i := range r.narrowest {
		r.narrowest[i] = m.Routes[i][m.Narrowest(i)].Slots
	}
	var simplified atomic.Bool
	pace.Each(len(p.bySource), func(n int) int {
		s := p.labellers.Get()
		defer p.labellers.Put(s)
		s.w, s.work, s.whole = w, 0, true
		r.fromSource(s, p.bySource[n])
		if !s.whole {
			simplified.Store(true)
		}
		return s.work
	})
	r.quote()
	prices := w.Prices(r.least, max(m.HighestPin, slices.Max(append(r.narrowest, 0))), rsa.ScopeAnyRoute)
	if simplified.Load() { // the verifier may have to simplify too, and in its own way
		proved, _ := m.Problem.PackingBound(w.Packing())
		prices.Bound = min(prices.Bound, int32(proved))
	}
	return prices
}

// fromSource prices the demands of one source.
func (r *round) fromSource(s *labeller, demands []int32) {
	source := r.net.Source[demands[0]]
	if len(demands) <= r.aimUpTo {
		s.survey(source, r.keys, r.extents(s, source))
		aim := func(target int32, reach model.Reach, below int64) *label { return s.aim(source, target, reach, below) }
		for ; len(demands) > 0 && s.work < spreadWork*len(r.net.Out); demands = demands[1:] {
			r.lower(s, demands[0], aim)
		}
	}
	if len(demands) > 0 {
		s.spread(source, r.far)
	}
	for _, i := range demands {
		r.lower(s, i, func(target int32, reach model.Reach, _ int64) *label { return s.lightest(target, reach) })
	}
}

// extents returns those from a source, as far as any reach asks for them.
func (p *pricer) extents(s *labeller, source int32) extents {
	if p.surveyed == nil {
		return s.measure(source, p.far)
	}
	if p.surveyed[source].hops == nil {
		p.surveyed[source] = s.measure(source, p.far)
	}
	return p.surveyed[source]
}

// lower prices demand i by its lightest path in each reach, which need not be found unless it is below some weight.
func (r *round) lower(s *labeller, i int32, lightest func(target int32, reach model.Reach, below int64) *label) {
	var cheapest []int32
	first, source := &r.x.m.Routes[i][0], r.net.Source[i]
	for _, reach := range r.net.Reach[i] {
		units, below := int64((reach.Slots+first.Load-first.Slots)/r.w.Unit), int64(math.MaxInt64)
		narrower := reach.Slots < r.narrowest[i] // it may be the only way to meet the bound
		if !narrower && (units > 0 || r.least[i] == 0) {
			below = (r.least[i] + units - 1) / max(units, 1)
		}
		t := lightest(r.net.Target[i], reach, below)
		if t == nil {
			continue
		}
		if t.weight*units < r.least[i] {
			cheapest, r.least[i] = append(cheapest[:0], s.trace(t, source)...), t.weight*units
		}
		if narrower {
			r.narrowest[i] = reach.Slots
			s.work += r.add(i, s.trace(t, source))
		}
	}
	s.work += 60
	if cheapest != nil {
		s.work += r.add(i, cheapest)
	}
}

// quote prices the demands that are not simple.
func (r *round) quote() {
	m, k := r.x.m, (*schema.Packing)(r.w.Packing())
	quoters := model.Stock[routes.Quoter]{New: func() *routes.Quoter { return routes.Of(m.Posed()).NewQuoter(k) }}
	r.x.pace.EachRun(len(r.quoted), quotesInStep, func(from, to int) (work int) {
		quoter := quoters.Get()
		defer quoters.Put(quoter)
		for _, c := range r.quoted[from:to] {
			q := quoter.Quote(c, r.least)
			r.least[q.Demand], work = q.Price, work+2000+100*q.Steps
			for _, leg := range m.ConnectionOf(int32(q.Demand)).Legs() {
				r.narrowest[leg] = int32(q.Slots)
			}
			if q.Paths != nil {
				work += r.add(int32(q.Demand), q.Paths...)
			}
		}
		return work
	})
}

// add gives demand i a column: a path, and that of its backup if it has one. It returns its work.
func (p *pricer) add(i int32, paths ...[]int32) (work int) {
	columns := p.x.columns[i]
	if slices.ContainsFunc(columns, func(c column) bool {
		return slices.Equal(c.route.Links, paths[0]) && (c.backup == nil || slices.Equal(c.backup.route.Links, paths[1]))
	}) {
		return 0
	}
	var legs [2]*model.Route
	for n, leg := range p.x.m.ConnectionOf(i).Legs() {
		if legs[n] = p.net.Route(leg, paths[n]); legs[n] == nil {
			return 400
		}
	}
	if len(columns) >= mostColumns {
		first := columns[0].leg
		columns = slices.DeleteFunc(columns, func(c column) bool {
			return c.share == 0 && !c.route.Blocks() && (c.route != first.route || c.backup != first.backup)
		})
	}
	p.x.columns[i] = append(columns, p.x.column(legs[0], legs[1]))
	return 400
}
