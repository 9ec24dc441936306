package pack

// A grid whose links have several fibres. A cell then holds as many blocks as it has room
// for, and costs nothing until it is full. These cells are painted without vector code.

import "slices"

type bundle struct {
	// By cell.
	room  []uint16 // the fibres that nothing fixed holds
	depth []uint16 // the free blocks on it; [cells].difficulty counts only those

	users [][]int32 // by link: the free blocks on it
}

func (g *grid) layBundle() {
	if g.bundle == nil {
		g.bundle = &bundle{users: make([][]int32, g.m.Links)}
	}
	u := g.bundle
	u.room, u.depth = u.room[:0], append(u.depth[:0], make([]uint16, len(g.cost))...)
	for l, fibres := range g.m.Fibres {
		u.users[l] = u.users[l][:0]
		for range g.stride {
			u.room = append(u.room, uint16(fibres))
		}
	}
}

// reprice works out the cost of a cell: the difficulty that one more block would push out of it.
func (g *grid) reprice(x int) {
	switch room, depth := uint32(g.bundle.room[x]), uint32(g.bundle.depth[x]); {
	case depth < room:
		g.cost[x] = 0
	case room == 0:
		g.cost[x] = fixedDifficulty * max(g.penalty[x], fixedPenalty)
	default:
		g.cost[x] = uint16(min(uint32(g.penalty[x])*(uint32(g.difficulty[x])*(depth-room+1)/depth), fixedDifficulty*mostPenalty))
	}
}

// stack is [grid.add] for such a grid.
func (g *grid) stack(n int32, step uint16) (overlaps bool) {
	b, u := &g.blocks[n], g.bundle
	b.placed = true
	for _, l := range b.route.Links {
		row, lo, hi := int(l)*g.stride, int32(0), int32(0) // the cells that it overfills
		for s := b.start; s < b.start+int32(b.cells()); s++ {
			x := row + int(s)
			u.depth[x], g.difficulty[x] = u.depth[x]+1, g.difficulty[x]+b.difficulty
			if u.depth[x] > u.room[x] {
				g.penalty[x] = min(g.penalty[x]+step, mostPenalty)
				if hi == 0 {
					lo = s
				}
				hi = s + 1
			}
			if u.depth[x] >= u.room[x] {
				g.reprice(x)
			}
		}
		u.users[l] = append(u.users[l], n)
		for k := 0; hi > 0 && k < len(u.users[l]); k++ {
			if other := &g.blocks[u.users[l][k]]; other.start < hi && lo < other.start+int32(other.cells()) {
				g.flag(u.users[l][k])
			}
		}
		overlaps = overlaps || hi > 0
	}
	return overlaps
}

func (g *grid) unstack(n int32) {
	b, u := &g.blocks[n], g.bundle
	b.placed = false
	for _, l := range b.route.Links {
		for x := int(l)*g.stride + int(b.start); x < int(l)*g.stride+int(b.start)+b.cells(); x++ {
			u.depth[x], g.difficulty[x] = u.depth[x]-1, g.difficulty[x]-b.difficulty
			if g.cost[x] > 0 {
				g.reprice(x)
			}
		}
		users := u.users[l]
		users[slices.Index(users, n)], u.users[l] = users[len(users)-1], users[:len(users)-1]
	}
}

func (g *grid) overfills(b *block) bool {
	for _, l := range b.route.Links {
		at := int(l)*g.stride + int(b.start)
		for x, room := range g.bundle.room[at:][:b.cells()] {
			if g.bundle.depth[at+x] > room {
				return true
			}
		}
	}
	return false
}
