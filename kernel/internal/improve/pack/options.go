package pack

// The routes that the packer offers a block. The weights ([model.Prices]) rule out those
// that the part has no room for, and put a cost on the other detours.

import (
	"cmp"
	"math"
	"slices"

	"symfree/kernel/internal/improve/parts"
	"symfree/kernel/internal/model"
)

// An option is a route that a block may take.
type option struct {
	route     *model.Route
	rows      []int32
	detour    int64 // its price, less the block's lowest
	routeCost int64
	used      int // when it was last taken
}

// price works out the room of each row, and drops the options that it rules out. It
// reports whether every block that must have a place is left a route that some band holds.
func (p *packer) price() (possible bool) {
	prices := p.relaxed.Prices
	clear(p.room)
	for k, band := range p.bands {
		height := band.hi - band.lo
		if band.top {
			height += p.m.TopGuard
		}
		for row := range p.room {
			p.room[row] += prices.Rows.Size(row) * height
		}
		within := func(start, end int32) int32 { return max(0, min(end, band.lo+height)-max(start, band.lo)) }
		for _, r := range p.reserved {
			p.room[r.link] -= prices.Rows.Size(int(r.link)) * within(r.start, r.end)
		}
		for n := p.free; n < len(p.blocks); n++ {
			if b := &p.blocks[n]; int(b.band) == k {
				for _, row := range prices.Rows.Of(b.route.Links) {
					p.room[row] -= within(b.start, b.start+b.route.Load)
				}
			}
		}
	}
	p.spare = prices.Scale * p.blocking.most
	for row, room := range p.room {
		p.spare += prices.ByRow[row] * int64(room)
	}
	for n := range p.blocks[:p.free] {
		if b := &p.blocks[n]; b.band != parts.Outside {
			p.spare -= b.leastPrice
		}
	}
	possible = true
	for n := range p.blocks[:p.free] {
		b := &p.blocks[n]
		narrowest := slices.MinFunc(b.options, func(a, b option) int { return cmp.Compare(a.route.Slots, b.route.Slots) })
		b.options = slices.DeleteFunc(b.options, func(o option) bool { return !p.holds(b, o.route) || o.detour > max(p.spare, 0) })
		if len(b.options) == 0 {
			b.options, possible = append(b.options, narrowest), possible && (b.band == parts.Outside || p.holds(b, narrowest.route))
		}
		p.pace.Spend(10 * len(b.options))
	}
	return possible
}

// holds reports whether some band has a place for block b on a route.
func (p *packer) holds(b *block, r *model.Route) bool {
	return slices.ContainsFunc(p.bands, func(band gridBand) bool { return r.Next(band.lo+band.shift)+r.Slots <= band.roof(b)+band.shift })
}

// offer gives block b the routes that are known for it, cheapest first.
func (p *packer) offer(b *block) {
	routes := p.known[:0]
	routes = append(routes, b.route)
	if b.frozen {
		b.leastPrice = p.relaxed.Prices.Price(b.route)
		p.addOption(b, b.route)
		return
	}
	if p.relaxed.Routing != nil {
		routes = append(routes, p.relaxed.Routing[b.demand])
	}
	for j := range p.m.Routes[b.demand] {
		routes = append(routes, &p.m.Routes[b.demand][j])
	}
	if p.router != nil {
		routes = append(routes, p.router.found[b.demand]...)
	}
	routes = p.guide.allowed(b.demand, routes)
	p.known, b.leastPrice = routes, math.MaxInt64
	for _, r := range routes {
		b.leastPrice = min(b.leastPrice, p.relaxed.Prices.Price(r))
	}
	for _, r := range routes {
		p.addOption(b, r)
	}
}

func (p *packer) detour(b *block, r *model.Route) int64 {
	return p.relaxed.Prices.Price(r) - b.leastPrice
}

func (p *packer) affords(b *block, r *model.Route) bool { return p.detour(b, r) <= max(p.spare, 0) }

func (p *packer) addOption(b *block, r *model.Route) {
	if slices.ContainsFunc(b.options, func(o option) bool {
		return o.route == r || r.Index == model.Unlisted && slices.Equal(o.route.Links, r.Links)
	}) {
		return
	}
	detour := p.detour(b, r)
	routeCost := int64(min(float64(detour)*float64(p.style.detourCost)/float64(p.heaviest), 1<<50)) + p.style.hopCost*int64(len(r.Links))*int64(r.Load)
	at := len(b.options)
	for at > 0 && b.options[at-1].routeCost > routeCost {
		at--
	}
	b.options = slices.Insert(b.options, at, option{r, p.relaxed.Prices.Rows.Of(r.Links), detour, routeCost, p.pace.Spent()})
	p.pace.Spend(60 + 4*len(r.Links))
}
