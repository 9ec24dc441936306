package table

import (
	"iter"
	"slices"
	"strings"

	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
)

// A Kind is a list with a header, such as one of links.
type Kind struct {
	Part input.Part
	// Columns get their headers in this order.
	Columns []Column
	// Unheeded are columns that are not read, though whoever wrote them expects them to change the plan.
	Unheeded []Unheeded
	// Complete, if set, must hold of a header, beside its having the required columns.
	Complete func(*Header) bool
	// Score, if set, picks among the sheets that could serve: the first of the highest.
	Score func(*Header) int
	// Keeps, if set, reports whether a line that looks like a comment is a row that must not be lost.
	Keeps func(*Header, input.Row) bool
}

// Unheeded names some columns, like a [Column], and says what comes of passing them over.
type Unheeded struct{ Names, Outcome string }

// A Header says which cell of each row below it has which role.
type Header struct {
	*Table
	kind     *Kind
	at       int // its row, or -1 for a list without one
	bound    map[string]*binding
	followed []*input.Choice
}

// widestHeader bounds the work of looking for a header.
const widestHeader = 1000

// In returns the first row of a table that is a header of this kind, or nil.
func (k *Kind) In(t *Table) *Header {
	for at, r := range t.Rows[:min(len(t.Rows), headerRows)] {
		if len(r.Cells) > widestHeader {
			continue
		}
		if t.separator == ' ' {
			r.Cells = joinUnits(r.Cells)
		}
		h := &Header{Table: t, kind: k, at: at}
		h.bound, h.followed = bind(k.Columns, r.Cells, t.file.Columns(k.Part))
		if h.complete() && h.telling(r) {
			t.Rows[at] = r
			return h.lowerHalf()
		}
	}
	return nil
}

// joinUnits makes one header of "length (m)" or "length in m" again, which white space has split.
func joinUnits(cells []string) (joined []string) {
	isIn := func(at int) bool { return at > 0 && at+1 < len(cells) && cells[at] == "in" }
	for at, cell := range cells {
		if at > 0 && strings.IndexAny(cell, "([") == 0 || isIn(at) || isIn(at-1) {
			joined[len(joined)-1] += " " + cell
		} else {
			joined = append(joined, cell)
		}
	}
	return joined
}

func (h *Header) complete() bool {
	lacks := func(c Column) bool { return c.Required && !h.Has(c.Role) }
	return !slices.ContainsFunc(h.kind.Columns, lacks) && (h.kind.Complete == nil || h.kind.Complete(h))
}

// telling reports whether a row is more likely a header than data. "a b" is a link,
// unless another column is named too, or a word stands above a number.
func (h *Header) telling(r input.Row) bool {
	for _, b := range h.bound {
		if b.rank == byChoice || b.rank > byChoice && (!b.column.Named || len(r.Cells[b.at]) > 1) {
			return true
		}
	}
	if h.at+1 == len(h.Rows) {
		return false
	}
	for i, cell := range r.Cells {
		if h.role(i) == "" && len(cell) > 1 && !number.IsBlank(cell) && !number.Is(cell) && number.Is(h.Rows[h.at+1].Cell(i)) {
			return true
		}
	}
	return false
}

// Find returns the header of this kind in a file, or nil. Call Accept before reading below it.
func (k *Kind) Find(f *input.File) (*Header, error) {
	tables, err := find(f, k.Part, func(t *Table) bool { return k.In(t) != nil })
	if err == nil && tables == nil && f.Workbook == nil {
		tables, err = find(f, k.Part, k.inComment)
		if tables != nil {
			k.inComment(tables[0])
		}
	}
	var best *Header
	for _, t := range tables {
		if h := k.In(t); best == nil || k.Score != nil && k.Score(h) > k.Score(best) {
			best = h
		}
	}
	return best, err
}

// inComment makes a row of the comment above the first row, where NumPy puts a header,
// and reports whether it names every column.
func (k *Kind) inComment(t *Table) bool {
	if len(t.Rows) == 0 {
		return false
	}
	above := len(t.comments) - 1
	for above >= 0 && t.comments[above].Line > t.Rows[0].Line {
		above--
	}
	if above < 0 {
		return false
	}
	names := t.uncomment(t.comments[above])
	if len(names.Cells) < 3 || len(names.Cells) != len(t.Rows[0].Cells) {
		return false
	}
	t.Rows, t.comments = slices.Insert(t.Rows, 0, names), slices.Delete(t.comments, above, above+1)
	h := k.In(t)
	return h != nil && h.at == 0 && len(h.bound) == len(names.Cells)
}

// Unheaded reads a table without a header. Its columns have these roles, in order,
// but for the roles and positions that --column names.
func (k *Kind) Unheaded(t *Table, roles ...string) *Header {
	h := &Header{Table: t, kind: k, at: -1}
	h.bound, h.followed = bind(k.Columns, nil, t.file.Columns(k.Part))
	h.Assume(roles...)
	return h
}

// Assume gives the first columns these roles, in order, where both are still free.
func (h *Header) Assume(roles ...string) {
	for at, role := range roles {
		c := &h.kind.Columns[slices.IndexFunc(h.kind.Columns, func(c Column) bool { return c.Role == role })]
		barred := slices.ContainsFunc(h.followed, func(choice *input.Choice) bool { _, ok := c.chosen(choice); return ok })
		if !barred && !h.Has(role) && h.role(at) == "" {
			h.bound[role] = &binding{match: match{rank: byName}, column: c, at: at}
		}
	}
}

// Part returns what the list holds.
func (h *Header) Part() input.Part { return h.kind.Part }

// Chosen reports whether --column had a say in the header.
func (h *Header) Chosen() bool { return len(h.followed) > 0 }

// Line returns the header's line, or 0 if there is none.
func (h *Header) Line() int { return h.names().Line }

func (h *Header) names() input.Row {
	if h.at < 0 {
		return input.Row{}
	}
	return h.Rows[h.at]
}

// Refuse returns a fault of the header itself.
func (h *Header) Refuse(format string, args ...any) error {
	return h.Fault(h.Rows[max(h.at, 0)], format, args...)
}

// Has reports whether a column has one of the roles.
func (h *Header) Has(roles ...string) bool {
	return slices.ContainsFunc(roles, func(role string) bool { return h.bound[role] != nil })
}

// Title returns the header of the column that has a role, or "".
func (h *Header) Title(role string) string { return h.names().Cell(h.Cell(input.Row{}, role).at) }

// ChosenFor reports whether --column named the column that has a role.
func (h *Header) ChosenFor(role string) bool { return h.Has(role) && h.bound[role].rank <= byChoice }

// Barred reports whether --column says that no column has a role.
func (h *Header) Barred(role string) bool {
	return slices.ContainsFunc(h.followed, func(choice *input.Choice) bool { return choice.Role == role && choice.Name == "" })
}

// Free returns the position and header of each named column that has no role.
func (h *Header) Free() iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for at, name := range h.names().Cells {
			if name != "" && h.role(at) == "" && !yield(at, name) {
				return
			}
		}
	}
}

// Drop passes over the columns with these roles.
func (h *Header) Drop(roles ...string) {
	for _, role := range roles {
		delete(h.bound, role)
	}
}

func (h *Header) role(at int) string {
	for role, b := range h.bound {
		if b.at == at || slices.Contains(b.ties, at) || b.unitAt != nil && *b.unitAt == at {
			return role
		}
	}
	return ""
}

// Captions returns the text around the list, which may name a unit.
func (h *Header) Captions() []string { return h.captions(h.Rows[:max(h.at, 0)]) }

// Body returns the rows below the header, less repeats of it, as in joined files.
func (h *Header) Body() iter.Seq[input.Row] {
	return func(yield func(input.Row) bool) {
		for _, r := range h.Rows[h.at+1:] {
			if !slices.Equal(r.Cells, h.names().Cells) && !yield(r) {
				return
			}
		}
	}
}
