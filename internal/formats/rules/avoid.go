package rules

import (
	"fmt"
	"slices"
	"strings"

	"symfree/internal/formats/naming"
	"symfree/rsa"
)

// keepOff adds what --avoid names to what connections avoid already. Without an id, it leaves a lit path
// alone, and each connection its own ends.
func (r *Rules) keepOff(in *rsa.Instance, nodes *naming.Index) error {
	for _, value := range r.avoid {
		id, list, cut := strings.Cut(value, "=")
		var named []string
		if cut && !nodes.Knows(value) {
			ids := r.index(in.Connections)
			id, err := ids.Find("connection", strings.TrimSpace(id))
			if err != nil {
				return err
			}
			named = ids.Row(id)
		} else {
			list = value
		}
		avoid, err := nodes.Avoidance(strings.TrimSpace(list))
		if err == nil {
			avoid, err = BothWays(avoid, in)
		}
		if err != nil {
			return err
		}
		for i := range in.Connections {
			if c := &in.Connections[i]; slices.Contains(named, c.ID) || named == nil && isRouted(c) {
				r.addAvoidance(c, avoid, named == nil)
			}
		}
	}
	return nil
}

func (r *Rules) addAvoidance(c *rsa.Connection, more *rsa.Avoidance, butEnds bool) {
	var own rsa.Avoidance
	if c.Avoid != nil {
		own = rsa.Avoidance{Nodes: slices.Clip(c.Avoid.Nodes), Links: slices.Clip(c.Avoid.Links)}
	}
	before := len(own.Nodes) + len(own.Links)
	for _, node := range more.Nodes {
		if !slices.Contains(own.Nodes, node) && (!butEnds || node != c.Source && node != c.Target) {
			own.Nodes = append(own.Nodes, node)
		}
	}
	for _, link := range more.Links {
		if !slices.Contains(own.Links, link) {
			own.Links = append(own.Links, link)
		}
	}
	if len(own.Nodes)+len(own.Links) > before {
		c.Avoid = &own
		r.use(Avoid)
	}
}

// BothWays returns an avoidance with the network's links between each two nodes that it names as a link: of a directed one, both arcs.
func BothWays(avoid *rsa.Avoidance, in *rsa.Instance) (*rsa.Avoidance, error) {
	if avoid == nil {
		return nil, nil
	}
	whole := &rsa.Avoidance{Nodes: avoid.Nodes}
	for _, named := range avoid.Links {
		found := false
		for _, l := range in.Links {
			ref := rsa.LinkRef{Source: l.Source, Target: l.Target}
			if ref != named && ref != (rsa.LinkRef{Source: named.Target, Target: named.Source}) {
				continue
			}
			found = true
			if !slices.Contains(whole.Links, ref) {
				whole.Links = append(whole.Links, ref)
			}
		}
		if !found {
			return nil, fmt.Errorf("the network has no link between %q and %q", named.Source, named.Target)
		}
	}
	return whole, nil
}
