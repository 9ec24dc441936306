package pack

// The packer's episodes. Each takes a plan, the best or a new one, and lowers it step by step.
// One that stops gaining gives way to another in a new style.

import (
	"math"

	"symfree/kernel/internal/improve/build"
	"symfree/kernel/internal/improve/parts"
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
	"symfree/rsa"
)

// An Episode is what a thread does next with the whole plan.
type Episode int

// The episodes.
const (
	Wait          Episode = iota // for the relaxation, until the end of the turn
	Build                        // a plan from the relaxation
	BuildPackNew                 // and pack that plan
	BuildPackBest                // and pack the lowest
	PackBest
	PackFitted // the routing that the proof has found to fit
)

// A Standing is what the choice of an episode goes by.
type Standing struct {
	Settled  bool // the relaxation is
	Tried    bool // this thread has built from it as it is now
	Untapped bool // it has a routing, and this thread has built from no settled one
	Fits     bool // one grid holds the whole plan
	Fitted   bool // the proof has found a routing that beats the plan, and it has had little of this thread's work
	Stalled  bool // some episode of this thread has ended without a gain
}

// A Config sets one thread's search apart from the others'.
type Config struct {
	Parts  parts.Source // a part that it deals goes before any episode
	Next   func(Standing) Episode
	Varied bool // most such threads begin in a style of their own
}

// A Search is one thread's building and packing.
type Search struct {
	task    *model.Task
	waiting *bool
}

// New returns a search that offers best what it finds.
func New(m *model.Model, best *model.Best, rng *model.Random, config Config) *Search {
	waiting := new(bool)
	return &Search{waiting: waiting, task: model.NewTask(func(pace *model.Pace) {
		w := &search{Config: config, m: m, best: best, rng: rng, pace: pace, waiting: waiting,
			builder: build.New(m, rng, pace), packer: newPacker(m, rng, pace), first: firstStyle(m), steps: firstSteps, floods: build.Floods(m)}
		w.packer.style, w.partStyle = w.first, w.first
		if w.Varied && rng.Below(4) > 0 {
			w.packer.style = w.first.vary(rng)
		}
		for {
			if w.dealt() {
				w.workOnPart()
			} else {
				w.episode()
			}
		}
	})}
}

// Run works for about budget, and returns the work done.
func (s *Search) Run(budget int) int { return s.task.Run(budget) }

// Waiting reports whether the last turn ended early, to wait for a part or for the relaxation.
func (s *Search) Waiting() bool { return *s.waiting }

// firstSteps is the number of steps in which the packer would first go down to the bound.
const firstSteps, mostSteps = 10, 1 << 24

// tallPlan is the slots that add as much to the work of a move as all else.
const tallPlan = 2000

type search struct {
	Config
	m       *model.Model
	best    *model.Best
	rng     *model.Random
	pace    *model.Pace
	waiting *bool
	part    *parts.Part // dealt, and not begun

	builder   *build.Builder
	packer    *packer
	first     style
	partStyle style // the packer has the one for the whole plan

	own      model.Placement // the lowest plan that it has made, if the best plan need not be the lowest
	drafted  int32           // the highest slot of the draft that the search began with, once it is needed
	floods   bool            // they have not lost to other builds
	informed bool            // it has built a plan since the relaxation settled
	builtOn  *model.Relaxed
	steps    int32
	stalls   int
	fitting  fitting
}

// goal returns the highest slot to beat, and the lowest worth aiming at. For a
// [model.Blocker], those and all that follow from them are blocked traffic.
func (w *search) goal() (highest, bound int32) {
	plan, _ := w.best.Get()
	highest = int32(w.m.Problem.Bounded(plan))
	bound = w.best.CandidateBound()
	if highest == rsa.NoPlan && bound < rsa.NoPlan { // any plan will do, so leave room above the tuning ranges
		if w.drafted == 0 {
			w.drafted = w.m.Placement(plan).Highest()
		}
		highest = 2 * max(w.drafted, bound)
	}
	if w.own.Start != nil {
		highest = min(highest, w.own.Highest())
	}
	return highest, bound
}

// height returns the slots in which to pack toward a target.
func (w *search) height(target int32) int32 {
	blocker, ok := w.m.Objective.(model.Blocker)
	if !ok {
		return target
	}
	plan, _ := w.best.Get()
	return min(blocker.Capacity(), 2*int32(plan.Highest)+rsa.MaxWidth) // far below the capacity, only ties block
}

// lowest returns a copy of the plan with the lowest highest slot.
func (w *search) lowest() model.Placement {
	best, _ := w.best.Get()
	if w.own.Start != nil && int(w.own.Highest()) < best.Highest {
		return w.own.Clone()
	}
	return w.m.Placement(best)
}

func (w *search) offer(plan model.Placement) {
	score := spectrum.Score(w.m, plan)
	w.best.OfferPlacement(plan, score)
	if !model.Is[model.Monotone](w.m.Objective) && score != model.Draft && (w.own.Start == nil || score.Highest < w.own.Highest()) {
		w.own = plan.Clone()
	}
	w.pace.Spend(20 * w.m.Free)
}

func (w *search) episode() {
	relaxed := w.best.Relaxed()
	highest, bound := w.goal()
	if highest <= bound {
		w.pace.Rest()
		return
	}
	episode := w.Next(Standing{
		Settled:  relaxed.Settled,
		Tried:    relaxed == w.builtOn,
		Untapped: relaxed.Routing != nil && !w.informed,
		Fits:     int(w.height(highest))*w.m.Links <= parts.MostCells && w.m.Free <= parts.MostFree,
		Fitted:   w.wantsFitted(),
		Stalled:  w.stalls > 0,
	})
	if episode == Wait {
		w.wait()
		return
	}
	if episode == PackFitted {
		w.packFitted(relaxed)
		return
	}
	var plan model.Placement
	if episode != PackBest {
		plan = w.build(relaxed, bound+(highest-bound)*3/4)
	}
	if highest, bound = w.goal(); episode == Build || highest <= bound {
		return
	}
	if episode != BuildPackNew {
		plan = w.lowest()
	}
	if w.pack(plan, relaxed, w.patience(w.height(highest), w.stalls+1)) {
		w.stalls, w.steps, w.packer.style = w.stalls+1, min(4*w.steps, mostSteps), w.first.vary(w.rng)
	}
}

// patience returns the work without a gain that a try gets, counted from 1. Short ones
// find the style that suits; where none gains, only long ones will.
func (w *search) patience(height int32, try int) int {
	return w.packer.style.patience * w.m.Free * (1 + int(height)/tallPlan) * model.Luby(try) * min(try, 40)
}

// build offers two passes of the builder, and returns a copy of the second. Where floods may pay, it
// tries one first, until the other passes have beaten it. One that comes near the bound is enough by itself.
func (w *search) build(relaxed *model.Relaxed, goal int32) (plan model.Placement) {
	flooded, passes := int32(math.MaxInt32), 2
	if w.floods {
		plan = w.builder.Flood(relaxed, goal)
		flooded = plan.Highest()
		w.offer(plan)
		if highest, bound := w.goal(); !relaxed.Settled && highest <= bound+bound/10 {
			passes = 0
		}
		if !relaxed.Settled && passes > 0 { // it has moved on meanwhile
			relaxed = w.best.Relaxed()
		}
	}
	for range passes {
		plan = w.builder.Pass(relaxed, goal)
		w.offer(plan)
		w.floods = w.floods && flooded <= plan.Highest()
	}
	w.builtOn, w.informed = relaxed, relaxed.Settled
	if w.informed {
		w.best.Built()
	}
	return plan.Clone()
}

func (w *search) wait() {
	*w.waiting = true
	w.pace.Rest()
	*w.waiting = false
}

// outdated reports whether the thread has something better to do than to go on with the whole plan.
func (w *search) outdated(relaxed *model.Relaxed) bool {
	return relaxed.Settled != w.best.Relaxed().Settled || w.best.Stage() == model.Rebuilding || w.dealt() || w.wantsFitted() && w.fitting.tries == 0
}

// pack lowers a plan step by step. It ends when another thread gets there first, or when it
// has come no closer for some work, and reports whether it was the latter.
func (w *search) pack(plan model.Placement, relaxed *model.Relaxed, patience int) (stalled bool) {
	p, part := w.packer, (*parts.Part)(nil)
	for {
		highest, bound := w.goal()
		// Far from the bound, single slots are won too slowly.
		target := highest - max(1, (highest-bound)/w.steps)
		if target < bound {
			return false
		}
		p.aim(target)
		if part == nil {
			if part = parts.Whole(w.m, plan, w.height(target)); !p.begin(part, relaxed) {
				return true
			}
		} else if !p.lower(min(w.height(target), part.Bands[0].Height)) {
			return true
		}
		began := w.pace.Spent()
		hope := func() bool {
			highest, bound := w.goal()
			return bound <= target && target < highest && !w.outdated(relaxed)
		}
		if !w.persist(patience, hope) {
			return hope()
		}
		if w.pace.Spent()-began > patience/3 {
			w.steps, p.style = min(2*w.steps, mostSteps), p.style.cooler()
		}
		p.result(part)
		w.offerPart(plan, part)
		if relaxed != w.best.Relaxed() || w.dealt() {
			return false
		}
	}
}

// persist runs the packer while there is hope, until it has come no closer for some work. It reports whether all is packed.
func (w *search) persist(patience int, hope func() bool) bool {
	p, fewest, until := w.packer, math.MaxInt, w.pace.Spent()+patience
	for !p.run(model.TurnWork / 8) { // another thread may get there first
		if len(p.unplaced) == 0 && !p.overblocked() && len(p.flagged) < fewest {
			fewest, until = len(p.flagged), w.pace.Spent()+patience
		}
		if !hope() || w.pace.Spent() > until {
			return false
		}
	}
	return true
}

// offerPart writes a part that is the whole plan back into it, and offers that.
func (w *search) offerPart(plan model.Placement, part *parts.Part) {
	for i, b := range part.Blocks[:part.Free] {
		plan.Route[i], plan.Start[i] = b.Route, b.Start
	}
	w.offer(plan)
}
