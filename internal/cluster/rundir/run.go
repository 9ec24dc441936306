package rundir

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"symfree/internal/files/safefile"
	"symfree/rsa"
)

// A Run says what a folder is for. It is written after the input that it names, and only its Proof ever changes.
type Run struct {
	Format int `json:"format"`
	// Input is the file that holds the frozen instance or study, and Digest its SHA-256.
	Input  string  `json:"input"`
	Digest string  `json:"sha256"`
	Search *Params `json:"search,omitempty"` // nil for a study
	// Proof is the file to write a search's proof to, if any. One in the folder has only its name, so that the folder can move.
	Proof string `json:"proof,omitempty"`
}

// Params is [rsa.Params] in a run folder.
type Params struct {
	K          int           `json:"k"`
	AutoK      bool          `json:"k_auto"`
	C          int           `json:"c"` // −1 for all
	Objective  rsa.Objective `json:"objective"`
	Metric     rsa.Metric    `json:"metric"`
	Priority   rsa.Priority  `json:"priority"`
	Exhaustive bool          `json:"exhaustive"`
	Seed       int64         `json:"seed"`
}

func (p *Params) flags() []string {
	k, c := strconv.Itoa(p.K), strconv.Itoa(p.C)
	if p.AutoK {
		k = "auto"
	}
	if p.C == rsa.All {
		c = "all"
	}
	return []string{"-k " + k, "-c " + c, "--objective " + string(p.Objective), "--metric " + string(p.Metric),
		"--priority " + string(p.Priority), fmt.Sprint("--exhaustive=", p.Exhaustive), fmt.Sprint("--seed ", p.Seed)}
}

// Fingerprint differs between any two runs that could not share a checkpoint.
func (r *Run) Fingerprint() string {
	text := r.Digest
	if r.Search != nil {
		text += fmt.Sprint(r.Search.K, r.Search.flags())
	}
	return digest([]byte(text))
}

func digest(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }

// ReadRun returns what the folder is for, or [fs.ErrNotExist].
func (d Dir) ReadRun() (*Run, error) {
	run := new(Run)
	return run, d.readJSON(runFile, runFormat, run)
}

// ReadInput returns the frozen input.
func (d Dir) ReadInput(run *Run) ([]byte, error) {
	data, err := d.read(filepath.Base(run.Input))
	if err == nil && digest(data) != run.Digest {
		err = &rsa.InputError{File: d.Path(run.Input), Cause: "it has changed since the run began"}
	}
	return data, err
}

// Freeze stores a run's input in a folder that the caller has locked, or checks
// that the folder already holds this very run. params is nil for a study.
func (d Dir) Freeze(name string, input []byte, params *Params) (*Run, error) {
	want := &Run{Format: runFormat, Input: name, Digest: digest(input), Search: params}
	have, err := d.ReadRun()
	if errors.Is(err, fs.ErrNotExist) {
		if old, err := os.ReadFile(d.Path(name)); err == nil && !bytes.Equal(old, input) {
			return nil, d.refuse("it holds a file %s that is not this run's; use an empty folder", name)
		}
		if err := safefile.Write(d.Path(name), input, safefile.Shared); err != nil {
			return nil, err
		}
		return want, d.WriteJSON(runFile, want, safefile.Shared)
	}
	if err != nil {
		return nil, err
	}
	if err := d.compare(have, want); err != nil {
		return nil, err
	}
	if _, err := d.ReadInput(have); err != nil { // the same input is at hand to mend it
		return have, safefile.Write(d.Path(name), input, safefile.Shared)
	}
	return have, nil
}

func (d Dir) compare(have, want *Run) error {
	const advice = "use another run folder"
	switch {
	case have.Search == nil && want.Search != nil:
		return d.refuse("it holds a study, not a search; %s", advice)
	case have.Search != nil && want.Search == nil:
		return d.refuse("it holds a search, not a study; %s", advice)
	case have.Digest != want.Digest && have.Search == nil:
		return d.refuse("it holds a study of another config or other networks, or of another plan or other options; %s", advice)
	case have.Digest != want.Digest:
		return d.refuse("it holds a run of another instance (see its %s); %s", have.Input, advice)
	case have.Search == nil || *have.Search == *want.Search:
		return nil
	}
	var differences []string
	for i, wanted := range want.Search.flags() {
		if had := have.Search.flags()[i]; had != wanted {
			differences = append(differences, had+", not "+wanted)
		}
	}
	return d.refuse("it holds a run with other parameters (%s); repeat them, or %s", strings.Join(differences, "; "), advice)
}

// FreezeProblem is Freeze for a search.
func (d Dir) FreezeProblem(p *rsa.Problem) (*Run, error) {
	var input bytes.Buffer
	if err := p.Instance.WriteJSON(&input); err != nil {
		return nil, err
	}
	if have, err := d.ReadRun(); err == nil && have.Digest != digest(input.Bytes()) {
		// The first two releases kept no coordinates, and the first no record of flags, such as that parallel links were merged.
		for _, flags := range [][]string{p.Instance.Flags, nil} {
			bare, plain := *p.Instance, bytes.Buffer{}
			bare.Coordinates, bare.Flags = nil, flags
			if bare.WriteJSON(&plain) == nil && digest(plain.Bytes()) == have.Digest {
				input = plain
			}
		}
	}
	return d.Freeze(InstanceFile, input.Bytes(), new(Params(p.Params)))
}

// ReadInstance returns the instance of the frozen search.
func (d Dir) ReadInstance(run *Run) (*rsa.Instance, error) {
	data, err := d.ReadInput(run)
	if err != nil {
		return nil, err
	}
	return rsa.ParseInstance(data)
}

// ReadProblem returns the frozen search, without the routes that AutoK added.
func (d Dir) ReadProblem(run *Run) (*rsa.Problem, error) {
	in, err := d.ReadInstance(run)
	if err != nil {
		return nil, err
	}
	return rsa.NewProblem(in, rsa.Params(*run.Search))
}
