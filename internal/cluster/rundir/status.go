package rundir

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"time"

	"symfree/internal/cluster/broker"
	"symfree/internal/cluster/wire"
	"symfree/internal/files/safefile"
	"symfree/internal/phrase/words"
	"symfree/rsa"
)

// A State is where a run is in its life.
type State string

// The states. Every one but Finished can be resumed.
const (
	Queued      State = "queued"      // submitted, not yet started
	Running     State = "running"     // a coordinator is at work
	Finished    State = "finished"    // nothing is left to do
	Limited     State = "limited"     // it reached its time limit or budget
	Interrupted State = "interrupted" // by a signal
	Failed      State = "failed"      // by an error
	Lost        State = "lost"        // the coordinator died without a word; never written
)

// Live reports whether the state claims a process at work.
func (s State) Live() bool { return s == Running }

// Status is the run as its coordinator last saw it.
type Status struct {
	Format int    `json:"format"`
	State  State  `json:"state"`
	Error  string `json:"error,omitempty"`
	// Warning tells of a plan that the verifier refused, which did not end the run, or of a proof file that falls short.
	Warning string `json:"warning,omitempty"`
	// Waiting says why a run that has not ended makes no progress.
	Waiting string       `json:"waiting,omitempty"`
	Session wire.Session `json:"session,omitempty"`
	Host    string       `json:"host"`
	PID     int          `json:"pid"`
	Updated time.Time    `json:"updated"`

	Workers int     `json:"workers"`
	Threads int     `json:"threads"`
	Share   float64 `json:"share"` // of the space or the study's cells that is covered
	// Rate is combinations or cells covered in a second, as text, since it can pass the range of a float.
	Rate string `json:"rate"`
	// Messages counts the tasks, reports, replies and notices of this start.
	Messages int64 `json:"messages"`
	// Turns counts those that the threads of a search have taken in this start.
	Turns int64 `json:"turns,omitempty"`

	Search *rsa.Result `json:"search,omitempty"`
	Study  *Cells      `json:"study,omitempty"`
}

// Idle keeps the figures of a status for a time when nobody works on the run.
func (s *Status) Idle(state State, waiting string) {
	s.State, s.Waiting, s.Error, s.Workers, s.Threads = state, waiting, "", 0, 0
}

// Cells counts the cells of a study.
type Cells struct {
	Done  int `json:"done"`
	Total int `json:"total"`
}

// WriteStatus stamps a status with this process and the time, and stores it.
func (d Dir) WriteStatus(s Status) error {
	s.Format, s.Host, s.PID, s.Updated = Format, hostname(), os.Getpid(), time.Now().UTC()
	return d.WriteJSON(statusFile, &s, safefile.Shared)
}

// ReadStatus returns the status as written, or [fs.ErrNotExist].
func (d Dir) ReadStatus() (*Status, error) {
	s := new(Status)
	return s, d.ReadJSON(statusFile, s)
}

// Opening reports whether a live process holds the folder and has yet to write a
// status. Whatever status is there is then that of an earlier start.
func (d Dir) Opening() bool {
	h, _ := d.lastHolder()
	s, _ := d.ReadStatus() // there may be none
	return d.opening(h, s)
}

func (d Dir) opening(h holder, s *Status) bool {
	return !h.Released && !h.wrote(s) && time.Since(h.Updated) <= nfsLag && d.alive(h)
}

// Inspect returns the status for a person, with [Lost] for a dead coordinator's.
func (d Dir) Inspect() (*Status, error) {
	h, _ := d.lastHolder()
	s, err := d.ReadStatus()
	missing := errors.Is(err, fs.ErrNotExist)
	switch {
	case (err == nil || missing) && d.opening(h, s):
		s.Idle(Running, fmt.Sprintf("the run is being opened by %s, for %s now", h, words.Duration(time.Since(h.Since))))
		s.Updated = h.Updated
		return s, nil
	case missing && !h.Released && h.Host != "":
		return &Status{State: Lost, Updated: h.Updated}, nil
	case missing:
		return nil, d.refuse("it holds no run")
	case err == nil && s.State.Live() && !slices.ContainsFunc(d.claimants(), d.alive):
		// It may have ended in good order between the two looks.
		if s, err = d.ReadStatus(); err == nil && s.State.Live() {
			s.Idle(Lost, "")
		}
	}
	return s, err
}

// AwaitEnd is Inspect for a run whose job has ended. If the job ended well, it
// gives a network file system time to show the last status.
func (d Dir) AwaitEnd(endedWell bool) (*Status, error) {
	deadline := time.Now().Add(nfsLag)
	for ; ; time.Sleep(time.Second) {
		s, err := d.Inspect()
		if err != nil || !endedWell || s.State != Queued && !s.State.Live() || time.Now().After(deadline) {
			return s, err
		}
	}
}

// A Contact tells workers how to join a live coordinator.
type Contact struct {
	Format      int           `json:"format"`
	Protocol    int           `json:"protocol"`
	Session     wire.Session  `json:"session"`
	Fingerprint string        `json:"fingerprint"`
	Routes      int           `json:"routes"` // of all demands, to tell a stale routes file
	Lease       float64       `json:"lease_seconds"`
	Access      broker.Access `json:"access"`
}

// WriteContact stores a contact where only its owner can read it.
func (d Dir) WriteContact(c Contact) error {
	c.Format, c.Protocol = Format, wire.Version
	return d.WriteJSON(contactFile, &c, safefile.Private)
}

// ReadContact returns the contact, or [fs.ErrNotExist].
func (d Dir) ReadContact() (*Contact, error) {
	c := new(Contact)
	err := d.ReadJSON(contactFile, c)
	if err == nil && (!wire.ValidID(string(c.Session)) || !(c.Lease >= 0.01 && c.Lease < 1e9)) {
		err = &rsa.InputError{File: d.Path(contactFile), Cause: "its session or lease is malformed"}
	}
	return c, err
}

// RemoveContact deletes the contact, and the secret with it.
func (d Dir) RemoveContact() error {
	if err := d.checkHeld(); err != nil {
		return err
	}
	return d.Remove(contactFile)
}
