// Package improve finds good plans by any means: a [Lowerer] lowers the highest slot or
// the blocked traffic, and a [Slider] the fragments. Each works on the parts that a [Dealer] cuts out of one
// shared plan, and on the whole plan while it gets none.
package improve

import (
	"math"
	"math/bits"

	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
	"symfree/rsa"
)

// maxCells limits a packer's grid to 32 MB. A larger plan is packed in parts alone.
const maxCells = 1 << 22

// NewLowerer returns an improver that runs the builder and the packer in episodes. An episode
// that stops gaining gives way to another in a new style. table may be nil.
func NewLowerer(m *model.Model, best *model.Best, rng *model.Random, table Table, role Role) *Improver {
	return newImprover(seat{m: m, best: best, rng: rng, table: table, role: role}, func(s *seat) (func(*Part) bool, func()) {
		w := &lowerer{seat: s, builder: newBuilder(m, rng, s.pace), packer: newPacker(m, rng, s.pace), first: firstStyle(m), steps: firstSteps}
		if w.packer.style, w.partStyle = w.first, w.first; role == Spare && rng.Below(4) > 0 {
			w.packer.style = w.first.vary(rng)
		}
		return w.tighten, w.episode
	})
}

// firstSteps is the number of steps in which the packer would first go down to the bound.
const firstSteps, mostSteps = 10, 1 << 24

// tallPlan is the slots that add as much to the work of a move as all else.
const tallPlan = 2000

// quickBuild is the most demands for which episodes often start from a new plan.
const quickBuild = 1000

type lowerer struct {
	*seat
	builder   *builder
	packer    *packer
	first     style
	partStyle style // the packer has the one for the whole plan

	own      model.Placement // the lowest plan that it has made, which for min-frag the best plan may pass
	informed bool            // it has built a plan since the relaxation settled
	builtOn  *model.Relaxed
	steps    int32
	stalls   int
}

// goal returns the highest slot to beat, and the lowest worth aiming at. Under
// min-blocking, those and all that follow from them are blocked traffic.
func (w *lowerer) goal() (highest, bound int32) {
	plan, _ := w.best.Get()
	if highest = int32(w.m.Problem.Bounded(plan)); w.own.Start != nil {
		highest = min(highest, w.own.Highest())
	}
	return highest, w.best.CandidateBound()
}

// height returns the slots in which to pack toward a target.
func (w *lowerer) height(target int32) int32 {
	blocker, ok := w.m.Objective.(model.Blocker)
	if !ok {
		return target
	}
	plan, _ := w.best.Get()
	return min(blocker.Capacity(), 2*int32(plan.Highest)+rsa.MaxWidth) // far below the capacity, only ties block
}

// lowest returns a copy of the plan with the lowest highest slot.
func (w *lowerer) lowest() model.Placement {
	best, _ := w.best.Get()
	if w.own.Start != nil && int(w.own.Highest()) < best.Highest {
		return w.own.Clone()
	}
	return w.m.Placement(best)
}

func (w *lowerer) offer(plan model.Placement) {
	score := spectrum.Score(w.m, plan)
	if w.best.OfferPlacement(plan, score); !model.Is[model.Monotone](w.m.Objective) && (w.own.Start == nil || score.Highest < w.own.Highest()) {
		w.own = plan.Clone()
	}
	w.pace.Spend(20 * w.m.Free)
}

func (w *lowerer) episode() {
	relaxed := w.best.Relaxed()
	highest, bound := w.goal()
	if highest <= bound {
		w.pace.Rest()
		return
	}
	small := w.m.Free <= quickBuild
	if !small && !relaxed.Settled && (w.role == Spare || w.builder.passes > 0 && relaxed == w.builtOn) { // more passes would soon be outdone
		w.rest()
		return
	}
	packable := int(w.height(highest))*w.m.Links <= maxCells && w.m.Free < fixedOwner && (small || relaxed.Settled)
	fresh := w.best.WantsBuild() || relaxed.Routing != nil && !w.informed && (small || !w.best.IsBuilt()) || !packable || small && w.stalls > 0 && w.rng.Below(3) == 0
	var plan model.Placement
	if fresh {
		w.builtOn = relaxed
		for range 2 {
			w.offer(w.builder.pass(relaxed, bound+(highest-bound)*3/4))
		}
		if plan, w.informed = w.builder.plan.Clone(), relaxed.Settled; w.informed {
			w.best.Built()
		}
	}
	if highest, bound = w.goal(); !packable || highest <= bound {
		return
	}
	if !fresh || !small {
		plan = w.lowest()
	}
	// Short episodes find the style that suits; where none gains, only long ones will.
	patience := w.packer.style.patience * w.m.Free * (1 + int(w.height(highest))/tallPlan) * luby(w.stalls+1) * min(1+w.stalls, 40)
	if w.pack(plan, relaxed, patience) {
		w.stalls, w.steps, w.packer.style = w.stalls+1, min(4*w.steps, mostSteps), w.first.vary(w.rng)
	}
}

// pack lowers a plan step by step. It ends when another thread gets there first, or when it
// has come no closer for some work, and reports whether it was the latter.
func (w *lowerer) pack(plan model.Placement, relaxed *model.Relaxed, patience int) (stalled bool) {
	p, part := w.packer, (*Part)(nil)
	for {
		highest, bound := w.goal()
		// Far from the bound, single slots are won too slowly.
		target := highest - max(1, (highest-bound)/w.steps)
		if target < bound {
			return false
		}
		if p.aim(target); part == nil {
			if part = whole(w.m, plan, w.height(target)); !p.begin(part, relaxed) {
				return true
			}
		} else if !p.lower(min(w.height(target), part.Bands[0].Height)) {
			return true
		}
		began, fewest := w.pace.Spent(), math.MaxInt
		for until := began + patience; !p.run(model.TurnWork); {
			if len(p.unplaced) == 0 && !p.overblocked() && len(p.suspects) < fewest {
				fewest, until = len(p.suspects), w.pace.Spent()+patience
			}
			if highest, bound = w.goal(); target < bound || highest <= target || relaxed.Settled != w.best.Relaxed().Settled || w.best.WantsBuild() || w.dealt() {
				return false
			}
			if w.pace.Spent() > until {
				return true
			}
		}
		if w.pace.Spent()-began > patience/3 {
			w.steps, p.style = min(2*w.steps, mostSteps), p.style.cooler()
		}
		p.result(part)
		for i, b := range part.Blocks[:part.Free] {
			plan.Route[i], plan.Start[i] = b.Route, b.Start
		}
		if w.offer(plan); relaxed != w.best.Relaxed() || w.dealt() {
			return false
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
