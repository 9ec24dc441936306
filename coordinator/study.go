package coordinator

import (
	"math/big"
	"time"

	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
	"symfree/internal/study"
	"symfree/kernel"
	"symfree/partition"
	"symfree/rsa"
)

// studyJob is the job of a study. An index is a cell, so a task is a batch of
// cells, and batches are split like any other range.
type studyJob struct {
	journal *study.Journal
}

func openStudy(dir rundir.Dir, run *rundir.Run) (*studyJob, error) {
	journal, err := study.OpenJournal(dir, run)
	return &studyJob{journal}, err
}

func (j *studyJob) size() *big.Int          { return big.NewInt(int64(j.journal.Cells().Total)) }
func (j *studyJob) gaps() []partition.Range { return j.journal.Gaps() }
func (j *studyJob) routes() int             { return 0 }
func (j *studyJob) limited() bool           { return false }
func (j *studyJob) progress() rsa.Progress  { return j.journal.Progress(time.Now()) }
func (j *studyJob) saver() func() error     { return j.journal.Sync }

func (j *studyJob) take(r *wire.Report) error         { return j.journal.Add(r.Rows...) }
func (j *studyJob) cover(covered partition.Part) bool { return j.journal.Has(covered.Range) }
func (j *studyJob) conclude(rundir.State) error       { return j.journal.Close() }

func (j *studyJob) compare(wire.Standing) (wire.Standing, wire.News) {
	return wire.Standing{}, wire.News{}
}

// grain is finer than a search's, as a recall waits for the cells under way, and often brings back only a few more.
func (j *studyJob) grain() grain {
	const batch, mostTasks = 4, 8192
	return grain{min(max(j.journal.Cells().Total/batch, firstTasks), mostTasks), 1}
}

// divisible is false once every cell left is under way, since a cell cannot be split.
func (j *studyJob) divisible(left *big.Int, threads int) bool {
	return left.Cmp(big.NewInt(int64(threads))) > 0
}

// doomed is true, since a cell that fails on one worker would fail on all.
func (j *studyJob) doomed(int) bool { return true }

func (j *studyJob) finished() bool {
	cells := j.journal.Cells()
	return cells.Done == cells.Total
}

func (j *studyJob) describe(s *rundir.Status) *big.Int {
	cells := j.journal.Cells()
	s.Study, s.Share, s.Warning = &cells, float64(cells.Done)/float64(cells.Total), j.journal.Warning()
	return big.NewInt(int64(cells.Done))
}

func (j *studyJob) dealer() *kernel.Dealer { return nil }
func (j *studyJob) proof() *kernel.Proof   { return nil }
