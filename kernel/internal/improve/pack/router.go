package pack

// Routes on demand. Now and then the packer looks for the path that would cost a block
// least in the slots where it lies, and makes that one of its options.

import (
	"cmp"
	"math"
	"slices"

	"symfree/internal/heap"
	"symfree/internal/problem/schema"
	"symfree/kernel/internal/model"
)

// One move in discoveries looks for a route. It replaces the least used of a block with mostOptions.
const discoveries, mostOptions = 16, 6

// remembered is how many routes of a demand are kept from one episode to the next.
const remembered = 4

type router struct {
	m     *model.Model
	net   *model.Network
	found [][]*model.Route // by demand, the latest first

	cost          []int64     // by node
	next          []model.Arc // by node
	open          heap.Keyed
	links         []int32
	stops, closed []int32 // nodes
	avoided       []schema.Element
}

func newRouter(m *model.Model) *router {
	net := m.Network()
	return &router{m: m, net: net, found: make([][]*model.Route, m.Free), cost: make([]int64, len(net.Out)), next: make([]model.Arc, len(net.Out))}
}

// cheapest returns the links of a cheap loopless path of demand i through its via nodes, or nil,
// and the number of links that it priced. Each stretch is the cheapest that keeps clear of those before.
func (r *router) cheapest(i int32, price func(link int32) int64) (links []int32, priced int) {
	r.stops = append(append(append(r.stops[:0], r.net.Source[i]), r.net.Via[i]...), r.net.Target[i])
	r.links, r.closed = r.links[:0], append(r.closed[:0], r.stops...)
	r.avoided = r.m.Posed().Connection(int(i)).Avoided
	for n, to := range r.stops[1:] {
		from := r.stops[n]
		priced += r.search(from, to, price)
		if r.cost[from] == math.MaxInt64 {
			return nil, priced
		}
		for at := from; at != to; at = r.next[at].Node {
			r.links, r.closed = append(r.links, r.next[at].Link), append(r.closed, at)
		}
	}
	return r.links, priced
}

func (r *router) avoids(a model.Arc) bool {
	return slices.Contains(r.avoided, schema.Element(a.Link)) || slices.Contains(r.avoided, r.m.Posed().Network().NodeElement(a.Node))
}

// search is Dijkstra's, backward from one node to another, past no closed one. It returns the number of links that it priced.
func (r *router) search(from, to int32, price func(link int32) int64) (priced int) {
	for v := range r.cost {
		r.cost[v] = math.MaxInt64
	}
	for _, v := range r.closed {
		r.cost[v] = 0 // which no path betters
	}
	r.cost[from] = math.MaxInt64
	r.open.Reset()
	r.open.Push(0, to)
	for r.open.Len() > 0 {
		sum, at := r.open.Pop()
		if at == from {
			break
		}
		for _, a := range r.net.In[at] {
			if sum != r.cost[at] || r.cost[a.Node] <= sum || r.avoided != nil && r.avoids(a) {
				continue
			}
			priced++
			if cost := sum + price(a.Link); cost < r.cost[a.Node] {
				r.cost[a.Node], r.next[a.Node] = cost, model.Arc{Node: at, Link: a.Link}
				r.open.Push(cost, a.Node)
			}
		}
	}
	return priced
}

// discover gives block b, which is off the grid, one more option if it finds one.
func (p *packer) discover(b *block) {
	if p.router.net.Reach[b.demand] == nil || b.frozen {
		return
	}
	start, width, load, weights := int(b.start), b.cells(), b.route.Load, p.relaxed.Prices.ByRow
	first, band := &p.m.Routes[b.demand][0], p.bands[0]
	if b.route.Blocks() { // try it anywhere
		if band.lo+first.Slots > band.hi {
			return
		}
		start, width, load = int(band.lo)+p.rng.Below(int(band.hi-band.lo-first.Slots)+1), int(first.Load), first.Load
		if tuned := first.Next(int32(start)+band.shift) - band.shift; tuned+first.Slots <= band.hi {
			start = int(tuned)
		}
	}
	perWeight := float64(max(p.style.detourCost, 10)) * float64(load) / float64(p.heaviest)
	links, priced := p.router.cheapest(b.demand, func(l int32) int64 {
		sum := int64(0)
		if p.m.Tied(int(b.demand)) && p.m.Crosses(int(b.demand), l, func(j int32) *model.Route { return p.blocks[p.blockOf[j]].route }) {
			sum = 1 << 32
		}
		for _, c := range p.cost[int(l)*p.stride+start:][:width] {
			sum += int64(c)
		}
		return cellCost*sum + int64(perWeight*float64(weights[l])) + max(p.style.hopCost, 2)*int64(load) + p.overload(l, load)
	})
	p.pace.Spend(len(p.router.cost) + priced*(40+width/2)*p.m.Slowness())
	if links == nil || slices.ContainsFunc(b.options, func(o option) bool { return slices.Equal(o.route.Links, links) }) {
		return
	}
	r := p.router.net.Route(b.demand, links)
	if r == nil || !p.holds(b, r) || !p.affords(b, r) {
		return
	}
	if len(b.options) >= mostOptions {
		age := func(o option) int {
			if o.route.Blocks() {
				return math.MaxInt
			}
			return o.used
		}
		oldest := slices.MinFunc(b.options, func(a, b option) int { return cmp.Compare(age(a), age(b)) })
		b.options = slices.DeleteFunc(b.options, func(o option) bool { return o.route == oldest.route && o.route != b.route })
	}
	p.addOption(b, r)
	found := p.router.found[b.demand]
	if r.Index == model.Unlisted {
		p.router.found[b.demand] = slices.Insert(found[:min(len(found), remembered-1)], 0, r)
	}
}
