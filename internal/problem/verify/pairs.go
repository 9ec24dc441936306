package verify

import (
	"cmp"
	"slices"

	"symfree/internal/heap"
)

// The least price of one or two legs together.
//
// Each leg takes its cheapest walk. If the two share an element, or one passes a node in two
// stages, then one of the two that clash must do without it. That splits the routes into two
// branches, neither cheaper. So the cheapest open branch is a lower bound at all times, and
// the answer once it has no clash.

// A branch is the routes that keep to some closures.
type branch struct {
	closures []closure
	walks    [2]walk
	clashes  [][2]closure
}

func (b *branch) price() int64 { return b.walks[0].price + b.walks[1].price }

// A pairing is the search for the legs of one connection.
type pairing struct {
	*search
	wishes []*wish
	byNode bool
}

// leastPrice returns the least price of disjoint paths for some wishes, or known if that is no higher. If the
// search gave up, it is a lower bound and not exact.
func (s *search) leastPrice(wishes []*wish, byNode bool, known int64) (price int64, exact bool) {
	p, root := pairing{s, wishes, byNode}, &branch{}
	s.left = labelsForConnection * s.effort
	for leg := 0; leg < len(wishes) && root != nil; leg++ {
		root = p.reroute(root, leg)
	}
	open := heap.Heap[*branch]{Less: func(a, b **branch) bool {
		return cmp.Or(cmp.Compare((*a).price(), (*b).price()), len((*a).clashes)-len((*b).clashes)) < 0
	}}
	if root != nil {
		open.Push(root)
	}
	for s.left > 0 { // else a branch may be missing
		if open.Len() == 0 {
			return known, true
		}
		b := open.Pop()
		if price = b.price(); price >= known || len(b.clashes) == 0 {
			return min(price, known), true
		}
		for _, child := range p.split(b) {
			open.Push(child)
		}
	}
	return price, false
}

// split returns the branches of the first clash that raises the price, or else of the one that comes nearest.
// Where a leg can end a clash for nothing, it returns the same branch with that walk.
func (p pairing) split(b *branch) (best []*branch) {
	var highest []int64
	for _, clash := range b.clashes {
		children, prices := []*branch(nil), []int64{noPrice, noPrice}
		for n, c := range clash {
			child := p.reroute(&branch{closures: append(slices.Clip(b.closures), c), walks: b.walks}, c.leg)
			if child == nil {
				continue
			}
			if child.price() == b.price() && len(child.clashes) < len(b.clashes) {
				child.closures = b.closures
				return []*branch{child}
			}
			children, prices[n] = append(children, child), child.price()
		}
		slices.Sort(prices)
		if slices.Compare(prices, highest) > 0 {
			best, highest = children, prices
		}
		if highest[0] > b.price() {
			break
		}
	}
	return best
}

// reroute gives one leg of a branch its cheapest walk, and lists the clashes, heaviest first. It returns nil if it finds no walk.
func (p pairing) reroute(b *branch, leg int) *branch {
	stops := p.wishes[leg].stops
	ends := [2]int32{stops[0], stops[len(stops)-1]}
	own := slices.DeleteFunc(slices.Clone(b.closures), func(c closure) bool { return c.leg != leg })
	found, ok := p.cheapest(p.wishes[leg], own, p.exposed(path{ends, b.walks[1-leg].links}, ends, p.byNode))
	if !ok {
		return nil
	}
	b.walks[leg] = found
	b.clashes = p.loops(b)
	for _, e := range p.common(path{ends, b.walks[0].links}, path{ends, b.walks[1].links}, p.byNode) {
		b.clashes = append(b.clashes, [2]closure{{0, everyStage, e}, {1, everyStage, e}})
	}
	weight := func(clash [2]closure) int64 {
		if e := clash[0].element; e < p.g.NodeElement(0) {
			return p.k.Links[e]
		}
		return noPrice
	}
	slices.SortStableFunc(b.clashes, func(x, y [2]closure) int { return cmp.Compare(weight(y), weight(x)) })
	return b
}

// loops returns the clashes of the first leg with itself. Only that one can have via nodes.
func (p pairing) loops(b *branch) (clashes [][2]closure) {
	stops := p.wishes[0].stops
	if len(stops) == 2 {
		return nil
	}
	at, stage, passed := stops[0], int32(0), map[int32]int32{}
	for _, l := range b.walks[0].links {
		at = p.g.Across(at, l)
		if earlier, again := passed[at]; again {
			e := p.g.NodeElement(at)
			clashes = append(clashes, [2]closure{{0, earlier, e}, {0, stage, e}})
		}
		passed[at] = stage
		if at == stops[stage+1] {
			stage++
		}
	}
	return clashes
}
