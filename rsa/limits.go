package rsa

import "slices"

// Limits on an instance. Past them it is refused with an [InputError].
const (
	MaxNodes       = 10_000
	MaxLinks       = 100_000
	MaxConnections = 1_000_000
	MaxWidth       = 10_000    // slots of one block or one guard band
	MaxSlot        = 1_000_000 // the highest slot an instance may name
	MaxK           = 64        // candidate paths of one connection
	MaxKm          = 1_000_000 // length of one link
	MaxFibres      = 255       // of one link
	MaxVia         = 60        // nodes that one connection must pass
	MaxGroup       = 64        // connections of one disjoint group
)

// Limits that keep slot numbers within 32 bits and a problem within memory.
const (
	maxTotalSlots     = 1 << 30
	maxSpectrumBits   = 1 << 32
	maxTotalHops      = 1 << 28
	maxReservedRanges = 10_000_000
)

func (p *Problem) checkSize() error {
	guard, fixed := p.Instance.Guard.Default, 0
	for _, pair := range p.Guards {
		guard = max(guard, pair.Slots)
	}
	for _, r := range p.Instance.Reserved {
		fixed = max(fixed, r.Last)
	}
	total := 0
	for _, d := range p.Demands {
		fixed = max(fixed, d.PinnedSlot)
		total += guard + slices.MaxFunc(d.Routes, func(a, b Route) int { return a.Slots - b.Slots }).Slots
	}
	if total > maxTotalSlots {
		return invalid("connections", "their widths and guard bands add up to %d slots, and the limit is %d", total, maxTotalSlots)
	}
	if top := max(fixed, p.busiest(p.Instance.Guard.Default)); top*len(p.g.ends) > maxSpectrumBits {
		return invalid("connections", "%d links of %d slots pass the limit of %d in all", len(p.g.ends), top, maxSpectrumBits)
	}
	return nil
}
