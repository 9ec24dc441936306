package failures

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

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
		r := &restoration{Sweep: s, Outcome: o, damage: d, began: time.Now()}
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
	began  time.Time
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

// run restores what it can of some connections. Most often each either has no room even alone, or finds some
// at once. Else prices on the slots may prove a first fit optimal. What is left after that goes to the kernel.
func (r *restoration) run(ctx context.Context, connections []int) error {
	in, mates := r.remains(r.damage, connections)
	windowed := r.Instance.Capacity <= maxWindowed
	if !windowed {
		r.occupy(in, r.damage, connections, mates)
	}
	p, err := r.pose(in, connections)
	if err != nil {
		return err
	}
	if !windowed {
		k := &kernelRun{problem: p}
		if err := k.search(ctx, r.limits()); err != nil {
			return err
		}
		r.LowerBound, r.Refusal = r.LowerBound+k.result.LowerBound, k.refusal
		r.adopt(k.result)
		return nil
	}
	w := &windowFinder{r.freeSpectrum(r.damage), p, map[goal][]int64{}}
	hopefuls := r.screen(w, connections)
	f := w.firstFit(hopefuls)
	if f.lost > 0 {
		return r.contend(ctx, w.newMarket(hopefuls, f))
	}
	r.Plan = w.assignments(hopefuls, f)
	return nil
}

// stages has the shares of the limits by which the prices, and then the kernel, have had their turn. The prices
// prove most where the plan is optimal, and the kernel soon makes it so. Only their second turn is for a part of the gap.
var stages = []struct {
	prices, kernel float64
	retreats       int
}{{0.05, 0.15, 0}, {0.5, 1, 3}}

// contend decides among connections that have room alone, and not all together.
func (r *restoration) contend(ctx context.Context, m *market) (err error) {
	var k *kernelRun
	for _, stage := range stages {
		spent := func() int64 { return m.turns() + k.spent() }
		m.settle(stage.retreats, func() bool { return ctx.Err() == nil && r.left(stage.prices, spent()) != rsa.Limits{} })
		if m.bound() == m.ceiling {
			break
		}
		if k == nil {
			if k, err = r.kernelFor(m); err != nil {
				return err
			}
		}
		k.offer(m)
		if err := k.search(ctx, cmp.Or(r.left(stage.kernel, spent()), rsa.Limits{Turns: 1})); err != nil {
			return err
		}
		for _, b := range k.result.Blocked {
			n, _ := r.service.Problem.Find(b.ID)
			m.hear(k.result.Value, r.worth(n))
		}
		if k.result.Status == rsa.Optimal {
			break
		}
	}
	bound := m.bound()
	if k != nil {
		bound, r.Refusal = max(bound, k.result.LowerBound), k.refusal
	}
	r.LowerBound += bound
	if k != nil && k.result.Value <= m.best.lost {
		r.adopt(k.result)
		return nil
	}
	r.Plan = m.assignments(m.hopefuls, m.best)
	for i, h := range m.hopefuls {
		if m.best.places[i].first == 0 {
			r.Losses = append(r.Losses, Loss{h.connection, rsa.NoSpectrum})
		}
	}
	return nil
}

// left returns what so many turns, and the time gone, leave of a share of the limits. It is the zero value if one is spent.
func (r *restoration) left(share float64, turns int64) (left rsa.Limits) {
	limits := r.limits()
	if limits.Turns > 0 {
		left.Turns = int64(min(share*float64(limits.Turns), 1<<62)) - turns
	}
	if limits.Time > 0 {
		left.Time = time.Duration(share*float64(limits.Time)) - time.Since(r.began)
	}
	if limits.Turns > 0 && left.Turns <= 0 || limits.Time > 0 && left.Time <= 0 {
		return rsa.Limits{}
	}
	return left
}

// screen dooms the connections that have no route or no room, and returns the others.
func (r *restoration) screen(w *windowFinder, connections []int) (hopefuls []hopeful) {
	for i, n := range connections {
		c := &w.p.Connections()[i]
		h := hopeful{connection: n, demand: c.Legs[schema.WorkingLeg], worth: c.Worth}
		if c.Unserved == "" {
			h.routes = w.routesWithRoom(h.demand)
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

// adopt adds the kernel's plan to the outcome.
func (r *restoration) adopt(result *rsa.Result) {
	r.Plan = unpinned(result.Assignments)
	for _, b := range result.Blocked {
		n, _ := r.service.Problem.Find(b.ID)
		r.Losses = append(r.Losses, Loss{n, b.Reason})
	}
}
