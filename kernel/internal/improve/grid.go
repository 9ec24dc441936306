package improve

// A grid is a part's spectrum as the packer sees it: blocks may overlap, and each slot
// of each link is a cell with a weight that says how much an overlap there costs.

import (
	"math"
	"slices"

	"symfree/kernel/internal/model"
)

const (
	// fixedWeight is the starting weight where the block in the way cannot move.
	fixedWeight = 32
	mostWeight  = 4000
	// fixedOwner stands for every block that cannot move, so a part has fewer free ones.
	fixedOwner = math.MaxUint16
)

type grid struct {
	m       *model.Model
	spacing *spacing

	bands    []gridBand
	blocks   []block
	free     int
	blocksOf [][]int32 // by demand; only with guard bands by pair
	reserved []reservedCells

	// By cell; link l's row starts at l × stride.
	stride int
	count  []uint16 // blocks on it
	owners []uint16 // their numbers, XORed: the block itself when count is 1
	weight []uint16
	cost   []uint16 // count × weight

	// Of every two blocks that overlap, at least one is a suspect.
	suspects []int32
}

// A gridBand is the cells [lo, hi) of every row.
type gridBand struct {
	lo, hi int32
	top    bool
}

type reservedCells struct{ link, start, end int32 }

type block struct {
	route             *model.Route
	rows              []int32 // of the route
	options           []option
	demand, start     int32
	ownGuard          int32
	placed, suspected bool
}

func (b *block) cells() int { return int(b.route.Slots + b.ownGuard) }

// roof returns the highest slot that block b may reach in a band.
func (n gridBand) roof(b *block) int32 {
	if n.top {
		return n.hi
	}
	return n.hi - b.ownGuard
}

// bandAt returns the band that holds a start.
func (g *grid) bandAt(start int32) (n int) {
	for n+1 < len(g.bands) && start >= g.bands[n+1].lo {
		n++
	}
	return n
}

// lay holds a part's fixed blocks and reserved ranges alone, and forgets all weights.
// Between two bands it leaves room for the guard bands of both.
func (g *grid) lay(part *Part) {
	m, margin, at := g.m, g.spacing.widest, int32(0)
	g.bands, g.reserved, g.suspects, g.free = g.bands[:0], g.reserved[:0], g.suspects[:0], part.Free
	for _, band := range part.Bands {
		lo := at + margin
		g.bands, at = append(g.bands, gridBand{lo, lo + band.Height, band.Top}), lo+band.Height+3*margin
		for l, spans := range m.Problem.Reserved {
			for _, r := range spans {
				if start, end := int32(r.First-1)-band.Lo, int32(r.Last+m.Problem.Instance.Guard.Default)-band.Lo; end > 0 && start < band.Height+margin {
					g.reserved = append(g.reserved, reservedCells{int32(l), lo + max(start, 0), lo + min(end, band.Height+margin)})
				}
			}
		}
	}
	g.stride = (int(at)/lanes+3)*lanes | lanes // an odd number of cache lines
	for _, cells := range []*[]uint16{&g.count, &g.owners, &g.weight, &g.cost} {
		*cells = slices.Grow((*cells)[:0], g.stride*m.Links)[:g.stride*m.Links]
		clear(*cells)
	}
	for x := range g.weight {
		g.weight[x] = 1
	}
	for _, r := range g.reserved {
		g.fix(r.link, r.start, r.end)
	}
	g.layBlocks(part)
}

func (g *grid) layBlocks(part *Part) {
	if g.m.Guards != nil && g.blocksOf == nil {
		g.blocksOf = make([][]int32, len(g.m.Routes))
	}
	for n := 0; g.blocksOf != nil && n < len(g.blocks); n++ {
		g.blocksOf[g.blocks[n].demand] = nil
	}
	g.blocks = slices.Grow(g.blocks[:0], len(part.Blocks))[:len(part.Blocks)]
	for n, from := range part.Blocks {
		b := &g.blocks[n]
		*b = block{route: from.Route, options: b.options[:0], demand: from.Demand, start: -1, ownGuard: g.spacing.ownGuard[from.Demand], placed: n >= part.Free}
		if g.blocksOf != nil {
			g.blocksOf[b.demand] = append(g.blocksOf[b.demand], int32(n))
		}
		if from.Band == Outside {
			continue
		}
		band := g.bands[from.Band]
		if b.start = band.lo + from.Start; b.placed {
			for _, l := range b.route.Links {
				g.fix(l, max(b.start, band.lo), min(b.start+int32(b.cells()), band.hi+g.spacing.widest))
			}
		}
	}
}

func (g *grid) fix(link, start, end int32) {
	for x := int(link)*g.stride + int(start); x < int(link)*g.stride+int(end); x++ {
		g.count[x], g.owners[x], g.weight[x], g.cost[x] = 1, fixedOwner, fixedWeight, fixedWeight
	}
}

func (g *grid) suspect(n int32) {
	if int(n) < g.free && !g.blocks[n].suspected {
		g.blocks[n].suspected, g.suspects = true, append(g.suspects, n)
	}
}

func (g *grid) acquit(k int) {
	last := len(g.suspects) - 1
	g.blocks[g.suspects[k]].suspected, g.suspects[k] = false, g.suspects[last]
	g.suspects = g.suspects[:last]
}

// add lays block n down, and reports whether it overlaps anything. The cells where
// it does grow dearer by step.
func (g *grid) add(n int32, step uint16) (overlaps bool) {
	b := &g.blocks[n]
	width := b.cells()
	for _, l := range b.route.Links {
		at := int(l)*g.stride + int(b.start)
		count := g.count[at : at+width]
		owners, weight, cost := g.owners[at:][:len(count)], g.weight[at:][:len(count)], g.cost[at:][:len(count)]
		for s, c := range count {
			if c > 0 {
				if overlaps = true; c == 1 {
					g.suspect(int32(owners[s]))
				}
				weight[s] = min(weight[s]+step, mostWeight)
			}
			count[s], owners[s], cost[s] = c+1, owners[s]^uint16(n), (c+1)*weight[s]
		}
	}
	if b.placed = true; overlaps {
		g.suspect(n)
	}
	return overlaps
}

func (g *grid) remove(n int32) {
	b := &g.blocks[n]
	width := b.cells()
	for _, l := range b.route.Links {
		at := int(l)*g.stride + int(b.start)
		count := g.count[at : at+width]
		owners, weight, cost := g.owners[at:][:len(count)], g.weight[at:][:len(count)], g.cost[at:][:len(count)]
		for s := range count {
			count[s], owners[s], cost[s] = count[s]-1, owners[s]^uint16(n), cost[s]-weight[s]
		}
	}
	b.placed = false
}

func (g *grid) overlaps(b *block) bool {
	for _, l := range b.route.Links {
		for _, c := range g.count[int(l)*g.stride+int(b.start):][:b.cells()] {
			if c > 1 {
				return true
			}
		}
	}
	return false
}

// forget lets the weights fall back by a quarter.
func (g *grid) forget() {
	for x, w := range g.weight {
		if w > 1 && (w > fixedWeight || g.owners[x] != fixedOwner) {
			g.weight[x] = 1 + (w-1)*3/4
			g.cost[x] = g.weight[x] * g.count[x]
		}
	}
}
