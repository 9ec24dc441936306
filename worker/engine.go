package worker

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
	"symfree/internal/search"
	"symfree/internal/study"
	"symfree/kernel"
	"symfree/partition"
)

// An engine is what the ranges mean: combinations of one search, or cells of a study.
type engine interface {
	size() *big.Int
	// restless reports whether threads have work without a range.
	restless() bool
	// turn does some work on one thread. It should end soon after ctx does.
	turn(ctx context.Context, thread int, r partition.Range) (partition.Part, error)
	// fill adds to a report what a coordinator that stands at known lacks. It is
	// called after the report's parts are taken, so it covers all that they rest on.
	fill(r *wire.Report, known wire.Standing)
	// delivered hears that the coordinator took a report.
	delivered(r *wire.Report)
	take(wire.News)
	// gains delivers a value when there is something to report at once.
	gains() <-chan struct{}
}

// errStale is a worker's view of the folder lagging behind the coordinator's, as on NFS.
var errStale = errors.New("the run folder's files are not yet those of the coordinator")

func loadEngine(a *agent, contact *rundir.Contact) (engine, error) {
	run, err := a.dir.ReadRun()
	if err != nil {
		return nil, err
	}
	if run.Fingerprint() != contact.Fingerprint {
		return nil, errStale
	}
	if run.Search == nil {
		grid, err := study.Read(a.dir, run)
		if err != nil {
			return nil, err
		}
		return newStudyEngine(grid, a.Threads), nil
	}
	p, err := a.dir.ReadProblem(run)
	if err == nil && p.Params.AutoK {
		_, err = a.dir.ReadRoutes(run, p)
	}
	if err != nil {
		return nil, err
	}
	if rundir.CountRoutes(p) != contact.Routes {
		return nil, errStale
	}
	return newSearchEngine(kernel.NewOpenModel(p), a.Threads), nil
}

type searchEngine struct {
	search.Exchange
	threads []*kernel.Thread
	gained  chan struct{}
}

func newSearchEngine(model *kernel.Model, threads int) *searchEngine {
	e := &searchEngine{gained: make(chan struct{}, 1)}
	e.Model, e.Best = model, model.NewBest(func() {
		select {
		case e.gained <- struct{}{}:
		default:
		}
	})
	for range threads {
		e.threads = append(e.threads, model.NewThread(e.Best, rand.Uint64()))
	}
	return e
}

func (e *searchEngine) size() *big.Int         { return e.Model.Space().Size() }
func (e *searchEngine) restless() bool         { return e.Model.Improvable() }
func (e *searchEngine) gains() <-chan struct{} { return e.gained }
func (e *searchEngine) delivered(*wire.Report) {}

func (e *searchEngine) take(news wire.News) { _ = e.Take(news) } // unsound news changes nothing

func (e *searchEngine) fill(r *wire.Report, known wire.Standing) {
	r.Standing, r.News = e.Compare(known)
}

func (e *searchEngine) turn(_ context.Context, thread int, r partition.Range) (partition.Part, error) {
	if r.Empty() && e.Best.Settled() {
		time.Sleep(10 * time.Millisecond) // the coordinator is about to end the run
	}
	return e.threads[thread].Turn(r), nil
}

type studyEngine struct {
	grid    *study.Grid
	runners []*study.Runner

	mu   sync.Mutex
	rows []wire.Row // not yet delivered
}

func newStudyEngine(grid *study.Grid, threads int) *studyEngine {
	e := &studyEngine{grid: grid}
	for range threads {
		e.runners = append(e.runners, grid.NewRunner())
	}
	return e
}

func (e *studyEngine) size() *big.Int         { return big.NewInt(int64(e.grid.Cells())) }
func (e *studyEngine) restless() bool         { return false }
func (e *studyEngine) gains() <-chan struct{} { return nil }
func (e *studyEngine) take(wire.News)         {}

func (e *studyEngine) turn(ctx context.Context, thread int, r partition.Range) (partition.Part, error) {
	row, covered, err := e.runners[thread].Turn(ctx, r)
	if !covered.Empty() {
		e.mu.Lock()
		defer e.mu.Unlock()
		e.rows = append(e.rows, row)
	}
	return partition.Part{Range: covered}, err
}

func (e *studyEngine) fill(r *wire.Report, _ wire.Standing) {
	e.mu.Lock()
	defer e.mu.Unlock()
	r.Rows = slices.Clone(e.rows)
}

func (e *studyEngine) delivered(r *wire.Report) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.rows = e.rows[len(r.Rows):]
}
