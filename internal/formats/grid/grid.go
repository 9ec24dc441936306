// Package grid places slots on the flexible grid of ITU-T G.694.1, where a block's
// centre is 193.1 THz + N × 6.25 GHz and its width M × 12.5 GHz. M is its number of slots.
package grid

import (
	"fmt"
	"math"
	"strings"

	"symfree/internal/formats/number"
)

const (
	anchorTHz = 193.1
	stepTHz   = 0.00625
	// SlotGHz is the width of a slot.
	SlotGHz = 12.5
	// DefaultStart is the lower edge of slot 1 in THz, near the bottom of the C band.
	DefaultStart = 191.3
	// slack, in slots, forgives a frequency that was rounded to a whole GHz.
	slack = 0.05
)

// An Origin is the N of slot 1's lower edge. Its methods measure positions in slots
// from that edge, so that slot s lies between s-1 and s.
type Origin int

// At returns the origin at a frequency, which must lie on the grid.
func At(thz float64) (Origin, error) {
	steps := (thz - anchorTHz) / stepTHz
	if !optical(thz) || math.Abs(steps-math.Round(steps)) > 1e-6 {
		return 0, fmt.Errorf("%v THz is not 193.1 THz plus a multiple of 6.25 GHz", thz)
	}
	return Origin(math.Round(steps)), nil
}

func optical(thz float64) bool { return thz > 100 && thz < 400 }

// THz returns the frequency of an N.
func THz(n int) float64 { return number.Tidy(anchorTHz + float64(n)*stepTHz) }

// Centre returns the N of a block.
func (o Origin) Centre(first, slots int) int { return int(o) + 2*(first-1) + slots }

// OfN returns the position of an N.
func (o Origin) OfN(n int) float64 { return float64(n-int(o)) / 2 }

func (o Origin) ofTHz(thz float64) float64 { return ((thz-anchorTHz)/stepTHz - float64(o)) / 2 }

// OfFrequency returns the position of a frequency in THz, GHz or Hz. Only one unit
// makes light of a number, so it needs none, and either decimal mark will do.
func (o Origin) OfFrequency(text string) (float64, error) {
	value, unit, err := number.Either(text)
	for name, perTHz := range map[string]float64{"thz": 1, "ghz": 1e3, "mhz": 1e6, "hz": 1e12} {
		if thz := value / perTHz; err == nil && optical(thz) && (unit == "" || strings.EqualFold(unit, name)) {
			return o.ofTHz(thz), nil
		}
	}
	return 0, fmt.Errorf("%.40q is not a frequency such as 193.1 THz", text)
}

// A Block is the slots from First to Last. They may lie below slot 1.
type Block struct {
	First, Last int
	Widened     bool // to whole slots
}

// Cover returns the slots that lie between two positions, in whole or in part.
func Cover(a, b float64) Block {
	low, high := min(a, b), max(a, b)
	from, to := math.Floor(low+slack), math.Ceil(high-slack)
	return Block{First: int(from) + 1, Last: int(to), Widened: low-from > slack || to-high > slack}
}

// Around returns the slots that a width, in slots, takes about a position.
func Around(centre, width float64) Block { return Cover(centre-width/2, centre+width/2) }

// Slots returns the whole slots that a width in GHz needs.
func Slots(ghz float64) int { return int(min(math.Ceil(ghz/SlotGHz-1e-9), math.MaxInt32)) }
