//go:build !purego

package improve

import (
	"math"

	"golang.org/x/sys/cpu"
)

var (
	useAVX2   = cpu.X86.HasAVX2
	useAVX512 = cpu.X86.HasAVX2 && cpu.X86.HasAVX512BW
)

//go:noescape
func cheapestWindowAVX2(cost *uint16, stride int, links *int32, hops, slots, width, most int, sums *uint16) uint16

//go:noescape
func cheapestWindowAVX512(cost *uint16, stride int, links *int32, hops, slots, width, most int, sums *uint16) uint16

//go:noescape
func findWindowAVX2(sums *uint16, width, from, last int, cost uint16) int

// cheapestWindow is [cheapestWindowGo], many slots at a time where the CPU can.
// Each row of cost needs 2 × lanes entries to spare after slots, and sums 3 × lanes.
func cheapestWindow(cost []uint16, stride int, links []int32, slots, width int, sums []uint16) uint16 {
	_ = sums[slots+3*lanes-1]
	most := int(math.MaxUint16 / uint32(width))
	switch {
	case useAVX512:
		return cheapestWindowAVX512(&cost[0], stride, &links[0], len(links), slots, width, most, &sums[0])
	case useAVX2:
		return cheapestWindowAVX2(&cost[0], stride, &links[0], len(links), slots, width, most, &sums[0])
	}
	return cheapestWindowGo(cost, stride, links, slots, width, sums)
}

// findWindow is [findWindowGo], likewise.
func findWindow(sums []uint16, width, from, last int, cost uint16) int {
	if !useAVX2 {
		return findWindowGo(sums, width, from, last, cost)
	}
	return min(findWindowAVX2(&sums[0], width, from, last, cost), last+1)
}
