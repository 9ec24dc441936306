package partition

import (
	"errors"
	"math/big"
	"slices"
	"sort"
)

// Errors of [Ledger.Add], which then changes nothing.
var (
	ErrOverlap = errors.New("the range overlaps one already covered")
	ErrInvalid = errors.New("the range is empty, lies outside the space, or has more searched than its size")
)

// A Ledger records which indices of a space are covered, and counts none twice.
// It is not safe for concurrent use.
type Ledger struct {
	size, covered *big.Int
	searched      uint64
	ranges        []Part // rising, and not touching
}

// NewLedger returns an empty ledger for a space of this size.
func NewLedger(size *big.Int) *Ledger { return &Ledger{size: size, covered: new(big.Int)} }

// Fits returns the error that [Ledger.Add] would, and changes nothing.
func (l *Ledger) Fits(p Part) error {
	_, err := l.locate(p)
	return err
}

// locate returns the position of the first range above p.
func (l *Ledger) locate(p Part) (int, error) {
	size := p.Size()
	if p.Empty() || p.Lo.Sign() < 0 || p.Hi.Cmp(l.size) > 0 || size.IsUint64() && p.Searched > size.Uint64() || l.searched+p.Searched < l.searched {
		return 0, ErrInvalid
	}
	from := sort.Search(len(l.ranges), func(i int) bool { return l.ranges[i].Hi.Cmp(p.Lo) > 0 })
	if from < len(l.ranges) && l.ranges[from].Lo.Cmp(p.Hi) < 0 {
		return 0, ErrOverlap
	}
	return from, nil
}

// Add records a covered range.
func (l *Ledger) Add(p Part) error {
	from, err := l.locate(p)
	if err != nil {
		return err
	}
	l.covered.Add(l.covered, p.Size())
	l.searched += p.Searched
	to := from
	if to < len(l.ranges) && l.ranges[to].Lo.Cmp(p.Hi) == 0 {
		p.Hi, p.Searched = l.ranges[to].Hi, p.Searched+l.ranges[to].Searched
		to++
	}
	if from > 0 && l.ranges[from-1].Hi.Cmp(p.Lo) == 0 {
		from--
		p.Lo, p.Searched = l.ranges[from].Lo, p.Searched+l.ranges[from].Searched
	}
	l.ranges = slices.Replace(l.ranges, from, to, p)
	return nil
}

// Parts returns what is covered, in rising order. Adding them to a new ledger restores this one.
func (l *Ledger) Parts() []Part { return slices.Clone(l.ranges) }

// Gaps returns the ranges that are not covered, in rising order.
func (l *Ledger) Gaps() []Range {
	var gaps []Range
	lo := new(big.Int)
	for _, p := range l.ranges {
		gaps, lo = append(gaps, Range{lo, p.Lo}), p.Hi
	}
	return slices.DeleteFunc(append(gaps, Range{lo, l.size}), Range.Empty)
}

// Complete reports whether the whole space is covered.
func (l *Ledger) Complete() bool { return l.covered.Cmp(l.size) == 0 }

// Covered returns the number of indices covered.
func (l *Ledger) Covered() *big.Int { return new(big.Int).Set(l.covered) }

// Searched returns how many of the covered combinations first fit ran on.
func (l *Ledger) Searched() uint64 { return l.searched }

// Share returns the covered fraction of the space, from 0 to 1.
func (l *Ledger) Share() float64 {
	float := func(n *big.Int) *big.Float { return new(big.Float).SetPrec(64).SetInt(n) }
	share, _ := new(big.Float).Quo(float(l.covered), float(l.size)).Float64()
	return share
}
