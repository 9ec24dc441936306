package fit

// Stretching: a try that raises its ceiling when it is stuck, and goes on from where it is.
//
// Under a loose ceiling the floors infer nothing until the last blocks, when it is too late. A try that starts
// from a tight one wastes little, and so ends low even if it does not meet that one.
//
// A conflict under one ceiling need not be one under a higher. So a node during whose search the
// ceiling has risen does not join its children's conflicts, but is searched again.

// A limit says when a try ends.
type limit struct {
	ceiling, upTo int32 // the first, and the highest
	deadEnds      int   // under each
}

// stretches is about the most ceilings of a try.
const stretches = 24

// stretch raises the ceiling, or reports false if it is at its highest.
func (s *search) stretch() bool {
	if s.ceiling >= s.limit.upTo || !s.uses(stretching) {
		return false
	}
	s.aim(min(s.ceiling+1+(s.limit.upTo-s.limit.ceiling)/stretches, s.limit.upTo))
	s.patience = s.limit.deadEnds
	return true
}
