package improve

// A grid is the spectrum as the packer sees it: blocks may overlap, and each slot
// of each link has a weight that says how much an overlap there costs.

import (
	"symfree/kernel/internal/model"
)

// A cell is one slot of one link.
type cell struct {
	count  int32 // blocks on it
	owners int32 // their demands, XORed: the demand itself when count is 1
	weight int32
}

// fixedWeight is the starting weight where the block in the way cannot move.
const fixedWeight = 32

type grid struct {
	m       *model.Model
	spacing *spacing
	plan    model.Placement
	stride  int
	cells   []cell  // link l's row starts at l × stride
	cost    []int32 // count × weight, in rows of its own for cheapestWindow
	load    []int32 // by link

	// Of every two blocks that overlap, at least one is a suspect.
	suspects  []int32
	suspected []bool
}

// spacing turns guard bands into cells. A block owns some cells above it, and its
// partners are the demands that need more than that from it. Blocks keep their guard
// bands from all others on a link, not only from the nearest, which is enough.
type spacing struct {
	// ownGuard is the least guard band of each demand, as in [model.Route].Load; or the
	// default one where the pairs are too many to list all that have it.
	ownGuard []int32
	partners [][]int32
}

func newSpacing(m *model.Model) *spacing {
	n := int32(len(m.Routes))
	y := &spacing{make([]int32, n), make([][]int32, n)}
	for i, routes := range m.Routes {
		if y.ownGuard[i] = routes[0].Load - routes[0].Slots; m.Guards != nil && !m.Guards.Dense() {
			y.ownGuard[i] = int32(m.Problem.Instance.Guard.Default)
		}
	}
	pair := func(i, j int32) {
		if m.Guards.Between(i, j) > min(y.ownGuard[i], y.ownGuard[j]) {
			y.partners[i], y.partners[j] = append(y.partners[i], j), append(y.partners[j], i)
		}
	}
	switch {
	case m.Guards == nil:
	case !m.Guards.Dense():
		for _, listed := range m.Problem.Guards {
			pair(int32(listed.A), int32(listed.B))
		}
	default:
		for i := range n {
			for j := range i {
				pair(i, j)
			}
		}
	}
	return y
}

// gridStride returns the length of a row for plans with this highest slot.
func gridStride(m *model.Model, highest int32) int {
	return int(highest+max(m.TopGuard, int32(m.Problem.Instance.Guard.Default)))/lanes*lanes + 2*lanes
}

// reset holds the reserved ranges and pins alone, and forgets all weights.
func (g *grid) reset(highest int32) {
	m := g.m
	g.stride = gridStride(m, highest)
	size := g.stride * m.Links
	if cap(g.cells) < size {
		g.cells, g.cost = make([]cell, size), make([]int32, size)
	}
	g.cells, g.cost, g.suspects = g.cells[:size], g.cost[:size], g.suspects[:0]
	for x := range g.cells {
		g.cells[x], g.cost[x] = cell{weight: 1}, 0
	}
	clear(g.suspected)
	copy(g.load, m.BaseLoad(m.Free))
	fix := func(link, start, end int32) {
		for x := int(link)*g.stride + int(start); x < int(link)*g.stride+min(int(end), g.stride); x++ {
			g.cells[x], g.cost[x] = cell{1, model.ReservedOwner, fixedWeight}, fixedWeight
		}
	}
	guard := int32(m.Problem.Instance.Guard.Default)
	for l, spans := range m.Problem.Reserved {
		for _, r := range spans {
			fix(int32(l), int32(r.First-1), int32(r.Last)+guard)
		}
	}
	for i := int32(m.Free); i < int32(len(m.Routes)); i++ {
		r, start, width := g.block(i)
		for _, l := range r.Links {
			fix(l, int32(start), int32(start+width))
		}
	}
}

func (g *grid) block(i int32) (r *model.Route, start, width int) {
	r = g.m.RouteOf(g.plan, i)
	return r, int(g.plan.Start[i]), int(r.Slots + g.spacing.ownGuard[i])
}

func (g *grid) suspect(i int32) {
	if i >= 0 && int(i) < g.m.Free && !g.suspected[i] {
		g.suspected[i], g.suspects = true, append(g.suspects, i)
	}
}

func (g *grid) acquit(n int) {
	last := len(g.suspects) - 1
	g.suspected[g.suspects[n]], g.suspects[n] = false, g.suspects[last]
	g.suspects = g.suspects[:last]
}

// add lays demand i down where the plan says, and reports whether it overlaps anything.
func (g *grid) add(i int32) (overlaps bool) {
	r, start, width := g.block(i)
	for _, l := range r.Links {
		g.load[l] += r.Load
		at := int(l)*g.stride + start
		cells, cost := g.cells[at:at+width], g.cost[at:at+width]
		for s := range cells {
			c := &cells[s]
			if c.count > 0 {
				if overlaps = true; c.count == 1 {
					g.suspect(c.owners)
				}
			}
			c.count, c.owners, cost[s] = c.count+1, c.owners^i, cost[s]+c.weight
		}
	}
	if overlaps {
		g.suspect(i)
	}
	return overlaps
}

func (g *grid) remove(i int32) {
	r, start, width := g.block(i)
	for _, l := range r.Links {
		g.load[l] -= r.Load
		at := int(l)*g.stride + start
		cells, cost := g.cells[at:at+width], g.cost[at:at+width]
		for s := range cells {
			c := &cells[s]
			c.count, c.owners, cost[s] = c.count-1, c.owners^i, cost[s]-c.weight
		}
	}
}

func (g *grid) overlaps(i int32) bool {
	r, start, width := g.block(i)
	for _, l := range r.Links {
		for _, c := range g.cells[int(l)*g.stride+start:][:width] {
			if c.count > 1 {
				return true
			}
		}
	}
	return false
}

// penalise makes the cells where demand i overlaps dearer.
func (g *grid) penalise(i int32) {
	r, start, width := g.block(i)
	for _, l := range r.Links {
		at := int(l)*g.stride + start
		cells, cost := g.cells[at:at+width], g.cost[at:at+width]
		for s := range cells {
			if c := &cells[s]; c.count > 1 {
				c.weight, cost[s] = c.weight+1, cost[s]+c.count
			}
		}
	}
}

// forget lets the weights fall back by a quarter.
func (g *grid) forget() {
	for x := range g.cells {
		if c := &g.cells[x]; c.owners >= 0 || c.weight > fixedWeight {
			c.weight = 1 + (c.weight-1)*3/4
			g.cost[x] = c.weight * c.count
		}
	}
}

// markGuards occupies, or with sign −1 frees, the slots that only demand i must keep
// out of: the guard bands beyond the cells that blocks own. It returns the work done.
func (g *grid) markGuards(i, sign int32) (work int) {
	own := int(g.spacing.ownGuard[i])
	cover := func(link int32, start, end int) {
		row := int(link) * g.stride
		for x := row + max(start, 0); x < row+min(end, g.stride); x++ {
			g.cells[x].count += sign
			g.cost[x] += sign * g.cells[x].weight
		}
	}
	for _, j := range g.spacing.partners[i] {
		r, start, width := g.block(j)
		guard := int(g.m.Guards.Between(i, j))
		for _, l := range r.Links {
			cover(l, start-guard+own, start)
			cover(l, start+width, start+int(r.Slots)+guard)
		}
		work += 10 + 8*len(r.Links)
	}
	if beyond := g.m.Problem.Instance.Guard.Default - own; beyond > 0 {
		for l, spans := range g.m.Problem.Reserved {
			for _, r := range spans {
				cover(int32(l), r.First-1-beyond, r.First-1)
			}
			work += 2 + 5*len(spans)
		}
	}
	return work
}

// suspectPartners marks the partners that demand i may be too close to.
func (g *grid) suspectPartners(i int32) {
	r, start, _ := g.block(i)
	for _, j := range g.spacing.partners[i] {
		other, at, _ := g.block(j)
		if guard := int(g.m.Guards.Between(i, j)); at < start+int(r.Slots)+guard && start < at+int(other.Slots)+guard {
			g.suspect(j)
		}
	}
}
