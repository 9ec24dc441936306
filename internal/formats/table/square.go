package table

import (
	"slices"
	"strconv"

	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/number"
)

// A Square is a matrix of plain numbers, without names for its rows.
type Square struct {
	*Table
	// Names is the row above it, if that has one name for each column.
	Names []string

	top int // its first row
}

// FindSquare returns the square that a table ends in, or nil. Above it may stand
// titles, counts of which the first is its size, or the names of its columns.
func FindSquare(t *Table) *Square {
	isValue := func(cell string) bool { return number.IsBlank(cell) || number.Is(cell) || number.IsInfinite(cell) }
	top := len(t.Rows)
	for top > 0 && !slices.ContainsFunc(t.Rows[top-1].Cells, func(cell string) bool { return !isValue(cell) }) {
		top--
	}
	for counts := 0; counts <= 2 && top+counts < len(t.Rows) && top <= headerRows; counts++ {
		s := &Square{Table: t, top: top + counts}
		size := strconv.Itoa(s.Size())
		wide := func(r input.Row) bool { return len(r.Cells) > 2 }
		if !s.square() || counts > 0 && (t.Rows[top].Cells[0] != size || slices.ContainsFunc(t.Rows[top:s.top], wide)) {
			continue
		}
		if counts == 0 && top > 0 && filledCells(t.Rows[top-1].Cells) == s.Size() && len(t.Rows[top-1].Cells) == s.Size() {
			s.Names = t.Rows[top-1].Cells
		}
		return s
	}
	return nil
}

// Size returns the number of rows.
func (s *Square) Size() int { return len(s.Rows) - s.top }

// square reports whether the rows are as wide as they are many, or a lower triangle.
// Where a separator shows empty cells, any row may end early.
func (s *Square) square() bool {
	full, triangle, widest := true, s.Size() > 2, 0
	for i, r := range s.Rows[s.top:] {
		full, triangle, widest = full && len(r.Cells) == s.Size(), triangle && len(r.Cells) == i+1, max(widest, len(r.Cells))
	}
	return widest == s.Size() && widest > 1 && (full || triangle || s.separator != ' ')
}

// Cell returns the cell in a row and a column, counted from 0.
func (s *Square) Cell(row, column int) string { return s.Rows[s.top+row].Cell(column) }

// Hollow reports whether the diagonal holds no value.
func (s *Square) Hollow() bool {
	for i := range s.Size() {
		if !isVoid(s.Cell(i, i)) {
			return false
		}
	}
	return true
}

// Symmetric reports whether each cell equals its mirror image, and the diagonal is all one value.
func (s *Square) Symmetric() bool {
	for i := range s.Size() {
		for j := range i {
			if s.Cell(i, j) != s.Cell(j, i) || s.Cell(i, i) != s.Cell(0, 0) {
				return false
			}
		}
	}
	return true
}

// Label makes a matrix of the square, with these names for its rows and columns.
func (s *Square) Label(part input.Part, names []string) *Matrix {
	titles := s.top
	if s.Names != nil {
		titles--
	}
	t := *s.Table
	t.Rows = slices.DeleteFunc(slices.Clone(s.Rows[:titles]), func(r input.Row) bool { return number.Is(r.Cells[0]) && len(r.Cells) <= 2 })
	m := &Matrix{Table: &t, part: part, at: len(t.Rows)}
	t.Rows = append(t.Rows, input.Row{Line: s.Rows[titles].Line, Cells: append([]string{""}, names...)})
	for i, r := range s.Rows[s.top:] {
		cells := make([]string, len(names)+1)
		cells[0] = names[i]
		copy(cells[1:], r.Cells)
		t.Rows = append(t.Rows, input.Row{Line: r.Line, Cells: cells})
	}
	return m
}

// Over makes a matrix of a square that has a row for each name, or returns nil.
func (s *Square) Over(part input.Part, names *naming.Index) *Matrix {
	switch {
	case s.Names != nil && !slices.ContainsFunc(s.Names, func(name string) bool { return !names.Knows(name) }):
		return s.Label(part, s.Names)
	case s.Names != nil && slices.ContainsFunc(s.Names, names.Knows) || s.Size() != len(names.Names):
		return nil
	}
	s.Names = nil // a title
	order := names.Order()
	s.file.List(order, "the matrix has no names, so its rows were taken to be %s")
	return s.Label(part, order)
}
