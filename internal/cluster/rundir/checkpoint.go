package rundir

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"time"

	"symfree/internal/cluster/wire"
	"symfree/internal/files/safefile"
	"symfree/internal/search"
	"symfree/rsa"
)

const (
	checkpointFile = "checkpoint"
	previousFile   = "checkpoint.prev"
	damagedFile    = "checkpoint.damaged"
)

type checkpoint struct {
	Fingerprint string         `msgpack:"fingerprint"`
	Plan        wire.Plan      `msgpack:"plan"`
	Bound       wire.Bound     `msgpack:"bound"`
	Ranges      []wire.Covered `msgpack:"parts"`
	History     []moment       `msgpack:"history"`
	Elapsed     int64          `msgpack:"elapsed_ns"`
	LimitTime   int64          `msgpack:"limit_ns"`
	LimitTurns  int64          `msgpack:"limit_turns"`
	SpentTime   int64          `msgpack:"spent_ns"`
	SpentTurns  int64          `msgpack:"spent_turns"`
	// Groundwork is a [search.Groundwork]. It is decoded apart, since the rest is of use without it.
	Groundwork []byte `msgpack:"groundwork"`
}

type moment struct {
	Seconds    float64 `msgpack:"seconds"`
	Value      int     `msgpack:"value"`
	LowerBound int     `msgpack:"lower_bound"`
}

// An Allowance is a search's limits, and how much of them it has spent.
type Allowance struct{ Limits, Spent rsa.Limits }

// WriteCheckpoint stores a search and its allowance. The checkpoint before it is kept.
func (d Dir) WriteCheckpoint(run *Run, s search.Snapshot, a Allowance) error {
	groundwork, err := wire.Marshal(&s.Groundwork)
	if err != nil {
		return err
	}
	c := checkpoint{run.Fingerprint(), wire.Plan(*s.Plan), wire.Bound(s.Bound), wire.FromCovered(s.Ranges), nil,
		int64(s.Elapsed), int64(a.Limits.Time), a.Limits.Turns, int64(a.Spent.Time), a.Spent.Turns, groundwork}
	for _, m := range s.History {
		c.History = append(c.History, moment(m))
	}
	data, err := seal(&c)
	if err != nil {
		return err
	}
	return d.write(checkpointFile, previousFile, data, safefile.Shared)
}

// peek returns a checkpoint, without checking it against the run.
func (d Dir) peek(name string) (checkpoint, error) {
	var c checkpoint
	data, err := d.read(name)
	if err == nil {
		err = unseal(data, &c)
	}
	if err != nil {
		return checkpoint{}, err
	}
	return c, nil
}

// CheckpointLost reports whether the folder holds a search whose last checkpoint is
// missing or damaged. Such a search has work left, whatever its status says.
func (d Dir) CheckpointLost() bool {
	if run, err := d.ReadRun(); err != nil || run.Search == nil {
		return false
	}
	_, err := d.peek(checkpointFile)
	return err != nil && !errors.Is(err, errVersion)
}

// Resume restores a new tally from the newest sound checkpoint, and returns its
// allowance. With no checkpoint it does nothing.
// warn hears of a damaged one that was passed over, and of any work that has to be done again.
func (d Dir) Resume(run *Run, t *search.Tally, warn func(string)) (a Allowance, resumed bool, err error) {
	var faults []string
	for _, name := range []string{checkpointFile, previousFile} {
		data, err := d.read(name)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err != nil {
			return a, false, err
		}
		a, resumed, err = restore(data, run, t, func(what string) { warn(fmt.Sprintf("%s: %s", d, what)) })
		switch {
		case errors.Is(err, errVersion):
			return a, false, &rsa.InputError{File: d.Path(name), Cause: err.Error()}
		case err != nil:
			faults = append(faults, fmt.Sprintf("%s is damaged: %v", name, err))
			continue
		case len(faults) > 0:
			warn(fmt.Sprintf("%s: %s; resuming from %s", d, faults[0], name))
			// Out of the way, or the next write would rotate it over the sound one.
			err = os.Rename(d.Path(checkpointFile), d.Path(damagedFile))
		}
		return a, resumed, err
	}
	if len(faults) > 0 {
		return a, false, d.refuse("%s. No sound checkpoint is left; delete them to start again", strings.Join(faults, "; "))
	}
	return a, false, nil
}

func restore(data []byte, run *Run, t *search.Tally, warn func(string)) (a Allowance, resumed bool, err error) {
	var c checkpoint
	if err := unseal(data, &c); err != nil {
		return a, false, err
	}
	if c.Fingerprint != run.Fingerprint() {
		return a, false, errors.New("it belongs to another run")
	}
	if ids := recounted(t.Model.Problem()); versionOf(data) == 1 && ids != nil {
		return a, restorePlan((*rsa.Plan)(&c.Plan), t, ids, warn), nil
	}
	s := search.Snapshot{Plan: (*rsa.Plan)(&c.Plan), Bound: rsa.Bound(c.Bound), Elapsed: time.Duration(c.Elapsed)}
	if err := wire.Unmarshal(c.Groundwork, &s.Groundwork); err != nil && c.Groundwork != nil {
		s.Groundwork = search.Groundwork{}
		warn(fmt.Sprintf("the saved proof is damaged: %v; the plan and the bound are kept, and the proof starts again", err))
	}
	for _, covered := range c.Ranges {
		s.Ranges = append(s.Ranges, covered.Decode())
	}
	for _, m := range c.History {
		s.History = append(s.History, rsa.Moment(m))
	}
	return Allowance{rsa.Limits{Time: time.Duration(c.LimitTime), Turns: c.LimitTurns},
		rsa.Limits{Time: time.Duration(c.SpentTime), Turns: c.SpentTurns}}, true, t.Restore(s, warn)
}
