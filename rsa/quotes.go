package rsa

// The lowest price, on any route, of the connections that one search from each node (lightest.go) cannot price.

import (
	"cmp"
	"slices"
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

// Simple reports whether [Problem.Reaches] says all about the paths of a demand: it has
// no via nodes, no need of GSNR, no backup and no pinned path to keep from.
func (p *Problem) Simple(demand int) bool {
	c := p.connection(demand)
	return !p.constrained || c.Protection == "" && len(c.Via) == 0 && len(p.Demands[demand].avoid) == 0 && !p.Instance.needsGSNR(c)
}

// Quotes calls visit for each connection that may take any route and is not [Problem.Simple].
// It looks for nothing at or above the price that known has for its first demand.
// Groups are left out of account, which can only lower a price.
func (p *Problem) Quotes(k *Packing, known []int64, visit func(Quote)) {
	var firsts []int
	for i := 0; p.constrained && i < p.Free; i++ {
		if p.open(i) && !p.Simple(i) && (i == 0 || !p.paired(i-1)) {
			firsts = append(firsts, i)
		}
	}
	if firsts == nil {
		return
	}
	slices.SortStableFunc(firsts, func(a, b int) int { return cmp.Compare(p.ends(a)[1], p.ends(b)[1]) }) // so that few trees are grown twice
	f, widening := newLegFinder(p.g, func(l int32) length { return length{k.Links[l], 1} }), p.leastGuards()
	f.sets, f.penalty = k.pathWeights(), length{second: MaxNodes}
	for _, i := range firsts {
		j, q := joint{legFinder: f, legs: []*leg{p.legOf(&p.Demands[i])}}, Quote{Demand: i}
		if p.paired(i) {
			j.legs, j.ties = append(j.legs, p.legOf(&p.Demands[i+1])), []Tie{{0, 1, p.connection(i).Protection == ByNode, true}}
			j.alike = len(j.legs[working].stops) == 2 && len(j.legs[working].avoid) == 0
		}
		for n, l := range j.legs {
			for m := range l.levels {
				l.levels[m].factor = int64((l.levels[m].slots + widening[i+n]) / k.Unit)
			}
			f.aim(l)
			q.Slots = max(q.Slots, f.level(&walk{node: l.stops[0]}).slots)
		}
		j.start(quoteSteps, false)
		if answer := j.next(known[i]); answer != nil {
			for _, found := range answer.finds {
				q.Paths = append(q.Paths, found.links)
			}
		}
		q.Price, q.Steps = min(known[i], j.floor.first), quoteSteps-j.steps
		visit(q)
	}
}
