package pack

// Packing among pins that name their fibres, on the whole plan. A block starts only where
// each link has one fibre that is clear of them. That is not always enough. So once nothing
// overlaps, the fibres are dealt, and a block that gets none must leave its start for a while.

import (
	"math"
	"math/bits"
	"slices"

	"symfree/internal/fibres"
	"symfree/kernel/internal/model"
)

type namedLinks struct {
	open   map[[2]int32][]uint64 // by link and padded width: a bit for each start that is open
	starts []uint64
	blocks []fibres.Block
}

func (k *namedLinks) reset(p *packer) {
	if p.m.Named != nil {
		k.open = map[[2]int32][]uint64{}
	}
}

func (k *namedLinks) openStarts(p *packer, link, width int32) []uint64 {
	open := k.open[[2]int32{link, width}]
	if open == nil {
		open = slices.Repeat([]uint64{math.MaxUint64}, p.stride/64+1)
		for s := range min(p.m.Named[link].Top(), int32(p.stride)) {
			p.pace.Spend(30)
			if !p.m.Named[link].Clear(s, s+width) {
				open[s/64] &^= 1 << (s % 64)
			}
		}
		k.open[[2]int32{link, width}] = open
	}
	return open
}

// cheapest returns the cost and start of a cheapest open window up to last, by the packer's sums, or start −1.
func (k *namedLinks) cheapest(p *packer, r *model.Route, last int) (cost uint16, start int) {
	k.starts = append(k.starts[:0], slices.Repeat([]uint64{math.MaxUint64}, last/64+1)...)
	for _, l := range r.Links {
		if p.m.Named[l] != nil {
			for w, open := range k.openStarts(p, l, r.Padded)[:len(k.starts)] {
				k.starts[w] &= open
			}
		}
	}
	k.starts[last/64] &= math.MaxUint64 >> (63 - last%64)
	p.pace.Spend(30*len(r.Links) + 2*last)
	least, ties := int64(math.MaxInt64), 0
	start = -1
	for w, open := range k.starts {
		for ; open != 0 && least > 0; open &= open - 1 {
			s := 64*w + bits.TrailingZeros64(open)
			if c := p.sums[s+int(r.Padded)] - p.sums[s]; r.Allows(int32(s)) && p.beats(int64(c), least, &ties) {
				least, cost, start = int64(c), c, s
			}
		}
	}
	return cost, start
}

// deal reports whether every block gets a fibre. If not, it takes some off the grid.
func (k *namedLinks) deal(p *packer) (dealt bool) {
	dealt = true
	for l, link := range p.m.Named {
		if link == nil {
			continue
		}
		k.blocks = k.blocks[:0]
		add := func(n int32) {
			b := &p.blocks[n]
			if start := b.start - p.bands[0].lo; p.m.AmongPins(b.demand, int32(l), start) {
				k.blocks = append(k.blocks, fibres.Block{Start: start, End: start + b.route.Padded, Owner: n})
			}
		}
		for _, u := range p.users[l] {
			n := u.block
			add(n)
		}
		for n := p.free; n < len(p.blocks); n++ {
			if slices.Contains(p.blocks[n].route.Links, int32(l)) {
				add(int32(n))
			}
		}
		p.pace.Spend(200*len(k.blocks) + 4*(len(p.blocks)-p.free))
		if stuck := link.Deal(k.blocks); stuck != fibres.Dealt {
			dealt = false
			k.evict(p, int32(l), stuck)
		}
	}
	return dealt
}

// evict takes off the grid the block that got no fibre on a link, or one before it that is free and close by.
func (k *namedLinks) evict(p *packer, link int32, stuck int) {
	free := slices.DeleteFunc(k.blocks[:stuck+1], func(b fibres.Block) bool { return int(b.Owner) >= p.free })
	p.moves++
	if len(free) == 0 {
		return
	}
	b := free[len(free)-1-p.rng.Below(min(len(free), int(p.m.Fibres[link])))]
	k.openStarts(p, link, b.End-b.Start)[b.Start/64] &^= 1 << (b.Start % 64)
	p.take(b.Owner)
	p.unplaced = append(p.unplaced, b.Owner)
}
