package pack

import "symfree/kernel/internal/model"

// spacing turns guard bands into cells. A block owns some cells above it, and its
// partners are the demands that need more than that from it. Blocks keep their guard
// bands from all others on a link, not only from the nearest, which is enough.
type spacing struct {
	// ownGuard is the least guard band of each demand, as in [model.Route].Load; or the
	// default one where the pairs are too many to list all that have it.
	ownGuard []int32
	partners [][]int32
	widest   int32 // of all guard bands
}

func newSpacing(m *model.Model) *spacing {
	n, fallback := int32(len(m.Routes)), int32(m.Problem.Instance.Guard.Default)
	y := &spacing{make([]int32, n), make([][]int32, n), fallback}
	for i, routes := range m.Routes {
		y.ownGuard[i] = routes[0].Load - routes[0].Slots
		if m.Guards != nil && !m.Guards.Dense() {
			y.ownGuard[i] = fallback
		}
		y.widest = max(y.widest, routes[0].MaxLoad-routes[0].Slots)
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

// markGuards occupies, or with sign −1 frees, the slots that only block b must keep out
// of: the guard bands beyond the cells that blocks own. It returns the work done.
func (g *grid) markGuards(b *block, sign int) (work int) {
	if g.m.Guards == nil {
		return 0
	}
	own := int(b.ownGuard)
	cover := func(link int32, start, end int, difficulty uint16) {
		row := int(link) * g.stride
		for x := row + max(start, 0); x < row+min(end, g.stride); x++ {
			g.difficulty[x] += uint16(sign) * difficulty
			g.cost[x] = g.difficulty[x] * g.penalty[x]
		}
	}
	g.eachPartner(b, func(_ int32, other *block, guard int) {
		start, end := int(other.start), int(other.start+other.route.Slots)
		for _, l := range other.route.Links {
			cover(l, start-guard+own, start, other.difficulty)
			cover(l, end+int(other.ownGuard), end+guard, other.difficulty)
		}
		work += 10 + 8*len(other.route.Links)
	})
	if beyond := g.m.Problem.Instance.Guard.Default - own; beyond > 0 {
		for _, r := range g.reserved {
			cover(r.link, int(r.start)-beyond, int(r.start), fixedDifficulty)
		}
		work += 5 * len(g.reserved)
	}
	return work
}

// flagPartners marks the partners that block b may be too close to.
func (g *grid) flagPartners(b *block) {
	g.eachPartner(b, func(n int32, other *block, guard int) {
		if other.start < b.start+b.route.Slots+int32(guard) && b.start < other.start+other.route.Slots+int32(guard) {
			g.flag(n)
		}
	})
}

func (g *grid) eachPartner(b *block, visit func(n int32, other *block, guard int)) {
	for _, j := range g.spacing.partners[b.demand] {
		for _, n := range g.blocksOf[j] {
			if other := &g.blocks[n]; other.placed && other.start > g.bands[other.band].lo-other.route.MaxLoad {
				visit(n, other, int(g.m.Guards.Between(b.demand, j)))
			}
		}
	}
}
