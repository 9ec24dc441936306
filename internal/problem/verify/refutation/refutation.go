// Package refutation checks a proof file: that its trees leave no plan of some value or a lower
// one. It does not search. It follows each tree, and adds up the integer prices of each leaf.
// docs/proofs.md gives the rules, and why they are sound.
package refutation

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"

	"symfree/internal/problem/prooffile"
)

// A Problem is what a proof is about. Slots count from 1, and a block's load takes in its least guard band.
type Problem struct {
	Links []Link
	// TopGuard is how far a load may pass the highest slot.
	TopGuard int64
	// Under min-blocking: the highest slot, and the traffic that is blocked in any case. Else 0.
	Capacity, Unserved int64
	// Connections returns those of the instance, in its order, with their routes told apart on
	// the watched links alone, if there are any; and if there are gaps, by their windows too.
	Connections func(watched []int32, gaps [][]Span) ([]Connection, error)
	// Apart reports whether two connections may not share an element.
	Apart func(a, b, element int32) bool
}

// A Link is some fibres, and what reserved ranges and pins hold of them.
type Link struct {
	Fibres int64
	Held   []Span
}

// A Span is so many fibres in the slots from First to Last.
type Span struct{ First, Last, Fibres int64 }

// A Connection must take one of its choices. One that has nothing to route has a choice without legs.
type Connection struct{ Choices []Choice }

// A Choice is the legs that are not pinned, or else the traffic that is blocked.
type Choice struct {
	Legs    []Leg
	Blocked int64
	// Elements are those of the working path, if that is a leg and is in a group.
	Elements []int32
}

// A Leg is a path, and the load of its block.
type Leg struct {
	Links []int32
	Load  int64
	// Window holds the block, unless it is the zero value.
	Window Span
}

// ErrOpen is the fault of a file whose pieces are sound, but leave a part of every tree open.
var ErrOpen = errors.New("it closes no whole tree for that bound")

// Check returns nil if a file shows that no plan has the value of a claim or a lower one, and else its
// first fault. It passes over the pieces of lower claims.
func Check(p *Problem, file io.Reader, claim int64) error {
	c := checker{Problem: p, roots: map[string]*node{}}
	for piece, err := range prooffile.Pieces(file) {
		if err == nil && piece.Claim >= claim {
			err = c.checkPiece(piece)
		}
		if err != nil {
			return err
		}
	}
	for _, root := range c.roots {
		if root.closed {
			return nil
		}
	}
	return ErrOpen
}

type checker struct {
	*Problem
	// By watched links and windows, for which a decision means something else.
	roots       map[string]*node
	watched     string
	connections []Connection
}

// A node is the plans that keep some decisions. Pieces may split it in different ways.
type node struct {
	closed bool
	splits map[question]*[2]node
}

// A question is a decision without its side, in words that mean the same in every piece.
type question struct {
	connection, size, limit int32
	row                     string
}

func (c *checker) checkPiece(piece *prooffile.Piece) error {
	w := &walk{text: piece.Steps, line: piece.Line - 1}
	err := c.prepare(piece, w)
	if err == nil {
		err = w.follow(c.roots[c.watched], 0)
	}
	if err == nil && len(w.text) > 0 {
		w.line, err = w.line+1, errors.New("the step follows the end of the tree")
	}
	if err != nil {
		return &prooffile.Fault{Line: w.line, Cause: err}
	}
	return nil
}

func (c *checker) prepare(piece *prooffile.Piece, w *walk) (err error) {
	if piece.Claim > math.MaxInt32 {
		return fmt.Errorf("the claim is %d, and no value is above %d", piece.Claim, math.MaxInt32)
	}
	if watched := fmt.Sprint(piece.Watched, piece.Windowed); watched != c.watched {
		var gaps [][]Span
		if piece.Windowed {
			gaps = c.gaps()
		}
		if c.connections, err = c.Connections(piece.Watched, gaps); err != nil {
			return err
		}
		c.watched = watched
	}
	if c.roots[c.watched] == nil {
		c.roots[c.watched] = new(node)
	}
	w.program, err = newProgram(c.Problem, c.connections, piece)
	return err
}

// A walk follows the steps of one piece.
type walk struct {
	*program
	text []byte
	line int
}

// maxDepth keeps a file from exhausting the stack.
const maxDepth = 100_000

// follow checks the steps of one node and of all below it.
func (w *walk) follow(n *node, depth int) error {
	for {
		if len(w.text) == 0 {
			return errors.New("the piece ends before its tree does")
		}
		var line []byte
		line, w.text, _ = bytes.Cut(w.text, []byte("\n"))
		w.line++
		step, err := prooffile.ParseStep(line)
		switch {
		case err != nil || step.Kind == prooffile.Open:
			return err
		case step.Kind == prooffile.Split && depth == maxDepth:
			return fmt.Errorf("the tree is more than %d splits deep", maxDepth)
		case step.Kind == prooffile.Split:
			return w.split(n, step.Split, depth)
		}
		spare, err := w.spare(step.Terms)
		switch {
		case err != nil:
			return err
		case step.Kind == prooffile.Narrow:
			w.narrow(spare)
		case spare >= 0:
			return fmt.Errorf("the leaf's prices do not rule it out: they leave %d to spare", spare)
		default:
			*n = node{closed: true}
			return nil
		}
	}
}

func (w *walk) split(n *node, d prooffile.Decision, depth int) error {
	r, err := w.decidable(d)
	if err != nil {
		return err
	}
	q := question{d.Connection, d.Size, d.Limit, r.name}
	if n.splits == nil {
		n.splits = map[question]*[2]node{}
	}
	if n.splits[q] == nil {
		n.splits[q] = new([2]node)
	}
	sides := n.splits[q]
	for range sides {
		side, undo := &sides[0], w.decide(d, r)
		if d.Above {
			side = &sides[1]
		}
		if err := w.follow(side, depth+1); err != nil {
			return err
		}
		undo()
		d.Above = !d.Above
	}
	if n.closed || sides[0].closed && sides[1].closed {
		*n = node{closed: true}
	}
	return nil
}
