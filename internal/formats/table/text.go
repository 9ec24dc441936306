package table

import (
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"symfree/internal/formats/input"
)

// Text as rows and cells.

// splitText reads up to limit rows (0: all) with one separator.
func splitText(f *input.File, separator rune, limit int) (*Table, error) {
	t := newTable(f, separator)
	if separator == ' ' {
		return t, t.splitAtSpaces(limit)
	}
	reader := csv.NewReader(strings.NewReader(f.Text))
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, -1, separator != '\t'
	cells := 0
	for limit == 0 || len(t.Rows) < limit {
		quoted := strings.HasPrefix(strings.TrimLeft(f.Text[reader.InputOffset():], " \n"), `"`)
		record, line, err := readRecord(reader, f.Text)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return t, err
		}
		cells += len(record)
		if cells > maxCells {
			return nil, errTooManyCells
		}
		r := cleanRow(line, record)
		switch first := r.Cell(0); {
		case len(t.Rows) == 0 && len(r.Cells) == 1 && len(first) <= len("sep=;") && strings.HasPrefix(strings.ToLower(first), "sep="):
			continue
		case isComment(first) && len(r.Cells) == 1 || strings.HasPrefix(first, "# ") && !quoted:
			t.comments, r = append(t.comments, r), input.Row{}
		}
		if err := t.add(r); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func (t *Table) splitAtSpaces(limit int) error {
	line, total := 0, 0
	for text := range strings.Lines(t.file.Text) {
		line++
		if limit > 0 && len(t.Rows) == limit {
			break
		}
		cells := strings.Fields(text)
		total += len(cells)
		if total > maxCells {
			return errTooManyCells
		}
		at := slices.IndexFunc(cells, isComment)
		if at == 0 {
			t.comments = append(t.comments, input.Row{Line: line, Cells: cells})
		}
		if at >= 0 {
			cells = cells[:at]
		}
		if err := t.add(cleanRow(line, cells)); err != nil {
			return err
		}
	}
	return nil
}

// uncomment returns a comment without its mark.
func (t *Table) uncomment(r input.Row) input.Row {
	cells := slices.Clone(r.Cells)
	cells[0] = strings.TrimLeft(cells[0], "#/% ")
	if cells[0] == "" && t.separator == ' ' {
		cells = cells[1:]
	}
	return input.Row{Line: r.Line, Cells: cells}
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

// plainSeparator tells the separator of a file without a header, by its last line. Tabs
// count as any white space, unless some name holds a space or a matrix has empty cells.
func plainSeparator(text string) rune {
	var last string
	rows, spacedNames, allTabbed := 0, false, true
	for line := range strings.Lines(text) {
		if trimmed := strings.TrimSpace(line); trimmed != "" && !isComment(trimmed) {
			last, rows = strings.TrimSuffix(line, "\n"), rows+1
			tabbed := strings.Contains(trimmed, "\t")
			spacedNames = spacedNames || tabbed && spacedName.MatchString(trimmed)
			allTabbed = allTabbed && (tabbed || !strings.ContainsFunc(trimmed, unicode.IsLetter))
		}
	}
	last, _, _ = strings.Cut(last, " #")
	fields := strings.Fields(last)
	switch {
	case strings.Contains(last, ";"):
		return ';'
	case strings.Contains(last, "|"):
		return '|'
	case allTabbed && (spacedNames || rows > 3 && strings.Count(last, "\t") == rows-1):
		return '\t'
	case len(fields) > 2 && decimalCommas.MatchString(last):
		return ' '
	case strings.Count(last, ",") > 1 || strings.Contains(last, ",") && !strings.Contains(last, "\t") && !endsInDecimal.MatchString(last):
		return ','
	}
	return ' '
}

var (
	spacedName    = regexp.MustCompile(`\pL\.? +[\pL\d]`)
	decimalCommas = regexp.MustCompile(`^\s*(\d+(,\d+)?\s+)+\d+(,\d+)?\s*$`)
	endsInDecimal = regexp.MustCompile(`\S\s+\S+\s+[\d.]+,\d+\s*\pL*\s*$`)
)
