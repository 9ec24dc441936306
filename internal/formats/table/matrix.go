package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/number"
)

// A Matrix is a square table whose first row and column hold the same names.
type Matrix struct {
	*Table
	Corner string

	part input.Part
	at   int // the row of names
	left int // the column of names
}

// FindMatrix returns the first matrix with names that suits, or nil. Call Trim before reading it.
func FindMatrix(f *input.File, part input.Part, suits func(*Matrix) bool) (*Matrix, error) {
	tables, err := find(f, part, func(t *Table) bool { return matrixIn(t, part, suits) != nil })
	if tables == nil {
		return nil, err
	}
	return matrixIn(tables[0], part, suits), nil
}

// matrixIn looks for a row that holds the name of one of the next rows.
func matrixIn(t *Table, part input.Part, suits func(*Matrix) bool) *Matrix {
	for at := 0; at+1 < min(len(t.Rows), headerRows); at++ {
		for _, below := range t.Rows[at+1 : min(at+3, len(t.Rows))] { // one name may be mistyped
			names := t.Rows[at]
			left := slices.IndexFunc(below.Cells, func(cell string) bool { return cell != "" })
			label := naming.Fold(below.Cells[left])
			same := func(name string) bool { return naming.Fold(name) == label }
			if len(names.Cells) == len(below.Cells)-1 && (t.separator == ' ' || left == 0 && same(names.Cells[0])) {
				names.Cells = append([]string{""}, names.Cells...) // white space cannot show an empty corner, and R writes none
			}
			if len(names.Cells) <= left+2 || number.Is(names.Cell(left)) && (at > 0 || !countsOff(t)) || !slices.ContainsFunc(names.Cells[left+1:], same) {
				continue
			}
			original := t.Rows[at]
			t.Rows[at] = names
			if m := (&Matrix{t, names.Cell(left), part, at, left}); suits(m) {
				if number.Is(m.Corner) {
					t.file.Note("took the first row and column for the numbers of the nodes")
				}
				return m
			}
			t.Rows[at] = original
		}
	}
	return nil
}

// countsOff reports whether the first row and column are 0, 1, 2, 3 and so on, as where numbers alone can be saved.
func countsOff(t *Table) bool {
	for i, cell := range t.Rows[0].Cells {
		if cell != strconv.Itoa(i) || i < len(t.Rows) && t.Rows[i].Cells[0] != cell {
			return false
		}
	}
	return len(t.Rows[0].Cells) > 3
}

// Precedes reports whether a matrix, which may be nil, is to be read and not the list of
// a header, which may be too. A row of names such as "km,A,B" looks like either.
func (m *Matrix) Precedes(h *Header) bool {
	return m != nil && (h == nil || m.sheet == h.sheet && m.Rows[m.at].Line <= h.Line())
}

// Names returns the names of the columns.
func (m *Matrix) Names() []string { return m.Rows[m.at].Cells[m.left+1:] }

// Labels returns the names of the rows.
func (m *Matrix) Labels() (labels []string) {
	for _, r := range m.Rows[m.at+1:] {
		labels = append(labels, r.Cell(m.left))
	}
	return labels
}

// Evident reports whether a table is a matrix on its own showing: rows meet their columns with
// no value there, or each of three or more columns has its row.
func (m *Matrix) Evident() bool {
	columns, met, void := map[string]int{}, 0, 0
	for i, name := range m.Names() {
		columns[naming.Fold(name)] = m.left + 1 + i
	}
	for _, r := range m.Rows[m.at+1:] {
		if at, found := columns[naming.Fold(r.Cell(m.left))]; found && !IsTotal(r.Cell(m.left)) {
			met++
			if isVoid(r.Cell(at)) || strings.EqualFold(r.Cell(at), "x") {
				void++
			}
		}
	}
	return void > 1 && 2*void > met || len(columns) > 2 && met == len(columns)
}

// Among reports whether a matrix is one over these names, though some may be wrong.
func (m *Matrix) Among(names *naming.Index) bool {
	known := 0
	for _, name := range m.Names() {
		if names.Knows(name) {
			known++
		}
	}
	return !names.Knows(m.Corner) && (2*known >= filledCells(m.Names()) || m.Evident())
}

// isVoid reports whether a cell is zero, blank or infinite.
func isVoid(cell string) bool {
	value, _, err := number.Either(cell)
	return err == nil && value == 0 || number.IsBlank(cell) || number.IsInfinite(cell)
}

var (
	totals  = regexp.MustCompile(`(?i)^((grand|row|column|sub) ?)?(totals?|sums?|summe|gesamt|somme|suma|totale|totaal|all$|σ|∑)($|[^\pL])`)
	remarks = regexp.MustCompile(`(?i)^(remarks?|notes?|comments?)$`)
)

// IsTotal reports whether a name is that of a row or a column of sums.
func IsTotal(name string) bool { return totals.MatchString(name) }

// Trim settles on reading a matrix. It takes out, with a note, the totals and remarks,
// which known must not hold for names. It returns the text around the matrix, which may name a unit.
func (m *Matrix) Trim(known func(name string) bool) (captions []string, err error) {
	m.Take(string(m.part))
	head := m.Rows[m.at]
	m.noteTitles(m.Rows[:m.at])
	m.noteComments(head.Line)
	var body, footnotes []input.Row
	var rows, columns []string
	width := len(head.Cells)
	for _, r := range m.Rows[m.at+1:] {
		switch label := r.Cell(m.left); {
		case known(label):
		case IsTotal(label) || !slices.ContainsFunc(r.Cells[min(m.left+1, len(r.Cells)):], number.Is):
			rows, footnotes = append(rows, cmp.Or(label, m.Place(r))), append(footnotes, r)
			continue
		}
		if m.separator == ' ' && len(r.Cells) != len(head.Cells) {
			return nil, m.misfit(r)
		}
		body, width = append(body, r), max(width, len(r.Cells))
	}
	kept := []int{m.left}
	for at := range width {
		name := head.Cell(at)
		numbered := slices.IndexFunc(body, func(r input.Row) bool { return number.Is(r.Cell(at)) })
		worded := slices.ContainsFunc(body, func(r input.Row) bool { return !number.IsBlank(r.Cell(at)) })
		switch {
		case at == m.left || name == "" && !worded:
		case at > m.left && known(name):
			kept = append(kept, at)
		case at < m.left || IsTotal(name) || remarks.MatchString(name) || worded && numbered < 0:
			columns = append(columns, columnName(name, at))
		case name == "":
			return nil, m.misfit(body[numbered])
		default:
			kept = append(kept, at)
		}
	}
	m.file.List(rows, "passed over the rows %s")
	m.file.List(columns, "passed over the columns %s")
	captions = m.captions(slices.Concat(m.Rows[:m.at], footnotes))
	m.Rows, m.at, m.left = append([]input.Row{head}, body...), 0, 0
	for i, r := range m.Rows {
		m.Rows[i].Cells = make([]string, len(kept))
		for j, at := range kept {
			m.Rows[i].Cells[j] = r.Cell(at)
		}
	}
	m.learnDecimal(m.Rows[1:], func(at int) bool { return at > 0 })
	return captions, nil
}

func (m *Matrix) misfit(r input.Row) error {
	return m.Fault(r, "it has %d values for %d columns", len(r.Cells)-m.left-1, filledCells(m.Names()))
}

// Each calls visit for every cell that holds something, with the names of its row and column.
func (m *Matrix) Each(names *naming.Index, kind string, visit func(place, from, to, cell string) error) error {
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
	head := m.Rows[0]
	columns, inColumns, inRows := make([]string, len(head.Cells)), map[string]bool{}, map[string]bool{}
	for i := 1; i < len(columns); i++ {
		var err error
		if columns[i], err = resolve(head, head.Cells[i], inColumns); err != nil {
			return err
		}
	}
	unknown := 0
	for _, r := range m.Rows[1:] {
		from, err := resolve(r, r.Cells[0], inRows)
		if err != nil {
			return err
		}
		for i, cell := range r.Cells {
			switch {
			case i == 0 || from == columns[i] && !number.Is(cell):
			case number.IsBlank(cell):
				if strings.ContainsFunc(cell, unicode.IsLetter) {
					unknown++
				}
			default:
				if err := visit(fmt.Sprintf("%s, column %q", m.Place(r), columns[i]), from, columns[i], cell); err != nil {
					return err
				}
			}
		}
	}
	m.file.Tally(unknown, "cell", "took %s such as n/a for empty")
	// A triangle may leave out one row; more than that is a file cut short.
	if len(inRows) < len(inColumns)-1 {
		return m.Fault(head, "the matrix has %d columns but %d rows", len(inColumns), len(inRows))
	}
	if len(inRows) < len(inColumns) {
		m.file.Note("the matrix has one row fewer than columns")
	}
	return nil
}
