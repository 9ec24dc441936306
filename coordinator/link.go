package coordinator

// The dispatcher's link to the workers: a connection and a work queue. Either may
// be lost at any time, and is then made anew while the dispatcher goes on.

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"symfree/internal/cluster/broker"
	"symfree/internal/cluster/queue"
	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
)

// maxRepairPause is the longest time between two tries to mend the link.
const maxRepairPause = 4 * time.Second

type link struct {
	site    *site
	conn    *broker.Conn
	queue   wire.Queue // its number is 0 while there is none
	hungUp  chan struct{}
	mending chan repaired // not nil while a repair is under way
	repairs int           // each gives its queue a new number
	tried   time.Time     // when the last one ended
	pause   time.Duration // before the next; it grows while no task is claimed
}

// repaired is the outcome of a repair.
type repaired struct {
	conn  *broker.Conn
	queue wire.Queue
	err   error
}

// open joins NATS, makes the work queue and invites workers. hangUp tells them
// that the run has ended, and undoes the rest.
func (d *dispatcher) open(ctx context.Context, run *rundir.Run) (hangUp func(), err error) {
	if d.site, err = d.cfg.start(d.dir.Path(".symfree-nats")); err != nil {
		return nil, err
	}
	d.hungUp = make(chan struct{})
	if d.conn, err = d.connect(); err != nil {
		d.site.stop()
		return nil, err
	}
	var killed []wire.Session // the server may not know yet that this one is gone
	if old, err := d.dir.ReadContact(); err == nil {
		killed = append(killed, old.Session)
	}
	d.repairs++
	first := d.mend(context.WithoutCancel(ctx), d.conn, d.repairs, killed...)
	if first.err != nil {
		err = d.conn.Denied()
		if queue.Refused(first.err) {
			err = cmp.Or(err, first.err)
		}
	}
	if err == nil {
		d.adopt(first, d.cfg.clock.Now())
		err = d.writeStatus(rundir.Running, nil)
	}
	if err == nil {
		err = d.dir.WriteContact(rundir.Contact{Session: d.session, Fingerprint: run.Fingerprint(),
			Routes: d.job.routes(), Lease: d.cfg.Lease.Seconds(), Access: d.site.access})
	}
	if err != nil {
		d.hangUp()
		return nil, err
	}
	d.cfg.Log(fmt.Sprintf("waiting for workers on %s", d.site.access))
	return d.hangUp, nil
}

func (d *dispatcher) hangUp() {
	close(d.hungUp)
	if d.mending != nil {
		d.conn = (<-d.mending).conn
	}
	if !d.ousted {
		d.notify(d.session.Everyone(), &wire.Notice{Ended: true})
	}
	if !d.site.access.Embedded() {
		queue.Sweep(d.conn, d.session)
	}
	_ = d.conn.FlushTimeout(time.Second) // workers that miss the notice read the status
	d.conn.Close()
	d.site.stop()
}

// connect makes a connection that listens for reports and may send notices. It is safe on any goroutine.
func (d *dispatcher) connect() (*broker.Conn, error) {
	conn, err := d.site.connect()
	if err != nil {
		return nil, err
	}
	err = wire.Receive(conn.Conn, d.session, d.session.Reports(), func(r *wire.Report) {
		select {
		case d.reports <- r:
		case <-d.hungUp:
		}
	})
	if err = cmp.Or(err, wire.Send(conn.Conn, d.session, d.session.Everyone(), &wire.Notice{}), conn.Denied()); err != nil {
		conn.Close()
		return nil, err
	}
	return conn, nil
}

// mend replaces the queue, and the connection if it has closed. It is safe on any
// goroutine. The queue gets a new name, since a cluster keeps the old one for the
// server that it lost.
func (d *dispatcher) mend(ctx context.Context, conn *broker.Conn, number int, ended ...wire.Session) repaired {
	if conn.IsClosed() {
		fresh, err := d.connect()
		if err != nil {
			return repaired{conn: conn, err: err}
		}
		conn = fresh
	}
	queue.Sweep(conn, append(ended, d.session)...) // first, since an account may allow few streams
	q := wire.Queue{Session: d.session, Number: number}
	if err := queue.Create(ctx, conn, q, d.cfg.Lease); err != nil {
		return repaired{conn: conn, err: err}
	}
	return repaired{conn: conn, queue: q}
}

// repair starts to mend the link if the connection has closed, if there is no queue, or if
// idle workers are not taking from it: its server is gone, or a task was lost on its way.
func (d *dispatcher) repair(ctx context.Context, now time.Time) {
	if len(d.queued) == 0 || len(d.members) == d.holders {
		d.moved = now
	}
	wait := 3 * wire.Heartbeat(d.cfg.Lease)
	if d.moved.After(d.tried) && d.queue.Number > 0 {
		d.pause = 0
	}
	starved := now.Sub(d.moved) >= wait && now.Sub(d.tried) >= wait
	if due := d.conn.IsClosed() || d.conn.IsConnected() && (starved || d.queue.Number == 0); !due || d.mending != nil || now.Sub(d.tried) < d.pause {
		return
	}
	d.mending, d.repairs, d.pause = make(chan repaired, 1), d.repairs+1, min(2*d.pause+wait/4, maxRepairPause)
	go func(done chan<- repaired, conn *broker.Conn, number int) { done <- d.mend(ctx, conn, number) }(d.mending, d.conn, d.repairs)
}

// adopt takes up the outcome of a repair.
func (d *dispatcher) adopt(r repaired, now time.Time) {
	d.conn, d.queue, d.mending, d.tried = r.conn, r.queue, nil, now
	if r.err != nil {
		d.complain(r.err.Error())
		return
	}
	for _, id := range slices.Sorted(maps.Keys(d.queued)) {
		d.publish(d.queued[id])
	}
	d.notify(d.session.Everyone(), &wire.Notice{Queue: d.queue.Number})
}
