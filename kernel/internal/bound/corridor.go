package bound

// Every route that could matter to a proof for any route.
//
// A network has too many routes to list, but most differ only where there is room.
// Watch just some scarce links, and forget all others: that can only lower a bound. Then
// a route is the set of watched links that it takes, and its width. One that takes all
// the links of another and is no narrower is never needed. Nor is one whose price passes
// its demand's lowest by more than the room that the weights leave. What remains is
// usually a few routes for each demand. If some routing of those fits, the links that
// it overloads in the whole network are watched too, and the proof is tried again.

import (
	"cmp"
	"math/bits"
	"slices"

	"symfree/kernel/internal/model"
	"symfree/rsa"
)

// mostWays is the most ways to one node that are kept before the proof is given up.
const mostWays = 1000

type corridor struct {
	*pricer
	prices  *model.Prices // on any route
	watched []int32
	bit     []uint64                 // by link; 0 unless it is watched
	whole   map[*model.Route][]int32 // all the links of a path that a route stands for

	ways []way
	to   [][]int32 // by node
}

// A way is a path from the source.
type way struct {
	watched      uint64
	metres       int64
	hops, node   int32
	link, before int32
}

func newCorridor(s *solver) *corridor {
	c := &corridor{pricer: s.pricer, prices: s.best, bit: make([]uint64, s.m.Links), to: make([][]int32, len(s.pricer.at))}
	weight := slices.Clone(s.best.ByRow[:s.m.Links])
	for n, set := range s.best.Rows.Sets {
		for _, l := range set {
			weight[l] += s.best.ByRow[s.m.Links+n]
		}
	}
	for l, w := range weight {
		if w > slices.Max(weight)/100 {
			c.watch(int32(l))
		}
	}
	return c
}

func (c *corridor) watch(link int32) bool {
	if c.bit[link] != 0 || len(c.watched) == 64 {
		return false
	}
	c.bit[link], c.watched = 1<<len(c.watched), append(c.watched, link)
	return true
}

// widen watches the links of the rows that a routing which fits the watched ones
// overloads, and reports whether there were any.
func (c *corridor) widen(x *relaxation, claim int32) (widened bool) {
	load := make([]int64, x.rows.Len())
	for i, columns := range x.columns {
		r := columns[x.main(i)].route
		links, cut := c.whole[r]
		if !cut {
			links = r.Links
		}
		for _, row := range x.rows.Of(links) {
			load[row] += int64(r.Load)
		}
	}
	for row := range load {
		links := []int32{int32(row)}
		if row >= x.m.Links {
			links = x.rows.Sets[row-x.m.Links]
		}
		for _, l := range links {
			widened = load[row] > x.rows.Room(row, claim, 1) && c.watch(l) || widened
		}
	}
	return widened
}

// relaxation returns one whose columns are all the routes that matter to plans with this
// highest slot, cut down to the watched links, or nil if they are too many to find.
func (c *corridor) relaxation(rows *model.Rows, claim int32) *relaxation {
	m := c.x.m
	x := newRelaxation(m, c.x.pace, m.Free)
	c.whole = map[*model.Route][]int32{}
	spare := c.prices.Room(claim) - c.prices.Total
	for source, demands := range c.bySource {
		if len(demands) > 0 && !c.explore(int32(source)) {
			return nil
		}
		for _, i := range demands {
			x.columns[i] = x.columns[i][:0]
			for _, r := range c.routes(i, c.prices.Least[i]+spare) {
				x.columns[i] = append(x.columns[i], x.column(r, nil))
			}
			x.columns[i][0].share = 1
		}
	}
	x.setRows(m.NewRows(rows.Sets))
	return x
}

// routes returns the routes of demand i that matter, cheapest first. If they are too
// many, the dearest are replaced by one that has only what they have in common.
func (c *corridor) routes(i int32, mostPrice int64) []*model.Route {
	type candidate struct {
		watched uint64
		slots   int32
		way     int32
	}
	var found []candidate
	for _, n := range c.to[c.net.Target[i]] {
		// The way stands for longer ones too, which may be at any level that reaches it.
		w, slots := &c.ways[n], int32(rsa.MaxWidth+1)
		for _, r := range c.net.Reach[i] {
			if w.hops <= r.Hops && w.metres <= r.Metres {
				slots = min(slots, r.Slots)
			}
		}
		if slots <= rsa.MaxWidth {
			found = append(found, candidate{w.watched, slots, n})
		}
	}
	slices.SortStableFunc(found, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.slots, b.slots), bits.OnesCount64(a.watched)-bits.OnesCount64(b.watched))
	})
	var kept []candidate
	var routes []*model.Route
	for _, f := range found {
		c.x.pace.Spend(200 + 2*len(kept))
		if slices.ContainsFunc(kept, func(k candidate) bool { return k.watched&^f.watched == 0 }) {
			continue
		}
		var whole, cut []int32
		for w := &c.ways[f.way]; w.hops > 0; w = &c.ways[w.before] {
			whole = append(whole, w.link)
			if c.bit[w.link] != 0 {
				cut = append(cut, w.link)
			}
		}
		r := new(c.x.m.Lay(int(i), rsa.Route{Links: cut, Slots: int(f.slots)}, model.Unlisted))
		kept, routes, c.whole[r] = append(kept, f), append(routes, r), whole
	}
	slices.SortStableFunc(routes, func(a, b *model.Route) int { return cmp.Compare(c.prices.Price(a), c.prices.Price(b)) })
	for len(routes) > 1 && c.prices.Price(routes[len(routes)-1]) > mostPrice {
		routes = routes[:len(routes)-1]
	}
	if len(routes) > 64 {
		common := routes[63]
		for _, r := range routes[64:] {
			common.Links = slices.DeleteFunc(common.Links, func(l int32) bool { return !slices.Contains(r.Links, l) })
			common.Load = min(common.Load, r.Load)
		}
		routes = routes[:64]
	}
	return routes
}

// explore finds the ways from a source, in order of hops. It leaves out one that takes
// all the watched links of an earlier one to the same node, and has no fewer km.
func (c *corridor) explore(source int32) bool {
	for n := range c.to {
		c.to[n] = c.to[n][:0]
	}
	c.ways, c.to[source] = append(c.ways[:0], way{node: source}), append(c.to[source], 0)
	for n := int32(0); int(n) < len(c.ways); n++ {
		w := c.ways[n]
		for _, a := range c.net.Out[w.node] {
			next := way{w.watched | c.bit[a.Link], min(w.metres+c.net.Metres[a.Link], c.farMetres), w.hops + 1, a.Node, a.Link, n}
			c.x.pace.Spend(20 + 2*len(c.to[a.Node]))
			if slices.ContainsFunc(c.to[a.Node], func(k int32) bool { return c.ways[k].watched&^next.watched == 0 && c.ways[k].metres <= next.metres }) {
				continue
			}
			if len(c.to[a.Node]) == mostWays {
				return false
			}
			c.to[a.Node], c.ways = append(c.to[a.Node], int32(len(c.ways))), append(c.ways, next)
		}
	}
	return true
}
