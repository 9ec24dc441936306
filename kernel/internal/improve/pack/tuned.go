package pack

// The places of a block that has a grid or tuning ranges.

import (
	"math"

	"symfree/kernel/internal/model"
)

// placeInTune returns the start in a band where block b overlaps least on a route, and what that
// costs. It is not known if the band has none. A free window is taken first fit, and others at random.
func (p *packer) placeInTune(b *block, r *model.Route, band gridBand) place {
	best, ties, width, grid := place{total: math.MaxInt64}, 0, int(r.Slots+b.ownGuard), int(r.Starts.Grid)
	for _, within := range r.Starts.Ranges {
		lo := r.Starts.Align(max(within.Start, band.lo+band.shift)) - band.shift
		last := int(min(within.End-band.shift, band.roof(b)) - r.Slots - lo)
		if last < 0 || best.total == 0 {
			continue
		}
		cost := cheapestWindow(p.cost[lo:], p.stride, r.Links, last+width, width, p.sums)
		p.pace.Spend(70 + (last+width+32)*(9+len(r.Links))/80)
		var start int
		if grid == 1 {
			start = anyWindow(p.sums, width, min(int(cost), 1)*p.rng.Below(last+1), last, cost)
		} else {
			cost, start = p.cheapestOnGrid(width, grid, last)
		}
		if total := cellCost * int64(cost); p.beats(total, best.total, &ties) {
			best = place{total: total, start: lo + int32(start), crowded: cost > 0, known: true}
		}
	}
	return best
}

// cheapestOnGrid returns the cost and start of a cheapest window at a multiple of grid up to last, by the packer's sums.
func (p *packer) cheapestOnGrid(width, grid, last int) (cost uint16, start int) {
	least, ties := int64(math.MaxInt64), 0
	for s := 0; s <= last && least > 0; s += grid {
		if c := p.sums[s+width] - p.sums[s]; p.beats(int64(c), least, &ties) {
			least, cost, start = int64(c), c, s
		}
	}
	p.pace.Spend(2 * last / grid)
	return cost, start
}
