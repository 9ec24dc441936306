//go:build !amd64 || purego

package pack

func cheapestWindow(cost []uint16, stride int, links []int32, slots, width int, sums []uint16) uint16 {
	return cheapestWindowGo(cost, stride, links, slots, width, sums)
}

func findWindow(sums []uint16, width, from, last int, cost uint16) int {
	return findWindowGo(sums, width, from, last, cost)
}

func (c *cells) paint(s *stroke) uint64 { return c.paintGo(s) }
func (c *cells) shared(s *stroke) bool  { return c.sharedGo(s) }

func (c *cells) layer(s *stroke) uint64    { return c.layerGo(s) }
func (c *cells) overfilled(s *stroke) bool { return c.overfilledGo(s) }

func (c *cells) cross(hops []hop, linkCosts []uint16, start, slots int, table []uint16, stride int) {
	c.crossGo(hops, linkCosts, start, slots, table, stride)
}
