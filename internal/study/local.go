package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"symfree/internal/cluster/rundir"
	"symfree/internal/search"
	"symfree/internal/search/pool"
	"symfree/partition"
	"symfree/rsa"
)

// hold locks a folder, stores a study in it, and passes its journal to work.
func hold(s Study, dir rundir.Dir, work func(*Journal) error) error {
	unlock, err := dir.Lock()
	if err != nil {
		return err
	}
	defer unlock()
	run, err := s.Freeze(dir)
	if err != nil {
		return err
	}
	j, err := OpenJournal(dir, run)
	if err != nil {
		return err
	}
	return work(j)
}

// Prepare stores a study in a folder, for a cluster to run.
func Prepare(s Study, dir rundir.Dir) error {
	return hold(s, dir, func(j *Journal) error {
		if _, err := dir.ReadStatus(); err == nil {
			return nil
		}
		return dir.WriteStatus(rundir.Status{State: rundir.Interrupted, Waiting: "it is prepared, and has not begun", Study: new(j.Cells())})
	})
}

// Run runs the cells that a folder lacks on local threads, until all are done or
// ctx ends, and writes the tables and figures.
func Run(ctx context.Context, s Study, dir rundir.Dir, threads int, progress func(rsa.Progress)) error {
	return hold(s, dir, func(j *Journal) error { return j.run(ctx, threads, progress) })
}

func (j *Journal) run(ctx context.Context, threads int, progress func(rsa.Progress)) error {
	save := func(state rundir.State, cause string) error {
		cells := j.Cells()
		return cmp.Or(j.Sync(), j.dir.WriteStatus(rundir.Status{State: state, Error: cause, Warning: j.Warning(), Workers: 1, Threads: threads, Study: &cells,
			Share: float64(cells.Done) / float64(cells.Total), Rate: fmt.Sprintf("%.4g", float64(cells.Done-j.resumed)/time.Since(j.began).Seconds())}))
	}
	if err := save(rundir.Running, ""); err != nil {
		return err
	}
	if err := cmp.Or(j.work(ctx, threads, progress, func() error { return save(rundir.Running, "") }), j.Close()); err != nil {
		_ = save(rundir.Failed, err.Error()) // the first error is the one to tell
		return err
	}
	if len(j.Gaps()) > 0 {
		return save(rundir.Interrupted, "")
	}
	return save(rundir.Finished, "")
}

var errDone = errors.New("all cells are done")

func (j *Journal) work(parent context.Context, threads int, progress func(rsa.Progress), save func() error) error {
	ctx, cancel := context.WithCancelCause(parent)
	turns := make([]pool.Turn, threads)
	for i := range turns {
		runner := NewRunner(j.study)
		turns[i] = func(cells partition.Range) (partition.Range, bool) {
			row, done, err := runner.Turn(ctx, cells)
			if !done.Empty() {
				err = j.Add(row)
			}
			if err != nil {
				cancel(err)
			}
			return done, ctx.Err() == nil
		}
	}
	p := pool.Start(turns, false)
	p.Give(j.Gaps())
	ticker := time.NewTicker(search.ProgressInterval)
	defer ticker.Stop()
	for ticks := 1; ctx.Err() == nil; ticks++ {
		select {
		case <-ctx.Done():
		case <-p.Drained():
			cancel(errDone)
		case now := <-ticker.C:
			progress(j.Progress(now))
			if ticks%5 == 0 {
				if err := save(); err != nil {
					cancel(err)
				}
			}
		}
	}
	cancel(nil)
	p.Stop()
	p.Wait()
	if err := context.Cause(ctx); !errors.Is(err, errDone) && !errors.Is(err, context.Cause(parent)) {
		return err
	}
	return nil
}
