package lists

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"symfree/internal/formats/grid"
	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
	"symfree/internal/formats/table"
	"symfree/rsa"
)

// Where a block lies and how wide it is: in slots, as N and M, or in frequencies.

var hertz = number.Units{"thz": 1e3, "ghz": 1, "hz": 1e-9}

// edgeUnits are those of an edge. Its number tells which it has, so the factors are not used.
var edgeUnits = number.Units{"thz": 1e3, "ghz": 1, "hz": 1e-9, "nm": 1}

var widthUnits = []string{"slot", "slots", "ghz"}

// spectrumColumns returns the columns of a block, with more names for its first and last slot.
func spectrumColumns(first, last string) []table.Column {
	return []table.Column{
		{Role: "slots", Names: "width numslots nslots numberofslots slotcount frequencyslots spectrumslots fs fsu fsus nbrslots nbslots noofslots", Shared: slicesNames + " slice", WithUnit: "demand bandwidth", Units: number.SlotUnits, OtherUnits: widthUnits},
		{Role: "first_slot", Names: first + " firstslot startslot slotstart fromslot"},
		{Role: "last_slot", Names: last + " lastslot endslot slotend toslot"},
		{Role: "width_ghz", WithUnit: "width bandwidth spectrum slotwidth channelwidth", Units: number.Units{"ghz": 1}},
		{Role: "centre_thz", Names: "centrefrequency centerfrequency centralfrequency centrefreq centerfreq frequency freq centre center", Units: hertz},
		{Role: "start_thz", Names: "startfrequency startfreq minfrequency lowerfrequency fmin", WithUnit: "start first from low lower min", Units: edgeUnits, Qualified: true},
		{Role: "end_thz", Names: "endfrequency endfreq stopfrequency maxfrequency upperfrequency fmax", WithUnit: "end stop last to high upper max", Units: edgeUnits, Qualified: true},
		{Role: "channel", Names: "wavelength lambda centrewavelength centerwavelength centralwavelength channel ch channelnumber channelno", Units: number.Units{"nm": 1}},
		{Role: "itu_channel", Names: "ituchannel itu ituch ituchannelnumber dwdmchannel itugrid"},
		{Role: "n", Names: "n"},
		{Role: "m", Names: "m"},
	}
}

// placeRoles say where a block lies, the first that a row fills deciding.
var (
	gridRoles  = []string{"first_slot", "start_thz", "n", "centre_thz"}
	placeRoles = slices.Concat(gridRoles, channelRoles)
)

// A spectrum reads the blocks of a list.
type spectrum struct {
	*table.Header
	file               *input.File
	prefix             string // of its roles
	widened, disagreed int
	spacing            float64 // the slots of a channel that states no width, once needed
	spaced             int
}

// Cell returns the cell of a row that has a role for this block.
func (s *spectrum) Cell(r input.Row, role string) table.Cell { return s.Header.Cell(r, s.prefix+role) }

// isWidth reports whether a cell has the unit of a width, as one under "bandwidth" may.
func isWidth(text string) bool {
	return number.HasUnit(text) && slices.ContainsFunc(widthUnits, func(unit string) bool { return strings.HasSuffix(strings.ToLower(text), unit) })
}

// width returns the slots that a row states, or 0. They may end in a fraction.
func (s *spectrum) width(r input.Row) (float64, error) {
	for _, role := range []string{"slots", "m", "width_ghz", "gbps"} {
		switch c := s.Cell(r, role); {
		case c.Blank() || role == "gbps" && !isWidth(c.Text):
		case role == "width_ghz" || strings.HasSuffix(strings.ToLower(c.Text), "ghz"):
			ghz, err := s.Quantity(c.Text, hertz, 1)
			if err == nil && math.Abs(ghz) > rsa.MaxSlot*grid.SlotGHz {
				err = fmt.Errorf("%.40q is too wide; give GHz", c.Text)
			}
			return ghz / grid.SlotGHz, c.Blame(err)
		default:
			slots, err := c.Whole()
			return float64(slots), err
		}
	}
	return 0, nil
}

// edge returns the position of a block's lower or upper edge, which a cell gives as a slot, an ITU channel, a frequency or a wavelength.
func (s *spectrum) edge(r input.Row, slot, frequency string, lower bool) (position float64, given bool, err error) {
	c := s.Cell(r, slot)
	if n, numbered := grid.Channel(c.Text); numbered {
		low, high := s.file.Origin.OfChannels(n, n)
		if lower {
			return low, true, nil
		}
		return high, true, nil
	}
	if unit := strings.ToLower(c.Text); !c.Blank() && !strings.HasSuffix(unit, "hz") && !strings.HasSuffix(unit, "nm") {
		n, err := c.Whole()
		if err == nil && n < 1 {
			err = c.Blame(errors.New("slots count from 1"))
		}
		if lower {
			n--
		}
		return float64(n), true, err
	}
	if c.Blank() {
		c = s.Cell(r, frequency)
	}
	if c.Blank() {
		return 0, false, nil
	}
	position, err = s.file.Origin.OfEdge(c.Text)
	if _, notHertz := s.file.Origin.OfFrequency(c.Text); err == nil && notHertz != nil && s.Cell(r, "last_slot").Blank() && s.Cell(r, "end_thz").Blank() {
		err = errors.New("wavelengths run against the slots, so give both edges, or the centre under wavelength")
	}
	return position, true, c.Blame(err)
}

func (s *spectrum) centre(r input.Row) (position float64, given bool, err error) {
	if c := s.Cell(r, "n"); !c.Blank() {
		n, err := c.Whole()
		return s.file.Origin.OfN(n), true, err
	}
	c := s.Cell(r, "centre_thz")
	if c.Blank() {
		return 0, false, nil
	}
	position, err = s.file.Origin.OfCentre(c.Text)
	return position, true, c.Blame(err)
}

// block returns a row's slots, and whether the row says where they lie. If not, they begin at 1.
// Without a width, Last is below First.
func (s *spectrum) block(r input.Row) (b grid.Block, placed bool, err error) {
	width, widthErr := s.width(r)
	low, hasLow, lowErr := s.edge(r, "first_slot", "start_thz", true)
	high, hasHigh, highErr := s.edge(r, "last_slot", "end_thz", false)
	centre, hasCentre, centreErr := s.centre(r)
	if !hasLow && !hasHigh && !hasCentre {
		centre, hasCentre, centreErr = s.channel(r)
		if hasCentre && width == 0 {
			width = s.channelWidth(r)
		}
	}
	inSlots := !s.Cell(r, "last_slot").Blank() && !number.HasUnit(s.Cell(r, "last_slot").Text)
	err = cmp.Or(widthErr, lowErr, highErr, centreErr)
	switch {
	case err != nil:
		return b, false, err
	case width < 0:
		return b, false, s.Fault(r, "the rate or width is negative")
	case hasLow && width == 0 && hasHigh && inSlots && high <= low:
		return b, false, s.Fault(r, "slots %v to %v are not a range", low+1, high)
	case hasLow && width == 0 && hasHigh:
		b = grid.Cover(low, high)
	case hasLow:
		b = grid.Cover(low, low+width)
	case hasCentre && width > 0:
		b = grid.Around(centre, width)
	case hasCentre || hasHigh:
		return b, false, s.Fault(r, "a block needs its first slot, or else its centre and its width, as slots or width (GHz)")
	default:
		return grid.Block{First: 1, Last: grid.Slots(width * grid.SlotGHz)}, false, nil
	}
	if b.Widened && width == 0 && !hasHigh {
		return b, false, s.Fault(r, "a block that begins within a slot needs its width")
	}
	if b.Widened {
		s.widened++
	}
	if b.Last >= b.First && (hasHigh && width > 0 && math.Abs(high-float64(b.Last)) >= 1 || hasCentre && math.Abs(2*centre-float64(b.First-1+b.Last)) > 1) {
		s.disagreed++
	}
	return b, true, nil
}

func (s *spectrum) note() {
	s.file.Tally(s.spaced, "channel", fmt.Sprintf("took %%s without a width to be %v GHz wide", s.spacing*grid.SlotGHz))
	s.file.Tally(s.widened, "block", "widened %s to whole slots")
	s.file.Tally(s.disagreed, "block", "went by the first slot and the width for %s whose other columns disagree (see --grid-start)")
}
