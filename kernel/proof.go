package kernel

// One proof across threads and processes.
//
// Once the relaxation has settled, a search by any means raises its bound by branch and cut. The
// threads that share a Best take subtrees from its [Proof]. A [ProofHand] in each worker stretches
// that over many Bests. What passes between them is bytes, which may be lost, repeated or late:
//
//	coordinator                            worker
//	proof := best.Proof()                  hand := best.NewProofHand(askSoon), before any thread is made
//	proof.WriteTo(appendToSpool)
//	proof.Restore(saved)
//	                                       request := hand.Ask()
//	reply, err := proof.Answer(name, request)
//	                                       hand.Take(reply)
//	for name in proof.Wake(): tell it to ask now
//	proof.Drop(name), if it is lost, or slow and in proof.Awaited()
//	saved = proof.Save()
//
// The coordinator's Best needs no threads. Its proof begins once [Best.Steer] has brought the last
// weights, or it is restored. It prunes with the plans and bounds that its Best is offered, and raises that Best's
// bound when a tree is closed; passing that on to the workers is the caller's job.

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"symfree/internal/problem/prooffile"
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/proof"
	"symfree/kernel/internal/proof/tree"
	"symfree/rsa"
)

// A Proof keeps the ledger of a Best's branch and cut. It is safe for concurrent use, and does no heavy work.
type Proof struct {
	best   *Best
	dealer *tree.Dealer
	model  func() []byte // its digest
}

// provable reports whether branch and cut is tried on a model.
func provable(m *model.Model) bool {
	return model.Is[model.Monotone](m.Objective) && m.Free > 0 && m.Free <= proof.MostDemands && !m.Problem.Params.Exhaustive
}

// newDealer returns one that begins when weights returns any, and calls raise with the bounds that it proves.
func newDealer(m *model.Model, best *model.Best, weights func() *model.Weights, raise func(bound int32)) *tree.Dealer {
	return tree.NewDealer(tree.Stakes{
		Step: proof.Step(m), Falls: model.Is[model.Blocker](m.Objective),
		First: func() *tree.Detail {
			if w := weights(); w != nil {
				return proof.FirstDetail(m, w)
			}
			return nil
		},
		Known:  func() (bound, value int32) { return best.CandidateBound(), int32(best.Cost()) },
		Proved: func(t *tree.Tree) { raise(t.Claim + 1) },
	})
}

func newProof(b *Best) *Proof {
	weights := func() *model.Weights {
		if b.Weighed() { // their bound is easier to check than a tree's
			return b.shared.Relaxed().Prices.Weights
		}
		return nil
	}
	return &Proof{b, newDealer(b.m, b.shared, weights, func(bound int32) {
		scope := rsa.ScopeAnyRoute
		if !b.m.Open {
			scope = b.m.Scope()
		}
		b.shared.Raise(rsa.Bound{Highest: int(bound), Scope: scope, Proof: rsa.ProofRouting})
	}), sync.OnceValue(func() []byte { return digest(b.m) })}
}

// Proof returns the Best's proof. That is nil unless the search is by any means, for min-max or
// min-blocking, with at most a few thousand connections; and nil after [Best.NewProofHand].
func (b *Best) Proof() *Proof { return b.proof }

// WriteTo asks for the pieces of a proof file. Each is passed to write, which must not call the
// proof, before it counts. With it come the id of its tree, and that of the last which was closed, or 0; no
// other tree's pieces will be needed again. Call WriteTo first of all, and keep the pieces for [Proof.Extract].
func (p *Proof) WriteTo(write func(piece []byte, id, closed uint64)) {
	p.dealer.WriteTo(func(piece tree.Piece) { write(piece.Text, piece.Tree, piece.Proved) })
}

// Proved returns the [rsa.Bound].Highest of the last tree that was closed, or 0.
func (p *Proof) Proved() int {
	if proved := p.dealer.Progress().Proved; proved != nil {
		return int(proved.Claim) + 1
	}
	return 0
}

// Extract writes the proof file of the last tree that was closed, from its pieces. Without such a tree, the file has none.
func (p *Proof) Extract(file io.Writer, pieces func(id uint64) io.Reader) error {
	proved := p.dealer.Progress().Proved
	if proved == nil {
		_, err := io.WriteString(file, prooffile.Header)
		return err
	}
	return prooffile.Extract(file, pieces(proved.ID), proved.ID, int64(proved.Claim))
}

// Answer takes what [ProofHand.Ask] returned in some worker, and returns the reply for [ProofHand.Take]:
// nil if the request is late or damaged. An error says why the worker's subtrees were taken back; send
// any reply all the same. A worker's name must change when its hand does.
func (p *Proof) Answer(worker string, request []byte) (reply []byte, err error) {
	return p.dealer.Answer(worker, request)
}

// Wake returns the workers that should ask now: there is work for them, their tree is out of date, or they
// should give some back. Call it after answers, drops and gains. It names none twice between two of its requests.
func (p *Proof) Wake() (workers []string) { return p.dealer.Wake() }

// Awaited returns the workers that have been asked to give a subtree back, while others have none.
func (p *Proof) Awaited() (workers []string) { return p.dealer.Awaited() }

// Drop takes back the subtrees of a worker that is lost or slow. Only its work since its last
// request is lost, and it may go on asking. So drop one early rather than wait for it.
func (p *Proof) Drop(worker string) { p.dealer.Drop(worker) }

// Save returns the claim, its rows, the open subtrees and what is known of branching. Every piece
// that these rely on has been passed to write, so sync the spool after Save and before storing its outcome.
func (p *Proof) Save() []byte {
	saved := p.dealer.Save()
	return append(p.seal(saved), saved...)
}

// seal returns what ties a saved proof to the model.
func (p *Proof) seal(saved []byte) []byte {
	sum := sha256.Sum256(slices.Concat(p.model(), saved))
	return sum[:]
}

// digest tells a model from one with other routes or sizes, to which a saved decision would mean something else.
func digest(m *model.Model) []byte {
	hash := sha256.New()
	_, _ = fmt.Fprintln(hash, m.Links, m.Free, m.Open, m.Fibres, m.Problem.Instance.Capacity) // a hash takes all
	for _, routes := range m.Routes {
		for _, r := range routes {
			_, _ = fmt.Fprint(hash, r.Links, r.Slots, r.Load, r.Worth)
		}
		_, _ = fmt.Fprintln(hash)
	}
	return hash.Sum(nil)
}

// Restore takes up what a proof of the same problem saved, before anything is dealt. On an error it changes
// nothing, and the proof starts afresh.
func (p *Proof) Restore(saved []byte) error {
	if len(saved) < sha256.Size || !bytes.Equal(saved[:sha256.Size], p.seal(saved[sha256.Size:])) {
		return errors.New("the saved proof is damaged, or of another problem")
	}
	return p.dealer.Restore(saved[sha256.Size:])
}

// Progress says how far the proof is. It returns nil before the proof begins, and once the bound meets the plan or the proof is given up.
func (p *Proof) Progress() *rsa.Proving {
	bound := func(highest int32) int { return p.best.m.Problem.LowerBound(rsa.Bound{Highest: int(highest)}) }
	switch s := p.dealer.Progress(); {
	case s.Tree != nil:
		return &rsa.Proving{Bound: bound(s.Tree.Claim + 1), Share: s.Share, Open: s.Open, Turns: s.Work / model.TurnWork, TurnsLeft: s.Left / model.TurnWork}
	case s.Fit != nil && s.Fit.Paths != nil && !p.best.Settled():
		return &rsa.Proving{Bound: bound(p.best.shared.CandidateBound()), Fits: true}
	}
	return nil
}

// Pending reports whether the proof has yet to begin, or has subtrees open.
func (p *Proof) Pending() bool {
	s := p.dealer.Progress()
	return !s.Begun || s.Tree != nil
}

// A ProofHand holds the subtrees that a Best's threads get from a [Proof] elsewhere. It is safe for concurrent use.
type ProofHand struct{ hand *tree.Hand }

// NewProofHand makes the Best's threads take their subtrees from the hand. Call it before they are
// made. askSoon is called, on any of them, when it is time to ask. It returns nil where [Best.Proof] does.
func (b *Best) NewProofHand(askSoon func()) *ProofHand {
	if b.proof == nil {
		return nil
	}
	hand := tree.NewHand(func() int { return int(b.crew.here.Load()) }, askSoon)
	b.proof, b.subtrees = nil, hand
	return &ProofHand{hand}
}

// Ask returns a request for [Proof.Answer], of at most about 600 kB; a hundred bytes or so without a proof file. Ask
// when askSoon is called, when [Proof.Wake] names the worker, and else about once a second. Asking again makes the reply to the earlier request late.
func (h *ProofHand) Ask() (request []byte) { return h.hand.Ask() }

// Take takes the reply to the latest request, and passes over any other.
func (h *ProofHand) Take(reply []byte) error { return h.hand.Take(reply) }
