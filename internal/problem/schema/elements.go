package schema

import (
	"fmt"
	"slices"
	"unicode/utf8"
)

// What can cut a path: its links, its nodes, and the shared-risk groups of its links.

// An Element is a link, a node or a shared-risk group. They are numbered in that order.
type Element int32

// NodeElement returns the element of a node.
func (g *Network) NodeElement(node int32) Element { return Element(len(g.Ends)) + Element(node) }

// RiskElement returns the element of a shared-risk group.
func (g *Network) RiskElement(risk int32) Element {
	return Element(len(g.Ends)+len(g.Names)) + Element(risk)
}

// Elements returns their number.
func (g *Network) Elements() int { return int(g.RiskElement(0)) + len(g.RiskLinks) }

// Risk returns the shared-risk group that an element stands for, if it is one.
func (g *Network) Risk(e Element) (int32, bool) {
	return int32(e - g.RiskElement(0)), e >= g.RiskElement(0)
}

// Describe names an element for a message.
func (g *Network) Describe(e Element) string {
	if risk, ok := g.Risk(e); ok {
		return fmt.Sprintf("the risk %q", g.riskNames[risk])
	}
	if e >= g.NodeElement(0) {
		return fmt.Sprintf("the node %q", g.Names[e-g.NodeElement(0)])
	}
	if number := g.Parallel[e]; number > 0 {
		return fmt.Sprintf("parallel link %d from %q to %q", number, g.Names[g.Ends[e][0]], g.Names[g.Ends[e][1]])
	}
	return fmt.Sprintf("the link from %q to %q", g.Names[g.Ends[e][0]], g.Names[g.Ends[e][1]])
}

// groupRisks makes a shared-risk group of the links that name one risk. A risk on one link, or
// on the same links as an earlier one, keeps no more paths apart, and is left out.
func (g *Network) groupRisks(links []Link) error {
	var names []string
	groups := map[string][]int32{}
	for l, link := range links {
		for _, name := range link.RiskNames() {
			if name == "" || !utf8.ValidString(name) {
				return Invalid(fmt.Sprintf("link %d (%q to %q)", l+1, link.Source, link.Target), "the name of a risk is empty or not UTF-8")
			}
			if groups[name] == nil {
				names = append(names, name)
			}
			groups[name] = append(groups[name], int32(l))
		}
	}
	g.Risks = make([][]int32, len(links))
	seen := map[string]bool{}
	for _, name := range names {
		group := slices.Compact(groups[name])
		if len(group) == 1 || seen[fmt.Sprint(group)] {
			continue
		}
		seen[fmt.Sprint(group)] = true
		for _, l := range group {
			g.Risks[l] = append(g.Risks[l], int32(len(g.RiskLinks)))
		}
		g.RiskLinks, g.riskNames = append(g.RiskLinks, group), append(g.riskNames, name)
	}
	return nil
}
