package tree

// The dealer's side of its exchange with hands in other processes.

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/vmihailenco/msgpack/v5"
)

// A request is all that a hand has to say. It repeats what the last one said, unless that was answered.
type request struct {
	Dealer uint64 // whose leases it names
	Number uint64 // rises with each request of a hand

	Reports  []Report
	Answered uint64 // the number of the hand's reports before these
	Held     []uint64
	Wanted   int

	Tree  uint64 // the id and claim that the hand knows,
	Claim int32
	Tries int64  // the tries of the last gains that it was sent,
	Fit   uint64 // and the number of its fit
}

// A reply answers one request.
type reply struct {
	Dealer, Number uint64

	Outlook Outlook // without its fit, if the hand has that
	Fit     uint64  // rises when the outlook's changes
	Tree    *Tree   // unless the hand has it
	Gains   Gains   // if the hand's are outgrown
	Written bool
	Void    bool // the hand's leases are
	Dealt   []dealt
	Give    bool // a subtree back, as soon as there is one
}

type dealt struct {
	Lease   uint64
	Subtree Subtree
}

// workers is what a dealer knows of the hands.
type workers struct {
	name  uint64 // tells this dealer from one of an earlier start
	hands map[string]*account
	told  *Fit   // the last that a hand was told of,
	fits  uint64 // and its number
}

type account struct {
	name              string
	requests, reports uint64
	leases            []uint64
	share             float64 // of the tree that those held at its last request
	tree              *Tree   // that it was last told
	wanted            int
	asked             bool // to give a subtree back
	woken             bool // and has not been heard since
}

// Answer takes what [Hand.Ask] returned in some worker, and returns the reply for [Hand.Take].
// A worker's name must change when its hand does. Requests and replies may be lost, repeated
// or late; to a late one the reply is nil. With an error it voids the worker's leases, and may still have a reply.
func (d *Dealer) Answer(worker string, data []byte) (answer []byte, err error) {
	var q request
	if err := msgpack.Unmarshal(data, &q); err != nil {
		d.Drop(worker)
		return nil, fmt.Errorf("the request for subtrees is damaged: %w", err)
	}
	d.change(func() { answer, err = d.answer(worker, q) })
	return answer, err
}

func (d *Dealer) answer(worker string, q request) ([]byte, error) {
	if d.hands == nil {
		d.name, d.hands = rand.Uint64()|1, map[string]*account{}
	}
	a := d.hands[worker]
	if a == nil {
		a = &account{name: worker}
		d.hands[worker] = a
	}
	if q.Number <= a.requests {
		return nil, nil
	}
	a.requests, a.woken = q.Number, false
	sound, err := d.settle(a, &q)
	r := reply{Dealer: d.name, Number: q.Number, Outlook: d.outlook(), Written: d.written, Void: !sound}
	if d.tree != nil && (q.Dealer != d.name || q.Tree != d.tree.ID || q.Claim != d.tree.Claim) {
		r.Tree = d.tree
	}
	if d.Fit != d.told {
		d.told, d.fits = d.Fit, d.fits+1
	}
	r.Fit = d.fits
	if q.Dealer == d.name && q.Fit == r.Fit {
		r.Outlook.Fit = nil
	}
	for len(r.Dealt) < q.Wanted && d.ledger.Waiting() > 0 {
		lease, subtree, _ := d.ledger.Lend()
		r.Dealt, a.leases = append(r.Dealt, dealt{lease, subtree}), append(a.leases, lease)
	}
	if len(a.leases) > 0 && Outgrown(q.Tries, d.gains.Tries()) {
		r.Gains = d.gains
	}
	a.tree, a.wanted, a.share = d.tree, 0, 0
	for _, lease := range a.leases {
		a.share += shareOf(d.ledger.lent[lease])
	}
	if len(a.leases) == 0 {
		a.wanted, a.asked = q.Wanted, false
	}
	r.Give = a.asked
	return encode(r), err
}

// settle enters a request's new reports, and releases the leases that never reached the hand.
// It reports whether the hand's leases still stand; if not, it has released them all.
func (d *Dealer) settle(a *account, q *request) (sound bool, err error) {
	sound = q.Dealer == d.name
	for n, r := range q.Reports {
		if number := q.Answered + uint64(n); sound && number >= a.reports {
			a.reports, a.asked = number+1, a.asked && len(r.Given) == 0
			sound = slices.Contains(a.leases, r.Lease)
			if sound {
				err = d.enter(r)
				sound = err == nil
			}
		}
	}
	d.tend()
	for _, lease := range q.Held {
		sound = sound && slices.Contains(a.leases, lease) && d.ledger.Holds(lease)
	}
	for _, lease := range a.leases {
		if !sound || !slices.Contains(q.Held, lease) {
			d.ledger.Release(lease)
		}
	}
	a.leases = slices.DeleteFunc(a.leases, func(lease uint64) bool { return !d.ledger.Holds(lease) })
	if errors.Is(err, ErrLate) {
		return sound, nil
	}
	return sound, err
}

// Drop takes back the subtrees of a worker that is lost or slow. Only the work since its last
// request is lost, and it may go on asking.
func (d *Dealer) Drop(worker string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if a := d.hands[worker]; a != nil {
		for _, lease := range a.leases {
			d.ledger.Release(lease)
		}
		delete(d.hands, worker)
	}
}

// Awaited returns the workers that have been asked to give a subtree back, while others have none.
func (d *Dealer) Awaited() (names []string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	wanted := false
	for name, a := range d.hands {
		wanted = wanted || a.wanted > 0
		if a.asked {
			names = append(names, name)
		}
	}
	if !wanted || d.ledger.Waiting() > 0 {
		return nil
	}
	return names
}

// spareShare is the number of hands for each subtree that is kept waiting, so that none has to wait for one.
const spareShare = 8

// Wake returns the workers that should ask now and not later: those whose tree is out of date,
// those for whom a subtree waits, and when subtrees run short, those that hold the largest.
// It names none twice between two of its requests.
func (d *Dealer) Wake() (names []string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.tend()
	short, waiting := len(d.hands)/spareShare-d.ledger.Waiting(), d.ledger.Waiting()
	var holding []*account
	wake := func(a *account) {
		if !a.woken {
			a.woken, names = true, append(names, a.name)
		}
	}
	for _, a := range d.hands {
		switch short += a.wanted; {
		case a.tree != d.tree && (a.tree == nil || len(a.leases) > 0):
			wake(a)
		case a.wanted > 0 && waiting > 0 && !a.woken:
			waiting -= a.wanted
			wake(a)
		case a.asked:
			short--
		case len(a.leases) > 0:
			holding = append(holding, a)
		}
	}
	if short <= 0 {
		return names
	}
	slices.SortFunc(holding, func(a, b *account) int { return cmp.Compare(b.share, a.share) })
	for _, a := range holding[:min(short, len(holding))] {
		a.asked = true
		wake(a)
	}
	return names
}
