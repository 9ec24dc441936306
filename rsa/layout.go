package rsa

import (
	"fmt"
	"slices"
)

// layout is the verifier's picture of a plan: a plain list of blocks for each fibre.
type layout struct {
	p      *Problem
	guards map[[2]int]int
	blocks []block
}

// A holding is the slots of a demand or a reserved range.
type holding struct {
	first, last int
	demand      int // reservedBlock for a reserved range
}

type block struct {
	holding
	links  []int32
	fibres []int // on each link, counted from 1, or 0 to leave it out there; nil for the first
}

const reservedBlock = -1

func (p *Problem) newLayout() *layout {
	s := &layout{p: p, guards: make(map[[2]int]int, len(p.Guards)), blocks: make([]block, 0, len(p.Demands))}
	for _, pair := range p.Guards {
		s.guards[unordered(pair.A, pair.B)] = pair.Slots
	}
	return s
}

func (s *layout) add(demand int, route Route, first int, fibres []int) {
	s.blocks = append(s.blocks, block{holding{first, first + route.Slots - 1, demand}, route.Links, fibres})
}

func (s *layout) guard(a, b int) int {
	if slots, ok := s.guards[unordered(a, b)]; ok {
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
	reserved []Span
	used     bool // a connection lies below
	stranded int  // free slots since that connection
}

// measure returns the highest slot and the fragmentation, or the first fault.
func (s *layout) measure() (highest, fragments int, err error) {
	rising := make([]uint64, len(s.blocks)) // each block's first slot above its position
	for n := range s.blocks {
		rising[n] = uint64(s.blocks[n].first)<<32 | uint64(n)
	}
	slices.Sort(rising)
	scans, further := make([]linkScan, len(s.p.g.ends)), map[lane]int{} // the first fibres, then the others that are used
	for l := range scans {
		scans[l] = linkScan{lane: lane{int32(l), 1}, reserved: s.p.Reserved[l]}
	}
	for _, key := range rising {
		b := &s.blocks[uint32(key)]
		highest = max(highest, b.last)
		for n, l := range b.links {
			scan := &scans[l]
			if b.fibres != nil && b.fibres[n] != 1 {
				at := lane{l, b.fibres[n]}
				if at.fibre == 0 {
					continue
				}
				if further[at] == 0 {
					further[at], scans = len(scans), append(scans, linkScan{lane: at, reserved: s.p.Reserved[l]})
				}
				scan = &scans[further[at]]
			}
			for len(scan.reserved) > 0 && scan.reserved[0].First <= b.first {
				if err := s.passReserved(scan); err != nil {
					return 0, 0, err
				}
			}
			if err := s.stack(scan, b.holding); err != nil {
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
			where := s.p.g.describe(hazard(scan.link))
			if s.p.g.fibres[scan.link] > 1 {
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
	name := fmt.Sprintf("%q", s.p.connection(b.demand).ID)
	if s.p.Demands[b.demand].Backup {
		name = "the backup of " + name
	}
	return fmt.Sprintf("%s (slots %d to %d)", name, b.first, b.last)
}

// score measures a layout by the objective. Under min-blocking, a demand without links is blocked.
func (s *layout) score() (highest, value int, err error) {
	highest, value, err = s.measure()
	switch p := s.p; p.Params.Objective {
	case MinMax:
		value = highest
	case MinBlocking:
		value = p.Unserved
		for _, b := range s.blocks {
			if len(b.links) == 0 {
				value += p.Demands[b.demand].Worth
			}
		}
		if err == nil && highest > p.Instance.Capacity {
			err = fmt.Errorf("the plan reaches slot %d, and the capacity is %d", highest, p.Instance.Capacity)
		}
	case MinFrag:
	}
	return highest, value, err
}
