package search

// The proof file of a search. Its pieces are appended to a spool as they come, and at the end those
// of the last closed tree are copied out.

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"symfree/internal/files/safefile"
	"symfree/internal/problem/prooffile"
	"symfree/rsa"
)

// proofTurns is how long a search that has covered its space goes on without a gain, for a proof that can be written.
const proofTurns = 5000

// A Spool is a file of pieces. After a fault it takes no more, and keeps that fault. It is safe for concurrent use.
type Spool struct {
	mu   sync.Mutex
	file *os.File
	err  error
}

// NewSpool appends to a file that is open for reading and appending.
func NewSpool(file *os.File) *Spool { return &Spool{file: file} }

// TempSpool returns a spool without a name, on the disk of a proof file if it can be.
func TempSpool(proofFile string) (*Spool, error) {
	file, err := os.CreateTemp(filepath.Dir(proofFile), ".spool")
	if err != nil {
		file, err = os.CreateTemp("", "symfree-spool")
	}
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", proofFile, safefile.Cause(err))
	}
	return NewSpool(file), os.Remove(file.Name())
}

func (s *Spool) append(piece []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.err == nil {
		_, s.err = s.file.Write(piece)
	}
}

// Err returns the fault after which pieces were lost, or nil.
func (s *Spool) Err() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.err
}

// Close closes the file.
func (s *Spool) Close() { _ = s.file.Close() }

// SpoolTo has the search write the pieces of its proof. Call it before anything is searched or restored.
func (t *Tally) SpoolTo(spool *Spool) {
	t.spool = spool
	if proof := t.Best.Proof(); proof != nil {
		proof.WriteTo(spool.append)
	}
}

// awaitsProof reports whether a proof that can be written may yet take the place of one by exhaustion.
func (t *Tally) awaitsProof() bool {
	proof := t.Best.Proof()
	return t.spool != nil && proof != nil && t.turns-t.lastGain < proofTurns && proof.Pending()
}

// ErrShort is the fault of a proof file that is written, but proves less than its result claims.
var ErrShort = errors.New("this kind of proof cannot be written")

// WriteProof writes the proof file for the result of a closed tally that has a spool.
func (t *Tally) WriteProof(path string, r *rsa.Result) error {
	proved := 0
	err := safefile.Render(path, func(file io.Writer) (err error) {
		if proof := t.Best.Proof(); proof != nil {
			proved, err = proof.Extract(file, io.NewSectionReader(t.spool.file, 0, math.MaxInt64))
		} else {
			_, err = io.Copy(file, strings.NewReader(prooffile.Header))
		}
		return cmp.Or(t.spool.Err(), err)
	})
	if proved = max(t.Model.Problem().LowerBound(rsa.Bound{Highest: proved}), r.Certificate.Highest()); err == nil && proved < r.LowerBound {
		return fmt.Errorf("%s proves %d and not %d: %w", path, proved, r.LowerBound, ErrShort)
	}
	return err
}
