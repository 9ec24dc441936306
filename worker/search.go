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
	"symfree/rsa"
)

const longestNap = 50 * time.Millisecond

// searchEngine is the engine of one search.
type searchEngine struct {
	search.Exchange
	hand           *kernel.Hand      // nil unless the search is by any means
	subtrees       *kernel.ProofHand // nil unless it has a proof
	threads        []*kernel.Thread
	waited         []time.Duration // by thread, since its last turn of work
	gained, called bell
}

// A bell holds one value once it has been rung, however often.
type bell chan struct{}

func (b bell) ring() {
	select {
	case b <- struct{}{}:
	default:
	}
}

func (b bell) hush() {
	select {
	case <-b:
	default:
	}
}

func newSearchEngine(ctx context.Context, model *kernel.Model, threads int) (*searchEngine, error) {
	// A search by any means gets a better plan from the coordinator at once.
	plan, _ := model.FirstPlan(func(float64) bool { return !model.Improvable() && ctx.Err() == nil })
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	e := &searchEngine{threads: make([]*kernel.Thread, threads), waited: make([]time.Duration, threads), gained: make(bell, 1), called: make(bell, 1)}
	e.startFrom(model, plan)
	return e, nil
}

func (e *searchEngine) startFrom(model *kernel.Model, plan *rsa.Plan) {
	e.Exchange = search.Exchange{Model: model, Best: model.NewBestFrom(plan, e.gained.ring)}
	e.hand, e.subtrees = e.Best.NewHand(e.gained.ring), e.Best.NewProofHand(e.called.ring)
	for n := range e.threads {
		e.threads[n] = model.NewThread(e.Best, rand.Uint64())
	}
}

// join forgets a bound that an earlier coordinator had from a tree. This one may lack that tree's pieces, and must then close it again.
func (e *searchEngine) join() {
	if plan, bound := e.Best.Get(); bound.Proof == rsa.ProofRouting && e.subtrees != nil {
		e.startFrom(e.Model, plan)
	}
}

func (e *searchEngine) rest() {
	for _, thread := range e.threads {
		thread.Release()
	}
}

func (e *searchEngine) size() *big.Int         { return e.Model.Space().Size() }
func (e *searchEngine) restless() bool         { return e.Model.Improvable() }
func (e *searchEngine) gains() <-chan struct{} { return e.gained }
func (e *searchEngine) calls() <-chan struct{} { return e.called }

func (e *searchEngine) hear(n *wire.Notice) {
	_ = e.Take(n.News) // unsound news changes nothing
	if e.hand == nil {
		return
	}
	if n.Ask {
		e.called.ring()
	}
	e.hand.Recall(n.Overtaken)
	if n.Standing != (wire.Standing{}) {
		e.hand.Expect(n.Standing.Dealing)
	}
}

func (e *searchEngine) hasNews(known wire.Standing) bool {
	if _, news := e.Compare(known); news != (wire.News{}) || e.hand == nil {
		return news != wire.News{}
	}
	finished, _, wanted := e.hand.Show()
	return len(finished) > 0 || wanted > 0
}

func (e *searchEngine) fill(r *wire.Report, known wire.Standing) {
	r.Standing, r.News = e.Compare(known)
	if e.subtrees != nil {
		e.called.hush()
		r.Proof = e.subtrees.Ask()
	}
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
	e.hand.Lead(true, reply.Deal.Threads) // as every worker does, so that none depends on another
	if e.subtrees != nil && reply.Proof != nil {
		_ = e.subtrees.Take(reply.Proof) // a damaged one is as good as lost
	}
}

func (e *searchEngine) turn(_ context.Context, thread int, r partition.Range) (covered partition.Part, worked bool, err error) {
	if e.Best.Settled() {
		if _, bound := e.Best.Get(); r.Empty() || e.Meets(bound.Highest) {
			time.Sleep(10 * time.Millisecond) // the coordinator ends the run, once it has checked that bound
			return partition.Part{Range: partition.Range{Lo: r.Lo, Hi: r.Lo}}, false, nil
		}
	}
	covered = e.threads[thread].Turn(r)
	worked = !e.threads[thread].Waiting()
	if worked {
		e.waited[thread] = 0
	} else { // a long wait, as for the relaxation, should leave the cores to others
		nap := min(time.Millisecond+e.waited[thread]/8, longestNap)
		e.threads[thread].Nap(nap)
		e.waited[thread] += nap
	}
	return covered, worked, nil
}
