package failures

// Restorations by first fit, on routes that have room.

import (
	"cmp"
	"math"
	"slices"

	"symfree/internal/problem/routes"
	"symfree/internal/problem/schema"
	"symfree/rsa"
)

// mostRoutes is how many routes with room an open connection brings to the kernel.
const mostRoutes = 16

// A hopeful is a connection that may have room if it comes first.
type hopeful struct {
	connection, demand int // in the sweep, and in the problem of the window finder
	worth              int
	routes             []rsa.Route
}

// A place is where a block lies. That of a connection which is lost has no first slot.
type place struct {
	route  rsa.Route
	first  int
	fibres []int
}

// A fit is a restoration of some hopefuls.
type fit struct {
	places []place // by hopeful
	lost   int
}

// routesWithRoom returns some routes if a demand may have room on any. If it is not open, they are all that have.
func (w *windowFinder) routesWithRoom(demand int) (some []rsa.Route) {
	for r := range w.routes(demand) {
		some = append(some, r)
		if len(some) == mostRoutes && w.p.Open(demand) {
			break
		}
	}
	return some
}

// byWorth returns the positions of some hopefuls, those of most worth first.
func byWorth(hopefuls []hopeful) []int {
	order := make([]int, len(hopefuls))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(hopefuls[b].worth, hopefuls[a].worth) })
	return order
}

// fill gives each hopeful in turn the place that choose finds in what is then free, and leaves out
// those of a group. It gives up once it has lost so much, and leaves the spectrum as it was.
func (w *windowFinder) fill(hopefuls []hopeful, order []int, most int, choose func(i int) place) fit {
	defer w.giveBack()
	f := fit{places: make([]place, len(hopefuls))}
	for _, i := range order {
		at := &f.places[i]
		if w.p.Connection(hopefuls[i].demand).Groups == nil {
			*at = choose(i)
		}
		if at.first > 0 {
			at.fibres = w.take(at.route.Links, at.first, at.route.Slots)
		} else {
			f.lost += hopefuls[i].worth
		}
		if f.lost >= most {
			break
		}
	}
	return f
}

func (w *windowFinder) firstFit(hopefuls []hopeful) fit {
	return w.fill(hopefuls, byWorth(hopefuls), math.MaxInt, func(i int) place { return w.firstPlace(hopefuls[i].demand) })
}

func (w *windowFinder) firstPlace(demand int) place {
	for r := range w.routes(demand) {
		if starts := w.along(demand, r); starts != nil {
			return place{route: r, first: starts.lowest()}
		}
	}
	return place{}
}

// planOf returns the plan that gives some demands their places, and blocks all other free ones.
func planOf(p *schema.Problem, demands []int, places []place) *rsa.Plan {
	plan := &rsa.Plan{Route: make([]int32, len(p.Demands)), FirstSlot: make([]int32, len(p.Demands)), Value: p.Unserved}
	for i, d := range p.Demands {
		plan.FirstSlot[i] = int32(max(d.PinnedSlot, 1))
		if i < p.Free {
			plan.Route[i], plan.Value = rsa.BlockedRoute, plan.Value+d.Worth
		} else {
			plan.Highest = max(plan.Highest, d.PinnedSlot+d.Routes[0].Slots-1)
		}
	}
	for n, at := range places {
		if at.first == 0 {
			continue
		}
		i := demands[n]
		j := slices.IndexFunc(p.Demands[i].Routes, func(r rsa.Route) bool { return same(r, at.route) })
		if j < 0 {
			j, plan.Added = ^len(plan.Added), append(plan.Added, at.route)
		}
		plan.Route[i], plan.FirstSlot[i] = int32(j), int32(at.first)
		plan.Value, plan.Highest = plan.Value-p.Demands[i].Worth, max(plan.Highest, at.first+at.route.Slots-1)
	}
	return plan
}

// assignments spells out the places of a fit.
func (w *windowFinder) assignments(hopefuls []hopeful, f fit) []rsa.Assignment {
	var demands []int
	for i, h := range hopefuls {
		demands, w.p.Demands[h.demand].Fibres = append(demands, h.demand), f.places[i].fibres
	}
	return unpinned(routes.Of(w.p).Assignments(planOf(w.p, demands, f.places)))
}

func unpinned(assignments []rsa.Assignment) []rsa.Assignment {
	return slices.DeleteFunc(assignments, func(a rsa.Assignment) bool { return a.Pinned })
}
