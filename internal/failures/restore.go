package failures

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"symfree/internal/problem/routes"
	"symfree/internal/problem/schema"
	"symfree/internal/problem/verify"
	"symfree/internal/search"
	"symfree/rsa"
)

// An Outcome is what a failure costs. The verifier has checked it against the plan.
type Outcome struct {
	verify.Traffic
	LowerBound int // on Lost
	Status     rsa.Status
	Losses     []Loss // in the order of the connections
	Plan       []rsa.Assignment
	// Refusal is the verifier's word on a better restoration than this, which it refused.
	Refusal error
}

// A Loss is a connection that is not restored, by its place in the sweep's instance.
type Loss struct {
	Connection int
	Reason     rsa.Reason
}

func (s *Sweep) params() rsa.Params {
	return rsa.Params{K: cmp.Or(s.K, search.DefaultK), AutoK: s.K == 0, C: rsa.All, Objective: rsa.MinBlocking, Metric: s.Metric, Seed: s.Seed}
}

// Restore works out one failure, on one thread. If ctx ends, the outcome is the best so far.
func (s *Sweep) Restore(ctx context.Context, f Failure) (*Outcome, error) {
	d, o := s.damageOf(f), &Outcome{Status: rsa.Stopped}
	var routable []int
	for _, n := range d.stranded {
		if _, some := s.bare(n, d); some {
			routable = append(routable, n)
		} else {
			s.doom(o, n, rsa.NoPath)
		}
	}
	if len(routable) > 0 {
		r := &restoration{Sweep: s, Outcome: o, damage: d}
		if err := r.run(ctx, routable); err != nil {
			return nil, errors.New(err.Error()) // no fault of the user's input
		}
	}
	slices.SortFunc(o.Losses, func(a, b Loss) int { return a.Connection - b.Connection })
	var err error
	if o.Traffic, err = s.service.Restoration(f.Links, o.Plan); err != nil {
		return nil, search.Refused(err)
	}
	listed := 0
	for _, loss := range o.Losses {
		listed += s.worth(loss.Connection)
	}
	if listed != o.Lost || o.LowerBound > o.Lost {
		return nil, search.Refused(fmt.Errorf("it loses %d, not %d with the bound %d", o.Lost, listed, o.LowerBound))
	}
	if o.LowerBound == o.Lost {
		o.Status = rsa.Optimal
	}
	return o, nil
}

func (s *Sweep) worth(connection int) int { return s.service.Problem.Connections()[connection].Worth }

// doom records a connection that every restoration loses.
func (s *Sweep) doom(o *Outcome, connection int, reason rsa.Reason) {
	o.Losses, o.LowerBound = append(o.Losses, Loss{connection, reason}), o.LowerBound+s.worth(connection)
}

// A restoration is the search for one outcome.
type restoration struct {
	*Sweep
	*Outcome
	damage damage
	paths  routes.PathCache
}

// pose returns the problem of an instance whose first connections are these, which are worth what they are in the whole plan.
func (r *restoration) pose(in *rsa.Instance, connections []int) (*schema.Problem, error) {
	p, err := schema.Pose(in, r.params())
	if err != nil {
		return nil, err
	}
	for i := range p.Connections() {
		p.Connections()[i].Worth = 0
	}
	for i, n := range connections {
		p.Connections()[i].Worth = r.worth(n)
	}
	if err := routes.Find(p, &r.paths); err != nil {
		return nil, err
	}
	return p, p.CheckSize()
}

// run restores what it can of some connections. Most often each either has no room even alone, or
// finds some at once, and that is optimal. Else the kernel decides among those that have room.
func (r *restoration) run(ctx context.Context, connections []int) error {
	in, mates := r.remains(r.damage, connections)
	var hopefuls []hopeful
	if r.Instance.Capacity <= maxWindowed {
		p, err := r.pose(in, connections)
		if err != nil {
			return err
		}
		w := &windowFinder{r.freeSpectrum(r.damage), p, map[goal][]int64{}}
		hopefuls = r.screen(w, connections)
		if w.firstFit(hopefuls) {
			r.Plan = w.assignments(hopefuls)
			return nil
		}
		connections = nil
		for _, h := range hopefuls {
			connections = append(connections, h.connection)
		}
		in, mates = r.remains(r.damage, connections)
		for i, h := range hopefuls {
			in.Connections[i] = listing(p, in.Connections[i], h.every)
		}
	}
	r.occupy(in, r.damage, connections, mates)
	p, err := r.pose(in, connections)
	if err != nil {
		return err
	}
	return r.search(ctx, p, hopefuls)
}

// screen dooms the connections that have no route or no room, and returns the others.
func (r *restoration) screen(w *windowFinder, connections []int) (hopefuls []hopeful) {
	for i, n := range connections {
		c := &w.p.Connections()[i]
		h := hopeful{connection: n, demand: c.Legs[schema.WorkingLeg]}
		if c.Unserved == "" {
			h.routes = w.someRoutes(h.demand)
		}
		if h.routes != nil && w.p.Open(h.demand) {
			if every, all := w.everyRoute(h.demand); all {
				h.routes, h.every = every, every
			}
		}
		switch {
		case c.Unserved == rsa.GaveUp:
			r.Losses = append(r.Losses, Loss{n, rsa.GaveUp})
		case h.routes == nil:
			r.doom(r.Outcome, n, cmp.Or(c.Unserved, rsa.NoSpectrum))
		default:
			hopefuls = append(hopefuls, h)
		}
	}
	return hopefuls
}

// search has the kernel go on from the routes and places of the problem's first connections, if those are given.
func (r *restoration) search(ctx context.Context, posed *schema.Problem, hopefuls []hopeful) error {
	p := (*rsa.Problem)(posed)
	hopefuls = slices.Clone(hopefuls)
	for i := range hopefuls {
		h := &hopefuls[i]
		h.demand = posed.Connections()[i].Legs[schema.WorkingLeg]
		for _, route := range h.routes {
			p.AddRoute(h.demand, route.Links)
		}
	}
	tally, err := search.Prepare(ctx, p, nil, r.limits().Time, nil)
	if err != nil {
		return err
	}
	if start := planOf(posed, hopefuls); p.Check(start) == nil { // the quick deal of fibres may fail it
		tally.Best.Offer(start)
	}
	if err := tally.Run(ctx, 1, r.limits(), nil); err != nil {
		return err
	}
	result, err := tally.Result()
	if err != nil {
		return err
	}
	r.LowerBound, r.Status, r.Refusal = r.LowerBound+result.LowerBound, result.Status, tally.Refusal()
	r.Plan = slices.DeleteFunc(result.Assignments, func(a rsa.Assignment) bool { return a.Pinned })
	for _, b := range result.Blocked {
		n, _ := r.service.Problem.Find(b.ID)
		r.Losses = append(r.Losses, Loss{n, b.Reason})
	}
	return nil
}
