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

	spent  [activities]int // work, divided by the activity's share
	turns  int
	priced *model.Prices

	// The engines are made when first needed.
	coverer *exact.Coverer
	prober  *exact.Prober
	lowerer *improve.Lowerer
	slider  *improve.Slider
	// Of one thread alone.
	bounder, spaceBounder *bound.Bounder
}

// NewThread returns a thread that shares best. Threads with different ids search
// differently. The first thread made for a Best also works on the bound, so it must get turns.
func (m *Model) NewThread(best *Best, id uint64) *Thread {
	t := &Thread{m: m, best: best, rng: model.NewRandom(m.Problem().Params.Seed, id)}
	if !best.led.Swap(true) {
		t.bounder = bound.NewBounder(m.laid, best.shared)
	}
	return t
}

// Turn works for about a millisecond, and returns the start of r that it covered.
// That part is empty if the turn went to the plan or the bound; r may be empty too.
func (t *Thread) Turn(r partition.Range) partition.Part {
	part := partition.Part{Range: partition.Range{Lo: r.Lo, Hi: r.Lo}}
	if t.turns++; t.best.Settled() && !t.m.Problem().Params.Exhaustive {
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
		work = t.bounder.Advance(model.TurnWork)
	case boundingSpace:
		if t.spaceBounder == nil {
			t.spaceBounder = bound.NewSpaceBounder(t.m.laid, t.best.shared)
		}
		work = t.spaceBounder.Advance(model.TurnWork)
	case lowering:
		if t.lowerer == nil {
			t.lowerer = improve.NewLowerer(t.m.laid, t.best.shared, t.rng)
		}
		work = t.lowerer.Improve(model.TurnWork)
	default:
		if t.slider == nil {
			t.slider = improve.NewSlider(t.m.laid, t.best.shared, t.rng, t.best.firstFit)
		}
		work = t.slider.Improve(model.TurnWork)
	}
	t.spent[next] += 1 + work/shares[next]
	return part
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
	relaxing := t.bounder != nil && t.bounder.Relaxing()
	if !m.AnyMeans {
		// Probing pays early, so its share falls as the search goes on.
		if shares[probing] = max(2, 60*probeTurns/(probeTurns+t.turns)); relaxing && t.turns > 1 {
			shares[bounding] = 10
		}
		if t.bounder != nil && t.turns > 1 && m.Objective.Measure() == model.HighestSlot && (t.spaceBounder == nil || !t.spaceBounder.Done()) {
			shares[boundingSpace] = 50
		}
		return shares
	}
	shares[covering] /= 20
	measure := m.Objective.Measure()
	switch {
	case relaxing:
		shares[bounding] = 200
	case t.bounder != nil && measure == model.HighestSlot && !t.bounder.Done():
		shares[bounding] = 25
	}
	// A tightly packed plan has few fragments too. On GEANT2, sliding from one ends a fifth lower than from first fit.
	packFirst := t.turns < min(m.Free/4, 2000)
	if measure == model.HighestSlot || packFirst || t.best.shared.Cost() >= model.OverCapacity {
		shares[lowering] = 100
	}
	if measure == model.Fragments && !packFirst {
		shares[sliding] = 100
	}
	return shares
}

func (t *Thread) cover(r partition.Range) (partition.Part, int) {
	m := t.m.laid
	pricing := m.Objective.Measure() == model.HighestSlot && !m.Problem.Params.Exhaustive
	switch {
	case t.coverer == nil:
		// Most small searches end in this turn, if they start from a good plan.
		if t.coverer = exact.NewCoverer(m, t.best.shared); !m.AnyMeans && !m.Problem.Params.Exhaustive {
			t.probe(model.TurnWork / 30)
		}
	case pricing && !m.AnyMeans:
		t.coverer.SetPrices(t.m.headPrices())
	case pricing:
		t.coverer.SetPrices(t.candidatePrices())
	}
	return t.coverer.Cover(r, model.TurnWork), t.coverer.Work()
}

// candidatePrices returns the relaxation's weights, priced on the routes of the space.
func (t *Thread) candidatePrices() *model.Prices {
	m, prices := t.m.laid, t.best.shared.Relaxed().Prices
	if t.priced == nil || t.priced.Weights != prices.Weights {
		if t.priced = prices; m.Open {
			t.priced = m.NewPrices(prices.Weights, m.Free)
		}
	}
	return t.priced
}

func (t *Thread) probe(budget int) int {
	if t.prober == nil {
		t.prober = exact.NewProber(t.m.laid, t.best.shared, t.rng)
	}
	return t.prober.Improve(budget)
}
