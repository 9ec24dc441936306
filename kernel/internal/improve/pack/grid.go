package pack

// A grid is a part's spectrum as the packer sees it: blocks may overlap, and each slot
// of each link is a cell with a penalty that says how much an overlap there costs.

import (
	"slices"

	"symfree/kernel/internal/improve/parts"
	"symfree/kernel/internal/model"
)

// What cannot move has this difficulty and penalty, and counts as one block. So a part has fewer free ones.
const fixedDifficulty, fixedPenalty, fixedOwner = mostDifficulty, 4, parts.MostFree + 1

const mostDifficulty = 127

type grid struct {
	m       *model.Model
	spacing *spacing

	bands    []gridBand
	blocks   []block
	free     int
	widest   int32     // of the free blocks, as they came
	blocksOf [][]int32 // by demand; only with guard bands by pair
	reserved []reservedCells

	cells
	users [][]user // by link; only with several fibres

	// Of every two blocks that overlap, at least one is flagged.
	flagged []int32
}

// A gridBand is the cells [lo, hi) of every row.
type gridBand struct {
	lo, hi int32
	shift  int32 // a cell's slot in the plan, less its place in the row
	// The slots [looseLo, looseHi) can be taken out: nothing fixed holds them.
	looseLo, looseHi int32
	top              bool
}

type reservedCells struct{ link, start, end int32 }

type block struct {
	route               *model.Route
	rows                []int32 // of the route
	leastPrice          int64   // of the routes that were known for it
	options             []option
	seats               []int32 // its places among the users of its links; or among the blocked
	demand, band, start int32
	ownGuard            int32
	difficulty          uint16
	own                 model.Route // if it is routed by a mesh
	placed, flagged     bool
	frozen              bool // it keeps its route, as one that it is tied to is not in the part
	led                 bool // its route was just chosen together with its partner's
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

// lay holds a part's fixed blocks and reserved ranges alone, and forgets all penalties.
// Between two bands it leaves room for the guard bands of both.
func (g *grid) lay(part *parts.Part) {
	m, margin, at := g.m, g.spacing.widest, int32(0)
	g.bands, g.reserved, g.flagged, g.free = g.bands[:0], g.reserved[:0], g.flagged[:0], part.Free
	for _, band := range part.Bands {
		lo := at + margin
		g.bands, at = append(g.bands, gridBand{lo: lo, hi: lo + band.Height, shift: band.Lo - lo, top: band.Top}), lo+band.Height+2*margin
		if band.Loose {
			g.bands[len(g.bands)-1].looseLo, g.bands[len(g.bands)-1].looseHi = lo, lo+band.Height
		}
		for l, spans := range m.Problem.Reserved {
			for _, r := range spans {
				if start, end := int32(r.First-1)-band.Lo, int32(r.Last+m.Problem.Instance.Guard.Default)-band.Lo; end > 0 && start < band.Height+margin {
					g.reserved = append(g.reserved, reservedCells{int32(l), lo + max(start, 0), lo + min(end, band.Height+margin)})
				}
			}
		}
	}
	g.stride = (int(at)/lanes+3)*lanes | lanes // an odd number of cache lines
	for _, plane := range []*[]uint16{&g.cost, &g.difficulty, &g.owners, &g.penalty} {
		*plane = slices.Grow((*plane)[:0], g.stride*m.Links)[:g.stride*m.Links]
		clear(*plane)
	}
	for x := range g.penalty {
		g.penalty[x] = 1
	}
	if m.Fibres != nil {
		g.layBundle()
	}
	for _, r := range g.reserved {
		g.fix(r.link, r.start, r.end, m.FibresOf(int(r.link)))
	}
	g.layBlocks(part)
}

func (g *grid) layBlocks(part *parts.Part) {
	if g.m.Guards != nil && g.blocksOf == nil {
		g.blocksOf = make([][]int32, len(g.m.Routes))
	}
	for n := 0; g.blocksOf != nil && n < len(g.blocks); n++ {
		g.blocksOf[g.blocks[n].demand] = nil
	}
	g.widest = 0
	g.blocks = slices.Grow(g.blocks[:0], len(part.Blocks))[:len(part.Blocks)]
	for n, from := range part.Blocks {
		b := &g.blocks[n]
		*b = block{route: from.Route, options: b.options[:0], seats: b.seats, own: b.own, demand: from.Demand, band: from.Band, ownGuard: g.spacing.ownGuard[from.Demand], placed: n >= part.Free}
		if g.blocksOf != nil {
			g.blocksOf[b.demand] = append(g.blocksOf[b.demand], int32(n))
		}
		if n < part.Free {
			g.widest = max(g.widest, b.route.MaxLoad)
		}
		if from.Band == parts.Outside {
			continue
		}
		band := &g.bands[from.Band]
		b.start = band.lo + from.Start
		if b.placed {
			if from.Start < 0 {
				band.looseLo = max(band.looseLo, b.start+b.route.MaxLoad)
			} else {
				band.looseHi = min(band.looseHi, b.start-g.spacing.widest)
			}
			for _, l := range b.route.Links {
				g.fix(l, max(b.start, band.lo), min(b.start+int32(b.cells()), band.hi+g.spacing.widest), 1)
			}
		}
	}
}

// fix takes some fibres of a link's cells out of use.
func (g *grid) fix(link, start, end, fibres int32) {
	for x := int(link)*g.stride + int(start); x < int(link)*g.stride+int(end); x++ {
		if g.users != nil {
			g.room[x] -= min(uint16(fibres), g.room[x])
			g.reprice(x)
			continue
		}
		g.difficulty[x], g.owners[x], g.penalty[x], g.cost[x] = fixedDifficulty, fixedOwner, fixedPenalty, fixedDifficulty*fixedPenalty
	}
}

func (g *grid) flag(n int32) {
	if int(n) < g.free && !g.blocks[n].flagged && g.blocks[n].placed {
		g.blocks[n].flagged, g.flagged = true, append(g.flagged, n)
	}
}

func (g *grid) unflag(k int) {
	last := len(g.flagged) - 1
	g.blocks[g.flagged[k]].flagged, g.flagged[k] = false, g.flagged[last]
	g.flagged = g.flagged[:last]
}

// add lays block n down, and reports whether it overlaps anything. The cells where
// it does grow dearer by step.
func (g *grid) add(n int32, step uint16) (overlaps bool) {
	b := &g.blocks[n]
	if g.users != nil {
		return g.stack(n, step)
	}
	s := b.stroke(n)
	s.step, b.placed = step, true
	met := g.paint(&s)
	if met == 0 {
		return false
	}
	g.flag(n)
	for k, l := range s.links {
		if met>>(k%64)&1 != 0 {
			// Where several blocks lay before, this names none of them, but they were flagged already.
			last := ^s.owner
			for _, owners := range g.owners[int(l)*g.stride+s.start:][:s.width] {
				if owners != last {
					g.flag(int32(owners ^ s.owner))
				}
				last = owners
			}
		}
	}
	return true
}

func (g *grid) remove(n int32) {
	b := &g.blocks[n]
	if g.users != nil {
		g.unstack(n)
		return
	}
	s := b.stroke(n)
	s.difficulty, b.placed = -s.difficulty, false
	g.paint(&s)
}

func (g *grid) overlaps(n int32) bool {
	s := g.blocks[n].stroke(n)
	if g.users != nil {
		return g.overfilled(&s)
	}
	return g.shared(&s)
}

// paintWork returns the work of adding or removing a block.
func (g *grid) paintWork(b *block) int {
	if g.users != nil {
		return 30 + len(b.route.Links)*(40+b.cells())
	}
	return 30 + len(b.route.Links)*(6+b.cells()/4)
}

func (b *block) stroke(n int32) stroke {
	return stroke{links: b.route.Links, start: int(b.start), width: b.cells(), difficulty: b.difficulty, owner: uint16(n)}
}

// forget lets the penalties fall back by a quarter.
func (g *grid) forget() {
	for x, w := range g.penalty {
		if w > 1 && (w > fixedPenalty || g.owners[x] != fixedOwner) {
			g.penalty[x] = 1 + (w-1)*3/4
			g.cost[x] = g.penalty[x] * g.difficulty[x]
			if g.users != nil {
				g.reprice(x)
			}
		}
	}
}
