package pack

import "math"

// lanes is the most slots that vector code takes at a time. Rows are padded so that it
// may read that many past their end.
const lanes = 32

// cheapestWindowGo is the portable [cheapestWindow], and the tests' oracle for the
// vector ones.
//
// It adds up the links' rows of cost over the first `slots` slots, and leaves in
// sums[s] the total of the first s, so that a window from s costs
// sums[s+width] − sums[s]. It returns the least cost of a window. No slot counts for
// more than 65535 / width, so although sums wrap round, differences are right. It needs
// 1 ≤ width ≤ slots and a link.
func cheapestWindowGo(cost []uint16, stride int, links []int32, slots, width int, sums []uint16) uint16 {
	totals, most := sums[1:slots+1], math.MaxUint16/uint32(width)
	copy(totals, cost[int(links[0])*stride:])
	for _, l := range links[1:] {
		for s, c := range cost[int(l)*stride:][:len(totals)] {
			totals[s] = uint16(min(uint32(totals[s])+uint32(c), math.MaxUint16))
		}
	}
	running := uint16(0)
	for s, c := range totals {
		running += min(c, uint16(most))
		totals[s] = running
	}
	sums[0] = 0
	least, ends := uint16(math.MaxUint16), sums[width:slots+1]
	for s, begin := range sums[:len(ends)] {
		least = min(least, ends[s]-begin)
	}
	return least
}

// findWindowGo is the portable [findWindow]. It returns the first start from `from` on
// whose window has this cost by sums, or one above last if none up to last has.
func findWindowGo(sums []uint16, width, from, last int, cost uint16) int {
	for from <= last && sums[from+width]-sums[from] != cost {
		from++
	}
	return from
}

// anyWindow is [findWindow] for a cost that some window has: past the last, it goes on from the first.
func anyWindow(sums []uint16, width, from, last int, cost uint16) int {
	if s := findWindow(sums, width, from, last, cost); s <= last {
		return s
	}
	return findWindow(sums, width, 0, last, cost)
}
