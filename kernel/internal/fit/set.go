package fit

import (
	"iter"
	"math/bits"
)

// A set holds small numbers, a bit each. Sets that are combined have one length.
type set []uint64

func newSet(n int) set { return make(set, (n+63)/64) }

// newSets returns count empty sets in one piece of memory.
func newSets(count, n int) []set {
	words := (n + 63) / 64
	sets, flat := make([]set, count), make(set, count*words)
	for i := range sets {
		sets[i] = flat[i*words:][:words:words]
	}
	return sets
}

func (s set) add(i int32)      { s[i>>6] |= 1 << (i & 63) }
func (s set) remove(i int32)   { s[i>>6] &^= 1 << (i & 63) }
func (s set) has(i int32) bool { return s[i>>6]>>(i&63)&1 != 0 }

func (s set) addAll(t set) {
	for w, word := range t {
		s[w] |= word
	}
}

func (s set) within(t set) bool {
	for w, word := range s {
		if word&^t[w] != 0 {
			return false
		}
	}
	return true
}

// and yields the members of both sets, in rising order.
func (s set) and(t set) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for w, word := range s {
			for word &= t[w]; word != 0; word &= word - 1 {
				if !yield(int32(w<<6 | bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

func (s set) all() iter.Seq[int32] { return s.and(s) }
