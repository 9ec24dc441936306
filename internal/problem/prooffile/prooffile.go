// Package prooffile writes and reads the file that proves a bound by branch and bound.
// docs/proofs.md defines it. This package knows its spelling, and nothing of what makes it true.
package prooffile

// Header is the first line of a file. It may be repeated between pieces, so that files can be joined.
const Header = "symfree-proof 1\n"

// A Piece is a part of a tree, from the root down. It needs no other piece to be checked.
type Piece struct {
	Tree   uint64  // only tells the pieces of one tree from those of others
	Claim  int64   // its leaves hold no plan of this value or a lower one
	Placed []int32 // the connections whose choices are a route and a first slot
	// Watched, if not empty, holds the only links on which routes are told apart.
	Watched []int32
	// Windowed says that routes are told apart by their free windows too.
	Windowed bool
	Rows     []Row // those that its steps name
	// Steps is the text of the tree's steps, in preorder.
	Steps []byte
	// Line is that of the first step in the file that the piece was read from.
	Line int
}

// A Row is something of which a plan can use only so much.
type Row struct {
	Number int32 // within its piece
	Kind   RowKind
	Of     []int32
}

// A RowKind says what a row is, and what its numbers mean.
type RowKind string

// The kinds of rows.
const (
	Link    RowKind = "link"    // a link
	OddSet  RowKind = "set"     // different links
	Cell    RowKind = "cell"    // a link and a slot
	Blocked RowKind = "blocked" // nothing: it is the blocked traffic
	Apart   RowKind = "apart"   // two connections of a group, and a link, node or shared-risk group that they may not share
)

// A Step is one line of a tree.
type Step struct {
	Kind  StepKind
	Split Decision // which the first of a split's two subtrees keeps
	Terms []Term   // of a leaf or a narrowing
}

// A StepKind says what a step does at its node.
type StepKind string

// The kinds of steps.
const (
	Split  StepKind = "split"  // two subtrees follow
	Narrow StepKind = "narrow" // prices rule out some choices, and the node goes on
	Leaf   StepKind = "leaf"   // prices rule out the node
	Open   StepKind = "open"   // this piece says nothing of the node
)

// In place of a connection, a [Decision] may have one of these.
const (
	All     = -1 // the blocks of every connection
	InUnits = -2 // how often the size goes into each block of the row, added up over every connection
)

// A Decision puts the number of blocks of one size in one row at or below a limit, or above it.
type Decision struct {
	Connection, Row, Size, Limit int32
	Above                        bool
}

// A Term gives prices to the blocks in one row.
type Term struct {
	Kind   TermKind
	Row    int32
	Weight int64   // of a Load
	Prices []Price // of any other kind
}

// A Price is that of each block of one size.
type Price struct {
	Size  int32
	Price int64
}

// A TermKind says how the most that a row's blocks can pay is found.
type TermKind byte

// The kinds of terms.
const (
	Load     TermKind = 'l' // from the row's room
	Counts   TermKind = 'c' // from the least and most blocks of each size
	Units    TermKind = 'u' // from decisions on the load in units of each size; each unit has the price
	Knapsack TermKind = 'k' // from the room and those counts
	Gaps     TermKind = 'g' // from each free gap by itself
)

// MaxKnapsack is the most room, in units of the divisor of a row's sizes, for a term of [Knapsack] or [Gaps].
const MaxKnapsack = 1 << 12
