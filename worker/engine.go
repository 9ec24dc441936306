package worker

import (
	"context"
	"errors"
	"math/big"
	"slices"
	"sync"

	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
	"symfree/internal/study"
	"symfree/kernel"
	"symfree/partition"
)

// An engine is what the ranges mean: combinations of one search, or cells of a study.
type engine interface {
	size() *big.Int
	// restless reports whether threads have work without a range.
	restless() bool
	// turn does some work on one thread, or waits a moment for some. It should end soon after ctx does.
	turn(ctx context.Context, thread int, r partition.Range) (covered partition.Part, worked bool, err error)
	// fill adds to a report what a coordinator that stands at known lacks. It is
	// called after the report's ranges are taken, so it covers all that they rest on.
	fill(r *wire.Report, known wire.Standing)
	// hasNews tells a gain or a want of this worker's from a gain that a broadcast brought.
	hasNews(known wire.Standing) bool
	// delivered hears that the coordinator took a report.
	delivered(*wire.Report, *wire.Reply)
	hear(*wire.Notice)
	// gains delivers a value when there is something to report at once.
	gains() <-chan struct{}
	// calls delivers a value when a thread, here or elsewhere, waits for the next report.
	calls() <-chan struct{}
	// join goes before the first report to a coordinator, and rest before the last. No thread runs meanwhile.
	join()
	rest()
}

// errStale is a worker's view of the folder lagging behind the coordinator's, as on NFS.
var errStale = errors.New("the run folder's files are not yet those of the coordinator")

func loadEngine(ctx context.Context, a *agent, contact *rundir.Contact) (engine, error) {
	run, err := a.dir.ReadRun()
	if err != nil {
		return nil, err
	}
	if run.Fingerprint() != contact.Fingerprint {
		return nil, errStale
	}
	if run.Search == nil {
		s, err := study.Read(a.dir, run)
		if err != nil {
			return nil, err
		}
		return newStudyEngine(s, a.Threads), nil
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
	return newSearchEngine(ctx, kernel.NewOpenModel(p), a.Threads)
}

type studyEngine struct {
	cells   int
	runners []*study.Runner

	mu   sync.Mutex
	rows []wire.Row // not yet delivered
}

func newStudyEngine(s study.Study, threads int) *studyEngine {
	e := &studyEngine{cells: s.Cells()}
	for range threads {
		e.runners = append(e.runners, study.NewRunner(s))
	}
	return e
}

func (e *studyEngine) size() *big.Int             { return big.NewInt(int64(e.cells)) }
func (e *studyEngine) restless() bool             { return false }
func (e *studyEngine) gains() <-chan struct{}     { return nil }
func (e *studyEngine) hear(*wire.Notice)          {}
func (e *studyEngine) calls() <-chan struct{}     { return nil }
func (e *studyEngine) hasNews(wire.Standing) bool { return false }
func (e *studyEngine) join()                      {}
func (e *studyEngine) rest()                      {}

func (e *studyEngine) turn(ctx context.Context, thread int, r partition.Range) (partition.Part, bool, error) {
	row, covered, err := e.runners[thread].Turn(ctx, r)
	if !covered.Empty() {
		e.mu.Lock()
		defer e.mu.Unlock()
		e.rows = append(e.rows, row)
	}
	return partition.Part{Range: covered}, true, err
}

func (e *studyEngine) fill(r *wire.Report, _ wire.Standing) {
	e.mu.Lock()
	defer e.mu.Unlock()
	r.Rows = slices.Clone(e.rows)
}

func (e *studyEngine) delivered(r *wire.Report, _ *wire.Reply) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.rows = e.rows[len(r.Rows):]
}
