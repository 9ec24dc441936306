package fit

// The search for places under a ceiling.
//
// A node asks whether the waiting blocks have places between their earliest starts and the ceiling. The
// floor of a link is the lowest earliest start of its blocks, and those that have it are its candidates.
// A link is a valley if no block can pass beneath a candidate; the link with the lowest floor always is.
// In a valley, either some candidate starts at the floor, and every block that it meets lies above it, or
// none does (skip.go). Those are the node's children. So blocks are placed as first fit would place them,
// but each part of the network rises at its own pace.
//
// A node that fails names a conflict: some of its waiting blocks that have no places even without the
// others. It is the candidates and the conflicts of the children together, since a placement of those
// blocks would be one of some child's conflict.
//
// Twins: two candidates that differ in name alone can swap places, so only one of them is tried.

import (
	"slices"

	"symfree/kernel/internal/model"
)

type outcome int

const (
	fits   outcome = iota // early has every block's start
	fails                 // conflict says why
	gaveUp                // at the limit on dead ends
)

type search struct {
	state
	order
	rules rules
	pace  *model.Pace

	conflict set // of the node that failed last
	memory   memory
	frames   []*frame // by depth
	depth    int
	touched  set // links
	limit    limit
	patience int // the dead ends that this try may still meet under this ceiling
}

// A frame is what a node keeps while its children are searched.
type frame struct {
	candidates []candidate // in the order in which they are tried
	conflict   set
}

func newSearch(y *layout, on rules, rng *model.Random, pace *model.Pace) *search {
	return &search{state: newState(y), order: newOrder(y, rng), rules: on, pace: pace, conflict: newSet(len(y.blocks)), touched: newSet(len(y.on))}
}

// try searches from the root in a new order. If it fails, nothing fits under the ceiling that it has then.
func (s *search) try(until limit) outcome {
	ceiling := until.ceiling
	s.undo(0)
	s.aim(ceiling)
	s.reorder()
	s.limit, s.patience = until, until.deadEnds
	if slices.ContainsFunc(s.blocks, func(b block) bool { return b.first > ceiling-b.width }) {
		return fails
	}
	links := make([]int32, len(s.links))
	for l := range links {
		links[l] = int32(l)
		if s.uses(floors) && s.overflows(&s.links[l], ceiling, s.conflict) {
			return fails
		}
	}
	return s.solvePieces(links)
}

func (s *search) spend() {
	s.pace.Spend(s.work + 100)
	s.work = 0
}

// solve places the waiting blocks of some links. Unless they fit, it leaves the undoing to its caller.
func (s *search) solve(links []int32) outcome {
	s.spend()
	valley := s.choose(links)
	switch {
	case valley == nil:
		return fits
	case s.patience < 0 && s.uses(restarts) && !s.stretch():
		return gaveUp
	case s.depth == len(s.frames):
		s.frames = append(s.frames, &frame{conflict: newSet(len(s.blocks))})
	}
	s.depth++
	result := s.branch(links, valley, s.frames[s.depth-1])
	s.depth--
	return result
}

func (s *search) branch(links []int32, valley *link, f *frame) outcome {
	mark, ceiling := len(s.trail), s.ceiling
	f.candidates = s.candidates(f.candidates[:0], valley)
	clear(f.conflict)
	for _, c := range f.candidates {
		f.conflict.add(c.block)
	}
	for n, c := range f.candidates {
		i := c.block
		if s.uses(twins) {
			if i = s.firstTwin(f.candidates, n); i < 0 {
				continue
			}
		}
		s.place(i)
		if result := s.descend(links, mark, s.mayHaveSplit(i)); result != fails {
			return result
		}
		if s.retreat(mark) || s.spansConflict(i) {
			return fails
		}
		f.conflict.addAll(s.conflict)
	}
	if s.skip(f.candidates) {
		if result := s.descend(links, mark, false); result != fails {
			return result
		}
		if s.retreat(mark) {
			return fails
		}
		f.conflict.addAll(s.conflict)
	}
	if s.ceiling != ceiling {
		return s.solve(links)
	}
	copy(s.conflict, f.conflict)
	s.remember(valley)
	return fails
}

// firstTwin returns the block to place for the n-th candidate, or −1 if a twin of it has been tried.
// Twins are taken in one order, so that the same blocks are left waiting, and conflicts are met again.
func (s *search) firstTwin(candidates []candidate, n int) int32 {
	first := candidates[n].block
	for k, c := range candidates {
		if s.blocks[c.block].twin != s.blocks[first].twin {
			continue
		}
		if k < n {
			return -1
		}
		first = min(first, c.block)
	}
	return first
}

// descend searches the child that the changes from mark on lead to.
func (s *search) descend(links []int32, mark int, mayHaveSplit bool) outcome {
	switch {
	case s.deadEnd(s.trail[mark:]):
		s.patience--
		return fails
	case mayHaveSplit:
		return s.solvePieces(links)
	}
	return s.solve(links)
}

// deadEnd reports whether some changes have made a conflict that takes no search to see.
func (s *search) deadEnd(changes []change) bool {
	clear(s.touched)
	s.work += 15 * len(changes)
	highest := int32(0)
	for _, c := range changes {
		if s.early[c.block] > s.ceiling-s.blocks[c.block].width {
			clear(s.conflict)
			s.conflict.add(c.block)
			return true
		}
		s.touched.addAll(s.crosses[c.block])
		highest = max(highest, s.early[c.block])
	}
	s.stale.addAll(s.touched)
	for l := range s.touched.all() {
		if s.uses(floors) && s.overflows(&s.links[l], highest, s.conflict) {
			s.weigh(l)
			return true
		}
	}
	for l := range s.touched.all() {
		if s.recalls(&s.links[l]) {
			return true
		}
	}
	return false
}
