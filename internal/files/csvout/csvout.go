// Package csvout writes CSV whose text stays text in a spreadsheet.
package csvout

import (
	"encoding/csv"
	"io"
	"iter"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Text guards a user's text. A spreadsheet runs a cell that begins with one of
// = + - @ as a formula, also after white space, unless an apostrophe comes first.
// Text that looks guarded already gets another, so that [Plain] can undo it.
func Text(s string) string {
	bare := strings.TrimLeft(s, "'")
	first, _ := utf8.DecodeRuneInString(strings.TrimSpace(bare))
	if strings.ContainsRune("=+-@＝＋－＠", first) || strings.IndexAny(bare, "\t\r\n") == 0 {
		return "'" + s
	}
	return s
}

// Plain undoes [Text].
func Plain(cell string) string {
	if s, marked := strings.CutPrefix(cell, "'"); marked && Text(s) != s {
		return s
	}
	return cell
}

// Float writes a number to so many decimals, less trailing zeros.
func Float(f float64, decimals int) string {
	s := strings.TrimRight(strings.TrimRight(strconv.FormatFloat(f, 'f', max(decimals, 1), 64), "0"), ".")
	if s == "-0" {
		return "0"
	}
	return s
}

// Write writes a header and n rows.
func Write(w io.Writer, header []string, n int, row func(i int) []string) error {
	return Stream(w, header, func(yield func([]string) bool) {
		for i := range n {
			if !yield(row(i)) {
				return
			}
		}
	})
}

// Stream writes a header and some rows.
func Stream(w io.Writer, header []string, rows iter.Seq[[]string]) error {
	out := csv.NewWriter(w)
	_ = out.Write(header) // the writer keeps its first error
	for row := range rows {
		_ = out.Write(row)
	}
	out.Flush()
	return out.Error()
}
