package fit

// The child in which no candidate starts at the floor.
//
// If some blocks have places, take those with the least sum of starts. There, each block is at its earliest
// start or is held up by a block that it meets. The lowest candidate is not at its earliest start, nor held
// up by another candidate. So all candidates start at or above the lowest end of any other block that one of
// them meets; and if there is no such block, there is no such child.
//
// Gaps: nor is there one if a candidate would fit at the floor, below all that it meets. It could move
// down there, and the sum would be less.

import "symfree/kernel/internal/model"

// skip raises the candidates of a valley from its floor, or reports false if that child need not be searched.
func (s *search) skip(candidates []candidate) bool {
	for _, c := range candidates {
		s.waiting.remove(c.block)
	}
	next, filled := int32(model.NoCeiling), int32(model.NoCeiling)
	for _, c := range candidates {
		roof := int32(model.NoCeiling)
		for j := range s.meets[c.block].and(s.waiting) {
			next, roof = min(next, s.early[j]+s.blocks[j].width), min(roof, s.early[j])
			s.work += 3
		}
		if end := s.early[c.block] + s.blocks[c.block].width; end <= roof {
			filled = min(filled, end)
		}
	}
	for _, c := range candidates {
		s.waiting.add(c.block)
	}
	if next == model.NoCeiling || s.uses(gaps) && filled <= next {
		return false
	}
	for _, c := range candidates {
		s.raise(c.block, next)
	}
	return true
}
