package kernel

import (
	"symfree/kernel/internal/bound"
	"symfree/kernel/internal/exact"
	"symfree/kernel/internal/improve"
	"symfree/kernel/internal/model"
	"symfree/partition"
)

// probeTurns is the number of turns after which the probe gets half its first share.
const probeTurns = 3000

// An activity is one use of a turn.
type activity int

const (
	covering activity = iota
	probing
	bounding
	boundingSpace
	lowering
	sliding
	activities
)

// A Thread holds the state of one thread of search. It is not safe for concurrent use.
type Thread struct {
	m    *Model
	best *Best
	rng  *model.Random
	rank int32 // among those of its Best, from 0; the first works on bounds

	spent   [activities]int // work, divided by the activity's share
	turns   int
	waiting bool
	priced  *model.Prices // the relaxation's weights, on the routes of the space

	// The engines are made when first needed.
	coverer               *exact.Coverer
	prober                *exact.Prober
	bounder, spaceBounder *bound.Bounder
	lowerer, slider       *improve.Improver
}

// NewThread returns a thread that shares best. Threads with different ids search
// differently. The first thread made for a Best also works on the bound, so it must get turns.
func (m *Model) NewThread(best *Best, id uint64) *Thread {
	return &Thread{m: m, best: best, rng: model.NewRandom(m.Problem().Params.Seed, id), rank: best.threads.Add(1) - 1}
}

// Turn works for about a millisecond, and returns the start of r that it covered.
// That part is empty if the turn went to the plan or the bound; r may be empty too.
func (t *Thread) Turn(r partition.Range) partition.Part {
	part := partition.Part{Range: partition.Range{Lo: r.Lo, Hi: r.Lo}}
	if t.turns, t.waiting = t.turns+1, false; t.best.Settled() && !t.m.Problem().Params.Exhaustive {
		return partition.Part{Range: r}
	}
	shares, next := t.shares(!r.Empty()), activities
	for a, share := range shares {
		if share > 0 && (next == activities || t.spent[a] < t.spent[next]) {
			next = activity(a)
		}
	}
	if next == activities {
		return part
	}
	for a, share := range shares {
		if share == 0 { // an activity earns no credit while it has nothing to do
			t.spent[a] = max(t.spent[a], t.spent[next])
		}
	}
	var work int
	switch next {
	case covering:
		part, work = t.cover(r)
	case probing:
		work = t.probe(model.TurnWork)
	case bounding:
		work = t.bound(&t.bounder, bound.NewBounder)
	case boundingSpace:
		work = t.bound(&t.spaceBounder, bound.NewSpaceBounder)
	default:
		work = t.improve(next)
		t.waiting = t.waiting && shares[bounding] == 0
	}
	t.spent[next] += 1 + work/shares[next]
	return part
}

// Waiting reports whether the last turn did nothing, as it waits for a part or for
// another thread's relaxation. The caller may as well sleep for a turn.
func (t *Thread) Waiting() bool { return t.waiting }

// role returns the thread's place among those of all processes.
func (t *Thread) role() improve.Role {
	if t.best.following.Load() {
		return improve.Spare
	}
	return min(improve.Role(t.rank), improve.Spare)
}

// shares divides the thread's time between the activities that have something to do.
func (t *Thread) shares(hasRange bool) (shares [activities]int) {
	m := t.m.laid
	if hasRange && t.m.Coverable() {
		shares[covering] = 100
	}
	if m.Problem.Params.Exhaustive {
		return shares
	}
	fragments, lead := model.Is[model.Fragmenter](m.Objective), t.role() == improve.Lead
	relaxing := lead && (t.bounder == nil || t.bounder.Relaxing())
	if !m.AnyMeans {
		// Most searches end in a few turns. In the others probing pays, but less as they go on.
		if shares[probing] = max(2, min(25+t.turns, 60*probeTurns/(probeTurns+t.turns))); relaxing && t.turns > 1 {
			shares[bounding] = 10
		}
		if model.Is[model.Blocker](m.Objective) {
			shares[probing] = 0
		}
		if lead && t.turns > 4 && !fragments && (t.spaceBounder == nil || !t.spaceBounder.Done()) {
			shares[boundingSpace] = 50
		}
		return shares
	}
	// Covering pays if the space is small, and then soon.
	if shares[covering] /= 20; t.turns > probeTurns/10 {
		shares[covering] /= 5
	}
	// One thread bounds for all, so the more there are, the more of its time goes to that.
	switch served := max(1, int(max(t.best.threads.Load(), t.best.everywhere.Load()))/2); {
	case relaxing:
		shares[bounding] = 400 * served
	case lead && !t.bounder.Done():
		shares[bounding] = 25 * served
	}
	// A tightly packed plan has few fragments too. On GEANT2, sliding from one ends a fifth lower than from first fit.
	packFirst := t.turns < min(m.Free/4, 2000)
	if !fragments || packFirst || t.best.shared.Cost() >= 1<<40 {
		shares[lowering] = 100
	}
	if fragments && !packFirst {
		shares[sliding] = 100
	}
	return shares
}

func (t *Thread) cover(r partition.Range) (partition.Part, int) {
	m := t.m.laid
	pricing := model.Is[model.Monotone](m.Objective) && !m.Problem.Params.Exhaustive
	switch {
	case t.coverer == nil:
		// Most small searches end in this turn, if they start from a good plan.
		if t.coverer = exact.NewCoverer(m, t.best.shared); !m.AnyMeans && !model.Is[model.Blocker](m.Objective) && !m.Problem.Params.Exhaustive {
			t.probe(model.TurnWork / 30)
		}
	case pricing && !m.AnyMeans:
		t.coverer.SetPrices(t.m.headPrices())
	case pricing:
		if prices := t.best.shared.Relaxed().Prices; t.priced == nil || t.priced.Weights != prices.Weights {
			t.priced = m.NewPrices(prices.Weights, m.Free)
		}
		t.coverer.SetPrices(t.priced)
	}
	return t.coverer.Cover(r, model.TurnWork), t.coverer.Work()
}

func (t *Thread) probe(budget int) int {
	if t.prober == nil {
		t.prober = exact.NewProber(t.m.laid, t.best.shared, t.rng)
	}
	return t.prober.Improve(budget)
}

func (t *Thread) bound(bounder **bound.Bounder, create func(*model.Model, *model.Best) *bound.Bounder) int {
	if *bounder == nil {
		*bounder = create(t.m.laid, t.best.shared)
	}
	return (*bounder).Advance(model.TurnWork)
}

// improve lowers or slides. Only the one that serves the objective gets parts.
func (t *Thread) improve(a activity) int {
	m, best := t.m.laid, t.best
	switch {
	case a == sliding && t.slider == nil:
		t.slider = improve.NewSlider(m, best.shared, t.rng, best.table, best.firstFit, t.role())
	case a == lowering && t.lowerer == nil && model.Is[model.Peak](m.Objective):
		t.lowerer = improve.NewLowerer(m, best.shared, t.rng, best.table, t.role())
	case a == lowering && t.lowerer == nil:
		t.lowerer = improve.NewLowerer(m, best.shared, t.rng, nil, t.role())
	}
	improver := t.lowerer
	if a == sliding {
		improver = t.slider
	}
	work := improver.Improve(model.TurnWork)
	if t.waiting = improver.Waiting(); best.dealer != nil {
		best.dealer.Spend(1, int(best.threads.Load()))
	}
	return work
}
