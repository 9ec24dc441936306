package coordinator

// A run that makes no progress says why, in its log and its status. If that lasts, it ends.

import (
	"cmp"
	"fmt"
	"time"

	"symfree/internal/cluster/trouble"
	"symfree/internal/cluster/wire"
)

const (
	// stallNotice is how long a run goes without progress before it says so.
	stallNotice = 5 * time.Second
	// causeLife is how long a fault that did no harm may still be the cause of a stall.
	causeLife = 30 * time.Second
)

type watchdog struct {
	worked     time.Time      // when a worker last reported work
	grace      time.Duration  // for the first worker, which must load the problem too
	arrived    time.Time      // when a worker last ended a time without any
	joined     bool           // a worker has reported
	hearsay    trouble.Record // what the workers say is wrong
	causes     trouble.Record
	complained time.Time // when the last of them was met
	stall      string    // what is wrong now, or ""
	waiting    string    // the same, with its length and cause
}

// complain logs a fault, unless its like was logged since the run last went well.
func (d *dispatcher) complain(fault string) {
	d.complained = d.cfg.clock.Now()
	if d.causes.Add(fault) {
		d.cfg.Log(fault)
	}
}

// hear takes a worker's word for why it has no work. Outside a stall that is a passing matter.
func (d *dispatcher) hear(cause string) {
	if cause == "" || d.stall == "" {
		return
	}
	if line := fmt.Sprintf("a worker says: %.500s", cause); d.hearsay.Add(line) {
		d.cfg.Log(line)
	}
}

// noteFailure takes the word of a worker that has left for good. It ends the run, or may be the cause of a later stall.
func (d *dispatcher) noteFailure(failure error) {
	if d.job.doomed(len(d.members)) {
		d.failure = cmp.Or(d.failure, failure)
	} else {
		d.complain(failure.Error())
	}
}

// watch returns an error once the run has made no progress for too long.
func (d *dispatcher) watch(now time.Time) error {
	if fault := d.conn.Fault(); fault != nil {
		d.complain(fault.Error())
	}
	stall, length := d.diagnose(now)
	if stall == "" {
		if d.stall != "" {
			d.cfg.Log("the run goes on")
		}
		if d.stall != "" || now.Sub(d.complained) > causeLife {
			d.causes.Clear()
			d.hearsay.Clear()
		}
		d.stall, d.waiting = "", ""
		return nil
	}
	d.waiting = fmt.Sprintf("%s (for %v)", stall, length.Round(time.Second))
	if d.causes.Last() != "" {
		d.waiting += "; the last cause: " + d.causes.Last()
	}
	if d.hearsay.Last() != "" {
		d.waiting += "; " + d.hearsay.Last()
	}
	if stall != d.stall {
		d.stall = stall
		d.cfg.Log("waiting: " + d.waiting)
	}
	patience := d.cfg.Patience
	if !d.joined {
		patience += d.grace
	}
	if d.cfg.Patience > 0 && d.holders == 0 && now.Sub(d.worked) > patience {
		return fmt.Errorf("gave up: %s", d.waiting)
	}
	return nil
}

// diagnose says what keeps the workers from working, if anything, and for how long it has.
func (d *dispatcher) diagnose(now time.Time) (stall string, length time.Duration) {
	length = now.Sub(d.worked)
	if length < stallNotice && (d.cfg.Patience < 0 || length < d.cfg.Patience) {
		// A worker that died idle looks starved until its lease has run out.
		length = now.Sub(d.moved)
		if length > stallNotice+d.cfg.Lease {
			return "no work reaches some of the workers", length
		}
		return "", 0
	}
	switch {
	case !d.conn.IsConnected():
		return "no NATS server can be reached at " + d.site.access.String(), length
	case len(d.members) == 0 && !d.joined:
		return "no worker has joined on " + d.site.access.String(), length
	case len(d.members) == 0:
		return "no worker is left", length
	case now.Sub(d.arrived) < 2*wire.Heartbeat(d.cfg.Lease) && d.stall != "": // it is about to start
		return d.stall, length
	case d.holders > 0:
		return "no worker reports", length
	}
	return "no work reaches the workers", length
}
