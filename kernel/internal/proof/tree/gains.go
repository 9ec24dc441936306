package tree

import (
	"cmp"
	"slices"
)

// A Gain is a pseudo-cost: how far decisions on a count have raised the relaxation, for each
// unit by which they moved the count. The first of each pair is for the side at or below the limit.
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

// Merge returns, for each count, the gain that rests on more tries. Merging twice changes nothing.
func (g Gains) Merge(other Gains) Gains {
	if len(other) == 0 {
		return g
	}
	all := slices.Concat(g, other)
	slices.SortStableFunc(all, func(a, b Gain) int { return cmp.Or(a.Compare(b.Count), cmp.Compare(b.Tries, a.Tries)) })
	return slices.CompactFunc(all, func(a, b Gain) bool { return a.Count == b.Count })
}

// Tries returns the number of all tries.
func (g Gains) Tries() (sum int64) {
	for _, gain := range g {
		sum += int64(gain.Tries)
	}
	return sum
}

// Outgrown reports whether gains of so many tries are worth passing to one who has those of `known` tries.
func Outgrown(known, tries int64) bool { return tries > known+known/2 }
