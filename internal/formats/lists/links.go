package lists

import (
	"errors"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
	"symfree/internal/formats/table"
)

// ReadLinks reads links from CSV or a sheet. A workbook may hold the demands on another sheet.
func ReadLinks(f *input.File) (*draft.Network, error) {
	h, err := table.OpenList(f, LinkColumns, func(h *table.Header) bool { return h.Has("km") || !hasWidths(table.FindHeader(h.Table, demandColumns)) })
	if err != nil {
		return nil, err
	}
	if h == nil {
		if f.Workbook == nil {
			return ReadEdgeList(f)
		}
		return nil, errors.New("no sheet has a header that names the columns source and target")
	}
	d := &draft.Network{Direction: draft.Unstated}
	for _, r := range h.Body() {
		e := draft.Edge{Place: h.Place(r), From: h.Get(r, "source"), To: h.Get(r, "target")}
		if e.From == "" || e.To == "" {
			return nil, h.Fault(r, "a link needs a source and a target; take out totals and remarks")
		}
		if text := h.Get(r, "km"); !number.IsBlank(text) {
			km, err := h.Quantity(text, number.LengthUnits, h.Factor["km"])
			if err != nil {
				return nil, h.Fault(r, "the length: %v", err)
			}
			e.Km = &km
		}
		if err := d.AddEdge(e); err != nil {
			return nil, err
		}
	}
	if f.Workbook != nil {
		other := func(t *table.Table) bool { return t.Sheet != h.Sheet && hasWidths(table.FindHeader(t, demandColumns)) }
		if t, _ := table.Find(f, other); t != nil {
			list := table.FindHeader(t, demandColumns)
			if err = list.Check(f); err == nil {
				d.Demands, err = readDemandList(f, list)
			}
		}
	}
	return d, err
}
