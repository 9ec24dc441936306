package lists

// A modulation table as a list of a transponder's modes.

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

var modeList = &table.Kind{
	Part: input.Modes,
	Columns: []table.Column{
		{Role: "gbps", Names: "rate bitrate datarate linerate capacity speed", Units: number.RateUnits, AnyName: true, Required: true},
		{Role: "slots", Names: "width numslots nslots numberofslots frequencyslots fs fsu", Units: number.SlotUnits, OtherUnits: widthUnits},
		{Role: "width_ghz", Names: "spacing channelspacing minspacing", WithUnit: "width bandwidth spectrum slotwidth channelwidth", Units: number.Units{"ghz": 1}},
		{Role: "max_km", Names: "reach maxreach maxlength maxdistance maximumreach opticalreach distance range", WithUnit: "max maximum", Units: number.LengthUnits},
		{Role: "max_hops", Names: "maxhops maximumhops hoplimit hops"},
		{Role: "min_gsnr_db", Names: "mingsnr requiredgsnr gsnr gsnrthreshold", Units: number.Units{"db": 1}, Qualified: true},
		{Role: "name", Names: "name mode modulation format modulationformat"},
	},
	Unheeded: []table.Unheeded{{Names: "osnr osnrdb requiredosnr requiredosnrdb minosnr minosnrdb snr snrdb", Outcome: "it limits no path; if it is the least GSNR in 0.1 nm, read it with --column min_gsnr_db=NAME"}},
	Complete: func(h *table.Header) bool { return h.Has("slots", "width_ghz") },
}

// Limits that keep the table small, as it has a level for each mix of limits.
const maxModes, maxLevels = 200, 200

// A mode carries a rate in some slots, within the limits of its level, which has no widths.
type mode struct {
	rsa.Level
	gbps  float64
	slots int
}

// ReadModes reads a list with a row for each mode. The table gives each rate the fewest slots of any
// mode that reaches: of one that is as fast or faster, or of several alike side by side.
func ReadModes(f *input.File) (*rsa.Modulation, error) {
	h, err := modeList.Find(f)
	if h == nil {
		return nil, cmp.Or(err, table.Lacks(f, input.Modes, "header such as `gbps,slots,reach` or `rate,width (GHz),reach (km)`, nor is it JSON"))
	}
	if err := h.Accept(); err != nil {
		return nil, err
	}
	var modes []mode
	for r := range h.Body() {
		m, err := readMode(&spectrum{Header: h, file: f}, r)
		if err != nil {
			return nil, err
		}
		if len(modes) == maxModes {
			return nil, h.Fault(r, "the table passes the limit of %d modes", maxModes)
		}
		modes = append(modes, m)
	}
	if modes == nil {
		return nil, errors.New("the table has no mode")
	}
	if !h.Has("max_km", "max_hops", "min_gsnr_db") {
		f.Warn("no column gives a reach, so every mode reaches any distance (see --column max_km=NAME)")
	}
	return tableOf(modes)
}

func readMode(s *spectrum, r input.Row) (m mode, err error) {
	// figure reads a cell that must be above zero, or 0 for one that sets no limit.
	figure := func(role string) float64 {
		c := s.Cell(r, role)
		if err != nil || c.Blank() || isUnlimited(c.Text) {
			return 0
		}
		var value float64
		if value, err = c.Quantity(); err == nil && !(value > 0) {
			err = c.Blame(errors.New("it must be above zero"))
		}
		return value
	}
	m.Name, m.gbps, m.MaxKm, m.MinGSNRdB = s.Name(r, "name"), figure("gbps"), figure("max_km"), figure("min_gsnr_db")
	hops := figure("max_hops")
	width, widthErr := s.width(r)
	m.MaxHops, m.slots = int(min(hops, rsa.MaxNodes)), grid.Slots(width*grid.SlotGHz)
	switch err = cmp.Or(err, widthErr); {
	case err != nil:
	case m.gbps == 0 || m.slots < 1 || m.slots > rsa.MaxWidth:
		err = s.Fault(r, "a mode needs a rate, and a width of 1 to %d slots; take out totals and remarks", rsa.MaxWidth)
	case hops != math.Trunc(hops):
		err = s.Fault(r, "%v is not a whole number of hops", hops)
	case m.MinGSNRdB > 100:
		err = s.Fault(r, "a GSNR of %v dB passes the limit of 100", m.MinGSNRdB)
	}
	return m, err
}

// stricter returns the limits of a path that is within both.
func stricter(a, b rsa.Level) rsa.Level {
	lower := func(x, y float64) float64 { return cmp.Or(min(x, y), max(x, y)) } // zero is none
	return rsa.Level{MaxHops: int(lower(float64(a.MaxHops), float64(b.MaxHops))), MaxKm: lower(a.MaxKm, b.MaxKm), MinGSNRdB: max(a.MinGSNRdB, b.MinGSNRdB)}
}

func sameLimits(a, b rsa.Level) bool {
	return a.MaxHops == b.MaxHops && a.MaxKm == b.MaxKm && a.MinGSNRdB == b.MinGSNRdB
}

// tableOf makes a level of each set of modes that reach some path together. A path takes the first
// level that it is within, so those with more modes come first.
func tableOf(modes []mode) (*rsa.Modulation, error) {
	t := new(rsa.Modulation)
	for _, m := range modes {
		t.Gbps = append(t.Gbps, m.gbps)
		for _, other := range append([]rsa.Level{{}}, t.Levels...) {
			if both := stricter(m.Level, other); !slices.ContainsFunc(t.Levels, func(l rsa.Level) bool { return sameLimits(l, both) }) {
				t.Levels = append(t.Levels, both)
			}
		}
		if len(t.Levels) > maxLevels {
			return nil, fmt.Errorf("its limits make more than %d different sets of modes; limit all by km, or all by GSNR", maxLevels)
		}
	}
	slices.Sort(t.Gbps)
	t.Gbps = slices.Compact(t.Gbps)
	reaching := func(l rsa.Level) []mode {
		return slices.DeleteFunc(slices.Clone(modes), func(m mode) bool { return !sameLimits(stricter(m.Level, l), l) })
	}
	slices.SortStableFunc(t.Levels, func(a, b rsa.Level) int { return len(reaching(b)) - len(reaching(a)) })
	for n := range t.Levels {
		level, usable := &t.Levels[n], reaching(t.Levels[n])
		var names []string
		for _, gbps := range t.Gbps {
			best := slices.MinFunc(usable, func(a, b mode) int { return cmp.Or(a.slotsFor(gbps)-b.slotsFor(gbps), cmp.Compare(a.gbps, b.gbps)) })
			level.Slots = append(level.Slots, best.slotsFor(gbps))
			if best.slotsFor(gbps) > rsa.MaxWidth {
				return nil, fmt.Errorf("%v Gbps in its mode of %v Gbps passes the limit of %d slots; check the units", gbps, best.gbps, rsa.MaxWidth)
			}
			if best.Name != "" && !slices.Contains(names, best.Name) {
				names = append(names, best.Name)
			}
		}
		level.Name = strings.Join(names, " / ")
	}
	return t, nil
}

// slotsFor returns the width of as many of the mode as a rate takes.
func (m mode) slotsFor(gbps float64) int {
	return int(min(math.Ceil(gbps/m.gbps-1e-9), rsa.MaxWidth+1)) * m.slots
}
