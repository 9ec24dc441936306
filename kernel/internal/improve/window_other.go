//go:build !amd64 || purego

package improve

// cheapestWindow is [cheapestWindowGo] where there is no vector code.
func cheapestWindow(cost []int32, stride int, links []int32, slots, width int, sums []int32) int32 {
	return cheapestWindowGo(cost, stride, links, slots, width, sums)
}
