package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/big"
	"os"
	"time"

	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
	"symfree/internal/files/safefile"
	"symfree/internal/search"
	"symfree/kernel"
	"symfree/partition"
	"symfree/rsa"
)

// searchJob is the job of one search.
type searchJob struct {
	cfg      *Config
	dir      rundir.Dir
	run      *rundir.Run
	tally    *search.Tally
	exchange search.Exchange
	checker  *checker
	spool    *search.Spool // nil unless a proof file is wanted
	short    string        // why that file proves less than the result claims
	began    time.Time     // by the config's clock
	asleep   time.Duration // the time spent suspended that the tally knows of
	before   rsa.Limits    // spent by earlier starts
	checked  *rsa.Plan     // the last that was saved; one saver runs at a time
	result   *rsa.Result
}

func openSearch(ctx context.Context, cfg *Config, run *rundir.Run, p *rsa.Problem) (*searchJob, error) {
	j := &searchJob{cfg: cfg, dir: rundir.Dir(cfg.Dir), run: run, began: cfg.clock.Now()}
	start, bound, err := j.prepare(ctx, p.Clone())
	if err != nil {
		return nil, err
	}
	if j.tally.Model.Coverable() && len(j.size().Bytes()) > maxIndexBytes {
		return nil, &rsa.InputError{Place: "c", Cause: fmt.Sprintf("with %d connections an index passes the %d bytes that a cluster run allows; use -c all or a smaller c", p.HighPriority(), maxIndexBytes)}
	}
	if run.Proof != "" {
		j.spool = j.dir.Spool()
		j.tally.SpoolTo(j.spool)
	}
	earlier, resumed, err := j.dir.Resume(run, j.tally, cfg.Log)
	if err != nil {
		return nil, err
	}
	j.exchange = search.Exchange{Model: j.tally.Model, Best: j.tally.Best}
	j.checker = newChecker(j.exchange)
	if earlier.Limits == cfg.Limits {
		j.before = earlier.Spent
	}
	j.tally.Best.Raise(bound)
	if start != nil {
		j.tally.Best.Offer(start)
	}
	if resumed {
		now := j.progress()
		cfg.Log(fmt.Sprintf("resuming with value %d and %.4g%% of the space covered", now.Value, 100*now.Share) + j.proofSoFar())
	}
	return j, nil
}

// proofSoFar ends the line that tells of a resumed search.
func (j *searchJob) proofSoFar() string {
	if proof := j.proof(); proof != nil {
		if p := proof.Progress(); p != nil && p.Turns > 0 {
			return fmt.Sprintf("; the proof of a bound of %d goes on after %d turns", p.Bound, p.Turns)
		}
	}
	return ""
}

// prepare gives the problem its routes, the same at every start, and makes the tally.
func (j *searchJob) prepare(ctx context.Context, p *rsa.Problem) (start *rsa.Plan, bound rsa.Bound, err error) {
	fresh := false
	if p.Params.AutoK {
		bound, err = j.dir.ReadRoutes(j.run, p)
		fresh = errors.Is(err, fs.ErrNotExist)
		if err != nil && !fresh {
			return nil, bound, err
		}
	}
	if fresh {
		bound = search.AddRoutes(ctx, p, j.cfg.Limits.Time)
		if err := j.dir.WriteRoutes(j.run, p, bound); err != nil {
			return nil, bound, err
		}
	}
	if start, err = search.StartPlan(p, j.cfg.Start); err != nil {
		return nil, bound, err
	}
	model := kernel.NewOpenModel(p)
	j.asleep = j.cfg.clock.Asleep()
	if limit := j.cfg.Limits.Time; limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, limit-j.cfg.clock.Since(j.began))
		defer cancel()
	}
	j.tally = search.NewTally(ctx, model, j.began.Add(j.asleep), j.cfg.Progress)
	j.tally.Limited = j.cfg.Limits != rsa.Limits{}
	return start, bound, nil
}

func (j *searchJob) size() *big.Int { return j.tally.Model.Space().Size() }
func (j *searchJob) routes() int    { return rundir.CountRoutes(j.tally.Model.Problem()) }
func (j *searchJob) finished() bool { return j.tally.Finished() }

func (j *searchJob) doomed(others int) bool { return others == 0 }

func (j *searchJob) gaps() []partition.Range {
	if !j.tally.Model.Coverable() || j.tally.Outside() {
		return nil
	}
	return j.tally.Gaps()
}

func (j *searchJob) take(r *wire.Report) error {
	j.discount()
	if err := j.exchange.Take(wire.News{Plan: r.News.Plan}); err != nil {
		return err
	}
	if err := j.checker.offer(r.Worker, wire.News{Bound: r.News.Bound, Steering: r.News.Steering}); err != nil {
		return err
	}
	if b := r.News.Bound; b != nil && j.exchange.Meets(b.Highest) {
		r.Ranges = nil // that bound has pruned them; if it holds, the search is over
	}
	if len(r.Ranges) > 0 && j.exchange.Behind(r.Standing) {
		return errors.New("its ranges were pruned with a plan that it did not send")
	}
	j.tally.CountTurns(max(0, min(r.Turns, 1<<32)))
	return nil
}

func (j *searchJob) cover(covered partition.Part) bool { return j.tally.Cover(covered) == nil }

func (j *searchJob) compare(other wire.Standing) (wire.Standing, wire.News) {
	standing, news := j.exchange.Compare(other)
	if dealer := j.dealer(); dealer != nil {
		standing.Dealing = dealer.Dealing()
	}
	if j.cfg.withholdBest {
		news.Plan = nil
	}
	return standing, news
}

func (j *searchJob) dealer() *kernel.Dealer { return j.tally.Best.Dealer() }

func (j *searchJob) proof() *kernel.Proof { return j.tally.Best.Proof() }

func (j *searchJob) grain() grain { return grain{firstTasks, minPieces - 1} }

func (j *searchJob) divisible(left *big.Int, _ int) bool { return left.BitLen() > 1 }

// discount keeps the time spent suspended out of the tally's. It goes before any use of that.
func (j *searchJob) discount() {
	asleep := j.cfg.clock.Asleep()
	j.tally.Discount(asleep - j.asleep)
	j.asleep = asleep
}

func (j *searchJob) spent() rsa.Limits {
	j.discount()
	return rsa.Limits{Time: j.before.Time + j.cfg.clock.Since(j.began), Turns: j.before.Turns + j.tally.CountTurns(0)}
}

func (j *searchJob) limited() bool {
	limits, spent := j.cfg.Limits, j.spent()
	return j.tally.Outside() || limits.Time > 0 && spent.Time >= limits.Time || limits.Turns > 0 && spent.Turns >= limits.Turns
}

func (j *searchJob) progress() rsa.Progress {
	return j.tally.Progress(max(0, j.cfg.Limits.Time-j.spent().Time))
}

func (j *searchJob) describe(s *rundir.Status) *big.Int {
	s.Search, s.Share = j.tally.Summary(), j.progress().Share
	s.Turns, s.Warning = j.tally.CountTurns(0), cmp.Or(s.Warning, j.short)
	if j.result != nil {
		s.Search.Seconds = j.result.Seconds
	}
	return j.tally.Covered()
}

func (j *searchJob) saver() func() error {
	allowance, snapshot := rundir.Allowance{Limits: j.cfg.Limits, Spent: j.spent()}, j.tally.Snapshot()
	return func() error {
		// A plan that the coordinator has merged from parts has not been checked. A later start would take it for damage.
		if snapshot.Plan != j.checked {
			if err := j.tally.Model.Problem().Check(snapshot.Plan); err != nil {
				return search.Refused(err)
			}
			j.checked = snapshot.Plan
		}
		return j.checkpoint(snapshot, allowance)
	}
}

func (j *searchJob) checkpoint(s search.Snapshot, a rundir.Allowance) error {
	if j.tally.Outside() { // a later start would prune with its plan
		return nil
	}
	return j.spool.Commit(func() error { return j.dir.WriteCheckpoint(j.run, s, a) })
}

func (j *searchJob) conclude(state rundir.State) (err error) {
	var impatience <-chan time.Time
	if state == rundir.Interrupted {
		impatience = time.After(lastCall)
	}
	j.checker.wait(impatience)
	j.checker.stop()
	j.discount()
	j.tally.Close()
	if j.result, err = j.tally.Result(); err != nil {
		return err
	}
	// Starting a finished run again must not change the time that it reports.
	if old, err := os.ReadFile(j.dir.Path(rundir.ResultFile)); err == nil && j.tally.CountTurns(0) == 0 {
		if r, err := rsa.ParseResult(old); err == nil && r.Value == j.result.Value && r.Status == j.result.Status && r.Space == j.result.Space &&
			r.LowerBound == j.result.LowerBound && j.result.Gains == nil && r.Seconds >= j.result.History[len(j.result.History)-1].Seconds {
			j.result.Seconds = r.Seconds
		}
	}
	allowance := rundir.Allowance{Limits: j.cfg.Limits}
	if state != rundir.Limited {
		allowance.Spent = j.spent()
	}
	saved := j.checkpoint(j.tally.Snapshot(), allowance)
	if errors.Is(saved, rundir.ErrTaken) {
		j.result = nil
		return saved
	}
	return cmp.Or(saved, safefile.Render(j.dir.Path(rundir.ResultFile), j.result.WriteJSON), j.writeProof(), j.tally.Refusal())
}

// writeProof writes the proof file, if one is wanted. One that falls short is no failure, but is told of.
func (j *searchJob) writeProof() error {
	if j.spool == nil {
		return nil
	}
	err := j.tally.WriteProof(j.dir.ProofPath(j.run), j.result)
	if errors.Is(err, search.ErrShort) || errors.Is(err, search.ErrNotYet) {
		j.short = err.Error()
		j.cfg.Log(j.short)
		return nil
	}
	return err
}

// close ends the job's use of the folder and of its tally, whether it was concluded or not.
func (j *searchJob) close() {
	j.checker.stop()
	if j.spool != nil {
		j.spool.Close()
	}
}
