// Package search keeps the account of one search and runs it on local threads.
// A cluster run keeps the same account in its coordinator.
package search

import (
	"context"
	"math/big"
	"slices"
	"strconv"
	"sync"
	"time"

	"symfree/kernel"
	"symfree/partition"
	"symfree/rsa"
)

// stallTurns ends a search by any means whose space is covered but proves
// nothing, as for min-frag, after this many turns without a gain.
const stallTurns = 1000

// longSize is the c from which the size of the space takes milliseconds to spell out.
const longSize = 10_000

// maxHistory is the most moments kept; then every other one is dropped.
const maxHistory = 1000

// A Tally is the best plan, the bound, the ledger and the history of a search. It
// is safe for concurrent use.
type Tally struct {
	Model *kernel.Model
	Best  *kernel.Best
	// Limited says that a limit will end the search, so that it need not give up by itself.
	Limited   bool
	outside   bool
	spool     *Spool        // if a proof file is wanted
	unwritten rsa.Bound     // of an earlier start; Best does not have it, so that it is proved again for the file
	size      func() string // in decimal, which may take a million digits

	mu        sync.Mutex
	ledger    *partition.Ledger
	history   []rsa.Moment
	trail     trail
	refusal   error
	began     time.Time // moved back by the time of earlier starts
	turns     int64
	lastGain  int64 // turns then
	baseShare float64
	baseTime  time.Duration // share and time when this start began
}

// NewTally starts the account of a search that began at the given time, from plain
// first fit. If ctx ends before that does, the first plan is a cruder one. progress may be nil.
func NewTally(ctx context.Context, model *kernel.Model, began time.Time, progress func(rsa.Progress)) *Tally {
	t := &Tally{Model: model, began: began, size: sync.OnceValue(func() string { return model.Space().Size().String() })}
	if model.Problem().HighPriority() >= longSize {
		go t.size() // so that neither the ledger nor the result has to wait for it
	}
	shown := time.Now()
	plan, plain := model.FirstPlan(func(placed float64) bool {
		if progress != nil && time.Since(shown) >= ProgressInterval {
			shown = time.Now()
			progress(rsa.Progress{Placed: placed, Elapsed: time.Since(began)})
		}
		return ctx.Err() == nil
	})
	t.Best, t.outside = model.NewBestFrom(plan, t.record), !plain && !model.Improvable()
	t.ledger = partition.NewLedger(model.Space().Size())
	t.record()
	return t
}

// Outside reports whether the search has a numeric c and a crude first plan, which lies
// outside its space. Such a search can only be closed: nothing may be pruned with that plan.
func (t *Tally) Outside() bool { return t.outside }

func (t *Tally) record() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.recordLocked()
}

func (t *Tally) recordLocked() {
	plan, bound := t.standing()
	now := rsa.Moment{Seconds: seconds(time.Since(t.began)), Value: plan.Value, LowerBound: t.Model.Problem().LowerBound(bound)}
	if plan.Highest == rsa.NoPlan {
		return
	}
	t.trail.add(plan, now.Seconds)
	if n := len(t.history); n > 0 && t.history[n-1].Value == now.Value && t.history[n-1].LowerBound == now.LowerBound {
		return
	}
	if len(t.history) == maxHistory {
		for i := range maxHistory / 2 {
			t.history[i] = t.history[2*i]
		}
		t.history = t.history[:maxHistory/2]
	}
	t.history, t.lastGain = append(t.history, now), t.turns
}

func seconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1e6 }

// Cover enters a range in the ledger.
func (t *Tally) Cover(covered partition.Part) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.ledger.Add(covered)
}

// CountTurns adds to the turns taken since this start, and returns their number.
func (t *Tally) CountTurns(n int64) int64 {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.turns += n
	return t.turns
}

// Gaps returns the ranges that are not covered.
func (t *Tally) Gaps() []partition.Range {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.ledger.Gaps()
}

// Covered returns the number of combinations covered.
func (t *Tally) Covered() *big.Int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.ledger.Covered()
}

func (t *Tally) settled() bool { return t.Best.Settled() && !t.Model.Problem().Params.Exhaustive }

// Finished reports whether nothing is left to search for.
func (t *Tally) Finished() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	patient := t.Limited && t.Model.Problem().Params.AutoK
	stalled := t.turns-t.lastGain >= stallTurns && !patient
	plan, _ := t.Best.Get()
	proved := t.unwritten.Proof != "" && t.unwritten.Highest >= t.Model.Problem().Bounded(plan)
	return t.settled() || (proved || t.ledger.Complete() && (t.Model.Exhaustible() || stalled)) && !t.awaitsProof()
}

// Progress describes the search now. timeLeft is what a time limit leaves, or 0.
func (t *Tally) Progress(timeLeft time.Duration) rsa.Progress {
	t.mu.Lock()
	defer t.mu.Unlock()
	plan, bound := t.standing()
	p := rsa.Progress{Value: plan.Value, LowerBound: t.Model.Problem().LowerBound(bound),
		Share: t.ledger.Share(), Elapsed: time.Since(t.began), Left: timeLeft}
	if gained := p.Share - t.baseShare; gained > 0 && !t.Model.Improvable() {
		const century = 100 * 365 * 24 * time.Hour
		if left := float64(p.Elapsed-t.baseTime) * (1 - p.Share) / gained; left < float64(century) && (timeLeft == 0 || left < float64(timeLeft)) {
			p.Left = time.Duration(left)
		}
	}
	return p
}

func (t *Tally) coverage() rsa.Coverage {
	covered, searched := t.ledger.Covered(), t.ledger.Searched()
	c := rsa.Coverage{Size: t.size(), Covered: t.size(), Searched: strconv.FormatUint(searched, 10)}
	if !t.ledger.Complete() {
		c.Covered = covered.String()
	}
	c.Pruned = c.Covered
	if searched > 0 {
		c.Pruned = covered.Sub(covered, new(big.Int).SetUint64(searched)).String()
	}
	return c
}

// Summary returns the figures of the search so far.
func (t *Tally) Summary() *rsa.Result {
	t.mu.Lock()
	defer t.mu.Unlock()
	plan, bound := t.standing()
	r := t.Model.Problem().Summary(plan, bound, t.coverage())
	r.Seconds = seconds(time.Since(t.began))
	r.Gains = t.gains(r)
	return r
}

// gains returns those of a search by any means that has more to find.
func (t *Tally) gains(r *rsa.Result) *rsa.Gains {
	dealer := t.Best.Dealer()
	if dealer == nil || r.Status != rsa.Stopped {
		return nil
	}
	g := rsa.GainsOf(t.history, r.Seconds)
	g.Sharing, g.Relaxing = dealer.Sharing(), !t.Best.Weighed() && t.Model.Problem().Params.Objective != rsa.MinFrag
	if proof := t.Best.Proof(); proof != nil {
		g.Proving = proof.Progress()
	}
	return &g
}

// Close draws the conclusions of a search whose threads have all stopped.
func (t *Tally) Close() {
	p := t.Model.Problem()
	if t.unwritten.Proof != "" {
		t.Best.Raise(t.unwritten)
	}
	if t.settled() {
		// The bound prunes whatever is left.
		for _, gap := range t.Gaps() {
			_ = t.Cover(partition.Part{Range: gap}) // a gap overlaps nothing
		}
	}
	plan, bound := t.Best.Get()
	capacity, exhausted := p.Instance.Capacity, len(t.Gaps()) == 0 && t.Model.Exact()
	// A small search may end before its threads have the best weights. They are worth
	// a moment more if they can prove that nothing fits, or make an optimum checkable.
	if capacity > 0 && plan.Highest > capacity && bound.Highest <= capacity || exhausted && bound.Highest < p.Bounded(plan) {
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		t.Best.Raise(t.Model.Relax(ctx))
	}
	if exhausted {
		t.Best.Raise(rsa.Bound{Highest: p.Bounded(plan), Proof: rsa.ProofExhaustion})
	}
}

// A Snapshot is all that is needed to go on with a search.
type Snapshot struct {
	Plan    *rsa.Plan
	Bound   rsa.Bound
	Ranges  []partition.Part
	History []rsa.Moment
	Elapsed time.Duration
	Groundwork
}

// Snapshot returns the search as it stands. The plan is read after the ledger, so
// it is at least as good as any that pruned a range; and the bound after the weights that prove it.
func (t *Tally) Snapshot() Snapshot {
	t.mu.Lock()
	defer t.mu.Unlock()
	s := Snapshot{Ranges: t.ledger.Parts(), History: slices.Clone(t.history), Elapsed: time.Since(t.began)}
	s.Groundwork = t.groundwork()
	s.Plan, s.Bound = t.standing()
	return s
}

// Restore takes up a snapshot in a new tally. On an error it changes nothing. warn hears of
// groundwork that has to be done again.
func (t *Tally) Restore(s Snapshot, warn func(string)) error {
	if err := t.Model.Problem().Check(s.Plan); err != nil {
		return err
	}
	if err := CheckBound(t.Model.Problem(), s.Bound, s.Plan); err != nil {
		return err
	}
	ledger := partition.NewLedger(t.Model.Space().Size())
	for _, covered := range s.Ranges {
		if err := ledger.Add(covered); err != nil {
			return err
		}
	}
	if t.outside {
		t.Best, t.outside = t.Model.NewBestFrom(s.Plan, t.record), false
	}
	t.Best.Offer(s.Plan)
	t.restoreBound(s.Bound, s.Groundwork, warn)
	t.mu.Lock()
	defer t.mu.Unlock()
	t.ledger, t.history, t.began = ledger, s.History[:min(len(s.History), maxHistory)], t.began.Add(-s.Elapsed)
	t.baseShare, t.baseTime = ledger.Share(), s.Elapsed
	t.recordLocked()
	return nil
}
