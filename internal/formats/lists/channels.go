package lists

// Blocks that are named by a channel of the fixed grid, or by a wavelength.

import (
	"fmt"
	"math"

	"symfree/internal/formats/grid"
	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
	"symfree/internal/formats/table"
	"symfree/internal/phrase/words"
)

var channelRoles = []string{"channel", "itu_channel"}

// channelOf returns a row's cell for its channel, as [grid.Origin.OfCentre] reads it. A bare number is
// the ITU's only under a header that says so, since makers count their channels in other ways.
func channelOf(h *table.Header, r input.Row, prefix string) table.Cell {
	c := h.Cell(r, prefix+"itu_channel")
	if c.Blank() {
		return h.Cell(r, prefix+"channel")
	}
	if n, unit, err := number.Either(c.Text); err == nil && unit == "" && n < 100 {
		c.Text = "C" + c.Text
	}
	return c
}

// hasChannels reports whether some row names a channel or a wavelength.
func hasChannels(h *table.Header) bool {
	if !h.Has(channelRoles...) {
		return false
	}
	for r := range h.Body() {
		if _, err := grid.Origin(0).OfCentre(channelOf(h, r, "").Text); err == nil {
			return true
		}
	}
	return false
}

func (s *spectrum) channel(r input.Row) (position float64, given bool, err error) {
	c := channelOf(s.Header, r, s.prefix)
	if c.Blank() {
		return 0, false, nil
	}
	position, err = s.file.Origin.OfCentre(c.Text)
	if err != nil {
		err = fmt.Errorf("%w; say what bare numbers count with --column itu_channel=NAME or --column first_slot=NAME", err)
	}
	return position, true, c.Blame(err)
}

// channelWidth returns the slots of a row's numbered channel: 100 GHz, or 50 if any in the list lies
// between two of those. A wavelength or a frequency tells no width, and gets 0.
func (s *spectrum) channelWidth(r input.Row) float64 {
	if _, numbered := grid.Channel(channelOf(s.Header, r, s.prefix).Text); !numbered {
		return 0
	}
	if s.spacing == 0 {
		s.spacing = 100 / grid.SlotGHz
		for other := range s.Body() {
			for _, prefix := range []string{"", backup} {
				if n, _ := grid.Channel(channelOf(s.Header, other, prefix).Text); n != math.Trunc(n) {
					s.spacing = 50 / grid.SlotGHz
				}
			}
		}
	}
	s.spaced++
	return s.spacing
}

// PinAdvice lists the ways to give a pin, and the columns that were none of them.
func PinAdvice(passedOver []string) string {
	advice := "give a path, and a block as first_slot and slots, start_thz and end_thz, n and m, " +
		"centre_thz or wavelength (nm) and width (GHz), or a channel such as C21"
	if passedOver != nil {
		advice += fmt.Sprintf("; the columns %s were not understood (see --column)", words.Some(passedOver))
	}
	return advice
}

func freeNames(h *table.Header) (names []string) {
	for _, name := range h.Free() {
		names = append(names, name)
	}
	return names
}
