package kernel

import "symfree/partition"

// turnWork is the work of one turn. Work is counted in units of about a
// nanosecond on a server core of today.
const turnWork = 1_000_000

// maxCovered is the most connections for which a search by any means also covers
// ranges. Beyond it, reaching a range's first index takes longer than a turn.
const maxCovered = 2000

// An activity is one use of a turn.
type activity int

const (
	covering activity = iota
	probing
	bounding
	lowering
	sliding
	activities
)

// A Thread holds the state of one thread of search. It is not safe for concurrent use.
type Thread struct {
	m    *Model
	best *Best
	rng  *random
	lead bool

	spent [activities]int // work, divided by the activity's share
	turns int

	coverer    *coverer
	prober     *prober
	relaxation *relaxation
	prover     *prover
	lowerer    *lowerer
	slider     *slider
}

// NewThread returns a thread that shares best. Threads with different ids search
// differently. The first thread made for a Best also works on the bound, so it must get turns.
func (m *Model) NewThread(best *Best, id uint64) *Thread {
	return &Thread{m: m, best: best, rng: newRandom(m.problem.Params.Seed, id), lead: !best.led.Swap(true)}
}

// Coverable reports whether threads work on ranges at all. They do unless the
// search is by any means and has thousands of connections.
func (m *Model) Coverable() bool { return !m.all || m.c <= maxCovered }

// Turn works for about a millisecond, and returns the start of r that it covered.
// That part is empty if the turn went to the plan or the bound; r may be empty too.
func (t *Thread) Turn(r partition.Range) partition.Part {
	part := partition.Part{Range: partition.Range{Lo: r.Lo, Hi: r.Lo}}
	if t.turns++; t.best.Settled() && !t.m.problem.Params.Exhaustive {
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
		work = t.probe(turnWork)
	case bounding:
		work = t.bound()
	case lowering:
		if t.lowerer == nil {
			t.lowerer = newLowerer(t.m, t.best, t.rng)
		}
		work = t.lowerer.improve(turnWork)
	default:
		if t.slider == nil {
			t.slider = newSlider(t.m, t.best, t.rng)
		}
		work = t.slider.improve(turnWork)
	}
	t.spent[next] += 1 + work/shares[next]
	return part
}

// shares divides the thread's time between the activities that have something to do.
func (t *Thread) shares(hasRange bool) (shares [activities]int) {
	m := t.m
	if hasRange && m.Coverable() {
		shares[covering] = 100
	}
	if m.problem.Params.Exhaustive {
		return shares
	}
	relaxing := t.lead && (t.relaxation == nil || !t.relaxation.done)
	if !m.all {
		// Probing pays early, so its share falls as the search goes on.
		if shares[probing] = max(2, 30-t.turns/50); relaxing && t.turns > 1 {
			shares[bounding] = 10
		}
		return shares
	}
	shares[covering] /= 20
	switch {
	case relaxing:
		shares[bounding] = 200
	case t.lead && m.minMax && !t.prover.done:
		shares[bounding] = 25
	}
	// A tightly packed plan has few fragments too. On GEANT2, sliding from one ends a fifth lower than from first fit.
	packFirst := t.turns < min(m.free/4, 2000)
	if m.minMax || packFirst || t.best.cost.Load() >= overCapacity {
		shares[lowering] = 100
	}
	if !m.minMax && !packFirst {
		shares[sliding] = 100
	}
	return shares
}

func (t *Thread) cover(r partition.Range) (partition.Part, int) {
	m := t.m
	pricing := m.minMax && !m.problem.Params.Exhaustive
	switch {
	case t.coverer == nil:
		// Most small searches end in this turn, if they start from a good plan.
		if t.coverer = newCoverer(m, t.best); !m.all && !m.problem.Params.Exhaustive {
			t.probe(turnWork / 30)
		}
	case pricing && !m.all:
		t.coverer.routing.prices = m.headPrices()
	case pricing:
		t.coverer.routing.prices = t.best.guide.Load().prices
	}
	return t.coverer.cover(r, turnWork), t.coverer.work
}

func (t *Thread) probe(budget int) int {
	if t.prober == nil {
		t.prober = newProber(t.m, t.best, t.rng)
	}
	return t.prober.improve(budget)
}

// bound works on the relaxation, and after it on the proof by routing.
func (t *Thread) bound() (work int) {
	m := t.m
	if t.prover != nil {
		return t.prover.advance(turnWork)
	}
	if t.relaxation == nil {
		t.relaxation = m.newRelaxation(m.free)
	}
	x, published := t.relaxation, t.relaxation.best
	for work < turnWork && !x.done {
		work += x.advance(turnWork - work)
	}
	if x.best != published || x.done {
		t.best.raiseFloor(x.best.bound)
		t.best.guide.Store(&guide{x.best, x.rounded(), x.done})
		if x.done || !m.problem.Params.AutoK { // a bound for any route is dear
			t.best.Raise(m.boundOf(x.best))
		}
	}
	if x.done {
		t.prover = newProver(m, t.best, x)
	}
	return work
}
