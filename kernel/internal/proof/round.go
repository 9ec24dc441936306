package proof

import (
	"slices"

	"symfree/internal/problem/prooffile"
	"symfree/kernel/internal/proof/tree"
)

// A node with nothing to branch on: it is a routing that fits, unless floats have gone astray.

// rounded gives each connection its largest share. It returns that routing if it keeps all limits,
// and else a term that it breaks.
func (s *search) rounded(solved bool) (*Routing, *prooffile.Term) {
	columns, counts := make([]int32, len(s.problem.Connections)), make([]int32, s.Items)
	for g := range int32(len(columns)) {
		columns[g] = s.lp.Open(g)[0]
		if solved && slices.Contains(s.lp.Open(g), s.lp.Key(g)) {
			columns[g] = s.lp.Key(g)
		}
	}
	for n := 0; solved && n < len(s.shares); n++ {
		j := s.shares[n].Column
		if s.shares[n].Share > 0.5 && int(s.Group[j]) < len(columns) {
			columns[s.Group[j]] = j
		}
	}
	routing := &Routing{Value: s.journal.claim}
	for _, j := range columns {
		routing.Choice, routing.Starts = append(routing.Choice, s.options[j].choice), append(routing.Starts, s.options[j].starts)
		for _, item := range s.Of(j) {
			counts[item]++
		}
	}
	for _, r := range s.lp.Rows {
		l, sum := s.store[r.Tag], int64(0)
		for k, factor := range l.factors {
			sum += factor * int64(counts[int(l.First)+k])
		}
		if sum > l.most {
			return nil, new(s.term(l, l.kind, 1))
		}
	}
	if s.problem.Capacity > 0 {
		r, blocked := &s.rows[blockedRow], int64(0)
		for k, size := range r.sizes {
			blocked += int64(size) * int64(counts[k])
		}
		routing.Value = s.problem.Unserved + int32(blocked)
		if blocked > r.room {
			return nil, &prooffile.Term{Kind: prooffile.Load, Row: blockedRow, Weight: 1}
		}
	}
	return routing, nil
}

// settle goes on without the relaxation, where floats fail. Some routing of the node breaks a term.
// So either all do alike, or two open columns of a connection differ in that term's row.
func (s *search) settle(depth int, broken *prooffile.Term) bool {
	s.lp.Restart()
	for _, g := range s.active() {
		open := s.lp.Open(g)
		for _, j := range open {
			for _, item := range s.Of(j) {
				n := s.blocks(j, item)
				if s.rowOf[item] == broken.Row && slices.ContainsFunc(open, func(other int32) bool { return s.blocks(other, item) < n }) {
					return s.branch(depth, candidate{Count: tree.Count{Connection: g, Row: broken.Row, Size: s.size(item)}, value: float64(n) - 0.5})
				}
			}
		}
	}
	s.journal.leaf(func() []prooffile.Term { return []prooffile.Term{*broken} })
	return true
}
