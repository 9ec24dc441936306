package pack

// Packing a routing that the proof has found to fit every link.
//
// Which connections to block is a knapsack that the packer solves badly, and the routing program well.
// So those that it blocks stay blocked, and all others must be carried, on any of their routes. If that
// fails, the episode goes on with a growing allowance of traffic, for which small connections may be blocked too.

import (
	"math"
	"slices"

	"symfree/kernel/internal/improve/parts"
	"symfree/kernel/internal/model"
)

// After each failure the allowance grows so many times, from a share of the gap.
const allowanceGrowth, firstAllowances = 3, 32

// A guide says which blocks may take the route that blocks.
type guide struct {
	routing   []*model.Route // nil if any may
	allowance int32
}

// allowed drops the routes that a demand may not take.
func (g guide) allowed(demand int32, routes []*model.Route) []*model.Route {
	if g.routing == nil {
		return routes
	}
	if r := g.routing[demand]; r.Blocks() {
		return append(routes[:0], r)
	}
	return slices.DeleteFunc(routes, func(r *model.Route) bool { return r.Blocks() && r.Worth > g.allowance })
}

// A fitting is a thread's account of its work on one routing.
type fitting struct {
	of                *model.Fitted
	tries, work, from int
	failures          int // tries since the last that gave a plan
}

// promising reports whether a routing could still give a better plan.
func (w *search) promising(f *model.Fitted) bool {
	return f != nil && f == w.best.Fitted() && int64(f.Value) < w.best.Cost() && f.Value >= w.best.CandidateBound()
}

// wantsFitted reports whether there is such a routing, and it has had at most its share of the work since it came.
// That falls from three quarters with each failure: where packing loses much, as with backups, no plan is near the routing.
func (w *search) wantsFitted() bool {
	f := w.best.Fitted()
	if !w.promising(f) {
		return false
	}
	if f != w.fitting.of {
		w.fitting = fitting{of: f, from: w.pace.Spent()}
	}
	return (4+min(w.fitting.failures, 12))*w.fitting.work <= 3*(w.pace.Spent()-w.fitting.from)
}

func (w *search) packFitted(relaxed *model.Relaxed) {
	p, plan, f, began, style := w.packer, w.lowest(), w.fitting.of, w.pace.Spent(), w.packer.style
	defer func() { p.guide, p.style, w.fitting.work = guide{}, style, w.fitting.work+w.pace.Spent()-began }()
	w.fitting.tries, w.fitting.failures = w.fitting.tries+1, w.fitting.failures+1
	tries, height := w.fitting.tries, w.height(f.Value)
	p.style = w.first
	if tries > 1 {
		p.style = w.first.vary(w.rng)
	}
	for i, r := range f.Routing {
		switch {
		case r.Blocks():
			plan.Start[i] = 0
		case f.Starts[i] >= 0 && tries%2 == 1:
			plan.Start[i] = min(f.Starts[i], height)
		case plan.Route[i] != r || tries%2 == 0:
			plan.Start[i] = height // out of bounds, so that it is placed anew
		}
		plan.Route[i] = r
	}
	part := parts.Whole(w.m, plan, height)
	patience := 2 * w.patience(height, tries)
	for allowance := int64(0); int64(f.Value)+allowance < w.best.Cost(); {
		p.guide = guide{f.Routing, int32(allowance)}
		p.aim(f.Value + int32(allowance))
		if !p.begin(part, relaxed) {
			return
		}
		packed := w.persist(patience, func() bool { return w.promising(f) })
		p.result(part)
		if packed {
			w.fitting.failures = 0
			w.offerPart(plan, part)
		}
		if packed || !w.promising(f) || !model.Is[model.Blocker](w.m.Objective) {
			return
		}
		if allowance == 0 {
			patience /= 2
		}
		allowance = max(allowanceGrowth*allowance, (w.best.Cost()-int64(f.Value))/firstAllowances, int64(w.leastWorth()))
	}
}

func (w *search) leastWorth() int32 {
	least := int32(math.MaxInt32)
	for _, c := range w.m.ConnectionsOf(0, w.m.Free) {
		least = min(least, c.Worth)
	}
	return max(least, 1)
}
