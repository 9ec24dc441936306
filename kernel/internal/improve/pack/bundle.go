package pack

// A grid whose links have several fibres. A cell then holds as many blocks as it has room
// for, and costs nothing until it is full.

import "math"

// mostCost is that of a cell.
const mostCost = fixedDifficulty * mostPenalty

// A user is a free block on a link.
type user struct {
	block, hop int32 // the link is that one of its route
	start, end int32
}

func (g *grid) layBundle() {
	if g.users == nil {
		g.users = make([][]user, g.m.Links)
	}
	g.room, g.depth = g.room[:0], append(g.depth[:0], make([]uint16, len(g.cost))...)
	for l, fibres := range g.m.Fibres {
		g.users[l] = g.users[l][:0]
		for range g.stride {
			g.room = append(g.room, uint16(fibres))
		}
	}
}

// reprice works out the cost of a cell: the difficulty that one more block would push out of it.
func (c *cells) reprice(x int) {
	switch room, depth := uint32(c.room[x]), uint32(c.depth[x]); {
	case depth < room:
		c.cost[x] = 0
	case room == 0:
		c.cost[x] = fixedDifficulty * max(c.penalty[x], fixedPenalty)
	default:
		c.cost[x] = uint16(min(uint32(c.penalty[x])*(uint32(c.difficulty[x])*(depth-room+1)/depth), mostCost))
	}
}

// layerGo is the portable [cells.layer], which is [cells.paint] for several fibres. Its bits are for
// the links on which some cell is overfilled afterwards.
func (c *cells) layerGo(s *stroke) (overfilled uint64) {
	for n, l := range s.links {
		at := int(l)*c.stride + s.start
		for x := at; x < at+s.width; x++ {
			c.depth[x], c.difficulty[x] = c.depth[x]+s.depth, c.difficulty[x]+s.difficulty
			if c.depth[x] > c.room[x] {
				overfilled, c.penalty[x] = overfilled|1<<(n%64), min(c.penalty[x]+s.step, mostPenalty)
			}
			c.reprice(x)
		}
	}
	return overfilled
}

// overfilledGo is the portable [cells.overfilled]. It reports whether any cell of a stroke is.
func (c *cells) overfilledGo(s *stroke) bool {
	for _, l := range s.links {
		at := int(l)*c.stride + s.start
		for x, room := range c.room[at:][:s.width] {
			if c.depth[at+x] > room {
				return true
			}
		}
	}
	return false
}

// stack is [grid.add] for such a grid.
func (g *grid) stack(n int32, step uint16) (overlaps bool) {
	b := &g.blocks[n]
	s, end := b.stroke(n), b.start+int32(b.cells())
	s.step, s.depth, b.placed, b.seats = step, 1, true, b.seats[:0]
	overfilled := g.layer(&s)
	for hop, l := range s.links {
		b.seats, g.users[l] = append(b.seats, int32(len(g.users[l]))), append(g.users[l], user{n, int32(hop), b.start, end})
		if overfilled>>(hop%64)&1 != 0 {
			g.flagUsers(l, b.start, end)
		}
	}
	return overfilled != 0
}

// flagUsers flags the blocks on a link from the first to the last of its overfilled cells in [lo, hi).
func (g *grid) flagUsers(link, lo, hi int32) {
	depth, room := g.depth[int(link)*g.stride:], g.room[int(link)*g.stride:]
	for lo < hi && depth[lo] <= room[lo] {
		lo++
	}
	for lo < hi && depth[hi-1] <= room[hi-1] {
		hi--
	}
	if lo == hi {
		return
	}
	for _, u := range g.users[link] {
		if (u.start-hi)&(lo-u.end) < 0 { // both are below 0: one branch, which is seldom taken
			g.flag(u.block)
		}
	}
}

func (g *grid) unstack(n int32) {
	b := &g.blocks[n]
	s := b.stroke(n)
	s.difficulty, s.depth, b.placed = -s.difficulty, math.MaxUint16, false
	g.layer(&s)
	for hop, l := range s.links {
		users, seat := g.users[l], b.seats[hop]
		last := users[len(users)-1]
		users[seat], g.users[l], g.blocks[last.block].seats[last.hop] = last, users[:len(users)-1], seat
	}
}

// followStarts brings the users up to date when blocks have been shifted.
func (g *grid) followStarts() {
	for _, users := range g.users {
		for k := range users {
			b := &g.blocks[users[k].block]
			users[k].start, users[k].end = b.start, b.start+int32(b.cells())
		}
	}
}
