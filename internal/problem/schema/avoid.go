package schema

import (
	"fmt"
	"slices"
)

// avoided returns the elements that a connection must keep off, or the fault of its list.
func (g *Network) avoided(c *Connection) (elements []Element, err error) {
	if c.Avoid == nil {
		return nil, nil
	}
	for _, name := range c.Avoid.Nodes {
		node, err := g.find(name)
		if err != nil {
			return nil, fmt.Errorf("avoid: %w", err)
		}
		if name == c.Source || name == c.Target || slices.Contains(c.Via, name) {
			return nil, fmt.Errorf("avoid: %q is one of its ends or via nodes", name)
		}
		elements = append(elements, g.NodeElement(node))
	}
	for _, ref := range c.Avoid.Links {
		links, err := g.FindLinks(ref)
		if err != nil {
			return nil, fmt.Errorf("avoid: %w", err)
		}
		for _, l := range links {
			elements = append(elements, Element(l))
		}
	}
	return elements, nil
}

// trespass says what a path uses that its connection must avoid, or returns nil.
func (g *Network) trespass(c *Connection, links []int32) error {
	avoided, err := g.avoided(c)
	for n := 0; avoided != nil && n < len(links); n++ {
		ends := g.Ends[links[n]]
		for _, e := range []Element{Element(links[n]), g.NodeElement(ends[0]), g.NodeElement(ends[1])} {
			if slices.Contains(avoided, e) {
				return fmt.Errorf("the path uses %s, which it must avoid", g.Describe(e))
			}
		}
	}
	return err
}
