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
	j, err := l.connect(f, traffic.Demands)
	if err != nil {
		return err
	}
	pins, position := j.connections, make(map[string]int, len(l.in.Connections))
	for i, c := range l.in.Connections {
		position[c.ID] = i
	}
	l.noteNearIDs(f, pins, position)
	same := l.samePlan(pins, position)
	var replaced, guessed, beside []string
	placed := make([]int, len(pins)) // where each pin ends up
	for n, pin := range pins {
		i, known := position[pin.ID]
		placed[n] = len(l.in.Connections)
		pin.Unprotected = pin.Protection == "" // unless it takes the place of a demand
		switch {
		case pin.Pin == nil:
			return input.FaultAt(fmt.Sprintf("connection %q", cmp.Or(pin.ID, pin.Source+"-"+pin.Target)), "it needs a path and a first_slot, or the like; %s", lists.PinAdvice(traffic.PassedOver))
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
		placed[n] = i
		if l.in.Connections[i], err = l.pinDemand(l.in.Connections[i], pin); err != nil {
			return input.FaultAt(fmt.Sprintf("connection %q", pin.ID), "%v", err)
		}
	}
	for _, t := range j.ties {
		t.connection = placed[t.connection]
		l.ties = append(l.ties, t)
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
			if pin.Gbps > 0 && pin.Gbps == demand.Gbps || pin.Gbps == 0 && l.width(pin, pathOf(pin.Pin)) == l.width(demand, pathOf(pin.Pin)) {
				alike++
			}
		}
	}
	return 2*alike > all
}

var errBeyondTable = errors.New("its path is beyond the modulation table's reach, so it needs its width in slots")

// pinDemand puts a demand where a pin lies. The pin must be wide enough for it, and so must its backup.
func (l *loader) pinDemand(demand, pin rsa.Connection) (rsa.Connection, error) {
	demand.Regenerators = max(demand.Regenerators, pin.Regenerators)
	c := demand
	c.Pin, c.Priority = pin.Pin, cmp.Or(pin.Priority, demand.Priority)
	c.MaxKm, c.MaxHops = cmp.Or(demand.MaxKm, pin.MaxKm), cmp.Or(demand.MaxHops, pin.MaxHops)
	c.Avoid, c.Grid = cmp.Or(demand.Avoid, pin.Avoid), cmp.Or(demand.Grid, pin.Grid)
	if c.Tuning == nil {
		c.Tuning = pin.Tuning
	}
	if c.Protection == "" || pin.Protection == rsa.ByNode { // the stricter of the two
		c.Protection = pin.Protection
	}
	c.Unprotected = c.Unprotected && c.Protection == ""
	if !l.in.Directed && demand.Source == pin.Target && demand.Target == pin.Source {
		c.Pin = turned(pin.Pin)
	} else if demand.Source != pin.Source || demand.Target != pin.Target {
		return demand, errors.New("a demand with this id joins other nodes")
	}
	var widths []int
	for i, leg := range legs(c.Pin) {
		has := l.width(pin, pathOf(legs(pin.Pin)[i]))
		if err := l.checkCarries(demand, []string{"pin", "backup"}[i], pathOf(leg), has); err != nil {
			return demand, err
		}
		widths = append(widths, has)
	}
	l.fixWidths(&c, widths)
	if c.Gbps != demand.Gbps {
		l.notes = append(l.notes, fmt.Sprintf("%s: the modulation table cannot tell whether the pin of %q carries its %v Gbps", l.Pinned, c.ID, demand.Gbps))
	}
	return c, nil
}

// turned returns a pin as it looks from its other end.
func turned(pin *rsa.Pin) *rsa.Pin {
	if pin == nil {
		return nil
	}
	return &rsa.Pin{Path: reversed(pin.Path), FirstSlot: pin.FirstSlot, Fibres: reversed(pin.Fibres), Parallel: reversed(pin.Parallel), Backup: turned(pin.Backup)}
}

// checkCarries makes sure that a demand may use a path on which a leg has so many slots.
func (l *loader) checkCarries(demand rsa.Connection, leg string, path rsa.Path, has int) error {
	const advice = "take it out of this file to plan it anew, or give the demand another id"
	switch needs := l.width(demand, path); {
	case len(demand.Paths) > 0 && !slices.ContainsFunc(demand.Paths, func(p rsa.Path) bool { return l.samePath(p, path) }):
		return errors.New("a demand with this id is fixed to another path")
	case has == 0:
		return errBeyondTable
	case needs > has && demand.Gbps > 0:
		return fmt.Errorf("its %s has %s, and the demand's %v Gbps needs %d; %s", leg, words.Count(has, "slot"), demand.Gbps, needs, advice)
	case needs > has:
		return fmt.Errorf("its %s has %s, and the demand needs %d; %s", leg, words.Count(has, "slot"), needs, advice)
	}
	return nil
}
