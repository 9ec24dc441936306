package lists

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/table"
	"symfree/rsa"
)

// The rows of a list of demands.

// dropIdle passes over the columns that, beside the others, likely mean something else.
func dropIdle(h *table.Header) {
	if h.Has("gbps") && strings.EqualFold(h.Title("slots"), "slice") && !h.ChosenFor("slots") { // as of a mobile network
		h.Drop("slots")
	}
	if !hasChannels(h) && (h.Part() == input.Demands || h.Has(gridRoles...)) || !h.Has("path") {
		h.Drop(channelRoles...)
	}
	if !h.Has("path") { // with nothing to pin, these may mean anything
		h.Drop("last_slot", "start_thz", "end_thz", "centre_thz", "n", "m", "blocked", "parallel")
	} else if !h.Has("m", "first_slot") && !h.Chosen() {
		h.Drop("n")
	}
	if !h.Has("path") || !h.Has(placeRoles...) {
		h.Drop("fibres")
		for _, c := range backupColumns() {
			h.Drop(c.Role)
		}
	}
}

func readDemandList(f *input.File, h *table.Header, names *naming.Index) (*draft.Traffic, error) {
	dropIdle(h)
	if err := h.Accept(); err != nil {
		return nil, err
	}
	traffic, s := &draft.Traffic{Demands: make([]draft.Demand, 0, len(h.Rows)), PassedOver: freeNames(h)}, &spectrum{Header: h, file: f}
	var spare *spectrum
	if h.Has(backup+"path", backup+"first_slot") {
		spare = &spectrum{Header: h, file: f, prefix: backup}
		defer spare.note()
	}
	uncounted, wishful := 0, slices.ContainsFunc(wishColumns, func(c table.Column) bool { return h.Has(c.Role) })
	noIDs, sized := fillerIDs(h), hasWidths(h)
	for r := range h.Body() {
		d, err := readDemand(s, spare, r, names)
		if err != nil {
			return nil, err
		}
		times := 1
		if sized {
			if times, err = readSize(&d, h, r); err != nil {
				return nil, err
			}
		} else {
			d.Gbps, d.Unitless = 1, true
		}
		if noIDs[d.ID] && f.Fillers.Drop(d.ID) {
			d.ID = ""
		}
		if wishful {
			if d, err = withWishes(f, d, h, r, names); err != nil {
				return nil, err
			}
		}
		count := 1
		if c := h.Cell(r, "count"); !c.Blank() {
			if count, err = readCount(c); err != nil {
				return nil, err
			}
		} else if h.Has("count") && times == 1 {
			uncounted++
		}
		count *= times
		if count > 1 && d.FirstSlot > 0 {
			return nil, h.Fault(r, "only one connection can be pinned to a block, and the row counts %d", count)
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
	if c := s.Cell(r, "priority"); !c.Blank() {
		d.Priority, err = c.Quantity()
	}
	if err == nil && spare != nil {
		err = spare.readBackup(r, &d, names)
	}
	return d, err
}

// readSize gives a demand its row's rate, if it has one, and returns how many such the cell asks for.
func readSize(d *draft.Demand, h *table.Header, r input.Row) (count int, err error) {
	switch c := h.Cell(r, "gbps"); {
	case !c.Blank() && !isWidth(c.Text):
		count, err = readRate(d, h.Table, c.Text, c.Factor)
		return count, c.Blame(err)
	case d.Slots == 0 && c.Blank() && h.Cell(r, "slots").Blank() && h.Cell(r, "width_ghz").Blank():
		return 0, h.Fault(r, "the demand has no rate or width; write 0 to leave it out")
	}
	return 1, nil
}

func readCount(c table.Cell) (int, error) {
	count, err := c.Whole()
	if err == nil && count < 0 {
		err = c.Blame(errors.New("it is negative"))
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
