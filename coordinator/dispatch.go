package coordinator

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"time"

	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
	"symfree/internal/search"
)

const (
	tick = 10 * time.Millisecond
	// saveInterval bounds the work that a crash of the coordinator loses.
	saveInterval = time.Second
	// slowSave is how long a checkpoint takes before the log says so.
	slowSave = 30 * time.Second
	// lastCall is how long a run that is stopped waits for the workers' last reports.
	lastCall = time.Second
	// broadcastRate limits the bytes of plans sent in a second, over all workers.
	broadcastRate = 100 << 20
)

// A dispatcher runs a job on the workers. All its state belongs to one goroutine.
type dispatcher struct {
	cfg     *Config
	dir     rundir.Dir
	session wire.Session
	job     job
	size    *big.Int

	link
	watchdog
	dealing
	proving
	reports chan *wire.Report

	members map[string]*member
	queued  map[uint64]*task
	held    []*task // oldest first; may list ones that have ended
	holders int
	recalls int // tasks recalled and not yet back
	lastID  uint64
	moved   time.Time // when the queue was last seen to work
	ending  bool
	failure error  // a worker's, which ends the run
	refusal string // the last of a worker's work
	ousted  bool   // another coordinator has taken the folder, and wants the workers

	announced     wire.Standing
	nextBroadcast time.Time
	messages      int64
	meter         meter
}

func newDispatcher(cfg *Config, session wire.Session, j job) *dispatcher {
	d := &dispatcher{cfg: cfg, dir: rundir.Dir(cfg.Dir), session: session, job: j, size: j.size(),
		reports: make(chan *wire.Report, 1024), members: map[string]*member{}, queued: map[uint64]*task{}}
	d.dealer, d.dealt, d.proof = j.dealer(), map[uint64]*member{}, j.proof()
	d.announced, _ = j.compare(wire.Standing{})
	return d
}

// run serves the workers until the job ends, and says how it did.
func (d *dispatcher) run(ctx context.Context) (state rundir.State, err error) {
	ctx, cancel := context.WithCancel(ctx) // for a repair that is under way at the end
	defer cancel()
	clock := d.cfg.clock
	d.worked, d.moved, d.grace = clock.Now(), clock.Now(), clock.Since(d.cfg.began)
	d.issue(d.job.gaps(), d.job.grain().first)
	ticks, chores := time.NewTicker(tick), time.NewTicker(min(search.ProgressInterval, d.cfg.Lease/4))
	defer ticks.Stop()
	defer chores.Stop()
	// A slow disk must not hold up the workers, so saving runs beside this loop.
	var saving chan error
	defer func() {
		if saving != nil {
			err = cmp.Or(err, <-saving)
		}
	}()
	saved := clock.Now()
	for !d.job.finished() {
		select {
		case r := <-d.reports:
			d.handle(r, clock.Now())
			if d.failure != nil {
				d.windDown(rundir.Failed)
				return rundir.Failed, d.failure
			}
			d.broadcast(clock.Now())
			d.wake(false)
		case <-ticks.C:
			if d.job.limited() {
				return d.windDown(rundir.Limited), nil
			}
			d.rebalance(clock.Now())
			d.recallOvertaken()
			d.broadcast(clock.Now())
			d.wake(true)
		case r := <-d.mending:
			d.adopt(r, clock.Now())
		case <-chores.C:
			now := clock.Now()
			d.expire(now)
			d.hurry(now)
			d.repair(ctx, now)
			if err := d.watch(now); err != nil {
				return rundir.Failed, err
			}
			d.showProgress()
			if saving == nil && now.Sub(saved) >= min(saveInterval, d.cfg.Lease/4) {
				saving, saved = d.save(), now
			} else if saving != nil && now.Sub(saved) > slowSave {
				d.complain(fmt.Sprintf("a checkpoint has been under way for over %v; the disk of %s is slow or gone", slowSave, d.dir))
			}
		case err := <-saving:
			saving = nil
			if err != nil {
				return rundir.Failed, err
			}
		case <-ctx.Done():
			return d.windDown(rundir.Interrupted), nil
		}
	}
	return rundir.Finished, nil
}

func (d *dispatcher) save() chan error {
	done, save, status := make(chan error, 1), d.job.saver(), d.status(rundir.Running)
	go func() {
		err := save()
		if err == nil {
			err = d.dir.WriteStatus(status)
		}
		done <- err
	}()
	return done
}

func (d *dispatcher) showProgress() {
	if d.cfg.Progress != nil {
		p := d.job.progress()
		p.Workers = len(d.members)
		d.cfg.Progress(p)
	}
}

// windDown collects what the workers have covered and closed since their last reports.
func (d *dispatcher) windDown(state rundir.State) rundir.State {
	d.ending = true
	for _, t := range d.held {
		if t.holder != nil && !t.recalled {
			d.recall(t)
		}
	}
	if d.proof != nil {
		d.notify(d.session.Everyone(), &wire.Notice{LastCall: true})
	}
	deadline := time.After(lastCall)
	for (d.holders > 0 || d.proof != nil && len(d.members) > 0) && !d.job.finished() {
		select {
		case r := <-d.reports:
			d.handle(r, d.cfg.clock.Now())
		case <-deadline:
			return state
		}
	}
	if d.job.finished() {
		return rundir.Finished
	}
	return state
}

// handle acts on a report and answers it.
func (d *dispatcher) handle(r *wire.Report, now time.Time) {
	const maxThreads = 1 << 16
	if !wire.ValidID(r.Worker) || r.Threads < 1 || r.Threads > maxThreads {
		return
	}
	m := d.members[r.Worker]
	if m == nil {
		if len(d.members) == 0 {
			d.arrived = now
		}
		m = &member{id: r.Worker, threads: r.Threads, seen: now}
		d.members[m.id], d.threads = m, d.threads+m.threads
	}
	reply := wire.Reply{Seq: r.Seq, Queue: d.queue.Number}
	if r.Seq <= m.seq {
		reply.Refused = "it is late or repeated"
	} else if err := d.job.take(r); err != nil {
		reply.Refused = err.Error()
		d.refusal = fmt.Sprintf("refused a report of worker %s, which is a bug, and kept the last good plan: %v", m.id, err)
		d.cfg.Log(d.refusal)
	} else {
		reply.Deal, reply.Proof = d.deal(m, r), d.prove(m, r, now)
		d.apply(m, r, now)
	}
	if t := m.task; t != nil && t.id == r.Task {
		reply.Holds, reply.Recall = true, t.recalled
		if r.Bare {
			reply.Ranges = t.ranges()
		}
	}
	reply.Standing, reply.News = d.job.compare(r.Standing)
	if reply.Standing.Dealing && len(r.Hand.Held)+len(reply.Deal.Dealt) > 0 {
		reply.News.Plan = nil // a broadcast will bring it
	}
	d.messages += 2
	_ = wire.Send(d.conn.Conn, d.session, d.session.Replies(m.id), &reply) // the worker asks again
}

func (d *dispatcher) apply(m *member, r *wire.Report, now time.Time) {
	m.seq, m.seen, d.joined = r.Seq, now, true
	d.hear(r.Trouble)
	if m.task != nil && m.task.id != r.Task {
		d.release(m)
	}
	if m.task == nil && !d.ending {
		d.claim(m, r.Task, now)
	}
	// A worker that reports twice has had an answer, and its threads run. One turn may take long.
	if m.task != nil || len(d.queued) == 0 && r.Seq > 1 {
		d.worked = now
	}
	if m.task != nil {
		d.record(m.task, r.Ranges)
	}
	if r.Leaving {
		d.dismiss(m)
	}
	if r.Release || r.Leaving {
		d.release(m)
	}
	if r.Failure != "" {
		d.noteFailure(fmt.Errorf("a worker failed: %.2000s", r.Failure))
	}
}

// broadcast sends a better plan or bound to all workers.
func (d *dispatcher) broadcast(now time.Time) {
	if now.Before(d.nextBroadcast) {
		return
	}
	standing, news := d.job.compare(d.announced)
	if standing == d.announced {
		return
	}
	// Workers on parts need the plan only to prune with, and each would verify every one.
	if news.Bound == nil && news.Steering == nil && standing.Dealing && d.announced.Dealing && now.Sub(d.nextBroadcast) < saveInterval {
		return
	}
	d.announced, d.nextBroadcast = standing, now.Add(tick)
	if news.Plan != nil {
		const bytesPerDemand, bytesPerRoute, perMessage = 4, 40, 4 << 10 // a small message costs the server more than its bytes
		bytes := (bytesPerDemand*len(news.Plan.Route) + bytesPerRoute*len(news.Plan.Added) + perMessage) * len(d.members)
		d.nextBroadcast = now.Add(max(tick, time.Duration(bytes)*time.Second/broadcastRate))
	}
	d.notify(d.session.Everyone(), &wire.Notice{Standing: standing, News: news})
}

func (d *dispatcher) notify(subject string, notice *wire.Notice) {
	d.messages++
	_ = wire.Send(d.conn.Conn, d.session, subject, notice) // the next reply says the same
}
