package kernel

// A thread's work on a proof.

import (
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/proof"
	"symfree/kernel/internal/proof/tree"
	"symfree/rsa"
)

// A stake is what a thread knows of the proof, and of how the plan and the bound have been gaining.
type stake struct {
	prover  *proof.Prover
	table   tree.Table // nil without a proof
	outlook tree.Outlook

	cost                int64
	bound               int32
	planTurn, boundTurn int  // in which each last gained, or the proof began
	fruitful            bool // the bound is that of a tree
}

// review brings the stake up to date, and passes on a new routing that fits.
func (t *Thread) review() {
	s, best := &t.stake, t.best.shared
	if s.table == nil {
		return
	}
	before := s.outlook
	s.outlook = s.table.Outlook()
	if cost := best.Cost(); cost != s.cost {
		s.cost, s.planTurn = cost, t.turns
	}
	if bound := best.CandidateBound(); bound != s.bound || !before.Proving {
		_, proved := best.Get()
		s.bound, s.boundTurn, s.fruitful = bound, t.turns, proved.Proof == rsa.ProofRouting
	}
	if fit := s.outlook.Fit; fit != nil && fit != before.Fit && t.rank == 0 && t.m.laid.AnyMeans {
		best.SetFitted(fit.Value, fit.Paths, fit.Starts)
	}
}

// prove works on a subtree. It returns 0 if there is none to be had.
func (t *Thread) prove(budget int) int {
	if t.stake.prover == nil {
		m := t.m.laid
		t.stake.prover = proof.NewProver(t.stake.table, proof.NewSource(m, m.C))
	}
	return t.stake.prover.Advance(budget)
}

// proveSpace gives the thread a proof of its own, for the (k, c) space alone.
func (t *Thread) proveSpace() {
	m, best := t.m, t.best.shared
	if provable(m.laid) {
		t.stake.table = newDealer(m.laid, best, func() *model.Weights { return m.headPrices().Weights }, best.RaiseForSpace)
	}
}

// Release gives back the thread's subtree, if it has one, with all that it has closed. Call it
// when the thread stops, so that none of its work on the proof is lost. It may take turns again.
func (t *Thread) Release() {
	if t.stake.prover != nil {
		t.stake.prover.Release()
	}
}
