package improve

// Lowering the highest slot, by local search at a fixed number of slots.
//
// The packer forces every block under a target below the best plan, overlaps and
// all. Then it takes an overlapping block and moves it to the route and start
// where it overlaps least, again and again. Each overlap makes its cells dearer,
// and each overloaded link makes itself dearer, so the search does not stay in a
// local minimum. With no overlap left, it has a better plan.
//
// The link weights ([model.Prices]) rule out routes that no plan under the target can
// afford, and put a toll on the other detours.

import (
	"math"
	"slices"

	"symfree/kernel/internal/model"
)

// maxCells limits a packer's grid to 64 MB. Larger problems have the builder alone.
const maxCells = 1 << 22

// A style is one setting of the packer. None is best on all instances, so each
// episode draws its own. The ranges are those that did well in sweeps over NSFNET
// and GEANT2.
type style struct {
	toll     int64 // tenths of a cell, for a slot's detour over the heaviest link
	hopToll  int32 // tenths of a cell, for every cell taken
	linkStep int32 // tenths of a cell, added to an overloaded link's price
	memory   int   // moves between two calls of forget, for each demand
}

func drawStyle(rng *model.Random) style {
	pick := func(choices ...int) int { return choices[rng.Below(len(choices))] }
	return style{int64(pick(0, 15, 40)), int32(pick(0, 3, 6)), int32(pick(3, 8, 20)), pick(5, 12, 40)}
}

// An option is a route that a demand may take under the target.
type option struct{ route, toll int32 }

type packer struct {
	grid
	best *model.Best
	rng  *model.Random

	style     style
	target    int32 // the highest slot allowed
	options   [][]option
	linkPrice []int32 // tenths of a cell, for each slot of overload
	room      []int32
	unplaced  []int32 // not on the grid yet

	sums        []int32 // running totals of cost along the route being tried
	bestSums    []int32 // the same along the cheapest route so far
	moves, work int
}

func newPacker(m *model.Model, best *model.Best, rng *model.Random) *packer {
	return &packer{
		grid: grid{m: m, spacing: newSpacing(m), plan: m.NewPlacement(), load: make([]int32, m.Links), suspected: make([]bool, m.Free)},
		best: best, rng: rng, options: make([][]option, m.Free), linkPrice: make([]int32, m.Links), room: make([]int32, m.Links),
	}
}

// restart begins an episode from p.plan, whose highest slot may be anything.
func (p *packer) restart(target int32) {
	p.reset(target)
	p.style, p.moves = drawStyle(p.rng), 0
	clear(p.linkPrice)
	p.sums, p.bestSums = make([]int32, p.stride+2*lanes), make([]int32, p.stride+2*lanes)
	p.unplaced = p.unplaced[:0]
	p.setTarget(target)
	for i := int32(p.m.Free) - 1; i >= 0; i-- {
		if p.allowed(i) {
			p.add(i)
			p.suspect(i)
		} else {
			p.unplaced = append(p.unplaced, i)
		}
	}
}

// lower goes on with the episode under a lower target.
func (p *packer) lower(target int32) {
	p.setTarget(target)
	waiting := make([]bool, p.m.Free)
	for _, i := range p.unplaced {
		waiting[i] = true
	}
	for i := int32(p.m.Free) - 1; i >= 0; i-- {
		if !waiting[i] && !p.allowed(i) {
			p.remove(i)
			p.unplaced = append(p.unplaced, i)
		}
	}
}

// setTarget needs a target that the relaxation's prices do not rule out, so that
// every demand has an option.
func (p *packer) setTarget(target int32) {
	m, prices := p.m, p.best.Relaxed().Prices
	p.target = target
	for l := range p.room {
		p.room[l] = m.Room(l, target)
	}
	spare, heaviest := m.WeightedRoom(prices.Weights, target)-prices.Total, max(slices.Max(prices.Weights), 1)
	for i := range p.options {
		p.options[i] = p.options[i][:0]
		for j := range m.Routes[i] {
			r := &m.Routes[i][j]
			if detour := model.Price(r, prices.Weights) - prices.Least[i]; r.Slots <= target && detour <= spare {
				toll := detour*p.style.toll/heaviest + int64(p.style.hopToll)*int64(len(r.Links))*int64(r.Load)
				p.options[i] = append(p.options[i], option{int32(j), int32(min(toll, 1<<28))})
			}
			p.work += 5 + len(r.Links)
		}
		if len(p.options[i]) == 0 { // its cheap routes are all too wide
			p.options[i] = append(p.options[i], option{route: m.Narrowest(i)})
		}
		slices.SortStableFunc(p.options[i], func(a, b option) int { return int(a.toll - b.toll) })
	}
}

func (p *packer) allowed(i int32) bool {
	return p.plan.Start[i]+p.m.RouteOf(p.plan, i).Slots <= p.target &&
		slices.ContainsFunc(p.options[i], func(o option) bool { return o.route == p.plan.Route[i] })
}

// run moves blocks until p.work reaches budget or none overlaps, and reports the latter.
func (p *packer) run(budget int) bool {
	for p.work < budget {
		if n := len(p.unplaced) - 1; n >= 0 {
			i := p.unplaced[n]
			p.unplaced = p.unplaced[:n]
			p.work += 2 * p.markGuards(i, 1)
			p.settle(i)
			p.markGuards(i, -1)
			continue
		}
		if len(p.suspects) == 0 {
			return true
		}
		n := p.rng.Below(len(p.suspects))
		i := p.suspects[n]
		p.work += 40 + 2*p.markGuards(i, 1)
		if p.overlaps(i) {
			p.remove(i)
			p.settle(i)
		} else {
			p.acquit(n)
		}
		p.markGuards(i, -1)
		if p.moves >= p.style.memory*p.m.Free {
			p.moves, p.work = 0, p.work+len(p.cells)
			p.forget()
			for l := range p.linkPrice {
				p.linkPrice[l] = p.linkPrice[l] * 3 / 4
			}
		}
	}
	return false
}

// settle puts demand i, which is off the grid, where it costs least.
func (p *packer) settle(i int32) {
	p.plan.Route[i], p.plan.Start[i] = p.cheapest(i)
	r := p.m.RouteOf(p.plan, i)
	p.work += 100 + 4*len(r.Links)*int(r.Load)
	if p.moves++; !p.add(i) {
		return
	}
	p.suspectPartners(i)
	p.penalise(i)
	for _, l := range r.Links {
		if p.load[l] > p.room[l] {
			p.linkPrice[l] += p.style.linkStep
		}
	}
}

func (p *packer) cheapest(i int32) (route, start int32) {
	own := int(p.spacing.ownGuard[i])
	slots := int(p.target) + own
	least, overlap, ties := int64(math.MaxInt64), int32(0), 0
	for _, o := range p.options[i] {
		r, total := &p.m.Routes[i][o.route], int64(o.toll)
		if total > least {
			break
		}
		for _, l := range r.Links {
			total += int64(p.linkPrice[l]) * int64(min(r.Load, max(0, p.load[l]+r.Load-p.room[l])))
		}
		if p.work += 5 + len(r.Links); total > least {
			continue
		}
		cost := cheapestWindow(p.cost, p.stride, r.Links, slots, int(r.Slots)+own, p.sums)
		p.work += 20 + slots*(3+len(r.Links))/14
		if total += 10 * int64(cost); total < least {
			least, ties = total, 0
		}
		if total == least {
			if ties++; ties == 1 || p.rng.Below(ties) == 0 {
				route, overlap = o.route, cost
				p.sums, p.bestSums = p.bestSums, p.sums
			}
		}
	}
	// A free window is taken first fit, which keeps the rest in one piece; others at random.
	width := int(p.m.Routes[i][route].Slots) + own
	ends, s := p.bestSums[width:slots+1], 0
	begins := p.bestSums[:len(ends)]
	if overlap != 0 {
		s = p.rng.Below(len(ends))
	}
	for ends[s]-begins[s] != overlap {
		if s++; s == len(ends) {
			s = 0
		}
	}
	p.work += len(ends) / 3
	return route, int32(s)
}
