package study

import (
	"context"
	"slices"
	"time"

	"symfree/internal/cluster/wire"
	"symfree/internal/search"
	"symfree/rsa"
)

// A searcher runs the cells of a grid on one thread.
type searcher struct {
	grid    *Grid
	setting setting
	widest  *rsa.Problem // of setting, with the study's largest k
}

func (g *Grid) newSearcher() *searcher { return &searcher{grid: g} }

func (g *Grid) newSolver() solver {
	r := g.newSearcher()
	return func(ctx context.Context, index int) (wire.Row, error) { return r.run(ctx, g.cell(index)) }
}

func (r *searcher) problem(c cell) (p *rsa.Problem, err error) {
	if c.k == word {
		return r.grid.problem(c, search.DefaultK, true)
	}
	if r.widest == nil || r.setting != c.setting {
		if r.widest, err = r.grid.problem(c, r.grid.widestK(), false); err != nil {
			return nil, err
		}
		r.setting = c.setting
	}
	return r.widest.Narrow(int(c.k), int(c.c)), nil
}

func (r *searcher) run(ctx context.Context, c cell) (wire.Row, error) {
	p, err := r.problem(c)
	if err != nil {
		return wire.Row{}, err
	}
	limits := rsa.Limits{Time: time.Duration(r.grid.Seconds * float64(time.Second)), Turns: r.grid.Budget}
	if limits == (rsa.Limits{}) && c.c == rsa.All {
		limits.Time = search.DefaultTimeLimit
	}
	tally, err := search.Prepare(ctx, p, nil, limits.Time, nil)
	if err == nil {
		err = tally.Run(ctx, 1, limits, nil)
	}
	if err != nil {
		return wire.Row{}, err
	}
	row, err := rowOf(tally)
	if growth := r.grid.Growth; err == nil && growth != nil && c.growth == slices.Max(growth) && c.objective != rsa.MinFrag {
		row.Weights = r.grid.bottleneck(ctx, p)
	}
	return row, err
}

// rowOf returns the figures of the best plan of a closed search that passes the check.
func rowOf(tally *search.Tally) (wire.Row, error) {
	p := tally.Model.Problem()
	if plan, _ := tally.Best.Get(); plan.Highest == rsa.NoPlan || p.Check(plan) != nil {
		if _, err := tally.Result(); err != nil {
			return wire.Row{}, err
		}
	}
	s := tally.Summary()
	high, all := 0, 0
	for i, d := range p.Demands {
		all += d.Routes[0].Slots
		if i < p.HighPriority() {
			high = all
		}
	}
	row := wire.Row{C: s.C, K: s.K, Value: s.Value, LowerBound: s.LowerBound, SPLB: s.SPLB, Status: s.Status,
		Seconds: s.Seconds, Share: float64(high) / float64(max(all, 1)), Offered: s.Offered, Blocked: map[rsa.Reason]int{}}
	for _, b := range s.Blocked {
		row.Blocked[b.Reason]++
	}
	if refusal := tally.Refusal(); refusal != nil {
		row.Refusal = refusal.Error()
	}
	return row, nil
}
