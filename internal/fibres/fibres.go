// Package fibres deals out the fibres of one link to its blocks.
//
// Blocks are intervals of slots. Taken from the bottom up, each finds a free fibre unless
// some slot is held more often than there are fibres. So a search need only count, and
// fibres are dealt last. Pins that name a fibre break this: among them the deal may have to
// take back a choice, and may fail.
package fibres

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"sort"
)

// A Block is the slots [Start, End), its guard band included.
type Block struct {
	Start, End int32
	Owner      int32 // the caller's
	Fibre      int32 // counted from 0
}

// A Link is some fibres, and the pins that name one.
type Link struct {
	pins [][]Block // by fibre, rising
	top  int32
}

// NewLink returns a link of so many fibres. Its pins must not overlap on a fibre.
func NewLink(count int, pins []Block) *Link {
	l := &Link{pins: make([][]Block, count)}
	for _, pin := range slices.SortedFunc(slices.Values(pins), compare) {
		l.pins[pin.Fibre], l.top = append(l.pins[pin.Fibre], pin), max(l.top, pin.End)
	}
	return l
}

func compare(a, b Block) int { return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(b.End, a.End)) }

// Top returns the end of the highest pin. For blocks that start there or above, counting is enough.
func (l *Link) Top() int32 { return l.top }

// roof returns the start of a fibre's first pin that ends above a slot.
func (l *Link) roof(fibre int, slot int32) int32 {
	pins := l.pins[fibre]
	if n := sort.Search(len(pins), func(n int) bool { return pins[n].End > slot }); n < len(pins) {
		return pins[n].Start
	}
	return math.MaxInt32
}

// Clear reports whether some fibre has no pin in the slots [start, end).
func (l *Link) Clear(start, end int32) bool {
	for fibre := range l.pins {
		if l.roof(fibre, start) >= end {
			return true
		}
	}
	return false
}

// Dealt is what [Link.Deal] returns if every block has a fibre.
const Dealt = -1

// A deal gives up after taking back so many choices, and so many more for each block among the pins.
const leastRetries, retriesPerBlock = 500, 4

// Deal sorts the blocks and gives each a fibre. It returns [Dealt], or else the position of
// the highest block that found none. The outcome does not depend on the order of the blocks.
// It is quick, and among pins may give up where [Link.Insist] would not.
func (l *Link) Deal(blocks []Block) (stuck int) {
	stuck, _ = l.deal(blocks, leastRetries)
	return stuck
}

// deal is Deal with so many retries, and reports whether they ran out.
func (l *Link) deal(blocks []Block, retries int) (stuck int, gaveUp bool) {
	slices.SortStableFunc(blocks, compare)
	among := sort.Search(len(blocks), func(n int) bool { return blocks[n].Start >= l.top })
	d := deal{Link: l, blocks: blocks[:among], busy: make([]int32, len(l.pins)), retries: retries + retriesPerBlock*among}
	if !d.from(0) {
		return d.reached, d.retries <= 0 && !d.hopeless
	}
	for n := among; n < len(blocks); n++ {
		b := &blocks[n]
		if b.Fibre = int32(slices.IndexFunc(d.busy, func(end int32) bool { return end <= b.Start })); b.Fibre < 0 {
			return n, false
		}
		d.busy[b.Fibre] = b.End
	}
	return Dealt, false
}

// A deal is a search, depth first, for the fibres of the blocks among the pins.
type deal struct {
	*Link
	blocks           []Block
	busy             []int32 // by fibre: the end of its last block
	failed           map[string]bool
	retries, reached int
	hopeless         bool // there is no deal, whatever came before
}

// from deals to the blocks from n on. Each tries first the fibre whose next pin is nearest.
func (d *deal) from(n int) bool {
	if n == len(d.blocks) {
		return true
	}
	b := &d.blocks[n]
	d.reached = max(d.reached, n)
	if d.failed != nil && d.failed[d.state(n)] {
		return false
	}
	tried := int64(-1)
	for ; d.retries > 0; d.retries-- {
		next := int64(math.MaxInt64) // a roof, and below it a fibre
		for fibre, end := range d.busy {
			if end > b.Start {
				continue
			}
			if roof := d.roof(fibre, b.Start); roof >= b.End && int64(roof)<<8|int64(fibre) > tried {
				next = min(next, int64(roof)<<8|int64(fibre))
			}
		}
		if next == math.MaxInt64 || tried>>8 == math.MaxInt32 { // free fibres without pins are alike
			break
		}
		b.Fibre, tried = int32(next&255), next
		before := d.busy[b.Fibre]
		d.busy[b.Fibre] = b.End
		if d.from(n + 1) {
			return true
		}
		d.busy[b.Fibre] = before
	}
	if slices.Max(d.busy) <= b.Start { // no earlier choice is in the way
		d.retries, d.hopeless = 0, d.hopeless || d.retries > 0
	}
	if d.retries > 0 {
		if d.failed == nil {
			d.failed = map[string]bool{}
		}
		d.failed[d.state(n)] = true
	}
	return false
}

// state returns all that the choices before block n mean to the rest.
func (d *deal) state(n int) string {
	key := binary.AppendUvarint(nil, uint64(n))
	for _, end := range d.busy {
		key = binary.AppendUvarint(key, uint64(max(end-d.blocks[n].Start, 0)))
	}
	return string(key)
}
