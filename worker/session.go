package worker

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"symfree/internal/cluster/broker"
	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
	"symfree/internal/phrase/words"
	"symfree/internal/search/pool"
	"symfree/partition"
)

// gainInterval is the least time between two reports of gains, which come in bursts.
const gainInterval = 10 * time.Millisecond

// A session is a worker's time with one start of one coordinator.
type session struct {
	*agent
	id        wire.Session
	name      string
	access    broker.Access
	conn      *broker.Conn
	fetcher   *fetcher
	heartbeat time.Duration
	pool      *pool.Pool
	replies   chan *wire.Reply
	notices   chan *wire.Notice

	seq     uint64
	known   atomic.Pointer[wire.Standing] // the coordinator's; an older one only costs a plan sent twice
	task    uint64
	drained bool           // the threads have stopped working on task
	bare    bool           // task came without its ranges
	unsent  []wire.Covered // of task
	failure string         // why the worker leaves for good

	hearing sync.Mutex
	deaf    bool

	mu      sync.Mutex // for what the threads write
	covered *partition.Ledger
	turns   int64
}

// serve works until the run ends, ctx does, or the coordinator is gone.
func (a *agent) serve(parent context.Context, conn *broker.Conn, contact *rundir.Contact) error {
	s := &session{
		agent: a, id: contact.Session, name: rand.Text(), conn: conn, access: contact.Access,
		heartbeat: wire.Heartbeat(time.Duration(contact.Lease * float64(time.Second))),
		replies:   make(chan *wire.Reply, 8), notices: make(chan *wire.Notice, 8),
		covered: partition.NewLedger(a.engine.size()),
	}
	s.known.Store(&wire.Standing{Bound: math.MaxInt32, Round: math.MaxInt32}) // send nothing until it is known
	s.fetcher = &fetcher{js: conn.JetStream, heartbeat: s.heartbeat, queue: wire.Queue{Session: s.id}}
	a.engine.join()
	err := s.subscribe()
	defer s.deafen()
	// The first report fetches the best plan, which a broadcast will not repeat.
	if err == nil {
		err = s.report(false)
	}
	if errors.Is(err, errSilent) {
		denied := conn.Denied()
		a.note(denied)
		err = cmp.Or(denied, err)
	}
	if err != nil {
		return err
	}
	a.troubles.Clear()
	a.Log(fmt.Sprintf("joined the run on %s with %s", conn.ConnectedAddr(), words.Count(a.Threads, "thread")))

	ctx, cancel := context.WithCancelCause(parent)
	s.startThreads(ctx, cancel)
	wanted, deliveries := make(chan struct{}, 1), make(chan delivery)
	go s.fetcher.run(ctx, wanted, deliveries)
	go s.watchContact(ctx, cancel)
	err = s.loop(ctx, wanted, deliveries)
	cancel(nil)
	s.pool.Wait()
	s.engine.rest()
	switch {
	case parent.Err() != nil:
		_ = s.report(true) // if it is lost, the lease runs out instead
		return nil
	case errors.Is(err, errLastCall):
		return s.leave(parent)
	}
	return s.giveUp(err)
}

// errLastCall says that the coordinator is about to end, and wants all work that is done.
var errLastCall = errors.New("the coordinator has made its last call")

// leave hands in the last work, and waits for the run to end.
func (s *session) leave(ctx context.Context) error {
	err := s.report(true)
	if errors.Is(err, errSilent) { // the coordinator does not wait for a second try
		err = nil
	}
	for checks := time.Tick(s.heartbeat / 4); err == nil; {
		select {
		case <-ctx.Done():
			return nil
		case n := <-s.notices:
			err = s.heed(n)
		case <-checks:
			err = s.checkCoordinator(errSilent)
		}
	}
	return err
}

// deafen returns once no notice reaches the engine any more, which the next session may then change.
func (s *session) deafen() {
	s.hearing.Lock()
	defer s.hearing.Unlock()
	s.deaf = true
}

func (s *session) subscribe() error {
	// A full channel drops what the next heartbeat will learn again.
	notice := func(n *wire.Notice) {
		s.hearing.Lock()
		defer s.hearing.Unlock()
		if s.deaf {
			return
		}
		if n.News != (wire.News{}) {
			s.known.Store(&n.Standing)
		}
		s.fetcher.follow(n.Queue)
		s.engine.hear(n)
		if n.Ended || n.LastCall || n.Recall != 0 {
			select {
			case s.notices <- n:
			default:
			}
		}
	}
	return errors.Join(
		wire.Receive(s.conn.Conn, s.id, s.id.Everyone(), notice),
		wire.Receive(s.conn.Conn, s.id, s.id.Worker(s.name), notice),
		wire.Receive(s.conn.Conn, s.id, s.id.Replies(s.name), func(r *wire.Reply) {
			select {
			case s.replies <- r:
			default:
			}
		}))
}

func (s *session) startThreads(ctx context.Context, fail context.CancelCauseFunc) {
	turns := make([]pool.Turn, s.Threads)
	for thread := range turns {
		turns[thread] = func(r partition.Range) (partition.Range, bool) {
			covered, worked, err := s.engine.turn(ctx, thread, r)
			s.mu.Lock()
			defer s.mu.Unlock()
			if worked {
				s.turns++
			}
			if err == nil && !covered.Empty() {
				err = s.covered.Add(covered)
			}
			if err != nil {
				fail(failedTurn{err})
			}
			return covered.Range, true
		}
	}
	s.pool = pool.Start(turns, s.engine.restless())
	context.AfterFunc(ctx, s.pool.Stop)
}

func (s *session) loop(ctx context.Context, wanted chan<- struct{}, deliveries <-chan delivery) error {
	heartbeat, gain := time.NewTimer(s.heartbeat), (<-chan time.Time)(nil)
	defer heartbeat.Stop()
	wanted <- struct{}{}
	for {
		var claimed jetstream.Msg
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case d := <-deliveries:
			claimed = d.msg
			s.begin(d.task)
		case <-s.pool.Drained():
			s.drained = true
		case n := <-s.notices:
			if err := s.heed(n); err != nil {
				return err
			}
			continue
		case <-s.engine.gains():
			if gain == nil {
				gain = time.After(gainInterval - s.clock.Since(s.heard))
			}
			continue
		case <-gain:
			gain = nil
			if !s.engine.hasNews(*s.known.Load()) {
				continue
			}
		case <-s.engine.calls():
		case <-heartbeat.C:
		}
		err := s.report(false)
		if claimed != nil {
			_ = claimed.Ack() // a task that comes twice is refused the second time
		}
		heartbeat.Reset(s.heartbeat)
		if errors.Is(err, errSilent) {
			heartbeat.Reset(s.heartbeat / 4)
			err = s.checkCoordinator(err)
		} else if err == nil && s.drained {
			s.task, s.drained = 0, false
			wanted <- struct{}{}
		}
		if err != nil {
			return err
		}
	}
}

// begin starts on a task before the coordinator has granted it, as it nearly always does.
func (s *session) begin(t *wire.Task) {
	s.task, s.bare = t.ID, len(t.Ranges) == 0
	if !s.bare {
		s.give(t.Ranges)
	}
	s.troubles.Clear()
}

func (s *session) give(task []wire.Range) {
	var ranges []partition.Range
	check := partition.NewLedger(s.engine.size())
	for _, encoded := range task {
		if r := encoded.Decode(); check.Add(partition.Part{Range: r}) == nil {
			ranges = append(ranges, r)
		}
	}
	s.pool.Give(ranges)
}

func (s *session) heed(n *wire.Notice) error {
	if n.Ended {
		// The status says whether it ended well, if it can be seen yet.
		if failure, ok := errors.AsType[fatalError](s.checkEnded()); ok {
			return failure
		}
		return errEnded
	}
	if n.LastCall {
		return errLastCall
	}
	if s.task != 0 && n.Recall == s.task {
		s.pool.Recall()
	}
	return nil
}

// checkCoordinator returns nil while it is worth waiting for this coordinator.
func (s *session) checkCoordinator(silence error) error {
	if err := s.checkEnded(); err != nil {
		return err
	}
	if s.conn.IsClosed() || s.clock.Since(s.heard) > s.Patience {
		return fmt.Errorf("%w on %s", silence, s.access)
	}
	return s.checkContact()
}

func (s *session) checkContact() error {
	if contact, err := s.dir.ReadContact(); err == nil && contact.Session != s.id {
		return errors.New("the coordinator has restarted")
	}
	return nil
}

// watchContact leaves a coordinator that answers but is no longer the folder's,
// as when the folder is the copy of a live one.
func (s *session) watchContact(ctx context.Context, leave context.CancelCauseFunc) {
	ticks := time.Tick(5 * s.heartbeat)
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticks:
			if err := s.checkContact(); err != nil {
				leave(err)
			}
		}
	}
}
