// Package number reads numbers and their units as people write them.
package number

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// RateUnits gives Gbps for one of each unit, written in lower case.
var RateUnits = func() map[string]float64 {
	units := map[string]float64{"bps": 1e-9, "bit/s": 1e-9, "gbe": 1, "ge": 1, "gig": 1}
	for prefix, factor := range map[string]float64{"k": 1e-6, "m": 1e-3, "g": 1, "t": 1e3} {
		for _, suffix := range []string{"", "b", "bps", "b/s", "bs", "bit", "bits", "bit/s", "bits/s"} {
			units[prefix+suffix] = factor
		}
	}
	return units
}()

// LengthUnits gives km for one of each unit.
var LengthUnits = map[string]float64{"km": 1, "kms": 1, "m": 1e-3, "metres": 1e-3, "meters": 1e-3, "mi": 1.609344, "miles": 1.609344}

var SlotUnits = map[string]float64{"slot": 1, "slots": 1}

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

// IsBlank reports whether a cell is one of the ways to write "nothing".
func IsBlank(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "-", "–", "—", "n/a", "na", "null", "none":
		return true
	}
	return false
}

func Finite(text string) (float64, error) {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) || strings.ContainsAny(text, "xX_") {
		return 0, fmt.Errorf("%.40q is not a number", text)
	}
	return value, nil
}

func Is(cell string) bool {
	_, _, point, comma := Readings(cell)
	return point || comma
}
