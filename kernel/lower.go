package kernel

// The lowerer runs the builder and the packer in episodes. An episode that stops
// gaining gives way to another, in a new style, from the best plan or a new one.

import "math/bits"

// firstPatience is the work, for each demand, that an episode gets without a gain.
// Later episodes get multiples of it, by the Luby sequence.
const firstPatience = 200_000

type lowerer struct {
	m       *Model
	best    *Best
	rng     *random
	builder *builder
	packer  *packer

	lowest   int32 // the lowest highest slot that it has reached, which for min-frag the best plan may pass
	packing  bool  // else building
	guided   bool  // the episode began with the final guide
	episodes int
	idle     int // work since the episode's last gain
}

func newLowerer(m *Model, best *Best, rng *random) *lowerer {
	return &lowerer{m: m, best: best, rng: rng, builder: newBuilder(m, rng), lowest: noCeiling}
}

// goal returns the highest slot to beat, and the lowest worth aiming at.
func (w *lowerer) goal() (highest, floor int32) {
	plan, _ := w.best.Get()
	return min(int32(plan.Highest), w.lowest), int32(w.best.floor.Load())
}

// improve works for about budget, and returns the work done.
func (w *lowerer) improve(budget int) (work int) {
	for work < budget {
		highest, floor := w.goal()
		if highest <= floor {
			return budget
		}
		if w.packing {
			work += w.pack(budget-work, highest, floor)
		} else {
			work += w.build(budget-work, highest, floor)
		}
	}
	return work
}

func (w *lowerer) build(budget int, highest, floor int32) int {
	b := w.builder
	g := w.best.guide.Load()
	work, whole := b.advance(budget, g, floor+(highest-floor)*3/4)
	if !whole {
		return work
	}
	w.best.offer(b.plan, b.top, b.spectrum.value())
	w.lowest = min(w.lowest, b.top)
	if highest = min(highest, b.top); highest > floor && b.passes%2 == 0 && w.m.gridStride(highest)*w.m.links <= maxCells {
		if w.packer == nil {
			w.packer = newPacker(w.m, w.best, w.rng)
		}
		copy(w.packer.plan.route, b.plan.route)
		copy(w.packer.plan.start, b.plan.start)
		if plan, _ := w.best.Get(); int32(plan.Highest) == highest && w.rng.below(4) == 0 {
			w.packer.plan.load(plan)
		}
		w.packer.restart(highest - 1)
		w.packing, w.guided, w.idle = true, g.final, 0
		w.episodes++
		work += len(w.packer.cells) + 200*w.m.free
	}
	return work
}

func (w *lowerer) pack(budget int, highest, floor int32) int {
	p := w.packer
	if p.work = 0; p.target >= highest {
		// Far from the bound, single slots are won too slowly.
		p.lower(highest - max(1, (highest-floor)/32))
	}
	if p.run(budget) {
		w.lowest, w.idle = w.m.highest(p.plan), 0
		w.best.offer(p.plan, w.lowest, w.m.fragmentsOf(p.plan))
	} else {
		w.idle += p.work
	}
	outdated := p.target < floor || !w.guided && w.best.guide.Load().final
	w.packing = !outdated && w.idle <= firstPatience*w.m.free*luby(w.episodes)
	return p.work + 5*w.m.free
}

// luby returns term n, from 1, of 1 1 2 1 1 2 4 1 1 2 ...
func luby(n int) int {
	for {
		k := bits.Len(uint(n))
		if n == 1<<k-1 {
			return 1 << (k - 1)
		}
		n -= 1<<(k-1) - 1
	}
}
