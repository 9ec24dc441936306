package partition

import (
	"fmt"
	"math/big"
)

// A Range is the indices from Lo up to, but not including, Hi. The zero value is
// empty. The numbers are shared between ranges and are never changed.
type Range struct{ Lo, Hi *big.Int }

// Empty reports whether the range holds no index.
func (r Range) Empty() bool { return r.Lo == nil || r.Hi == nil || r.Lo.Cmp(r.Hi) >= 0 }

// Size returns the number of indices.
func (r Range) Size() *big.Int {
	if r.Empty() {
		return new(big.Int)
	}
	return new(big.Int).Sub(r.Hi, r.Lo)
}

func (r Range) String() string { return fmt.Sprintf("[%v, %v)", r.Lo, r.Hi) }

// Split cuts the range into n disjoint ranges of nearly equal size, in rising
// order; into fewer if it has fewer than n indices.
func (r Range) Split(n int) []Range {
	size := r.Size()
	n = max(n, 1)
	if size.IsInt64() {
		n = int(min(int64(n), size.Int64()))
	}
	pieces, lo := make([]Range, n), r.Lo
	for i := range pieces {
		hi := new(big.Int).Mul(size, big.NewInt(int64(i+1)))
		hi.Add(hi.Quo(hi, big.NewInt(int64(n))), r.Lo)
		pieces[i], lo = Range{lo, hi}, hi
	}
	return pieces
}

// A Part is a range that has been covered. First fit ran on Searched of its
// combinations; the others were pruned.
type Part struct {
	Range
	Searched uint64
}
