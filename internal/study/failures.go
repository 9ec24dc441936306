package study

// The failures of a plan as a study: a cell for each.

import (
	"cmp"
	"context"
	"slices"
	"time"

	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
	"symfree/internal/failures"
	"symfree/internal/files/textfile"
	"symfree/internal/present/display"
)

// The files of its folder.
const (
	failuresFile  = "sweep.json"
	failuresTable = "failures.csv"
	lostTable     = "lost.csv"
	plansDir      = "plans"
)

// Failures is the study of a sweep.
type Failures struct{ *failures.Sweep }

type frozenSweep struct {
	Format int `json:"format"`
	failures.Spec
}

func readFailures(dir rundir.Dir) (Study, error) {
	var frozen frozenSweep
	if err := dir.ReadJSON(failuresFile, &frozen); err != nil {
		return nil, err
	}
	sweep, err := failures.Open(frozen.Spec)
	return Failures{sweep}, textfile.Blame(dir.Path(failuresFile), err)
}

// Cells returns the number of failures.
func (f Failures) Cells() int { return f.Failures() }

// Freeze is that of [Study].
func (f Failures) Freeze(dir rundir.Dir) (*rundir.Run, error) {
	return freeze(dir, failuresFile, &frozenSweep{format, f.Spec})
}

// Outputs is that of [Study].
func (f Failures) Outputs() []string {
	if f.Plans {
		return []string{failuresTable, lostTable, plansDir}
	}
	return []string{failuresTable, lostTable}
}

// Title names the study.
func (f Failures) Title() string { return cmp.Or(f.Instance.Name, "plan") + ": failures" }

func (f Failures) name(cell int) string { return "the failure of " + f.Failure(cell).Name }

func (f Failures) newSolver() solver {
	return func(ctx context.Context, cell int) (wire.Row, error) {
		began := time.Now()
		o, err := f.Restore(ctx, f.Failure(cell))
		if err != nil {
			return wire.Row{}, err
		}
		row := wire.Row{Value: o.Lost, LowerBound: o.LowerBound, Status: o.Status, Hit: o.Hit, Switched: o.Switched,
			Seconds: float64(time.Since(began).Microseconds()) / 1e6}
		for _, loss := range o.Losses {
			if row.Lost == nil {
				row.Lost = wire.Losses{}
			}
			row.Lost[loss.Reason] = append(row.Lost[loss.Reason], loss.Connection)
		}
		if f.Plans {
			row.Restored = o.Plan
		}
		if o.Refusal != nil {
			row.Refusal = o.Refusal.Error()
		}
		return row, nil
	}
}

func (f Failures) suits(r wire.Row) bool {
	for reason, connections := range r.Lost {
		if !slices.Contains(display.Reasons, reason) || slices.ContainsFunc(connections, func(n int) bool { return n < 0 || n >= len(f.Instance.Connections) }) {
			return false
		}
	}
	return r.Switched >= 0 && r.Switched <= r.Hit && Restored(r) >= 0
}

// Restored returns the traffic that the row of a failure restores.
func Restored(r wire.Row) int { return r.Hit - r.Switched - r.Value }

// Losses returns the connections that the row of a failure loses, in their order.
func Losses(r wire.Row) (losses []failures.Loss) {
	for reason, connections := range r.Lost {
		for _, n := range connections {
			losses = append(losses, failures.Loss{Connection: n, Reason: reason})
		}
	}
	slices.SortFunc(losses, func(a, b failures.Loss) int { return a.Connection - b.Connection })
	return losses
}

// Worse orders the rows of failures by the traffic that they lose, then by what they take down at all, most first.
func Worse(a, b wire.Row) int {
	return cmp.Or(b.Value-a.Value, Restored(b)-Restored(a), b.Hit-a.Hit, a.Cell-b.Cell)
}
