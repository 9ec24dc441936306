package fit

// Where the conflict of one child closes its parent.
//
// Backjumps: if the step to the child raised no block of the conflict, the parent has that conflict too.
//
// Spans: let the step have placed a block that meets every block of the conflict, and can start no later than
// any. If they all had places together, each would lie wholly below it or above. It could then move to its
// earliest start, and those below it up by its width, which the child has ruled out. Blocks move
// so freely only where every slot is open to all.

import "slices"

// retreat undoes the step to a child that has failed, and reports whether the conflict did not depend on it.
func (s *search) retreat(mark int) bool {
	involved := slices.ContainsFunc(s.trail[mark:], func(c change) bool { return s.conflict.has(c.block) })
	s.undo(mark)
	return !involved && s.uses(backjumps)
}

// spansConflict reports whether the conflict that came of placing block i holds wherever i goes. If so, i joins it.
func (s *search) spansConflict(i int32) bool {
	if !s.uses(spans) || s.fixed != nil || !s.conflict.within(s.meets[i]) {
		return false
	}
	for j := range s.conflict.all() {
		if s.early[j] < s.early[i] {
			return false
		}
	}
	s.conflict.add(i)
	return true
}
