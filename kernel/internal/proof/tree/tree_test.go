package tree

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"symfree/internal/testkit"
)

func TestASubtreeKeepsItsDecisions(t *testing.T) {
	want := []Decision{{Count{All, 0, 1 << 30}, 0, true, false}, {Count{70_000, 300, 14}, 129, false, true}}
	s := Subtree("").Child(want[0]).Child(want[1])
	if got, err := s.Decisions(); err != nil || !slices.Equal(got, want) || s.depth() != 2 {
		t.Errorf("%v at depth %d: %v", got, s.depth(), err)
	}
	for _, bad := range []Subtree{s[:len(s)-1], s[:len(s)-1] + "\x04", "\x80\x00\x00\x00\x00\x00", "\xff\xff\xff\xff\x7f\x00\x00\x00\x00"} {
		if _, err := bad.Decisions(); !errors.Is(err, ErrMalformed) {
			t.Errorf("%q: %v", bad, err)
		}
	}
}

// path returns the subtree of some sides, in a tree that splits on the depth.
func path(sides string) (s Subtree) {
	for n, side := range sides {
		s = s.Child(Decision{Count: Count{Row: int32(n)}, Above: side == '1'})
	}
	return s
}

func TestTheLedgerRefusesLateRepeatedAndOverlappingReports(t *testing.T) {
	var l Ledger
	l.Reset("")
	lease, _, _ := l.Lend()
	if err := l.Enter(lease, []Subtree{path("00")}, []Subtree{path("1")}); err != nil || l.Share() != path("00").share() || l.Waiting() != 1 {
		t.Fatalf("share %v with %d waiting: %v", l.Share(), l.Waiting(), err)
	}
	before := l.Open()
	otherSplit := path("01").Child(Decision{Count: Count{Row: 9}})
	for _, closed := range [][]Subtree{{path("00")}, {path("001")}, {path("0")}, {path("11")}, {path("010"), path("01")}, {path("010"), otherSplit}, {path("01") + "\x01"}} {
		if err := l.Enter(lease, closed, nil); err == nil || !slices.Equal(l.Open(), before) {
			t.Errorf("closing %q: %v, and then %q are open", closed, err, l.Open())
		}
	}
	l.Release(lease)
	if err := l.Enter(lease, []Subtree{path("01")}, nil); !errors.Is(err, ErrLate) {
		t.Errorf("after its release: %v", err)
	}
	for want := range slices.Values([]Subtree{path("1"), path("01")}) {
		if lease, s, _ := l.Lend(); s != want || l.Complete() || l.Enter(lease, []Subtree{s}, nil) != nil {
			t.Errorf("it lends %q, not %q", s, want)
		}
	}
	if !l.Complete() || l.Share() < 1-1e-12 {
		t.Errorf("%q are open, at a share of %v", l.Open(), l.Share())
	}
}

// A cluster closes trees of one depth, a leaf at a time, over a link that loses, repeats and delays.
type cluster struct {
	*testing.T
	rng     *rand.Rand
	bound   int32
	dealer  *Dealer
	written map[string]bool // the leaves of each claim
	hands   []*worker
	mail    []func()
	made    int
}

const clusterDepth, clusterValue = 7, 6

type worker struct {
	*Hand
	name   string
	urgent bool
	leases [2]Lease // by thread
	open   [2][]Subtree
}

func (c *cluster) start() {
	c.dealer = NewDealer(Stakes{Step: 1, Falls: true, First: func() *Detail { return new(Detail) },
		Known: func() (bound, value int32) { return c.bound, clusterValue },
		Proved: func(t *Tree) {
			for leaf := range 1 << clusterDepth {
				sides := path(fmt.Sprintf("%0*b", clusterDepth, leaf))
				if !slices.ContainsFunc([]int32{0, 1, 2, 3, 4, 5}[t.Claim:], func(claim int32) bool { return c.written[fmt.Sprint(claim, sides)] }) {
					c.Fatalf("claim %d counts as refuted, and leaf %b was never written", t.Claim, leaf)
				}
			}
			c.bound = t.Claim + 1
		}})
	c.dealer.WriteTo(func(piece Piece) { c.written[string(piece.Text)] = true })
}

func (c *cluster) newWorker() *worker {
	c.made++
	w := &worker{name: fmt.Sprint(c.made), urgent: true}
	w.Hand = NewHand(func() int { return len(w.leases) }, func() { w.urgent = true })
	return w
}

// turn closes one leaf, and gives a subtree back if one is wanted.
func (c *cluster) turn(w *worker, n int) {
	t, wanted := w.Look(w.leases[n].ID)
	if t == nil {
		if lease, ok := w.Deal(); ok {
			w.leases[n], w.open[n] = lease, []Subtree{lease.Subtree}
		}
		return
	}
	open := w.open[n]
	leaf := open[len(open)-1]
	for open = open[:len(open)-1]; leaf.depth() < clusterDepth; {
		d := Decision{Count: Count{Row: int32(leaf.depth())}}
		open, leaf = append(open, leaf.Child(d.Opposite())), leaf.Child(d)
	}
	r := Report{Lease: w.leases[n].ID, Claim: t.Claim, Closed: []Subtree{leaf}, Piece: fmt.Append(nil, t.Claim, leaf), Work: 1}
	if wanted && len(open) > 1 {
		r.Given, open = open[:1], open[1:]
	}
	w.open[n] = open
	if err := w.Enter(r); err != nil {
		c.Fatal(err)
	}
}

func (c *cluster) ask(w *worker) {
	request := w.Ask()
	w.urgent, c.mail = false, append(c.mail, func() {
		reply, err := c.dealer.Answer(w.name, request)
		if err != nil {
			c.Fatal(err)
		}
		for _, name := range c.dealer.Wake() {
			for _, other := range c.hands {
				other.urgent = other.urgent || other.name == name
			}
		}
		if reply != nil {
			c.mail = append(c.mail, func() { _ = w.Take(reply) })
		}
	})
}

// fault does one thing that may go wrong.
func (c *cluster) fault(n int) {
	switch at := c.rng.IntN(len(c.mail) + 1); c.rng.IntN(12) {
	case 0:
		c.dealer.Drop(c.hands[n].name)
		c.hands[n] = c.newWorker()
	case 1:
		c.dealer.Drop(c.hands[n].name)
	case 2:
		saved := c.dealer.Save()
		c.start()
		if err := c.dealer.Restore(saved); err != nil {
			c.Fatal(err)
		}
	case 3, 4, 5:
		c.mail = slices.Delete(c.mail, at, min(at+1, len(c.mail)))
	case 6, 7:
		c.mail = append(c.mail, c.mail[at:]...)
	default:
		c.ask(c.hands[n])
	}
}

func TestHandsCloseEveryLeafWhateverIsLost(t *testing.T) {
	for seed := range uint64(40) {
		c := &cluster{T: t, rng: rand.New(rand.NewPCG(seed, 0)), written: map[string]bool{}}
		c.start()
		for range 1 + seed%5 {
			c.hands = append(c.hands, c.newWorker())
		}
		faulty, worked := seed%2 == 1, map[*worker]bool{}
		for step := 0; c.bound < clusterValue; step++ {
			if step > 100_000 {
				t.Fatalf("seed %d stalls at %d", seed, c.bound)
			}
			n := c.rng.IntN(len(c.hands))
			w := c.hands[n]
			c.turn(w, c.rng.IntN(2))
			worked[w] = worked[w] || len(w.reports) > 0
			if w.urgent { // without faults, nobody needs to ask by the clock
				c.ask(w)
			}
			if faulty && c.rng.IntN(10) == 0 {
				c.fault(n)
			}
			for len(c.mail) > 0 && (!faulty || c.rng.IntN(3) > 0) {
				deliver := c.mail[0]
				c.mail = c.mail[1:]
				deliver()
			}
		}
		if !faulty && slices.ContainsFunc(c.hands, func(w *worker) bool { return !worked[w] }) {
			t.Errorf("seed %d: some worker got no subtree", seed)
		}
	}
}

func TestADamagedSavedProofChangesNothing(t *testing.T) {
	c := &cluster{T: t}
	c.start()
	tree := c.dealer.Progress().Tree
	for _, data := range [][]byte{nil, c.dealer.Save()[:9], encode(saved{Format: savedFormat + 1}),
		encode(saved{Format: savedFormat, Tree: tree}), encode(saved{Format: savedFormat, Tree: tree, Open: []Subtree{path("0"), path("01")}})} {
		if err := c.dealer.Restore(data); err == nil || c.dealer.Progress().Tree != tree {
			t.Errorf("%q: %v", data, err)
		}
	}
}

func (s Subtree) depth() int { return len(testkit.Must(s.Decisions())) }

func TestTheSidesOfASplitShareItsWork(t *testing.T) {
	d := Decision{Count: Count{Connection: 300, Row: 2, Size: 130}, Limit: 2, Above: true, MostAbove: true}
	parent := Subtree("").Child(d.Opposite())
	major, minor := parent.Child(d).share(), parent.Child(d.Opposite()).share()
	if major <= minor || math.Abs(major+minor-parent.share()) > 1e-12 {
		t.Errorf("%g is split into %g and %g", parent.share(), major, minor)
	}
}

func TestOnlyAYoungTreeIsPlantedAgain(t *testing.T) {
	d := NewDealer(Stakes{Step: 1, First: func() *Detail { return new(Detail) }, Known: func() (bound, value int32) { return 0, 1 }})
	var restarts []int64
	for work := int64(firstRestart / 2); work < 100*lastRestart; work += work / 4 {
		lease, _ := d.Deal()
		testkit.Check(t, d.Enter(Report{Lease: lease.ID, Closed: []Subtree{lease.Subtree.Child(Decision{})}, Given: []Subtree{lease.Subtree.Child(Decision{Above: true})},
			Work: work - d.Progress().Work, Gains: []Gain{{Tries: 2}}}))
		switch p := d.Progress(); {
		case p.Tree.Claim != 0 || p.Work != work || (p.Share == 0) == (p.Tree.ID == lease.Tree.ID) || len(d.Gains()) != 1:
			t.Fatalf("after %d: %+v of %+v, with %v", work, p, p.Tree, d.Gains())
		case p.Share == 0:
			restarts = append(restarts, work)
		}
	}
	if len(restarts) != 6 || restarts[0] < firstRestart || restarts[5] > lastRestart {
		t.Errorf("it is planted again after %v", restarts)
	}
}
