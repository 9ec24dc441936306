package lists

import (
	"cmp"
	"slices"
	"strings"

	"symfree/internal/formats/grid"
	"symfree/internal/formats/input"
	"symfree/internal/formats/table"
)

var reservedList = &table.Kind{
	Part:    input.Reserved,
	Columns: slices.Concat(spectrumColumns("first", "last"), ends(false), []table.Column{{Role: "path", Names: "path route link"}}),
	Complete: func(h *table.Header) bool {
		return h.Has(placeRoles...) && h.Has("last_slot", "end_thz", "slots", "m", "width_ghz") || hasChannels(h)
	},
}

// A Range is a row of reserved slots. With neither ends nor a path, it holds on all links.
type Range struct {
	grid.Block
	Place          string
	Source, Target string
	Path           string // as its cell has it
}

// ReadReserved reads a table of ranges.
func ReadReserved(f *input.File) (ranges []Range, err error) {
	h, err := reservedList.Find(f)
	if h == nil {
		return nil, cmp.Or(err, table.Lacks(f, input.Reserved, "header such as `first,last`, `start_thz,end_thz`, `n,m` or `channel`"))
	}
	if h.Has("source", "target") { // beside which a link's name is only a label
		h.Drop("path")
	}
	if err := h.Accept(); err != nil {
		return nil, err
	}
	s := &spectrum{Header: h, file: f}
	for r := range h.Body() {
		block, placed, err := s.block(r)
		if err != nil {
			return nil, err
		}
		if !placed || block.Last < block.First {
			return nil, h.Fault(r, "a range needs both its ends, or one and its width; take out totals and remarks")
		}
		path := ""
		if c := h.Cell(r, "path"); !c.Blank() && !slices.Contains([]string{"all", "all links", "*"}, strings.ToLower(c.Text)) {
			path = c.Text
		}
		ranges = append(ranges, Range{block, h.Place(r), h.Name(r, "source"), h.Name(r, "target"), path})
	}
	s.note()
	return ranges, nil
}
