package exact

// Finding a good plan early within the (k, c) space.
//
// The exact search goes in index order, and would spend long on routings that a
// later one puts out of the race. The probe goes to lightly loaded routings first
// and tries orders on them. It only tries combinations of the space, so it cannot
// change the answer, and it covers nothing.

import (
	"math"
	"slices"

	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
)

// A Prober searches the (k, c) space locally. It is not for a [model.Blocker].
type Prober struct {
	m    *model.Model
	best *model.Best
	rng  *model.Random
	peak model.Peak // nil unless the objective is one; then routings are kept within its ceiling

	plan     model.Placement
	order    []int32
	load     []int32
	room     []int32
	spectrum *spectrum.Spectrum
	score    int64 // of the current routing and order; lower is better
	limit    int64 // the best cost when score was taken
	work     int
	tries    int

	savedRoute []*model.Route
	savedOrder []int32
}

// NewProber returns a prober that offers best what it finds.
func NewProber(m *model.Model, best *model.Best, rng *model.Random) *Prober {
	p := &Prober{m: m, best: best, rng: rng, plan: m.NewPlacement(), load: m.BaseLoad(0), room: make([]int32, m.Links),
		spectrum: spectrum.New(m), order: make([]int32, m.C), savedRoute: make([]*model.Route, m.C), savedOrder: make([]int32, m.C)}
	p.peak, _ = m.Objective.(model.Peak)
	for i := range p.order {
		p.order[i] = int32(i)
	}
	return p
}

// Improve tries combinations for about budget, and returns the work done.
func (p *Prober) Improve(budget int) int {
	for p.work = 0; p.work < budget && p.m.C > 0; {
		if limit := p.best.Cost(); limit != p.limit {
			p.limit, p.score = limit, noScore
			if p.peak != nil {
				p.descend(budget)
			}
		}
		p.try()
	}
	return max(p.work, 1)
}

const noScore = 1 << 62

// descend lowers the busiest link's load as far as a few moves can.
func (p *Prober) descend(budget int) {
	for target := p.peak.Ceiling(p.limit); p.work < budget; target = p.busiest() - p.m.TopGuard - 1 {
		copy(p.savedRoute, p.plan.Route)
		p.aim(target)
		if !p.repair() {
			p.restoreRouting()
			break
		}
	}
	p.aim(p.peak.Ceiling(p.limit))
}

// busiest returns the highest load of a link, for each of its fibres.
func (p *Prober) busiest() (most int32) {
	for l, load := range p.load {
		most = max(most, (load-1)/p.m.FibresOf(l)+1)
	}
	return most
}

func (p *Prober) aim(highest int32) {
	for l := range p.room {
		p.room[l] = p.m.Room(l, highest)
	}
	p.work += 3 * len(p.room)
}

// try changes the routing or the order a little, and keeps the change unless it does worse.
func (p *Prober) try() {
	c := p.m.C
	copy(p.savedRoute, p.plan.Route)
	copy(p.savedOrder, p.order)
	if p.score != noScore {
		i := p.rng.Below(c)
		if p.rng.Below(3) == 0 {
			if r := &p.m.Routes[i][p.rng.Below(len(p.m.Routes[i]))]; p.m.Admits(i, r, p.plan.RouteOf) {
				p.reroute(i, r)
			}
		} else {
			moveEntry(p.order, i, p.rng.Below(c))
		}
	}
	if p.peak != nil && !p.repair() {
		if p.score != noScore {
			p.restoreRouting()
		}
		return
	}
	if score := p.evaluate(p.tolerance()); score != noScore {
		p.score = score
		return
	}
	p.restoreRouting()
	copy(p.order, p.savedOrder)
}

func moveEntry(list []int32, from, to int) {
	entry := list[from]
	if from < to {
		copy(list[from:], list[from+1:to+1])
	} else {
		copy(list[to+1:], list[to:from])
	}
	list[to] = entry
}

func (p *Prober) restoreRouting() {
	for i, r := range p.savedRoute {
		if r != p.plan.Route[i] {
			p.reroute(i, r)
		}
	}
}

func (p *Prober) reroute(i int, r *model.Route) {
	p.carry(p.plan.Route[i], -1)
	p.plan.Route[i] = r
	p.carry(p.plan.Route[i], 1)
}

func (p *Prober) carry(r *model.Route, sign int32) {
	for _, l := range r.Links {
		p.load[l] += sign * r.Load
	}
}

// repair moves demands off overloaded links, and reports whether none is left.
func (p *Prober) repair() bool {
	for range 4 + 2*min(p.m.C, lookahead) {
		worst, excess := -1, 0
		for l, load := range p.load {
			if load > p.room[l] {
				if excess++; p.rng.Below(excess) == 0 {
					worst = l
				}
			}
		}
		if worst < 0 {
			return true
		}
		mover, users := -1, 0
		for i := range p.m.C {
			if len(p.m.Routes[i]) > 1 && slices.Contains(p.plan.Route[i].Links, int32(worst)) {
				if users++; p.rng.Below(users) == 0 {
					mover = i
				}
			}
		}
		p.work += 100 + len(p.load) + 8*p.m.C
		if mover < 0 {
			return false
		}
		p.divert(mover)
	}
	return false
}

// divert moves demand i to the other route that adds the least overload.
func (p *Prober) divert(i int) {
	routes, now := p.m.Routes[i], int(p.plan.Route[i].Index)
	p.carry(&routes[now], -1)
	choice, least := now, int64(noScore)
	for j := range routes {
		added := int64(0)
		for _, l := range routes[j].Links {
			added += int64(min(max(p.load[l]+routes[j].Load-p.room[l], 0), routes[j].Load))
		}
		if added = added<<8 + int64(p.rng.Below(256)); j != now && added < least && p.m.Admits(i, &routes[j], p.plan.RouteOf) {
			choice, least = j, added
		}
	}
	p.plan.Route[i] = &routes[choice]
	p.carry(&routes[choice], 1)
}

// tolerance returns the worst score that the next try may have and be kept, as in
// simulated annealing. The temperature falls and rises again, as no one suits all instances.
func (p *Prober) tolerance() int64 {
	if p.score == noScore {
		return noScore - 1
	}
	p.tries++
	cooled := float64(p.tries%coolingTries) / coolingTries
	temperature := hottest * float64(p.m.Routes[0][0].Slots) * math.Pow(coldest, cooled)
	return p.score + int64(-temperature*math.Log(p.rng.Unit()))
}

// From sweeps over NSFNET at c = 20 and 30. Temperatures are in widths of the first demand.
const hottest, coldest, coolingTries = 0.25, 0.1, 20_000

// evaluate runs first fit, and returns the score, or noScore if that is above most. It is
// the slots of the blocks that find no room in a better plan, or else the fragments.
func (p *Prober) evaluate(most int64) int64 {
	m, s, ceiling, top, over := p.m, p.spectrum, p.m.Objective.Under(p.limit).Highest, p.m.HighestPin, int64(0)
	s.Reset()
	p.work += 100 + s.Words()
	for n := range int32(m.Free) {
		i := n
		if int(n) < m.C {
			i = p.order[n]
		}
		r := p.plan.Route[i]
		start := s.Fit(i, r, 0)
		p.plan.Start[i], top, p.work = start, max(top, start+r.Slots), p.work+s.FitWork()
		if start+r.Slots <= ceiling {
			s.Place(i, r, start)
		} else if over += int64(r.Slots); over > most {
			return noScore
		}
	}
	if over > 0 {
		return over
	}
	score := s.Score(p.plan, top)
	p.best.OfferPlacement(p.plan, score)
	if p.peak == nil {
		over = score.Value
	}
	if over > most {
		return noScore
	}
	return over
}
