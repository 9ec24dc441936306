package formats

import (
	"errors"
	"fmt"
	"math"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/rsa"
)

// A joiner makes connections of demands, and counts what that takes.
type joiner struct {
	directed    bool
	connections []rsa.Connection
	places      map[string]string     // of each id
	unpaired    map[rsa.LinkRef][]int // the one-way connections that await their reverse
	listed      map[rsa.LinkRef]bool

	merged, opposed int
}

// connect makes connections of a file's demands, and notes what that took. Some may lack an id.
func (l *loader) connect(f *input.File, demands []draft.Demand) ([]rsa.Connection, error) {
	j := joiner{directed: l.in.Directed, connections: make([]rsa.Connection, 0, len(demands)),
		places: map[string]string{}, unpaired: map[rsa.LinkRef][]int{}, listed: map[rsa.LinkRef]bool{}}
	var zeros, loops, both int
	for _, d := range demands {
		c, err := l.connection(d)
		switch {
		case err != nil:
		case d.Gbps == 0 && d.Slots == 0:
			zeros++
		case c.Source == c.Target:
			loops++
		default:
			if d.Gbps > 0 && c.Gbps == 0 {
				both++
			}
			err = j.add(c, d.Flow, d.Place)
		}
		if err != nil {
			return nil, input.FaultAt(d.Place, "%v", err)
		}
	}
	if l.names.ByKey > 0 {
		f.Note("took some names for the ids that the network's file gives its nodes")
		l.names.ByKey = 0
	}
	f.Tally(both, "demand", "went by slots for %s with a rate too")
	f.Tally(zeros, "zero demand", "dropped %s")
	f.Tally(loops, "demand", "dropped %s from a node to itself")
	f.Tally(j.merged, "pair", "took the larger direction for %s, as a connection serves both")
	f.Tally(j.opposed, "demand", "kept %s whose reverse is listed too, though each connection serves both directions")
	return j.connections, draft.TooManyDemands(len(j.connections))
}

func (j *joiner) add(c rsa.Connection, flow draft.Flow, place string) error {
	out, back := rsa.LinkRef{Source: c.Source, Target: c.Target}, rsa.LinkRef{Source: c.Target, Target: c.Source}
	switch {
	case j.directed:
	case flow != draft.OneWay:
		if j.listed[out] = true; j.listed[back] {
			j.opposed++
		}
	case len(j.unpaired[back]) > 0:
		first := &j.connections[j.unpaired[back][0]]
		if (first.Gbps > 0) != (c.Gbps > 0) {
			return errors.New("one direction of the pair is a rate and the other is in slots")
		}
		first.Gbps, first.Slots = max(first.Gbps, c.Gbps), max(first.Slots, c.Slots)
		j.unpaired[back], j.merged = j.unpaired[back][1:], j.merged+1
		return nil
	default:
		j.unpaired[out] = append(j.unpaired[out], len(j.connections))
	}
	if c.ID != "" {
		if earlier, repeated := j.places[c.ID]; repeated {
			return fmt.Errorf("the id %q repeats that of %s", c.ID, earlier)
		}
		j.places[c.ID] = place
	}
	if j.connections = append(j.connections, c); !j.directed || flow != draft.BothWays {
		return nil
	}
	if c.Source, c.Target = c.Target, c.Source; c.ID != "" {
		c.ID += "-back"
	}
	return j.add(c, draft.AsNetwork, place)
}

// nameConnections gives those without an id "a-b", then "a-b#2" and so on, and returns these ids.
func nameConnections(connections []rsa.Connection) (madeUp map[string]bool) {
	madeUp = make(map[string]bool, len(connections)) // false for the ids that are stated
	for _, c := range connections {
		madeUp[c.ID] = false
	}
	uses := map[string]int{}
	for i := range connections {
		for c := &connections[i]; c.ID == ""; {
			base := c.Source + "-" + c.Target
			id := base
			if uses[base]++; uses[base] > 1 {
				id = fmt.Sprint(base, "#", uses[base])
			}
			if _, taken := madeUp[id]; !taken {
				c.ID, madeUp[id] = id, true
			}
		}
	}
	return madeUp
}

func (l *loader) connection(d draft.Demand) (c rsa.Connection, err error) {
	c = rsa.Connection{ID: d.ID, Gbps: d.Gbps, Slots: d.Slots, Priority: d.Priority, ChannelSlots: d.ChannelSlots}
	if c.Source, err = l.names.Find("node", d.Source); err != nil {
		return c, err
	}
	if c.Target, err = l.names.Find("node", d.Target); err != nil {
		return c, err
	}
	switch {
	case d.Gbps < 0 || d.Slots < 0:
		return c, errors.New("the rate or width is negative")
	case math.IsInf(d.Gbps, 0) || math.IsNaN(d.Gbps):
		return c, errors.New("the rate is too large")
	case d.Slots > rsa.MaxWidth:
		return c, fmt.Errorf("a width of %d passes the limit of %d slots", d.Slots, rsa.MaxWidth)
	case d.FirstSlot > rsa.MaxSlot:
		return c, fmt.Errorf("slot %d passes the limit of %d", d.FirstSlot, rsa.MaxSlot)
	case d.FirstSlot > 0 && len(d.Path) == 0:
		return c, errors.New("a pinned connection needs a path as well as first_slot")
	case d.Slots > 0:
		c.Gbps = 0
	}
	if len(d.Path) == 0 {
		return c, nil
	}
	if _, err := l.walk(d.Path); err != nil {
		return c, err
	}
	if d.FirstSlot == 0 {
		c.Paths, c.Slots = []rsa.Path{{Nodes: d.Path, Slots: d.Slots}}, 0
		return c, nil
	}
	if c.Pin = (&rsa.Pin{Path: d.Path, FirstSlot: d.FirstSlot}); d.Slots > 0 && d.Gbps > 0 {
		l.keepRate(&c, rsa.Connection{Gbps: d.Gbps})
	}
	return c, nil
}
