package formats

import (
	"errors"
	"fmt"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/rsa"
)

// connect makes connections of a file's demands, and notes what that took.
func (l *loader) connect(f *input.File, demands []draft.Demand) ([]rsa.Connection, error) {
	var zeros, loops, merged, opposed int
	connections := make([]rsa.Connection, 0, len(demands))
	position, ids := map[[2]string]int{}, map[string]string{}
	for _, d := range demands {
		c, err := l.connection(d)
		if err != nil {
			return nil, input.FaultAt(d.Place, "%v", err)
		}
		at, reversed := position[[2]string{c.Target, c.Source}]
		switch reversed = reversed && !l.in.Directed; {
		case d.Gbps == 0 && d.Slots == 0:
			zeros++
			continue
		case c.Source == c.Target:
			loops++
			continue
		case reversed && d.InMatrix:
			first := &connections[at]
			first.Gbps, first.Slots, merged = max(first.Gbps, c.Gbps), max(first.Slots, c.Slots), merged+1
			continue
		case reversed:
			opposed++
		}
		if earlier, repeated := ids[c.ID]; repeated && c.ID != "" {
			return nil, input.FaultAt(d.Place, "the id %q repeats that of %s", c.ID, earlier)
		}
		ids[c.ID], position[[2]string{c.Source, c.Target}] = d.Place, len(connections)
		connections = append(connections, c)
	}
	if err := draft.TooManyDemands(len(connections)); err != nil {
		return nil, err
	}
	nameConnections(connections, ids)
	if len(demands) > 0 && demands[0].Unitless && l.DemandScale == 0 {
		f.Note("read the demands as Gbps (see --demand-scale)")
	}
	f.Tally(zeros, "zero demand", "dropped %s")
	f.Tally(loops, "demand", "dropped %s from a node to itself")
	f.Tally(merged, "pair", "took the larger direction for %s, as a connection serves both")
	f.Tally(opposed, "demand", "kept %s whose reverse is listed too, though each connection serves both directions")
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
	if i, ok := l.names.Keys[name]; ok && byKey {
		return l.names.Names[i], nil
	}
	return l.names.Find("node", name)
}

func (l *loader) connection(d draft.Demand) (c rsa.Connection, err error) {
	c = rsa.Connection{ID: d.ID, Gbps: d.Gbps, Slots: d.Slots, Priority: d.Priority}
	if c.Source, err = l.node(d.Source, d.ByKey); err != nil {
		return c, err
	}
	if c.Target, err = l.node(d.Target, d.ByKey); err != nil {
		return c, err
	}
	path := make([]string, len(d.Path))
	for i, name := range d.Path {
		if path[i], err = l.node(name, false); err != nil {
			return c, fmt.Errorf("path: %w", err)
		}
	}
	switch {
	case d.Gbps < 0 || d.Slots < 0:
		err = errors.New("the rate or width is negative")
	case d.Slots > rsa.MaxWidth:
		err = fmt.Errorf("a width of %d passes the limit of %d slots", d.Slots, rsa.MaxWidth)
	case d.FirstSlot > 0 && len(path) == 0:
		err = errors.New("a pinned connection needs a path as well as first_slot")
	case d.FirstSlot > 0:
		c.Pin = &rsa.Pin{Path: path, FirstSlot: d.FirstSlot}
	case len(path) > 0 && d.Gbps > 0:
		err = errors.New("a fixed path needs its width in slots, or first_slot to pin it")
	case len(path) > 0:
		c.Paths, c.Slots = []rsa.Path{{Nodes: path, Slots: d.Slots}}, 0
	}
	return c, err
}
