package search

// A result passes the verifier. Checking every plan as it is found would slow the search, so
// the tally keeps a trail of them, and goes back along it if the last is refused.

import (
	"fmt"
	"slices"
	"time"

	"symfree/partition"
	"symfree/rsa"
)

// A trail holds at most trailEntries routes over all its plans, which is 2 MB, but always shortestTrail plans.
const trailEntries, shortestTrail = 1 << 18, 6

// A trail is the plans that were the best, oldest first. It has the first and the latest, and grows sparse between them.
type trail []step

type step struct {
	plan    *rsa.Plan
	seconds float64 // when it was last known as the best
}

func (t *trail) add(plan *rsa.Plan, seconds float64) {
	steps := *t
	if n := len(steps); n > 0 && steps[n-1].plan == plan {
		steps[n-1].seconds = seconds
		return
	}
	if n := len(steps); n >= max(shortestTrail, trailEntries/(len(plan.Route)+1)) {
		kept := steps[:0]
		for i, s := range steps {
			if i%2 == 0 || i >= n/2 {
				kept = append(kept, s)
			}
		}
		clear(steps[len(kept):])
		steps = kept
	}
	steps = append(steps, step{plan, seconds})
	*t = steps
}

// Refused words the verifier's refusal of a plan that the search made.
func Refused(cause error) error {
	return fmt.Errorf("the search made a plan that the verifier refuses, which is a bug: %w", cause)
}

// Result returns the best plan that the verifier passes. The search's threads must have stopped.
// If that plan is not the last, the tally goes back to it, and [Tally.Refusal] says why.
func (t *Tally) Result() (*rsa.Result, error) {
	if plan, bound := t.Best.Get(); plan.Highest == rsa.NoPlan {
		return nil, t.noPlan(plan, bound)
	}
	r, refused := t.verified()
	if refused == nil {
		return r, nil
	}
	_, bound := t.Best.Get()
	bounds := []rsa.Bound{bound, {}} // it may be the bound that is wrong
	if bound.Proof == rsa.ProofExhaustion {
		bounds = bounds[1:]
	}
	steps, history := slices.Clone(t.trail), slices.Clone(t.history)
	for _, s := range slices.Backward(steps) {
		if t.Model.Problem().Check(s.plan) != nil {
			continue
		}
		for _, bound := range bounds {
			t.retreat(s, bound, history)
			if r, err := t.verified(); err == nil {
				t.refusal = fmt.Errorf("%w; the result is the last good plan, of value %d", Refused(refused), r.Value)
				return r, nil
			}
		}
	}
	return nil, Refused(refused)
}

// Refusal says why [Tally.Result] went back to an earlier plan, or is nil.
func (t *Tally) Refusal() error { return t.refusal }

// retreat puts the search back to an earlier plan. The ledger starts anew, as its ranges were pruned with later ones.
func (t *Tally) retreat(to step, bound rsa.Bound, history []rsa.Moment) {
	t.Best = t.Model.NewBestFrom(to.plan, nil)
	t.Best.Raise(bound)
	_, bound = t.Best.Get()
	t.mu.Lock()
	defer t.mu.Unlock()
	t.ledger, t.baseShare = partition.NewLedger(t.Model.Space().Size()), 0
	t.history = slices.DeleteFunc(slices.Clone(history), func(m rsa.Moment) bool {
		return m.Seconds >= to.seconds && m.Value != to.plan.Value || m.LowerBound > t.Model.Problem().LowerBound(bound)
	})
	t.recordLocked()
}

func (t *Tally) verified() (*rsa.Result, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	p, elapsed := t.Model.Problem(), time.Since(t.began)
	plan, bound := t.Best.Get()
	r := p.Result(plan, bound, t.coverage())
	r.Seconds, r.History = seconds(elapsed), slices.Clone(t.history)
	r.Gains = t.gains(r)
	return r, p.Verify(r)
}
