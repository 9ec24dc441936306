// Package fit assigns spectrum on a fixed routing, by recursive first fit toward a target.
//
// The search is complete: it finds places under the target, or proves that the routing has none. Floors,
// pieces, gaps and restarts are ideas of MiniMalloc (Moffitt, ASPLOS 2023), which solves the problem on a line.
// Here they work on any graph, and a node that fails says which blocks are to blame.
//
// Pins, reserved ranges, grids and tuning ranges close starts to a block. A uniform guard band is part of
// its width. A backup is one more block, and the routing already keeps every tie.
package fit

import (
	"slices"

	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
)

// maxBlocks is the most free demands. With more, one way down takes tens of turns.
const maxBlocks = 2000

// Suits reports whether the engine can work on a model. It cannot where blocks may share a
// slot of a link, or where the room between two depends on which they are.
func Suits(m *model.Model) bool {
	return model.Is[model.Monotone](m.Objective) && m.Fibres == nil && m.Guards == nil && m.Free <= maxBlocks
}

// OneRouting reports whether a model leaves no choice of routes, but perhaps to block.
func OneRouting(m *model.Model) bool {
	for i, routes := range m.Routes {
		if len(routes) > len(m.FirstRoutes(int32(i))) {
			return false
		}
	}
	return !m.Open
}

// A Fitter works on the routing of the best plan, and on the one that the proof has found to fit every link.
// Under min-blocking the first gives way to the given routes, with nothing blocked.
type Fitter struct {
	*fitter
	task *model.Task
}

type fitter struct {
	m     *model.Model
	best  *model.Best
	rng   *model.Random
	rules rules
	pace  *model.Pace

	sole            bool  // the model has one routing
	cost            int64 // of the plan whose routing was last taken
	offered         *model.Fitted
	ofPlan, ofProof job
	stalled         bool
	gains           int
}

// A job is the work on one routing.
type job struct {
	routing []*model.Route // by free demand; nil if there is none
	least   int32          // no placement of it has a lower highest slot
	search  *search        // made when first needed
	tries   [aims]int
}

// An aim is a way to choose the target of a try.
type aim int

const (
	atLeast aim = iota // the tighter the target, the more the floors infer
	upward             // from there, by stretching
	between
	underBest
	atCapacity
	aims
)

// New returns a fitter that offers best what it finds. The engine must suit the model.
func New(m *model.Model, best *model.Best, rng *model.Random) *Fitter {
	f := &fitter{m: m, best: best, rng: rng, rules: allRules, sole: OneRouting(m), cost: -1}
	if f.sole && !model.Is[model.Peak](m.Objective) {
		f.ofPlan.take(m, allCarried(m))
	}
	return &Fitter{f, model.NewTask(f.run)}
}

// allCarried returns the first routes, or nil if they break a tie.
func allCarried(m *model.Model) []*model.Route {
	routing := m.NewPlacement().Route
	for i, r := range routing[:m.Free] {
		if r.Blocks() || !m.Admits(i, r, func(j int32) *model.Route { return routing[j] }) {
			return nil
		}
	}
	return routing[:m.Free]
}

// Run works for about budget, and returns the work done. Unless the other engines have stalled, it aims only
// at the bound and the capacity: its lesser gains are tight below and ragged above, and local search makes little of them.
func (f *Fitter) Run(budget int, stalled bool) int {
	f.stalled = stalled
	return f.task.Run(budget)
}

// Gains returns how many better plans it has found.
func (f *Fitter) Gains() int { return f.gains }

// Busy reports whether some routing may still give a better plan.
func (f *Fitter) Busy() bool {
	f.review()
	return f.open(&f.ofPlan) || f.open(&f.ofProof)
}

// Exhausted reports whether it has proved that the model has no plan that beats the best.
func (f *Fitter) Exhausted() bool {
	return f.sole && model.Is[model.Peak](f.m.Objective) && f.ofPlan.routing != nil && f.ofPlan.least > f.most()
}

// most returns the highest slot of any better plan.
func (f *fitter) most() int32 { return f.m.Objective.Under(f.best.Cost()).Highest }

func (f *fitter) open(j *job) bool {
	if j == &f.ofProof && (f.offered == nil || int64(f.offered.Value) >= f.best.Cost()) {
		return false
	}
	return j.routing != nil && j.least <= f.most()
}

// review takes up new routings. To pack that of the best plan again gains nothing where the value is what is blocked.
func (f *fitter) review() {
	peak := model.Is[model.Peak](f.m.Objective)
	if cost := f.best.Cost(); cost != f.cost && f.best.HasPlan() && peak {
		plan, _ := f.best.Get()
		f.cost = cost
		f.ofPlan.take(f.m, f.m.Placement(plan).Route[:f.m.Free])
	}
	if offered := f.best.Fitted(); offered != f.offered && (!f.sole || !peak) && f.best.HasPlan() {
		f.offered = offered
		f.ofProof.take(f.m, offered.Routing)
	}
}

// take turns to a routing, unless it is the job's already.
func (j *job) take(m *model.Model, routing []*model.Route) {
	if j.routing != nil && slices.EqualFunc(j.routing, routing, func(a, b *model.Route) bool { return a.Slots == b.Slots && slices.Equal(a.Links, b.Links) }) {
		return
	}
	*j = job{routing: routing, least: m.HighestPin}
	load := m.BaseLoad(m.Free)
	for _, r := range routing {
		for _, l := range r.Links {
			load[l] += r.Padded
			j.least = max(j.least, load[l]-m.UniformGuard)
		}
	}
}

func (f *fitter) run(pace *model.Pace) {
	f.pace = pace
	for n := 0; ; n++ {
		f.review()
		switch plan, proof := f.open(&f.ofPlan), f.open(&f.ofProof); {
		case proof && (!plan || n%2 == 0):
			f.try(&f.ofProof)
		case plan:
			f.try(&f.ofPlan)
		default:
			pace.Rest()
		}
	}
}

// try makes one try. The job may be given another routing whenever the turn ends.
func (f *fitter) try(j *job) {
	m := f.m
	if j.search == nil {
		j.search = newSearch(newLayout(m, j.routing, f.rng), f.rules, f.rng, f.pace)
		j.search.work += 1000 * m.Free
	}
	s := j.search
	by, target := f.target(j)
	j.tries[by]++
	until := limit{target + m.UniformGuard, target + m.UniformGuard, patienceOf(j.tries[by])}
	if by == upward {
		until.upTo = f.most() + m.UniformGuard
	}
	switch s.try(until) {
	case fits:
		f.offer(s)
		if j.search == s && !model.Is[model.Peak](m.Objective) { // all its placements are worth the same
			j.routing = nil
		}
	case fails:
		if j.search == s {
			j.least = max(j.least, s.ceiling-m.UniformGuard+1)
		}
	case gaveUp:
	}
	s.spend()
}

// target chooses a highest slot that would be a gain, and that the job has not ruled out.
func (f *fitter) target(j *job) (aim, int32) {
	most := f.most()
	if !model.Is[model.Peak](f.m.Objective) {
		return atCapacity, most
	}
	least := min(max(j.least, f.best.CandidateBound()), most)
	if capacity := int32(f.m.Problem.Instance.Capacity); least <= capacity && capacity <= most && f.rng.Below(4) > 0 {
		return atCapacity, capacity
	}
	if !f.stalled {
		return atLeast, least
	}
	switch by := aim(f.rng.Below(int(atCapacity))); by {
	case atLeast, upward:
		return by, least
	case between:
		return by, least + int32(f.rng.Below(int(most-least)+1))
	default:
		return by, most
	}
}

func (f *fitter) offer(s *search) {
	p := f.m.NewPlacement()
	copy(p.Route, s.routing)
	for i, b := range s.blocks {
		p.Start[b.demand] = s.early[i]
	}
	if score := spectrum.Score(f.m, p); f.best.Offer(f.m.Plan(p, score)) {
		f.gains++
	}
}
