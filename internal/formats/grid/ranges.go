package grid

// Ranges of spectrum as people write them.

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"symfree/internal/formats/number"
	"symfree/rsa"
)

// RangeForms ends a message about a range that cannot be read.
const RangeForms = "a range such as 1-8, 191.3-191.4THz, 1530-1565nm, C21-C36 or n=-280:m=8"

var (
	slotRange = regexp.MustCompile(`^(\d{1,9})(?:\s*[-–]\s*(\d{1,9}))?$`)
	unitRange = regexp.MustCompile(`(?i)^([\d.]+\s*(?:[tg]hz|nm)?)\s*[-–]\s*([\d.]+\s*(?:[tg]hz|nm))$`)
	gridBlock = regexp.MustCompile(`(?i)^n\s*=?\s*([-+]?\d{1,6})[\s:/]*m\s*=?\s*([1-9]\d{0,5})$`)
)

// OfRange returns the positions of the two edges of a range: of slots, frequencies, wavelengths or
// ITU channels, or a block by N and M.
func (o Origin) OfRange(text string) (a, b float64, ok bool) {
	whole := func(digits string) int {
		n, _ := strconv.Atoi(digits) // the patterns leave no fault
		return n
	}
	if match := slotRange.FindStringSubmatch(text); match != nil {
		first, last := whole(match[1]), whole(cmp.Or(match[2], match[1]))
		return float64(first - 1), float64(last), 0 < first && first <= last
	}
	if match := unitRange.FindStringSubmatch(text); match != nil {
		a, aErr := o.OfEdge(strings.TrimSpace(match[1]))
		b, bErr := o.OfEdge(match[2])
		return a, b, aErr == nil && bErr == nil
	}
	if match := gridBlock.FindStringSubmatch(text); match != nil {
		centre, width := o.OfN(whole(match[1])), float64(whole(match[2]))
		return centre - width/2, centre + width/2, true
	}
	return o.ofChannels(strings.ReplaceAll(text, "–", "-"))
}

// ofChannels returns the outer edges of one channel, or of two with a dash between them.
func (o Origin) ofChannels(text string) (low, high float64, ok bool) {
	first, ok := Channel(text)
	last := first
	for at := 0; !ok && at < len(text); at++ {
		if text[at] == '-' {
			var other bool
			first, ok = Channel(strings.TrimSpace(text[:at]))
			last, other = Channel(strings.TrimSpace(text[at+1:]))
			ok = ok && other
		}
	}
	low, high = o.OfChannels(min(first, last), max(first, last))
	return low, high, ok
}

// OfChannels returns the lower edge of one numbered channel and the upper edge of another. They are
// 100 GHz wide, or 50 if either lies between two of those.
func (o Origin) OfChannels(first, last float64) (low, high float64) {
	half := 50 / SlotGHz
	if first != math.Trunc(first) || last != math.Trunc(last) {
		half /= 2
	}
	return o.ofTHz(190+first/10) - half, o.ofTHz(190+last/10) + half
}

// OfEdge returns the position of a frequency or of a wavelength in nm.
func (o Origin) OfEdge(text string) (float64, error) {
	if thz, ok := ofWavelength(text); ok {
		return o.ofTHz(thz), nil
	}
	return o.OfFrequency(text)
}

// Tuning reads a list of ranges. Each keeps the slots that lie wholly within it, from slot 1 up.
func (o Origin) Tuning(list string) (spans []rsa.Span, err error) {
	for _, text := range strings.FieldsFunc(list, func(r rune) bool { return strings.ContainsRune(",;|\n", r) }) {
		a, b, ok := o.OfRange(strings.TrimSpace(text))
		span := rsa.Span{First: max(int(math.Ceil(min(a, b)-slack)), 0) + 1, Last: int(math.Floor(max(a, b) + slack))}
		switch {
		case !ok || span.Last > rsa.MaxSlot:
			return nil, fmt.Errorf("%.40q is not %s, within slots 1 to %d", text, RangeForms, rsa.MaxSlot)
		case span.Last < 1:
			return nil, fmt.Errorf("%.40q lies below slot 1, which begins at %v THz; lower --grid-start", text, THz(int(o)))
		case span.Last < span.First:
			return nil, fmt.Errorf("%.40q holds no whole slot", text)
		}
		spans = append(spans, span)
	}
	if len(spans) == 0 || len(spans) > rsa.MaxTuning {
		return nil, fmt.Errorf("it must have from 1 to %d ranges", rsa.MaxTuning)
	}
	return spans, nil
}

// Step reads the spacing of a grid, in slots or in GHz.
func Step(text string) (int, error) {
	slots, unit, err := number.Either(text)
	if strings.EqualFold(unit, "GHz") {
		slots /= SlotGHz
	} else if unit != "" && number.SlotUnits[strings.ToLower(unit)] == 0 {
		slots = 0
	}
	if err != nil || slots != math.Trunc(slots) || slots < 1 || slots > rsa.MaxWidth {
		return 0, fmt.Errorf("%.40q is neither a whole number of slots from 1 to %d, nor a multiple of 12.5 GHz such as 50GHz", text, rsa.MaxWidth)
	}
	return int(slots), nil
}
