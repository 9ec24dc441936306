package table

// Merged cells. A workbook stores the value in the top left one, and shows it for all.

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
)

// spreadMerged gives the value of each merged cell to the rows that it covers. A row that
// holds nothing of its own stays out, since it only makes the one above it taller.
// Across columns, only a number beside other cells is spread; the rest are titles.
func spreadMerged(book *excelize.File, s *input.Sheet) error {
	if len(s.Rows) == 0 { // it may be a chart
		return nil
	}
	merges, err := book.GetMergeCells(s.Name, true)
	if err != nil {
		return err
	}
	added := 0
	for _, merge := range merges {
		start, end, _ := strings.Cut(merge[0], ":")
		left, top, startErr := excelize.CellNameToCoordinates(start)
		right, bottom, endErr := excelize.CellNameToCoordinates(cmp.Or(end, start))
		if err := cmp.Or(startErr, endErr); err != nil {
			return err
		}
		first, found := rowAt(s.Rows, top)
		if !found || s.Rows[first].Cell(left-1) == "" {
			continue
		}
		value := s.Rows[first].Cell(left - 1)
		if !number.Is(value) || filledCells(s.Rows[first].Cells) == 1 {
			right = left
		}
		after, _ := rowAt(s.Rows, bottom+1)
		added += (after - first) * right
		if added > maxCells {
			return errTooManyCells
		}
		for i := first; i < after; i++ {
			fill(&s.Rows[i], left-1, right, value)
			s.Grouped[[2]int{s.Rows[i].Line, left - 1}] = s.Grouped[[2]int{top, left - 1}]
		}
		if after-first > 1 || right > left {
			s.Merged++
		}
	}
	return nil
}

// rowAt returns the position of the first row at or below a line, and whether it is at it.
func rowAt(rows []input.Row, line int) (int, bool) {
	return slices.BinarySearchFunc(rows, line, func(r input.Row, line int) int { return r.Line - line })
}

func fill(r *input.Row, from, to int, value string) {
	r.Cells = append(r.Cells, make([]string, max(to-len(r.Cells), 0))...)
	for at := from; at < to; at++ {
		r.Cells[at] = value
	}
}

// lowerHalf returns the header that the next row makes, if this one is merged down into
// it and that names more columns. Otherwise it returns this one.
func (h *Header) lowerHalf() *Header {
	if h.sheet == nil || h.at+1 == len(h.Rows) || !h.beginsTable(h.Rows[h.at+1]) {
		return h
	}
	lower := &Header{Table: h.Table, kind: h.kind, at: h.at + 1}
	lower.bound, lower.followed = bind(h.kind.Columns, lower.names().Cells, h.file.Columns(h.kind.Part))
	if len(lower.bound) > len(h.bound) {
		return lower
	}
	return h
}
