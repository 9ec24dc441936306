package lists

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/table"
	"symfree/rsa"
)

// The rows of a list of demands.

func readDemandList(f *input.File, h *table.Header, names *naming.Index) (*draft.Traffic, error) {
	if !h.Has("path") { // with nothing to pin, these may mean anything
		h.Drop("last_slot", "start_thz", "end_thz", "centre_thz", "n", "m", "blocked")
	} else if !h.Has("m", "first_slot") && !h.Chosen() {
		h.Drop("n")
	}
	if !h.Has("path") || !h.Has(placeRoles...) {
		h.Drop("fibres")
		for _, c := range backupColumns() {
			h.Drop(c.Role)
		}
	}
	if err := h.Accept(); err != nil {
		return nil, err
	}
	traffic, s := &draft.Traffic{Demands: make([]draft.Demand, 0, len(h.Rows))}, &spectrum{Header: h, file: f}
	var spare *spectrum
	if h.Has(backup+"path", backup+"first_slot") {
		spare = &spectrum{Header: h, file: f, prefix: backup}
		defer spare.note()
	}
	uncounted, wishful := 0, slices.ContainsFunc(wishColumns, func(c table.Column) bool { return h.Has(c.Role) })
	noIDs := fillerIDs(h)
	for r := range h.Body() {
		d, err := readDemand(s, spare, r, names)
		if err != nil {
			return nil, err
		}
		if noIDs[d.ID] && f.Fillers.Drop(d.ID) {
			d.ID = ""
		}
		if wishful {
			if d, err = withWishes(d, h, r, names); err != nil {
				return nil, err
			}
		}
		count := 1
		if c := h.Cell(r, "count"); !c.Blank() {
			if count, err = readCount(c, d); err != nil {
				return nil, err
			}
		} else if h.Has("count") {
			uncounted++
		}
		if err := draft.TooManyDemands(len(traffic.Demands) + count); err != nil && count > 1 {
			return nil, h.Fault(r, "%v", err)
		}
		traffic.Demands = appendCopies(traffic.Demands, d, count)
	}
	s.note()
	f.Tally(uncounted, "row", "made one connection of each of %s without a count")
	traffic.Unit = captionUnit(f, traffic, h.Captions())
	return traffic, nil
}

// fillerIDs returns the ids that are none. A word such as "NO" is an id if only one row has
// it; and so is a mark such as "-" in a plan, which must read back as it was written.
func fillerIDs(h *table.Header) map[string]bool {
	none := map[string]bool{}
	for r := range h.Body() {
		if id := h.Name(r, "id"); id != "" && naming.IsFiller(id) {
			_, repeated := none[id]
			none[id] = repeated || naming.IsMark(id) && !h.Has(placeRoles...)
		}
	}
	return none
}

func readDemand(s, spare *spectrum, r input.Row, names *naming.Index) (d draft.Demand, err error) {
	d = draft.Demand{Place: s.Place(r), ID: s.Name(r, "id"), Source: s.Name(r, "source"), Target: s.Name(r, "target")}
	if (d.Source == "" || d.Target == "") && (s.Has("source", "target") || s.Cell(r, "path").Blank()) {
		return d, s.Fault(r, "a demand needs a source and a target; take out totals and remarks")
	}
	if d.Leg, err = s.readLeg(r, &d, names); err != nil {
		return d, err
	}
	if d.Path != nil {
		d.Source, d.Target = cmp.Or(d.Source, d.Path[0]), cmp.Or(d.Target, d.Path[len(d.Path)-1])
	} else if c := s.Cell(r, "blocked"); d.FirstSlot == 0 && !c.Filler() && c.Text != "0" {
		d.Blocked = rsa.Reason(c.Text)
	}
	if c := s.Cell(r, "gbps"); !c.Blank() && !isWidth(c.Text) {
		d.Unitless = c.Unitless()
		d.Gbps, err = c.Quantity()
	} else if d.Slots == 0 && c.Blank() && s.Cell(r, "slots").Blank() && s.Cell(r, "width_ghz").Blank() {
		err = s.Fault(r, "the demand has no rate or width; write 0 to leave it out")
	}
	if c := s.Cell(r, "priority"); err == nil && !c.Blank() {
		d.Priority, err = c.Quantity()
	}
	if err == nil && spare != nil {
		err = spare.readBackup(r, &d, names)
	}
	return d, err
}

func readCount(c table.Cell, d draft.Demand) (int, error) {
	count, err := c.Whole()
	switch {
	case err != nil:
	case count < 0:
		err = c.Blame(errors.New("it is negative"))
	case count > 1 && d.FirstSlot > 0:
		err = c.Blame(errors.New("only one connection can be pinned to a block"))
	}
	return count, err
}

// appendCopies adds a demand count times, as "x", "x#2" and so on. None is a zero demand.
func appendCopies(demands []draft.Demand, d draft.Demand, count int) []draft.Demand {
	if count == 0 {
		d.Gbps, d.Slots = 0, 0
	}
	demands = append(demands, d)
	id := d.ID
	d.Copy = true
	for n := 2; n <= count; n++ {
		if id != "" {
			d.ID = fmt.Sprint(id, "#", n)
		}
		demands = append(demands, d)
	}
	return demands
}
