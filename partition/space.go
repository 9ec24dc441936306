// Package partition numbers the combinations of routing and order, cuts them
// into ranges, and keeps the ledger of which are covered.
//
// Index = routing rank × c! + order rank. The routing rank reads the
// connections' routes as the digits of a number, the first connection's most
// significant. The order rank is lexicographic. Nothing is enumerated in
// advance, and indices have no limit of size.
package partition

import (
	"fmt"
	"math/big"
	"math/bits"
	"slices"
)

// A Space is every routing of c connections times every order of them.
//
// An index is a number of 2c digits: first each connection's route, then, for
// each place in the order, which of the connections still unplaced comes next.
type Space struct {
	radix []int
	tree  *product
}

// product is a balanced tree of the radices' products, so that converting an
// index costs a few large divisions rather than one for each digit.
type product struct {
	value     *big.Int
	high, low *product // nil in a leaf, whose value fits a uint64
	digits    int
}

// NewSpace returns the space of connections with these numbers of routes, each at least 1.
func NewSpace(routes []int) *Space {
	radix := slices.Clone(routes)
	for left := len(routes); left > 0; left-- {
		radix = append(radix, left)
	}
	return &Space{radix, multiply(radix)}
}

func multiply(radix []int) *product {
	value, fits := uint64(1), true
	for i := 0; fits && i < len(radix); i++ {
		var carry uint64
		carry, value = bits.Mul64(value, uint64(radix[i]))
		fits = carry == 0
	}
	if fits {
		return &product{value: new(big.Int).SetUint64(value), digits: len(radix)}
	}
	high, low := multiply(radix[:len(radix)/2]), multiply(radix[len(radix)/2:])
	return &product{new(big.Int).Mul(high.value, low.value), high, low, len(radix)}
}

// Size returns the number of combinations.
func (s *Space) Size() *big.Int { return new(big.Int).Set(s.tree.value) }

// All returns the range that covers the space.
func (s *Space) All() Range { return Range{new(big.Int), s.Size()} }

// Digits writes the 2c digits of an index, which must lie in the space.
func (s *Space) Digits(index *big.Int, digits []int) { s.tree.split(index, s.radix, digits) }

func (p *product) split(n *big.Int, radix, digits []int) {
	if p.high == nil {
		rest := n.Uint64()
		for i := len(radix) - 1; i >= 0; i-- {
			digits[i], rest = int(rest%uint64(radix[i])), rest/uint64(radix[i])
		}
		return
	}
	high, low := new(big.Int).QuoRem(n, p.low.value, new(big.Int))
	p.high.split(high, radix[:p.high.digits], digits[:p.high.digits])
	p.low.split(low, radix[p.high.digits:], digits[p.high.digits:])
}

// Index is the inverse of [Space.Digits].
func (s *Space) Index(digits []int) *big.Int { return s.tree.join(s.radix, digits) }

func (p *product) join(radix, digits []int) *big.Int {
	if p.high == nil {
		n := uint64(0)
		for i, r := range radix {
			n = n*uint64(r) + uint64(digits[i])
		}
		return new(big.Int).SetUint64(n)
	}
	n := p.high.join(radix[:p.high.digits], digits[:p.high.digits])
	return n.Add(n.Mul(n, p.low.value), p.low.join(radix[p.high.digits:], digits[p.high.digits:]))
}

// Unrank returns the combination at an index: each connection's route, and the
// connections in the order that first fit takes them.
func (s *Space) Unrank(index *big.Int) (routing, order []int, err error) {
	if index.Sign() < 0 || index.Cmp(s.tree.value) >= 0 {
		return nil, nil, fmt.Errorf("index %v is outside a space of %v", index, s.tree.value)
	}
	c, digits := len(s.radix)/2, make([]int, len(s.radix))
	s.Digits(index, digits)
	left := identity(c)
	for place, d := range digits[c:] {
		digits[c+place] = left[d]
		left = slices.Delete(left, d, d+1)
	}
	return digits[:c:c], digits[c:], nil
}

// Rank is the inverse of [Space.Unrank].
func (s *Space) Rank(routing, order []int) (*big.Int, error) {
	c := len(s.radix) / 2
	if len(routing) != c || len(order) != c {
		return nil, fmt.Errorf("a routing and an order must each have %d entries", c)
	}
	digits, left := slices.Clone(routing), identity(c)
	for i, connection := range order {
		d := slices.Index(left, connection)
		if d < 0 || routing[i] < 0 || routing[i] >= s.radix[i] {
			return nil, fmt.Errorf("entry %d of the routing or the order is out of range or repeated", i)
		}
		digits, left = append(digits, d), slices.Delete(left, d, d+1)
	}
	return s.Index(digits), nil
}

func identity(n int) []int {
	list := make([]int, n)
	for i := range list {
		list[i] = i
	}
	return list
}
