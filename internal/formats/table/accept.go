package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
	"symfree/internal/phrase/words"
)

// endsInUnit matches a header that seems to name a unit.
var endsInUnit = regexp.MustCompile(`(?i)(?:\sin\s+\pL+|[(\[]\pL+[)\]])$`)

// Accept settles on reading a list. It refuses what would be misread, and notes every
// row and column that is passed over or guessed at.
func (h *Header) Accept() error {
	for _, choice := range h.followed {
		choice.Used = true
	}
	h.Take(string(h.kind.Part))
	h.takeUnits()
	h.keepComments()
	h.pairUnits()
	var numeric []int
	for _, c := range h.kind.Columns {
		b, names := h.bound[c.Role], h.names()
		switch {
		case b == nil:
			continue
		case b.ties != nil && !c.Repeats:
			return h.Refuse("the columns %q and %q mean the same; keep one, or choose with --column %s=NAME", names.Cells[b.at], names.Cells[b.ties[0]], c.Role)
		case b.rank > byChoice && b.factor != 0 && number.InBytes(names.Cell(b.at)):
			return h.Refuse("the column %q is in bytes; give bits, or if these are bits, say so with --column %s=NAME", names.Cells[b.at], c.Role)
		case b.rank == byChoice && b.factor == 0 && len(c.Units) > 0 && endsInUnit.MatchString(names.Cell(b.at)):
			h.file.Note("found no known unit in the column %q, and took it for %s", names.Cells[b.at], c.Role)
		case b.rank == byEnding && multiple(names.Cells[b.at]) > 0:
			h.file.Note("took the column %q for %s, in units of %v", names.Cells[b.at], c.Role, number.Tidy(b.factor))
		case b.rank == byEnding:
			h.file.Note("took the column %q for %s", names.Cells[b.at], c.Role)
		}
		if c.Units != nil {
			numeric = append(append(numeric, b.at), b.ties...)
		}
	}
	h.learnDecimal(h.Rows[h.at+1:], func(at int) bool { return slices.Contains(numeric, at) })
	h.noteTitles(h.Rows[:max(h.at, 0)])
	h.noteComments(h.Line())
	return h.checkRows()
}

// takeUnits takes a row of units under the header, where the names are left empty or merged down.
func (h *Header) takeUnits() {
	if h.at < 0 || h.at+1 == len(h.Rows) {
		return
	}
	below, factors := h.Rows[h.at+1], map[*binding]float64{}
	for _, b := range h.bound {
		text := strings.Trim(below.Cell(b.at), "()[] ")
		if factor, known := b.column.Units.Of(text); known && (b.factor == 0 || b.factor == factor) {
			factors[b] = factor
		} else if !h.addsNothing(below, b.at) {
			return
		}
	}
	for b, factor := range factors {
		b.factor = factor
	}
	merged := h.beginsTable(below)
	if len(factors) > 0 || merged || !slices.ContainsFunc(below.Cells, func(cell string) bool { return !number.IsBlank(cell) }) {
		h.Rows = slices.Delete(h.Rows, h.at+1, h.at+2)
	}
}

// addsNothing reports whether a cell under the header is blank, or is merged with it.
func (h *Header) addsNothing(below input.Row, at int) bool {
	return number.IsBlank(strings.Trim(below.Cell(at), "()[] ")) || below.Cell(at) == h.names().Cell(at)
}

// keepComments makes rows of the comments that the kind must not lose.
func (h *Header) keepComments() {
	if h.kind.Keeps == nil || h.separator == ' ' {
		return
	}
	rows := len(h.Rows)
	h.comments = slices.DeleteFunc(h.comments, func(r input.Row) bool {
		keep := r.Line > h.Line() && h.kind.Keeps(h, r)
		if keep {
			h.Rows = append(h.Rows, r)
		}
		return keep
	})
	if len(h.Rows) > rows {
		slices.SortFunc(h.Rows, func(a, b input.Row) int { return a.Line - b.Line })
	}
}

func (h *Header) checkRows() error {
	names := h.names().Cells
	filled := make([]bool, len(names))
	var short, marked lines
	for r := range h.Body() {
		if h.at >= 0 && len(r.Cells) > len(names) && h.sheet == nil {
			return h.Fault(r, "it has %d cells under a header of %d; put quotes round a value that holds the separator", len(r.Cells), len(names))
		}
		if h.beginsTable(r) {
			return h.Fault(r, "a second table begins here; give it a file or a sheet of its own")
		}
		for at, cell := range r.Cells {
			if at == len(filled) {
				filled = append(filled, false)
			}
			filled[at] = filled[at] || cell != ""
		}
		short.add(r, h.separator == ' ' && len(r.Cells) < len(names))
		marked.add(r, h.sheet == nil && isComment(r.Cells[0]))
	}
	if h.at+1 == len(h.Rows) {
		h.file.Note("found no rows under the header%s", h.ofSheet())
	}
	var unused []string
	for at := range filled {
		if name := h.names().Cell(at); h.role(at) == "" && (name != "" || filled[at]) {
			unused = append(unused, columnName(name, at))
			if filled[at] {
				h.warnUnheeded(name)
			}
		}
	}
	if len(unused) > 0 {
		h.file.Note("passed over the columns %s%s (see --column)", words.Some(unused), h.ofSheet())
	}
	short.note(h.Table, "took the last cells of %s to be the empty ones")
	marked.note(h.Table, "read %s as data, not as a comment")
	return nil
}

func (h *Header) warnUnheeded(name string) {
	for _, u := range h.kind.Unheeded {
		column := Column{Names: u.Names, Units: number.Units{"ms": 1, "ghz": 1}, Qualified: true}
		if _, found := column.match(newLabel(name)); found {
			h.file.Warn("the column %q%s is not heeded: %s", name, h.ofSheet(), u.Outcome)
		}
	}
}

// beginsTable reports whether a row repeats the header where it should hold names.
func (h *Header) beginsTable(r input.Row) (repeats bool) {
	for i := range h.kind.Columns {
		if c := &h.kind.Columns[i]; c.Named && h.Has(c.Role) {
			at := h.bound[c.Role].at
			repeats = len(r.Cell(at)) > 1 && strings.EqualFold(r.Cell(at), h.names().Cell(at))
			if !repeats {
				return false
			}
		}
	}
	return repeats
}

// ofSheet ends a note, where a file has several tables.
func (t *Table) ofSheet() string {
	if len(t.file.Sheets) < 2 {
		return ""
	}
	return fmt.Sprintf(" of %q", t.sheet.Name)
}

// columnName is a column's header, or else its position.
func columnName(name string, at int) string { return cmp.Or(name, fmt.Sprint("no. ", at+1)) }

// lines counts rows for a note, which names the first.
type lines struct {
	first input.Row
	n     int
}

func (l *lines) add(r input.Row, counts bool) {
	if counts {
		l.n++
		if l.n == 1 {
			l.first = r
		}
	}
}

func (l *lines) note(t *Table, format string) {
	which := input.LinePlace(l.first.Line)
	if t.sheet != nil {
		which = fmt.Sprint("row ", l.first.Line)
	}
	if l.n > 1 {
		which += fmt.Sprintf(" and %d more", l.n-1)
	}
	if l.n > 0 {
		t.file.Note(format, which+t.ofSheet())
	}
}

// noteTitles tells of the rows above a header that have several cells, and so may be data.
func (t *Table) noteTitles(above []input.Row) {
	var wide lines
	for _, r := range above {
		wide.add(r, filledCells(r.Cells) > 1)
	}
	wide.note(t, "passed over %s, above the header")
}

// noteComments tells of the comments below a line that are shaped like rows.
func (t *Table) noteComments(below int) {
	var full lines
	last := t.Rows[len(t.Rows)-1].Cells
	alike := func(cells []string) bool {
		return slices.EqualFunc(cells, last, func(a, b string) bool { return number.Is(a) == number.Is(b) })
	}
	for _, r := range t.comments {
		if t.separator == ' ' || below == 0 {
			full.add(r, r.Line > below && (alike(r.Cells) || alike(t.uncomment(r).Cells) || len(r.Cells) > 2 && alike(r.Cells[1:])))
		} else {
			full.add(r, r.Line > below && filledCells(r.Cells) > 1)
		}
	}
	full.note(t, "took %s for a comment, though it looks like a row")
}

func filledCells(cells []string) (n int) {
	for _, cell := range cells {
		if cell != "" {
			n++
		}
	}
	return n
}
