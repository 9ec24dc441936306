package schema

import (
	"fmt"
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
	return fmt.Sprintf("the link from %q to %q", g.Names[g.Ends[e][0]], g.Names[g.Ends[e][1]])
}

// groupRisks makes a shared-risk group of the links that name one risk.
func (g *Network) groupRisks(links []Link) error {
	byName := map[string]int32{}
	g.Risks = make([][]int32, len(links))
	for l, link := range links {
		for _, name := range link.RiskNames() {
			if name == "" || !utf8.ValidString(name) {
				return Invalid(fmt.Sprintf("link %d (%q to %q)", l+1, link.Source, link.Target), "the name of a risk is empty or not UTF-8")
			}
			risk, known := byName[name]
			if !known {
				risk = int32(len(g.riskNames))
				byName[name], g.riskNames, g.RiskLinks = risk, append(g.riskNames, name), append(g.RiskLinks, nil)
			}
			if group := g.RiskLinks[risk]; len(group) == 0 || group[len(group)-1] != int32(l) {
				g.Risks[l], g.RiskLinks[risk] = append(g.Risks[l], risk), append(group, int32(l))
			}
		}
	}
	return nil
}
