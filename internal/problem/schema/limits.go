package schema

import (
	"fmt"
	"math"
	"slices"
)

// Limits on an instance. Past them it is refused with an [InputError].
const (
	MaxNodes        = 10_000
	MaxLinks        = 100_000
	MaxConnections  = 1_000_000
	MaxWidth        = 10_000    // slots of one block or one guard band
	MaxSlot         = 1_000_000 // the highest slot an instance may name
	MaxK            = 64        // candidate paths of one connection
	MaxKm           = 1_000_000 // length of one link
	MaxFibres       = 255       // of one link
	MaxParallel     = 255       // links between two nodes
	MaxVia          = 60        // nodes that one connection must pass
	MaxGroup        = 64        // connections of one disjoint group
	MaxRegenerators = 100       // on one path
	MaxTuning       = 64        // tuning ranges of one connection
)

// Limits that keep slot numbers within 32 bits and a problem within memory.
const (
	MaxTotalSlots     = 1 << 30
	MaxTotalHops      = 1 << 28
	maxSpectrumBits   = 1 << 32
	maxTotalWorth     = math.MaxInt32 - 1
	maxReservedRanges = 10_000_000
)

// CheckSize refuses a problem whose routes pass those limits.
func (p *Problem) CheckSize() error {
	guard, fixed := p.Instance.Guard.Default, 0
	for _, pair := range p.Guards {
		guard = max(guard, pair.Slots)
	}
	for _, r := range p.Instance.Reserved {
		fixed = max(fixed, r.Last)
	}
	total := 0
	for i, d := range p.Demands {
		c := p.Connection(i)
		fixed = max(fixed, d.PinnedSlot)
		for _, r := range c.Tuning {
			fixed = max(fixed, r.First)
		}
		total += guard + max(c.Grid-1, 0) + slices.MaxFunc(d.Routes, func(a, b Route) int { return a.Slots - b.Slots }).Slots
	}
	if total > MaxTotalSlots {
		return Invalid("connections", "their widths and guard bands add up to %d slots, and the limit is %d", total, MaxTotalSlots)
	}
	if err := p.CheckHeight(max(fixed, p.Busiest(p.Instance.Guard.Default))); err != nil {
		return Invalid("connections", "%v", err)
	}
	return nil
}

// CheckHeight refuses a highest slot at which the spectrum of all links would not fit in memory.
func (p *Problem) CheckHeight(highest int) error {
	if highest*len(p.g.Ends) > maxSpectrumBits {
		return fmt.Errorf("%d links of %d slots pass the limit of %d in all", len(p.g.Ends), highest, maxSpectrumBits)
	}
	return nil
}
