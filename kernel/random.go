package kernel

import (
	"math/bits"
	"math/rand/v2"
)

// random is a seeded generator that the compiler can inline; rand.Rand reaches
// its source through an interface.
type random struct{ rand.PCG }

func newRandom(seed int64, stream uint64) *random {
	r := new(random)
	r.Seed(uint64(seed), stream)
	return r
}

// below returns a number from 0 to n−1.
func (r *random) below(n int) int {
	high, _ := bits.Mul64(r.Uint64(), uint64(n))
	return int(high)
}

// unit returns a number in (0, 1].
func (r *random) unit() float64 { return float64(r.Uint64()>>11+1) / (1 << 53) }
