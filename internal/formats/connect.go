package formats

import (
	"errors"
	"fmt"

	"symfree/rsa"
)

// connect makes connections of a file's demands, and notes what that took.
func (l *loader) connect(f *file, demands []demand) ([]rsa.Connection, error) {
	var zeros, loops, merged, opposed int
	connections := make([]rsa.Connection, 0, len(demands))
	position, ids := map[[2]string]int{}, map[string]string{}
	for _, d := range demands {
		c, err := l.connection(d)
		if err != nil {
			return nil, faultAt(d.place, "%v", err)
		}
		at, reversed := position[[2]string{c.Target, c.Source}]
		switch reversed = reversed && !l.in.Directed; {
		case d.gbps == 0 && d.slots == 0:
			zeros++
			continue
		case c.Source == c.Target:
			loops++
			continue
		case reversed && d.inMatrix:
			first := &connections[at]
			first.Gbps, first.Slots, merged = max(first.Gbps, c.Gbps), max(first.Slots, c.Slots), merged+1
			continue
		case reversed:
			opposed++
		}
		if earlier, repeated := ids[c.ID]; repeated && c.ID != "" {
			return nil, faultAt(d.place, "the id %q repeats that of %s", c.ID, earlier)
		}
		ids[c.ID], position[[2]string{c.Source, c.Target}] = d.place, len(connections)
		connections = append(connections, c)
	}
	if err := tooManyDemands(len(connections)); err != nil {
		return nil, err
	}
	nameConnections(connections, ids)
	if len(demands) > 0 && demands[0].unitless && l.DemandScale == 0 {
		f.note("read the demands as Gbps (see --demand-scale)")
	}
	f.tally(zeros, "zero demand", "dropped %s")
	f.tally(loops, "demand", "dropped %s from a node to itself")
	f.tally(merged, "pair", "took the larger direction for %s, as a connection serves both")
	f.tally(opposed, "demand", "kept %s whose reverse is listed too, though each connection serves both directions")
	return connections, nil
}

// nameConnections gives those without an id "a-b", then "a-b#2" and so on.
func nameConnections(connections []rsa.Connection, taken map[string]string) {
	uses := map[string]int{}
	for i := range connections {
		c := &connections[i]
		for base := c.Source + "-" + c.Target; c.ID == ""; {
			id := base
			if uses[base]++; uses[base] > 1 {
				id = fmt.Sprint(base, "#", uses[base])
			}
			if _, used := taken[id]; !used {
				c.ID, taken[id] = id, ""
			}
		}
	}
}

func (l *loader) node(name string, byKey bool) (string, error) {
	if i, ok := l.names.keys[name]; ok && byKey {
		return l.names.names[i], nil
	}
	return l.names.find("node", name)
}

func (l *loader) connection(d demand) (c rsa.Connection, err error) {
	c = rsa.Connection{ID: d.id, Gbps: d.gbps, Slots: d.slots, Priority: d.priority}
	if c.Source, err = l.node(d.source, d.byKey); err != nil {
		return c, err
	}
	if c.Target, err = l.node(d.target, d.byKey); err != nil {
		return c, err
	}
	path := make([]string, len(d.path))
	for i, name := range d.path {
		if path[i], err = l.node(name, false); err != nil {
			return c, fmt.Errorf("path: %w", err)
		}
	}
	switch {
	case d.gbps < 0 || d.slots < 0:
		err = errors.New("the rate or width is negative")
	case d.slots > rsa.MaxWidth:
		err = fmt.Errorf("a width of %d passes the limit of %d slots", d.slots, rsa.MaxWidth)
	case d.firstSlot > 0 && len(path) == 0:
		err = errors.New("a pinned connection needs a path as well as first_slot")
	case d.firstSlot > 0:
		c.Pin = &rsa.Pin{Path: path, FirstSlot: d.firstSlot}
	case len(path) > 0 && d.gbps > 0:
		err = errors.New("a fixed path needs its width in slots, or first_slot to pin it")
	case len(path) > 0:
		c.Paths, c.Slots = []rsa.Path{{Nodes: path, Slots: d.slots}}, 0
	}
	return c, err
}
