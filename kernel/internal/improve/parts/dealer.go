package parts

// The dealer keeps the plan, cuts parts out of it, and merges those that come back better. A
// part gains in one of two ways. It packs its blocks into lower bands, and all above them
// moves down; or, where pins, reserved ranges, grids or tuning let little move, it finds room for
// some blocks from the top of the plan.
//
// Parts are dealt apart while there is room. Beyond that they overlap, and of those that
// do, the first to gain wins.

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
	"symfree/rsa"
)

// A Dealer deals the parts of one plan. It is safe for concurrent use.
type Dealer struct {
	// MostCells is the size of a grid. It may be lowered before the first deal.
	MostCells int

	m          *model.Model
	best       *model.Best
	sideBySide atomic.Int32
	margin     int32 // the widest guard band
	widest     int32 // of the blocks on their first routes, guard band included
	fixed      int32 // nothing below this slot may move down

	mu      sync.Mutex
	rng     *model.Random
	plan    model.Placement
	score   model.Score
	out     map[uint64][]Band
	lastID  uint64
	effort  float64 // times the least turns for a part; it settles where half of them gain
	step    float64 // the slots that a part may hope to lose at once
	counted Count
}

// A Count says what has become of the parts.
type Count struct {
	Returned, Gained, Overtaken int64
}

// NewDealer returns a dealer of best's plan. It deals nothing before [Dealer.Divide].
func NewDealer(m *model.Model, best *model.Best) *Dealer {
	d := &Dealer{MostCells: MostCells, m: m, best: best, rng: model.NewRandom(m.Problem.Params.Seed, math.MaxUint64),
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
	d.plan, d.score = d.m.Placement(plan), model.ScoreOf(plan)
	d.counted.Overtaken += int64(len(d.out))
	clear(d.out)
	if d.fixed = d.m.HighestPin; d.fixed > 0 {
		d.fixed += d.margin
	}
	if d.m.Starts != nil { // a block that moved down would leave its grid or its tuning range
		d.fixed = d.score.Highest
	}
	for _, spans := range d.m.Problem.Reserved {
		for _, r := range spans {
			if r.First <= plan.Highest {
				d.fixed = max(d.fixed, int32(r.Last)+d.margin)
			}
		}
	}
}

const (
	// These are in widths of the widest block. Below tallPart a move has so few places to choose from that
	// threads gain more by racing for one part. Below leastBand, too few blocks lie wholly inside a band.
	tallPart, leastBand = 64, 3
	mostBands           = 3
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

// SideBySide returns how many parts the plan is cut into: 1 if it is packed whole.
func (d *Dealer) SideBySide() int { return max(1, int(d.sideBySide.Load())) }

// Divide fits that number to the plan as it is now, and to some threads.
func (d *Dealer) Divide(threads int) { d.sideBySide.Store(int32(d.needed(threads))) }

// needed returns how many parts to cut. A move does best with the whole spectrum to choose
// from. So the plan is halved only until a part fits a grid; and then on while parts stay
// tall, until each thread has one.
func (d *Dealer) needed(threads int) int {
	// Blocked traffic lies in no band, the slider needs no grid, and fibres among pins are dealt across all bands.
	if !model.Is[model.Peak](d.m.Objective) || d.m.Named != nil || d.best.Stage() < model.Improving || d.best.Cost() == rsa.NoPlan {
		return 1
	}
	highest, widest, n := int(d.best.Cost()), int(d.widest), 1
	for highest/n*d.m.Links > d.MostCells || d.m.Free/n > MostFree/2 {
		n *= 2
	}
	if highest/n < 2*widest { // no part would hold its blocks
		return 1
	}
	for n > 1 && n < threads && highest/(2*n) >= tallPart*widest {
		n *= 2
	}
	return n
}

// Dealing reports whether the plan is being worked on in parts.
func (d *Dealer) Dealing() bool { return d.SideBySide() > 1 && !d.best.Settled() }

// Deal returns a part to work on, or nil if there is none.
func (d *Dealer) Deal() (part *Part, wait bool) {
	if !d.Dealing() {
		return nil, false
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.follow()
	n := d.SideBySide()
	if len(d.out) >= max(leastOut, mostOut*n) {
		return nil, false
	}
	highest, height := d.score.Highest, d.score.Highest/int32(n)
	absorbing := highest-d.fixed < 2*height
	roof := highest
	if absorbing {
		roof -= d.widest
	}
	bands := d.pick(height, min(mostBands, max(1, height/(leastBand*d.widest))), roof)
	if len(bands) == 0 {
		return nil, false
	}
	part = cut(d.m, d.plan, bands, d.margin)
	if absorbing {
		d.addTop(part)
	} else {
		for n := range bands {
			bands[n].Loose = bands[n].Lo >= d.fixed
		}
	}
	if part.Free > MostFree {
		return nil, false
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
	d.counted.Returned++
	if len(part.Bands) == len(bands) && d.apply(part, bands) {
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
	d.plan, d.score = plan, score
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
