package lists

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/number"
	"symfree/internal/formats/table"
	"symfree/rsa"
)

// slicesColumn is the slots of each link. Its usual name, "slots", would be that of a demand's width.
var slicesColumn = table.Column{Role: "slices", Names: slicesNames}

var linkList = &table.Kind{
	Part:     input.Links,
	Columns:  slices.Concat(ends(true), []table.Column{draft.LengthColumn, table.UnitColumn, slicesColumn}, draft.PropertyColumns),
	Unheeded: linksUnheeded,
	// A sheet with widths may be one of demands, even if it has lengths too.
	Score: func(h *table.Header) (score int) {
		if demands := demandList.In(h.Table); demands == nil || !hasWidths(demands) {
			score = 4
		} else if h.Has(slicesColumn.Role) && !demands.Has("gbps") { // which both may have
			score = 2
		}
		if h.Has("km") {
			score++
		}
		return score
	},
}

// measuredList is a list whose header may name only the length, as in another language.
var measuredList = &table.Kind{
	Part: input.Links, Columns: append(ends(false), draft.LengthColumn),
	Complete: func(h *table.Header) bool { return h.Has("km") },
}

// ReadLinks reads a table of links, a matrix of them, or else an edge list.
func ReadLinks(f *input.File) (*draft.Network, error) {
	h, headerErr := linkList.Find(f)
	m, matrixErr := table.FindMatrix(f, input.Links, (*table.Matrix).Evident)
	switch {
	case headerErr != nil || matrixErr != nil:
		return nil, cmp.Or(headerErr, matrixErr)
	case m.Precedes(h):
		return readLinkMatrix(f, m)
	case h != nil:
		return readLinkList(f, h)
	}
	t, err := table.Plain(f, input.Links)
	if err != nil {
		return nil, err
	}
	if m := linkSquare(f, t); m != nil {
		return readLinkMatrix(f, m)
	}
	if f.Workbook != nil && (t == nil || !linkList.Unheaded(t).Has("source", "target")) {
		return nil, table.Lacks(f, input.Links, "header that names the columns source and target")
	}
	if h := measuredList.In(t); h != nil && h.Line() == t.Rows[0].Line && len(t.Rows[0].Cells) == 3 && h.Cell(t.Rows[0], "km").Text == t.Rows[0].Cells[2] {
		h.Assume("source", "target")
		if h.Has("source") && h.Has("target") {
			f.Note("took the columns %q and %q for the ends of the links", h.Name(t.Rows[0], "source"), h.Name(t.Rows[0], "target"))
			return readLinkList(f, h)
		}
	}
	return readEdgeList(f, t)
}

func readLinkList(f *input.File, h *table.Header) (*draft.Network, error) {
	if err := h.Accept(); err != nil {
		return nil, err
	}
	d := &draft.Network{Direction: draft.Unstated}
	bare := sync.OnceValue(func() float64 { return lengthUnit(f, h.Captions()) })
	for r := range h.Body() {
		e := draft.Edge{Place: h.Place(r), From: h.Name(r, "source"), To: h.Name(r, "target")}
		if e.From == "" || e.To == "" {
			return nil, h.Fault(r, "a link needs a source and a target; take out totals and remarks")
		}
		for _, end := range []string{e.From, e.To} {
			if naming.IsMark(end) {
				return nil, h.Fault(r, "%q is not the name of a node; a link needs a source and a target", end)
			}
		}
		if cell := h.Cell(r, "km"); !cell.Blank() {
			if cell.Unitless() {
				cell.Factor = bare()
			}
			km, err := cell.Quantity()
			if err != nil {
				return nil, err
			}
			e.Km = &km
		}
		if err := readProperties(&e, h, r); err != nil {
			return nil, err
		}
		if err := d.AddEdge(e); err != nil {
			return nil, err
		}
	}
	d.NoteStrands(f, h.Title(draft.FibresColumn.Role))
	if err := readCapacity(f, h, d); err != nil {
		return nil, err
	}
	if h.Line() > 0 {
		d.DrawOrder = d.Labels()
		d.SortNumbered()
	}
	return d, nil
}

func readProperties(e *draft.Edge, h *table.Header, r input.Row) error {
	for _, column := range draft.PropertyColumns {
		for _, c := range h.Cells(r, column.Role) {
			if c.Blank() {
				continue
			}
			text := c.Text
			if column.Role == draft.RisksColumn.Role {
				text = c.AsList()
			}
			if err := e.Set(column.Role, text, func() (float64, error) { return h.Quantity(text, column.Units, 1) }); err != nil {
				return c.Blame(err)
			}
		}
	}
	return nil
}

// readCapacity takes the slots of the links for the capacity, if all have the same.
func readCapacity(f *input.File, h *table.Header, d *draft.Network) error {
	if !h.Has(slicesColumn.Role) {
		return nil
	}
	var counts []int
	for r := range h.Body() {
		c, slots := h.Cell(r, slicesColumn.Role), 0
		if !c.Blank() {
			var err error
			if slots, err = c.Whole(); err != nil {
				return err
			} else if slots < 1 || slots > rsa.MaxSlot {
				return c.Blame(fmt.Errorf("it must be from 1 to %d", rsa.MaxSlot))
			}
		}
		counts = append(counts, slots)
	}
	counts = slices.Compact(counts)
	switch {
	case len(counts) > 1:
		f.Note("passed over the slices of the links, which differ (see --slots and --reserved)")
	case len(counts) == 1 && counts[0] > 0:
		d.Traffic.Capacity = counts[0]
		f.Note("took the %d slots of each link for the capacity", counts[0])
	}
	return nil
}

// lengthUnit returns the km of the unit that the text around a table names, or 1.
func lengthUnit(f *input.File, captions []string) float64 {
	unit := number.LengthUnits.In(captions...)
	factor, named := number.LengthUnits.Of(unit)
	if named && factor != 1 {
		f.Note("read the lengths in %s, as the text around them says", unit)
	}
	return cmp.Or(factor, 1)
}
