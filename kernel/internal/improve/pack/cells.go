package pack

import "math"

// cells are the slots of all links. Each figure has a plane of its own, so that vector
// code can take many slots at a time; in each, link l's row starts at l × stride.
type cells struct {
	cost       []uint16 // difficulty × penalty, which may wrap round
	difficulty []uint16 // of the blocks on it; 0 only if there is none
	owners     []uint16 // their numbers, XORed: the block itself if there is one
	penalty    []uint16
	stride     int

	// Only with several fibres (bundle.go), where difficulty counts the free blocks alone, and owners nothing.
	room  []uint16 // the fibres that nothing fixed holds
	depth []uint16 // the free blocks on it
}

const mostPenalty = 127

// A stroke is a block as the cells see it.
type stroke struct {
	links             []int32
	start, width      int
	difficulty, owner uint16
	step              uint16 // added to the penalty of the cells that are taken already
	depth             uint16 // with several fibres: 1, or −1 to take it away
}

// paintGo is the portable [cells.paint], and the tests' oracle for the vector one. It adds
// a stroke, or takes one away if its difficulty is negated. It returns a bit for each link
// on which some cell was taken before; link 64 has the bit of link 0, and so on.
func (c *cells) paintGo(s *stroke) (met uint64) {
	for n, l := range s.links {
		at := int(l)*c.stride + s.start
		difficulty := c.difficulty[at : at+s.width]
		owners, penalty, cost := c.owners[at:][:len(difficulty)], c.penalty[at:][:len(difficulty)], c.cost[at:][:len(difficulty)]
		for x, m := range difficulty {
			if m > 0 {
				met, penalty[x] = met|1<<(n%64), min(penalty[x]+s.step, mostPenalty)
			}
			difficulty[x], owners[x], cost[x] = m+s.difficulty, owners[x]^s.owner, (m+s.difficulty)*penalty[x]
		}
	}
	return met
}

// sharedGo is the portable [cells.shared]. It reports whether a stroke that has been
// painted shares any cell.
func (c *cells) sharedGo(s *stroke) bool {
	for _, l := range s.links {
		for _, m := range c.difficulty[int(l)*c.stride+s.start:][:s.width] {
			if m != s.difficulty {
				return true
			}
		}
	}
	return false
}

// A hop is an arc of a mesh (mesh.go). Its other fields are rows of a table of costs by node and slot.
type hop struct {
	link     int32
	from, to uint8
	best     uint8 // to again; or, for the first hop into a node, a row of the highest cost
}

// crossGo is the portable [cells.cross]. It takes the hops in order, and for each of some
// slots lowers the cost of the node that a hop leads to, if it is cheaper by that hop.
func (c *cells) crossGo(hops []hop, linkCosts []uint16, start, slots int, table []uint16, stride int) {
	for _, h := range hops {
		from, to, best := table[int(h.from)*stride:][:slots], table[int(h.to)*stride:][:slots], table[int(h.best)*stride:][:slots]
		for s, cost := range c.cost[int(h.link)*c.stride+start:][:slots] {
			to[s] = min(best[s], onward(from[s], cost, linkCosts[h.link]))
		}
	}
}

// onward returns the cost of a path with one more cell.
func onward(before, cell, routeCost uint16) uint16 {
	return uint16(min(uint32(before)+uint32(min(cell, math.MaxUint16/cellCost)*cellCost)+uint32(routeCost), math.MaxUint16))
}
