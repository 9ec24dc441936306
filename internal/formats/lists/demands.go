package lists

import (
	"errors"
	"slices"
	"strings"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/number"
	"symfree/internal/formats/table"
)

// PathSeparator joins the nodes of a path in one cell.
const PathSeparator = ">"

func hasWidths(h *table.Header) bool { return h != nil && (h.Has("gbps") || h.Has("slots")) }

// ReadDemands reads a list or a matrix of demands between these nodes.
func ReadDemands(f *input.File, names *naming.Index) ([]draft.Demand, error) {
	h, err := table.OpenList(f, demandColumns, hasWidths)
	switch {
	case err != nil:
		return nil, err
	case hasWidths(h):
		return readDemandList(f, h)
	case IsTraffic(f):
		return readTraffic(f)
	}
	f.Notes = slices.DeleteFunc(f.Notes, func(note string) bool { return strings.HasPrefix(note, "passed over") })
	m, err := table.OpenMatrix(f, names.Names)
	switch {
	case err != nil:
		return nil, err
	case m != nil && (h == nil || m.At <= h.At):
		return readDemandMatrix(m, names)
	case h != nil:
		return nil, h.Fault(h.Rows[h.At], "the header names no column gbps or slots")
	}
	return nil, errors.New("no header such as `source,target,gbps` or `source,target,slots` was found, and no square matrix of nodes")
}

func readDemandList(f *input.File, h *table.Header) ([]draft.Demand, error) {
	var demands []draft.Demand
	both := 0
	for _, r := range h.Body() {
		d := draft.Demand{Place: h.Place(r), ID: h.Get(r, "id"), Source: h.Get(r, "source"), Target: h.Get(r, "target")}
		if d.Source == "" || d.Target == "" {
			return nil, h.Fault(r, "a demand needs a source and a target; take out totals and remarks")
		}
		if number.IsBlank(h.Get(r, "gbps")) && number.IsBlank(h.Get(r, "slots")) {
			return nil, h.Fault(r, "the demand has no rate or width; write 0 to leave it out")
		}
		for _, role := range []string{"gbps", "slots", "priority", "path", "first_slot"} {
			if text := h.Get(r, role); !number.IsBlank(text) {
				if err := setField(&d, h, role, text); err != nil {
					return nil, h.Fault(r, "%s: %v", h.Rows[h.At].Cells[h.Index[role]], err)
				}
			}
		}
		if d.Slots > 0 && d.Gbps > 0 {
			d.Gbps, both = 0, both+1
		}
		demands = append(demands, d)
	}
	f.Tally(both, "demand", "went by slots for %s with a rate too")
	return demands, nil
}

func setField(d *draft.Demand, h *table.Header, role, text string) (err error) {
	switch role {
	case "gbps":
		d.Gbps, err = h.Quantity(text, number.RateUnits, h.Factor[role])
	case "slots":
		d.Slots, err = h.Whole(text)
	case "priority":
		d.Priority, err = h.Quantity(text, nil, 1)
	case "path":
		separator := " " + PathSeparator + " " // so that a name may hold the bare sign
		if !strings.Contains(text, separator) {
			separator = PathSeparator
		}
		for name := range strings.SplitSeq(text, separator) {
			d.Path = append(d.Path, strings.TrimSpace(name))
		}
	default:
		if d.FirstSlot, err = h.Whole(text); err == nil && d.FirstSlot < 1 {
			err = errors.New("slots count from 1")
		}
	}
	return err
}

// readDemandMatrix reads Gbps, or the unit that the corner cell names.
func readDemandMatrix(m *table.Matrix, names *naming.Index) (demands []draft.Demand, err error) {
	factor, inSlots := 1.0, false
	for word := range strings.FieldsFuncSeq(strings.ToLower(m.Corner), func(r rune) bool { return strings.ContainsRune(" ()[],", r) }) {
		if unit, known := number.RateUnits[word]; known && len(word) > 1 {
			factor = unit
		}
		inSlots = inSlots || number.SlotUnits[word] > 0
	}
	err = m.Each(names, "node", func(place, from, to, cell string) (err error) {
		d := draft.Demand{Place: place, Source: from, Target: to, InMatrix: true}
		if inSlots {
			d.Slots, err = m.Whole(cell)
		} else {
			d.Gbps, err = m.Quantity(cell, number.RateUnits, factor)
		}
		if err != nil {
			return input.FaultAt(place, "%v", err)
		}
		if d.Gbps != 0 || d.Slots != 0 {
			demands = append(demands, d)
		}
		return draft.TooManyDemands(len(demands) / 2)
	})
	return demands, err
}
