package table

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"symfree/internal/formats/grid"
	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/number"
	"symfree/internal/phrase/words"
)

// A Cell is what a row holds in one column.
type Cell struct {
	Text string
	// Factor is that of the unit which the header names, or 0.
	Factor float64

	header *Header
	row    input.Row
	at     int
	units  number.Units
}

// Cell returns the cell of a row that has a role. It is empty if no column has.
func (h *Header) Cell(r input.Row, role string) Cell {
	b := h.bound[role]
	if b == nil {
		return Cell{header: h, row: r, at: -1}
	}
	return Cell{Text: b.text(r), Factor: b.factor, header: h, row: r, at: b.at, units: b.column.Units}
}

// Cells is Cell for a column that repeats.
func (h *Header) Cells(r input.Row, role string) []Cell {
	cells := []Cell{h.Cell(r, role)}
	if b := h.bound[role]; b != nil {
		for _, at := range b.ties {
			c := cells[0]
			c.Text, c.at = r.Cell(at), at
			cells = append(cells, c)
		}
	}
	return cells
}

// Name returns the name or id that a row has in a role.
func (h *Header) Name(r input.Row, role string) string { return naming.Unquote(h.Cell(r, role).Text) }

// Title returns the header above the cell.
func (c Cell) Title() string { return c.header.names().Cell(c.at) }

// Origin returns where slot 1 begins, for a cell that holds a frequency.
func (c Cell) Origin() grid.Origin { return c.header.file.Origin }

// Blank reports whether the cell says "nothing".
func (c Cell) Blank() bool { return number.IsBlank(c.Text) }

// Filler reports whether a cell in a column of names says that it has none, and notes it if it does.
func (c Cell) Filler() bool { return c.header.file.Fillers.Drop(c.Text) }

// AsList returns the text of a cell that lists names. A spreadsheet takes a typed
// "101,102" for one number, and shows it as it was typed; that is what counts here.
func (c Cell) AsList() string {
	if c.header.sheet == nil || !c.header.sheet.Grouped[[2]int{c.row.Line, c.at}] {
		return c.Text
	}
	c.header.file.Note("read numbers that are shown with commas as lists, in the column %q", c.header.names().Cell(c.at))
	return words.Number(c.Text)
}

// Unitless reports whether neither the cell nor its header names a unit.
func (c Cell) Unitless() bool { return c.Factor == 0 && !number.HasUnit(c.Text) }

// Blame names the cell in an error, unless that is nil.
func (c Cell) Blame(err error) error {
	if err == nil {
		return nil
	}
	return c.header.Fault(c.row, "%s: %v", cmp.Or(c.header.names().Cell(c.at), fmt.Sprint("column ", c.at+1)), err)
}

// Quantity reads a number in the column's units.
func (c Cell) Quantity() (float64, error) {
	value, err := c.header.Quantity(c.Text, c.units, cmp.Or(c.Factor, 1))
	return value, c.Blame(err)
}

// Whole reads a whole number.
func (c Cell) Whole() (int, error) {
	value, err := c.header.Whole(c.Text)
	return value, c.Blame(err)
}

// learnDecimal looks in the numeric columns for numbers that only one decimal mark explains.
func (t *Table) learnDecimal(rows []input.Row, numeric func(at int) bool) {
	var points, commas bool
	for _, r := range rows {
		for at, cell := range r.Cells {
			if strings.ContainsAny(cell, ".,") && numeric(at) && !t.stored(cell) {
				_, _, point, comma := number.Readings(cell)
				points, commas = points || point && !comma, commas || comma && !point
			}
		}
	}
	switch {
	case t.decimal != 0 || points == commas:
	case points:
		t.decimal = '.'
	default:
		t.decimal = ','
	}
}

// stored reports whether a sheet holds a cell as a number, not as text. Its unit may come from another cell.
func (t *Table) stored(cell string) bool {
	bare, _, _ := strings.Cut(cell, " ")
	return t.sheet != nil && !t.sheet.Typed[cell] && !t.sheet.Typed[bare]
}

// Quantity reads a number that may carry one of the units; a bare one is multiplied by bare.
func (t *Table) Quantity(text string, units number.Units, bare float64) (float64, error) {
	if plain, err := strconv.Atoi(text); err == nil {
		return number.Scaled(float64(plain), bare), nil
	}
	digits, unit, point, comma := number.Readings(text)
	if point && comma && strings.ContainsAny(digits, ".,") && !t.stored(text) {
		var err error
		if point, err = t.hasPoint(text); err != nil {
			return 0, err
		}
	}
	value, err := number.Value(digits, point)
	if err != nil || !point && !comma {
		return 0, fmt.Errorf("%.40q is not a number", text)
	}
	if unit == "" {
		return number.Scaled(value, bare), nil
	}
	factor, known := units.Of(unit)
	if !known {
		return 0, fmt.Errorf("%.40q has a unit that is not known here", text)
	}
	return number.Scaled(value, factor), nil
}

// hasPoint decides on 1.234 and 1,234, by the rest of the file or else by its separator.
func (t *Table) hasPoint(text string) (bool, error) {
	if t.decimal != 0 {
		return t.decimal == '.', nil
	}
	point := t.separator != ';'
	if t.sheet != nil || strings.Contains(text, ",") == point {
		return false, fmt.Errorf("%q is ambiguous: its mark may set off decimals or thousands; say which with --decimal point or --decimal comma", text)
	}
	if t.separator != ',' && !t.doubted { // commas between cells leave the point for decimals
		t.doubted = true
		t.file.Note("took the mark in %q to set off decimals (see --decimal)", text)
	}
	return point, nil
}

// Whole reads a count, which may be one of slots.
func (t *Table) Whole(text string) (int, error) {
	value, err := t.Quantity(text, number.SlotUnits, 1)
	if err == nil && (value != math.Trunc(value) || math.Abs(value) > math.MaxInt32) {
		err = fmt.Errorf("%.40q is not a whole number", text)
	}
	return int(value), err
}
