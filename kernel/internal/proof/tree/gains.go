package tree

// What is known of branching. It is dear to learn, so all threads pool it: each reports the tries that it has
// made since it last did, the dealer adds them up, and passes the sum on whenever that has grown by a share.

import (
	"cmp"
	"slices"
)

// Memory is the tries of each side over which a gain is the mean.
const Memory = 64

// MostTries is where the tries of a gain are no longer counted.
const MostTries = 1 << 29

// A Gain is a pseudo-cost: how far decisions on a count have raised the relaxation.
// The first mean is for the side at or below the limit. The tries are those of both sides.
type Gain struct {
	Count
	Mean  [2]float32
	Tries int32
}

// Gains are sorted by count, and not changed once made. They only steer the branching.
type Gains []Gain

// Compare orders counts.
func (c Count) Compare(o Count) int {
	return cmp.Or(cmp.Compare(c.Connection, o.Connection), cmp.Compare(c.Row, o.Row), cmp.Compare(c.Size, o.Size))
}

// Add returns the gains with some further tries, which may be in any order.
func (g Gains) Add(news []Gain) Gains {
	if len(news) == 0 {
		return g
	}
	sum := slices.Clone(g)
	for _, n := range news {
		at, known := slices.BinarySearchFunc(sum, n.Count, Gain.Compare)
		if !known {
			sum = slices.Insert(sum, at, Gain{Count: n.Count})
		}
		to, tries := &sum[at], min(max(n.Tries, 1), MostTries)
		for side, mean := range n.Mean {
			to.Mean[side] += (mean - to.Mean[side]) * float32(tries) / float32(tries+min(to.Tries, 2*Memory))
		}
		to.Tries = min(to.Tries+tries, MostTries)
	}
	return sum
}

// Tries returns the number of all tries.
func (g Gains) Tries() (sum int64) {
	for _, gain := range g {
		sum += int64(gain.Tries)
	}
	return sum
}

// Outgrown reports whether so many tries are worth passing to one who knows of fewer.
func Outgrown(known, tries int64) bool { return tries > known+known/16 }
