package routes

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"symfree/internal/problem/schema"
)

// Any paths for some legs, where the search for the shortest (joint.go) gives up. That happens
// on grids, where very many paths are equally short and all of them cross.
//
// This is negotiated congestion, as in McMurchie and Ebeling's PathFinder. Each stage of each
// leg is routed in turn. It pays for what it shares with the others, and
// for the conflicts that an element has had before. Nothing is proved if it fails.

// These did best of a dozen settings, on grids with two to five via nodes. Prices count the longest link.
const (
	negotiationRounds                       = 600
	restartRounds                           = 10 // after which history gives way to noise
	sharingPrice, conflictPrice, noisePrice = 100, 10, 8
)

// A stage is the stretch of a leg from one stop to the next.
type stage struct {
	leg   int
	alone *leg // the stage as a leg of its own
	links []int32
}

type negotiation struct {
	*joint
	stages  []stage
	history []int64 // by link and node
}

// negotiate returns a path for each leg such that all ties hold, or nil if it finds none within so many steps.
func (j *joint) negotiate(steps int) [][]int32 {
	n, rng := negotiation{joint: j, history: make([]int64, len(j.closed))}, rand.New(rand.NewPCG(0, 0))
	for l := range j.legs {
		n.divide(l)
	}
	unit := max(slices.MaxFunc(j.step, func(a, b length) int { return cmp.Compare(a.first, b.first) }).first, 1)
	j.steps, j.surcharge = steps, make([]int64, len(j.closed))
	defer func() { j.surcharge = nil }()
	for round := range negotiationRounds {
		if round%restartRounds == 0 {
			for e := range n.history {
				n.history[e] = rng.Int64N(1 + unit*int64(min(round, noisePrice)))
			}
			for s := range n.stages {
				n.stages[s].links = nil
			}
		}
		for _, s := range rng.Perm(len(n.stages)) {
			if !n.reroute(&n.stages[s], unit*sharingPrice) {
				return nil
			}
		}
		c := n.whole()
		if len(c.conflicts) == 0 {
			clear(n.history) // whose detours may no longer be needed
			for s := range n.stages {
				n.reroute(&n.stages[s], unit*int64(len(j.closed)))
			}
			if c = n.whole(); len(c.conflicts) == 0 && n.withinLimits(c) {
				return c.paths()
			}
		}
		for _, conflict := range c.conflicts {
			n.charge(n.history, conflict[0].element, conflictPrice*unit)
		}
	}
	return nil
}

// divide adds the stages of a leg. Each keeps from the other stops, and leaves the other stages the least that they need of the limits.
func (n *negotiation) divide(l int) {
	whole := n.legs[l]
	if len(whole.stops) == 2 || whole.listed != nil {
		n.stages = append(n.stages, stage{leg: l, alone: whole})
		return
	}
	for s := range len(whole.stops) - 1 {
		alone, others := &leg{stops: whole.stops[s : s+2], avoid: slices.Clip(whole.avoid)}, schema.Extent{}
		for o, stop := range whole.stops {
			if o != s && o != s+1 {
				alone.avoid = append(alone.avoid, n.g.NodeElement(stop))
			}
			if o != s && o+1 < len(whole.stops) {
				others = others.Plus(n.tree(whole.stops[o+1]).extent[stop])
			}
		}
		for _, level := range whole.levels {
			level.Extent = level.Less(others)
			alone.levels = append(alone.levels, level)
		}
		n.stages = append(n.stages, stage{leg: l, alone: alone})
	}
}

// charge adds to the price of an element, or of each link of a shared-risk group.
func (n *negotiation) charge(prices []int64, e schema.Element, amount int64) {
	risk, isRisk := n.g.Risk(e)
	if !isRisk {
		prices[e] += amount
		return
	}
	for _, l := range n.g.RiskLinks[risk] {
		prices[l] += amount
	}
}

// reroute gives a stage its cheapest path, at this price for each element that it may not share, and reports whether it found one.
func (n *negotiation) reroute(s *stage, sharing int64) bool {
	copy(n.surcharge, n.history)
	for o := range n.stages {
		other := &n.stages[o]
		if other == s {
			continue
		}
		for _, e := range n.between(s, other) {
			n.charge(n.surcharge, e, sharing)
		}
	}
	path, ok := n.cheapest(s.alone, nil)
	if ok {
		s.links = path.links
	}
	return ok
}

// between returns the elements of another stage that s may not share.
func (n *negotiation) between(s, other *stage) (elements []schema.Element) {
	if s.leg == other.leg {
		at := other.alone.stops[0]
		for _, l := range other.links {
			at = n.g.Across(at, l)
			elements = append(elements, n.g.NodeElement(at))
		}
	}
	for _, t := range n.ties {
		if t.A == s.leg && t.B == other.leg || t.B == s.leg && t.A == other.leg {
			elements = append(elements, n.g.exposure(other.alone.ends(), other.links, n.legs[s.leg].ends(), t.ByNode)...)
		}
	}
	n.steps -= len(n.ties) / 8
	return elements
}

// whole joins the stages of each leg.
func (n *negotiation) whole() *choice {
	c := &choice{finds: make([]found, len(n.legs))}
	for _, s := range n.stages {
		c.finds[s.leg].links = append(c.finds[s.leg].links, s.links...)
	}
	n.findConflicts(c)
	return c
}

func (n *negotiation) withinLimits(c *choice) bool {
	for l, whole := range n.legs {
		var sum schema.Extent
		for _, link := range c.finds[l].links {
			sum = sum.Plus(n.g.Extent(link))
		}
		if whole.relay != nil && !whole.relay.carries(n.g, whole.stops[0], c.finds[l].links) {
			return false
		}
		if whole.listed == nil && !slices.ContainsFunc(whole.levels, func(level limit) bool { return sum.Within(level.Extent) }) {
			return false
		}
	}
	return true
}
