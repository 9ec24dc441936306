//go:build !purego

package improve

import "golang.org/x/sys/cpu"

var useAVX2 = cpu.X86.HasAVX2

//go:noescape
func cheapestWindowAVX2(cost *int32, stride int, links *int32, hops, slots, width int, sums *int32) int32

// cheapestWindow is [cheapestWindowGo], eight slots at a time where the CPU can.
// Each row of cost needs lanes entries to spare after slots, and sums twice that.
func cheapestWindow(cost []int32, stride int, links []int32, slots, width int, sums []int32) int32 {
	if !useAVX2 {
		return cheapestWindowGo(cost, stride, links, slots, width, sums)
	}
	_ = sums[slots+2*lanes-1]
	return cheapestWindowAVX2(&cost[0], stride, &links[0], len(links), slots, width, &sums[0])
}
