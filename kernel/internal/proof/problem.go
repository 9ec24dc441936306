// Package proof refutes a claim, that some plan has a value or a lower one, by branch and cut.
//
// The routing program gives each connection one choice: a route, a disjoint pair of routes, or
// being blocked. A choice puts blocks in rows: links, odd sets of links, the blocked traffic, what
// a group may not share, and where a connection has few places left, single slots of links. The
// blocks of a row must fit its room. Every plan of the claim's value or less gives such a routing.
//
// Cuts and most decisions are on counts: the number of blocks of one size in one row. Connections
// of one size can often change places, so a count decides far more than one route does.
//
// Floats only suggest. A node is closed, and a choice ruled out, by integer prices (certify.go)
// that a checker can confirm from the proof file.
package proof

import "symfree/internal/problem/prooffile"

// A Problem is what a routing program is made from. Slots count from 0, and a block's
// load takes in its least guard band.
type Problem struct {
	Links       []Link
	Connections []Connection
	// Conflicts are rows with room for one choice each.
	Conflicts []prooffile.Row
	// Watched, if not empty, holds the only links that routes are known on.
	Watched []int32
	// Windowed says that they are known by their windows too.
	Windowed bool
	// TopGuard is how far a load may pass the highest slot.
	TopGuard int32
	// Under min-blocking: the highest slot, and the traffic that is blocked in any case. Else 0.
	Capacity, Unserved int32
	// Seed decides between equal optima of the relaxation, and so the order of the search.
	Seed int64
}

// A Link is some fibres, and what reserved ranges and pins hold of them.
type Link struct {
	Fibres int32
	Held   []Run
}

// A Run is so many fibres in the slots [Start, End).
type Run struct{ Start, End, Fibres int32 }

func (r Run) length() int32    { return r.End - r.Start }
func (r Run) holds(o Run) bool { return r.Start <= o.Start && o.End <= r.End }
func (r Run) within(o Run) Run { return Run{Start: max(r.Start, o.Start), End: min(r.End, o.End)} }

// A Connection takes one of its choices.
type Connection struct {
	Number  int32 // in the instance
	Worth   int32 // the traffic that is lost if it is blocked
	Choices []Choice
}

// A Choice is the legs that are not pinned. Without any, it blocks its connection.
type Choice struct {
	Legs      []Leg
	Conflicts []int32
}

// A Leg is a path, and the load of its block.
type Leg struct {
	Links []int32
	Load  int32
	// Whole holds all its links, where Links has only those that are watched.
	Whole []int32
	// Window holds the block.
	Window Run
}

// A Routing is one that fits every row.
type Routing struct {
	Value  int32
	Choice []int32   // by connection
	Starts [][]int32 // by connection and leg, for those whose choices are places; else nil
}

// step returns the divisor of the difference of any two values.
func (p *Problem) step() (step int32) {
	for _, c := range p.Connections {
		step = gcd(step, c.Worth)
	}
	return max(step, 1)
}

func gcd(a, b int32) int32 {
	for b > 0 {
		a, b = b, a%b
	}
	return a
}
