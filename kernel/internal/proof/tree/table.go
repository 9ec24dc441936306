package tree

import "sync"

// A Table is where a thread gets subtrees. It is safe for concurrent use.
type Table interface {
	// Deal lends a subtree, if one waits. If none does, other threads are asked to give some back.
	Deal() (Lease, bool)
	// Look returns the tree of a lease as it is now, or nil if the lease is void; and whether a subtree is wanted back.
	Look(lease uint64) (t *Tree, wanted bool)
	// Enter takes a report. On an error it changes nothing.
	Enter(Report) error
	Outlook() Outlook
	// Gains returns those of all threads, as far as they are known here.
	Gains() Gains
}

// An Outlook is what a thread needs to know of the whole proof.
type Outlook struct {
	Proving bool // there is a tree with open subtrees, here or elsewhere
	Fit     *Fit // the best for its detail, or nil
}

// A Lease is a subtree that is lent to a thread, with all that is needed to work on it.
type Lease struct {
	ID      uint64
	Tree    *Tree
	Subtree Subtree
	Written bool // its reports must have their pieces of the proof file
}

// A Report is the news of a lease since its last report. What it does not name stays in the lease.
type Report struct {
	Lease         uint64
	Closed, Given []Subtree
	Claim         int32  // that Closed refute: the tree's, or less once a routing has fitted
	Piece         []byte // of the proof file; it proves Closed
	Work          int64  // in the units of a turn's work
	Fit           *Fit
	Gains         []Gain // now and then, the tries since it last had any
}

// A Fit says that a routing fits the rows of a tree at some value. So that tree's [Detail] proves no higher bound.
type Fit struct {
	Value int32
	Finer *Detail // one that may, or nil
	// Paths holds the links of each free demand, and none for one that is blocked. It is nil if the tree was given up instead.
	Paths [][]int32
	// Starts holds where each block starts, or −1 if that was no part of its choice.
	Starts []int32
}

// A stock is what a dealer and a hand have in common.
type stock struct {
	mu      sync.Mutex
	tree    *Tree // nil while there is nothing to prove
	ledger  Ledger
	gains   Gains
	written bool
	hungry  bool // a thread found no subtree, and none has been given back since
}

// Gains implements [Table].
func (s *stock) Gains() Gains {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.gains
}

func (s *stock) deal() (Lease, bool) {
	id, subtree, ok := s.ledger.Lend()
	s.hungry = !ok && !s.ledger.Complete()
	return Lease{id, s.tree, subtree, s.written}, ok
}

func (s *stock) look(lease uint64) (t *Tree, wanted bool) {
	if !s.ledger.Holds(lease) {
		return nil, false
	}
	return s.tree, s.hungry && s.ledger.Waiting() == 0
}
