// Package number reads numbers and their units as people write them.
package number

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// Tidy drops the noise that a change of unit leaves in the last digits.
func Tidy(value float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 14, 64), 64)
	return rounded
}

var (
	numberAndUnit = regexp.MustCompile(`^([-+−]?[\d.,](?:[\d.,'’\s\p{Zs}]*\d)?\.?(?:[eE][-+]?\d+)?)[\s\p{Zs}]*([\pL/]*)$`)
	withPoint     = regexp.MustCompile(`^[-+]?(\d*|[1-9]\d{0,2}(,\d{3})+|[1-9]\d?(,\d\d)+,\d{3}|[1-9]\d{0,2}( \d{3})+)(\.\d*)?([eE][-+]?\d+)?$`)
	withComma     = regexp.MustCompile(`^[-+]?(\d*|[1-9]\d{0,2}(\.\d{3})+|[1-9]\d{0,2}( \d{3})+)(,\d+)?([eE][-+]?\d+)?$`)
)

// Readings returns a number's unit, and whether it can be read with a decimal point and with a decimal comma.
func Readings(text string) (digits, unit string, point, comma bool) {
	match := numberAndUnit.FindStringSubmatch(width.Fold.String(text)) // an East Asian keyboard types wide digits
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

// IsBlank reports whether a cell is one of the ways to write "nothing".
func IsBlank(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "-", "–", "—", "n/a", "na", "nan", "null", "none":
		return true
	}
	return false
}

// Finite reads a number as programs write it.
func Finite(text string) (float64, error) {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) || strings.ContainsAny(text, "xX_") {
		return 0, fmt.Errorf("%.40q is not a number", text)
	}
	return value, nil
}

// Is reports whether a cell is a number, with or without a unit.
func Is(cell string) bool {
	_, _, point, comma := Readings(cell)
	return point || comma
}

// Value returns the number that the digits of [Readings] make, with a decimal point or a decimal comma.
func Value(digits string, point bool) (float64, error) {
	if point {
		return Finite(pointMarks.Replace(digits))
	}
	return Finite(commaMarks.Replace(digits))
}

var (
	pointMarks = strings.NewReplacer(" ", "", ",", "")
	commaMarks = strings.NewReplacer(" ", "", ".", "", ",", ".")
)

// Either reads a number and its unit. A mark that may set off decimals is taken to.
func Either(text string) (value float64, unit string, err error) {
	digits, unit, point, comma := Readings(text)
	value, err = Value(digits, point && (!comma || !strings.Contains(digits, ",")))
	if err != nil || !point && !comma {
		return 0, "", fmt.Errorf("%.40q is not a number", text)
	}
	return value, unit, nil
}

// HasUnit reports whether a number ends in a unit.
func HasUnit(text string) bool {
	last, _ := utf8.DecodeLastRuneInString(text)
	return unicode.IsLetter(last)
}

// IsInfinite reports whether a cell is one of the ways to write infinity.
func IsInfinite(cell string) bool {
	return slices.Contains([]string{"inf", "infinity", "∞"}, strings.ToLower(strings.TrimLeft(cell, "+-")))
}

// Scaled returns a value in another unit.
func Scaled(value, factor float64) float64 {
	if factor == 1 {
		return value
	}
	return Tidy(value * factor)
}
