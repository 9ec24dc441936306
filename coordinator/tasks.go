package coordinator

// Tasks and who holds them. Every index that the job's ledger lacks is in exactly
// one task, which is either queued or held by one worker. A task that comes back,
// by release or by its lease running out, ends; what it lacks goes out under new
// ids. So a late or repeated report names a task that no longer exists.

import (
	"fmt"
	"math/big"
	"slices"
	"time"

	"symfree/internal/cluster/queue"
	"symfree/internal/cluster/wire"
	"symfree/partition"
)

const (
	// firstTasks is how many tasks the space goes out in.
	firstTasks = 64
	// A task that comes back goes out in more when workers are short of them.
	// Pruning leaves most pieces empty, so two would not be enough.
	minPieces, maxPieces = 4, 32
	// A task is not recalled before it has run for this long: a short time if a
	// worker is idle, a longer one to keep a few tasks in reserve.
	urgentAge, reserveAge = 50 * time.Millisecond, time.Second
	// reserveShare is the number of workers for each task kept in reserve.
	reserveShare = 8

	// These keep a task within one NATS message at most sites, which saves its worker a round trip.
	maxIndexBytes = 16 << 10
	maxTaskBytes  = 48 << 10
)

type task struct {
	id       uint64
	ledger   *partition.Ledger // of the whole space; its gaps are the task
	holder   *member
	since    time.Time // when it was claimed
	recalled bool
}

func (t *task) ranges() (ranges []wire.Range) {
	for _, r := range t.ledger.Gaps() {
		ranges = append(ranges, wire.FromRange(r))
	}
	return ranges
}

// A member is a worker that has reported within the lease.
type member struct {
	id      string
	threads int
	seq     uint64
	seen    time.Time
	task    *task
	parts   []uint64 // of the plan
	pace
}

// issue publishes ranges as about n tasks. They are dealt like cards, since
// neighbouring ranges tend to be alike in work.
func (d *dispatcher) issue(ranges []partition.Range, n int) {
	if len(ranges) == 0 {
		return
	}
	if each := (n + len(ranges) - 1) / len(ranges); each > 1 {
		var pieces []partition.Range
		for _, r := range ranges {
			pieces = append(pieces, r.Split(each)...)
		}
		ranges = pieces
	}
	perTask := maxTaskBytes / (2*len(d.size.Bytes()) + 32)
	n = min(max(n, (len(ranges)+perTask-1)/perTask), len(ranges))
	for first := range n {
		d.lastID++
		t := &task{id: d.lastID, ledger: partition.NewLedger(d.size)}
		from := new(big.Int)
		for i := first; i < len(ranges); i += n {
			_ = t.ledger.Add(partition.Part{Range: partition.Range{Lo: from, Hi: ranges[i].Lo}}) // fails only if empty
			from = ranges[i].Hi
		}
		_ = t.ledger.Add(partition.Part{Range: partition.Range{Lo: from, Hi: d.size}})
		d.queued[t.id] = t
		d.publish(t)
	}
}

func (d *dispatcher) publish(t *task) {
	if !d.ending && d.queue.Number > 0 {
		queue.Publish(d.conn, d.queue, wire.Task{ID: t.id, Ranges: t.ranges()})
		d.messages++
	}
}

// claim gives a worker a task if it is still queued.
func (d *dispatcher) claim(m *member, id uint64, now time.Time) {
	if t, ok := d.queued[id]; ok {
		delete(d.queued, id)
		t.holder, t.since, m.task = m, now, t
		d.held, d.holders, d.moved = append(d.held, t), d.holders+1, now
	}
}

// release ends a worker's task, and issues what it lacks.
func (d *dispatcher) release(m *member) {
	t := m.task
	if t == nil {
		return
	}
	m.task, t.holder, d.holders = nil, nil, d.holders-1
	if t.recalled {
		d.recalls--
	}
	d.issue(t.ledger.Gaps(), min(max(d.shortfall()/(d.recalls+1), minPieces), maxPieces))
}

// record enters the ranges that lie in the worker's task and are new.
func (d *dispatcher) record(t *task, ranges []wire.Covered) {
	for _, encoded := range ranges {
		covered := encoded.Decode()
		if t.ledger.Fits(covered) == nil && d.job.cover(covered) {
			_ = t.ledger.Add(covered) // it fits
		}
	}
}

// shortfall is how many more tasks the queue should hold.
func (d *dispatcher) shortfall() int {
	return len(d.members) - d.holders + len(d.members)/reserveShare - len(d.queued)
}

// rebalance recalls the tasks that have run longest, while the queue is short.
func (d *dispatcher) rebalance(now time.Time) {
	d.held = slices.DeleteFunc(d.held, func(t *task) bool { return t.holder == nil || t.recalled })
	age := reserveAge
	if len(d.members)-d.holders > len(d.queued) {
		age = urgentAge
	}
	for _, t := range d.held {
		if d.shortfall() <= d.recalls*d.job.grain().spare || now.Sub(t.since) < age {
			return
		}
		if left := t.ledger.Covered(); d.job.divisible(left.Sub(d.size, left), t.holder.threads) {
			d.recall(t)
		}
	}
}

func (d *dispatcher) recall(t *task) {
	t.recalled, d.recalls = true, d.recalls+1
	d.notify(d.session.Worker(t.holder.id), &wire.Notice{Recall: t.id})
}

// expire drops the workers that have been silent for a lease.
func (d *dispatcher) expire(now time.Time) {
	lost := 0
	for _, m := range d.members {
		if now.Sub(m.seen) > d.cfg.Lease {
			d.dismiss(m)
			d.release(m)
			lost++
		}
	}
	if lost > 0 && d.stall == "" { // workers that get no answer come and go all the time
		d.cfg.Log(fmt.Sprintf("lost %d of %d workers; their ranges go to the others", lost, lost+len(d.members)))
	}
}
