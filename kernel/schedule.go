package kernel

// Who works on what. A thread gives each turn to the activity that is furthest behind its
// share, among the rows of [schedule] that apply. Within packing, [post.episode] says what comes next.

import (
	"math"
	"sync/atomic"

	"symfree/kernel/internal/improve/build"
	"symfree/kernel/internal/improve/pack"
	"symfree/kernel/internal/model"
)

// An activity is one use of a turn.
type activity int

const (
	covering      activity = iota // an index range
	probing                       // the (k, c) space, for a good plan early
	bounding                      // the problem
	helping                       // with the loops of the thread that does
	boundingSpace                 // the (k, c) space alone
	proving                       // by branch and cut
	fitting                       // a fixed routing, by recursive first fit
	packing
	sliding
	activities
)

// A mode is a kind of search.
type mode int

const (
	exhaustive mode = iota
	numericC
	anyMeans
)

// A role is a thread's place among those of its process. All but two are spare.
type role int

const (
	lead role = iota
	second
	spare
)

// A duty gives an activity a share of the turns of some threads.
type duty struct {
	mode      mode
	objective func(model.Objective) bool
	upTo      role // it is for this role, and those before it
	activity  activity
	while     func(*Thread) bool
	share     func(*Thread) int
}

// schedule has all duties. The shares of an activity add up.
var schedule = []duty{
	{exhaustive, anyObjective, spare, covering, hasRange, fixed(100)},

	{numericC, anyObjective, spare, covering, hasRange, fixed(100)},
	{numericC, notBlocker, spare, probing, always, probeShare},
	{numericC, anyObjective, lead, bounding, after(1, relaxing), fixed(10)},
	{numericC, monotone, lead, boundingSpace, after(4, spaceUnbounded), fixed(50)},
	{numericC, monotone, lead, proving, hasTree, fixed(50)},

	{anyMeans, anyObjective, spare, covering, hasRange, coverShare},
	{anyMeans, anyObjective, lead, bounding, relaxing, forAll(400)},
	{anyMeans, anyObjective, lead, bounding, weighing, forAll(25)},
	{anyMeans, anyObjective, spare, helping, wanted, helpShare},
	{anyMeans, monotone, spare, proving, hasTree, byGains},
	{anyMeans, monotone, spare, fitting, hasRouting, fitShare},
	{anyMeans, monotone, spare, packing, always, fixed(100)},
	{anyMeans, monotone, second, packing, floodsFirst, fixed(800)},
	{anyMeans, fragmenter, spare, packing, packsFirstOrToFit, fixed(100)},
	{anyMeans, fragmenter, spare, sliding, hasPacked, fixed(100)},
}

// smallPlan is the most demands for which a build is quick, and so often worth a try.
const smallPlan = 1000

// episode returns what a thread that packs does next with the whole plan.
func (p post) episode(s pack.Standing) pack.Episode {
	small, stage, fresh := p.best.m.Free <= smallPlan, p.best.shared.Stage(), pack.BuildPackBest
	if small {
		fresh = pack.BuildPackNew
	}
	early := !small && !s.Settled // whatever is packed now will soon be outdone
	switch {
	case early && (!p.builds() || s.Tried):
		return pack.Wait
	case early, !s.Fits:
		return pack.Build
	case stage == model.Rebuilding:
		return fresh
	case s.Fitted:
		return pack.PackFitted
	case s.Untapped && (small || stage < model.Improving):
		return fresh
	case s.Stalled && small && p.rng.Below(3) == 0:
		return fresh
	}
	return pack.PackBest
}

// builds reports whether the thread builds plans while the relaxation moves. One is enough, and the others would wait for the lead.
func (p post) builds() bool {
	return p.role() == second || p.role() == lead && p.best.crew.here.Load() == 1
}

// The objectives of a duty.

func anyObjective(model.Objective) bool { return true }
func notBlocker(o model.Objective) bool { return !model.Is[model.Blocker](o) }
func monotone(o model.Objective) bool   { return model.Is[model.Monotone](o) }
func fragmenter(o model.Objective) bool { return model.Is[model.Fragmenter](o) }

// When a duty has something to do.

func always(*Thread) bool           { return true }
func hasRange(t *Thread) bool       { return t.ranged && t.m.Coverable() }
func relaxing(t *Thread) bool       { return !t.best.Weighed() && (t.bounder == nil || t.bounder.Relaxing()) }
func wanted(t *Thread) bool         { return t.bounder == nil && t.best.team.Wanted() }
func hasTree(t *Thread) bool        { return t.stake.outlook.Proving }
func weighing(t *Thread) bool       { return !t.best.Weighed() && !relaxing(t) }
func spaceUnbounded(t *Thread) bool { return t.spaceBounder == nil || !t.spaceBounder.Done() }

func after(turns int, while func(*Thread) bool) func(*Thread) bool {
	return func(t *Thread) bool { return t.turns > turns && while(t) }
}

// On a large mesh the first flood may take three quarters off first fit's plan, and needs no relaxation.
func floodsFirst(t *Thread) bool {
	return build.Floods(t.m.laid) && t.builds() && t.best.shared.Cost() >= int64(t.best.firstFit) && t.turns < t.m.laid.Free/10 && !t.best.shared.Relaxed().Settled
}

// A tightly packed plan has few fragments too. On GEANT2, sliding from one ends a fifth lower than from first fit.
func hasPacked(t *Thread) bool { return t.turns >= min(t.m.laid.Free/4, 2000) }

func packsFirstOrToFit(t *Thread) bool {
	return !hasPacked(t) || !t.m.laid.Objective.(model.Fragmenter).Fits(t.best.shared.Cost())
}

// The shares.

func fixed(share int) func(*Thread) int { return func(*Thread) int { return share } }

// forAll is for what one thread does for all of its process: the more there are, the more of its time goes to that.
func forAll(share int) func(*Thread) int {
	return func(t *Thread) int { return share * max(1, int(t.best.crew.here.Load())/2) }
}

func helpShare(t *Thread) int {
	if t.best.shared.Relaxed().Settled {
		return 25
	}
	return 900
}

// byGains is the proof's share beside packing's 100: the longer the plan has not gained, and the
// sooner after the bound has, the more.
func byGains(t *Thread) int {
	const soon, least, most = 20, 3, 3000
	s, m := &t.stake, t.m.laid
	if s.prover != nil && s.prover.Awaited() {
		return most
	}
	// Where no tree has closed yet, the bound is most often the optimum, or out of a large tree's reach.
	hope, stalled := min(0.5, 150/float64(m.Free)), float64(t.turns-s.planTurn)
	if model.Is[model.Blocker](m.Objective) { // there, the best plans come of the proof's routings
		hope, stalled = 2*hope, stalled+5*soon
	}
	if s.fruitful {
		hope = 2
	}
	if s.prover == nil && stalled < soon/4 { // most small runs end before a program is laid out
		return 0
	}
	// Threads that prove add up, and threads that pack only race.
	share := 100 * hope * math.Sqrt(float64(t.best.crew.size())) * stalled / float64(t.turns-s.boundTurn+soon)
	return int(min(max(share, least), most))
}

// Most searches end in a few turns. In the others probing pays, but less as they go on.
func probeShare(t *Thread) int {
	const halvedAfter = 3000
	return max(2, min(25+t.turns, 60*halvedAfter/(halvedAfter+t.turns)))
}

// Covering pays if the space is small, and then soon.
func coverShare(t *Thread) int {
	switch {
	case t.turns <= 50 && t.m.laid.Free > 20: // the other engines end most such runs sooner
		return 0
	case t.turns > 300:
		return 1
	}
	return 5
}

// dutiesOf returns the rows of the schedule that apply to a model.
func dutiesOf(m *model.Model) (duties []*duty) {
	mode := numericC
	if m.AnyMeans {
		mode = anyMeans
	} else if m.Problem.Params.Exhaustive {
		mode = exhaustive
	}
	for n := range schedule {
		if d := &schedule[n]; d.mode == mode && d.objective(m.Objective) {
			duties = append(duties, d)
		}
	}
	return duties
}

// A crew is the threads that work on one plan.
type crew struct {
	here, everywhere atomic.Int32 // those of this process; and of all, if there are others
	following        atomic.Bool  // the lead is in another process
}

func (c *crew) size() int { return int(max(c.here.Load(), c.everywhere.Load())) }

func (c *crew) setSize(threads int) { c.everywhere.Store(int32(min(threads, 1<<20))) }

// A post is a thread without its engines. They may hold it; one that held the thread could never be cleared away.
type post struct {
	best *Best
	rng  *model.Random
	rank int32 // among those of its process, from 0
}

func (p post) role() role {
	if p.best.crew.following.Load() {
		return spare
	}
	return min(role(p.rank), spare)
}

// style is the role by which a thread chooses its way of searching. Those of other processes have taken the first ones.
func (p post) style() role {
	if crew := &p.best.crew; crew.everywhere.Load() > crew.here.Load() {
		return spare
	}
	return p.role()
}
