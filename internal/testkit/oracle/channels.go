package oracle

// Grids and tuning ranges.

import (
	"math"
	"math/rand/v2"
	"slices"

	"symfree/rsa"
)

// tunes reports whether a demand's grid and tuning ranges allow a block.
func (s *Spectrum) tunes(demand int, r rsa.Route, first int) bool {
	c := s.p.Instance.Connections[s.p.Demands[demand].Connection]
	return r.Slots == 0 || (first-1)%max(c.Grid, 1) == 0 &&
		(c.Tuning == nil || slices.ContainsFunc(c.Tuning, func(t rsa.Span) bool { return t.First <= first && first+r.Slots-1 <= t.Last }))
}

// top returns the highest slot that a demand can tune to.
func (s *Spectrum) top(demand int) (top int) {
	tuning := s.p.Instance.Connections[s.p.Demands[demand].Connection].Tuning
	if tuning == nil {
		return math.MaxInt
	}
	for _, t := range tuning {
		top = max(top, t.Last)
	}
	return top
}

// addChannels gives some connections a grid, and some one or two of a few tuning ranges, which may overlap.
func addChannels(rng *rand.Rand, in *rsa.Instance, shape Shape) {
	var ranges []rsa.Span
	for n := range 3 {
		first := 1 + n*rng.IntN(2*shape.Width)
		ranges = append(ranges, rsa.Span{First: first, Last: first + shape.Width - 1 + rng.IntN(shape.Width*(1+shape.Connections/3))})
	}
	grids, tuned := rng.IntN(4), rng.IntN(4)
	for n := range in.Connections {
		c := &in.Connections[n]
		if rng.IntN(3) < grids && (c.Pin == nil || rng.IntN(4) == 0) {
			c.Grid = 1 + rng.IntN(4)
		}
		for k := 0; k < 2 && rng.IntN(3+4*k) < tuned && (c.Pin == nil || rng.IntN(4) == 0); k++ {
			c.Tuning = append(c.Tuning, ranges[rng.IntN(len(ranges))])
		}
	}
}
