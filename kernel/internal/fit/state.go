package fit

import (
	"slices"

	"symfree/kernel/internal/model"
)

// A state is a node of the search: the blocks that wait, and the earliest start of each.
type state struct {
	*layout
	ceiling int32 // no block ends above it, guard band included

	waiting set
	early   []int32 // by block; of one that is placed, its start
	links   []link
	stale   set      // the links whose floors must be worked out again
	trail   []change // since the root
	work    int      // not yet spent
}

type link struct {
	waiting []int32 // the placed blocks follow it in memory, the latest first
	load    int32   // of those that wait
	mark    uint64  // the sum of their marks

	floor   int32 // their lowest earliest start
	atFloor int32 // how many have it
	lowEnd  int32 // their lowest earliest end

	open []int32 // by slot up to the ceiling: the slots below it that no pin or reserved range holds; nil if all
}

// A change is a block's earliest start before it was raised, or that it was placed.
type change struct{ block, from int32 }

const placed = -1

func newState(y *layout) state {
	n := len(y.blocks)
	s := state{layout: y, waiting: newSet(n), early: make([]int32, n), links: make([]link, len(y.on)), stale: newSet(len(y.on))}
	for i := range int32(n) {
		b := &y.blocks[i]
		s.waiting.add(i)
		s.early[i] = b.first
		for _, l := range b.links {
			k := &s.links[l]
			k.waiting, k.load, k.mark = append(k.waiting, i), k.load+b.width, k.mark+b.mark
			s.stale.add(l)
		}
	}
	return s
}

// raise makes a block start no lower than from, which is above its earliest start.
func (s *state) raise(i, from int32) {
	s.trail = append(s.trail, change{i, s.early[i]})
	s.early[i] = s.next(i, from)
}

// place puts a block at its earliest start, and all that wait on its links above it.
func (s *state) place(i int32) {
	b := &s.blocks[i]
	s.waiting.remove(i)
	s.trail = append(s.trail, change{i, placed})
	for _, l := range b.links {
		k := &s.links[l]
		at, last := slices.Index(k.waiting, i), len(k.waiting)-1
		k.waiting[at], k.waiting[last] = k.waiting[last], i
		k.waiting, k.load, k.mark = k.waiting[:last], k.load-b.width, k.mark-b.mark
		s.work += 10 + at
	}
	end := s.early[i] + b.width
	for j := range s.meets[i].and(s.waiting) {
		if s.early[j] < end {
			s.raise(j, end)
		}
	}
}

// undo takes back the changes from mark on.
func (s *state) undo(mark int) {
	for _, c := range slices.Backward(s.trail[mark:]) {
		if c.from != placed {
			s.early[c.block] = c.from
		} else {
			b := &s.blocks[c.block]
			s.waiting.add(c.block)
			for _, l := range b.links {
				k := &s.links[l]
				k.waiting, k.load, k.mark = k.waiting[:len(k.waiting)+1], k.load+b.width, k.mark+b.mark
			}
		}
		s.stale.addAll(s.crosses[c.block])
	}
	s.work += 20 * (len(s.trail) - mark)
	s.trail = s.trail[:mark]
}

// survey brings the floors up to date.
func (s *state) survey() {
	for l := range s.stale.all() {
		k := &s.links[l]
		floor, lowEnd, atFloor := int32(model.NoCeiling), int32(model.NoCeiling), int32(0)
		for _, i := range k.waiting {
			floor, lowEnd = min(floor, s.early[i]), min(lowEnd, s.early[i]+s.blocks[i].width)
		}
		for _, i := range k.waiting {
			if s.early[i] == floor {
				atFloor++
			}
		}
		k.floor, k.lowEnd, k.atFloor = floor, lowEnd, atFloor
		s.work += 15 + 3*len(k.waiting)
	}
	clear(s.stale)
}

// isValley reports whether no block can pass beneath one that starts at a link's floor. The floors must be up to date.
func (s *state) isValley(k *link) bool {
	for _, i := range k.waiting {
		if s.early[i] != k.floor {
			continue
		}
		s.work += 2 * len(s.blocks[i].links)
		for _, l := range s.blocks[i].links {
			if s.links[l].lowEnd <= k.floor {
				return false
			}
		}
	}
	return true
}
