package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"symfree/internal/formats/input"
)

// A Column is one meaning that a header may name.
type Column struct {
	Role     string
	Names    string // in lower case, letters and digits only, the most telling first
	Units    map[string]float64
	Required bool
}

// match says how well a header cell names the column, 0 being best, and the factor
// of the unit that it names. A unit alone, such as "Gbps", is a name too.
func (c Column) match(cell string) (rank int, factor float64, ok bool) {
	words := strings.FieldsFunc(strings.ToLower(cell), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '/' })
	joined := strings.Join(slices.DeleteFunc(words, func(word string) bool { return word == "in" }), "")
	if factor, ok := c.Units[joined]; ok && len(joined) > 1 {
		return 0, factor, true
	}
	for i, name := range strings.Fields(c.Names) {
		rest, found := strings.CutPrefix(joined, name)
		if factor, known := c.Units[rest]; found && known && (len(rest) > 1 || len(words) > 1) {
			return 0, factor, true
		} else if found && rest == "" && (c.Role != "slots" || name != "demand" && name != "bandwidth") {
			return i + 1, 1, true
		}
	}
	return 0, 0, false
}

// A Header says which cell of each row below it has which role.
type Header struct {
	*Table
	At     int // its row
	Index  map[string]int
	Factor map[string]float64
	clash  [2]string // two cells that name one role equally well
}

// FindHeader returns the first row that names all the required columns, or nil.
func FindHeader(t *Table, columns []Column) *Header {
	for at, r := range t.Rows[:min(len(t.Rows), headerRows)] {
		if len(r.Cells) > 1000 {
			continue
		}
		h, terse := &Header{Table: t, At: at, Index: map[string]int{}, Factor: map[string]float64{}}, 0
		complete := true
		for _, c := range columns {
			best := -1
			for i, cell := range r.Cells {
				if rank, factor, ok := c.match(cell); ok && (best < 0 || rank < best) {
					best, h.Index[c.Role], h.Factor[c.Role] = rank, i, factor
				} else if ok && rank == best {
					h.clash = [2]string{r.Cells[h.Index[c.Role]], cell}
				}
			}
			if complete = complete && (best >= 0 || !c.Required); best >= 0 && len(r.Cells[h.Index[c.Role]]) == 1 {
				terse++
			}
		}
		// "a b" is more likely a link than a header, unless another column is named too.
		if complete && len(h.Index) > terse {
			return h
		}
	}
	return nil
}

func HasHeader(f *input.File, columns []Column) bool {
	t, _ := Find(f, func(t *Table) bool { return FindHeader(t, columns) != nil })
	return t != nil
}

// OpenList finds a table with these columns. It returns nil if there is none.
// A sheet must also satisfy prefer, if any does.
func OpenList(f *input.File, columns []Column, prefer func(*Header) bool) (*Header, error) {
	for _, picky := range []bool{true, false} {
		t, err := Find(f, func(t *Table) bool {
			h := FindHeader(t, columns)
			return h != nil && (!picky || prefer == nil || prefer(h))
		})
		if err != nil {
			return nil, err
		}
		if t != nil {
			h := FindHeader(t, columns)
			return h, h.Check(f)
		}
	}
	return nil, nil
}

func (h *Header) Has(role string) bool {
	_, ok := h.Index[role]
	return ok
}

func (h *Header) Get(r input.Row, role string) string {
	if i, ok := h.Index[role]; ok {
		return r.Cell(i)
	}
	return ""
}

// Check refuses what would be misread, and notes the columns that are passed over.
func (h *Header) Check(f *input.File) error {
	names := h.Rows[h.At]
	if h.clash[0] != "" {
		return h.Fault(names, "the columns %q and %q mean the same; keep one", h.clash[0], h.clash[1])
	}
	var unused []string
	var numeric []int
	for i, name := range names.Cells {
		role := ""
		for r, at := range h.Index {
			if at == i {
				role = r
			}
		}
		if role == "" && name != "" {
			unused = append(unused, fmt.Sprintf("%.40q", name))
		} else if role == "km" || role == "gbps" || role == "priority" || role == "slots" {
			numeric = append(numeric, i)
		}
	}
	if len(unused) > 0 {
		f.Note("passed over the columns %s", strings.Join(unused, ", "))
	}
	if len(numeric) > 0 {
		h.LearnDecimal(numeric...)
	}
	for _, r := range h.Body() {
		if len(r.Cells) > len(names.Cells) && h.Sheet == "" {
			return h.Fault(r, "it has %d cells under a header of %d; put quotes round a value that holds the separator", len(r.Cells), len(names.Cells))
		}
	}
	return nil
}

// Body returns the rows below the header, less repeats of it, as in joined files.
func (h *Header) Body() []input.Row {
	return slices.DeleteFunc(slices.Clone(h.Rows[h.At+1:]), func(r input.Row) bool { return slices.Equal(r.Cells, h.Rows[h.At].Cells) })
}
