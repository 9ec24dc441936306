package spectrum

import (
	"slices"

	"symfree/kernel/internal/model"
)

// A Block is the padded slots [Start, End) of a demand or a reserved range.
type Block struct{ Start, End, Owner int32 }

// A Stack is one link's blocks from the bottom up. Unlike a bitset it knows who
// a block's neighbours are.
type Stack []Block

// Stacks holds the stack of each link.
type Stacks []Stack

// NewStacks holds the reserved ranges alone.
func NewStacks(m *model.Model) Stacks {
	s := make(Stacks, m.Links)
	for l, spans := range m.Problem.Reserved {
		for _, r := range spans {
			s[l] = append(s[l], Block{int32(r.First - 1), int32(r.Last) + m.UniformGuard, model.ReservedOwner})
		}
	}
	return s
}

func (s *Stacks) copyFrom(from Stacks) {
	if *s == nil {
		*s = make(Stacks, len(from))
	}
	for l, blocks := range from {
		(*s)[l] = append((*s)[l][:0], blocks...)
	}
}

// Above returns the position of the first block that starts at or above a slot.
func (s Stack) Above(slot int32) int {
	lo, hi := 0, len(s)
	for lo < hi {
		if mid := int(uint(lo+hi) >> 1); s[mid].Start < slot {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

// Insert adds the block of demand i.
func (s Stacks) Insert(i int32, r *model.Route, start int32) {
	for _, l := range r.Links {
		s[l] = slices.Insert(s[l], s[l].Above(start), Block{start, start + r.Padded, i})
	}
}

// Remove undoes [Stacks.Insert].
func (s Stacks) Remove(r *model.Route, start int32) {
	for _, l := range r.Links {
		at := s[l].Above(start)
		s[l] = append(s[l][:at], s[l][at+1:]...)
	}
}

// admit takes a start where the route is free. It returns that start if demand i
// keeps its guard bands there, and else a higher one with no feasible start between.
func (s Stacks) admit(g *model.GuardTable, i int32, r *model.Route, start int32) int32 {
	for _, l := range r.Links {
		blocks, next := s[l], start
		at := blocks.Above(start)
		if at > 0 {
			next = max(next, blocks[at-1].End+g.Between(i, blocks[at-1].Owner))
		}
		// Past the block above, that one is the neighbour, and its guard band may be smaller.
		if at < len(blocks) && next+r.Padded+g.Between(i, blocks[at].Owner) > blocks[at].Start {
			next = blocks[at].End
		}
		if next != start {
			return next
		}
	}
	return start
}

// Fragments returns the free slots, less guard bands, between the link's lowest
// and highest connection.
func (s Stack) Fragments(m *model.Model) int32 {
	for len(s) > 0 && s[0].Owner == model.ReservedOwner {
		s = s[1:]
	}
	for len(s) > 0 && s[len(s)-1].Owner == model.ReservedOwner {
		s = s[:len(s)-1]
	}
	sum := int32(0)
	for n := 1; n < len(s); n++ {
		sum += s[n].Start - s[n-1].End - m.PairGuard(s[n-1].Owner, s[n].Owner)
	}
	return sum
}

// Feasible reports whether all neighbours keep their guard bands.
func (s Stack) Feasible(m *model.Model) bool {
	for n := 1; n < len(s); n++ {
		if s[n].Start < s[n-1].End+m.PairGuard(s[n-1].Owner, s[n].Owner) {
			return false
		}
	}
	return true
}
