package model

import (
	"math/bits"
	"math/rand/v2"
)

// Random is a seeded generator that the compiler can inline; rand.Rand reaches
// its source through an interface.
type Random struct{ rand.PCG }

// NewRandom returns one stream of a seed.
func NewRandom(seed int64, stream uint64) *Random {
	r := new(Random)
	r.Seed(uint64(seed), stream)
	return r
}

// Below returns a number from 0 to n−1.
func (r *Random) Below(n int) int {
	high, _ := bits.Mul64(r.Uint64(), uint64(n))
	return int(high)
}

// Unit returns a number in (0, 1].
func (r *Random) Unit() float64 { return float64(r.Uint64()>>11+1) / (1 << 53) }
