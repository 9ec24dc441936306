package coordinator

import (
	"math/big"

	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
	"symfree/kernel"
	"symfree/partition"
	"symfree/rsa"
)

// A job is what the ranges mean: combinations of one search, or cells of a study.
type job interface {
	size() *big.Int
	// gaps returns the ranges for workers to cover.
	gaps() []partition.Range
	// routes returns the number that workers must find in their copy of the problem.
	routes() int
	// take accepts what a report holds besides its ranges, or says why it is refused.
	take(*wire.Report) error
	// cover enters a range of the reporter's task, and reports whether it counts.
	cover(partition.Part) bool
	// compare returns how the job stands, and what a worker that stands at other lacks.
	compare(other wire.Standing) (wire.Standing, wire.News)
	// dealer returns the dealer of the plan's parts, if there are any.
	dealer() *kernel.Dealer
	// proof returns the ledger of the proof's subtrees, if there is one.
	proof() *kernel.Proof
	grain() grain
	// divisible reports whether it pays to take this many indices back from so many threads.
	divisible(left *big.Int, threads int) bool

	// doomed reports whether a worker's failure ends the job, when so many other workers are left.
	doomed(others int) bool
	finished() bool
	limited() bool
	progress() rsa.Progress
	describe(*rundir.Status) (covered *big.Int)
	// saver returns a function that stores the job as it stands now, on any goroutine.
	saver() func() error
	// conclude stores the job and writes its results.
	conclude(rundir.State) error
}

// A grain says how finely a job's ranges go out.
type grain struct {
	first int // the tasks that they go out in at the start
	spare int // the tasks that a recall can be counted on to leave for other workers
}
