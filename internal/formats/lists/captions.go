package lists

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
)

// The unit that a title, a remark or the corner of a matrix gives to demands.

var (
	spelledRate  = regexp.MustCompile(`(?i)\b(?:(k)ilo|(m)ega|(g)iga|(t)era)-?bits?(?:\s*(?:per|/)\s*s(?:ec(?:ond)?)?)?\b`)
	spelledSlots = regexp.MustCompile(`(?i)(?:\b(?:numbers? of|no\. of|in|units?\s*[:=])\s*|[(\[])(?:(?:frequency|spectrum|spectral) )?(?:slots|fsus?|fs)\b`)
	multiple     = regexp.MustCompile(`(?i)(?:\b(?:units?|multiples?) of|\bunits?\s*[:=]|(?:^|[\s(\[])[x×*])\s*([1-9]\d*(?:\.\d{1,2})?)\s*([a-z/]+)`)
	// otherUnit matches what is neither a rate nor slots, and so must not pass for Gbps.
	otherUnit = regexp.MustCompile(`(?i)(?:\b(?:in|numbers? of|units?\s*[:=])\s*|[(\[]|^)(ghz|wavelengths|lambdas|lightpaths|channels|erlangs?|(?:kilo|mega|giga|tera)?bytes)\s*(?:$|[)\].,;/]|per\b)`)
)

// captionUnit returns the unit that the text around a table names, if any demand lacks one.
func captionUnit(f *input.File, traffic *draft.Traffic, captions []string) string {
	if !slices.ContainsFunc(traffic.Demands, func(d draft.Demand) bool { return d.Unitless }) {
		return ""
	}
	plain, scaled, other := make([]string, len(captions)), "", ""
	for i, caption := range captions {
		plain[i] = spelledSlots.ReplaceAllString(spelledRate.ReplaceAllString(caption, "$1$2$3${4}bit/s"), " in slots")
		scaled = cmp.Or(scaled, multipleIn(plain[i]))
		if match := otherUnit.FindStringSubmatch(caption); match != nil {
			other = match[1]
		}
	}
	unit := cmp.Or(scaled, demandUnits.In(plain...), other)
	if unit != "" {
		f.Note("the text around the demands says %s", unit)
	}
	return unit
}

// multipleIn returns the "10 Gbps" of a text such as "in units of 10 Gbps", or "".
func multipleIn(text string) string {
	if match := multiple.FindStringSubmatch(text); match != nil && number.RateUnits[strings.ToLower(match[2])] != 0 {
		return match[1] + " " + match[2]
	}
	return ""
}

// cornerUnit returns the unit in the corner of a matrix, whose every word is meant for it, however short.
func cornerUnit(corner string) (unit string) {
	words := strings.FieldsFunc(corner, func(r rune) bool { return strings.ContainsRune(" ()[],_", r) })
	for _, word := range words {
		if demandUnits[strings.ToLower(word)] != 0 && len(word) > 1 {
			unit = word
		}
	}
	return cmp.Or(multipleIn(corner), unit)
}
