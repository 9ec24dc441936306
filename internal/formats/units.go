package formats

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
)

// What the numbers of demands count.

// unitOf returns the Gbps of a unit of demand, or 0 for slots.
func unitOf(name string) (gbps float64, known bool) {
	if number.SlotUnits[strings.ToLower(name)] != 0 {
		return 0, true
	}
	if gbps, known := number.Signal(name); known {
		return gbps, true
	}
	if times, unit, err := number.Either(name); err == nil && times > 0 { // as in "100 Gbps"
		gbps, known = number.RateUnits.Of(unit)
		return times * gbps, known
	}
	return number.Rate(name)
}

// isSize reports whether a unit of demand can be that of a whole connection, as a slot or 100G is, and Mbps is not.
func isSize(unit string) bool {
	return number.SlotUnits[strings.ToLower(unit)] != 0 || number.IsRate(unit)
}

func needsUnit(d draft.Demand) bool { return d.Unitless }

// applyUnit converts the numbers that carry no unit, by the one that the user chose, or else
// by what the file says of them all. A user who scales them needs neither.
func applyUnit(f *input.File, traffic *draft.Traffic, chosen string, scaled bool) error {
	if !slices.ContainsFunc(traffic.Demands, needsUnit) {
		return nil
	}
	unit := cmp.Or(chosen, traffic.Unit)
	gbps, known := unitOf(unit)
	switch {
	case !known && scaled:
		return nil
	case unit == "":
		f.Note("read the demands as Gbps (see --demand-scale and --demand-unit)")
		return nil
	case !known:
		return input.FaultAt("unit", "%q is not a unit of rate; say what the demands count with --demand-unit or --demand-scale", unit)
	}
	for i := range traffic.Demands {
		switch d := &traffic.Demands[i]; {
		case !d.Unitless:
		case gbps > 0:
			d.Gbps = number.Scaled(d.Gbps, gbps)
		case d.Gbps != math.Trunc(d.Gbps) || math.Abs(d.Gbps) > math.MaxInt32:
			return input.FaultAt(d.Place, "%v is not a whole number of slots", d.Gbps)
		default:
			d.Gbps, d.Slots = 0, cmp.Or(d.Slots, int(d.Gbps))
		}
	}
	return nil
}
