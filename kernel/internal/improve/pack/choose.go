package pack

// The packer's move for a block that has ties, a grid or tuning ranges, may be blocked, or lies among pins that
// name their fibres. Each option is costed by itself, so that two blocks can choose together.

import (
	"math"
	"slices"

	"symfree/kernel/internal/improve/parts"
	"symfree/kernel/internal/model"
)

// One move in jointMoves of a block with ties chooses the route of a partner too. From 1 to 8,
// the fewer the better on protected GEANT2 and germany50.
const jointMoves = 8

// A place is the cheapest place of a block on one option.
type place struct {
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
func (p *packer) choose(n int32) place {
	b := &p.blocks[n]
	led := b.led
	b.led = false
	if !p.m.Tied(int(b.demand)) || b.frozen {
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

func (p *packer) chooseAlone(b *block) place {
	best, ties := place{total: math.MaxInt64}, 0
	for k := 0; k < len(b.options) && b.options[k].routeCost <= best.total; k++ {
		p.pace.Spend(20)
		if !p.admits(b, b.options[k].route, -1) {
			continue
		}
		if q := p.placeOn(b, &b.options[k], best.total); q.option != nil && p.beats(q.total, best.total, &ties) {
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
func (p *packer) chooseWith(b *block, tie *model.Tie) place {
	n := p.blockOf[tie.With]
	partner := &p.blocks[n]
	placed, before := partner.placed, partner.route
	if placed {
		p.take(n)
	}
	both := [2]*block{b, partner}
	placeOf := func(side, k int) *place {
		q, o := &p.places[side][k], &both[side].options[k]
		if !q.known && p.admits(both[side], o.route, both[1-side].demand) && (!both[side].frozen || o.route == both[side].route) {
			*q = p.placeOn(both[side], o, math.MaxInt64)
		}
		q.known = true
		return q
	}
	for side, b := range both {
		p.places[side] = append(p.places[side][:0], make([]place, len(b.options))...)
	}
	best, least, ties := place{}, int64(math.MaxInt64), 0
	for k := range b.options {
		for j := 0; j < len(partner.options) && b.options[k].routeCost+partner.options[j].routeCost <= least; j++ {
			p.pace.Spend(12)
			if !tie.Allows(b.options[k].route, partner.options[j].route) {
				continue
			}
			own := placeOf(0, k)
			if own.option == nil || own.total+partner.options[j].routeCost > least {
				break
			}
			if theirs := placeOf(1, j); theirs.option != nil && p.beats(own.total+theirs.total, least, &ties) {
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

// placeOn returns the cheapest place of block b on an option, if that may cost no more than most.
func (p *packer) placeOn(b *block, o *option, most int64) place {
	r, routeCost := o.route, o.routeCost
	if r.Blocks() {
		return place{option: o, total: routeCost + p.blockingCost(r), start: p.bands[0].lo}
	}
	for _, row := range o.rows {
		routeCost += p.overload(row, r.Load)
	}
	best, ties, width := place{total: most}, 0, int(r.Slots+b.ownGuard)
	for _, band := range p.bands {
		slots := int(band.roof(b) + b.ownGuard - band.lo)
		if routeCost > best.total || slots < width {
			continue
		}
		if r.Starts != nil && p.m.Named == nil {
			if q := p.placeInTune(b, r, band); q.known && p.beats(routeCost+q.total, best.total, &ties) {
				best = place{option: o, total: routeCost + q.total, start: q.start, crowded: q.crowded}
			}
			continue
		}
		cost, start := cheapestWindow(p.cost[band.lo:], p.stride, r.Links, slots, width, p.sums), -1
		p.pace.Spend(70 + (slots+32)*(9+len(r.Links))/80)
		if p.m.Named != nil {
			if cost, start = p.named.cheapest(p, r, slots-width); start < 0 {
				continue
			}
		}
		if total := routeCost + cellCost*int64(cost); p.beats(total, best.total, &ties) {
			if start < 0 { // a free window is taken first fit, and others at random
				start = anyWindow(p.sums, width, min(int(cost), 1)*p.rng.Below(slots-width+1), slots-width, cost)
			}
			best = place{option: o, total: total, start: band.lo + int32(start), crowded: cost > 0}
		}
	}
	return best
}
