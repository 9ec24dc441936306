package worker

import (
	"context"
	"math/big"
	"math/rand/v2"
	"time"

	"symfree/internal/cluster/wire"
	"symfree/internal/search"
	"symfree/kernel"
	"symfree/partition"
)

const longestNap = 50 * time.Millisecond

// searchEngine is the engine of one search.
type searchEngine struct {
	search.Exchange
	hand    *kernel.Hand // nil unless the search is by any means
	threads []*kernel.Thread
	waited  []time.Duration // by thread, since its last turn of work
	gained  chan struct{}
}

func newSearchEngine(ctx context.Context, model *kernel.Model, threads int) (*searchEngine, error) {
	gained := make(chan struct{}, 1)
	signal := func() {
		select {
		case gained <- struct{}{}:
		default:
		}
	}
	// A search by any means gets a better plan from the coordinator at once.
	plan, _ := model.FirstPlan(func(float64) bool { return !model.Improvable() && ctx.Err() == nil })
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	e := &searchEngine{Exchange: search.Exchange{Model: model, Best: model.NewBestFrom(plan, signal), Trusting: true}, waited: make([]time.Duration, threads), gained: gained}
	e.hand = e.Best.NewHand(signal)
	for range threads {
		e.threads = append(e.threads, model.NewThread(e.Best, rand.Uint64()))
	}
	return e, nil
}

func (e *searchEngine) size() *big.Int         { return e.Model.Space().Size() }
func (e *searchEngine) restless() bool         { return e.Model.Improvable() }
func (e *searchEngine) gains() <-chan struct{} { return e.gained }

func (e *searchEngine) hear(n *wire.Notice) {
	_ = e.Take(n.News) // unsound news changes nothing
	if e.hand == nil {
		return
	}
	e.hand.Recall(n.Overtaken)
	if n.Standing != (wire.Standing{}) {
		e.hand.Expect(n.Standing.Dealing)
	}
}

func (e *searchEngine) fill(r *wire.Report, known wire.Standing) {
	r.Standing, r.News = e.Compare(known)
	if e.hand != nil {
		var finished []kernel.Part
		finished, r.Hand.Held, r.Hand.Wanted = e.hand.Show()
		for _, part := range finished {
			r.Hand.Finished = append(r.Hand.Finished, wire.PlanPart(part))
		}
	}
}

func (e *searchEngine) delivered(r *wire.Report, reply *wire.Reply) {
	_ = e.Take(reply.News)
	if e.hand == nil {
		return
	}
	var dealt []kernel.Part
	for _, part := range reply.Deal.Dealt {
		dealt = append(dealt, kernel.Part(part))
	}
	// If the dealer ran out, the threads search the whole plan until the next reply.
	e.hand.Expect(reply.Standing.Dealing && len(dealt) >= r.Hand.Wanted)
	e.hand.Give(len(r.Hand.Finished), dealt)
	e.hand.Recall(reply.Deal.Overtaken)
	e.hand.Lead(reply.Deal.Lead, reply.Deal.Threads)
}

func (e *searchEngine) turn(_ context.Context, thread int, r partition.Range) (covered partition.Part, worked bool, err error) {
	if r.Empty() && e.Best.Settled() {
		time.Sleep(10 * time.Millisecond) // the coordinator is about to end the run
	}
	covered = e.threads[thread].Turn(r)
	worked = !e.threads[thread].Waiting()
	if worked {
		e.waited[thread] = 0
	} else { // a long wait, as for the relaxation, should leave the cores to others
		nap := min(time.Millisecond+e.waited[thread]/8, longestNap)
		time.Sleep(nap)
		e.waited[thread] += nap
	}
	return covered, worked, nil
}
