package rules

// A flag fills in what a file leaves open. One that names links or connections adds to what it says.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"symfree/internal/formats/naming"
	"symfree/rsa"
)

// fill returns what a file states, or else the value of a flag.
func fill[T comparable](r *Rules, name string, stated, flagged T) T {
	var unstated T
	if stated != unstated || flagged == unstated {
		return stated
	}
	r.use(name)
	return flagged
}

// FibresOf returns the fibres of a link that states so many, or 0.
func (r *Rules) FibresOf(stated int) int { return fill(r, Fibres, stated, r.fibres) }

// AsFibres is asked where a file has parallel links, and reports whether each keeps its spectrum.
func (r *Rules) AsFibres() bool { return fill(r, ParallelLinks, false, r.asFibres) }

// AsRoutes is asked likewise, and reports whether each stays a link of its own.
func (r *Rules) AsRoutes() bool { return fill(r, ParallelLinks, false, r.asRoutes) }

// ProtectionOf returns the protection of a demand that states this one, or "".
func (r *Rules) ProtectionOf(stated rsa.Disjointness) rsa.Disjointness {
	return fill(r, Protect, stated, r.protect)
}

// KindOf returns the kind of a group that states this one, or "".
func (r *Rules) KindOf(stated rsa.Disjointness) rsa.Disjointness {
	return cmp.Or(fill(r, DisjointBy, stated, r.disjointBy), rsa.ByLink)
}

// ToLinks gives links their fibres, GSNR and risks.
func (r *Rules) ToLinks(links []rsa.Link, nodes *naming.Index) error {
	for i := range links {
		l := &links[i]
		l.Fibres, l.GSNRdB = r.FibresOf(l.Fibres), fill(r, GSNR, l.GSNRdB, r.gsnr)
	}
	for _, value := range r.risks {
		name, list, _ := strings.Cut(value, "=")
		for text := range strings.SplitSeq(list, ",") {
			path, err := nodes.Path(strings.TrimSpace(text), "", "")
			for i := 1; err == nil && i < len(path); i++ {
				err = r.addRisk(links, strings.TrimSpace(name), path[i-1], path[i])
			}
			if err != nil {
				return fault(Risk, err)
			}
		}
	}
	return nil
}

// addRisk puts the link between two nodes at a risk; of a directed network, both arcs.
func (r *Rules) addRisk(links []rsa.Link, name, a, b string) error {
	for _, l := range links { // a risk that the file spells another way is the same
		if i := slices.IndexFunc(l.RiskNames(), func(known string) bool { return naming.Fold(known) == naming.Fold(name) }); i >= 0 {
			name = l.RiskNames()[i]
		}
	}
	found := false
	for i, l := range links {
		if l.Source != a && l.Source != b || l.Target != a && l.Target != b {
			continue
		}
		found = true
		if !slices.Contains(l.RiskNames(), name) {
			links[i].Risks = new(append(slices.Clone(l.RiskNames()), name))
			r.use(Risk)
		}
	}
	if !found {
		return fmt.Errorf("the network has no link between %q and %q", a, b)
	}
	return nil
}

// Protect gives backups to connections, but for those that refuse one.
func (r *Rules) Protect(connections []rsa.Connection) {
	for i := range connections {
		if !connections[i].Unprotected {
			connections[i].Protection = r.ProtectionOf(connections[i].Protection)
		}
	}
}

// isRouted reports whether some path of a connection is still to be chosen.
func isRouted(c *rsa.Connection) bool {
	return c.Pin == nil || len(c.Pin.Path) == 0 || c.Protection != "" && c.Pin.Backup == nil
}

// Limit gives connections their reach, their channels, and what to pass and avoid, as far as their paths are still to be chosen.
func (r *Rules) Limit(in *rsa.Instance, nodes *naming.Index) error {
	if err := r.keepOff(in, nodes); err != nil {
		return fault(Avoid, err)
	}
	connections := in.Connections
	everyVia, err := r.routeNamed(connections, nodes)
	if err != nil {
		return fault(Via, err)
	}
	for i := range connections {
		c := &connections[i]
		lit := c.Pin != nil && len(c.Pin.Path) > 0
		if isRouted(c) {
			c.MaxKm, c.MaxHops = fill(r, MaxKm, c.MaxKm, r.maxKm), fill(r, MaxHops, c.MaxHops, r.maxHops)
			r.tune(c)
		}
		if !lit && len(c.Via) == 0 {
			r.route(c, everyVia)
		}
	}
	return nil
}

// tune gives a connection its grid and tuning ranges, unless all its slots are pinned.
func (r *Rules) tune(c *rsa.Connection) {
	if c.Pin != nil && (c.Protection == "" || c.Pin.Backup != nil) {
		return
	}
	c.Grid = fill(r, Grid, c.Grid, r.grid)
	if c.Tuning == nil && r.tuning != nil {
		c.Tuning = r.tuning
		r.use(Tuning)
	}
}

func (r *Rules) index(connections []rsa.Connection) *naming.Index {
	if r.IDs != nil {
		return r.IDs()
	}
	return naming.IDs(connections)
}

// routeNamed routes the connections that --via names, and returns its nodes for the others.
func (r *Rules) routeNamed(connections []rsa.Connection, nodes *naming.Index) (others []string, err error) {
	if r.via == nil {
		return nil, nil
	}
	ids, named := r.index(connections), map[string][]string{}
	for _, value := range r.via {
		id, list, cut := strings.Cut(value, "=")
		if !cut || nodes.Knows(value) {
			id, list = "", value
		} else if id, err = ids.Find("connection", strings.TrimSpace(id)); err != nil {
			return nil, err
		}
		via, err := nodes.Nodes(strings.TrimSpace(list))
		if err != nil {
			return nil, err
		}
		for _, node := range via {
			if slices.Contains(named[id], node) {
				return nil, fmt.Errorf("a path would visit %q twice", node)
			}
			named[id] = append(named[id], node)
		}
	}
	for id, via := range named {
		for _, each := range ids.Row(id) {
			if id != "" && (each == id || named[each] == nil) {
				r.route(&connections[ids.Exact[each]], via)
			}
		}
	}
	return named[""], nil
}

// route sends a connection through those of the nodes that are not its ends.
func (r *Rules) route(c *rsa.Connection, nodes []string) {
	via := slices.DeleteFunc(slices.Clone(nodes), func(node string) bool { return node == c.Source || node == c.Target })
	if !passes(via, c.Via) {
		r.Rerouted = append(r.Rerouted, c.ID)
	}
	if !slices.Equal(via, c.Via) {
		c.Via = via
		r.use(Via)
	}
}

// passes reports whether a list holds the nodes, in their order.
func passes(list, nodes []string) bool {
	for _, node := range list {
		if len(nodes) > 0 && node == nodes[0] {
			nodes = nodes[1:]
		}
	}
	return len(nodes) == 0
}

// ToGroups adds the groups of --disjoint that an instance lacks.
func (r *Rules) ToGroups(in *rsa.Instance) error {
	if r.disjoint == nil {
		return nil
	}
	ids, had := r.index(in.Connections), map[string]bool{}
	key := func(g rsa.Group) string { return fmt.Sprintf("%s %q", g.By, g.Connections) }
	for _, g := range in.Disjoint {
		had[key(g)] = true
	}
	for _, value := range r.disjoint {
		groups, err := groupsOf(value, ids)
		if err != nil {
			return fault(Disjoint, err)
		}
		for _, members := range groups {
			if g := (rsa.Group{By: r.KindOf(""), Connections: members}); !had[key(g)] {
				had[key(g)] = true
				in.Disjoint = append(in.Disjoint, g)
				r.use(Disjoint)
			}
		}
	}
	return nil
}

// groupsOf returns the group that a value of --disjoint names. The copies of a connection
// need not keep apart from each other, so they make groups of two with the others.
func groupsOf(value string, ids *naming.Index) ([][]string, error) {
	var named []string
	for name := range strings.SplitSeq(value, ",") {
		id, err := ids.Find("connection", strings.TrimSpace(name))
		if err != nil {
			return nil, err
		}
		if !slices.Contains(named, id) {
			named = append(named, id)
		}
	}
	if len(named) < 2 || len(named) > rsa.MaxGroup {
		return nil, fmt.Errorf("%.40q must name from 2 to %d connections, such as x,y", value, rsa.MaxGroup)
	}
	rows := make([][]string, len(named))
	for i, id := range named {
		rows[i] = ids.Row(id)
		if slices.ContainsFunc(ids.Copies[id], func(other string) bool { return slices.Contains(named, other) }) {
			rows[i] = []string{id} // they are named one by one
		}
	}
	groups := [][]string{named}
	for i, row := range rows {
		for _, others := range rows[i+1:] {
			if len(groups)+len(row)*len(others) > rsa.MaxConnections {
				return nil, fmt.Errorf("with their counts, %.40q pass the limit of %d pairs", value, rsa.MaxConnections)
			}
			groups = append(groups, naming.Pairs(row, others)[1:]...) // the first is in the group itself
		}
	}
	return groups, nil
}
