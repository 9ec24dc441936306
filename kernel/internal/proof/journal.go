package proof

// The journal follows the search from the root of the tree to the node at hand. So it can tell at
// any moment what is closed and what is open, and write that as a piece of the proof file.

import (
	"maps"
	"slices"

	"symfree/internal/problem/prooffile"
	"symfree/kernel/internal/proof/tree"
)

// A frame is a split on the way to the node at hand.
type frame struct {
	decision tree.Decision // the side that the search is in
	other    fate
	second   bool   // the piece at hand has the other side already
	narrows  []byte // the steps between the split above and this one
}

// A fate is that of the other side of a split.
type fate int

const (
	pending   fate = iota // it comes next
	closed                // as a whole, and is yet to be reported
	elsewhere             // it is another search's, or has been accounted for
)

type journal struct {
	*program
	claim   int32
	written bool

	frames  []frame
	narrows []byte // of the node at hand
	done    bool   // the node at hand is closed

	closed []tree.Subtree // and not on the way to the node at hand
	text   []byte         // of the piece's steps
	way    int            // the bytes of those that it began with
	named  map[int32]bool // rows
}

func newJournal(p *program, decisions []tree.Decision, claim int32, written bool) *journal {
	j := &journal{program: p, claim: claim, written: written, named: map[int32]bool{}}
	for _, d := range decisions {
		j.frames = append(j.frames, frame{decision: d, other: elsewhere})
	}
	j.rewrite()
	return j
}

// rewrite begins a piece with the way to the node at hand.
func (j *journal) rewrite() {
	j.text = j.text[:0]
	for _, f := range j.frames {
		j.text = append(j.text, f.narrows...)
		j.writeSplit(f.decision)
	}
	j.text = append(j.text, j.narrows...)
	j.way = len(j.text)
}

func (j *journal) write(step prooffile.Step) {
	if j.written {
		j.text = step.Append(j.text)
	}
}

func (j *journal) writeSplit(d tree.Decision) {
	var who int32
	switch d.Connection {
	case tree.All:
		who = prooffile.All
	case tree.Units:
		who = prooffile.InUnits
	default:
		who = j.problem.Connections[d.Connection].Number
	}
	j.named[d.Row] = true
	j.write(prooffile.Step{Kind: prooffile.Split, Split: prooffile.Decision{Connection: who, Row: d.Row, Size: d.Size, Limit: d.Limit, Above: d.Above}})
}

func (j *journal) writeTerms(kind prooffile.StepKind, terms func() []prooffile.Term) {
	step := prooffile.Step{Kind: kind}
	if j.written && terms != nil {
		step.Terms = terms()
	}
	for n := range step.Terms {
		t := &step.Terms[n]
		j.named[t.Row], t.Prices = true, slices.DeleteFunc(t.Prices, func(p prooffile.Price) bool { return p.Price == 0 })
	}
	j.write(step)
}

// narrow notes that prices have closed columns of the node at hand.
func (j *journal) narrow(terms func() []prooffile.Term) {
	start := len(j.text)
	j.writeTerms(prooffile.Narrow, terms)
	j.narrows = append(j.narrows, j.text[start:]...)
}

// leaf closes the node at hand. It needs no terms if a connection has no column left.
func (j *journal) leaf(terms func() []prooffile.Term) {
	j.writeTerms(prooffile.Leaf, terms)
	j.narrows, j.done = nil, true
}

// split goes down to one side of a decision.
func (j *journal) split(d tree.Decision) {
	j.frames, j.narrows = append(j.frames, frame{decision: d, narrows: j.narrows}), nil
	j.writeSplit(d)
}

// next leaves a side that is dealt with. It goes to the other side if that is pending, and
// reports whether it did. If not, it goes up.
func (j *journal) next() bool {
	last := len(j.frames) - 1
	f := &j.frames[last]
	if f.other == pending {
		f.decision, f.other = f.decision.Opposite(), elsewhere
		if j.done {
			f.other = closed
		}
		f.second, j.done = true, false
		return true
	}
	j.endSplit(f)
	switch {
	case j.done && f.other != closed:
		j.closed = append(j.closed, j.subtree(last+1))
	case !j.done && f.other == closed:
		j.closed = append(j.closed, j.subtree(last).Child(f.decision.Opposite()))
	}
	j.frames, j.done = j.frames[:last], j.done && f.other == closed
	return false
}

// endSplit writes the second side of a split, if the piece has only the first.
func (j *journal) endSplit(f *frame) {
	if !f.second {
		j.write(prooffile.Step{Kind: prooffile.Open})
	}
}

// subtree returns the one below so many frames.
func (j *journal) subtree(depth int) (s tree.Subtree) {
	for _, f := range j.frames[:depth] {
		s = s.Child(f.decision)
	}
	return s
}

// spare returns the depth of the largest subtree that could be given away, or −1.
func (j *journal) spare() int {
	return slices.IndexFunc(j.frames, func(f frame) bool { return f.other == pending })
}

// give takes that subtree out of the search.
func (j *journal) give() (tree.Subtree, bool) {
	at := j.spare()
	if at < 0 {
		return "", false
	}
	j.frames[at].other = elsewhere
	return j.subtree(at).Child(j.frames[at].decision.Opposite()), true
}

// report returns what has been closed since the last report, and the piece that proves it.
// ended says that the search has come back to the subtree that it took.
func (j *journal) report(treeID uint64, ended bool) (subtrees []tree.Subtree, piece []byte) {
	subtrees, j.closed = j.closed, nil
	if !ended {
		j.write(prooffile.Step{Kind: prooffile.Open})
	} else if j.done {
		subtrees = append(subtrees, j.subtree(len(j.frames)))
	}
	for n := range slices.Backward(j.frames) {
		f := &j.frames[n]
		j.endSplit(f)
		f.second = false
		if f.other == closed {
			subtrees, f.other = append(subtrees, j.subtree(n).Child(f.decision.Opposite())), elsewhere
		}
	}
	if j.written && len(subtrees) > 0 {
		p := prooffile.Piece{Tree: treeID, Claim: int64(j.claim), Placed: j.placed, Watched: j.problem.Watched, Windowed: j.problem.Windowed, Steps: j.text}
		for _, n := range slices.Sorted(maps.Keys(j.named)) {
			p.Rows = append(p.Rows, j.rows[n].name)
		}
		piece = p.Text()
	}
	j.rewrite()
	return subtrees, piece
}
