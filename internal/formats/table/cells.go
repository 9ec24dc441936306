package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"symfree/internal/formats/number"
)

// LearnDecimal looks in the numeric columns for numbers that only one decimal
// mark explains. With no columns named, it looks in all but the first.
func (t *Table) LearnDecimal(columns ...int) {
	var points, commas bool
	for _, r := range t.Rows {
		for i, cell := range r.Cells {
			if strings.ContainsAny(cell, ".,") && !t.stored(cell) && (len(columns) == 0 && i > 0 || slices.Contains(columns, i)) {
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

// stored reports whether a sheet holds a cell as a number, not as text.
func (t *Table) stored(cell string) bool { return t.Sheet != "" && !t.typed[cell] }

// Quantity reads a number that may carry one of the units; a bare one is multiplied by bare.
func (t *Table) Quantity(text string, units map[string]float64, bare float64) (float64, error) {
	if plain, err := strconv.Atoi(text); err == nil {
		return scaled(float64(plain), bare), nil
	}
	digits, unit, point, comma := number.Readings(text)
	if point && comma && strings.ContainsAny(digits, ".,") && !t.stored(text) {
		// 1.234 and 1,234 go by the rest of the file, or else by its separator.
		usual := t.Sheet == "" && strings.Contains(digits, ",") == (t.separator == ';')
		if t.decimal == 0 && !usual {
			return 0, fmt.Errorf("%q is ambiguous: its mark may set off decimals or thousands; say which with --decimal point or --decimal comma", text)
		}
		point = t.decimal == '.' || t.decimal == 0 && t.separator != ';'
	}
	marks := strings.NewReplacer(" ", "", ".", "", ",", ".")
	if point {
		marks = strings.NewReplacer(" ", "", ",", "")
	}
	value, err := number.Finite(marks.Replace(digits))
	if err != nil || !point && !comma {
		return 0, fmt.Errorf("%.40q is not a number", text)
	}
	if unit == "" {
		return scaled(value, bare), nil
	}
	factor, known := units[strings.ToLower(unit)]
	if bytes := strings.HasSuffix(unit, "B/s") || strings.HasSuffix(unit, "Bps"); !known || bytes {
		return 0, fmt.Errorf("%.40q has a unit that is not known here", text)
	}
	return scaled(value, factor), nil
}

func scaled(value, factor float64) float64 {
	if factor == 1 {
		return value
	}
	return number.Tidy(value * factor)
}

// Whole reads a count of slots.
func (t *Table) Whole(text string) (int, error) {
	value, err := t.Quantity(text, number.SlotUnits, 1)
	if err == nil && (value != math.Trunc(value) || math.Abs(value) > math.MaxInt32) {
		err = fmt.Errorf("%.40q is not a whole number of slots", text)
	}
	return int(value), err
}
