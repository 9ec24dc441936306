package improve

import (
	"slices"

	"symfree/kernel/internal/model"
)

// A Part is some bands of a plan's spectrum, as a problem of its own. Its free blocks
// may take any route and any place within the bands. The others reach into a band
// from outside, or are pinned, and stay. So parts whose bands do not meet can be worked
// on at the same time, and their gains add up.
type Part struct {
	ID     uint64
	Bands  []Band // rising
	Blocks []Block
	Free   int   // blocks from here on stay
	Turns  int   // the most that are to be spent on it
	Step   int32 // the slots to take out of it at first
}

// A Band is the slots [Lo, Lo+Height) of every link.
type Band struct {
	Lo, Height int32
	// Top says that nothing lies above it, so a block's guard band may reach out of it.
	Top bool
	// Loose says that all above it may move down, so that it gains by losing height.
	Loose bool
}

func (b Band) hi() int32 { return b.Lo + b.Height }

// A Block is a demand in a part.
type Block struct {
	Demand int32
	Route  *model.Route
	Band   int32  // or Outside
	Start  int32  // from the band's lowest slot
	Mass   uint16 // what the packer has learnt of it, or 0
}

// Outside is the band of a free block from the top of the plan, which is a gain once it has a place in the part.
const Outside = -1

// whole returns a plan as one part, with this highest slot.
func whole(m *model.Model, plan model.Placement, highest int32) *Part {
	part := &Part{Bands: []Band{{Height: highest, Top: true}}, Blocks: make([]Block, len(plan.Route)), Free: m.Free}
	for i, r := range plan.Route {
		part.Blocks[i] = Block{Demand: int32(i), Route: r, Start: plan.Start[i]}
	}
	return part
}

// cut returns the part of a plan in some bands. Blocks within margin of a band count as reaching into it.
func cut(m *model.Model, plan model.Placement, bands []Band, margin int32) *Part {
	part := &Part{Bands: bands}
	var fixed []Block
	for i, start := range plan.Start {
		r := plan.Route[i]
		for n, band := range bands {
			if start >= band.hi()+margin || start+r.Slots+margin <= band.Lo {
				continue
			}
			b := Block{Demand: int32(i), Route: r, Band: int32(n), Start: start - band.Lo}
			if i < m.Free && b.Start >= 0 && (start+r.MaxLoad <= band.hi() || band.Top) {
				part.Blocks = append(part.Blocks, b)
			} else {
				fixed = append(fixed, b)
			}
		}
	}
	part.Free, part.Blocks = len(part.Blocks), append(part.Blocks, fixed...)
	return part
}

// addNeighbours adds to a part, as blocks that stay, the nearest below and above each band on
// each link. Then a change in its fragments is that in the plan's.
func addNeighbours(m *model.Model, plan model.Placement, part *Part) {
	const none = -1
	for n, band := range part.Bands {
		below, above := slices.Repeat([]int32{none}, m.Links), slices.Repeat([]int32{none}, m.Links)
		for i, start := range plan.Start {
			for _, l := range plan.Route[i].Links {
				if start < band.Lo && (below[l] == none || start > plan.Start[below[l]]) {
					below[l] = int32(i)
				} else if start >= band.hi() && (above[l] == none || start < plan.Start[above[l]]) {
					above[l] = int32(i)
				}
			}
		}
		for _, i := range slices.Compact(slices.Sorted(slices.Values(append(below, above...)))) {
			if i != none {
				part.Blocks = append(part.Blocks, Block{Demand: i, Route: plan.Route[i], Band: int32(n), Start: plan.Start[i] - band.Lo})
			}
		}
	}
}
