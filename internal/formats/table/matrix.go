package table

import (
	"fmt"
	"slices"

	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/number"
)

// A Matrix is a square table whose first row and column hold the same names.
type Matrix struct {
	*Table
	At     int // the row of names
	left   int // the column of names
	Corner string
}

// findMatrix returns the matrix under the first row that holds the name of one of the next rows, or nil.
func findMatrix(t *Table) *Matrix {
	for at := 0; at+1 < min(len(t.Rows), headerRows); at++ {
		for _, below := range t.Rows[at+1 : min(at+3, len(t.Rows))] { // one name may be mistyped
			names := t.Rows[at]
			left := slices.IndexFunc(below.Cells, func(cell string) bool { return cell != "" })
			if t.separator == ' ' && len(names.Cells) == len(below.Cells)-1 {
				names.Cells = append([]string{""}, names.Cells...) // white space cannot show an empty corner
			}
			same := func(name string) bool { return naming.Fold(name) == naming.Fold(below.Cells[left]) }
			if len(names.Cells) > left+2 && !number.Is(names.Cell(left)) && slices.ContainsFunc(names.Cells[left+1:], same) {
				t.Rows[at] = names
				return &Matrix{t, at, left, names.Cell(left)}
			}
		}
	}
	return nil
}

// Each calls visit for every cell that holds something, with the names of its row and column.
func (m *Matrix) Each(names *naming.Index, kind string, visit func(place, from, to, cell string) error) error {
	head := m.Rows[m.At]
	resolve := func(r input.Row, name string, seen map[string]bool) (string, error) {
		found, err := names.Find(kind, name)
		if err != nil {
			return "", m.Fault(r, "%v", err)
		}
		if seen[found] {
			return "", m.Fault(r, "%q is repeated", name)
		}
		seen[found] = true
		return found, nil
	}
	columns, inColumns, inRows := make([]string, len(head.Cells)), map[string]bool{}, map[string]bool{}
	for i := m.left + 1; i < len(head.Cells); i++ {
		var err error
		if columns[i], err = resolve(head, head.Cells[i], inColumns); err != nil {
			return err
		}
	}
	body := *m.Table
	body.Rows = m.Rows[m.At+1:]
	body.LearnDecimal()
	m.decimal = body.decimal
	for _, r := range body.Rows {
		from, err := resolve(r, r.Cell(m.left), inRows)
		if err != nil {
			return err
		}
		if len(r.Cells) > len(columns) || m.separator == ' ' && len(r.Cells) < len(columns) {
			return m.Fault(r, "it has %d values for %d columns", len(r.Cells)-m.left-1, len(columns)-m.left-1)
		}
		for i := m.left + 1; i < len(r.Cells); i++ {
			if cell := r.Cells[i]; !number.IsBlank(cell) && (from != columns[i] || number.Is(cell)) {
				if err := visit(fmt.Sprintf("%s, column %q", m.Place(r), columns[i]), from, columns[i], cell); err != nil {
					return err
				}
			}
		}
	}
	// A triangle may leave out one row; more than that is a file cut short.
	if len(inRows) < len(inColumns)-1 {
		return m.Fault(head, "the matrix has %d columns but %d rows", len(inColumns), len(inRows))
	}
	return nil
}

// bareMatrix labels a square of plain numbers with names, in their order. It returns nil for anything else.
func bareMatrix(f *input.File, names []string) *Matrix {
	t, err := Plain(f)
	if err != nil || len(t.Rows) != len(names) || slices.ContainsFunc(t.Rows, func(r input.Row) bool {
		return len(r.Cells) != len(names) || slices.ContainsFunc(r.Cells, func(cell string) bool { return !number.IsBlank(cell) && !number.Is(cell) })
	}) {
		return nil
	}
	for i := range t.Rows {
		t.Rows[i].Cells = append([]string{names[i]}, t.Rows[i].Cells...)
	}
	t.Rows = slices.Insert(t.Rows, 0, input.Row{Line: t.Rows[0].Line, Cells: append([]string{""}, names...)})
	f.Note("the matrix has no names, so its rows follow the instance's order")
	return &Matrix{Table: t}
}

// OpenMatrix finds a matrix over these names, or returns nil.
func OpenMatrix(f *input.File, names []string) (*Matrix, error) {
	if m := bareMatrix(f, names); m != nil {
		return m, nil
	}
	t, err := Find(f, func(t *Table) bool { return findMatrix(t) != nil })
	if t == nil || err != nil {
		return nil, err
	}
	return findMatrix(t), nil
}
