package study

import (
	"context"
	"fmt"
	"math/big"
	"time"

	"symfree/internal/cluster/wire"
	"symfree/internal/search"
	"symfree/partition"
	"symfree/rsa"
)

// A Runner runs cells on one thread.
type Runner struct {
	grid    *Grid
	setting setting
	widest  *rsa.Problem // of setting, with the study's largest k
}

// NewRunner returns a runner for one thread.
func (g *Grid) NewRunner() *Runner { return &Runner{grid: g} }

// Turn runs the first cell of a range, and returns its row and the range of that
// one cell. The range is empty if ctx cut the cell short.
func (r *Runner) Turn(ctx context.Context, cells partition.Range) (wire.Row, partition.Range, error) {
	if cells.Empty() {
		return wire.Row{}, partition.Range{}, nil
	}
	index := int(cells.Lo.Int64())
	c := r.grid.cell(index)
	row, err := r.run(ctx, c)
	if err != nil {
		return row, partition.Range{}, fmt.Errorf("cell %d of the study (%s): %w", index, r.grid.describe(c), err)
	}
	row.Cell = index
	if ctx.Err() != nil {
		return row, partition.Range{}, nil
	}
	return row, partition.Range{Lo: cells.Lo, Hi: big.NewInt(int64(index + 1))}, nil
}

func (r *Runner) problem(c cell) (p *rsa.Problem, err error) {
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

func (r *Runner) run(ctx context.Context, c cell) (wire.Row, error) {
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
	return rowOf(tally)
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
