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

// maxCells limits a packer's grid to 32 MB.
const maxCells = 1 << 22

// A Lowerer runs the builder and the packer in episodes. An episode that stops
// gaining gives way to another, in a new style, from the best plan or a new one.
type Lowerer struct{ task *model.Task }

// NewLowerer returns a lowerer that offers best what it finds.
func NewLowerer(m *model.Model, best *model.Best, rng *model.Random) *Lowerer {
	return &Lowerer{model.NewTask(func(pace *model.Pace) {
		w := &lowering{m: m, best: best, rng: rng, pace: pace, builder: newBuilder(m, rng, pace), lowest: model.NoCeiling}
		for {
			w.episode()
		}
	})}
}

// Improve works for about budget, and returns the work done.
func (w *Lowerer) Improve(budget int) int { return w.task.Run(budget) }

type lowering struct {
	m       *model.Model
	best    *model.Best
	rng     *model.Random
	pace    *model.Pace
	builder *builder
	packer  *packer

	lowest   int32 // the lowest highest slot that it has reached, which for min-frag the best plan may pass
	episodes int
}

// goal returns the highest slot to beat, and the lowest worth aiming at.
func (w *lowering) goal() (highest, bound int32) {
	plan, _ := w.best.Get()
	return min(int32(plan.Highest), w.lowest), w.best.CandidateBound()
}

func (w *lowering) offer(plan model.Placement) {
	score := spectrum.Score(w.m, plan)
	w.lowest = min(w.lowest, score.Highest)
	w.best.OfferPlacement(plan, score)
	w.pace.Spend(10 * w.m.Free)
}

func (w *lowering) episode() {
	relaxed := w.best.Relaxed()
	for range 2 {
		highest, bound := w.goal()
		if highest <= bound {
			w.pace.Rest()
			return
		}
		w.offer(w.builder.pass(relaxed, bound+(highest-bound)*3/4))
	}
	highest, bound := w.goal()
	if highest <= bound || int(highest)*w.m.Links > maxCells || w.m.Free >= fixedOwner {
		return
	}
	plan := w.builder.plan.Clone()
	if best, _ := w.best.Get(); int32(best.Highest) == highest && w.rng.Below(4) == 0 {
		plan = w.m.Placement(best)
	}
	if w.packer == nil {
		w.packer = newPacker(w.m, w.rng, w.pace)
	}
	w.episodes++
	w.pack(plan, highest-1, relaxed, firstPatience*w.m.Free*luby(w.episodes))
}

// pack lowers a plan from a target down, until it has gained nothing for some work.
func (w *lowering) pack(plan model.Placement, target int32, relaxed *model.Relaxed, patience int) {
	p, part := w.packer, whole(w.m, plan, target)
	p.begin(part, relaxed)
	for gained := w.pace.Spent(); w.pace.Spent()-gained < patience; {
		if p.run(model.TurnWork) {
			p.result(part)
			for i, b := range part.Blocks[:part.Free] {
				plan.Route[i], plan.Start[i] = b.Route, b.Start
			}
			w.offer(plan)
			gained = w.pace.Spent()
		}
		highest, bound := w.goal()
		if min(target, highest-1) < bound || !relaxed.Final && w.best.Relaxed().Final {
			return
		}
		if target >= highest {
			// Far from the bound, single slots are won too slowly.
			target = highest - max(1, (highest-bound)/int32(32))
			p.lower(target)
		}
	}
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
