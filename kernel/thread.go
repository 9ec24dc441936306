package kernel

import (
	"slices"
	"time"

	"symfree/kernel/internal/bound"
	"symfree/kernel/internal/exact"
	"symfree/kernel/internal/improve/pack"
	"symfree/kernel/internal/improve/slide"
	"symfree/kernel/internal/model"
	"symfree/partition"
)

// A Thread holds the state of one thread of search. It is not safe for concurrent use.
type Thread struct {
	post
	m *Model

	spent   [activities]int // work, divided by the activity's share
	turns   int
	ranged  bool // this turn has an index range
	waiting bool
	stake   stake
	fit     fitRecord
	priced  *model.Prices // the relaxation's weights, on the routes of the space

	// The engines are made when first needed.
	coverer               *exact.Coverer
	prober                *exact.Prober
	bounder, spaceBounder *bound.Bounder
	packer                *pack.Search
	slider                *model.Task
}

// NewThread returns a thread that shares best. Threads with different ids search
// differently. The first thread made for a Best also works on the bound, so it must get turns.
func (m *Model) NewThread(best *Best, id uint64) *Thread {
	best.team.Join()
	return &Thread{m: m, stake: stake{table: best.subtrees}, fit: fitRecord{rng: model.NewRandom(m.Problem().Params.Seed, ^id)},
		post: post{best, model.NewRandom(m.Problem().Params.Seed, id), best.crew.here.Add(1) - 1}}
}

// Turn works for about a millisecond, and returns the start of r that it covered.
// That is empty if the turn went to the plan or the bound; r may be empty too.
func (t *Thread) Turn(r partition.Range) partition.Part {
	t.turns, t.ranged, t.waiting = t.turns+1, !r.Empty(), false
	if t.best.Settled() && !t.m.Problem().Params.Exhaustive || t.exhausted(r) {
		return partition.Part{Range: r}
	}
	budget := model.TurnWork
	if t.m.laid.AnyMeans && t.turns <= slicedTurns {
		budget /= turnSlices
	}
	for left := model.TurnWork; ; {
		covered, work := t.work(r, budget)
		if left -= max(work, budget); left <= 0 || !covered.Empty() || t.waiting || t.best.Settled() {
			return covered
		}
	}
}

// Most searches by any means end within a few turns, in which each engine waits for what another finds.
// So the first are cut into slices. Later that would only spoil the caches.
const slicedTurns, turnSlices = 16, 4

// work gives about budget to one activity. It returns the start of r that it covered, and the work done.
func (t *Thread) work(r partition.Range, budget int) (covered partition.Part, work int) {
	t.review()
	covered.Range = partition.Range{Lo: r.Lo, Hi: r.Lo}
	shares := t.shares()
	next := t.next(shares)
	if next == proving {
		work = t.prove(budget)
	}
	if next == proving && work == 0 { // every turn that is counted must be a turn's work
		shares[proving] = 0
		next = t.next(shares)
	}
	switch next {
	case covering:
		covered, work = t.cover(r)
	case probing:
		work = t.probe(budget)
	case bounding:
		work = t.relax(budget)
	case helping:
		work = t.best.team.Help(budget)
	case boundingSpace:
		if t.spaceBounder == nil {
			t.spaceBounder = bound.NewSpaceBounder(t.m.laid, t.best.shared)
		}
		work = t.spaceBounder.Advance(budget)
		if t.spaceBounder.Done() {
			t.proveSpace()
		}
	case proving: // it has had its turn
	case fitting:
		work = t.fitRouting(budget)
	case packing:
		work = t.pack(budget)
		t.waiting = t.packer.Waiting() && shares[bounding] == 0
	case sliding:
		work = t.slide(budget)
	default:
		return covered, 0
	}
	t.spent[next] += 1 + work/shares[next]
	return covered, work
}

// Waiting reports whether the last turn did nothing, as it waits for a part or for
// another thread's relaxation. The caller may as well [Thread.Nap] for a turn.
func (t *Thread) Waiting() bool { return t.waiting }

// Nap sleeps for some time, or until another thread has work for this one.
func (t *Thread) Nap(most time.Duration) {
	select {
	case <-t.best.team.Call():
	case <-time.After(most):
	}
}

// shares reads the schedule for this turn.
func (t *Thread) shares() (shares [activities]int) {
	role := t.role()
	for _, d := range t.m.duties {
		if role <= d.upTo && d.while(t) {
			shares[d.activity] += d.share(t)
		}
	}
	return shares
}

// next returns the activity that is furthest behind its share, or [activities] if none has one.
func (t *Thread) next(shares [activities]int) activity {
	next := activities
	for a, share := range shares {
		if share > 0 && (next == activities || t.spent[a] < t.spent[next]) {
			next = activity(a)
		}
	}
	for a, share := range shares {
		if share == 0 && next != activities { // an activity earns no credit while it has nothing to do
			t.spent[a] = max(t.spent[a], t.spent[next])
		}
	}
	return next
}

func (t *Thread) cover(r partition.Range) (partition.Part, int) {
	m := t.m.laid
	switch {
	case t.coverer == nil:
		t.coverer = exact.NewCoverer(m, t.best.shared)
		// Most small searches end in this turn, if they start from a good plan.
		if slices.ContainsFunc(t.m.duties, func(d *duty) bool { return d.activity == probing }) {
			t.probe(model.TurnWork / 30)
		}
	case !t.coverer.UsesPrices():
	case m.AnyMeans:
		if prices := t.best.shared.Relaxed().Prices; t.priced == nil || t.priced.Weights != prices.Weights {
			t.priced = m.NewPrices(prices.Weights, m.Free)
		}
		t.coverer.SetPrices(t.priced)
	default:
		t.coverer.SetPrices(t.m.headPrices())
	}
	return t.coverer.Cover(r, model.TurnWork), t.coverer.Work()
}

func (t *Thread) probe(budget int) int {
	if t.prober == nil {
		t.prober = exact.NewProber(t.m.laid, t.best.shared, t.rng)
	}
	return t.prober.Improve(budget)
}

func (t *Thread) relax(budget int) int {
	best := t.best.shared
	if t.bounder == nil {
		t.bounder = bound.NewBounder(t.m.laid, best, &t.best.team)
	}
	work := t.bounder.Advance(budget)
	if t.bounder.Done() {
		last := *best.Relaxed()
		last.Round = LastRound
		best.SetRelaxed(&last)
	}
	return work
}

func (t *Thread) pack(budget int) int {
	if t.packer == nil {
		t.packer = pack.New(t.m.laid, t.best.shared, t.rng, pack.Config{Parts: t.best.parts, Next: t.episode, Varied: t.style() == spare})
	}
	work := t.packer.Run(budget)
	if dealer := t.best.dealer; dealer != nil {
		dealer.Divide(t.best.crew.size())
	}
	return work
}

func (t *Thread) slide(budget int) int {
	if t.slider == nil {
		m := t.m.laid
		config := slide.Config{FirstFit: t.best.firstFit, Patient: t.style() != lead, Reheats: t.style() == spare}
		t.slider = slide.New(m, m.Objective.(model.Fragmenter), t.best.shared, t.rng, config)
	}
	return t.slider.Run(budget)
}
