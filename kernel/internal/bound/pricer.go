package bound

// Each demand's lowest price on any route, and routes on demand (column generation).
//
// A set's weight is paid at every second link of it, so a search from the source keeps
// several labels at a node. A label is dropped if another there has no more hops and
// km, and would be no heavier even after paying for each set that is odd in it alone.
// Demands that are not simple are priced one by one, by [rsa.Problem.Quotes].

import (
	"math"
	"slices"

	"symfree/internal/heap"
	"symfree/kernel/internal/model"
	"symfree/rsa"
)

// mostLabels is the most labels at a node. It is well below the verifier's limit, so
// that what is worked out here in full is there too.
const mostLabels = 96

// mostColumns is the number of a demand's columns at which those without a share are dropped.
const mostColumns = 12

type label struct {
	weight, metres int64
	odd            uint64
	hops, node     int32
	link, before   int32
}

type pricer struct {
	x        *relaxation
	net      *model.Network
	bySource [][]int32
	// No demand tells paths apart beyond these.
	farHops   int32
	farMetres int64

	labels []label
	at     [][]int32 // by node: its labels, lightest first
	open   heap.Heap[label]
	links  []int32
}

func newPricer(x *relaxation) *pricer {
	net := x.m.Network()
	p := &pricer{x: x, net: net, bySource: make([][]int32, len(net.Out)), at: make([][]int32, len(net.Out))}
	for i, reaches := range net.Reach {
		if reaches == nil || !x.m.Problem.Simple(i) {
			continue
		}
		p.bySource[net.Source[i]] = append(p.bySource[net.Source[i]], int32(i))
		for _, r := range reaches {
			if r.Hops != model.Unlimited {
				p.farHops = max(p.farHops, r.Hops+1)
			}
			if r.Metres != math.MaxInt64 {
				p.farMetres = max(p.farMetres, r.Metres+1)
			}
		}
	}
	p.open.Less = func(a, b *label) bool { return a.weight < b.weight || a.weight == b.weight && a.hops < b.hops }
	return p
}

// price returns the prices on any route, given those on the columns, and adds the
// routes that are cheaper than all a demand has.
func (p *pricer) price(w *model.Weights, onHand *model.Prices) *model.Prices {
	m, least, whole := p.x.m, slices.Clone(onHand.Least), true
	narrowest := make([]int32, len(m.Routes))
	for i := range narrowest {
		narrowest[i] = m.Routes[i][m.Narrowest(i)].Slots
	}
	for source, demands := range p.bySource {
		if len(demands) > 0 {
			whole = p.search(w, int32(source)) && whole
		}
		for _, i := range demands {
			var cheapest *label
			guard := m.Routes[i][0].Load - m.Routes[i][0].Slots
			for _, r := range p.net.Reach[i] {
				if t := p.lightest(p.net.Target[i], r); t != nil {
					if price := t.weight * int64((r.Slots+guard)/w.Unit); price < least[i] {
						cheapest, least[i] = t, price
					}
					if r.Slots < narrowest[i] { // it may be the only way to meet the bound
						narrowest[i] = r.Slots
						p.add(i, p.trace(t))
					}
				}
			}
			p.x.pace.Spend(60)
			if cheapest != nil {
				p.add(i, p.trace(cheapest))
			}
		}
	}
	m.Problem.Quotes(w.Packing(), least, func(q rsa.Quote) {
		least[q.Demand] = q.Price
		for _, leg := range m.ConnectionOf(int32(q.Demand)).Legs() {
			narrowest[leg] = int32(q.Slots)
		}
		p.x.pace.Spend(2000 + 100*q.Steps)
		if q.Paths != nil {
			p.add(int32(q.Demand), q.Paths...)
		}
	})
	prices := w.Prices(least, max(m.HighestPin, slices.Max(append(narrowest, 0))), rsa.ScopeAnyRoute)
	if !whole { // the verifier may have to simplify too, and in its own way
		proved, _ := m.Problem.PackingBound(w.Packing())
		prices.Bound = min(prices.Bound, int32(proved))
	}
	return prices
}

// trace returns the links of a label's path, without any loops. They are valid until the next call.
func (p *pricer) trace(t *label) []int32 {
	p.links = p.links[:0]
	for t.hops > 0 {
		for u := t; u.hops > 0; {
			if u = &p.labels[u.before]; u.node == t.node {
				t = u
			}
		}
		if t.hops > 0 {
			p.links, t = append(p.links, t.link), &p.labels[t.before]
		}
	}
	slices.Reverse(p.links)
	return p.links
}

// add gives demand i a column: a path, and that of its backup if it has one.
func (p *pricer) add(i int32, paths ...[]int32) {
	columns := p.x.columns[i]
	if slices.ContainsFunc(columns, func(c column) bool {
		return slices.Equal(c.route.Links, paths[0]) && (c.backup == nil || slices.Equal(c.backup.route.Links, paths[1]))
	}) {
		return
	}
	p.x.pace.Spend(400)
	var routes [2]*model.Route
	for n, leg := range p.x.m.ConnectionOf(i).Legs() {
		if routes[n] = p.net.Route(leg, paths[n]); routes[n] == nil {
			return
		}
	}
	if len(columns) >= mostColumns {
		first := columns[0].leg
		columns = slices.DeleteFunc(columns, func(c column) bool {
			return c.share == 0 && !c.route.Blocks() && (c.route != first.route || c.backup != first.backup)
		})
	}
	p.x.columns[i] = append(columns, p.x.column(routes[0], routes[1]))
}

func (p *pricer) lightest(target int32, r model.Reach) *label {
	for _, n := range p.at[target] {
		if t := &p.labels[n]; t.hops <= r.Hops && t.metres <= r.Metres {
			return t
		}
	}
	return nil
}

func (p *pricer) beaten(w *model.Weights, t *label) bool {
	for _, n := range p.at[t.node] {
		if u := &p.labels[n]; min(u.hops, p.farHops) <= t.hops && u.metres <= t.metres && u.weight+w.OfSets(u.odd&^t.odd) <= t.weight {
			return true
		}
	}
	return false
}

// search labels every node from a source, and reports whether it kept all the labels that count.
func (p *pricer) search(w *model.Weights, source int32) (whole bool) {
	p.labels, whole = p.labels[:0], true
	for n := range p.at {
		p.at[n] = p.at[n][:0]
	}
	p.open.Push(label{node: source})
	for p.open.Len() > 0 {
		t := p.open.Pop()
		p.x.pace.Spend(90 + 12*len(p.at[t.node]))
		if p.beaten(w, &t) {
			continue
		}
		if len(p.at[t.node]) >= mostLabels {
			t.metres, t.odd, whole = 0, 0, false // which can only lower the prices
			if p.beaten(w, &t) {
				continue
			}
		}
		n := int32(len(p.labels))
		p.labels, p.at[t.node] = append(p.labels, t), append(p.at[t.node], n)
		for _, a := range p.net.Out[t.node] {
			next := label{t.weight + w.ByRow[a.Link], min(t.metres+p.net.Metres[a.Link], p.farMetres), t.odd, t.hops + 1, a.Node, a.Link, n}
			if in := w.Rows.In; in != nil {
				next.weight, next.odd = next.weight+w.OfSets(t.odd&in[a.Link]), t.odd^in[a.Link]
			}
			if !p.beaten(w, &next) {
				p.open.Push(next)
			}
		}
	}
	return whole
}
