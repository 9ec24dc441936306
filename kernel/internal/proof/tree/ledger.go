package tree

import (
	"cmp"
	"errors"
	"maps"
	"slices"
)

// Errors of [Ledger.Enter], which then changes nothing.
var (
	ErrLate    = errors.New("the lease no longer exists")
	ErrOverlap = errors.New("the subtree is not an open part of the lease")
)

// A Ledger records which subtrees are open, and who has them. All else is closed. The zero
// value has none open. It is not safe for concurrent use.
type Ledger struct {
	waiting []Subtree            // the largest last
	lent    map[uint64][]Subtree // what is still open of each lease
	leases  uint64
	closed  float64 // the share of what was closed since the last reset, and of what that left out
}

// Reset voids all leases, and leaves just these subtrees open. They must be disjoint.
func (l *Ledger) Reset(open ...Subtree) {
	l.waiting, l.lent, l.closed = nil, nil, 1-shareOf(open)
	l.Add(open...)
}

// Add opens subtrees, which must be disjoint from those that are open.
func (l *Ledger) Add(open ...Subtree) {
	for _, s := range open {
		at, _ := slices.BinarySearchFunc(l.waiting, s, func(a, b Subtree) int { return cmp.Or(cmp.Compare(a.share(), b.share()), cmp.Compare(a, b)) })
		l.waiting = slices.Insert(l.waiting, at, s)
	}
}

// Withdraw takes the largest waiting subtree out of the ledger, for another to account for.
func (l *Ledger) Withdraw() (s Subtree, ok bool) {
	last := len(l.waiting) - 1
	if last < 0 {
		return "", false
	}
	s, l.waiting = l.waiting[last], l.waiting[:last]
	return s, true
}

// Lend puts the largest waiting subtree in a new lease. Ids count from 1.
func (l *Ledger) Lend() (lease uint64, s Subtree, ok bool) {
	if s, ok = l.Withdraw(); !ok {
		return 0, "", false
	}
	if l.lent == nil {
		l.lent = map[uint64][]Subtree{}
	}
	l.leases++
	l.lent[l.leases] = []Subtree{s}
	return l.leases, s, true
}

// Holds reports whether a lease exists: some of it is open, and it was not released.
func (l *Ledger) Holds(lease uint64) bool { return l.lent[lease] != nil }

// Enter takes disjoint subtrees out of a lease: some are closed, and some are given back to wait.
// The rest stays in the lease, which ends when there is none.
func (l *Ledger) Enter(lease uint64, closed, given []Subtree) error {
	if !l.Holds(lease) {
		return ErrLate
	}
	held, err := subtract(l.lent[lease], slices.Concat(closed, given))
	if err != nil {
		return err
	}
	l.lent[lease], l.closed = held, l.closed+shareOf(closed)
	if len(held) == 0 {
		delete(l.lent, lease)
	}
	l.Add(given...)
	return nil
}

// subtract returns what is left of some subtrees without others, each of which must lie in what is left by then.
func subtract(from, parts []Subtree) ([]Subtree, error) {
	from = slices.Clone(from)
	for _, part := range parts {
		at := slices.IndexFunc(from, func(s Subtree) bool { return s.Holds(part) })
		if at < 0 {
			return nil, ErrOverlap
		}
		rest, err := from[at].without(part)
		if err != nil {
			return nil, err
		}
		from = slices.Replace(from, at, at+1, rest...)
	}
	return from, nil
}

// Release ends a lease. What is open of it waits again.
func (l *Ledger) Release(lease uint64) {
	l.Add(l.lent[lease]...)
	delete(l.lent, lease)
}

// Waiting returns the number of subtrees that can be lent.
func (l *Ledger) Waiting() int { return len(l.waiting) }

// Complete reports whether no subtree is open.
func (l *Ledger) Complete() bool { return len(l.waiting)+len(l.lent) == 0 }

// Open returns the open subtrees, lent or not. [Ledger.Reset] restores the ledger from them.
func (l *Ledger) Open() []Subtree {
	open := slices.Clone(l.waiting)
	for _, lease := range slices.Sorted(maps.Keys(l.lent)) {
		open = append(open, l.lent[lease]...)
	}
	return open
}

// Share guesses the part of the tree that is closed, from 0 to 1.
func (l *Ledger) Share() float64 { return min(max(l.closed, 0), 1) }

func shareOf(subtrees []Subtree) (sum float64) {
	for _, s := range subtrees {
		sum += s.share()
	}
	return sum
}
