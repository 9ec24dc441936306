// Package pack lowers the highest slot or the blocked traffic. It fits the blocks of a plan, or of a
// part, under a target, by guided local search.
//
// The packer forces every block in, overlaps and all. Then it takes an overlapping block
// and moves it to the route and start where it overlaps least, again and again. Each
// overlap raises the penalty of its cells, and each overloaded row ([model.Rows]) makes itself
// dearer, so the search does not stay in a local minimum. With no overlap left, it is done.
package pack

import (
	"cmp"
	"math"
	"slices"

	"symfree/kernel/internal/improve/parts"
	"symfree/kernel/internal/model"
)

type packer struct {
	grid
	rng    *model.Random
	pace   *model.Pace
	router *router // if the model is open
	mesher *mesher // and not too large
	plain  bool    // no route blocks, and no pin names a fibre

	style        style
	difficulties []uint16 // by demand, from one episode to the next
	relaxed      *model.Relaxed
	guide        guide
	spare        int64   // the weighted room that the cheapest routes would leave
	heaviest     int64   // of the weights
	unplaced     []int32 // blocks that are not on the grid yet
	outside      []int32 // and those that need not be
	moves        int

	// By row.
	load, room []int32
	rowPrice   []int32 // a cost for each slot of overload

	blockOf  []int32 // by demand: its free block, or −1; only with ties
	blocking blocking
	named    namedLinks

	places   [2][]place     // of the block that is moving, and its partner
	known    []*model.Route // of the block that is getting its options
	sums     []uint16       // running totals of cost along the route being tried
	bestSums []uint16       // the same along the cheapest route so far
}

func newPacker(m *model.Model, rng *model.Random, pace *model.Pace) *packer {
	blocks := model.Is[model.Blocker](m.Objective)
	p := &packer{plain: !blocks && m.Named == nil, grid: grid{m: m, spacing: newSpacing(m)}, rng: rng, pace: pace, difficulties: make([]uint16, len(m.Routes))}
	if m.Open {
		p.router = newRouter(m)
	}
	if m.Open && m.Guards == nil && m.UniformGuard == 0 && m.Fibres == nil && !blocks && len(m.Network().Out) <= meshNodes {
		p.mesher = &mesher{net: m.Network(), linkCosts: make([]uint16, m.Links)}
	}
	return p
}

// begin starts an episode on a part, whose free blocks may lie anywhere. It reports
// false if one is too wide for it, and then the episode must not be run.
func (p *packer) begin(part *parts.Part, relaxed *model.Relaxed) (possible bool) {
	p.lay(part)
	p.moves, p.relaxed, p.unplaced, p.outside = 0, relaxed, p.unplaced[:0], p.outside[:0]
	rows := relaxed.Prices.Rows.Len()
	p.load, p.room, p.rowPrice = make([]int32, rows), make([]int32, rows), make([]int32, rows)
	if len(p.sums) < p.stride+3*lanes {
		p.sums, p.bestSums = make([]uint16, p.stride+3*lanes), make([]uint16, p.stride+3*lanes)
	}
	p.pace.Spend(len(p.cost) / 2)
	p.findPartners()
	p.blocking.reset()
	p.named.reset(p)
	p.heaviest = max(slices.Max(relaxed.Prices.ByRow), 1)
	for n := range p.blocks {
		b := &p.blocks[n]
		b.difficulty = min(mostDifficulty, max(p.style.leastDifficulty, cmp.Or(p.difficulties[b.demand], uint16(math.Pow(float64(cmp.Or(b.route.Slots, p.m.Routes[b.demand][0].Slots)), p.style.power)))))
		if n < p.free {
			p.offer(b)
		}
	}
	possible = p.price()
	if p.mesher != nil {
		p.prepareMeshes()
	}
	for n := int32(p.free) - 1; n >= 0; n-- {
		switch b := &p.blocks[n]; {
		case b.band == parts.Outside:
			p.outside = append(p.outside, n)
		case p.allowed(b):
			b.rows = relaxed.Prices.Rows.Of(b.route.Links)
			p.put(n, 0)
			if p.m.Guards != nil {
				p.flag(n)
			}
		default:
			p.unplaced = append(p.unplaced, n)
		}
	}
	return possible
}

// lower goes on with the episode under a lower roof of the last band, and reports like begin.
func (p *packer) lower(height int32) (possible bool) {
	last := &p.bands[len(p.bands)-1]
	last.hi = last.lo + height
	possible = p.price()
	for n := int32(p.free) - 1; n >= 0; n-- {
		if b := &p.blocks[n]; b.placed && !p.allowed(b) {
			p.take(n)
			p.unplaced = append(p.unplaced, n)
		}
	}
	return possible
}

func (p *packer) allowed(b *block) bool {
	band := &p.bands[b.band]
	return b.start+b.route.Slots <= band.roof(b) && b.route.Allows(b.start+band.shift) && (p.affords(b, b.route) || b.route == b.options[0].route)
}

func (p *packer) put(n int32, step uint16) (overlaps bool) {
	b := &p.blocks[n]
	if b.route.Blocks() {
		p.block(n)
		return false
	}
	for _, row := range b.rows {
		p.load[row] += b.route.Load
	}
	p.pace.Spend(p.paintWork(b))
	return p.add(n, step)
}

func (p *packer) take(n int32) {
	b := &p.blocks[n]
	if b.route.Blocks() {
		p.unblock(n)
		return
	}
	for _, row := range b.rows {
		p.load[row] -= b.route.Load
	}
	p.pace.Spend(p.paintWork(b))
	p.remove(n)
}

// run moves blocks until about budget is spent or none overlaps, and reports the latter.
func (p *packer) run(budget int) bool {
	for until := p.pace.Spent() + budget; p.pace.Spent() < until; {
		if last := len(p.unplaced) - 1; last >= 0 {
			n := p.unplaced[last]
			p.unplaced = p.unplaced[:last]
			p.pace.Spend(2 * p.markGuards(&p.blocks[n], 1))
			p.settle(n)
			p.markGuards(&p.blocks[n], -1)
			continue
		}
		switch {
		case p.readmit():
		case len(p.flagged) > 0:
			p.revisit(p.rng.Below(len(p.flagged)))
		case p.named.deal(p):
			return true
		}
		if p.moves >= p.style.memory*p.free+200 {
			p.moves = 0
			p.forget()
			for row := range p.rowPrice {
				p.rowPrice[row] = p.rowPrice[row] * 3 / 4
			}
			p.blocking.price = p.blocking.price * 3 / 4
			clear(p.named.open)
			p.pace.Spend(len(p.cost))
		}
	}
	return false
}

// revisit moves a flagged block if it overlaps, and else unflags it.
func (p *packer) revisit(k int) {
	n := p.flagged[k]
	b := &p.blocks[n]
	p.pace.Spend(40 + 2*p.markGuards(b, 1))
	if !b.route.Blocks() && p.overlaps(n) {
		p.take(n)
		p.settle(n)
	} else {
		p.unflag(k)
	}
	p.markGuards(b, -1)
}

// settle puts block n, which is off the grid, where it costs least.
func (p *packer) settle(n int32) {
	b := &p.blocks[n]
	var crowded bool
	if p.meshed(b) && len(p.mesh(b.demand)) > 0 {
		crowded = p.cheapestInMesh(b)
	} else {
		if p.router != nil && p.rng.Below(discoveries) == 0 && b.band != parts.Outside && b.start+int32(b.cells()) <= int32(p.stride) {
			p.discover(b)
		}
		if p.plain && !p.m.Tied(int(b.demand)) && b.route.Starts == nil {
			crowded = p.cheapest(b)
		} else if q := p.choose(n); q.option != nil {
			b.route, b.rows, b.start, q.option.used, crowded = q.option.route, q.option.rows, q.start, p.pace.Spent(), q.crowded || q.option.route.Blocks()
		} else { // its turn comes again when others have moved
			p.unplaced = slices.Insert(p.unplaced, 0, n)
			clear(p.named.open)
			return
		}
	}
	step := uint16(0)
	if p.rng.Unit() < p.style.heat {
		step = 1
	}
	if crowded {
		b.difficulty = uint16(min(float64(b.difficulty)+p.style.rise+p.rng.Unit(), mostDifficulty))
	} else {
		b.difficulty = max(p.style.leastDifficulty, uint16(float64(b.difficulty)*(1-p.style.fall)+p.rng.Unit()))
	}
	b.band = int32(p.bandAt(b.start))
	p.difficulties[b.demand] = b.difficulty
	p.moves++
	if !p.put(n, step) {
		return
	}
	p.flagPartners(b)
	for _, row := range b.rows {
		if p.load[row] > p.room[row] {
			p.rowPrice[row] += p.style.rowStep
		}
	}
}

// overload returns the price of adding some load to a row.
func (p *packer) overload(row, load int32) int64 {
	return int64(p.rowPrice[row]) * int64(min(load, max(0, p.load[row]+load-p.room[row])))
}

// cheapest gives block b the route and start that cost least, and reports whether it overlaps there.
func (p *packer) cheapest(b *block) (crowded bool) {
	least, overlap, ties, work := int64(math.MaxInt64), uint16(0), 0, 0
	var pick *option
	var within gridBand
	for k := range b.options {
		o := &b.options[k]
		r, routeCost := o.route, o.routeCost
		if routeCost > least {
			break
		}
		for _, row := range o.rows {
			routeCost += p.overload(row, r.Load)
		}
		work += 5 + len(o.rows)
		for _, band := range p.bands {
			slots := int(band.roof(b) + b.ownGuard - band.lo)
			if routeCost > least || slots < int(r.Slots+b.ownGuard) {
				continue
			}
			cost := cheapestWindow(p.cost[band.lo:], p.stride, r.Links, slots, int(r.Slots+b.ownGuard), p.sums)
			work += 25 + (slots+32)*(8+len(r.Links))/80
			total := routeCost + cellCost*int64(cost)
			if total < least {
				least, ties = total, 0
			}
			if total == least {
				if ties++; ties == 1 || p.rng.Below(ties) == 0 {
					pick, overlap, within = o, cost, band
					p.sums, p.bestSums = p.bestSums, p.sums
				}
			}
		}
	}
	// A free window is taken first fit, which keeps the rest in one piece; others at random.
	width, last, from := int(pick.route.Slots+b.ownGuard), int(within.roof(b)-within.lo-pick.route.Slots), 0
	if overlap != 0 {
		from = p.rng.Below(last + 1)
	}
	s := anyWindow(p.bestSums, width, from, last, overlap)
	b.route, b.rows, b.start, pick.used = pick.route, pick.rows, within.lo+int32(s), p.pace.Spent()
	p.pace.Spend(work*p.m.Slowness() + 40 + last/32)
	return overlap > 0
}

// result writes the free blocks back into the part.
func (p *packer) result(part *parts.Part) {
	for n := range p.blocks[:p.free] {
		b := &p.blocks[n]
		if !b.placed {
			continue
		}
		r := b.route
		if r == &b.own {
			if r = part.Blocks[n].Route; !slices.Equal(r.Links, b.own.Links) {
				r = p.mesher.net.Route(b.demand, b.own.Links)
			}
		}
		part.Blocks[n] = parts.Block{Demand: b.demand, Route: r, Band: b.band, Start: b.start - p.bands[b.band].lo}
	}
	for n, band := range p.bands {
		part.Bands[n].Height = band.hi - band.lo
	}
	p.pace.Spend(10 * p.free)
}
