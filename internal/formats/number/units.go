package number

import (
	"regexp"
	"slices"
	"strings"
)

// Units gives the factor of each unit, written in lower case, to the one that symfree uses.
type Units map[string]float64

// RateUnits gives Gbps for one of each unit.
var RateUnits = func() Units {
	units := Units{"bps": 1e-9, "b/s": 1e-9, "bit/s": 1e-9, "bits/s": 1e-9, "gbe": 1, "ge": 1, "gig": 1}
	for prefix, factor := range map[string]float64{"k": 1e-6, "m": 1e-3, "g": 1, "t": 1e3} {
		for _, suffix := range []string{"", "b", "bps", "b/s", "bs", "bit", "bits", "bitps", "bit/s", "bits/s", "b/sec", "bit/sec", "bits/sec"} {
			units[prefix+suffix] = factor
		}
	}
	return units
}()

// LengthUnits gives km for one of each unit.
var LengthUnits = func() Units {
	units := Units{"m": 1e-3, "cm": 1e-5, "mi": 1.609344, "nmi": 1.852, "ft": 0.0003048, "foot": 0.0003048, "feet": 0.0003048}
	for word, factor := range map[string]float64{"km": 1, "kilometre": 1, "kilometer": 1, "metre": 1e-3, "meter": 1e-3, "centimetre": 1e-5, "centimeter": 1e-5, "mile": 1.609344} {
		units[word], units[word+"s"] = factor, factor
	}
	return units
}()

// SlotUnits are the words for a slot.
var SlotUnits = Units{"slot": 1, "slots": 1}

// InBytes reports whether a text holds a rate such as MB/s, which differs from Mb/s only in case.
func InBytes(text string) bool { return strings.Contains(text, "B/s") || strings.Contains(text, "Bps") }

// Of returns the factor of a unit as it is written after a number.
func (u Units) Of(unit string) (float64, bool) {
	factor, known := u[strings.ToLower(unit)]
	return factor, known && !InBytes(unit)
}

var spelledRate = regexp.MustCompile(`^(?:(k)(?:ilo)?|(m)(?:ega)?|(g)(?:iga)?|(t)(?:era)?)?(bit|byte)s?(?:(?:per|/|p)s(?:ec(?:ond)?)?)?$`)

// Rate returns the Gbps of a unit that a file states in a field of its own, where it
// may be spelled out, as in SNDlib's MBITPERSEC.
func Rate(unit string) (float64, bool) {
	match := spelledRate.FindStringSubmatch(strings.NewReplacer(" ", "", "_", "").Replace(strings.ToLower(unit)))
	if match == nil {
		return RateUnits.Of(unit)
	}
	factor := RateUnits[strings.Join(match[1:5], "")+"bps"]
	if match[5] == "byte" {
		factor *= 8
	}
	return factor, true
}

// captionWord matches a word, with what comes just before it.
var captionWord = regexp.MustCompile(`(?i)((?:[(\[]\s*)?\bin\s+|[(\[]\s*|\d\s*)?([\pL/]+)`)

// everyday are units that are as often plain words, as in "last mile".
var everyday = []string{"slot", "slots", "mile", "metre", "meter", "foot", "feet"}

// In returns the unit that titles or remarks name, or "" if they name none or
// disagree. One after a number, as in "the 400 Gbps upgrade", is not meant for the
// table. A short or everyday word must stand alone, in brackets or after "in".
func (u Units) In(captions ...string) (unit string) {
	for _, caption := range captions {
		for _, match := range captionWord.FindAllStringSubmatch(caption, -1) {
			before, word := match[1], strings.ToLower(match[2])
			plain := len(word) > 2 && !slices.Contains(everyday, word) || word == "km" || len(word) > 1 && match[2] == caption
			switch {
			case u[word] == 0 || strings.ContainsAny(before, "0123456789") || before == "" && !plain:
			case unit != "" && u[word] != u[strings.ToLower(unit)]:
				return ""
			default:
				unit = match[2]
			}
		}
	}
	return unit
}
