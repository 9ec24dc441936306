// Package table finds the headers, rows and matrices in CSV, spaced text and workbooks.
package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"symfree/internal/files/csvout"
	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
	"symfree/rsa"
)

// A Table is the rows of a CSV file or a sheet, trimmed, without the empty ones.
type Table struct {
	Rows []input.Row

	file      *input.File
	sheet     *input.Sheet // nil for text
	separator rune         // ' ' for any white space; 0 in a sheet
	comments  []input.Row  // whole lines, with their marks
	decimal   byte         // '.' or ',' once known
	doubted   bool         // a note says that it is not
}

// Limits on a table, well above what the limits of an instance need.
const (
	maxRows  = 2 * rsa.MaxConnections
	maxCells = 50_000_000
)

var errTooManyCells = fmt.Errorf("the table passes the limit of %d cells", maxCells)

// headerRows is how far down a header is looked for.
const headerRows = 50

// Place names a row.
func (t *Table) Place(r input.Row) string {
	if t.sheet != nil {
		return fmt.Sprintf("sheet %q, row %d", t.sheet.Name, r.Line)
	}
	return input.LinePlace(r.Line)
}

// Fault returns a fault of a row.
func (t *Table) Fault(r input.Row, format string, args ...any) error {
	return input.FaultAt(t.Place(r), format, args...)
}

func newTable(f *input.File, separator rune) *Table {
	return &Table{file: f, separator: separator, decimal: map[string]byte{"point": '.', "comma": ','}[f.Decimal]}
}

func (t *Table) add(r input.Row) error {
	if len(r.Cells) > 0 {
		t.Rows = append(t.Rows, r)
	}
	if len(t.Rows)+len(t.comments) > maxRows {
		return fmt.Errorf("the table passes the limit of %d rows", maxRows)
	}
	return nil
}

func cleanRow(line int, cells []string) input.Row {
	for i, cell := range cells {
		cells[i] = cleanCell(cell)
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return input.Row{Line: line, Cells: cells}
}

// cleanCell trims a cell, and undoes the two ways of keeping text from a spreadsheet's parser.
func cleanCell(cell string) string {
	cell = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' })
	if plain := csvout.Plain(cell); plain != cell {
		return plain
	}
	if len(cell) > 2 && strings.HasPrefix(cell, `="`) && strings.Index(cell[2:], `"`) == len(cell)-3 {
		return cell[2 : len(cell)-1]
	}
	return cell
}

// captions returns the text of these rows, of the comments above the table and of the sheet's name.
func (t *Table) captions(rows []input.Row) (texts []string) {
	for _, r := range rows {
		texts = append(texts, strings.TrimSpace(strings.Join(r.Cells, " ")))
	}
	for _, r := range t.comments {
		if r.Line < t.Rows[min(len(rows), len(t.Rows)-1)].Line || r.Line > t.Rows[len(t.Rows)-1].Line {
			texts = append(texts, strings.Join(t.uncomment(r).Cells, " "))
		}
	}
	if t.sheet != nil {
		texts = append(texts, t.sheet.Name)
	}
	return texts
}

// find returns the sheets for a part in which locate finds something, or else the text,
// split the first way in which it does.
func find(f *input.File, part input.Part, locate func(*Table) bool) (found []*Table, err error) {
	if f.Workbook != nil {
		sheets, _, err := Sheets(f, part)
		if err != nil {
			return nil, err
		}
		for _, t := range sheets {
			if locate(t) {
				found = append(found, t)
			}
		}
		return found, nil
	}
	for _, separator := range separators {
		if head, _ := splitText(f, separator, headerRows); head != nil && locate(head) {
			t, err := splitText(f, separator, 0)
			if err != nil {
				return nil, err
			}
			return []*Table{t}, nil
		}
	}
	return nil, nil
}

// Plain returns a file as a table without a header. Of a workbook, that is the first
// sheet for the part that has several columns, or nil.
func Plain(f *input.File, part input.Part) (*Table, error) {
	if f.Workbook == nil {
		t, err := splitText(f, plainSeparator(f.Text), 0)
		if err == nil && len(t.Rows) == 0 {
			err = errors.New("the file holds only comments")
		}
		return t, err
	}
	tables, err := find(f, part, func(t *Table) bool { return filledCells(t.Rows[len(t.Rows)-1].Cells) > 1 })
	if tables == nil {
		return nil, err
	}
	t := tables[0]
	for !slices.ContainsFunc(t.Rows, func(r input.Row) bool { return r.Cells[0] != "" }) { // a margin
		for i := range t.Rows {
			t.Rows[i].Cells = t.Rows[i].Cells[1:]
		}
	}
	return t, nil
}

// CutTitles takes the rows of one cell of text off the top of a list without a header. They may still name a unit.
func (t *Table) CutTitles() {
	var titles lines
	for len(t.Rows) > 1 && titles.n < headerRows && len(t.Rows[0].Cells) == 1 && !number.Is(t.Rows[0].Cells[0]) {
		titles.add(t.Rows[0], true)
		t.comments, t.Rows = append(t.comments, t.Rows[0]), t.Rows[1:]
	}
	titles.note(t, "took %s for a title")
}
