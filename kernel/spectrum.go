package kernel

// First fit on bitsets. Each link is a row of 64-slot words. The rows of a path
// are ORed a word at a time, and a run of free slots is found by shifts, so a
// placement costs a few operations for every 64 slots.

import "math/bits"

// A spectrum holds the occupied slots of every link. It grows as blocks need.
type spectrum struct {
	m      *Model
	stride int      // words in a row
	words  []uint64 // link l's row starts at l × stride
	stacks stacks   // only with guard bands by pair
}

// newSpectrum holds the reserved ranges alone.
func newSpectrum(m *Model) *spectrum {
	s := &spectrum{m: m, stride: 1, words: make([]uint64, m.links)}
	for l, spans := range m.problem.Reserved {
		for _, r := range spans {
			s.flip([]int32{int32(l)}, int32(r.First-1), int32(r.Last-r.First+1)+m.pad)
		}
	}
	if m.guards != nil {
		s.stacks = newStacks(m)
	}
	return s
}

// blank returns a spectrum with the reserved ranges and pins.
func (m *Model) blank() *spectrum {
	s := &spectrum{m: m}
	s.copyFrom(m.fixed)
	return s
}

func (s *spectrum) copyFrom(from *spectrum) {
	if s.stride < from.stride {
		s.stride, s.words = from.stride, make([]uint64, len(from.words))
	}
	if s.stride == from.stride {
		copy(s.words, from.words)
	} else {
		clear(s.words)
		for l := range s.m.links {
			copy(s.words[l*s.stride:], from.row(l))
		}
	}
	if from.stacks != nil {
		s.stacks.copyFrom(from.stacks)
	}
}

func (s *spectrum) row(link int) []uint64 { return s.words[link*s.stride:][:s.stride] }

// widen makes rows of at least this many words.
func (s *spectrum) widen(words int) {
	stride := max(words, s.stride+s.stride/4)
	wider := make([]uint64, stride*s.m.links)
	for l := range s.m.links {
		copy(wider[l*stride:], s.row(l))
	}
	s.stride, s.words = stride, wider
}

// fit returns the lowest start, not below from, where demand i can lie on a route.
func (s *spectrum) fit(i int32, r *route, from int32) int32 {
	start := s.gap(r.links, r.width, from)
	for s.stacks != nil {
		next := s.stacks.admit(s.m.guards, i, r, start)
		if next == start {
			break
		}
		start = s.gap(r.links, r.width, next)
	}
	return start
}

// gap returns the lowest start, not below from, of width slots free on all links.
func (s *spectrum) gap(links []int32, width, from int32) int32 {
	words, stride, need := s.words, s.stride, int(width)
	w := int(from >> 6)
	if w >= stride {
		return from
	}
	run := 0 // free slots at the top of the words before
	for taken := uint64(1)<<(from&63) - 1; w < stride; w, taken = w+1, 0 {
		for _, l := range links {
			taken |= words[int(l)*stride+w]
		}
		if run+bits.TrailingZeros64(taken) >= need {
			break
		}
		if taken == 0 {
			run += 64
			continue
		}
		if need < 64 {
			// Bit b of starts is set while the `have` slots from b up are free.
			starts, have := ^taken, 1
			for ; 2*have <= need; have *= 2 {
				starts &= starts >> (have & 63)
			}
			if starts &= starts >> ((need - have) & 63); starts != 0 {
				return int32(w<<6 + bits.TrailingZeros64(starts))
			}
		}
		run = bits.LeadingZeros64(taken)
	}
	return int32(w<<6 - run)
}

// flip toggles a block's slots on its links.
func (s *spectrum) flip(links []int32, start, width int32) {
	first, last := int(start>>6), int((start+width-1)>>6)
	if last >= s.stride {
		s.widen(last + 1)
	}
	words, stride := s.words, s.stride
	mask := ^uint64(0) << (start & 63)
	for w := first; w <= last; w, mask = w+1, ^uint64(0) {
		if w == last {
			mask &= ^uint64(0) >> (-(start + width) & 63)
		}
		for _, l := range links {
			words[int(l)*stride+w] ^= mask
		}
	}
}

func (s *spectrum) place(i int32, r *route, start int32) {
	s.flip(r.links, start, r.width)
	if s.stacks != nil {
		s.stacks.insert(i, r, start)
	}
}

func (s *spectrum) remove(r *route, start int32) {
	s.flip(r.links, start, r.width)
	if s.stacks != nil {
		s.stacks.remove(r, start)
	}
}

// placeRest runs first fit on the free demands from `from` on, in order, on their
// first routes. It gives up at the first that passes the ceiling, and returns
// how far it got and the highest slot, which starts at top.
func (s *spectrum) placeRest(from int, starts []int32, top, ceiling int32) (reached int, highest int32) {
	for i := from; i < s.m.free; i++ {
		r := &s.m.routes[i][0]
		start := s.fit(int32(i), r, 0)
		if top = max(top, start+r.slots); top > ceiling {
			return i, top
		}
		s.place(int32(i), r, start)
		starts[i] = start
	}
	return s.m.free, top
}

// span returns where a link's lowest connection starts and its highest ends.
func (s *spectrum) span(link int) (lo, hi int32) {
	reserved := s.m.reserved.row(link)
	for w, word := range s.row(link) {
		if w < len(reserved) {
			word &^= reserved[w]
		}
		if word != 0 {
			if hi == 0 {
				lo = int32(w<<6 + bits.TrailingZeros64(word))
			}
			hi = int32(w<<6 + bits.Len64(word))
		}
	}
	return lo, hi
}

// fragments returns the min-frag value.
func (s *spectrum) fragments() int64 {
	sum := int64(0)
	for l := range s.m.links {
		if s.stacks != nil {
			sum += int64(s.stacks[l].fragments(s.m))
			continue
		}
		// Guard bands are part of the widths, so every free slot within the span counts.
		lo, hi := s.span(l)
		sum += int64(s.freeBetween(l, lo, hi))
	}
	return sum
}

// freeBetween counts a link's free slots in [lo, hi).
func (s *spectrum) freeBetween(link int, lo, hi int32) int32 {
	free, row := max(hi-lo, 0), s.row(link)
	for w := int(lo >> 6); free > 0 && w < len(row) && int32(w<<6) < hi; w++ {
		taken := row[w]
		if w == int(lo>>6) {
			taken &= ^uint64(0) << (lo & 63)
		}
		if w == int(hi>>6) {
			taken &= 1<<(hi&63) - 1
		}
		free -= int32(bits.OnesCount64(taken))
	}
	return free
}

// value returns the fragments if the objective needs them.
func (s *spectrum) value() int64 {
	if s.m.minMax {
		return 0
	}
	return s.fragments()
}
