package improve

// Many threads on one plan. The dealer keeps the plan, cuts parts out of it, and merges
// those that come back better. A part gains in one of two ways. It packs its blocks into
// lower bands, and all above them moves down; or, where one slot is too large a step or
// nothing may move, it finds room for some blocks from the top of the plan.
//
// Parts are dealt apart while there is room. Beyond that they overlap, and of those that
// do, the first to gain wins. For fragments, a part gains by having fewer.

import (
	"math"
	"slices"
	"sync"

	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
)

// A Dealer deals the parts of one plan. It is safe for concurrent use.
type Dealer struct {
	m      *model.Model
	best   *model.Best
	margin int32 // the widest guard band
	widest int32 // of the blocks on their first routes, guard band included
	fixed  int32 // nothing below this slot may move down

	mu    sync.Mutex
	rng   *model.Random
	plan  model.Placement
	score model.Score
	// The blocks that reach the highest slot: now, and when it became the highest.
	top, firstTop int
	masses        []uint16 // by demand
	out           map[uint64][]Band
	lastID        uint64
	sizes         sizes
	effort        float64 // times the least turns for a part; it settles where half of them gain
	step          float64 // the slots that a part may hope to lose at once
	counted       Count
}

// A Count says what has become of the parts.
type Count struct {
	Returned, Gained, Overtaken int64
	Threads                     int // at the last count of turns
	Apart                       int // the parts of the present size that fit side by side
}

// NewDealer returns a dealer of best's plan.
func NewDealer(m *model.Model, best *model.Best) *Dealer {
	d := &Dealer{m: m, best: best, rng: model.NewRandom(m.Problem.Params.Seed, math.MaxUint64), masses: make([]uint16, m.Free),
		out: map[uint64][]Band{}, effort: 1, margin: int32(m.Problem.Instance.Guard.Default)}
	for _, routes := range m.Routes {
		d.margin, d.widest = max(d.margin, routes[0].MaxLoad-routes[0].Slots), max(d.widest, routes[0].MaxLoad)
	}
	return d
}

// follow takes up the best plan if it is better than the dealer's.
func (d *Dealer) follow() {
	if d.plan.Start != nil && d.best.Cost() >= d.m.Objective.Cost(d.score) {
		return
	}
	plan, _ := d.best.Get()
	d.adopt(d.m.Placement(plan), model.ScoreOf(plan))
	d.counted.Overtaken += int64(len(d.out))
	clear(d.out)
	if d.fixed = d.m.HighestPin; d.fixed > 0 {
		d.fixed += d.margin
	}
	for _, spans := range d.m.Problem.Reserved {
		for _, r := range spans {
			if r.First <= plan.Highest {
				d.fixed = max(d.fixed, int32(r.Last)+d.margin)
			}
		}
	}
}

// adopt makes a plan the dealer's, and counts what it gains. Clearing some of the highest slot counts as that share of a slot.
func (d *Dealer) adopt(plan model.Placement, score model.Score) {
	top := 0
	for i, start := range plan.Start {
		if start+plan.Route[i].Slots == score.Highest {
			top++
		}
	}
	if gain := d.m.Objective.Cost(d.score) - d.m.Objective.Cost(score); gain > 0 {
		d.sizes.gain += float64(gain)
		d.firstTop = top
	} else if d.plan.Start == nil {
		d.firstTop = top
	} else {
		d.sizes.gain += float64(d.top-top) / float64(d.firstTop)
	}
	d.plan, d.score, d.top = plan, score, top
}

const (
	// These are in widths of the widest block. Below tallPart a move has so few places to choose from that
	// threads gain more by racing on the whole plan. Below the others, too few blocks lie wholly inside.
	tallPart, leastPart, leastBand = 64, 8, 3
	// finestSqueeze is the width that some block must have for one slot to be a small step.
	finestSqueeze = 3
	mostBands     = 3
	// A part gets this much work for each free block, within these turns.
	blockWork, leastTurns, mostTurns = 40_000, 25, 2000
	mostEffort                       = 10
	// mostOut times the parts that fit side by side may be out at once, and at least leastOut.
	mostOut, leastOut = 4, 64
)

// turns returns those of a part with so many free blocks. They are well above the work of verifying a plan.
func (d *Dealer) turns(free int) int {
	return min(int(d.effort*float64(max(leastTurns, free*blockWork/model.TurnWork, d.m.Free/200))), mostTurns)
}

// Dealing reports whether the plan is being worked on in parts.
func (d *Dealer) Dealing() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.sizes.current > 0 && !d.best.Settled()
}

// Deal returns a part to work on, or nil if the plan is better searched whole.
func (d *Dealer) Deal() (part *Part, wait bool) {
	if !d.Dealing() {
		return nil, false
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.follow()
	highest, height := d.score.Highest, max(1, d.height(d.sizes.current))
	if len(d.out) >= max(leastOut, mostOut*int(highest/height)) {
		return nil, false
	}
	sliding := model.Is[model.Fragmenter](d.m.Objective)
	absorbing := !sliding && (d.widest < finestSqueeze || highest-d.fixed < 2*height)
	roof := highest
	if absorbing {
		roof -= d.widest
	}
	bands := d.pick(height, min(mostBands, max(1, height/(leastBand*d.widest))), roof)
	if len(bands) == 0 {
		return nil, false
	}
	part = cut(d.m, d.plan, bands, d.margin)
	switch {
	case sliding:
		addNeighbours(d.m, d.plan, part)
	case absorbing:
		d.addTop(part)
	default:
		for n := range bands {
			bands[n].Loose = bands[n].Lo >= d.fixed
		}
	}
	if part.Free >= fixedOwner {
		return nil, false
	}
	for n := range part.Blocks[:part.Free] {
		part.Blocks[n].Mass = d.masses[part.Blocks[n].Demand]
	}
	d.lastID++
	part.ID, part.Step, part.Turns = d.lastID, int32(d.step), d.turns(part.Free)
	d.out[part.ID] = slices.Clone(bands)
	return part, false
}

// addTop gives a part some of the blocks that reach the highest slot.
func (d *Dealer) addTop(part *Part) {
	var top []Block
	for i, start := range d.plan.Start[:d.m.Free] {
		if start+d.plan.Route[i].Slots == d.score.Highest {
			top = append(top, Block{Demand: int32(i), Route: d.plan.Route[i], Band: Outside})
		}
	}
	n := min(len(top), max(2, part.Free/200))
	for k := range n {
		other := k + d.rng.Below(len(top)-k)
		top[k], top[other] = top[other], top[k]
	}
	part.Blocks, part.Free = slices.Insert(part.Blocks, part.Free, top[:n]...), part.Free+n
}

// Holds reports whether a part is still worth working on.
func (d *Dealer) Holds(id uint64) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.follow()
	return d.out[id] != nil
}

// Drop forgets a part that will not come back.
func (d *Dealer) Drop(id uint64) {
	d.mu.Lock()
	defer d.mu.Unlock()
	delete(d.out, id)
}

// Count returns what has become of the parts so far.
func (d *Dealer) Count() Count {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.counted.Apart = int(math.Pow(sizeStep, float64(d.sizes.current)))
	return d.counted
}

// Return takes back a part's free blocks and the heights of its bands, or no bands if it
// has not gained. The plan changes only if the verifier passes the outcome.
func (d *Dealer) Return(part *Part) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.follow()
	bands, before := d.out[part.ID], d.score.Highest
	if bands == nil {
		return
	}
	delete(d.out, part.ID)
	for _, b := range part.Blocks[:part.Free] {
		d.masses[b.Demand] = b.Mass
	}
	if d.counted.Returned++; len(part.Bands) == len(bands) && d.apply(part, bands) {
		d.counted.Gained++
		d.effort = max(1, d.effort/1.1)
	} else {
		d.effort = min(mostEffort, d.effort*1.1)
	}
	d.step += (float64(before-d.score.Highest)/2 - d.step) / 4
}

func (d *Dealer) apply(part *Part, bands []Band) bool {
	// lower returns where a slot lies once the bands that start at or below it have lost height.
	lower := func(slot int32) int32 {
		lost := int32(0)
		for n, band := range bands {
			if band.Lo <= slot {
				lost += band.Height - part.Bands[n].Height
			}
		}
		return slot - lost
	}
	plan := d.plan.Clone()
	for i, start := range plan.Start[:d.m.Free] {
		plan.Start[i] = lower(start)
	}
	for _, b := range part.Blocks[:part.Free] {
		// A block from the top may have found a place in another part meanwhile.
		start := d.plan.Start[b.Demand]
		if b.Band != Outside && (start+d.plan.Route[b.Demand].Slots == d.score.Highest || slices.ContainsFunc(bands, func(band Band) bool { return band.Lo <= start && start < band.hi() })) {
			plan.Route[b.Demand], plan.Start[b.Demand] = b.Route, lower(bands[b.Band].Lo-1)+1+b.Start
		}
	}
	if slices.Min(plan.Start) < 0 {
		return false
	}
	score := spectrum.Score(d.m, plan)
	whole := d.m.Plan(plan, score)
	if d.m.Objective.Cost(score) > d.m.Objective.Cost(d.score) || d.m.Problem.Check(whole) != nil {
		return false
	}
	d.adopt(plan, score)
	for id, others := range d.out {
		if slices.ContainsFunc(others, func(o Band) bool {
			return slices.ContainsFunc(bands, func(b Band) bool { return o.Lo < b.hi() && b.Lo < o.hi() })
		}) {
			delete(d.out, id)
			d.counted.Overtaken++
			continue
		}
		for n := range others {
			others[n].Lo = lower(others[n].Lo)
		}
	}
	d.best.Offer(whole)
	return true
}
