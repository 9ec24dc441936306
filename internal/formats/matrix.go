package formats

import (
	"fmt"
	"slices"
)

// A matrix is a square table whose first row and column hold the same names.
type matrix struct {
	*table
	at     int // the row of names
	left   int // the column of names
	corner string
}

// findMatrix returns the matrix under the first row that holds the name of one of the next rows, or nil.
func findMatrix(t *table) *matrix {
	for at := 0; at+1 < min(len(t.rows), headerRows); at++ {
		for _, below := range t.rows[at+1 : min(at+3, len(t.rows))] { // one name may be mistyped
			names := t.rows[at]
			left := slices.IndexFunc(below.cells, func(cell string) bool { return cell != "" })
			if t.separator == ' ' && len(names.cells) == len(below.cells)-1 {
				names.cells = append([]string{""}, names.cells...) // white space cannot show an empty corner
			}
			same := func(name string) bool { return fold(name) == fold(below.cells[left]) }
			if len(names.cells) > left+2 && !isNumber(names.cell(left)) && slices.ContainsFunc(names.cells[left+1:], same) {
				t.rows[at] = names
				return &matrix{t, at, left, names.cell(left)}
			}
		}
	}
	return nil
}

func isNumber(cell string) bool {
	_, _, point, comma := readings(cell)
	return point || comma
}

// each calls visit for every cell that holds something, with the names of its row and column.
func (m *matrix) each(names *nameIndex, kind string, visit func(place, from, to, cell string) error) error {
	head := m.rows[m.at]
	resolve := func(r row, name string, seen map[string]bool) (string, error) {
		found, err := names.find(kind, name)
		if err != nil {
			return "", m.fault(r, "%v", err)
		}
		if seen[found] {
			return "", m.fault(r, "%q is repeated", name)
		}
		seen[found] = true
		return found, nil
	}
	columns, inColumns, inRows := make([]string, len(head.cells)), map[string]bool{}, map[string]bool{}
	for i := m.left + 1; i < len(head.cells); i++ {
		var err error
		if columns[i], err = resolve(head, head.cells[i], inColumns); err != nil {
			return err
		}
	}
	body := *m.table
	body.rows = m.rows[m.at+1:]
	body.learnDecimal()
	m.decimal = body.decimal
	for _, r := range body.rows {
		from, err := resolve(r, r.cell(m.left), inRows)
		if err != nil {
			return err
		}
		if len(r.cells) > len(columns) || m.separator == ' ' && len(r.cells) < len(columns) {
			return m.fault(r, "it has %d values for %d columns", len(r.cells)-m.left-1, len(columns)-m.left-1)
		}
		for i := m.left + 1; i < len(r.cells); i++ {
			if cell := r.cells[i]; !isBlank(cell) && (from != columns[i] || isNumber(cell)) {
				if err := visit(fmt.Sprintf("%s, column %q", m.place(r), columns[i]), from, columns[i], cell); err != nil {
					return err
				}
			}
		}
	}
	// A triangle may leave out one row; more than that is a file cut short.
	if len(inRows) < len(inColumns)-1 {
		return m.fault(head, "the matrix has %d columns but %d rows", len(inColumns), len(inRows))
	}
	return nil
}

// bareMatrix labels a square of plain numbers with names, in their order. It returns nil for anything else.
func bareMatrix(f *file, names []string) *matrix {
	t, err := plainTable(f)
	if err != nil || len(t.rows) != len(names) || slices.ContainsFunc(t.rows, func(r row) bool {
		return len(r.cells) != len(names) || slices.ContainsFunc(r.cells, func(cell string) bool { return !isBlank(cell) && !isNumber(cell) })
	}) {
		return nil
	}
	for i := range t.rows {
		t.rows[i].cells = append([]string{names[i]}, t.rows[i].cells...)
	}
	t.rows = slices.Insert(t.rows, 0, row{t.rows[0].line, append([]string{""}, names...)})
	f.note("the matrix has no names, so its rows follow the instance's order")
	return &matrix{table: t}
}

// openMatrix finds a matrix over these names, or returns nil.
func openMatrix(f *file, names []string) (*matrix, error) {
	if m := bareMatrix(f, names); m != nil {
		return m, nil
	}
	t, err := findTable(f, func(t *table) bool { return findMatrix(t) != nil })
	if t == nil || err != nil {
		return nil, err
	}
	return findMatrix(t), nil
}
