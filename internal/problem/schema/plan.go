package schema

import "fmt"

// A Plan gives each entry of [Problem].Demands a route and a first slot. It is
// not changed once made.
type Plan struct {
	Route     []int32 // position among the demand's routes, or −1−n for Added[n]
	FirstSlot []int32 // counted from 1
	Value     int     // of the problem's objective
	Highest   int     // the highest slot used
	// Added holds routes that the search found as it went, with AutoK. Only a model
	// from kernel.NewOpenModel makes any.
	Added []Route
}

// A Block is where a plan puts one demand. That of a blocked demand has no links and no slots.
type Block struct {
	Demand       int
	Links        []int32
	First, Slots int
	Fibres       []int // on each link, counted from 1; nil for the first
}

// Last returns the block's highest slot.
func (b *Block) Last() int { return b.First + b.Slots - 1 }

// Describe names a block for a message.
func (p *Problem) Describe(b *Block) string {
	name := fmt.Sprintf("%q", p.Connection(b.Demand).ID)
	if p.Demands[b.Demand].Backup {
		name = "the backup of " + name
	}
	return fmt.Sprintf("%s (slots %d to %d)", name, b.First, b.Last())
}
