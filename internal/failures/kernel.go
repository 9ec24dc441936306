package failures

// The kernel's part in a restoration.

import (
	"context"
	"slices"

	"symfree/internal/problem/schema"
	"symfree/internal/search"
	"symfree/rsa"
)

// A kernelRun is one search after another of the same problem, each from the best that is known.
type kernelRun struct {
	problem *schema.Problem
	demands []int         // by hopeful
	routes  [][]rsa.Route // likewise: those to search on
	starts  [][]place
	bounds  []rsa.Bound
	turns   int64

	result  *rsa.Result // verified
	refusal error
}

// kernelFor poses the problem of a market's hopefuls.
func (r *restoration) kernelFor(m *market) (*kernelRun, error) {
	var connections []int
	for _, h := range m.hopefuls {
		connections = append(connections, h.connection)
	}
	in, mates := r.remains(r.damage, connections)
	r.occupy(in, r.damage, connections, mates)
	p, err := r.pose(in, connections)
	if err != nil {
		return nil, err
	}
	k := &kernelRun{problem: p}
	for i := range m.hopefuls {
		k.demands = append(k.demands, p.Connections()[i].Legs[schema.WorkingLeg])
	}
	return k, nil
}

func (k *kernelRun) spent() int64 {
	if k == nil {
		return 0
	}
	return k.turns
}

// offer gives the next search what a market knows: its routes, its fit and its bound.
func (k *kernelRun) offer(m *market) {
	k.routes = nil
	for i, h := range m.hopefuls {
		k.routes = append(k.routes, slices.Concat(m.bidders[i].routes, h.routes))
	}
	k.starts, k.bounds = append(k.starts, m.best.places), append(k.bounds, rsa.Bound{Highest: m.bound(), Proof: rsa.ProofRouting})
}

func (k *kernelRun) search(ctx context.Context, limits rsa.Limits) error {
	p := (*rsa.Problem)(k.problem).Clone()
	for i, routes := range k.routes {
		for _, route := range routes {
			p.AddRoute(k.demands[i], route.Links)
		}
	}
	tally, err := search.Prepare(ctx, p, nil, limits.Time, nil)
	if err != nil {
		return err
	}
	for _, places := range k.starts {
		if plan := planOf((*schema.Problem)(p), k.demands, places); p.Check(plan) == nil { // the quick deal of fibres may fail it
			tally.Best.Offer(plan)
		}
	}
	for _, bound := range k.bounds {
		tally.Best.Raise(bound)
	}
	if err := tally.Run(ctx, 1, limits, nil); err != nil {
		return err
	}
	if k.result, err = tally.Result(); err != nil {
		return err
	}
	plan, bound := tally.Best.Get()
	k.starts, k.bounds, k.turns = [][]place{k.placesOf(p, plan)}, []rsa.Bound{bound}, k.turns+tally.CountTurns(0)
	if tally.Refusal() != nil {
		k.refusal = tally.Refusal()
	}
	return nil
}

func (k *kernelRun) placesOf(p *rsa.Problem, plan *rsa.Plan) []place {
	places := make([]place, len(k.demands))
	for n, i := range k.demands {
		switch j := plan.Route[i]; {
		case j < 0:
			places[n] = place{route: plan.Added[^j], first: int(plan.FirstSlot[i])}
		case j != rsa.BlockedRoute:
			places[n] = place{route: p.Demands[i].Routes[j], first: int(plan.FirstSlot[i])}
		}
	}
	return places
}
