package simplex

// One step: something that is infeasible leaves the basis, which gives a direction for the prices.
// Along it the bound is concave and bends wherever a group finds a cheaper key. The step passes
// those bends for as long as the bound rises (the long-step rule).

import (
	"math"
	"slices"
)

const (
	feasible = 1e-7 // a smaller excess counts as none
	pivotal  = 1e-8 // and a smaller slope
	// mostTried is how many rows in excess have their steepest edge worked out.
	mostTried = 4
)

// A Status says why [Solver.Solve] returned.
type Status int

// The statuses.
const (
	Optimal  Status = iota
	Exceeded        // the bound is above the cutoff
	Ray             // and has no end. Restore or Restart must come next.
	Going           // the steps ran out
)

// Solve takes steps until the rows hold or the bound passes a cutoff.
func (s *Solver) Solve(cutoff float64, steps int) Status {
	for ; ; steps-- {
		if s.updates > 50+2*len(s.ties) {
			s.refactor()
		}
		s.share()
		if s.Value > cutoff {
			return Exceeded
		}
		if steps <= 0 {
			return Going
		}
		out := s.leaver()
		if out.excess == 0 {
			return Optimal
		}
		if !s.step(out, cutoff) {
			return Ray
		}
	}
}

// share works out the shares, the counts and the bound.
func (s *Solver) share() {
	k := len(s.ties)
	s.column, s.shares, s.Value = resize(s.column, k), resize(s.shares, k), 0
	for n, r := range s.Tight {
		s.column[n] = r.Limit - r.times(s.base)
		s.Value -= s.Dual[n] * s.column[n]
	}
	for _, j := range s.key {
		s.Value += s.Cost[j]
	}
	copy(s.Counts, s.base)
	for _, j := range s.ties {
		s.rest[s.Group[j]] = 1
	}
	for n, j := range s.ties {
		g, share := s.Group[j], dot(s.row(n), s.column)
		s.shares[n], s.rest[g] = share, s.rest[g]-share
		s.count(s.Counts, j, share)
		s.count(s.Counts, s.key[g], -share)
	}
	s.Work += 50 + k*(40+k/2) + len(s.key) + s.Items/8
}

// A leaver is a row in excess; or a tie, or the key of that tie's group, with a share that it cannot have.
type leaver struct {
	row    *Row
	tie    int
	key    bool
	sign   float64 // 1 if the share is negative, and −1 if the column is closed and has one
	excess float64
}

// leaver returns what is most infeasible for the length of its direction (dual steepest edge).
// If that is a row, it leaves the direction in place.
func (s *Solver) leaver() (out leaver) {
	best, k := 0.0, len(s.ties)
	consider := func(tie int, key bool, column int32, share float64) {
		sign := 1.0
		if share > 0 && !s.isOpen(column) {
			sign = -1
		}
		if excess := -sign * share; excess > feasible {
			row := s.row(tie)
			if key && s.tied[s.Group[column]] > 1 {
				row = s.groupRow(s.Group[column])
			}
			if score := excess * excess / dot(row, row); score > best {
				best, out = score, leaver{tie: tie, key: key, sign: sign, excess: excess}
			}
			s.Work += k
		}
	}
	for n, j := range s.ties {
		g := s.Group[j]
		consider(n, false, j, s.shares[n])
		consider(n, true, s.key[g], s.rest[g])
	}
	var worst [mostTried]leaver
	for _, r := range s.Rows {
		if r.tight {
			continue
		}
		if excess := r.times(s.Counts) - r.Limit; excess > max(feasible, worst[mostTried-1].excess) {
			at := mostTried - 1
			for ; at > 0 && worst[at-1].excess < excess; at-- {
				worst[at] = worst[at-1]
			}
			worst[at] = leaver{row: r, excess: excess}
		}
	}
	for _, w := range worst {
		if w.excess*w.excess <= best {
			break
		}
		s.trial = s.rowDirection(s.trial, w.row)
		if score := w.excess * w.excess / (1 + dot(s.trial, s.trial)); score > best {
			best, out, s.direction, s.trial = score, w, s.trial, s.direction
		}
	}
	s.Work += 8*k + 7*len(s.Rows)
	return out
}

// rowDirection returns how the prices must change, for the ties to hold as a new row's rises.
func (s *Solver) rowDirection(direction []float64, r *Row) []float64 {
	direction = resize(direction, len(s.ties))
	clear(direction)
	r.addTo(s.scratch, 1)
	for n, j := range s.ties {
		if factor := s.sum(s.scratch, s.key[s.Group[j]]) - s.sum(s.scratch, j); factor != 0 {
			addScaled(direction, s.row(n), factor)
			s.Work += len(direction) / 2
		}
	}
	r.addTo(s.scratch, -1)
	s.Work += 20 * len(s.ties)
	return direction
}

// A bend is where, along the direction, a column becomes cheaper than its group's key.
type bend struct {
	at, slope float64
	column    int32
}

// step reports false if nothing ends it. Then the prices are left where the bound is well above the cutoff.
func (s *Solver) step(out leaver, cutoff float64) bool {
	tie := s.leave(out)
	clear(s.slopes)
	stop, loose := bend{at: math.Inf(1), column: -1}, -1
	for n, r := range s.Tight {
		d := s.direction[n]
		r.addTo(s.slopes, d)
		if d < -pivotal && s.Dual[n] < -d*stop.at {
			stop.at, loose = s.Dual[n]/-d, n
		}
	}
	s.bends = s.bends[:0]
	for _, g := range s.active {
		switch b := s.firstBend(g); {
		case b.at >= stop.at:
		case s.tied[g] > 0:
			stop = b
		default:
			s.bends = append(s.bends, b)
		}
	}
	s.bends = slices.DeleteFunc(s.bends, func(b bend) bool { return b.at >= stop.at })
	slope, passed := out.excess, 0.0
	for len(s.bends) > 0 {
		next := 0
		for n, b := range s.bends {
			if b.at < s.bends[next].at {
				next = n
			}
		}
		b := s.bends[next]
		s.Work += 20 + len(s.bends)
		if slope+b.slope < feasible/2 {
			stop = b
			break
		}
		slope, passed = slope+b.slope, b.at
		s.setKey(s.Group[b.column], b.column)
		if s.bends[next] = s.firstBend(s.Group[b.column]); s.bends[next].at >= stop.at {
			s.bends[next] = s.bends[len(s.bends)-1]
			s.bends = s.bends[:len(s.bends)-1]
		}
	}
	left := s.Group[s.ties[tie]]
	if math.IsInf(stop.at, 1) {
		s.move(2 * (passed + (cutoff-s.Value+1)/slope))
		s.Value = cutoff + 1
		return false
	}
	s.move(stop.at)
	if stop.column >= 0 {
		s.enterColumn(tie, stop.column)
	} else {
		s.enterSlack(tie, loose)
	}
	if out.row == nil {
		s.mend(left)
	}
	return true
}

// leave sets the direction, and returns the place of the tie that makes way. For a row, that is a new place.
func (s *Solver) leave(out leaver) (tie int) {
	if out.row != nil {
		s.grow(out.row)
		return len(s.ties) - 1
	}
	if out.key {
		s.swapKey(out.tie)
	}
	s.direction = resize(s.direction, len(s.ties))
	for n, entry := range s.row(out.tie) {
		s.direction[n] = out.sign * entry
	}
	s.tied[s.Group[s.ties[out.tie]]]--
	return out.tie
}

// firstBend returns that of a group, which may be at infinity.
func (s *Solver) firstBend(group int32) bend {
	key, first := s.key[group], bend{at: math.Inf(1)}
	keySlope, keyPrice := s.sum(s.slopes, key), math.NaN()
	for _, j := range s.Open(group) {
		if j == key {
			continue
		}
		slope := s.sum(s.slopes, j) - keySlope
		if slope > -pivotal {
			continue
		}
		if math.IsNaN(keyPrice) {
			keyPrice = s.Price(key)
		}
		if at := max(s.Price(j)-keyPrice, 0) / -slope; at < first.at && (s.tied[group] == 0 || !slices.Contains(s.ties, j)) {
			first = bend{at, slope, j}
		}
	}
	s.Work += 4 + 12*int(s.open[group])
	return first
}

func (s *Solver) move(length float64) {
	for n, d := range s.direction {
		s.Dual[n] = max(0, s.Dual[n]+length*d)
	}
	s.price()
	s.Work += 20*len(s.Tight) + s.Items/4
}
