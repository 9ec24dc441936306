package formats

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// A column is one meaning that a header may name.
type column struct {
	role     string
	names    string // in lower case, letters and digits only, the most telling first
	units    map[string]float64
	required bool
}

const (
	sourceNames = "source src from origin sourcenode srcnode fromnode sourceid sourcesite nodea node1 sitea site1 aend enda ingress start a u s"
	targetNames = "target destination dest dst to targetnode destinationnode destnode dstnode tonode targetid destinationid targetsite nodeb nodez node2 siteb sitez site2 zend bend endb endz egress sink end b z v t d"
)

var (
	sourceColumn = column{"source", sourceNames, nil, true}
	targetColumn = column{"target", targetNames, nil, true}

	linkColumns = []column{sourceColumn, targetColumn,
		{"km", "length distance dist fiberlength fibrelength linklength len", lengthUnits, false}}
	demandColumns = []column{sourceColumn, targetColumn,
		{"id", "id demandid connectionid requestid serviceid name connection label service request", nil, false},
		{"gbps", "rate bitrate datarate linerate bandwidth bw demand demandvalue traffic volume throughput speed capacity value", rateUnits, false},
		{"slots", "width numslots nslots numberofslots slotcount frequencyslots spectrumslots fs fsu fsus demand bandwidth", slotUnits, false},
		{"priority", "priority prio", nil, false},
		{"path", "path route", nil, false},
		{"first_slot", "firstslot startslot slotstart", nil, false}}
	guardColumns = []column{
		{"a", "a connectiona connection1 ida id1 first i source from", nil, true},
		{"b", "b connectionb connection2 idb id2 second j target to", nil, true},
		{"slots", "guard guardband guardslots gap", slotUnits, true}}
	reservedColumns = []column{
		{"first", "first firstslot startslot fromslot", nil, true},
		{"last", "last lastslot endslot toslot", nil, true},
		{"source", sourceNames, nil, false}, {"target", targetNames, nil, false}}
)

// match says how well a header cell names the column, 0 being best, and the factor
// of the unit that it names. A unit alone, such as "Gbps", is a name too.
func (c column) match(cell string) (rank int, factor float64, ok bool) {
	words := strings.FieldsFunc(strings.ToLower(cell), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '/' })
	joined := strings.Join(slices.DeleteFunc(words, func(word string) bool { return word == "in" }), "")
	if factor, ok := c.units[joined]; ok && len(joined) > 1 {
		return 0, factor, true
	}
	for i, name := range strings.Fields(c.names) {
		rest, found := strings.CutPrefix(joined, name)
		if factor, known := c.units[rest]; found && known && (len(rest) > 1 || len(words) > 1) {
			return 0, factor, true
		} else if found && rest == "" && (c.role != "slots" || name != "demand" && name != "bandwidth") {
			return i + 1, 1, true
		}
	}
	return 0, 0, false
}

// A header says which cell of each row below it has which role.
type header struct {
	*table
	at     int // its row
	index  map[string]int
	factor map[string]float64
	clash  [2]string // two cells that name one role equally well
}

// findHeader returns the first row that names all the required columns, or nil.
func findHeader(t *table, columns []column) *header {
	for at, r := range t.rows[:min(len(t.rows), headerRows)] {
		if len(r.cells) > 1000 {
			continue
		}
		h, terse := &header{table: t, at: at, index: map[string]int{}, factor: map[string]float64{}}, 0
		complete := true
		for _, c := range columns {
			best := -1
			for i, cell := range r.cells {
				if rank, factor, ok := c.match(cell); ok && (best < 0 || rank < best) {
					best, h.index[c.role], h.factor[c.role] = rank, i, factor
				} else if ok && rank == best {
					h.clash = [2]string{r.cells[h.index[c.role]], cell}
				}
			}
			if complete = complete && (best >= 0 || !c.required); best >= 0 && len(r.cells[h.index[c.role]]) == 1 {
				terse++
			}
		}
		// "a b" is more likely a link than a header, unless another column is named too.
		if complete && len(h.index) > terse {
			return h
		}
	}
	return nil
}

func hasHeader(f *file, columns []column) bool {
	t, _ := findTable(f, func(t *table) bool { return findHeader(t, columns) != nil })
	return t != nil
}

// openList finds a table with these columns. It returns nil if there is none.
// A sheet must also satisfy prefer, if any does.
func openList(f *file, columns []column, prefer func(*header) bool) (*header, error) {
	for _, picky := range []bool{true, false} {
		t, err := findTable(f, func(t *table) bool {
			h := findHeader(t, columns)
			return h != nil && (!picky || prefer == nil || prefer(h))
		})
		if err != nil {
			return nil, err
		}
		if t != nil {
			h := findHeader(t, columns)
			return h, h.check(f)
		}
	}
	return nil, nil
}

func (h *header) has(role string) bool {
	_, ok := h.index[role]
	return ok
}

func (h *header) get(r row, role string) string {
	if i, ok := h.index[role]; ok {
		return r.cell(i)
	}
	return ""
}

// check refuses what would be misread, and notes the columns that are passed over.
func (h *header) check(f *file) error {
	names := h.rows[h.at]
	if h.clash[0] != "" {
		return h.fault(names, "the columns %q and %q mean the same; keep one", h.clash[0], h.clash[1])
	}
	var unused []string
	var numeric []int
	for i, name := range names.cells {
		role := ""
		for r, at := range h.index {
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
		f.note("passed over the columns %s", strings.Join(unused, ", "))
	}
	if len(numeric) > 0 {
		h.learnDecimal(numeric...)
	}
	for _, r := range h.body() {
		if len(r.cells) > len(names.cells) && h.sheet == "" {
			return h.fault(r, "it has %d cells under a header of %d; put quotes round a value that holds the separator", len(r.cells), len(names.cells))
		}
	}
	return nil
}

// body returns the rows below the header, less repeats of it, as in joined files.
func (h *header) body() []row {
	return slices.DeleteFunc(slices.Clone(h.rows[h.at+1:]), func(r row) bool { return slices.Equal(r.cells, h.rows[h.at].cells) })
}
