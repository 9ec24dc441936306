package slide

// The slider's move, ruin and recreate: some neighbouring blocks are taken out and put back.

import (
	"math"
	"slices"

	"symfree/kernel/internal/model"
)

type ruinStyle struct {
	mostRuined int  // blocks in one move
	drawn      int  // a move begins with the largest of so many blocks
	hasty      bool // a move that looks hopeless is given up
}

// From sweeps on NSFNET, GEANT2 and two backbones: a small plan needs broad moves, and
// another gains about three times sooner from narrow ones around its large blocks.
func ruinStyleOf(m *model.Model) ruinStyle {
	if m.Free <= 200 {
		return ruinStyle{mostRuined: 20, drawn: 1}
	}
	return ruinStyle{mostRuined: 12, drawn: 3, hasty: true}
}

func (s *slider) move(temperature float64) {
	s.ruin()
	for n := range s.moved {
		other := n + s.rng.Below(len(s.moved)-n)
		s.moved[n], s.moved[other] = s.moved[other], s.moved[n]
	}
	if s.rng.Below(2) == 0 {
		slices.SortFunc(s.moved, func(a, b movedBlock) int { return int(a.demand - b.demand) })
	}
	allowed := int64(-temperature * math.Log(s.rng.Unit()))
	placed := s.recreate(allowed)
	if placed == len(s.moved) && s.accept(allowed) {
		return
	}
	// Blocks that came back to their places stay there.
	back := func(n int) bool { return n < placed && s.stayed(s.moved[n]) }
	for n, b := range s.moved[:placed] {
		if !back(n) {
			s.take(b.demand)
		}
	}
	for n, b := range s.moved {
		if !back(n) {
			s.plan.Route[b.demand], s.plan.Start[b.demand] = b.route, b.start
			s.put(b.demand)
		}
	}
}

// area returns the slots that a block holds on all the links of a route.
func area(r *model.Route) int64 { return int64(r.Padded) * int64(len(r.Links)) }

// recreate puts the blocks back in turn, and returns how many. A move looks hopeless once a large
// one has added more fragments than are allowed, even if the others fill as much as they held.
func (s *slider) recreate(allowed int64) (placed int) {
	left := int64(0)
	for _, b := range s.moved {
		left += area(b.route)
	}
	for _, b := range s.moved {
		if !s.reinsert(b.demand) {
			break
		}
		placed, left = placed+1, left-area(b.route)
		if s.hasty && 4*area(b.route) > left && !s.stayed(b) && s.change() > allowed+left {
			break
		}
	}
	return placed
}

func (s *slider) stayed(b movedBlock) bool {
	return s.plan.Route[b.demand] == b.route && s.plan.Start[b.demand] == b.start
}

// ruin takes out a random demand, and then neighbours of those taken.
func (s *slider) ruin() {
	for _, l := range s.touched {
		s.marked[l] = false
	}
	s.moved, s.touched = s.moved[:0], s.touched[:0]
	first := int32(s.rng.Below(s.m.Free))
	for range s.drawn - 1 {
		if i := int32(s.rng.Below(s.m.Free)); area(s.plan.Route[i]) > area(s.plan.Route[first]) {
			first = i
		}
	}
	s.takeOut(first)
	if s.m.Tied(int(first)) && s.rng.Below(3) == 0 {
		s.takeOut(s.m.Partner(first))
	}
	for range s.rng.Below(s.mostRuined) {
		b := s.moved[s.rng.Below(len(s.moved))]
		blocks := s.stacks[b.route.Links[s.rng.Below(len(b.route.Links))]]
		if at := blocks.Above(b.start) - s.rng.Below(2); at >= 0 && at < len(blocks) {
			if i := blocks[at].Owner; i >= 0 && int(i) < s.m.Free {
				s.takeOut(i)
			}
		}
	}
}

func (s *slider) takeOut(i int32) {
	s.moved = append(s.moved, movedBlock{i, s.plan.Route[i], s.plan.Start[i]})
	s.take(i)
	s.touch(s.plan.Route[i])
}

func (s *slider) touch(r *model.Route) {
	for _, l := range r.Links {
		if !s.marked[l] {
			s.marked[l], s.touched = true, append(s.touched, l)
		}
	}
	s.pace.Spend(50 * len(r.Links))
}

// change returns the fragments that the current move has added.
func (s *slider) change() (added int64) {
	for _, l := range s.touched {
		added += int64(s.count(l) - s.linkCost[l])
	}
	s.pace.Spend(3 * len(s.touched))
	return added
}

// accept records the move just made if it adds no more fragments than are allowed, and reports whether it did.
func (s *slider) accept(allowed int64) bool {
	change := s.change()
	// Blocks that were not neighbours before may now be too close.
	if change > allowed || s.m.Guards != nil && slices.ContainsFunc(s.touched, func(l int32) bool { return !s.stacks[l].Feasible(s.m) }) {
		return false
	}
	for _, l := range s.touched {
		s.linkCost[l] = s.count(l)
	}
	s.fragments += change
	return true
}
