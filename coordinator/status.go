package coordinator

import (
	"math/big"
	"time"

	"symfree/internal/cluster/rundir"
)

// meterWindow is how many statuses back the rate of a live run looks.
const meterWindow = 10

// A meter measures how fast the space is covered.
type meter struct {
	first  reading
	recent []reading
}

type reading struct {
	at      time.Time
	covered *big.Int
}

// rate takes a reading, and returns the rate of late, or over the whole start.
func (m *meter) rate(covered *big.Int, whole bool) string {
	now := reading{time.Now(), covered}
	m.recent = append(m.recent[max(0, len(m.recent)-meterWindow):], now)
	if m.first.covered == nil {
		m.first = now
	}
	from := m.recent[0]
	if whole {
		from = m.first
	}
	gained := new(big.Float).SetPrec(64).SetInt(new(big.Int).Sub(covered, from.covered))
	return gained.Quo(gained, big.NewFloat(max(now.at.Sub(from.at).Seconds(), 1e-6))).Text('g', 4)
}

func (d *dispatcher) status(state rundir.State) rundir.Status {
	s := rundir.Status{State: state, Session: d.session, Workers: len(d.members), Messages: d.messages, Warning: d.refusal}
	for _, m := range d.members {
		s.Threads += m.threads
	}
	if state.Live() {
		s.Waiting = d.waiting
	}
	s.Rate = d.meter.rate(d.job.describe(&s), !state.Live())
	return s
}

func (d *dispatcher) writeStatus(state rundir.State, cause error) error {
	s := d.status(state)
	if cause != nil {
		s.Error = cause.Error()
	}
	return d.dir.WriteStatus(s)
}
