package rsa

// What can cut a path: its links, their risks, and its nodes.

import (
	"fmt"
	"slices"
)

// A hazard is a link, a node or a risk. They are numbered in that order.
type hazard int32

func (g *graph) nodeHazard(node int32) hazard { return hazard(len(g.ends)) + hazard(node) }

func (g *graph) riskHazard(risk int32) hazard { return hazard(len(g.ends)+len(g.names)) + hazard(risk) }

// risk returns the risk that a hazard stands for, if it is one.
func (g *graph) risk(h hazard) (int32, bool) { return int32(h - g.riskHazard(0)), h >= g.riskHazard(0) }

func (g *graph) describe(h hazard) string {
	if risk, ok := g.risk(h); ok {
		return fmt.Sprintf("the risk %q", g.riskNames[risk])
	}
	if h >= g.nodeHazard(0) {
		return fmt.Sprintf("the node %q", g.names[h-g.nodeHazard(0)])
	}
	return fmt.Sprintf("the link from %q to %q", g.names[g.ends[h][0]], g.names[g.ends[h][1]])
}

// ends are the source and target of a path.
type ends [2]int32

func (g *graph) endsOf(c *Connection) ends { return ends{g.node[c.Source], g.node[c.Target]} }

// exposure returns what a path may not share with one between other ends, from its source on.
func (g *graph) exposure(own ends, links []int32, other ends, byNode bool) []hazard {
	hazards, at := make([]hazard, 0, 2*len(links)+1), own[0]
	passNode := func() {
		if byNode && (!slices.Contains(own[:], at) || !slices.Contains(other[:], at)) {
			hazards = append(hazards, g.nodeHazard(at))
		}
	}
	for _, l := range links {
		passNode()
		hazards, at = append(hazards, hazard(l)), g.across(at, l)
		for _, risk := range g.risks[l] {
			hazards = append(hazards, g.riskHazard(risk))
		}
	}
	if len(links) > 0 {
		passNode()
	}
	return hazards
}

// shared returns the hazards that keep two paths from being disjoint.
func (g *graph) shared(a ends, aLinks []int32, b ends, bLinks []int32, byNode bool) []hazard {
	others := g.exposure(b, bLinks, a, byNode)
	return slices.DeleteFunc(g.exposure(a, aLinks, b, byNode), func(h hazard) bool { return !slices.Contains(others, h) })
}

// meets reports whether a path has any of some hazards.
func (g *graph) meets(own ends, links []int32, hazards []hazard) bool {
	return len(hazards) > 0 && slices.ContainsFunc(g.exposure(own, links, ends{-1, -1}, true), func(h hazard) bool { return slices.Contains(hazards, h) })
}
