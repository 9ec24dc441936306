package verify

import (
	"fmt"
	"slices"

	"symfree/internal/problem/schema"
)

// A layout checks blocks against each other, fibre by fibre and from the bottom up.
type layout struct {
	p      checker
	guards map[[2]int]int
}

// A holding is the slots of a demand or a reserved range.
type holding struct {
	first, last int
	demand      int // reservedBlock for a reserved range
}

const reservedBlock = -1

func (p checker) newLayout() *layout {
	s := &layout{p: p, guards: make(map[[2]int]int, len(p.Guards))}
	for _, pair := range p.Guards {
		s.guards[schema.Unordered(pair.A, pair.B)] = pair.Slots
	}
	return s
}

func (s *layout) guard(a, b int) int {
	if slots, ok := s.guards[schema.Unordered(a, b)]; ok {
		return slots
	}
	return s.p.Instance.Guard.Default
}

// A lane is one fibre of a link.
type lane struct {
	link  int32
	fibre int
}

// linkScan is what measure knows of one fibre's blocks so far, from the bottom up.
type linkScan struct {
	lane
	below    holding // zero before the first block
	reserved []schema.Span
	used     bool // a connection lies below
	stranded int  // free slots since that connection
}

// measure returns the highest slot and the fragmentation, or the first fault.
func (s *layout) measure(blocks []schema.Block) (highest, fragments int, err error) {
	rising := make([]uint64, len(blocks)) // each block's first slot above its position
	for n := range blocks {
		rising[n] = uint64(blocks[n].First)<<32 | uint64(n)
	}
	slices.Sort(rising)
	scans, further := make([]linkScan, len(s.p.g.Ends)), map[lane]int{} // the first fibres, then the others that are used
	for l := range scans {
		scans[l] = linkScan{lane: lane{int32(l), 1}, reserved: s.p.Reserved[l]}
	}
	for _, key := range rising {
		b := &blocks[uint32(key)]
		highest = max(highest, b.Last())
		for n, l := range b.Links {
			scan := &scans[l]
			if b.Fibres != nil && b.Fibres[n] != 1 {
				at := lane{l, b.Fibres[n]}
				if further[at] == 0 {
					further[at], scans = len(scans), append(scans, linkScan{lane: at, reserved: s.p.Reserved[l]})
				}
				scan = &scans[further[at]]
			}
			for len(scan.reserved) > 0 && scan.reserved[0].First <= b.First {
				if err := s.passReserved(scan); err != nil {
					return 0, 0, err
				}
			}
			if err := s.stack(scan, holding{b.First, b.Last(), b.Demand}); err != nil {
				return 0, 0, err
			}
			if scan.used {
				fragments += scan.stranded
			}
			scan.used, scan.stranded = true, 0
		}
	}
	for l := range scans {
		if len(scans[l].reserved) > 0 {
			if err := s.passReserved(&scans[l]); err != nil {
				return 0, 0, err
			}
		}
	}
	return highest, fragments, nil
}

func (s *layout) passReserved(scan *linkScan) error {
	r := scan.reserved[0]
	scan.reserved = scan.reserved[1:]
	return s.stack(scan, holding{first: r.First, last: r.Last, demand: reservedBlock})
}

// stack puts the next block on a fibre and checks it against its neighbour below.
func (s *layout) stack(scan *linkScan, b holding) error {
	if below := scan.below; below.last > 0 {
		gap, guard := b.first-below.last-1, s.guard(below.demand, b.demand)
		if gap < guard {
			fault := "overlap"
			if gap >= 0 {
				fault = fmt.Sprintf("have %d free slots between them, and their guard band is %d", gap, guard)
			}
			where := s.p.g.Describe(schema.Element(scan.link))
			if s.p.g.Fibres[scan.link] > 1 {
				where = fmt.Sprintf("fibre %d of %s", scan.fibre, where)
			}
			return fmt.Errorf("on %s, %s and %s %s", where, s.describe(below), s.describe(b), fault)
		}
		scan.stranded += gap - guard
	}
	scan.below = b
	return nil
}

func (s *layout) describe(b holding) string {
	if b.demand == reservedBlock {
		return fmt.Sprintf("the reserved slots %d to %d", b.first, b.last)
	}
	return s.p.Describe(&schema.Block{Demand: b.demand, First: b.first, Slots: b.last - b.first + 1})
}

// score measures blocks by the objective. Under min-blocking, a demand without links is blocked.
func (p checker) score(blocks []schema.Block) (highest, value int, err error) {
	highest, value, err = p.newLayout().measure(blocks)
	switch p.Params.Objective {
	case schema.MinMax:
		value = highest
	case schema.MinBlocking:
		value = p.Unserved
		for _, b := range blocks {
			if len(b.Links) == 0 {
				value += p.Demands[b.Demand].Worth
			}
		}
		if err == nil && highest > p.Instance.Capacity {
			err = fmt.Errorf("the plan reaches slot %d, and the capacity is %d", highest, p.Instance.Capacity)
		}
	case schema.MinFrag:
	}
	return highest, value, err
}
