// Package parts cuts a plan that is too large for one packer's grid into parts, and merges what they gain.
package parts

import "symfree/kernel/internal/model"

// The limits of a packer's grid: 32 MB of cells, which name their blocks in 16 bits.
const (
	MostCells = 1 << 22
	MostFree  = 1<<16 - 2
)

// A Source is where a thread gets parts and hands them back: a [Dealer], or the way to one.
type Source interface {
	// Deal returns a part, or nil. Then wait says whether one is about to come.
	Deal() (part *Part, wait bool)
	// Holds reports whether a part is still wanted.
	Holds(id uint64) bool
	// Return takes a part back, without its bands if it has not gained.
	Return(*Part)
}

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
	Band   int32 // or Outside
	Start  int32 // from the band's lowest slot
}

// Outside is the band of a free block from the top of the plan, which is a gain once it has a place in the part.
const Outside = -1

// Whole returns a plan as one part, with this highest slot.
func Whole(m *model.Model, plan model.Placement, highest int32) *Part {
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
