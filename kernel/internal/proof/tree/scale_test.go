package tree

import (
	"fmt"
	"hash/maphash"
	"slices"
	"testing"
	"time"

	"symfree/internal/testkit"
)

// A simulated worker has one thread, which takes a turn in each millisecond of a simulated clock.
type simulated struct {
	*Hand
	name   string
	urgent bool
	asked  int // when it last did
	reply  []byte

	lease            Lease
	held             []Subtree // as of its last report
	stack            []node    // what is open of that, the largest first
	setup            int       // turns until it can begin
	kept, unreported int
}

type node struct {
	Subtree
	turns float64
}

// A lopsided tree splits a node's work at random, and in three of ten splits leaves one side none.
type lopsided struct {
	seed  maphash.Seed
	turns float64
}

func (t lopsided) split(n node) (first, second node) {
	d := Decision{Count: Count{Row: int32(n.depth())}}
	share := min(max(1.4*float64(maphash.String(t.seed, string(n.Subtree))>>11)/(1<<53)-0.2, 0), 1)
	return node{n.Child(d), (n.turns - 1) * share}, node{n.Child(d.Opposite()), (n.turns - 1) * (1 - share)}
}

func (t lopsided) find(s Subtree) node {
	n := node{turns: t.turns}
	for n.Subtree != s {
		first, second := t.split(n)
		if n = second; first.Holds(s) {
			n = first
		}
	}
	return n
}

// turn does what a prover does, and reports whether it was work that one thread would do too.
func (w *simulated) turn(t lopsided) (useful bool) {
	const setup, giveAfter, reportAfter = 2, 2, 100 // turns
	tree, wanted := w.Look(w.lease.ID)
	if tree == nil {
		var ok bool
		if w.lease, ok = w.Deal(); !ok {
			return false
		}
		w.held, w.stack, w.setup, w.kept = []Subtree{w.lease.Subtree}, []node{t.find(w.lease.Subtree)}, setup, 0
	}
	w.kept, w.unreported = w.kept+1, w.unreported+1
	if w.setup > 0 {
		w.setup--
		return false
	}
	for last := len(w.stack) - 1; last >= 0 && !useful; last = len(w.stack) - 1 {
		n := w.stack[last]
		if w.stack, useful = w.stack[:last], n.turns >= 1; useful {
			first, second := t.split(n)
			w.stack = append(w.stack, second, first)
		}
	}
	switch {
	case wanted && len(w.stack) > 1 && w.kept >= giveAfter:
		w.report(1)
		w.kept = 0
	case len(w.stack) == 0 || w.unreported >= reportAfter:
		w.report(0)
	}
	return useful
}

func (w *simulated) report(give int) {
	var open []Subtree
	for _, n := range w.stack {
		open = append(open, n.Subtree)
	}
	closed := testkit.Must(subtract(w.held, open))
	_ = w.Enter(Report{Lease: w.lease.ID, Closed: closed, Given: slices.Clone(open[:give]), Work: int64(w.unreported)})
	w.held, w.stack, w.unreported = open[give:], w.stack[give:], 0
}

// BenchmarkDealing has a real dealer and real hands close a simulated tree. A message takes a millisecond.
func BenchmarkDealing(b *testing.B) {
	for _, c := range []struct{ workers, seconds int }{{16, 2}, {64, 1}, {1024, 10}} {
		b.Run(fmt.Sprintf("%d workers for %d s", c.workers, c.seconds), func(b *testing.B) {
			var useful, messages, now int
			var dealing time.Duration
			for b.Loop() {
				bound, t := int32(0), lopsided{maphash.MakeSeed(), 1000 * float64(c.workers*c.seconds)}
				dealer := NewDealer(Stakes{Step: 1, First: func() *Detail { return new(Detail) },
					Known: func() (int32, int32) { return bound, 1 }, Proved: func(*Tree) { bound = 1 }})
				workers, byName := make([]*simulated, c.workers), map[string]*simulated{}
				for n := range workers {
					w := &simulated{name: fmt.Sprint(n), urgent: true}
					w.Hand = NewHand(func() int { return 1 }, func() { w.urgent = true })
					workers[n], byName[w.name] = w, w
				}
				for ; bound == 0; now++ {
					for _, w := range workers {
						if w.reply != nil && now >= w.asked+2 {
							testkit.Check(b, w.Take(w.reply))
							w.reply = nil
						}
						if w.turn(t) {
							useful++
						}
						if w.reply == nil && (w.urgent || now >= w.asked+1000) {
							request, began := w.Ask(), time.Now()
							w.reply, w.urgent, w.asked = testkit.Must(dealer.Answer(w.name, request)), false, now
							messages, dealing = messages+2, dealing+time.Since(began)
						}
					}
					began := time.Now()
					for _, name := range dealer.Wake() {
						byName[name].urgent, messages = true, messages+1
					}
					dealing += time.Since(began)
				}
			}
			b.ReportMetric(100*float64(useful)/float64(now*c.workers), "useful-%")
			b.ReportMetric(1000*float64(messages)/float64(now), "messages/s")
			b.ReportMetric(100*dealing.Seconds()/(float64(now)/1000), "dealer-CPU-%")
		})
	}
}
