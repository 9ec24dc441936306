// Package worker runs the threads of a search: in this process alone with [Solve],
// or for a coordinator with [Run].
package worker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"symfree/internal/cluster/awake"
	"symfree/internal/cluster/queue"
	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/trouble"
	"symfree/internal/cluster/wire"
)

// DefaultPatience is the default of [Config].Patience.
const DefaultPatience = 2 * time.Minute

// Config says which run a worker joins.
type Config struct {
	Dir string // the run folder
	// Threads is by default GOMAXPROCS. Subtrees of a proof come sooner if it leaves two of those for messages.
	Threads int
	// Patience is how long the worker goes without a coordinator before it gives
	// up. One that is opening the run counts. Default [DefaultPatience].
	Patience time.Duration
	Log      func(string) // if set, hears of events, one line each
}

// resumeGrace is how long a worker that finds a run at its limit waits for it to be started again.
const resumeGrace = 5 * time.Second

// errEnded says that the coordinator ended the run.
var errEnded = errors.New("the run has ended")

// Run works for the coordinator of a run folder, and returns nil when the run or
// ctx ends. It may start before the coordinator, and outlasts a restart of it.
func Run(ctx context.Context, cfg Config) error {
	return (&agent{Config: cfg, load: loadEngine}).run(ctx)
}

// An agent is a worker over all the coordinators that it meets.
type agent struct {
	Config
	load func(context.Context, *agent, *rundir.Contact) (engine, error)

	dir      rundir.Dir
	engine   engine
	loaded   rundir.Contact // the contact that engine was loaded for
	clock    *awake.Clock
	began    time.Time
	heard    time.Time      // when a coordinator last answered
	stale    wire.Session   // a session that had already ended when the worker began
	troubles trouble.Record // why it has no coordinator or no work
	fault    error          // the last that NATS gave, for the coordinator to hear
	faulted  time.Time
	refusals int  // of its reports
	tainted  bool // engine holds what the coordinator refused
}

func (a *agent) run(ctx context.Context) error {
	a.dir, a.Threads, a.Patience = rundir.Dir(a.Dir), threadsOr(a.Threads), cmp.Or(a.Patience, DefaultPatience)
	if a.Log == nil {
		a.Log = func(string) {}
	}
	if s, err := a.dir.ReadStatus(); err == nil && !s.State.Live() {
		a.stale = s.Session
	}
	clock, stop := awake.Start()
	defer stop()
	a.clock, a.began, a.heard = clock, clock.Now(), clock.Now()
	for pause := 10 * time.Millisecond; ctx.Err() == nil; pause = min(2*pause, 250*time.Millisecond) {
		err := a.checkEnded()
		if err == nil {
			err = a.join(ctx)
		}
		if errors.Is(err, errEnded) {
			a.Log(errEnded.Error())
			return nil
		}
		if fatal, ok := errors.AsType[fatalError](err); ok {
			return fatal.error
		}
		if err != nil {
			a.complain(err)
		}
		if ctx.Err() == nil && clock.Since(a.heard) > a.Patience {
			a.sweep()
			return fmt.Errorf("gave up after %v without a coordinator: %s", a.Patience, a.troubles.Last())
		}
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
	return nil
}

func (a *agent) complain(err error) {
	if a.troubles.Add(err.Error()) {
		a.Log("waiting: " + err.Error())
	}
}

// note takes an error of the connection, or nil.
func (a *agent) note(fault error) {
	if fault != nil {
		a.fault, a.faulted = fault, a.clock.Now()
		a.complain(fault)
	}
}

// sweep deletes the queue that a dead coordinator left on a site's server.
func (a *agent) sweep() {
	if contact, err := a.dir.ReadContact(); err == nil && !contact.Access.Embedded() {
		if conn, err := contact.Access.Connect(); err == nil {
			defer conn.Close()
			queue.Sweep(conn)
		}
	}
}

// A fatalError is one that waiting cannot mend.
type fatalError struct{ error }

var errOpening = errors.New("a coordinator is opening the run")

// checkEnded reads the folder, for a worker that missed the coordinator's notice.
// While the next coordinator opens the run, the end of the last means nothing.
func (a *agent) checkEnded() error {
	if a.dir.Opening() {
		a.heard = a.clock.Now()
		return errOpening
	}
	s, err := a.dir.ReadStatus()
	switch {
	case err != nil || s.State.Live() || s.State == rundir.Queued:
		return nil
	case s.State == rundir.Finished && s.Session == a.stale && a.dir.CheckpointLost():
		return errors.New("the run had finished, but its checkpoint is lost; a coordinator would resume it")
	case s.State == rundir.Finished && s.Session == a.stale && a.resumed():
		return errOpening
	case s.State == rundir.Finished, s.State == rundir.Limited && a.clock.Since(a.began) > resumeGrace:
		return errEnded
	case s.Session == a.stale:
		return nil // it is probably about to be resumed
	case s.State == rundir.Failed:
		return fatalError{fmt.Errorf("the coordinator failed: %s", s.Error)}
	}
	return errEnded
}

// resumed reports whether a coordinator has come since the status was read, and perhaps mended the checkpoint.
func (a *agent) resumed() bool {
	if a.dir.Opening() {
		return true
	}
	s, err := a.dir.ReadStatus()
	return err == nil && s.State.Live()
}

// join works for the coordinator that the folder names, for as long as it can.
func (a *agent) join(ctx context.Context) error {
	contact, err := a.dir.ReadContact()
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("no coordinator has announced itself in %s", a.dir)
	case errors.Is(err, fs.ErrPermission):
		return fatalError{fmt.Errorf("only the run's owner can join it: %w", err)}
	case err != nil:
		return err
	case contact.Protocol != wire.Version:
		err := fmt.Errorf("the coordinator speaks protocol %d and this worker %d; run the same release", contact.Protocol, wire.Version)
		if s, _ := a.dir.Inspect(); s != nil && s.State.Live() && s.Session == contact.Session && !a.dir.Opening() {
			return fatalError{err}
		}
		return fmt.Errorf("the coordinator that was last in %s is of another release", a.dir)
	}
	if a.engine == nil || a.tainted || a.loaded.Fingerprint != contact.Fingerprint || a.loaded.Routes != contact.Routes {
		began := a.clock.Now()
		if a.engine, err = a.load(ctx, a, contact); err != nil {
			a.engine = nil
			return err
		}
		a.loaded, a.tainted, a.heard = *contact, false, a.heard.Add(a.clock.Since(began))
	}
	conn, err := contact.Access.Connect()
	if err != nil && contact.Access.Embedded() {
		err = fmt.Errorf("%w; if the coordinator runs, its --interface or --advertise chooses the address", err)
	}
	if err != nil {
		return err
	}
	defer conn.Close()
	return a.serve(ctx, conn, contact)
}
