package proof

// The routing program of a tree: its rows, their items, and its columns.

import (
	"slices"

	"symfree/internal/problem/prooffile"
	"symfree/kernel/internal/proof/simplex"
	"symfree/kernel/internal/proof/tree"
)

// A row holds blocks. Each size of block in each row is an item.
type row struct {
	name  prooffile.Row
	room  int64
	bins  []bin
	first int32   // of its items
	sizes []int32 // rising
	// growth is the room that it gains with each slot of a min-max claim.
	growth  float64
	divisor int64 // of its sizes
	binCuts []cut // made when first needed
}

// An option is what a column stands for.
type option struct {
	choice int32
	starts []int32 // nil unless its connection is placed
}

// A program has a group of columns for each connection. One more, the last, is the margin: for
// min-max it takes as many slots off every link as it can, which makes the relaxation's objective.
type program struct {
	simplex.Columns
	problem *Problem
	rows    []row   // the blocked traffic is the first
	rowOf   []int32 // by item
	options []option
	placed  []int32 // the numbers of the connections whose columns are places
	// stranded says that some connection has no column, so that the claim is refuted as it stands.
	stranded bool
	step     int64
}

const blockedRow = 0

func (p *program) size(item int32) int32 {
	r := &p.rows[p.rowOf[item]]
	return r.sizes[item-r.first]
}

// item returns that of a count, if the program has it.
func (p *program) item(c tree.Count) (int32, bool) {
	if int(c.Row) >= len(p.rows) || int(c.Connection) >= len(p.problem.Connections) {
		return 0, false
	}
	at, ok := slices.BinarySearch(p.rows[c.Row].sizes, c.Size)
	return p.rows[c.Row].first + int32(at), ok
}

// margin is the most slots that the margin takes.
const margin = 8

// sureRoom returns a load that some bins hold however it is made up: that of the largest.
func sureRoom(bins []bin) (load int64) {
	for _, b := range bins {
		load = max(load, b.size)
	}
	return load
}
