package kernel

// Finding a good plan early within the (k, c) space.
//
// The exact search goes in index order, and would spend long on routings that a
// later one puts out of the race. The probe goes to lightly loaded routings first
// and tries orders on them. It only tries combinations of the space, so it cannot
// change the answer, and it covers nothing.

import "slices"

type prober struct {
	m    *Model
	best *Best
	rng  *random

	plan     placement
	order    []int32
	load     []int32
	room     []int32
	spectrum *spectrum
	score    int64 // of the current routing and order; lower is better
	limit    int64 // the best cost when score was taken
	work     int

	savedRoute, savedOrder []int32
}

func newProber(m *Model, best *Best, rng *random) *prober {
	p := &prober{m: m, best: best, rng: rng, plan: m.newPlacement(), load: m.baseLoad(0), room: make([]int32, m.links),
		spectrum: m.blank(), order: make([]int32, m.c), savedRoute: make([]int32, m.c), savedOrder: make([]int32, m.c)}
	for i := range p.order {
		p.order[i] = int32(i)
	}
	return p
}

// improve tries combinations for about budget, and returns the work done.
func (p *prober) improve(budget int) int {
	for p.work = 0; p.work < budget && p.m.c > 0; {
		if limit := p.best.cost.Load(); limit != p.limit {
			p.limit, p.score = limit, noScore
			if p.m.minMax {
				p.descend(budget)
			}
		}
		p.try()
	}
	return max(p.work, 1)
}

const noScore = 1 << 62

// descend lowers the busiest link's load as far as a few moves can.
func (p *prober) descend(budget int) {
	for target := p.m.ceiling(p.limit); p.work < budget; target = slices.Max(p.load) - p.m.headroom - 1 {
		copy(p.savedRoute, p.plan.route)
		if p.aim(target); !p.repair() {
			p.restoreRouting()
			break
		}
	}
	p.aim(p.m.ceiling(p.limit))
}

func (p *prober) aim(highest int32) {
	for l := range p.room {
		p.room[l] = p.m.room(l, highest)
	}
	p.work += 3 * len(p.room)
}

// try changes the routing or the order a little, and keeps the change unless it does worse.
func (p *prober) try() {
	c := p.m.c
	copy(p.savedRoute, p.plan.route)
	copy(p.savedOrder, p.order)
	if p.score != noScore {
		if i := p.rng.below(c); p.rng.below(3) == 0 {
			p.reroute(i, int32(p.rng.below(len(p.m.routes[i]))))
		} else {
			moveEntry(p.order, i, p.rng.below(c))
		}
	}
	if p.m.minMax && !p.repair() {
		if p.score != noScore {
			p.restoreRouting()
		}
		return
	}
	const escape = 50 // one worse move in so many is kept
	if score := p.evaluate(); score <= p.score || p.rng.below(escape) == 0 {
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

func (p *prober) restoreRouting() {
	for i, j := range p.savedRoute {
		if j != p.plan.route[i] {
			p.reroute(i, j)
		}
	}
}

func (p *prober) reroute(i int, j int32) {
	p.carry(p.m.routeOf(p.plan, int32(i)), -1)
	p.plan.route[i] = j
	p.carry(p.m.routeOf(p.plan, int32(i)), 1)
}

func (p *prober) carry(r *route, sign int32) {
	for _, l := range r.links {
		p.load[l] += sign * r.load
	}
}

// repair moves demands off overloaded links, and reports whether none is left.
func (p *prober) repair() bool {
	for range 4 + 2*min(p.m.c, lookahead) {
		worst, excess := -1, 0
		for l, load := range p.load {
			if load > p.room[l] {
				if excess++; p.rng.below(excess) == 0 {
					worst = l
				}
			}
		}
		if worst < 0 {
			return true
		}
		mover, users := -1, 0
		for i := range p.m.c {
			if len(p.m.routes[i]) > 1 && slices.Contains(p.m.routeOf(p.plan, int32(i)).links, int32(worst)) {
				if users++; p.rng.below(users) == 0 {
					mover = i
				}
			}
		}
		if p.work += 100 + len(p.load) + 8*p.m.c; mover < 0 {
			return false
		}
		p.divert(mover)
	}
	return false
}

// divert moves demand i to the other route that adds the least overload.
func (p *prober) divert(i int) {
	routes, now := p.m.routes[i], int(p.plan.route[i])
	p.carry(&routes[now], -1)
	choice, least := now, int64(noScore)
	for j := range routes {
		added := int64(0)
		for _, l := range routes[j].links {
			added += int64(min(max(p.load[l]+routes[j].load-p.room[l], 0), routes[j].load))
		}
		if added = added<<8 + int64(p.rng.below(256)); j != now && added < least {
			choice, least = j, added
		}
	}
	p.plan.route[i] = int32(choice)
	p.carry(&routes[choice], 1)
}

// evaluate runs first fit. For min-max the score is the number of demands left
// when the first fails to beat the best plan.
func (p *prober) evaluate() int64 {
	m, s, ceiling, top := p.m, p.spectrum, p.m.ceiling(p.limit), p.m.pinTop
	s.copyFrom(m.fixed)
	for n, i := range p.order {
		r := m.routeOf(p.plan, i)
		p.plan.start[i] = s.fit(i, r, 0)
		p.work += m.fitWork(s)
		if top = max(top, p.plan.start[i]+r.slots); top > ceiling {
			return int64(m.free - n)
		}
		s.place(i, r, p.plan.start[i])
	}
	reached, top := s.placeRest(m.c, p.plan.start, top, ceiling)
	p.work += 100 + len(s.words) + (reached-m.c)*m.fitWork(s)
	if reached < m.free {
		return int64(m.free - reached)
	}
	fragments := s.value()
	p.best.offer(p.plan, top, fragments)
	return fragments
}
