// Package table finds the headers, rows and matrices in CSV, spaced text and workbooks.
package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"symfree/internal/formats/input"
	"symfree/rsa"
)

// A Table is the rows of a CSV file or a sheet, trimmed, without the empty ones.
type Table struct {
	Sheet     string // "" for text
	separator rune   // ' ' for any white space; 0 in a sheet
	Rows      []input.Row
	decimal   byte // '.' or ',' once known
	// typed holds the numbers that a sheet stores as text. Its others have a decimal point.
	typed map[string]bool
}

// Limits on a table, well above what the limits of an instance need.
const (
	maxRows  = 2 * rsa.MaxConnections
	maxCells = 50_000_000
)

// headerRows is how far down a header is looked for.
const headerRows = 50

func (t *Table) Place(r input.Row) string {
	if t.Sheet != "" {
		return fmt.Sprintf("sheet %q, row %d", t.Sheet, r.Line)
	}
	return input.LinePlace(r.Line)
}

func (t *Table) Fault(r input.Row, format string, args ...any) error {
	return input.FaultAt(t.Place(r), format, args...)
}

func newTable(f *input.File, sheet string, separator rune) *Table {
	return &Table{Sheet: sheet, separator: separator, decimal: map[string]byte{"point": '.', "comma": ','}[f.Decimal]}
}

func (t *Table) add(line int, cells []string) error {
	for i, cell := range cells {
		cells[i] = cleanCell(cell)
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	if len(cells) > 0 {
		t.Rows = append(t.Rows, input.Row{Line: line, Cells: cells})
	}
	if len(t.Rows) > maxRows {
		return fmt.Errorf("the table passes the limit of %d rows", maxRows)
	}
	return nil
}

// cleanCell trims a cell, and undoes the two ways of keeping text from a spreadsheet's parser.
func cleanCell(cell string) string {
	cell = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' })
	if len(cell) > 1 && cell[0] == '\'' && strings.ContainsRune("=+-@", rune(cell[1])) {
		return cell[1:]
	}
	if len(cell) > 2 && strings.HasPrefix(cell, `="`) && strings.Index(cell[2:], `"`) == len(cell)-3 {
		return cell[2 : len(cell)-1]
	}
	return cell
}

// splitText reads up to limit rows (0: all) with one separator.
func splitText(f *input.File, separator rune, limit int) (*Table, error) {
	t := newTable(f, "", separator)
	if separator == ' ' {
		number := 0
		for line := range strings.Lines(f.Text) {
			if number++; limit > 0 && len(t.Rows) == limit {
				break
			}
			cells := strings.Fields(line)
			if at := slices.IndexFunc(cells, isComment); at >= 0 {
				cells = cells[:at]
			}
			if err := t.add(number, cells); err != nil {
				return nil, err
			}
		}
		return t, nil
	}
	reader := csv.NewReader(strings.NewReader(f.Text))
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, -1, separator != '\t'
	for cells := 0; limit == 0 || len(t.Rows) < limit; {
		record, line, err := readRecord(reader, f.Text)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return t, err
		}
		if cells += len(record); cells > maxCells {
			return nil, fmt.Errorf("the table passes the limit of %d cells", maxCells)
		}
		if first := strings.TrimSpace(record[0]); strings.HasPrefix(first, "# ") || isComment(first) && len(record) == 1 || strings.EqualFold(first, "sep=") ||
			len(t.Rows) == 0 && len(first) == len("sep=;") && strings.EqualFold(first[:4], "sep=") {
			continue
		}
		if err := t.add(line, record); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func isComment(cell string) bool {
	return strings.HasPrefix(cell, "#") || strings.HasPrefix(cell, "//") || cell == "%"
}

// readRecord takes stray quotes within one line as text, as people type them. A
// quote that is never closed is an error, since it would swallow the rows below.
func readRecord(reader *csv.Reader, text string) (record []string, line int, err error) {
	from := reader.InputOffset()
	record, err = reader.Read()
	fault, broken := errors.AsType[*csv.ParseError](err)
	if !broken {
		if err == nil {
			line, _ = reader.FieldPos(0)
		}
		return record, line, err
	}
	raw := strings.Trim(text[from:reader.InputOffset()], "\n")
	if fault.StartLine != fault.Line || errors.Is(err, csv.ErrQuote) && strings.Count(raw, `"`)%2 == 1 {
		return nil, 0, input.FaultAt(input.LinePlace(fault.StartLine), "a quote is not closed")
	}
	// Spaces after a closing quote are the usual fault.
	lazy := csv.NewReader(strings.NewReader(spaceAfterQuote.ReplaceAllString(raw, `"$1`)))
	lazy.Comma, lazy.TrimLeadingSpace, lazy.LazyQuotes = reader.Comma, reader.TrimLeadingSpace, true
	record, err = lazy.Read()
	return record, fault.StartLine, err
}

var spaceAfterQuote = regexp.MustCompile(`" +([,;|\t]|$)`)

var separators = []rune{'\t', ';', ',', '|', ' '}

// Find returns the first sheet, or the text split the first way, in which
// locate finds a header. It returns nil if there is none.
func Find(f *input.File, locate func(*Table) bool) (*Table, error) {
	if f.Workbook != nil {
		sheets, err := readSheets(f)
		if err != nil {
			return nil, err
		}
		sheets = slices.DeleteFunc(sheets, func(t *Table) bool { return !locate(t) })
		if len(sheets) == 0 {
			return nil, nil
		}
		if len(sheets) > 1 {
			f.Note("read sheet %q, the first of %d that could serve", sheets[0].Sheet, len(sheets))
		}
		return sheets[0], nil
	}
	for _, separator := range separators {
		if head, _ := splitText(f, separator, headerRows); head != nil && locate(head) {
			return splitText(f, separator, 0)
		}
	}
	return nil, nil
}

// Plain splits a file that has no header, by what its last line uses.
func Plain(f *input.File) (*Table, error) {
	if f.Workbook != nil {
		sheets, err := readSheets(f)
		if err != nil {
			return nil, err
		}
		return sheets[0], nil
	}
	separator := ' '
	for line := range strings.Lines(f.Text) {
		if line = strings.TrimSpace(line); line != "" && !isComment(line) {
			switch fields := strings.Fields(line); {
			case strings.Contains(line, ";"):
				separator = ';'
			case strings.Contains(fields[0], ",") || strings.Count(line, ",") > 1 || len(fields) == 2 && strings.Contains(line, ","):
				separator = ','
			case strings.Count(line, "\t") > 0 && len(fields) > 3 && strings.Count(line, "\t") < 3:
				separator = '\t' // names with spaces
			default:
				separator = ' '
			}
		}
	}
	t, err := splitText(f, separator, 0)
	if err == nil && len(t.Rows) == 0 {
		err = errors.New("the file holds only comments")
	}
	return t, err
}
