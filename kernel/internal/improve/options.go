package improve

// The routes that the packer offers a block. The weights ([model.Prices]) rule out those
// that the part has no room for, and put a toll on the other detours.

import (
	"cmp"
	"slices"

	"symfree/kernel/internal/model"
)

// An option is a route that a block may take.
type option struct {
	route *model.Route
	rows  []int32
	toll  int64
	used  int // when it was last taken
}

// price works out the room of each row, and the options of each block.
func (p *packer) price() {
	prices, tallest := p.relaxed.Prices, int32(0)
	clear(p.room)
	for _, band := range p.bands {
		height := band.hi - band.lo
		if tallest = max(tallest, height); band.top {
			height += p.m.TopGuard
		}
		for row := range p.room {
			p.room[row] += prices.Rows.Size(row) * height
		}
		within := func(start, end int32) int32 { return max(0, min(end, band.lo+height)-max(start, band.lo)) }
		for _, r := range p.reserved {
			p.room[r.link] -= within(r.start, r.end)
		}
		for n := p.free; n < len(p.blocks); n++ {
			if b := &p.blocks[n]; p.bands[p.bandAt(b.start+b.route.Load-1)] == band || p.bands[p.bandAt(b.start)] == band {
				for _, row := range prices.Rows.Of(b.route.Links) {
					p.room[row] -= within(b.start, b.start+b.route.Load)
				}
			}
		}
	}
	p.spare, p.heaviest = 0, max(slices.Max(prices.ByRow), 1)
	for row, room := range p.room {
		p.spare += prices.ByRow[row] * int64(room)
	}
	for _, b := range p.blocks[:p.free] {
		p.spare -= prices.Least[b.demand]
	}
	for n := range p.blocks[:p.free] {
		p.offer(&p.blocks[n], tallest)
	}
}

// offer gives block b its options, cheapest first. One of them is no wider than tallest, if any route is.
func (p *packer) offer(b *block, tallest int32) {
	routes := p.m.Routes[b.demand]
	if len(b.options) == 0 {
		p.addOption(b, b.route)
		p.addOption(b, p.relaxed.Routing[b.demand])
		for j := range routes {
			p.addOption(b, &routes[j])
		}
		if p.router != nil {
			for _, r := range p.router.found[b.demand] {
				p.addOption(b, r)
			}
		}
	}
	narrowest := slices.MinFunc(b.options, func(a, b option) int { return cmp.Compare(a.route.Slots, b.route.Slots) })
	b.options = slices.DeleteFunc(b.options, func(o option) bool { return o.route.Slots > tallest || !p.affords(b, o.route) })
	if len(b.options) == 0 {
		b.options = append(b.options, narrowest)
	}
	p.pace.Spend(30 * len(b.options))
}

func (p *packer) detour(b *block, r *model.Route) int64 {
	return max(0, p.relaxed.Prices.Price(r)-p.relaxed.Prices.Least[b.demand])
}

func (p *packer) affords(b *block, r *model.Route) bool { return p.detour(b, r) <= max(p.spare, 0) }

func (p *packer) addOption(b *block, r *model.Route) {
	if slices.ContainsFunc(b.options, func(o option) bool {
		return o.route == r || r.Index == model.Unlisted && slices.Equal(o.route.Links, r.Links)
	}) {
		return
	}
	toll := int64(float64(p.detour(b, r))*float64(p.style.toll)/float64(p.heaviest)) + p.style.hopToll*int64(len(r.Links))*int64(r.Load)
	at := len(b.options)
	for at > 0 && b.options[at-1].toll > toll {
		at--
	}
	b.options = slices.Insert(b.options, at, option{r, p.relaxed.Prices.Rows.Of(r.Links), toll, p.pace.Spent()})
	p.pace.Spend(60 + 4*len(r.Links))
}
