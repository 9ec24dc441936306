package fit

// A routing, laid out for the search.
//
// If all the blocks of one link also lie on another, the first keeps no pair apart that the second
// does not, and its load is no higher. It is left out, unless it has closed slots of its own.

import (
	"slices"

	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
)

// A block is a free demand that the routing carries.
type block struct {
	demand int32
	route  *model.Route
	width  int32   // with the guard band above it
	first  int32   // its lowest start
	links  []int32 // those that are kept
	twin   int32   // the first block that differs from it in name alone
	mark   uint64  // random, to hash sets of blocks with
}

// A layout does not change once made.
type layout struct {
	routing []*model.Route // by free demand
	blocks  []block
	meets   []set // by block: those that share a link with it, and itself
	crosses []set // by block: its links
	on      []set // by link: its blocks
	origin  []int // by link: its number in the model

	// fixed has the pins and reserved ranges. It is nil if every block may start anywhere.
	fixed *spectrum.Spectrum
}

func newLayout(m *model.Model, routing []*model.Route, rng *model.Random) *layout {
	y, closed := &layout{routing: routing}, make([]bool, m.Links)
	for i, r := range routing {
		if !r.Blocks() {
			y.blocks = append(y.blocks, block{demand: int32(i), route: r, width: r.Padded, mark: rng.Uint64()})
		}
	}
	for l, load := range m.BaseLoad(m.Free) {
		closed[l] = load > 0 || len(m.Problem.Reserved[l]) > 0
	}
	if m.Starts != nil || slices.Contains(closed, true) {
		y.fixed = spectrum.New(m)
	}
	y.keepLinks(closed)
	n := len(y.blocks)
	y.meets, y.crosses = newSets(n, n), newSets(n, len(y.on))
	for l, on := range y.on {
		for i := range on.all() {
			y.blocks[i].links = append(y.blocks[i].links, int32(l))
			y.meets[i].addAll(on)
			y.crosses[i].add(int32(l))
		}
	}
	for i := range y.blocks {
		b := &y.blocks[i]
		b.first = y.next(int32(i), 0)
		for j := range y.on[b.links[0]].all() {
			if o := &y.blocks[j]; o.width == b.width && o.route.Starts == b.route.Starts && slices.Equal(o.links, b.links) {
				b.twin = j
				break
			}
		}
	}
	return y
}

func (y *layout) keepLinks(closed []bool) {
	on := newSets(len(closed), len(y.blocks))
	for i, b := range y.blocks {
		for _, l := range b.route.Links {
			on[l].add(int32(i))
		}
	}
	for l := range on {
		for first := range on[l].all() { // a link that has all its blocks has the first
			covers := func(k int32) bool { return on[l].within(on[k]) && (int(k) < l || !on[k].within(on[l])) }
			if closed[l] || !slices.ContainsFunc(y.blocks[first].route.Links, covers) {
				y.on, y.origin = append(y.on, on[l]), append(y.origin, l)
			}
			break
		}
	}
}

// next returns the lowest start of a block, not below from, that pins, reserved ranges, its grid
// and its tuning ranges leave it; or [model.NoCeiling].
func (y *layout) next(i, from int32) int32 {
	if y.fixed == nil {
		return from
	}
	return y.fixed.Fit(y.blocks[i].demand, y.blocks[i].route, from)
}
