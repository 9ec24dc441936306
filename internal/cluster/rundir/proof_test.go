package rundir

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"symfree/internal/search"
	"symfree/internal/testkit"
	"symfree/kernel"
	"symfree/rsa"
)

// A provingRun is a folder whose search needs several trees, and is started again and again on one thread.
type provingRun struct {
	*testing.T
	dir      Dir
	run      *Run
	model    *kernel.Model
	tally    *search.Tally
	spool    *search.Spool
	warnings []string
}

func newProvingRun(t *testing.T, proofFile string) *provingRun {
	in := testkit.Instance("nsfnet", "uniform", 3)
	in.Capacity = 51
	p := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 4, C: rsa.All, Objective: rsa.MinBlocking}))
	r := &provingRun{T: t, dir: Dir(t.TempDir()), model: kernel.NewOpenModel(p)}
	r.run = testkit.Must(r.dir.FreezeProblem(p))
	if proofFile != "" {
		testkit.Check(t, r.dir.AskForProof(r.run, r.dir.Path(proofFile)))
	}
	r.resume()
	return r
}

func (r *provingRun) resume() {
	r.run, r.tally, r.warnings = testkit.Must(r.dir.ReadRun()), search.NewTally(r.Context(), r.model, time.Now(), nil), nil
	if r.run.Proof != "" {
		r.spool = r.dir.Spool()
		r.Cleanup(r.spool.Close)
		r.tally.SpoolTo(r.spool)
	}
	_, _, err := r.dir.Resume(r.run, r.tally, func(warning string) { r.warnings = append(r.warnings, warning) })
	testkit.Check(r, err)
}

func (r *provingRun) save(s search.Snapshot) {
	s.Ranges = nil // local threads cover the space from its start
	testkit.Check(r, r.spool.Commit(func() error { return r.dir.WriteCheckpoint(r.run, s, Allowance{}) }))
}

// until takes starts of a few turns until a condition holds.
func (r *provingRun) until(holds func() bool) {
	r.Helper()
	for starts := 0; !holds(); starts++ {
		if starts == 500 || r.tally.Finished() {
			r.Fatalf("after %d starts the search stands at %+v", starts, r.tally.Summary())
		}
		testkit.Check(r, r.tally.Run(r.Context(), 1, rsa.Limits{Turns: int64(10 + starts)}, nil))
		r.save(r.tally.Snapshot())
		before, weighed := r.tally.Best.Proof().Progress(), r.tally.Best.Weighed()
		steering, _ := r.tally.Best.Steering()
		r.resume()
		if after := r.tally.Best.Proof().Progress(); before != nil && (after == nil || after.Turns != before.Turns || after.Open != before.Open) {
			r.Fatalf("the proof stood at %+v, and is resumed at %+v", before, after)
		}
		if again, _ := r.tally.Best.Steering(); r.warnings == nil && (!reflect.DeepEqual(again, steering) || steering != nil && r.tally.Best.Weighed() != weighed) {
			r.Fatal("the weights were not resumed")
		}
	}
}

func (r *provingRun) finished() bool  { return r.tally.Finished() }
func (r *provingRun) hasProved() bool { return r.tally.Best.Proof().Proved() > 0 }

// conclude writes the proof file, and checks it if it claims to be whole.
func (r *provingRun) conclude() (*rsa.Result, error) {
	r.tally.Close()
	result, path := testkit.Must(r.tally.Result()), r.dir.ProofPath(r.run)
	if err := r.tally.WriteProof(path, result); err != nil {
		return result, err
	}
	file := testkit.Must(os.Open(path))
	defer func() { _ = file.Close() }()
	return result, rsa.VerifyProof(r.model.Problem().Instance, result, file)
}

func (r *provingRun) spoolFiles() []string {
	return testkit.Must(filepath.Glob(r.dir.Path(spoolPrefix + "*")))
}

func TestShortStartsAddUpToAProofFile(t *testing.T) {
	r := newProvingRun(t, "proof.txt")
	testkit.Check(t, os.WriteFile(r.dir.Path(spoolPrefix+"999"), []byte("of a start that was killed"), 0o600))
	r.until(func() bool {
		for _, name := range r.spoolFiles() {
			file := testkit.Must(os.OpenFile(name, os.O_APPEND|os.O_WRONLY, 0))
			testkit.Must(file.WriteString("piece 1 written after the checkpoint"))
			testkit.Check(t, file.Close())
		}
		return r.finished()
	})
	r.save(r.tally.Snapshot())
	result, err := r.conclude()
	if err != nil || result.Status != rsa.Optimal || result.BoundProof != rsa.ProofRouting || r.warnings != nil || len(r.spoolFiles()) > 2 {
		t.Fatalf("%s by %s, with %q and %q: %v", result.Status, result.BoundProof, r.warnings, r.spoolFiles(), err)
	}
}

func TestADamagedProofCostsOnlyTheProof(t *testing.T) {
	spool := func(damage func(name string, data []byte) error) func(*provingRun, *search.Snapshot) {
		return func(r *provingRun, _ *search.Snapshot) {
			for _, name := range r.spoolFiles() {
				testkit.Check(r, damage(name, testkit.Must(os.ReadFile(name))))
			}
		}
	}
	for name, damage := range map[string]func(*provingRun, *search.Snapshot){
		"a changed byte": func(_ *provingRun, s *search.Snapshot) { s.Proof[len(s.Proof)-2] ^= 1 },
		"cut short":      func(_ *provingRun, s *search.Snapshot) { s.Proof = s.Proof[:5] },
		"another problem's": func(r *provingRun, s *search.Snapshot) {
			in := testkit.Instance("nsfnet", "uniform", 4)
			in.Capacity = 51
			s.Proof = kernel.NewModel(testkit.Must(rsa.NewProblem(in, r.model.Problem().Params))).NewBest(nil).Proof().Save()
		},
		"a lost spool":    spool(func(name string, _ []byte) error { return os.Remove(name) }),
		"a short spool":   spool(func(name string, data []byte) error { return os.WriteFile(name, data[:len(data)-1], 0o600) }),
		"a changed spool": spool(func(name string, data []byte) error { data[len(data)/2] ^= 1; return os.WriteFile(name, data, 0o600) }),
	} {
		t.Run(name, func(t *testing.T) {
			r := newProvingRun(t, "proof.txt")
			r.until(r.hasProved)
			before, s := r.tally.Summary(), r.tally.Snapshot()
			damage(r, &s)
			r.save(s)
			r.resume()
			if after := r.tally.Summary(); after.Value != before.Value || after.LowerBound != before.LowerBound || r.hasProved() ||
				len(r.warnings) == 0 || !strings.Contains(r.warnings[0], "the proof starts again") {
				t.Fatalf("from %d and %d to %d and %d, with %q", before.Value, before.LowerBound, after.Value, after.LowerBound, r.warnings)
			}
			testkit.Check(t, r.tally.Run(t.Context(), 1, rsa.Limits{Turns: 20_000}, nil))
			if result, err := r.conclude(); err != nil || result.Status != rsa.Optimal {
				t.Fatalf("%s: %v", result.Status, err)
			}
		})
	}
}

func TestAProofFileThatIsAskedForLater(t *testing.T) {
	r := newProvingRun(t, "")
	r.until(r.finished)
	want := r.tally.Summary().LowerBound
	testkit.Check(t, r.dir.AskForProof(r.run, filepath.Join(t.TempDir(), "proof.txt")))
	r.resume()
	r.save(r.tally.Snapshot())
	if finished := r.finished(); finished || len(r.warnings) != 1 || !strings.Contains(r.warnings[0], "proved again") {
		t.Fatalf("finished: %v, with %q", finished, r.warnings)
	}
	if result, err := r.conclude(); !errors.Is(err, search.ErrNotYet) || result.LowerBound != want {
		t.Fatalf("without a turn, the bound is %d and not %d: %v", result.LowerBound, want, err)
	}
	r.resume()
	testkit.Check(t, r.tally.Run(t.Context(), 1, rsa.Limits{Turns: 20_000}, nil))
	if result, err := r.conclude(); err != nil || result.LowerBound != want {
		t.Fatalf("the bound is %d and not %d: %v", result.LowerBound, want, err)
	}
}

func TestWhereAProofFileMayGo(t *testing.T) {
	dir, other := Dir(filepath.Join(t.TempDir(), "run")), t.TempDir()
	for path, want := range map[string]string{
		dir.Path("proof.txt"):          "proof.txt",
		filepath.Join(other, "p"):      filepath.Join(other, "p"),
		dir.Path(ResultFile):           "needs that name",
		dir.Path(previousFile):         "needs that name",
		dir.Path(spoolPrefix + "1"):    "needs that name",
		string(dir):                    "it is a folder",
		other:                          "it is a folder",
		filepath.Join(other, "a", "p"): "its folder does not exist",
	} {
		if got, err := dir.NameProof(path); got != want && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%s: %q and %v, want %s", path, got, err, want)
		}
	}
}
