package coordinator

// The proof, in a search by any means. Its subtrees go out in replies and come back in reports.
// A worker that runs dry reports at once, and a notice calls on one that has work to take or to give.

import (
	"fmt"
	"time"

	"symfree/internal/cluster/wire"
	"symfree/kernel"
)

const (
	// firstWait is how long workers without a subtree wait for one that is silent or slow.
	firstWait = 400 * time.Millisecond
	// A worker is slow if its threads take slowness times fewer turns than another's.
	slowness = 8
)

type proving struct {
	proof   *kernel.Proof        // nil unless the search has one
	awaited map[string]time.Time // the workers that others wait for, and since when
	stirred bool                 // by a report, since workers were last woken

	// The wait doubles while taking subtrees back brings no progress, as one step may be long for any worker.
	wait      time.Duration
	lastShare float64
}

// A pace measures how fast a worker's threads go.
type pace struct {
	measured time.Time
	turns    int64   // since then
	rate     float64 // of each thread until then, by the second
	known    bool
}

// clockIn counts a report's turns.
func (m *member) clockIn(turns int64, now time.Time, span time.Duration) {
	m.turns += turns
	if m.measured.IsZero() {
		m.measured = now
	} else if elapsed := now.Sub(m.measured); elapsed >= span {
		m.pace = pace{measured: now, rate: float64(m.turns) / float64(m.threads) / elapsed.Seconds(), known: true}
	}
}

// prove enters what a worker has closed and given back, and deals it subtrees.
func (d *dispatcher) prove(m *member, r *wire.Report, now time.Time) (reply []byte) {
	if d.proof == nil || r.Proof == nil {
		return nil
	}
	m.clockIn(r.Turns, now, wire.Heartbeat(d.cfg.Lease)/2)
	reply, err := d.proof.Answer(m.id, r.Proof)
	if err != nil {
		d.complain(fmt.Sprintf("took back the subtrees of worker %s, whose report does not fit the ledger, which is a bug: %v", m.id, err))
	}
	d.stirred = true
	return reply
}

// wake calls on the workers that should report now. It looks at all of them, so it waits until no report does.
func (d *dispatcher) wake(evenIfBusy bool) {
	if d.proof == nil || !evenIfBusy && (!d.stirred || len(d.reports) > 0) {
		return
	}
	d.stirred = false
	for _, id := range d.proof.Wake() {
		d.notify(d.session.Worker(id), &wire.Notice{Ask: true})
	}
}

// hurry takes back the subtrees of workers that keep others waiting, and are silent or slow. They keep their lease.
func (d *dispatcher) hurry(now time.Time) {
	if d.proof == nil {
		return
	}
	fastest, before := 0.0, d.awaited
	for _, m := range d.members {
		fastest = max(fastest, m.rate)
	}
	d.awaited = map[string]time.Time{}
	dropped := false
	for _, id := range d.proof.Awaited() {
		since, known := before[id]
		if !known {
			since = now
		}
		m, wait := d.members[id], max(d.wait, firstWait)
		silent := now.Sub(m.seen) > wire.Heartbeat(d.cfg.Lease)+wait
		if now.Sub(since) >= wait && (silent || m.known && m.rate*slowness < fastest) {
			d.proof.Drop(id)
			dropped = true
		} else {
			d.awaited[id] = since
		}
	}
	if p := d.proof.Progress(); p != nil && p.Share != d.lastShare {
		d.wait, d.lastShare = firstWait, p.Share
	} else if dropped {
		d.wait = min(2*max(d.wait, firstWait), time.Hour)
	}
}
