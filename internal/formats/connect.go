package formats

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/rules"
	"symfree/rsa"
)

// A joiner makes connections of demands, and counts what that takes.
type joiner struct {
	file        *input.File
	directed    bool
	connections []rsa.Connection
	ties        []tie
	copyOf      []int                 // for each connection, the position of the first of its row
	places      map[string]string     // of each id
	unpaired    map[rsa.LinkRef][]int // the one-way connections that await their reverse
	listed      map[rsa.LinkRef]bool

	merged, opposed int
}

// connect makes connections of a file's demands, and notes what that took. Some may lack an id.
func (l *loader) connect(f *input.File, demands []draft.Demand) (*joiner, error) {
	j := &joiner{file: f, directed: l.in.Directed, connections: make([]rsa.Connection, 0, len(demands)),
		places: map[string]string{}, unpaired: map[rsa.LinkRef][]int{}, listed: map[rsa.LinkRef]bool{}}
	var zeros, loops, both, idle, weaker int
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
			if d.By != "" && d.Ties == nil && d.By != c.Protection && !c.Unprotected {
				idle++
			}
			if d.By == rsa.ByNode && d.Ties != nil && d.Protection == "" && c.Protection == rsa.ByLink {
				weaker++
			}
			err = j.add(c, &d, false)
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
	f.Tally(idle, "demand", "passed over the disjointness of %s with no group, and with no backup or one of another kind")
	f.Tally(weaker, "demand", "took the disjointness node for the groups of %s, not for the backup, which goes by link (write node under protection)")
	f.Tally(zeros, "zero demand", "dropped %s")
	f.Tally(loops, "demand", "dropped %s from a node to itself")
	f.Tally(j.merged, "pair", "took the larger direction for %s, as a connection serves both")
	f.Tally(j.opposed, "demand", "kept %s whose reverse is listed too, though each connection serves both directions")
	return j, draft.TooManyDemands(len(j.connections))
}

// add takes the connection of a demand, or that of its way back.
func (j *joiner) add(c rsa.Connection, d *draft.Demand, isBack bool) error {
	out, back := rsa.LinkRef{Source: c.Source, Target: c.Target}, rsa.LinkRef{Source: c.Target, Target: c.Source}
	switch {
	case j.directed:
	case d.Flow != draft.OneWay:
		j.listed[out] = true
		if j.listed[back] {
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
		j.places[c.ID] = d.Place
	}
	for _, t := range d.Ties {
		j.ties = append(j.ties, tie{t, len(j.connections), isBack, j.file, d.Place})
	}
	first := len(j.connections)
	if d.Copy && first > 0 {
		first = j.copyOf[first-1]
	}
	j.copyOf = append(j.copyOf, first)
	j.connections = append(j.connections, c)
	if !j.directed || d.Flow != draft.BothWays || isBack {
		return nil
	}
	c.Source, c.Target, c.Via = c.Target, c.Source, reversed(c.Via)
	if c.ID != "" {
		c.ID += backSuffix
	}
	return j.add(c, d, true)
}

func reversed[T any](list []T) []T {
	list = slices.Clone(list)
	slices.Reverse(list)
	return list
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
			uses[base]++
			if uses[base] > 1 {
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
	c = rsa.Connection{ID: d.ID, Gbps: d.Gbps, Slots: d.Slots, Priority: d.Priority, ChannelSlots: d.ChannelSlots,
		MaxKm: d.MaxKm, MaxHops: d.MaxHops, Regenerators: d.Regenerators, Tuning: d.Tuning, Grid: d.Grid}
	if c.Source, err = l.names.Find("node", d.Source); err != nil {
		return c, err
	}
	if c.Target, err = l.names.Find("node", d.Target); err != nil {
		return c, err
	}
	if c.Via, err = between(c.Source, d.Via, c.Target); err != nil {
		return c, err
	}
	if c.Avoid, err = rules.BothWays(d.Avoid, l.in); err != nil {
		return c, fmt.Errorf("avoid: %w", err)
	}
	c.Protection, c.Unprotected = l.protection(d)
	switch {
	case d.Gbps < 0 || d.Slots < 0:
		return c, errors.New("the rate or width is negative")
	case math.IsInf(d.Gbps, 0) || math.IsNaN(d.Gbps):
		return c, errors.New("the rate is too large")
	case d.FirstSlot > 0 && len(d.Path) == 0 && d.FixedSlots == 0:
		return c, errors.New("a pinned connection needs a path as well as first_slot")
	case d.FixedSlots > 0: // a table of its own keeps the rate
		c.Modulation = &rsa.Modulation{Gbps: []float64{d.Gbps}, Levels: []rsa.Level{{Slots: []int{d.FixedSlots}}}}
	case d.Slots > 0:
		c.Gbps = 0
	}
	if err := l.checkLeg(d.Leg); err != nil {
		return c, err
	}
	if d.FirstSlot > 0 {
		return c, l.pin(&c, d)
	}
	if len(d.Path) > 0 {
		c.Paths, c.Slots = []rsa.Path{{Nodes: d.Path, Slots: d.Slots, Parallel: d.Parallel}}, 0
	}
	return c, nil
}

// protection returns the kind of a demand's backup, or whether it refuses one. A pinned backup stays,
// whatever else the row says. A row's disjointness is that of its groups, or else of its backup.
func (l *loader) protection(d draft.Demand) (by rsa.Disjointness, refused bool) {
	asked := d.Protected != nil && *d.Protected
	switch {
	case d.Protection != "":
		return d.Protection, false
	case !asked && d.Backup == nil:
		return "", d.Protected != nil
	case d.By != "" && d.Ties == nil:
		return d.By, false
	case asked:
		by = l.rules.ProtectionOf("")
		l.kindless = l.kindless || by == ""
	}
	return cmp.Or(by, rsa.ByLink), false
}

// between returns a list of nodes to pass, less the ends that it may begin and end with.
func between(source string, via []string, target string) ([]string, error) {
	if len(via) > 0 && via[0] == source {
		via = via[1:]
	}
	if len(via) > 0 && via[len(via)-1] == target {
		via = via[:len(via)-1]
	}
	if len(via) == 0 {
		return nil, nil
	}
	if len(via) > rsa.MaxVia {
		return nil, fmt.Errorf("via: it passes the limit of %d nodes", rsa.MaxVia)
	}
	for i, node := range via {
		if node == source || node == target || slices.Contains(via[:i], node) {
			return nil, fmt.Errorf("via: a path from %q to %q would visit %q twice", source, target, node)
		}
	}
	return via, nil
}

func (l *loader) checkLeg(leg draft.Leg) error {
	switch {
	case leg.Slots > rsa.MaxWidth:
		return fmt.Errorf("a width of %d passes the limit of %d slots", leg.Slots, rsa.MaxWidth)
	case leg.FirstSlot > rsa.MaxSlot:
		return fmt.Errorf("slot %d passes the limit of %d", leg.FirstSlot, rsa.MaxSlot)
	}
	path := rsa.Path{Nodes: leg.Path, Parallel: leg.Parallel}
	if _, err := l.walk(path); err != nil {
		return err
	}
	for i := range min(len(leg.Fibres), len(leg.Path)-1) {
		from, to := leg.Path[i], leg.Path[i+1]
		if has := max(l.hop(path, i+1).Fibres, 1); leg.Fibres[i] > has {
			return fmt.Errorf("it lies in fibre %d from %q to %q, and that link has %d (see --fibres and --parallel-links)", leg.Fibres[i], from, to, has)
		}
	}
	return nil
}

// pin puts a connection where its demand lies.
func (l *loader) pin(c *rsa.Connection, d draft.Demand) error {
	c.Pin = &rsa.Pin{Path: d.Path, FirstSlot: d.FirstSlot, Fibres: d.Fibres, Parallel: d.Parallel}
	widths := []int{d.Slots}
	if b := d.Backup; b != nil {
		if err := l.checkLeg(*b); err != nil {
			return fmt.Errorf("backup: %w", err)
		}
		c.Pin.Backup = &rsa.Pin{Path: b.Path, FirstSlot: b.FirstSlot, Fibres: b.Fibres, Parallel: b.Parallel}
		widths = append(widths, b.Slots)
	}
	if slices.Max(widths) == 0 {
		return nil
	}
	if d.Gbps > 0 {
		c.Gbps, c.Slots = d.Gbps, 0
	}
	for i, leg := range legs(c.Pin) {
		widths[i] = cmp.Or(widths[i], l.width(*c, pathOf(leg)))
		if widths[i] == 0 {
			return errBeyondTable
		}
	}
	l.fixWidths(c, widths)
	return nil
}
