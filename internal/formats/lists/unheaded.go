package lists

import (
	"cmp"
	"fmt"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/number"
	"symfree/internal/formats/table"
	"symfree/rsa"
)

// Demands without a header: bare lists, the .trf of the min-RWA benchmarks, and matrices without names.

// readUnheaded returns nil if a file is none of these. named says that it may be a matrix with names.
func readUnheaded(f *input.File, kind *table.Kind, names *naming.Index, named bool) (*draft.Traffic, error) {
	t, err := table.Plain(f, kind.Part)
	if t == nil || err != nil {
		return nil, err
	}
	chosen := kind.Unheaded(t)
	list := *t
	if !named {
		list.CutTitles()
	}
	top := list.Rows[0]
	counts := cutCounts(&list)
	if len(counts) == 1 && !chosen.Chosen() && isPairs(&list) {
		return readTraffic(&list, top, counts[0])
	}
	if pairs := kind.Unheaded(&list, "source", "target"); f.RowsHaveSize && kind.Part == input.Demands && counts == nil && isPairs(&list) && names.Knows(pairs.Name(top, "source")) && !named {
		return readDemandList(f, pairs, names)
	}
	h := kind.Unheaded(&list, "source", "target", "gbps", "unit")
	if chosen.Has("slots") {
		h = kind.Unheaded(&list, "source", "target", "slots")
	}
	isList := joinsNodes(h, names)
	if s := table.FindSquare(t); s != nil && !named && !chosen.Chosen() && (s.Hollow() || !isList) {
		if m := s.Over(kind.Part, names); m != nil {
			return readDemandMatrix(f, m, names)
		}
		if s.Hollow() && s.Size() > 3 && f.Workbook == nil {
			return nil, fmt.Errorf("the matrix has %d rows for %d nodes, or names that are not theirs", s.Size(), len(names.Names))
		}
	}
	if !isList {
		return nil, nil
	}
	if n := len(counts); n > 0 && counts[n-1] != len(list.Rows) {
		return nil, t.Fault(top, "the count says %d demands, but %d follow", counts[n-1], len(list.Rows))
	}
	traffic, err := readDemandList(f, h, names)
	if err == nil && len(counts) == 2 && counts[0] != len(names.Names) { // else it counts the nodes
		traffic.Capacity = counts[0]
		if counts[0] > rsa.MaxSlot {
			return nil, t.Fault(top, "a capacity of %d passes the limit of %d slots", counts[0], rsa.MaxSlot)
		}
		traffic.Unit = "slots"
		f.Note("took %s for the slots of a link and the count of demands, which are then in slots", t.Place(top))
	}
	return traffic, err
}

// cutCounts takes one or two whole numbers off the top of a table, where its last row shows that they are no demand.
func cutCounts(t *table.Table) (counts []int) {
	for len(t.Rows) > 0 {
		numbers, whole := wholeNumbers(t.Rows[0].Cells)
		if !whole || len(counts)+len(numbers) > 2 || len(numbers) == 2 && len(t.Rows[len(t.Rows)-1].Cells) <= 2 {
			break
		}
		counts, t.Rows = append(counts, numbers...), t.Rows[1:]
	}
	return counts
}

// joinsNodes reports whether most rows are two nodes and an amount, and no more unless --column says where these are.
func joinsNodes(h *table.Header, names *naming.Index) bool {
	fitting := 0
	for _, r := range h.Rows {
		source, target := h.Name(r, "source"), h.Name(r, "target")
		amount := cmp.Or(h.Cell(r, "gbps").Text, h.Cell(r, "slots").Text)
		if _, isUnit := number.RateUnits.Of(r.Cell(3)); len(r.Cells) > 3 && !h.Chosen() && !isUnit {
			return false
		}
		if source != target && names.Knows(source) && names.Knows(target) && number.IsRate(amount) {
			fitting++
		}
	}
	return fitting > 0 && 2*fitting >= len(h.Rows)
}

func isPairs(t *table.Table) bool {
	return len(t.Rows) == 0 || len(t.Rows[0].Cells) == 2 && len(t.Rows[len(t.Rows)-1].Cells) <= 2
}

// IsTraffic reports whether a file looks like a .trf: a count, then pairs.
func IsTraffic(f *input.File) bool {
	if f.Workbook != nil {
		return false
	}
	t, err := table.Plain(f, input.Demands)
	return err == nil && len(cutCounts(t)) == 1 && isPairs(t)
}

// readTraffic reads the pairs of a .trf. Each asks for one slot.
func readTraffic(t *table.Table, top input.Row, count int) (*draft.Traffic, error) {
	if count != len(t.Rows) {
		return nil, t.Fault(top, "the count says %d demands, but %d follow", count, len(t.Rows))
	}
	demands := make([]draft.Demand, count)
	for i, r := range t.Rows {
		if len(r.Cells) != 2 {
			return nil, t.Fault(r, "expected two nodes")
		}
		demands[i] = draft.Demand{Place: t.Place(r), Source: r.Cells[0], Target: r.Cells[1], Leg: draft.Leg{Slots: 1}}
	}
	return &draft.Traffic{Demands: demands}, nil
}
