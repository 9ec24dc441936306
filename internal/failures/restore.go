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
		if err := s.search(ctx, d, routable, o); err != nil {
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

// pose returns the problem of restoring some connections, which are worth what they are in the whole plan.
func (s *Sweep) pose(d damage, connections []int) (*rsa.Problem, error) {
	p, err := schema.Pose(s.remains(d, connections), s.params())
	if err != nil {
		return nil, err
	}
	for i := range p.Connections() {
		p.Connections()[i].Worth = 0
	}
	for i, n := range connections {
		p.Connections()[i].Worth = s.worth(n)
	}
	if err := routes.Find(p, new(routes.PathCache)); err != nil {
		return nil, err
	}
	return (*rsa.Problem)(p), p.CheckSize()
}

// search adds the best restoration of some connections to an outcome.
func (s *Sweep) search(ctx context.Context, d damage, connections []int, o *Outcome) error {
	p, err := s.pose(d, connections)
	if err != nil {
		return err
	}
	tally, err := search.Prepare(ctx, p, nil, s.limits().Time, nil)
	if err == nil {
		err = tally.Run(ctx, 1, s.limits(), nil)
	}
	if err != nil {
		return err
	}
	r, err := tally.Result()
	if err != nil {
		return err
	}
	o.LowerBound, o.Status, o.Refusal = o.LowerBound+r.LowerBound, r.Status, tally.Refusal()
	o.Plan = slices.DeleteFunc(r.Assignments, func(a rsa.Assignment) bool { return a.Pinned })
	for _, b := range r.Blocked {
		n, _ := s.service.Problem.Find(b.ID)
		o.Losses = append(o.Losses, Loss{n, b.Reason})
	}
	return nil
}
