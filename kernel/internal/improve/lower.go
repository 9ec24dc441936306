// Package improve finds good plans by any means: a [Lowerer] lowers the highest
// slot, and a [Slider] the fragments.
package improve

import (
	"math/bits"

	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
)

// firstPatience is the work, for each demand, that an episode gets without a gain.
// Later episodes get multiples of it, by the Luby sequence.
const firstPatience = 200_000

// A Lowerer runs the builder and the packer in episodes. An episode that stops
// gaining gives way to another, in a new style, from the best plan or a new one.
type Lowerer struct {
	m       *model.Model
	best    *model.Best
	rng     *model.Random
	builder *builder
	packer  *packer

	lowest   int32 // the lowest highest slot that it has reached, which for min-frag the best plan may pass
	packing  bool  // else building
	informed bool  // the episode began after the relaxation had ended
	episodes int
	idle     int // work since the episode's last gain
}

// NewLowerer returns a lowerer that offers best what it finds.
func NewLowerer(m *model.Model, best *model.Best, rng *model.Random) *Lowerer {
	return &Lowerer{m: m, best: best, rng: rng, builder: newBuilder(m, rng), lowest: model.NoCeiling}
}

// goal returns the highest slot to beat, and the lowest worth aiming at.
func (w *Lowerer) goal() (highest, bound int32) {
	plan, _ := w.best.Get()
	return min(int32(plan.Highest), w.lowest), w.best.CandidateBound()
}

// Improve works for about budget, and returns the work done.
func (w *Lowerer) Improve(budget int) (work int) {
	for work < budget {
		highest, bound := w.goal()
		if highest <= bound {
			return budget
		}
		if w.packing {
			work += w.pack(budget-work, highest, bound)
		} else {
			work += w.build(budget-work, highest, bound)
		}
	}
	return work
}

func (w *Lowerer) build(budget int, highest, bound int32) int {
	b := w.builder
	relaxed := w.best.Relaxed()
	work, whole := b.advance(budget, relaxed, bound+(highest-bound)*3/4)
	if !whole {
		return work
	}
	w.best.OfferPlacement(b.plan, b.spectrum.Score(b.top))
	w.lowest = min(w.lowest, b.top)
	if highest = min(highest, b.top); highest > bound && b.passes%2 == 0 && gridStride(w.m, highest)*w.m.Links <= maxCells {
		if w.packer == nil {
			w.packer = newPacker(w.m, w.best, w.rng)
		}
		copy(w.packer.plan.Route, b.plan.Route)
		copy(w.packer.plan.Start, b.plan.Start)
		if plan, _ := w.best.Get(); int32(plan.Highest) == highest && w.rng.Below(4) == 0 {
			w.packer.plan.Set(plan)
		}
		w.packer.restart(highest - 1)
		w.packing, w.informed, w.idle = true, relaxed.Final, 0
		w.episodes++
		work += len(w.packer.cells) + 200*w.m.Free
	}
	return work
}

func (w *Lowerer) pack(budget int, highest, bound int32) int {
	p := w.packer
	if p.work = 0; p.target >= highest {
		// Far from the bound, single slots are won too slowly.
		p.lower(highest - max(1, (highest-bound)/32))
	}
	if p.run(budget) {
		score := spectrum.Score(w.m, p.plan)
		w.lowest, w.idle = score.Highest, 0
		w.best.OfferPlacement(p.plan, score)
	} else {
		w.idle += p.work
	}
	outdated := p.target < bound || !w.informed && w.best.Relaxed().Final
	w.packing = !outdated && w.idle <= firstPatience*w.m.Free*luby(w.episodes)
	return p.work + 5*w.m.Free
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
