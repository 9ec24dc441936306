// Package tree makes the tree of a proof into work that can be dealt.
//
// A [Tree] refutes one claim. A [Subtree] of it is a list of decisions, and so a plain value.
// A [Ledger] accounts for the subtrees that are open. A [Dealer] keeps the ledger of a search,
// chooses the claims, and lends subtrees to threads: to those of its own process directly, and
// to those of another through a [Hand]. A thread sees either as a [Table].
//
// The rules are those of index ranges:
//
//  1. The ledger is the only truth. Each open subtree waits in it, or is in exactly one lease.
//  2. A lease's id is used once. A late report names a lease that no longer exists.
//  3. A subtree is closed only by a report that says so, and only after its piece of the
//     proof file is written. A claim can only fall, so what is closed stays closed,
//     until a new tree is planted.
//  4. Anything may be lost. A request repeats what was not answered.
//
// The package knows nothing of how a subtree is closed.
package tree

import (
	"encoding/binary"
	"errors"
	"math"
	"strings"
)

// A Tree is what all subtrees of a claim share. It is not changed once made.
type Tree struct {
	ID uint64 // rises with each new tree of a search
	// Claim is refuted: that a plan has this value or a lower one. Under min-blocking it falls, under
	// the same ID, when a plan or a routing shows it to be true. Planted is what it was at first.
	Claim, Planted int32
	Detail
}

// A Detail says how much of a problem the routing program sees, beside the load of each link.
type Detail struct {
	Sets [][]int32 // odd sets of links
	// Windows is the most places that a connection may have left, for each of them to be a choice.
	Windows int32
	// Watched holds, for a proof on any route, the only links on which routes are told apart.
	Watched []int32
	// Windowed says that they are told apart by their free windows too.
	Windowed bool
	Round    int32 // how often it has been made finer
}

// In place of a connection, a [Count] may have one of these.
const (
	All   = -1 // the blocks of every connection
	Units = -2 // how often the size goes into each block of the row, added up over every connection
)

// A Count is the number of blocks of one size in one row, of one connection or of [All]; or the row's load in [Units].
type Count struct{ Connection, Row, Size int32 }

// A Decision puts a count at or below a limit, or above it.
type Decision struct {
	Count
	Limit int32
	Above bool
	// MostAbove says that the side above the limit is expected to hold most of the work, whichever this is.
	MostAbove bool
}

// Opposite returns the decision that holds exactly where this one does not.
func (d Decision) Opposite() Decision {
	d.Above = !d.Above
	return d
}

// A Subtree is the routings that keep some decisions. It holds those, from the root down, as
// varints. So it can be compared, sent and stored as it is, and the zero value is the whole tree.
type Subtree string

// The bits of the last of a decision's five varints.
const above, mostAbove = 1, 2

// Child returns the part of the subtree that keeps one more decision.
func (s Subtree) Child(d Decision) Subtree {
	text, side := []byte(s), byte(0)
	for _, n := range [...]int32{d.Connection - Units, d.Row, d.Size, d.Limit} {
		text = binary.AppendUvarint(text, uint64(n))
	}
	if d.Above {
		side |= above
	}
	if d.MostAbove {
		side |= mostAbove
	}
	return Subtree(append(text, side))
}

// ErrMalformed is the fault of a subtree that [Subtree.Child] did not make.
var ErrMalformed = errors.New("the subtree is malformed")

// Decisions returns the subtree's decisions, from the root down.
func (s Subtree) Decisions() (decisions []Decision, err error) {
	for text := []byte(s); len(text) > 0; {
		var fields [5]int32
		for i := range fields {
			field, n := binary.Uvarint(text)
			if n <= 0 || field > math.MaxInt32 || n > 1 && text[n-1] == 0 || i == 4 && field > above|mostAbove {
				return nil, ErrMalformed
			}
			fields[i], text = int32(field), text[n:]
		}
		decisions = append(decisions, Decision{Count{fields[0] + Units, fields[1], fields[2]}, fields[3], fields[4]&above != 0, fields[4]&mostAbove != 0})
	}
	return decisions, nil
}

// Holds reports whether another subtree lies within this one.
func (s Subtree) Holds(other Subtree) bool { return strings.HasPrefix(string(other), string(s)) }

// majorShare is the part of a split's work that is taken to lie on its major side. With it, the closed
// shares of hard min-blocking trees follow their turns to within a factor of about two; with a half, they stay near 0.
const majorShare = 0.85

// share guesses the subtree's part of the work.
func (s Subtree) share() float64 {
	share, fields := 1.0, 0
	for i := range len(s) {
		if s[i] >= 0x80 { // a varint goes on
			continue
		}
		fields++
		switch {
		case fields%5 != 0:
		case s[i] == 0, s[i] == above|mostAbove:
			share *= majorShare
		default:
			share *= 1 - majorShare
		}
	}
	return share
}

// without returns the subtrees that make up this one, less one that it holds.
func (s Subtree) without(inner Subtree) (rest []Subtree, err error) {
	decisions, err := inner[len(s):].Decisions()
	for _, d := range decisions {
		rest, s = append(rest, s.Child(d.Opposite())), s.Child(d)
	}
	return rest, err
}
