package proof

import (
	"symfree/internal/problem/prooffile"
	"symfree/kernel/internal/proof/tree"
)

// What decisions do to a node: they close columns or add limits, and so bound the counts.

// decide applies a decision. It reports false if that leaves a connection no column.
func (s *search) decide(d tree.Decision) bool {
	item, _ := s.item(d.Count)
	if d.Connection >= 0 {
		_, ok := s.lp.Close(d.Connection, func(j int32) bool { return s.blocks(j, item) > d.Limit != d.Above })
		return ok
	}
	r := &s.rows[d.Row]
	if d.Connection == tree.Units {
		sign, most := int64(1), int64(d.Limit)
		if d.Above {
			sign, most = -1, -most-1
		}
		s.factors = s.factors[:0]
		for _, size := range r.sizes {
			s.factors = append(s.factors, sign*int64(size/d.Size))
		}
		s.addLimit(prooffile.Units, d.Row, s.factors, most, 0)
		return true
	}
	s.factors = append(s.factors[:0], make([]int64, len(r.sizes))...)
	if d.Above {
		s.above[item], s.factors[item-r.first] = max(s.above[item], d.Limit+1), -1
		s.addLimit(prooffile.Counts, d.Row, s.factors, -int64(d.Limit)-1, 0)
	} else {
		s.upTo[item], s.factors[item-r.first] = min(s.upTo[item], d.Limit), 1
		s.addLimit(prooffile.Counts, d.Row, s.factors, int64(d.Limit), 0)
	}
	return true
}

// blocks returns how often an item is in a column.
func (s *search) blocks(column, item int32) (n int32) {
	for _, other := range s.Of(column) {
		if other == item {
			n++
		}
	}
	return n
}

// A sighting is an item's count in the open columns of one connection.
type sighting struct{ columns, least, most int32 }

// bound works out the least and the most of each count.
func (s *search) bound() {
	clear(s.least)
	clear(s.most)
	for g := range int32(len(s.problem.Connections)) {
		open := s.lp.Open(g)
		if len(open) == 1 {
			for _, item := range s.Of(open[0]) {
				s.least[item]++
				s.most[item]++
			}
			s.lp.Work += 12
			continue
		}
		s.touched = s.touched[:0]
		for _, j := range open {
			items, n := s.Of(j), int32(1)
			for k, item := range items {
				if k+1 < len(items) && items[k+1] == item {
					n++
					continue
				}
				seen := &s.seen[item]
				if seen.columns == 0 {
					seen.least, s.touched = n, append(s.touched, item)
				}
				*seen, n = sighting{seen.columns + 1, min(seen.least, n), max(seen.most, n)}, 1
			}
			s.lp.Work += 5 * len(items)
		}
		for _, item := range s.touched {
			seen := s.seen[item]
			if int(seen.columns) == len(open) {
				s.least[item] += seen.least
			}
			s.most[item], s.seen[item] = s.most[item]+seen.most, sighting{}
		}
	}
	for item := range s.least {
		s.least[item], s.most[item] = max(s.least[item], s.above[item]), min(s.most[item], s.upTo[item])
	}
}
