//go:build !amd64 || purego

package improve

func cheapestWindow(cost []uint16, stride int, links []int32, slots, width int, sums []uint16) uint16 {
	return cheapestWindowGo(cost, stride, links, slots, width, sums)
}

func findWindow(sums []uint16, width, from, last int, cost uint16) int {
	return findWindowGo(sums, width, from, last, cost)
}
