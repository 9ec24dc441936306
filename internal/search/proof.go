package search

// The proof of a search: what of it outlasts a start, and its file.

import (
	"errors"
	"fmt"
	"io"

	"symfree/internal/cluster/wire"
	"symfree/internal/files/safefile"
	"symfree/internal/problem/prooffile"
	"symfree/kernel"
	"symfree/rsa"
)

// proofTurns is how long a search that has covered its space goes on without a gain, for a proof that can be written.
const proofTurns = 5000

// Groundwork is what has been done toward the next bound. To lose it costs only time.
type Groundwork struct {
	Steering *wire.Steering `msgpack:"steering"`
	Proof    []byte         `msgpack:"proof"`
	Spool    []Segment      `msgpack:"spool"` // that Proof relies on
}

// SpoolTo has the search write the pieces of its proof. Call it before anything is searched or restored.
func (t *Tally) SpoolTo(spool *Spool) {
	t.spool = spool
	if proof := t.Best.Proof(); proof != nil {
		proof.WriteTo(spool.append)
	}
}

// groundwork must not be called while subtrees are being closed, lest the spool drop a tree that the proof names.
func (t *Tally) groundwork() (g Groundwork) {
	if weights, round := t.Best.Steering(); weights != nil {
		g.Steering = &wire.Steering{Weights: *weights, Round: round}
	}
	if proof := t.Best.Proof(); proof != nil {
		g.Proof = proof.Save()
	}
	if t.spool != nil {
		g.Spool = t.spool.list()
	}
	return g
}

// restoreBound takes up a checked bound, and all that is sound of the groundwork. warn hears of the rest.
func (t *Tally) restoreBound(bound rsa.Bound, g Groundwork, warn func(string)) {
	proof := t.Best.Proof()
	if proof != nil && g.Proof != nil {
		if err := t.restoreProof(proof, g); err != nil {
			warn(fmt.Sprintf("%v; the plan and the bound are kept, and the proof starts again", err))
		}
	}
	if t.spool != nil && proof != nil && !byWeights(bound) && proof.Proved() < bound.Highest {
		// With that bound, the search would never prove it again. So it must find its weights again too.
		t.unwritten = bound
		warn(fmt.Sprintf("the bound of %d has no pieces for the proof file, so it is proved again", t.Model.Problem().LowerBound(bound)))
		return
	}
	t.Best.Raise(bound)
	if s := g.Steering; s != nil {
		if err := t.Best.Steer(&s.Weights, s.Round); err != nil {
			warn(fmt.Sprintf("the saved weights are damaged, so the relaxation starts again: %v", err))
		}
	}
}

func (t *Tally) restoreProof(proof *kernel.Proof, g Groundwork) error {
	if t.spool == nil {
		return proof.Restore(g.Proof)
	}
	err := t.spool.resume(g.Spool)
	if err == nil {
		err = proof.Restore(g.Proof)
	}
	if err != nil {
		t.spool.segments, t.spool.live = map[uint64]*segment{}, nil
	}
	return err
}

// standing returns the best plan, and the best bound of this start or an earlier one.
func (t *Tally) standing() (*rsa.Plan, rsa.Bound) {
	plan, bound := t.Best.Get()
	if t.unwritten.Highest > bound.Highest {
		return plan, t.unwritten
	}
	return plan, bound
}

// awaitsProof reports whether a proof that can be written may yet take the place of one that cannot.
func (t *Tally) awaitsProof() bool {
	proof := t.Best.Proof()
	return t.spool != nil && proof != nil && (t.turns-t.lastGain < proofTurns || t.unwritten.Proof == rsa.ProofRouting) && proof.Pending()
}

// ErrShort is the fault of a proof file that is written, but proves less than its result claims.
var ErrShort = errors.New("this kind of proof cannot be written")

// ErrNotYet is [ErrShort] for a bound that an earlier start proved.
var ErrNotYet = errors.New("the bound was proved while no pieces were kept; resume the run to prove it again")

// WriteProof writes the proof file for the result of a closed tally that has a spool.
func (t *Tally) WriteProof(path string, r *rsa.Result) error {
	proof, proved := t.Best.Proof(), 0
	if err := t.spool.flush(false); err != nil {
		return err
	}
	err := safefile.Render(path, func(file io.Writer) error {
		if proof == nil {
			_, err := io.WriteString(file, prooffile.Header)
			return err
		}
		proved = proof.Proved()
		return proof.Extract(file, t.spool.pieces)
	})
	proved = max(t.Model.Problem().LowerBound(rsa.Bound{Highest: proved}), r.Certificate.Highest())
	if err != nil || proved >= r.LowerBound {
		return err
	}
	why := ErrShort
	if t.unwritten.Highest > 0 && r.BoundProof == rsa.ProofRouting {
		why = ErrNotYet
	}
	return fmt.Errorf("%s proves %d and not %d: %w", path, proved, r.LowerBound, why)
}
