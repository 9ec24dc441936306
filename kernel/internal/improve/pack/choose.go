package pack

// The packer's move for a block that has ties, may be blocked, or lies among pins that
// name their fibres. Each option is quoted by itself, so that two blocks can choose together.

import (
	"math"
	"slices"

	"symfree/kernel/internal/improve/parts"
	"symfree/kernel/internal/model"
)

// One move in jointMoves of a block with ties chooses the route of a partner too. From 1 to 8,
// the fewer the better on protected GEANT2 and germany50.
const jointMoves = 8

// A quote is the cheapest place of a block on one option.
type quote struct {
	option  *option // nil if there is none
	total   int64
	start   int32
	crowded bool
	known   bool
}

// findPartners indexes the free blocks, and freezes those with a partner elsewhere.
func (p *packer) findPartners() {
	if p.m.Ties == nil {
		return
	}
	p.blockOf = slices.Repeat([]int32{-1}, p.m.Free)
	for n := range p.blocks[:p.free] {
		p.blockOf[p.blocks[n].demand] = int32(n)
	}
	for n := range p.blocks[:p.free] {
		b := &p.blocks[n]
		b.frozen = slices.ContainsFunc(p.m.Ties[b.demand], func(t model.Tie) bool { return p.blockOf[t.With] < 0 })
	}
}

// admits reports whether block b may take a route beside its partners, but for one.
func (p *packer) admits(b *block, r *model.Route, but int32) bool {
	return b.frozen || p.m.Admits(int(b.demand), r, func(j int32) *model.Route {
		if j == but {
			return nil
		}
		return p.blocks[p.blockOf[j]].route
	})
}

// choose returns the cheapest place for block n, which is off the grid.
func (p *packer) choose(n int32) quote {
	b := &p.blocks[n]
	led := b.led
	if b.led = false; !p.m.Tied(int(b.demand)) || b.frozen {
		return p.chooseAlone(b)
	}
	ties := p.m.Ties[b.demand]
	tie := &ties[p.rng.Below(len(ties))]
	if p.blocks[p.blockOf[tie.With]].band == parts.Outside {
		return p.chooseAlone(b)
	}
	if led || !b.route.Blocks() && p.rng.Below(jointMoves) > 0 {
		if q := p.chooseAlone(b); q.option != nil {
			return q
		}
	}
	return p.chooseWith(b, tie)
}

func (p *packer) chooseAlone(b *block) quote {
	best, ties := quote{total: math.MaxInt64}, 0
	for k := 0; k < len(b.options) && b.options[k].toll <= best.total; k++ {
		if p.pace.Spend(20); !p.admits(b, b.options[k].route, -1) {
			continue
		}
		if q := p.quote(b, &b.options[k], best.total); q.option != nil && p.beats(q.total, best.total, &ties) {
			best = q
		}
	}
	return best
}

// beats reports whether to take one total over the least so far, at random among equals.
func (p *packer) beats(total, least int64, ties *int) bool {
	if total < least {
		*ties = 0
	}
	if total > least {
		return false
	}
	*ties++
	return *ties == 1 || p.rng.Below(*ties) == 0
}

// chooseWith takes the cheapest routes for block b and a partner that keep their tie. If the
// partner's changes, it leaves that off the grid, as the next to be placed.
func (p *packer) chooseWith(b *block, tie *model.Tie) quote {
	n := p.blockOf[tie.With]
	partner := &p.blocks[n]
	placed, before := partner.placed, partner.route
	if placed {
		p.take(n)
	}
	both := [2]*block{b, partner}
	quoted := func(side, k int) *quote {
		q, o := &p.quotes[side][k], &both[side].options[k]
		if !q.known && p.admits(both[side], o.route, both[1-side].demand) && (!both[side].frozen || o.route == both[side].route) {
			*q = p.quote(both[side], o, math.MaxInt64)
		}
		q.known = true
		return q
	}
	for side, b := range both {
		p.quotes[side] = append(p.quotes[side][:0], make([]quote, len(b.options))...)
	}
	best, least, ties := quote{}, int64(math.MaxInt64), 0
	for k := range b.options {
		for j := 0; j < len(partner.options) && b.options[k].toll+partner.options[j].toll <= least; j++ {
			if p.pace.Spend(12); !tie.Allows(b.options[k].route, partner.options[j].route) {
				continue
			}
			own := quoted(0, k)
			if own.option == nil || own.total+partner.options[j].toll > least {
				break
			}
			if theirs := quoted(1, j); theirs.option != nil && p.beats(own.total+theirs.total, least, &ties) {
				best, least, partner.route = *own, own.total+theirs.total, theirs.option.route
			}
		}
	}
	if placed && partner.route == before {
		p.put(n, 0)
	} else {
		p.unplaced, partner.led = append(slices.DeleteFunc(p.unplaced, func(k int32) bool { return k == n }), n), true
	}
	return best
}

// quote returns the cheapest place of block b on an option, if that may cost no more than most.
func (p *packer) quote(b *block, o *option, most int64) quote {
	r, toll := o.route, o.toll
	if r.Blocks() {
		return quote{option: o, total: toll + p.blockingToll(r), start: p.bands[0].lo}
	}
	for _, row := range o.rows {
		toll += p.overload(row, r.Load)
	}
	best, ties, width := quote{total: most}, 0, int(r.Slots+b.ownGuard)
	for _, band := range p.bands {
		slots := int(band.roof(b) + b.ownGuard - band.lo)
		if toll > best.total || slots < width {
			continue
		}
		cost, start := cheapestWindow(p.cost[band.lo:], p.stride, r.Links, slots, width, p.sums), -1
		if p.pace.Spend(70 + (slots+32)*(9+len(r.Links))/80); p.m.Named != nil {
			if cost, start = p.named.cheapest(p, r, slots-width); start < 0 {
				continue
			}
		}
		if total := toll + tollScale*int64(cost); p.beats(total, best.total, &ties) {
			if start < 0 { // a free window is taken first fit, and others at random
				start = anyWindow(p.sums, width, min(int(cost), 1)*p.rng.Below(slots-width+1), slots-width, cost)
			}
			best = quote{option: o, total: total, start: band.lo + int32(start), crowded: cost > 0}
		}
	}
	return best
}
