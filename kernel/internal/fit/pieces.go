package fit

// Pieces: waiting blocks that no chain of shared links joins do not affect each other.
//
// So each piece is searched alone. One that fits stays as it is while the next is searched, and a
// conflict of any is a conflict of the whole.

import (
	"cmp"
	"slices"
)

// worthKeeping is the fewest links of a piece whose places are tried first after a restart.
const worthKeeping = 5

// solvePieces is [search.solve], a piece at a time. The one with the heaviest link is the likeliest to fail, and goes first.
func (s *search) solvePieces(links []int32) outcome {
	if !s.uses(pieces) {
		return s.solve(links)
	}
	all := s.split(links)
	slices.SortFunc(all, func(a, b []int32) int { return cmp.Compare(s.heaviest(b), s.heaviest(a)) })
	for _, piece := range all {
		mark := len(s.trail)
		if result := s.solve(piece); result != fits {
			return result
		}
		if len(all) > 1 && len(piece) >= worthKeeping {
			for _, c := range s.trail[mark:] {
				s.kept[c.block] = s.early[c.block]
			}
		}
	}
	return fits
}

func (s *search) heaviest(links []int32) (weight float64) {
	for _, l := range links {
		weight = max(weight, s.linkWeight[l])
	}
	return weight
}

// mayHaveSplit reports false if the links of a block that was just placed are sure to be joined still.
func (s *state) mayHaveSplit(i int32) bool {
	last := int32(-1)
next:
	for _, l := range s.blocks[i].links {
		if len(s.links[l].waiting) == 0 {
			continue
		}
		before := last
		if last = l; before < 0 {
			continue
		}
		for _, j := range s.links[l].waiting {
			if s.crosses[j].has(before) {
				continue next
			}
		}
		return true
	}
	return false
}

// split returns the pieces of some links, each as its links.
func (s *state) split(links []int32) (all [][]int32) {
	seen, joined := newSet(len(s.links)), newSet(len(s.links))
	order := make([]int32, 0, len(links))
	for _, first := range links {
		if seen.has(first) || len(s.links[first].waiting) == 0 {
			continue
		}
		from := len(order)
		seen.add(first)
		order = append(order, first)
		for n := from; n < len(order); n++ {
			waiting := s.links[order[n]].waiting
			for _, i := range waiting {
				joined.addAll(s.crosses[i])
			}
			for w := range joined {
				joined[w] &^= seen[w]
			}
			order = slices.AppendSeq(order, joined.all())
			seen.addAll(joined)
			s.work += 40 + 3*len(waiting)
		}
		all = append(all, order[from:])
	}
	return all
}
