package improve

import "math"

// lanes is the number of slots that vector code takes at a time. Rows are padded
// so that it may read that many past their end.
const lanes = 8

// cheapestWindowGo is the portable [cheapestWindow], and the tests' oracle for the
// vector one.
//
// It adds up the links' rows of cost over the first `slots` slots, and leaves in
// sums[s] the total of the first s, so that a window from s costs
// sums[s+width] − sums[s]. It returns the least cost of a window. Sums may wrap
// round; differences are still right. It needs 1 ≤ width ≤ slots and a link.
func cheapestWindowGo(cost []int32, stride int, links []int32, slots, width int, sums []int32) int32 {
	totals := sums[1 : slots+1]
	copy(totals, cost[int(links[0])*stride:])
	for _, l := range links[1:] {
		for s, c := range cost[int(l)*stride:][:len(totals)] {
			totals[s] += c
		}
	}
	running := int32(0)
	for s, c := range totals {
		running += c
		totals[s] = running
	}
	sums[0] = 0
	least, ends := int32(math.MaxInt32), sums[width:slots+1]
	for s, begin := range sums[:len(ends)] {
		least = min(least, ends[s]-begin)
	}
	return least
}
