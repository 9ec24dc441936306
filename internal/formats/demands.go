package formats

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"symfree/rsa"
)

// A demand is a connection as a file has it.
type demand struct {
	place          string
	id             string // "" to have one made
	source, target string
	gbps           float64
	slots          int
	priority       float64
	path           []string
	firstSlot      int

	byKey    bool // source and target are the file's ids, not names
	unitless bool // the file does not say that its numbers are Gbps
	inMatrix bool // so the two directions of a pair are one demand
}

// pathSeparator joins the nodes of a path in one cell.
const pathSeparator = ">"

func hasWidths(h *header) bool { return h != nil && (h.has("gbps") || h.has("slots")) }

// readDemands reads the file of --demands, in any format that holds demands.
func (l *loader) readDemands(f *file) ([]rsa.Connection, error) {
	var demands []demand
	var err error
	switch format := sniff(f); format {
	case "symfree":
		in, err := rsa.ParseInstance([]byte(f.text))
		if err != nil {
			return nil, err
		}
		l.in.Guard.Pairs = in.Guard.Pairs
		return in.Connections, nil
	case "gnpy":
		demands, err = readGNPyRequests(f, l.in.Directed)
	case "":
		demands, err = l.readDemandTable(f)
	default:
		var d *draft
		if d, err = networkReaders[format](f); err == nil {
			demands = d.demands
		}
	}
	if err != nil {
		return nil, err
	}
	return l.connect(f, demands)
}

func (l *loader) readDemandTable(f *file) ([]demand, error) {
	h, err := openList(f, demandColumns, hasWidths)
	switch {
	case err != nil:
		return nil, err
	case hasWidths(h):
		return readDemandList(f, h)
	case isTraffic(f):
		return readTraffic(f)
	}
	f.notes = slices.DeleteFunc(f.notes, func(note string) bool { return strings.HasPrefix(note, "passed over") })
	m, err := openMatrix(f, l.in.Nodes)
	switch {
	case err != nil:
		return nil, err
	case m != nil && (h == nil || m.at <= h.at):
		return readDemandMatrix(m, l.names)
	case h != nil:
		return nil, h.fault(h.rows[h.at], "the header names no column gbps or slots")
	}
	return nil, errors.New("no header such as `source,target,gbps` or `source,target,slots` was found, and no square matrix of nodes")
}

func readDemandList(f *file, h *header) ([]demand, error) {
	var demands []demand
	both := 0
	for _, r := range h.body() {
		d := demand{place: h.place(r), id: h.get(r, "id"), source: h.get(r, "source"), target: h.get(r, "target")}
		if d.source == "" || d.target == "" {
			return nil, h.fault(r, "a demand needs a source and a target; take out totals and remarks")
		}
		if isBlank(h.get(r, "gbps")) && isBlank(h.get(r, "slots")) {
			return nil, h.fault(r, "the demand has no rate or width; write 0 to leave it out")
		}
		for _, role := range []string{"gbps", "slots", "priority", "path", "first_slot"} {
			if text := h.get(r, role); !isBlank(text) {
				if err := d.set(h, role, text); err != nil {
					return nil, h.fault(r, "%s: %v", h.rows[h.at].cells[h.index[role]], err)
				}
			}
		}
		if d.slots > 0 && d.gbps > 0 {
			d.gbps, both = 0, both+1
		}
		demands = append(demands, d)
	}
	f.tally(both, "demand", "went by slots for %s with a rate too")
	return demands, nil
}

func (d *demand) set(h *header, role, text string) (err error) {
	switch role {
	case "gbps":
		d.gbps, err = h.quantity(text, rateUnits, h.factor[role])
	case "slots":
		d.slots, err = h.whole(text)
	case "priority":
		d.priority, err = h.quantity(text, nil, 1)
	case "path":
		separator := " " + pathSeparator + " " // so that a name may hold the bare sign
		if !strings.Contains(text, separator) {
			separator = pathSeparator
		}
		for name := range strings.SplitSeq(text, separator) {
			d.path = append(d.path, strings.TrimSpace(name))
		}
	default:
		if d.firstSlot, err = h.whole(text); err == nil && d.firstSlot < 1 {
			err = errors.New("slots count from 1")
		}
	}
	return err
}

// readDemandMatrix reads Gbps, or the unit that the corner cell names.
func readDemandMatrix(m *matrix, names *nameIndex) (demands []demand, err error) {
	factor, inSlots := 1.0, false
	for word := range strings.FieldsFuncSeq(strings.ToLower(m.corner), func(r rune) bool { return strings.ContainsRune(" ()[],", r) }) {
		if unit, known := rateUnits[word]; known && len(word) > 1 {
			factor = unit
		}
		inSlots = inSlots || slotUnits[word] > 0
	}
	err = m.each(names, "node", func(place, from, to, cell string) (err error) {
		d := demand{place: place, source: from, target: to, inMatrix: true}
		if inSlots {
			d.slots, err = m.whole(cell)
		} else {
			d.gbps, err = m.quantity(cell, rateUnits, factor)
		}
		if err != nil {
			return faultAt(place, "%v", err)
		}
		if d.gbps != 0 || d.slots != 0 {
			demands = append(demands, d)
		}
		return tooManyDemands(len(demands) / 2)
	})
	return demands, err
}

func tooManyDemands(n int) error {
	if n > rsa.MaxConnections {
		return fmt.Errorf("the file passes the limit of %d connections", rsa.MaxConnections)
	}
	return nil
}
