package routes

// Choosing the paths of several legs together, by branching on their conflicts (Sharon,
// Stern, Felner and Sturtevant's conflict-based search).
//
// Each leg first takes its cheapest walk. If two that are tied share an element, one of them
// must do without it; if a walk passes a node in two stages, one of those must. So the
// choice splits in two, each with one more ban, and neither cheaper. Taken cheapest first,
// the first choice without a conflict is the best, and until then the cost of the next
// is a lower bound. That holds with risks, limits and via nodes, where flows do not.

import (
	"cmp"
	"slices"

	"symfree/internal/heap"
	"symfree/internal/problem/schema"
)

// A choice is a walk for each leg: its cheapest under some bans.
type choice struct {
	bans      *ban
	prefix    []int32 // with which the only leg must begin
	finds     []found
	cost      length
	conflicts [][2]ban // every answer keeps to one ban of each
}

func (c *choice) paths() (paths [][]int32) {
	for _, walk := range c.finds {
		paths = append(paths, walk.links)
	}
	return paths
}

type joint struct {
	*legFinder
	legs []*leg
	ties []schema.Tie // between legs
	// alike says that there are two legs, which can change places.
	alike bool
	// thorough weighs every conflict of a choice before it branches on one, and so is quick to find that there is no answer.
	thorough bool
	// below, unless 0, is a first measure that no answer may reach.
	below int64

	choices heap.Heap[*choice]
	floor   length          // no answer that is still to come costs less
	needed  *schema.Element // one that no walk of two tied legs, or two stages of one, can do without
}

// start begins a search that takes at most so many steps. A greedy one goes for few conflicts, not for least cost.
func (j *joint) start(steps int, greedy bool) {
	j.steps, j.floor = steps, length{}
	j.choices = heap.Heap[*choice]{Less: func(a, b **choice) bool {
		x, y := *a, *b
		if greedy && len(x.conflicts) != len(y.conflicts) || x.cost == y.cost && len(j.legs) > 1 {
			return len(x.conflicts) < len(y.conflicts)
		}
		return x.cost.less(y.cost) || x.cost == y.cost && j.g.comparePaths(j.legs[0].stops[0], x.finds[0].links, y.finds[0].links) < 0
	}}
	root := &choice{finds: make([]found, len(j.legs))}
	for n := range j.legs {
		if !j.solve(root, n) {
			return
		}
	}
	j.findConflicts(root)
	j.choices.Push(root)
}

// gaveUp reports whether the steps have run out.
func (j *joint) gaveUp() bool { return j.steps < 0 }

// next returns the next answer, or nil if there is none whose first measure is below a limit.
func (j *joint) next(limit int64) *choice {
	for j.choices.Len() > 0 {
		c := j.choices.Pop()
		j.floor = c.cost
		if c.cost.first >= limit {
			return nil
		}
		if len(c.conflicts) == 0 {
			return c
		}
		j.branch(c)
		if j.gaveUp() {
			return nil
		}
	}
	if !j.gaveUp() {
		j.floor = unreachable
	}
	return nil
}

// solve gives leg n its walk in a choice, and reports whether it has one.
func (j *joint) solve(c *choice, n int) bool {
	for b := c.bans; b != nil; b = b.next {
		if b.leg == n {
			j.mark(b.element, b.stages)
		}
	}
	for _, t := range j.ties {
		other := t.A + t.B - n
		if t.A == n || t.B == n {
			for _, e := range j.g.exposure(j.legs[other].ends(), c.finds[other].links, j.legs[n].ends(), t.ByNode) {
				j.mark(e, 0)
			}
		}
	}
	before := c.finds[n].cost
	if j.below > 0 {
		j.ceiling = j.below - (c.cost.first - before.first)
	}
	cheapest, ok := j.cheapest(j.legs[n], c.prefix)
	c.finds[n], c.cost = cheapest, c.cost.plus(cheapest.cost).plus(length{-before.first, -before.second})
	return ok
}

func (j *joint) findConflicts(c *choice) {
	for n, l := range j.legs {
		if len(l.stops) > 2 {
			c.conflicts = j.appendLoops(c.conflicts, n, c.finds[n].links)
		}
	}
	for _, t := range j.ties {
		for _, e := range j.g.shared(j.legs[t.A].ends(), c.finds[t.A].links, j.legs[t.B].ends(), c.finds[t.B].links, t.ByNode) {
			c.conflicts = append(c.conflicts, [2]ban{{leg: t.A, element: e, stages: allStages}, {leg: t.B, element: e, stages: allStages}})
		}
	}
	j.steps -= 4 * len(j.ties)
}

func (j *joint) appendLoops(conflicts [][2]ban, n int, links []int32) [][2]ban {
	stops, passed := j.legs[n].stops, map[int32]int{}
	at, stage := stops[0], 0
	for _, l := range links {
		at = j.g.Across(at, l)
		if earlier, again := passed[at]; again {
			e := j.g.NodeElement(at)
			conflicts = append(conflicts, [2]ban{{leg: n, element: e, stages: 1 << earlier}, {leg: n, element: e, stages: 1 << stage}})
		}
		passed[at] = stage
		if at == stops[stage+1] {
			stage++
		}
	}
	return conflicts
}

// child returns a choice with one more ban, or nil if that leaves its leg no walk.
func (j *joint) child(c *choice, b ban, prefix []int32) *choice {
	b.next = c.bans
	child := &choice{bans: &b, prefix: prefix, finds: slices.Clone(c.finds), cost: c.cost}
	if !j.solve(child, b.leg) {
		return nil
	}
	j.findConflicts(child)
	return child
}

// branch splits a choice on the conflict that raises its cost most. If a leg can avoid one
// for nothing, it takes that walk instead.
func (j *joint) branch(c *choice) {
	weight := func(conflict [2]ban) int64 {
		if e := conflict[0].element; e < j.g.NodeElement(0) {
			return j.step[e].first
		}
		return unreachable.first
	}
	slices.SortStableFunc(c.conflicts, func(a, b [2]ban) int { return cmp.Compare(weight(b), weight(a)) })
	var best []*choice
	var most []int64
	for _, conflict := range c.conflicts {
		bans := conflict[:]
		if j.alike && c.bans == nil {
			bans = bans[1:]
		}
		children, costs := []*choice(nil), []int64{unreachable.first, unreachable.first}
		for n, b := range bans {
			child := j.child(c, b, c.prefix)
			if child == nil {
				continue
			}
			if len(j.legs) > 1 && child.cost.first == c.cost.first && len(child.conflicts) < len(c.conflicts) {
				child.bans = c.bans
				j.choices.Push(child)
				return
			}
			children, costs[n] = append(children, child), child.cost.first
		}
		if len(children) == 0 && c.bans == nil && !j.gaveUp() {
			j.needed = &conflict[0].element
		}
		slices.Sort(costs)
		if most == nil || slices.Compare(costs, most) > 0 {
			best, most = children, costs
		}
		if len(children) == 0 || !j.thorough && most[0] > c.cost.first {
			break
		}
	}
	for _, child := range best {
		j.choices.Push(child)
	}
}

// pass queues all else that an answer for one leg stands for, as in Yen's algorithm.
func (j *joint) pass(c *choice) {
	links := c.finds[0].links
	for n := len(c.prefix); n < len(links); n++ {
		if child := j.child(c, ban{element: schema.Element(links[n]), stages: allStages}, links[:n]); child != nil {
			j.choices.Push(child)
		}
	}
}
