package formats

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/lists"
	"symfree/internal/formats/naming"
	"symfree/internal/phrase/words"
	"symfree/rsa"
)

// Connections in service, and the demands whose place they take.

// readPinned adds the connections of an earlier plan. One with the id of a demand takes its place.
func (l *loader) readPinned(f *input.File) error {
	traffic, err := l.readPlan(f)
	if err != nil {
		return err
	}
	pins, err := l.connect(f, traffic.Demands)
	if err != nil {
		return err
	}
	position := make(map[string]int, len(l.in.Connections))
	for i, c := range l.in.Connections {
		position[c.ID] = i
	}
	l.noteNearIDs(f, pins, position)
	same := l.samePlan(pins, position)
	var replaced, guessed, beside []string
	for _, pin := range pins {
		i, known := position[pin.ID]
		switch {
		case pin.Pin == nil:
			return input.FaultAt(fmt.Sprintf("connection %q", cmp.Or(pin.ID, pin.Source+"-"+pin.Target)), "it needs a path and a first_slot")
		case !known:
			l.in.Connections = append(l.in.Connections, pin)
			continue
		case l.madeUp[pin.ID] && !same:
			l.in.Connections[i].ID = ""
			l.in.Connections, beside = append(l.in.Connections, pin), append(beside, pin.ID)
			continue
		case l.madeUp[pin.ID]:
			guessed = append(guessed, pin.ID)
		default:
			replaced = append(replaced, pin.ID)
		}
		if l.in.Connections[i], err = l.pinDemand(l.in.Connections[i], pin); err != nil {
			return input.FaultAt(fmt.Sprintf("connection %q", pin.ID), "%v", err)
		}
	}
	nameConnections(l.in.Connections)
	f.Tally(len(replaced), "demand", "took the place of %s with the same id")
	f.List(guessed, "took %s for the demands without ids that have their ends and rates; give the demands ids if they are new")
	f.List(beside, "kept %s beside the demands without ids that have their ends; give the demands these ids if they are the same")
	return draft.TooManyDemands(len(l.in.Connections))
}

// noteNearIDs tells of the pins that would take a demand's place but for the case or spacing of their ids.
func (l *loader) noteNearIDs(f *input.File, pins []rsa.Connection, position map[string]int) {
	strays := map[string]string{}
	for _, pin := range pins {
		if _, known := position[pin.ID]; !known && pin.ID != "" {
			strays[naming.Fold(pin.ID)] = pin.ID
		}
	}
	var near []string
	for _, c := range l.in.Connections {
		if id, found := strays[naming.Fold(c.ID)]; found {
			near = append(near, id)
		}
	}
	f.List(near, "kept %s beside the demands whose ids differ only in case or spacing; write them alike if they are the same")
}

// samePlan reports whether a plan was made for demands like these, whose ids are made up.
// Such an id says only which nodes a connection joins, so it proves nothing. The plan is
// theirs if most of its connections with such ids have a demand of the same id and size.
func (l *loader) samePlan(pins []rsa.Connection, position map[string]int) bool {
	alike, all := 0, 0
	for _, pin := range pins {
		if !strings.HasPrefix(pin.ID, pin.Source+"-"+pin.Target) || pin.Pin == nil {
			continue
		}
		all++
		if i, known := position[pin.ID]; known {
			demand := l.in.Connections[i]
			if pin.Gbps > 0 && pin.Gbps == demand.Gbps || pin.Gbps == 0 && pin.Slots == l.width(demand, pin.Pin.Path) {
				alike++
			}
		}
	}
	return 2*alike > all
}

// pinDemand puts a demand where a pin lies. The pin must be wide enough for it.
func (l *loader) pinDemand(demand, pin rsa.Connection) (rsa.Connection, error) {
	path := pin.Pin.Path
	if !l.in.Directed && demand.Source == pin.Target && demand.Target == pin.Source {
		path = slices.Clone(path)
		slices.Reverse(path)
	} else if demand.Source != pin.Source || demand.Target != pin.Target {
		return demand, errors.New("a demand with this id joins other nodes")
	}
	if len(demand.Paths) > 0 && !slices.ContainsFunc(demand.Paths, func(p rsa.Path) bool { return slices.Equal(p.Nodes, path) }) {
		return demand, errors.New("a demand with this id is fixed to another path")
	}
	has, needs := cmp.Or(pin.Slots, pin.ChannelSlots, l.width(pin, path)), l.width(demand, path)
	switch {
	case has == 0:
		return demand, errors.New("its path is beyond the modulation table's reach, so it needs its width in slots")
	case needs > has && demand.Gbps > 0:
		return demand, fmt.Errorf("its pin has %s, and the demand's %v Gbps needs %d; take it out of this file to plan it anew, or give the demand another id",
			words.Count(has, "slot"), demand.Gbps, needs)
	case needs > has:
		return demand, fmt.Errorf("its pin has %s, and the demand needs %d; take it out of this file to plan it anew, or give the demand another id", words.Count(has, "slot"), needs)
	}
	c := rsa.Connection{ID: demand.ID, Source: demand.Source, Target: demand.Target, Slots: has,
		Priority: cmp.Or(pin.Priority, demand.Priority), Pin: &rsa.Pin{Path: path, FirstSlot: pin.Pin.FirstSlot}}
	if demand.Gbps > 0 && !l.keepRate(&c, demand) {
		l.notes = append(l.notes, fmt.Sprintf("%s: the modulation table cannot tell whether the pin of %q carries its %v Gbps", l.Pinned, c.ID, demand.Gbps))
	}
	return c, nil
}

// keepRate gives a pin of so many slots the rate of a demand, if the modulation table agrees
// that it fits. The pin is then one channel, so that it keeps its width.
func (l *loader) keepRate(pin *rsa.Connection, demand rsa.Connection) bool {
	needs := l.width(demand, pin.Pin.Path)
	if needs == 0 || needs > pin.Slots {
		return false
	}
	pin.Gbps, pin.ChannelSlots, pin.Slots = demand.Gbps, pin.Slots, 0
	return true
}

// width returns the slots that a connection needs on a sound path, or 0 if the table cannot tell.
func (l *loader) width(c rsa.Connection, path []string) int {
	for _, listed := range c.Paths {
		if listed.Slots > 0 && slices.Equal(listed.Nodes, path) {
			return listed.Slots
		}
	}
	if l.table == nil {
		if l.table = cmp.Or(l.chosenTable, l.in.Modulation, l.spareTable); l.table == nil {
			l.table, _ = rsa.BuiltinModulation("hops")
		}
		if slices.ContainsFunc(l.table.Levels, func(level rsa.Level) bool { return level.MaxKm > 0 }) &&
			slices.ContainsFunc(l.in.Links, func(link rsa.Link) bool { return link.Km == nil }) {
			l.table = new(rsa.Modulation) // which reaches nowhere
		}
	}
	if c.Slots <= 0 && !(c.Gbps > 0) {
		return 0
	}
	km, _ := l.walk(path)
	return l.table.Width(&c, len(path)-1, km)
}

// readPlan reads a result, or a table such as a plan in CSV.
func (l *loader) readPlan(f *input.File) (*draft.Traffic, error) {
	if format, err := sniff(f); format == "" && err == nil {
		traffic, err := lists.ReadDemands(f, input.Pinned, l.names)
		if err != nil {
			return nil, err
		}
		return traffic, applyUnit(f, traffic, "", false)
	} else if format != native {
		return nil, errors.New("this is neither a table of pinned connections nor a result of symfree")
	}
	result, err := rsa.ParseResult([]byte(f.Text))
	if err != nil {
		return nil, err
	}
	l.noteChanges(f, result.Network)
	traffic := new(draft.Traffic)
	for _, a := range result.Assignments {
		d := draft.Demand{Place: fmt.Sprintf("assignment %q", a.ID), ID: a.ID, Gbps: a.Gbps, Slots: a.Slots, FirstSlot: a.FirstSlot}
		if len(a.Path) < 2 || a.FirstSlot < 1 || a.Slots < 1 {
			return nil, input.FaultAt(d.Place, "it lacks its path, first_slot or slots")
		}
		for _, name := range a.Path {
			node, err := l.names.Find("node", name)
			if err != nil {
				return nil, input.FaultAt(d.Place, "path: %v", err)
			}
			d.Path = append(d.Path, node)
		}
		d.Source, d.Target = d.Path[0], d.Path[len(d.Path)-1]
		traffic.Demands = append(traffic.Demands, d)
	}
	return traffic, nil
}

// noteChanges tells of the settings of an earlier plan that this run does not have.
func (l *loader) noteChanges(f *input.File, was *rsa.Instance) {
	if was == nil {
		return
	}
	if was.Directed != l.in.Directed {
		f.Note("only one of the plan's network and this one is directed")
	}
	if l.Guard == nil && was.Guard.Default > l.in.Guard.Default {
		f.Note("did not take over its guard band of %d (see --guard)", was.Guard.Default)
	}
	if len(l.in.Reserved) == 0 {
		f.Tally(len(was.Reserved), "reserved range", "did not take over its %s (see --reserved)")
	}
}
