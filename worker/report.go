package worker

// What a session tells its coordinator, and what it makes of the answer.

import (
	"errors"
	"fmt"
	"time"

	"symfree/internal/cluster/wire"
	"symfree/partition"
)

// trouble says why no task comes. The server's own word says more than a request that it left unanswered.
func (s *session) trouble() string {
	if s.fault != nil && s.clock.Since(s.faulted) < 10*time.Second {
		return s.fault.Error()
	}
	if fault := s.fetcher.lastFault(); fault != nil {
		return fault.Error()
	}
	return ""
}

var errSilent = errors.New("the coordinator does not answer")

// report tells the coordinator all that it has not yet taken, and acts on the answer.
func (s *session) report(leaving bool) error {
	s.seq++
	r := wire.Report{Worker: s.name, Seq: s.seq, Threads: s.Threads, Leaving: leaving, Failure: s.failure, Task: s.task, Release: s.drained, Bare: s.bare}
	s.note(s.conn.Fault())
	if s.task == 0 {
		r.Trouble = s.trouble()
	}
	if !s.tainted {
		s.fill(&r)
	}
	return s.exchange(&r)
}

// fill adds the threads' work to a report.
func (s *session) fill(r *wire.Report) {
	s.mu.Lock()
	if ranges := s.covered.Parts(); len(ranges) > 0 {
		s.unsent, s.covered = append(s.unsent, wire.FromCovered(ranges)...), partition.NewLedger(s.engine.size())
	}
	r.Ranges, r.Turns, s.turns = s.unsent, s.turns, 0
	s.mu.Unlock()
	s.engine.fill(r, *s.known.Load())
}

// exchange sends a report, and waits for its reply.
func (s *session) exchange(r *wire.Report) error {
	if err := wire.Send(s.conn.Conn, s.id, s.id.Reports(), r); err != nil {
		return fmt.Errorf("%w: %w", errSilent, err)
	}
	timeout := time.NewTimer(2 * s.heartbeat)
	defer timeout.Stop()
	for {
		select {
		case <-timeout.C:
			return errSilent
		case n := <-s.notices:
			if err := s.heed(n); err != nil {
				return err
			}
		case reply := <-s.replies:
			if reply.Seq == r.Seq {
				return s.accept(r, reply)
			}
		}
	}
}

func (s *session) accept(r *wire.Report, reply *wire.Reply) error {
	if reply.Refused != "" {
		return refusal{reply.Refused}
	}
	if r.Leaving {
		return nil
	}
	s.heard, s.unsent = s.clock.Now(), nil
	s.fetcher.follow(reply.Queue)
	if s.bare {
		s.bare = false
		s.give(reply.Ranges)
	}
	s.known.Store(&reply.Standing)
	s.engine.delivered(r, reply)
	if s.task != 0 && (!reply.Holds || reply.Recall) {
		s.pool.Recall()
	}
	return nil
}

// maxRefusals is how often the coordinator may refuse a worker's work before the worker gives
// up. Until then it starts afresh, from the coordinator's plan.
const maxRefusals = 3

// A refusal is the coordinator's of a report.
type refusal struct{ cause string }

func (r refusal) Error() string {
	return "the coordinator refused a report, which is a bug: " + r.cause
}

// A failedTurn is work that could not be done, such as a cell of a study.
type failedTurn struct{ error }

// giveUp hands back the task after a fault of the work, and tells the coordinator if the
// worker will not come again. It returns the error that ends the session.
func (s *session) giveUp(err error) error {
	if refused, ok := errors.AsType[refusal](err); ok {
		// All that the threads have done since rests on the refused plan.
		s.tainted, s.refusals = true, s.refusals+1
		if s.refusals >= maxRefusals {
			s.failure, err = refused.Error(), fatalError{refused}
		}
	} else if failed, ok := errors.AsType[failedTurn](err); ok {
		s.failure, err = failed.Error(), fatalError(failed)
	} else {
		return err
	}
	const tries = 3 // then the lease runs out instead
	for range tries {
		if !errors.Is(s.report(true), errSilent) {
			break
		}
	}
	return err
}
