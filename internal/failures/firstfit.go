package failures

// A first restoration, by first fit on routes that have room.

import (
	"cmp"
	"slices"

	"symfree/internal/problem/routes"
	"symfree/internal/problem/schema"
	"symfree/rsa"
)

// mostRoutes is how many routes with room a connection brings to the kernel.
const mostRoutes = 16

// A hopeful is a connection that may have room if it comes first.
type hopeful struct {
	connection, demand int // in the sweep, and in the problem at hand
	routes             []rsa.Route
	every              []rsa.Route // with room, if they are few

	// Where first fit put it, if first is not 0.
	route  rsa.Route
	first  int
	fibres []int
}

func (w *windowFinder) someRoutes(demand int) (some []rsa.Route) {
	for r := range w.routes(demand) {
		some = append(some, r)
		if len(some) == mostRoutes {
			break
		}
	}
	return some
}

// firstFit places the connections that are in no group, those of most worth first, and reports whether that was all of them.
func (w *windowFinder) firstFit(hopefuls []hopeful) (all bool) {
	order := make([]*hopeful, len(hopefuls))
	for i := range hopefuls {
		order[i] = &hopefuls[i]
	}
	slices.SortStableFunc(order, func(a, b *hopeful) int {
		return cmp.Compare(w.p.Connection(b.demand).Worth, w.p.Connection(a.demand).Worth)
	})
	all = true
	for _, h := range order {
		all = w.p.Connection(h.demand).Groups == nil && w.place(h) && all
	}
	return all
}

func (w *windowFinder) place(h *hopeful) bool {
	for r := range w.routes(h.demand) {
		if starts := w.along(h.demand, r); starts != nil {
			h.route, h.first = r, starts.lowest()
			h.routes, h.fibres = slices.Insert(h.routes, 0, r), w.take(r.Links, h.first, r.Slots)
			return true
		}
	}
	return false
}

// planOf returns the plan that carries the connections which first fit placed.
func planOf(p *schema.Problem, hopefuls []hopeful) *rsa.Plan {
	plan := &rsa.Plan{Route: make([]int32, len(p.Demands)), FirstSlot: make([]int32, len(p.Demands)), Value: p.Unserved}
	for i, d := range p.Demands {
		plan.FirstSlot[i] = int32(max(d.PinnedSlot, 1))
		if i < p.Free {
			plan.Route[i], plan.Value = rsa.BlockedRoute, plan.Value+d.Worth
		} else {
			plan.Highest = max(plan.Highest, d.PinnedSlot+d.Routes[0].Slots-1)
		}
	}
	for _, h := range hopefuls {
		if h.first == 0 {
			continue
		}
		d := &p.Demands[h.demand]
		j := slices.IndexFunc(d.Routes, func(r rsa.Route) bool { return r.Slots == h.route.Slots && slices.Equal(r.Links, h.route.Links) })
		if j < 0 {
			j, plan.Added = ^len(plan.Added), append(plan.Added, h.route)
		}
		plan.Route[h.demand], plan.FirstSlot[h.demand] = int32(j), int32(h.first)
		plan.Value, plan.Highest = plan.Value-d.Worth, max(plan.Highest, h.first+h.route.Slots-1)
	}
	return plan
}

// assignments spells out the places of some connections, all of which have one.
func (w *windowFinder) assignments(hopefuls []hopeful) []rsa.Assignment {
	for _, h := range hopefuls {
		w.p.Demands[h.demand].Fibres = h.fibres
	}
	return slices.DeleteFunc(routes.Of(w.p).Assignments(planOf(w.p, hopefuls)), func(a rsa.Assignment) bool { return a.Pinned })
}
