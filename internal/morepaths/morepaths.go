// Package morepaths finds out, beside a search on k paths, whether more paths could
// lower the highest slot by over 1%.
//
// A low bound for any route is no evidence of that, as the bound may just be weak.
// Evidence is a routing whose busiest link carries less than k paths allow, a bound
// that falls once it has been worked out in full, or a plan below the bound on k paths.
// With fibres, protection or limits on paths, only the last counts.
package morepaths

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"symfree/kernel"
	"symfree/rsa"
	"symfree/worker"
)

const (
	worthwhile = 0.99 // of the highest slot

	// The trial gets as long as the search took, within these times and the time limit.
	leastTime, mostTime = 250 * time.Millisecond, 1500 * time.Millisecond
	// mostConnections keeps one step of the trial well within mostTime.
	mostConnections = 100_000

	// On 17 backbones, two steps showed every gain of over 5%.
	balanceSteps = 8
	// A search with k auto is tried if it is small, or if the first search was not quick.
	trialTurns, smallSearch, quickSearch = 10, 100, 100 * time.Millisecond
)

// A Trial runs at the end of a search: after it, or beside it if its time limit is near.
type Trial struct {
	p     *rsa.Problem
	began time.Time
	limit time.Duration
	timer *time.Timer
	once  sync.Once
	done  chan struct{}

	mu        sync.Mutex
	onK, wide int         // the busiest link's load: at least, on k paths; at most, on any
	auto      *rsa.Result // of the search with k auto, if it ended in time
}

// Begin is called as a search of p begins, with its time limit or 0.
func Begin(ctx context.Context, p *rsa.Problem, limit time.Duration) *Trial {
	t := &Trial{p: p, began: time.Now(), limit: limit, done: make(chan struct{})}
	if limit > 0 && t.applies() && p.Params.C == rsa.All && p.Params.Objective == rsa.MinMax {
		t.timer = time.AfterFunc(limit-min(limit/5, mostTime), func() { t.start(ctx) })
	}
	return t
}

func (t *Trial) applies() bool {
	return !t.p.Params.AutoK && t.p.Params.Objective != rsa.MinBlocking && t.p.Free > 0 && t.p.Free <= mostConnections
}

// loadsTell reports whether loads are evidence: each link is one spectrum, and each
// connection is free to take its lightest path.
func loadsTell(in *rsa.Instance) bool {
	return len(in.Disjoint) == 0 && !slices.ContainsFunc(in.Links, func(l rsa.Link) bool { return l.Fibres > 1 }) &&
		!slices.ContainsFunc(in.Connections, func(c rsa.Connection) bool {
			return c.Protection != "" || c.MaxKm > 0 || c.MaxHops > 0 || len(c.Via) > 0 || c.Regenerators > 0 || c.Avoid != nil || c.Tuning != nil || c.Grid > 1
		})
}

// Gains is called once, with the search's result. It reports whether more paths could
// do over 1% better, or fit where k paths cannot. If ctx ends, it goes by what is known.
func (t *Trial) Gains(ctx context.Context, r *rsa.Result) bool {
	if t.timer != nil {
		t.timer.Stop()
	}
	misfit := r.Fit != nil && !r.Fit.Fits
	// Algorithm 1 keeps most connections on their first path, and min-frag has no use for a low slot.
	if !t.applies() || !misfit && (r.Objective != rsa.MinMax || !r.CAll && r.Status != rsa.Optimal) {
		return false
	}
	below := func(slot, reference int) bool {
		return float64(slot) < worthwhile*float64(reference) || misfit && slot <= r.Fit.Capacity && r.Fit.Capacity < reference
	}
	if t.limit == 0 || time.Since(t.began) < t.limit {
		if !below(anyRoute(t.p).WeightBound(weightsOf(t.p, r.Certificate)), r.HighestSlot) {
			return false
		}
		ctx, cancel := t.within(ctx)
		defer cancel()
		t.start(ctx)
		select {
		case <-t.done:
		case <-ctx.Done():
		}
	}
	needed := r.LowerBound
	if misfit {
		needed = r.Fit.Needed
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.onK > 0 && below(t.wide, t.onK) ||
		t.auto != nil && (below(t.auto.Value, needed) || loadsTell(t.p.Instance) && below(t.auto.LowerBound, r.Certificate.Highest()))
}

// within returns a context that ends when the trial's time is up.
func (t *Trial) within(ctx context.Context) (context.Context, context.CancelFunc) {
	gone := time.Since(t.began)
	left := min(max(gone, leastTime), mostTime)
	if t.limit > 0 {
		left = min(left, t.limit-gone)
	}
	return context.WithTimeout(ctx, left)
}

func (t *Trial) start(ctx context.Context) {
	t.once.Do(func() {
		search := t.p.Params.C == rsa.All && (t.p.Free <= smallSearch || time.Since(t.began) > quickSearch)
		ctx, cancel := t.within(ctx)
		go func() {
			defer close(t.done)
			defer cancel()
			if shown := loadsTell(t.p.Instance) && t.balance(ctx); !shown && search {
				t.search(ctx)
			}
		}()
	})
}

// balance compares the loads on k paths and on any, and reports whether they show a gain.
func (t *Trial) balance(ctx context.Context) bool {
	few, all := newBalance(t.p), newBalance(anyRoute(t.p))
	for step := 0; step < balanceSteps && ctx.Err() == nil; step++ {
		few.step()
		all.step()
		if onK := t.p.WeightBound(few.weights); all.upper < float64(onK) {
			// The bound knows of the widest connection and the highest pin, which loads do not.
			wide := max(int(math.Ceil(all.upper-1e-3)), all.p.WeightBound(all.weights))
			t.mu.Lock()
			t.onK, t.wide = onK, wide
			t.mu.Unlock()
			if float64(wide) < worthwhile*float64(onK) {
				return true
			}
		}
	}
	return false
}

func (t *Trial) search(ctx context.Context) {
	if ctx.Err() != nil {
		return
	}
	p := anyRoute(t.p)
	bound := kernel.AddRoutes(ctx, p)
	r, err := worker.Solve(ctx, p, worker.Options{Threads: 1, Limits: rsa.Limits{Turns: trialTurns}})
	if err == nil && ctx.Err() == nil { // the bound of a search that was cut short is weak
		t.mu.Lock()
		defer t.mu.Unlock()
		r.LowerBound = max(r.LowerBound, bound.Highest)
		t.auto = r
	}
}

// anyRoute returns a copy of a problem that asks for the lowest highest slot on any route.
func anyRoute(p *rsa.Problem) *rsa.Problem {
	q := p.Clone()
	q.Params.AutoK, q.Params.Objective, q.Params.Exhaustive = true, rsa.MinMax, false
	return q
}

// weightsOf returns a certificate's weight for each link.
func weightsOf(p *rsa.Problem, c *rsa.Certificate) []int64 {
	given := map[rsa.LinkRef]int64{}
	if c != nil {
		for _, w := range c.Weights {
			given[rsa.LinkRef{Source: w.Source, Target: w.Target, Parallel: w.Parallel}] = w.Weight
		}
	}
	weights := make([]int64, len(p.Instance.Links))
	for l, link := range p.Instance.Links {
		weights[l] = given[rsa.LinkRef{Source: link.Source, Target: link.Target, Parallel: link.Parallel}]
	}
	return weights
}
