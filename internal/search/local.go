package search

import (
	"context"
	"errors"
	"sync"
	"time"

	"symfree/internal/problem/earlier"
	"symfree/internal/problem/schema"
	"symfree/internal/search/pool"
	"symfree/kernel"
	"symfree/partition"
	"symfree/rsa"
)

// DefaultK is the number of paths where none is given, and the one that k auto starts from.
const DefaultK = 4

// DefaultTimeLimit ends a local search by any means that was given no limit.
const DefaultTimeLimit = 10 * time.Second

// ProgressInterval is the time between two reports of progress.
const ProgressInterval = 200 * time.Millisecond

// StartPlace is the place that the errors of [StartPlan] name.
const StartPlace = "starting plan"

// StartPlan turns an earlier result, or nil, into a plan to start from. It adds the connections that the result lacks.
func StartPlan(p *rsa.Problem, start *rsa.Result) (*rsa.Plan, error) {
	if start == nil {
		return nil, nil
	}
	if p.Params.C != rsa.All || p.Params.Exhaustive {
		return nil, &rsa.InputError{Place: StartPlace, Cause: "it needs -c all without --exhaustive; other searches give exactly the value of their own space"}
	}
	wider := p.Clone()
	plan, lacking, err := earlier.Plan((*schema.Problem)(wider), start, true)
	if fault, ok := errors.AsType[*rsa.InputError](err); ok {
		fault.Place = StartPlace
	}
	if err != nil {
		return nil, err
	}
	for i, j := range plan.Route { // more routes in the problem would renumber its space
		if int(j) >= len(p.Demands[i].Routes) {
			plan.Route[i], plan.Added = ^int32(len(plan.Added)), append(plan.Added, wider.Demands[i].Routes[j])
		}
	}
	if lacking == nil {
		return plan, nil
	}
	plan = kernel.NewModel(p).Complete(plan, lacking)
	if err := p.Check(plan); err != nil { // as when the fibres among pins can no longer be dealt
		return nil, &rsa.InputError{Place: StartPlace, Cause: "the connections that it lacks cannot be added: " + err.Error()}
	}
	return plan, nil
}

// AddRoutes gives a problem with AutoK the routes that must be there before its search,
// in at most half of a time limit. A search by any means needs none, but for min-frag.
func AddRoutes(ctx context.Context, p *rsa.Problem, limit time.Duration) rsa.Bound {
	if p.HighPriority() == p.Free && kernel.AddAllRoutes(p) || p.Params.C == rsa.All && !p.Params.Exhaustive && p.Params.Objective != rsa.MinFrag {
		return rsa.Bound{}
	}
	if limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, limit/2)
		defer cancel()
	}
	return kernel.AddRoutes(ctx, p)
}

// Prepare makes a problem ready and starts its tally, from an earlier result if there is one.
func Prepare(ctx context.Context, p *rsa.Problem, start *rsa.Result, limit time.Duration, progress func(rsa.Progress)) (*Tally, error) {
	began := time.Now()
	plan, err := StartPlan(p, start)
	if err != nil {
		return nil, err
	}
	var bound rsa.Bound
	if p.Params.AutoK {
		bound = AddRoutes(ctx, p, limit)
	}
	if limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, began.Add(limit))
		defer cancel()
	}
	t := NewTally(ctx, kernel.NewOpenModel(p), began, progress)
	t.Best.Raise(bound)
	if plan != nil {
		t.Best.Offer(plan)
	}
	return t, nil
}

// Run searches on local threads until the tally is finished, a limit is reached or
// ctx ends, and then closes the tally. progress may be nil.
func (t *Tally) Run(ctx context.Context, threads int, limits rsa.Limits, progress func(rsa.Progress)) error {
	var fault error
	var once sync.Once
	t.Limited = limits != rsa.Limits{}
	deadline := t.began.Add(limits.Time)
	var all []*kernel.Thread
	turn := func(id int) pool.Turn {
		thread := t.Model.NewThread(t.Best, uint64(id))
		all = append(all, thread)
		return func(r partition.Range) (partition.Range, bool) {
			covered := thread.Turn(r)
			if thread.Waiting() { // for the first thread, which never waits
				thread.Nap(time.Millisecond)
				return covered.Range, ctx.Err() == nil
			}
			if !covered.Empty() {
				if err := t.Cover(covered); err != nil {
					once.Do(func() { fault = err })
					return covered.Range, false
				}
			}
			spent := t.CountTurns(1) == limits.Turns || limits.Time > 0 && time.Now().After(deadline)
			return covered.Range, !spent && ctx.Err() == nil && !t.Finished()
		}
	}
	// Most small searches end in their first turn, before another thread could start.
	turns, rest := []pool.Turn{turn(0)}, t.Model.Space().All()
	if t.outside {
		return nil
	}
	if first, more := turns[0](rest); more {
		for id := 1; id < threads; id++ {
			turns = append(turns, turn(id))
		}
		rest.Lo = first.Hi
		stop := t.watch(progress, limits.Time)
		pool.Start(turns, t.Model.Improvable(), rest).Wait()
		stop()
	}
	for _, thread := range all {
		thread.Release()
	}
	t.Close()
	return fault
}

// watch reports progress until the function that it returns is called.
func (t *Tally) watch(progress func(rsa.Progress), limit time.Duration) (stop func()) {
	if progress == nil {
		return func() {}
	}
	ticker, quit := time.NewTicker(ProgressInterval), make(chan struct{})
	go func() {
		for {
			select {
			case <-quit:
				return
			case <-ticker.C:
				progress(t.Progress(max(0, limit-time.Since(t.began))))
			}
		}
	}()
	return func() {
		ticker.Stop()
		quit <- struct{}{}
	}
}
