package improve

// Fitting a part's blocks into its bands, by local search.
//
// The packer forces every block in, overlaps and all. Then it takes an overlapping block
// and moves it to the route and start where it overlaps least, again and again. Each
// overlap makes its cells dearer, and each overloaded row ([model.Rows]) makes itself
// dearer, so the search does not stay in a local minimum. With no overlap left, it is done.

import (
	"math"
	"slices"

	"symfree/kernel/internal/model"
)

// A style is one setting of the packer. None is best on all instances, so each
// episode draws its own. The ranges are those that did well in sweeps over NSFNET,
// GEANT2 and larger backbones.
type style struct {
	toll     int64 // tenths of a cell, for a slot's detour over the heaviest link
	hopToll  int64 // tenths of a cell, for every cell taken
	rowStep  int32 // tenths of a cell, added to an overloaded row's price
	memory   int   // moves between two calls of forget, for each block
	near     int32
	far      int32
	discover int
	options  int
}

func drawStyle(rng *model.Random) style {
	pick := func(choices ...int) int { return choices[rng.Below(len(choices))] }
	return style{int64(pick(0, 15, 40)), int64(pick(0, 3, 6)), int32(pick(3, 8, 20)), pick(5, 12, 40),
		int32(24), int32(100000), 16, 8}
}

type packer struct {
	grid
	rng    *model.Random
	pace   *model.Pace
	router *router // if the model is open

	style    style
	relaxed  *model.Relaxed
	spare    int64   // the weighted room that the cheapest routes would leave
	heaviest int64   // of the weights
	unplaced []int32 // blocks that are not on the grid yet
	moves    int

	// By row.
	load, room []int32
	rowPrice   []int32 // tenths of a cell, for each slot of overload

	sums     []uint16 // running totals of cost along the route being tried
	bestSums []uint16 // the same along the cheapest route so far
}

func newPacker(m *model.Model, rng *model.Random, pace *model.Pace) *packer {
	p := &packer{grid: grid{m: m, spacing: newSpacing(m)}, rng: rng, pace: pace}
	if m.Open {
		p.router = newRouter(m)
	}
	return p
}

// begin starts an episode on a part, whose free blocks may lie anywhere.
func (p *packer) begin(part *Part, relaxed *model.Relaxed) {
	p.lay(part)
	p.style, p.moves, p.relaxed, p.unplaced = drawStyle(p.rng), 0, relaxed, p.unplaced[:0]
	rows := relaxed.Prices.Rows.Len()
	p.load, p.room, p.rowPrice = make([]int32, rows), make([]int32, rows), make([]int32, rows)
	if len(p.sums) < p.stride+3*lanes {
		p.sums, p.bestSums = make([]uint16, p.stride+3*lanes), make([]uint16, p.stride+3*lanes)
	}
	p.pace.Spend(len(p.cost) / 2)
	p.price()
	for n := int32(p.free) - 1; n >= 0; n-- {
		if b := &p.blocks[n]; p.allowed(b) {
			b.rows = relaxed.Prices.Rows.Of(b.route.Links)
			p.put(n, 0)
			if p.m.Guards != nil {
				p.suspect(n)
			}
		} else {
			p.unplaced = append(p.unplaced, n)
		}
	}
}

// lower goes on with the episode under a lower roof of the last band.
func (p *packer) lower(height int32) {
	last := &p.bands[len(p.bands)-1]
	last.hi = last.lo + height
	p.price()
	for n := int32(p.free) - 1; n >= 0; n-- {
		if b := &p.blocks[n]; b.placed && !p.allowed(b) {
			p.take(n)
			p.unplaced = append(p.unplaced, n)
		}
	}
}

func (p *packer) allowed(b *block) bool {
	band := p.bands[p.bandAt(b.start)]
	return b.start >= band.lo && b.start+b.route.Slots <= band.roof(b) && slices.ContainsFunc(b.options, func(o option) bool { return o.route == b.route })
}

func (p *packer) put(n int32, step uint16) (overlaps bool) {
	b := &p.blocks[n]
	for _, row := range b.rows {
		p.load[row] += b.route.Load
	}
	p.pace.Spend(30 + len(b.route.Links)*(6+b.cells()*3/2))
	return p.add(n, step)
}

func (p *packer) take(n int32) {
	b := &p.blocks[n]
	for _, row := range b.rows {
		p.load[row] -= b.route.Load
	}
	p.pace.Spend(30 + len(b.route.Links)*(6+b.cells()*3/2))
	p.remove(n)
}

// run moves blocks until about budget is spent or none overlaps, and reports the latter.
func (p *packer) run(budget int) bool {
	for until := p.pace.Spent() + budget; p.pace.Spent() < until; {
		if last := len(p.unplaced) - 1; last >= 0 {
			n := p.unplaced[last]
			p.unplaced = p.unplaced[:last]
			p.pace.Spend(2 * p.markGuards(&p.blocks[n], 1))
			p.settle(n, true)
			p.markGuards(&p.blocks[n], -1)
			continue
		}
		if len(p.suspects) == 0 {
			return true
		}
		k := p.rng.Below(len(p.suspects))
		n := p.suspects[k]
		b := &p.blocks[n]
		p.pace.Spend(40 + 2*p.markGuards(b, 1))
		if p.overlaps(b) {
			p.take(n)
			p.settle(n, false)
		} else {
			p.acquit(k)
		}
		p.markGuards(b, -1)
		if p.moves >= p.style.memory*p.free {
			p.moves = 0
			p.forget()
			for row := range p.rowPrice {
				p.rowPrice[row] = p.rowPrice[row] * 3 / 4
			}
			p.pace.Spend(len(p.cost))
		}
	}
	return false
}

// settle puts block n, which is off the grid, where it costs least.
func (p *packer) settle(n int32, anywhere bool) {
	b := &p.blocks[n]
	if p.router != nil && p.rng.Below(p.style.discover) == 0 && !anywhere {
		p.discover(b)
	}
	p.cheapest(b, anywhere)
	if p.moves++; !p.put(n, 1) {
		return
	}
	p.suspectPartners(b)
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

// cheapest gives block b the route and start that cost least.
func (p *packer) cheapest(b *block, anywhere bool) {
	var few [8]gridBand
	ranges := append(few[:0], p.bands...)
	if far := p.style.far; !anywhere && p.bands[len(p.bands)-1].hi > 2*far {
		wide := b.route.Slots * 3 / 2
		here := p.bands[p.bandAt(b.start)]
		here.lo, here.hi = max(here.lo, b.start-p.style.near), min(here.hi, b.start+int32(b.cells())+p.style.near)
		here.top = here.top && here.hi == p.bands[len(p.bands)-1].hi
		at := int32(p.rng.Below(int(p.bands[len(p.bands)-1].hi+far))) - far
		there := p.bands[p.bandAt(at+far/2)]
		there.lo, there.hi = max(there.lo, at), min(there.hi, at+far+wide)
		there.top = there.top && there.hi == p.bands[len(p.bands)-1].hi
		ranges = append(few[:0], here, there)
	}
	least, overlap, ties, work := int64(math.MaxInt64), uint16(0), 0, 0
	var pick *option
	var within gridBand
	for k := range b.options {
		o := &b.options[k]
		r, toll := o.route, o.toll
		if toll > least {
			break
		}
		for _, row := range o.rows {
			toll += p.overload(row, r.Load)
		}
		work += 5 + len(o.rows)
		for _, band := range ranges {
			slots := int(band.roof(b) + b.ownGuard - band.lo)
			if toll > least || slots < int(r.Slots+b.ownGuard) {
				continue
			}
			cost := cheapestWindow(p.cost[band.lo:], p.stride, r.Links, slots, int(r.Slots+b.ownGuard), p.sums)
			work += 25 + (slots+32)*(8+len(r.Links))/80
			total := toll + 10*int64(cost)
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
	s := findWindow(p.bestSums, width, from, last, overlap)
	if s > last {
		s = findWindow(p.bestSums, width, 0, last, overlap)
	}
	b.route, b.rows, b.start, pick.used = pick.route, pick.rows, within.lo+int32(s), p.pace.Spent()
	p.pace.Spend(work + 40 + last/32)
}

// result writes the free blocks back into the part.
func (p *packer) result(part *Part) {
	for n := range p.blocks[:p.free] {
		b := &p.blocks[n]
		band := p.bandAt(b.start)
		part.Blocks[n] = Block{b.demand, b.route, int32(band), b.start - p.bands[band].lo}
	}
	p.pace.Spend(5 * p.free)
}
