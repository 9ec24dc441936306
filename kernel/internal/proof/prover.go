package proof

import (
	"reflect"

	"symfree/kernel/internal/model"
	"symfree/kernel/internal/proof/tree"
)

const (
	// A prover reports after so much work, or so many bytes of a piece, even if nobody has asked.
	reportWork, reportBytes = 100 * model.TurnWork, 96 << 10
	// giveWork is the least work on a subtree before a part of it is given away, so that crumbs are not.
	giveWork = 2 * model.TurnWork
)

// A Source gives a prover its problems, and judges the routings that fit.
type Source interface {
	// Problem returns that of a detail, which must be the same in any process. If that is too large, it
	// returns nil, and perhaps a coarser detail.
	Problem(d *tree.Detail, pace *model.Pace) (p *Problem, coarser *tree.Detail)
	// Fitted takes a routing of the problem that was last returned.
	Fitted(t *tree.Tree, r *Routing, pace *model.Pace) *tree.Fit
}

// A Prover is one thread's work on the subtrees of a table. It is not safe for concurrent use.
type Prover struct {
	*work
	task *model.Task // nil without a lease
}

// work is all that a prover's task refers to.
type work struct {
	table  tree.Table
	source Source
	gains  *gains

	built  *tree.Tree // whose program the search has
	search *search

	lease            tree.Lease
	journal          *journal // nil until the search of the lease has begun
	ended            bool     // and it has come to its end
	fit              *tree.Fit
	unreported, kept int64 // work since the last report, and since a subtree was last taken or given
}

// NewProver returns a prover that holds no subtree.
func NewProver(table tree.Table, source Source) *Prover {
	return &Prover{work: &work{table: table, source: source, gains: newGains()}}
}

// Advance works for about budget, and returns the work done. That is 0 if there was no subtree to be had.
func (p *Prover) Advance(budget int) (spent int) {
	for spent < budget && (p.task != nil || p.take()) {
		t, wanted := p.table.Look(p.lease.ID)
		if t == nil {
			p.drop()
			continue
		}
		p.lower(t.Claim)
		p.gains.adopt(p.table.Gains())
		if wanted && p.journal != nil && p.kept >= giveWork && p.journal.spare() >= 0 {
			given, _ := p.journal.give()
			p.report(given)
			p.kept = 0
		}
		work := 1000 + p.task.Run(budget-spent)
		spent, p.unreported, p.kept = spent+work, p.unreported+int64(work), p.kept+int64(work)
		switch {
		case p.task.Done():
			p.Release()
		case p.fit != nil || p.gains.hasNews() || p.unreported >= reportWork || p.journal != nil && len(p.journal.text) >= p.journal.way+reportBytes:
			p.report()
		}
	}
	return spent
}

// Awaited reports whether other threads wait for a part of the prover's subtree.
func (p *Prover) Awaited() bool {
	if p.task == nil {
		return false
	}
	_, wanted := p.table.Look(p.lease.ID)
	return wanted
}

// Release gives back all that is open of the prover's subtree, if it has one.
func (p *Prover) Release() {
	if p.task == nil {
		return
	}
	var open []tree.Subtree
	switch j := p.journal; {
	case j == nil:
		open = append(open, p.lease.Subtree)
	case !p.ended:
		for s, ok := j.give(); ok; s, ok = j.give() {
			open = append(open, s)
		}
		open = append(open, j.subtree(len(j.frames)))
	}
	p.report(open...)
	p.drop()
}

func (p *Prover) drop() {
	p.task.Stop()
	p.task, p.journal, p.ended, p.fit, p.unreported, p.kept = nil, nil, false, nil, 0, 0
}

func (p *Prover) take() bool {
	lease, ok := p.table.Deal()
	if ok {
		p.lease, p.task = lease, model.NewTask(p.run)
	}
	return ok
}

func (w *work) report(given ...tree.Subtree) {
	r := tree.Report{Lease: w.lease.ID, Given: given, Work: w.unreported, Fit: w.fit, Gains: w.gains.news()}
	if j := w.journal; j != nil {
		r.Claim = j.claim
		r.Closed, r.Piece = j.report(w.lease.Tree.ID, w.ended)
	}
	w.unreported, w.fit = 0, nil
	_ = w.table.Enter(r) // if the lease is void, the next look will tell
}

func (w *work) lower(claim int32) {
	if j := w.journal; j != nil && claim < j.claim {
		j.claim = claim
		w.search.aim(claim)
	}
}

// hasProgramOf reports whether the search has a tree's routing program. Under min-blocking that is the same for every claim.
func (w *work) hasProgramOf(t *tree.Tree) bool {
	return w.built != nil && (w.search.problem.Capacity > 0 || w.built.Planted == t.Planted) && reflect.DeepEqual(w.built.Detail, t.Detail)
}

// run searches the subtree of the lease.
func (w *work) run(pace *model.Pace) {
	t := w.lease.Tree
	if !w.hasProgramOf(t) {
		w.built = nil
		problem, coarser := w.source.Problem(&t.Detail, pace)
		if problem == nil {
			w.fit = &tree.Fit{Finer: coarser}
			return
		}
		w.built, w.search = t, newSearch(newProgram(problem, t, pace), w.gains)
	}
	s := w.search
	decisions, err := w.lease.Subtree.Decisions()
	if err != nil || !s.knows(decisions) {
		w.fit = &tree.Fit{} // nothing more can be proved
		return
	}
	w.journal = newJournal(s.program, decisions, t.Claim, w.lease.Written)
	s.pace, s.journal = pace, w.journal
	s.fitted = func(r *Routing) bool {
		w.fit = w.source.Fitted(t, r, pace)
		if s.problem.Capacity == 0 || r.Value <= s.problem.Unserved {
			return false
		}
		w.lower(r.Value - 1)
		pace.Rest()
		return true
	}
	s.aim(t.Claim)
	w.ended = s.subtree(decisions)
}

// knows reports whether decisions are on counts of the program.
func (p *program) knows(decisions []tree.Decision) bool {
	for _, d := range decisions {
		if _, ok := p.item(d.Count); !ok {
			return false
		}
	}
	return true
}
