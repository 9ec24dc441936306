package tree

import (
	"fmt"
	"slices"

	"github.com/vmihailenco/msgpack/v5"
)

const (
	// mostAsked is the bytes of pieces after which a request takes no more.
	mostAsked = 384 << 10
	// mostUnsent is the bytes of pieces at which a hand stops dealing until they are delivered.
	mostUnsent = 32 << 20
	// threadsPerLease is how many threads share what is dealt at once. They split it among themselves.
	threadsPerLease = 4
)

// A Hand holds the subtrees that the threads of one process have from a dealer elsewhere. It is a [Table].
type Hand struct {
	stock
	threads  func() int
	onChange func()

	dealer   uint64
	outlook  Outlook
	fit      uint64 // the number of the outlook's
	tries    int64  // of the last gains that the dealer sent
	held     []dealt
	give     bool
	wanting  bool // it has nothing open, and a thread has asked
	requests uint64

	reports  []Report // that are not answered, under the dealer's leases
	answered uint64
	sent     int // of those, the number in the latest request
	unsent   int // bytes of their pieces
}

// NewHand returns a hand for so many threads. It calls onChange, on any of them, when it is time to [Hand.Ask].
func NewHand(threads func() int, onChange func()) *Hand {
	return &Hand{threads: threads, onChange: onChange}
}

// update calls onChange, outside the lock, if change says so.
func (h *Hand) update(change func() (urgent bool)) {
	h.mu.Lock()
	urgent := change()
	h.mu.Unlock()
	if urgent {
		h.onChange()
	}
}

// Outlook implements [Table].
func (h *Hand) Outlook() Outlook {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.outlook
}

// Deal implements [Table].
func (h *Hand) Deal() (lease Lease, ok bool) {
	h.update(func() bool {
		if h.unsent >= mostUnsent {
			return false
		}
		lease, ok = h.deal()
		before := h.wanting
		h.wanting = h.ledger.Complete()
		return h.wanting && !before
	})
	return lease, ok
}

// Look implements [Table].
func (h *Hand) Look(lease uint64) (t *Tree, wanted bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.unsent >= mostUnsent {
		h.ledger.Release(lease)
	}
	t, wanted = h.look(lease)
	return t, t != nil && (wanted || h.give)
}

// Enter implements [Table].
func (h *Hand) Enter(r Report) (err error) {
	h.update(func() bool {
		if !h.ledger.Holds(r.Lease) {
			err = ErrLate
			return false
		}
		lease := h.leaseOf(h.ledger.lent[r.Lease][0])
		if err = h.ledger.Enter(r.Lease, r.Closed, r.Given); err != nil {
			return false
		}
		r.Lease, r.Given = lease, nil
		h.gains, h.wanting = h.gains.Add(r.Gains), h.ledger.Complete()
		h.note(r)
		return h.giveBack() || h.wanting || r.Fit != nil || len(r.Gains) > 0 || h.unsent >= mostAsked
	})
	return err
}

// leaseOf returns the dealer's lease that an open subtree lies in. A later one may lie within an earlier one.
func (h *Hand) leaseOf(s Subtree) uint64 {
	for _, d := range slices.Backward(h.held) {
		if d.Subtree.Holds(s) {
			return d.Lease
		}
	}
	return 0
}

func (h *Hand) note(r Report) { h.reports, h.unsent = append(h.reports, r), h.unsent+len(r.Piece) }

// giveBack gives the dealer a waiting subtree if it wants one and others are left, and reports whether it did.
func (h *Hand) giveBack() bool {
	if !h.give || h.ledger.Waiting() == 0 || h.ledger.Waiting()+len(h.ledger.lent) == 1 {
		return false
	}
	s, _ := h.ledger.Withdraw()
	h.note(Report{Lease: h.leaseOf(s), Given: []Subtree{s}})
	h.give = false
	return true
}

// Ask returns a request for [Dealer.Answer], of at most about 600 kB. Ask when the hand calls
// onChange, when [Dealer.Wake] names it, and otherwise now and then.
func (h *Hand) Ask() []byte {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.requests, h.sent = h.requests+1, 0
	for size := 0; h.sent < len(h.reports) && size < mostAsked; h.sent++ {
		size += h.reports[h.sent].size()
	}
	q := request{Dealer: h.dealer, Number: h.requests, Reports: h.reports[:h.sent], Answered: h.answered, Tries: h.tries, Fit: h.fit}
	for _, s := range h.ledger.Open() {
		q.Held = append(q.Held, h.leaseOf(s))
	}
	for _, r := range h.reports[h.sent:] {
		if len(r.Closed)+len(r.Given) > 0 {
			q.Held = append(q.Held, r.Lease)
		}
	}
	slices.Sort(q.Held)
	q.Held = slices.Compact(q.Held)
	if h.wanting {
		q.Wanted = 1 + (h.threads()-1)/threadsPerLease
	}
	if h.tree != nil {
		q.Tree, q.Claim = h.tree.ID, h.tree.Claim
	}
	return encode(q)
}

// size returns about the bytes of a report.
func (r *Report) size() int {
	size := 32 + len(r.Piece) + 24*len(r.Gains)
	for _, s := range slices.Concat(r.Closed, r.Given) {
		size += 2 + len(s)
	}
	return size
}

// Take takes the reply to the latest request, and passes over any other.
func (h *Hand) Take(data []byte) error {
	var r reply
	if err := msgpack.Unmarshal(data, &r); err != nil {
		return fmt.Errorf("the reply with subtrees is damaged: %w", err)
	}
	h.update(func() bool {
		if r.Number != h.requests {
			return false
		}
		h.requests++ // so that a repeat of it is passed over
		full := h.sent < len(h.reports) && h.unsent >= mostAsked
		if r.Void || !r.Outlook.Proving || r.Tree != nil && h.tree != nil && r.Tree.ID != h.tree.ID {
			h.ledger.Reset()
			h.sent = len(h.reports)
		}
		for _, report := range h.reports[:h.sent] {
			h.unsent -= len(report.Piece)
		}
		h.reports, h.answered = slices.Delete(h.reports, 0, h.sent), h.answered+uint64(h.sent)
		if r.Tree != nil || !r.Outlook.Proving {
			h.tree = r.Tree
		}
		if h.ledger.Complete() {
			h.held = nil
		}
		for _, d := range r.Dealt {
			h.ledger.Add(d.Subtree)
		}
		if r.Dealer == h.dealer && r.Fit == h.fit {
			r.Outlook.Fit = h.outlook.Fit
		}
		h.fit = r.Fit
		if len(r.Gains) > 0 {
			h.gains, h.tries = r.Gains, r.Gains.Tries()
		}
		h.dealer, h.written, h.held = r.Dealer, r.Written, append(h.held, r.Dealt...)
		h.outlook, h.wanting = r.Outlook, h.wanting && h.ledger.Complete()
		h.give = r.Give && !slices.ContainsFunc(h.reports, func(r Report) bool { return len(r.Given) > 0 })
		return h.giveBack() || full
	})
	return nil
}
