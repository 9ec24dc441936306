package formats

import "errors"

// readLinkTable reads links from CSV or a sheet. A workbook may hold the demands on another sheet.
func readLinkTable(f *file) (*draft, error) {
	h, err := openList(f, linkColumns, func(h *header) bool { return h.has("km") || !hasWidths(findHeader(h.table, demandColumns)) })
	if err != nil {
		return nil, err
	}
	if h == nil {
		if f.workbook == nil {
			return readEdgeList(f)
		}
		return nil, errors.New("no sheet has a header that names the columns source and target")
	}
	d := &draft{direction: unstated}
	for _, r := range h.body() {
		e := edge{place: h.place(r), from: h.get(r, "source"), to: h.get(r, "target")}
		if e.from == "" || e.to == "" {
			return nil, h.fault(r, "a link needs a source and a target; take out totals and remarks")
		}
		if text := h.get(r, "km"); !isBlank(text) {
			km, err := h.quantity(text, lengthUnits, h.factor["km"])
			if err != nil {
				return nil, h.fault(r, "the length: %v", err)
			}
			e.km = &km
		}
		if err := d.addEdge(e); err != nil {
			return nil, err
		}
	}
	if f.workbook != nil {
		other := func(t *table) bool { return t.sheet != h.sheet && hasWidths(findHeader(t, demandColumns)) }
		if t, _ := findTable(f, other); t != nil {
			list := findHeader(t, demandColumns)
			if err = list.check(f); err == nil {
				d.demands, err = readDemandList(f, list)
			}
		}
	}
	return d, err
}
