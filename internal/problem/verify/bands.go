package verify

// Bounds that see tuning ranges.
//
// The connections that cannot leave a band make a problem of their own, [schema.Problem.Within] it. If that
// needs T slots, the plan reaches T slots into the band; and if the band has fewer, there is no plan.
// Under min-blocking, bands that do not overlap have no connection in common, so their bounds add up.

import (
	"errors"
	"fmt"

	"symfree/internal/problem/schema"
)

func (p checker) checkBands(bands []schema.BandPacking) error {
	if len(bands) > schema.MaxBands {
		return fmt.Errorf("it has %d bands, and the limit is %d", len(bands), schema.MaxBands)
	}
	blocking, below := p.Params.Objective == schema.MinBlocking, 0
	for n, b := range bands {
		var err error
		switch band := b.Band; {
		case band.First < 1 || band.Last < band.First || band.Last > schema.MaxSlot:
			err = fmt.Errorf("slots %d to %d are not a range within 1 to %d", band.First, band.Last, schema.MaxSlot)
		case blocking && (band.First <= below || band.Last > p.Instance.Capacity):
			err = errors.New("under min-blocking, each must lie above the one before, and within the capacity")
		case b.Packing.Bands != nil:
			err = errors.New("it has bands of its own")
		default:
			err, below = Weights(p.Problem, &b.Packing), band.Last
		}
		if err != nil {
			return fmt.Errorf("band %d: %w", n+1, err)
		}
	}
	return nil
}

// boundOfBands is [Bound] for some bands.
func (p checker) boundOfBands(bands []schema.BandPacking, claim int) (bound int) {
	if p.Params.Objective == schema.MinBlocking {
		bound = p.Unserved
		for _, b := range bands {
			bound += Bound(p.Within(b.Band), &b.Packing, claim-bound)
		}
		return bound
	}
	for _, b := range bands {
		below := b.Band.First - 1
		switch slots := Bound(p.Within(b.Band), &b.Packing, min(claim, b.Band.Last+1)-below); {
		case below+slots > b.Band.Last:
			return schema.NoPlan
		case slots > 0:
			bound = max(bound, below+slots)
		}
	}
	return bound
}
