package verify

// The verifier's check of c and of the space.
//
// The counts can have millions of digits, which take seconds to multiply out or to
// parse. So they are compared by their remainders modulo a random prime of 63 bits,
// in one pass. Two different counts of n digits agree for fewer than n of the 10^17
// such primes.

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"

	"symfree/internal/phrase/words"
	"symfree/internal/problem/schema"
)

var modulus = sync.OnceValue(func() uint64 {
	for {
		// The test is exact below 2^64.
		if n := rand.Uint64()>>1 | 1<<62 | 1; new(big.Int).SetUint64(n).ProbablyPrime(0) {
			return n
		}
	}
})

// A residue is a count modulo the prime.
type residue uint64

// times returns r × factor + term.
func (r residue) times(factor, term uint64) residue {
	high, low := bits.Mul64(uint64(r), factor)
	low, carry := bits.Add64(low, term, 0)
	return residue(bits.Rem64(high+carry, low, modulus()))
}

// residueOf reads a count that is written in decimal, without leading zeros.
func residueOf(field, digits string) (r residue, err error) {
	if digits == "" || strings.Trim(digits, "0123456789") != "" || digits[0] == '0' && digits != "0" {
		return 0, fmt.Errorf("space.%s is %.40q, which is no count", field, digits)
	}
	for _, digit := range []byte(digits) {
		r = r.times(10, uint64(digit-'0'))
	}
	return r, nil
}

// whole reports whether all of a space is covered.
func whole(c schema.Coverage) bool { return c.Size != "" && c.Covered == c.Size }

func (p checker) checkSpace(r *schema.Result) error {
	switch free := p.ConnectionsOf(p.Free); {
	case r.C < 0 || r.C > free:
		return fmt.Errorf("c is %d, and the instance has %s to plan", r.C, words.Count(free, "connection"))
	case r.CAll && r.C != free:
		return fmt.Errorf("c_all is set, so c is %d, not %d", free, r.C)
	case r.Space == (schema.Coverage{}):
		return nil
	}
	size, err := checkCounts(r.Space)
	if err != nil || r.KAuto { // whose routes the result does not list
		return err
	}
	want := residue(1)
	for i, d := range p.Demands[:p.DemandsOf(r.C)] {
		want = want.times(uint64(len(d.Routes)*(i+1)), 0)
	}
	if size != want {
		return fmt.Errorf("space.size is %s, which is not the number of routings and orders for k = %d and c = %d", words.Number(r.Space.Size), r.K, r.C)
	}
	return nil
}

// checkCounts makes sure that the counts agree with each other, and returns the size.
func checkCounts(c schema.Coverage) (residue, error) {
	size, sizeErr := residueOf("size", c.Size)
	covered, coveredErr := residueOf("covered", c.Covered)
	switch err := cmp.Or(sizeErr, coveredErr); {
	case err != nil:
		return 0, err
	case c.Size == "0":
		return 0, errors.New("space.size is 0, and no space is empty")
	case cmp.Or(len(c.Covered)-len(c.Size), strings.Compare(c.Covered, c.Size)) > 0:
		return 0, errors.New("space.covered is more than space.size")
	case c.Searched == "" && c.Pruned == "":
		return size, nil
	}
	searched, searchedErr := residueOf("searched", c.Searched)
	pruned, prunedErr := residueOf("pruned", c.Pruned)
	if err := cmp.Or(searchedErr, prunedErr); err != nil {
		return 0, err
	}
	if searched.times(1, uint64(pruned)) != covered {
		return 0, errors.New("searched and pruned do not add up to covered")
	}
	return size, nil
}

// checkLowPriority makes sure that a plan of the (k, c) space reroutes no more than
// its c connections.
func (p checker) checkLowPriority(r *schema.Result, i int, links []int32) error {
	if r.Space.Size == "" || r.CAll || r.KAuto || i < r.C || slices.Equal(links, p.Demands[i].Routes[0].Links) || i < p.DemandsOf(r.C) {
		return nil
	}
	return fmt.Errorf("it is off its first path, and is not among the c = %d of highest priority", r.C)
}
