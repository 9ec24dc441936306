package formats

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// rateUnits gives Gbps for one of each unit, written in lower case.
var rateUnits = func() map[string]float64 {
	units := map[string]float64{"bps": 1e-9, "bit/s": 1e-9, "gbe": 1, "ge": 1, "gig": 1}
	for prefix, factor := range map[string]float64{"k": 1e-6, "m": 1e-3, "g": 1, "t": 1e3} {
		for _, suffix := range []string{"", "b", "bps", "b/s", "bs", "bit", "bits", "bit/s", "bits/s"} {
			units[prefix+suffix] = factor
		}
	}
	return units
}()

// lengthUnits gives km for one of each unit.
var lengthUnits = map[string]float64{"km": 1, "kms": 1, "m": 1e-3, "metres": 1e-3, "meters": 1e-3, "mi": 1.609344, "miles": 1.609344}

var slotUnits = map[string]float64{"slot": 1, "slots": 1}

// tidy drops the noise that a change of unit leaves in the last digits.
func tidy(value float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 14, 64), 64)
	return rounded
}

var (
	numberAndUnit = regexp.MustCompile(`^([-+−]?[\d.,](?:[\d.,'’\s\p{Zs}]*\d)?\.?(?:[eE][-+]?\d+)?)[\s\p{Zs}]*([\pL/]*)$`)
	withPoint     = regexp.MustCompile(`^[-+]?(\d*|[1-9]\d{0,2}(,\d{3})+|[1-9]\d?(,\d\d)+,\d{3}|[1-9]\d{0,2}( \d{3})+)(\.\d*)?([eE][-+]?\d+)?$`)
	withComma     = regexp.MustCompile(`^[-+]?(\d*|[1-9]\d{0,2}(\.\d{3})+|[1-9]\d{0,2}( \d{3})+)(,\d+)?([eE][-+]?\d+)?$`)
)

// readings returns a number's unit, and whether it can be read with a decimal point and with a decimal comma.
func readings(text string) (digits, unit string, point, comma bool) {
	match := numberAndUnit.FindStringSubmatch(text)
	if match == nil {
		return "", "", false, false
	}
	digits = strings.Map(func(r rune) rune {
		switch {
		case r == '−':
			return '-'
		case r == '\'' || r == '’' || unicode.IsSpace(r):
			return ' '
		}
		return r
	}, match[1])
	return digits, match[2], withPoint.MatchString(digits), withComma.MatchString(digits)
}

// learnDecimal looks in the numeric columns for numbers that only one decimal
// mark explains. With no columns named, it looks in all but the first.
func (t *table) learnDecimal(columns ...int) {
	var points, commas bool
	for _, r := range t.rows {
		for i, cell := range r.cells {
			if strings.ContainsAny(cell, ".,") && !t.stored(cell) && (len(columns) == 0 && i > 0 || slices.Contains(columns, i)) {
				_, _, point, comma := readings(cell)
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
func (t *table) stored(cell string) bool { return t.sheet != "" && !t.typed[cell] }

// quantity reads a number that may carry one of the units; a bare one is multiplied by bare.
func (t *table) quantity(text string, units map[string]float64, bare float64) (float64, error) {
	if plain, err := strconv.Atoi(text); err == nil {
		return scaled(float64(plain), bare), nil
	}
	digits, unit, point, comma := readings(text)
	if point && comma && strings.ContainsAny(digits, ".,") && !t.stored(text) {
		// 1.234 and 1,234 go by the rest of the file, or else by its separator.
		usual := t.sheet == "" && strings.Contains(digits, ",") == (t.separator == ';')
		if t.decimal == 0 && !usual {
			return 0, fmt.Errorf("%q is ambiguous: its mark may set off decimals or thousands; say which with --decimal point or --decimal comma", text)
		}
		point = t.decimal == '.' || t.decimal == 0 && t.separator != ';'
	}
	marks := strings.NewReplacer(" ", "", ".", "", ",", ".")
	if point {
		marks = strings.NewReplacer(" ", "", ",", "")
	}
	value, err := finite(marks.Replace(digits))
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
	return tidy(value * factor)
}

// whole reads a count of slots.
func (t *table) whole(text string) (int, error) {
	value, err := t.quantity(text, slotUnits, 1)
	if err == nil && (value != math.Trunc(value) || math.Abs(value) > math.MaxInt32) {
		err = fmt.Errorf("%.40q is not a whole number of slots", text)
	}
	return int(value), err
}

// isBlank reports whether a cell is one of the ways to write "nothing".
func isBlank(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "-", "–", "—", "n/a", "na", "null", "none":
		return true
	}
	return false
}
