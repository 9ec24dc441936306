//go:build !purego

package pack

import (
	"math"

	"golang.org/x/sys/cpu"
)

// AVX-512 gained under a fifth, so there is no code for it.
var useAVX2 = cpu.X86.HasAVX2

//go:noescape
func cheapestWindowAVX2(cost *uint16, stride int, links *int32, hops, slots, width, most int, sums *uint16) uint16

//go:noescape
func findWindowAVX2(sums *uint16, width, from, last int, cost uint16) int

// cheapestWindow is [cheapestWindowGo], many slots at a time where the CPU can.
// Each row of cost needs 2 × lanes entries to spare after slots, and sums 3 × lanes.
func cheapestWindow(cost []uint16, stride int, links []int32, slots, width int, sums []uint16) uint16 {
	_ = sums[slots+3*lanes-1]
	if useAVX2 {
		most := int(math.MaxUint16 / uint32(width))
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

//go:noescape
func paintAVX2(c *cells, s *stroke) uint64

//go:noescape
func sharedAVX2(c *cells, s *stroke) bool

//go:noescape
func layerAVX2(c *cells, s *stroke) uint64

//go:noescape
func overfilledAVX2(c *cells, s *stroke) bool

//go:noescape
func crossAVX2(cost *uint16, costStride int, hops *hop, n int, linkCosts *uint16, slots int, table *uint16, stride int)

func (c *cells) paint(s *stroke) uint64 {
	if useAVX2 {
		return paintAVX2(c, s)
	}
	return c.paintGo(s)
}

func (c *cells) shared(s *stroke) bool {
	if useAVX2 {
		return sharedAVX2(c, s)
	}
	return c.sharedGo(s)
}

func (c *cells) layer(s *stroke) uint64 {
	if useAVX2 {
		return layerAVX2(c, s)
	}
	return c.layerGo(s)
}

func (c *cells) overfilled(s *stroke) bool {
	if useAVX2 {
		return overfilledAVX2(c, s)
	}
	return c.overfilledGo(s)
}

// cross needs lanes entries to spare after slots, in the rows of cost and of the table.
func (c *cells) cross(hops []hop, linkCosts []uint16, start, slots int, table []uint16, stride int) {
	if useAVX2 {
		crossAVX2(&c.cost[start], c.stride, &hops[0], len(hops), &linkCosts[0], slots, &table[0], stride)
	} else {
		c.crossGo(hops, linkCosts, start, slots, table, stride)
	}
}
