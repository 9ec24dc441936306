package improve

import (
	"symfree/kernel/internal/model"
)

// A Part is some bands of a plan's spectrum, as a problem of its own. Its free blocks
// may take any route and any place within the bands. The others reach into a band
// from outside, or are pinned, and stay.
type Part struct {
	Bands  []Band
	Blocks []Block
	Free   int // blocks from here on stay
}

// A Band is the slots [Lo, Lo+Height) of every link.
type Band struct {
	Lo, Height int32
	// Top says that nothing lies above it, so a block's guard band may reach out of it.
	Top bool
}

// A Block is a demand in a part.
type Block struct {
	Demand int32
	Route  *model.Route
	Band   int32 // or Outside
	Start  int32 // from the band's lowest slot
}

// Outside is the band of a free block that has yet to find a place in the part.
const Outside = -1

// whole returns a plan as one part, with this highest slot.
func whole(m *model.Model, plan model.Placement, highest int32) *Part {
	part := &Part{Bands: []Band{{0, highest, true}}, Blocks: make([]Block, len(plan.Route)), Free: m.Free}
	for i, r := range plan.Route {
		part.Blocks[i] = Block{int32(i), r, 0, plan.Start[i]}
	}
	return part
}
