package rsa

import (
	"fmt"
	"slices"
)

// layout is the verifier's picture of a plan: a plain list of blocks for each link.
type layout struct {
	p      *Problem
	guards map[[2]int]int
	blocks []block
}

type block struct {
	first, last int
	demand      int // reservedBlock for a reserved range
	links       []int32
}

const reservedBlock = -1

func (p *Problem) newLayout() *layout {
	s := &layout{p: p, guards: make(map[[2]int]int, len(p.Guards)), blocks: make([]block, 0, len(p.Demands))}
	for _, pair := range p.Guards {
		s.guards[unordered(pair.A, pair.B)] = pair.Slots
	}
	return s
}

func (s *layout) add(demand int, route Route, first int) {
	s.blocks = append(s.blocks, block{first, first + route.Slots - 1, demand, route.Links})
}

func (s *layout) guard(a, b int) int {
	if slots, ok := s.guards[unordered(a, b)]; ok {
		return slots
	}
	return s.p.Instance.Guard.Default
}

// linkScan is what measure knows of one link's blocks so far, from the bottom up.
type linkScan struct {
	below    block // zero before the first block
	reserved []Span
	used     bool // a connection lies below
	stranded int  // free slots since that connection
}

// measure returns the highest slot and the fragmentation, or the first fault.
func (s *layout) measure() (highest, fragments int, err error) {
	slices.SortFunc(s.blocks, func(a, b block) int { return a.first - b.first })
	scans := make([]linkScan, len(s.p.g.ends))
	for l := range scans {
		scans[l].reserved = s.p.Reserved[l]
	}
	for _, b := range s.blocks {
		highest = max(highest, b.last)
		for _, l := range b.links {
			scan := &scans[l]
			for len(scan.reserved) > 0 && scan.reserved[0].First <= b.first {
				if err := s.passReserved(int(l), scan); err != nil {
					return 0, 0, err
				}
			}
			if err := s.stack(int(l), scan, b); err != nil {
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
			if err := s.passReserved(l, &scans[l]); err != nil {
				return 0, 0, err
			}
		}
	}
	return highest, fragments, nil
}

func (s *layout) passReserved(link int, scan *linkScan) error {
	r := scan.reserved[0]
	scan.reserved = scan.reserved[1:]
	return s.stack(link, scan, block{first: r.First, last: r.Last, demand: reservedBlock})
}

// stack puts the next block on a link and checks it against its neighbour below.
func (s *layout) stack(link int, scan *linkScan, b block) error {
	if below := scan.below; below.last > 0 {
		gap, guard := b.first-below.last-1, s.guard(below.demand, b.demand)
		if gap < guard {
			fault := "overlap"
			if gap >= 0 {
				fault = fmt.Sprintf("have %d free slots between them, and their guard band is %d", gap, guard)
			}
			ends := s.p.Instance.Links[link]
			return fmt.Errorf("on the link from %q to %q, %s and %s %s", ends.Source, ends.Target, s.describe(below), s.describe(b), fault)
		}
		scan.stranded += gap - guard
	}
	scan.below = b
	return nil
}

func (s *layout) describe(b block) string {
	if b.demand == reservedBlock {
		return fmt.Sprintf("the reserved slots %d to %d", b.first, b.last)
	}
	return fmt.Sprintf("%q (slots %d to %d)", s.p.connection(b.demand).ID, b.first, b.last)
}
