package kernel

import "slices"

// A block is the slots [start, end) of a demand or a reserved range, pad included.
type block struct{ start, end, owner int32 }

// A stack is one link's blocks from the bottom up. Unlike a bitset it knows who
// a block's neighbours are.
type stack []block

type stacks []stack // by link

// newStacks holds the reserved ranges alone.
func newStacks(m *Model) stacks {
	s := make(stacks, m.links)
	for l, spans := range m.problem.Reserved {
		for _, r := range spans {
			s[l] = append(s[l], block{int32(r.First - 1), int32(r.Last) + m.pad, reservedOwner})
		}
	}
	return s
}

func (s *stacks) copyFrom(from stacks) {
	if *s == nil {
		*s = make(stacks, len(from))
	}
	for l, blocks := range from {
		(*s)[l] = append((*s)[l][:0], blocks...)
	}
}

// above returns the position of the first block that starts at or above a slot.
func (s stack) above(slot int32) int {
	lo, hi := 0, len(s)
	for lo < hi {
		if mid := int(uint(lo+hi) >> 1); s[mid].start < slot {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

func (s stacks) insert(i int32, r *route, start int32) {
	for _, l := range r.links {
		s[l] = slices.Insert(s[l], s[l].above(start), block{start, start + r.width, i})
	}
}

func (s stacks) remove(r *route, start int32) {
	for _, l := range r.links {
		at := s[l].above(start)
		s[l] = append(s[l][:at], s[l][at+1:]...)
	}
}

// admit takes a start where the route is free. It returns that start if demand i
// keeps its guard bands there, and else a higher one with no feasible start between.
func (s stacks) admit(g *guardTable, i int32, r *route, start int32) int32 {
	for _, l := range r.links {
		blocks, next := s[l], start
		at := blocks.above(start)
		if at > 0 {
			next = max(next, blocks[at-1].end+g.between(i, blocks[at-1].owner))
		}
		// Past the block above, that one is the neighbour, and its guard band may be smaller.
		if at < len(blocks) && next+r.width+g.between(i, blocks[at].owner) > blocks[at].start {
			next = blocks[at].end
		}
		if next != start {
			return next
		}
	}
	return start
}

// fragments returns the free slots, less guard bands, between the link's lowest
// and highest connection.
func (s stack) fragments(m *Model) int32 {
	for len(s) > 0 && s[0].owner == reservedOwner {
		s = s[1:]
	}
	for len(s) > 0 && s[len(s)-1].owner == reservedOwner {
		s = s[:len(s)-1]
	}
	sum := int32(0)
	for n := 1; n < len(s); n++ {
		sum += s[n].start - s[n-1].end - m.guard(s[n-1].owner, s[n].owner)
	}
	return sum
}

// feasible reports whether all neighbours keep their guard bands.
func (s stack) feasible(m *Model) bool {
	for n := 1; n < len(s); n++ {
		if s[n].start < s[n-1].end+m.guard(s[n-1].owner, s[n].owner) {
			return false
		}
	}
	return true
}
