package coordinator

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
	"symfree/internal/search"
	"symfree/internal/testkit"
	"symfree/kernel"
	"symfree/partition"
	"symfree/rsa"
)

func blocking(in *rsa.Instance) *rsa.Problem {
	return testkit.Must(rsa.NewProblem(in, testkit.Blocking))
}
func tight() *rsa.Problem { return blocking(testkit.ShortProof()) }

// relaxed returns the bound and the last weights of a problem, as a worker sends them.
func relaxed(p *rsa.Problem) (news wire.News) {
	e := search.Exchange{Model: kernel.NewOpenModel(p)}
	e.Best = e.Model.NewBest(nil)
	for thread := e.Model.NewThread(e.Best, 0); news.Steering == nil || news.Steering.Round != kernel.LastRound; {
		thread.Turn(partition.Range{})
		if _, now := e.Compare(wire.Standing{}); now.Bound != nil && now.Bound.Proof != rsa.ProofRouting {
			news.Bound = now.Bound
		}
		if weights, round := e.Best.Steering(); weights != nil {
			news.Steering = &wire.Steering{Weights: *weights, Round: round}
		}
	}
	return news
}

// listen returns a function that has a report handled, and returns its reply.
func (b *bench) listen(t *testing.T) func(*wire.Report) *wire.Reply {
	replies := make(chan *wire.Reply, 1)
	testkit.Check(t, wire.Receive(b.conn.Conn, b.session, b.session.Replies("*"), func(r *wire.Reply) { replies <- r }))
	return func(r *wire.Report) *wire.Reply {
		b.handle(r, b.now)
		return <-replies
	}
}

func TestReportsAreAnsweredWhileABoundIsChecked(t *testing.T) {
	b, news := benchOn(t, t.TempDir(), tight()), relaxed(tight())
	ask, checker, gate := b.listen(t), b.search.checker, make(chan struct{})
	check := checker.check
	checker.check = func(news wire.News) error { <-gate; return check(news) }
	unproved := *news.Bound
	unproved.Highest += 10
	ask(&wire.Report{Worker: "A", Seq: 1, Threads: 1, News: news})
	ask(&wire.Report{Worker: "B", Seq: 1, Threads: 1, News: wire.News{Bound: &unproved, Steering: news.Steering}})
	if reply := ask(&wire.Report{Worker: "C", Seq: 1, Threads: 1}); reply.Standing.Bound >= news.Bound.Highest || reply.Standing.Round > 0 {
		t.Fatalf("before its check, a bound counts: %+v", reply.Standing)
	}
	testkit.Check(t, b.job.saver()())

	close(gate)
	checker.wait(nil)
	if reply := ask(&wire.Report{Worker: "A", Seq: 2, Threads: 1}); reply.Refused != "" || reply.Standing.Bound != news.Bound.Highest || reply.Standing.Round != kernel.LastRound {
		t.Fatalf("after its check: %+v, %q", reply.Standing, reply.Refused)
	}
	if reply := ask(&wire.Report{Worker: "B", Seq: 2, Threads: 1}); !strings.Contains(reply.Refused, "the weights prove") {
		t.Fatalf("the worker of a false bound hears %q", reply.Refused)
	}
}

func TestAResumedRunSteersAtOnce(t *testing.T) {
	dir := t.TempDir()
	first := benchOn(t, dir, tight())
	first.handle(&wire.Report{Worker: "A", Seq: 1, Threads: 1, News: relaxed(tight())}, first.now)
	testkit.Check(t, first.job.conclude(rundir.Interrupted))
	reply := benchOn(t, dir, tight()).listen(t)(&wire.Report{Worker: "B", Seq: 1, Threads: 1})
	if reply.News.Steering == nil || reply.News.Steering.Round != kernel.LastRound {
		t.Fatalf("the first reply has %+v", reply.Standing)
	}
}

func TestOnlySilentAndSlowWorkersLoseTheSubtreesThatOthersWaitFor(t *testing.T) {
	news := relaxed(tight())
	for name, c := range map[string]struct {
		turns        int64 // of the holder in a second; it is silent if that is negative
		others, lose bool
	}{"healthy": {500, true, false}, "slow": {50, true, true}, "silent": {-1, true, true}, "slow and alone": {0, false, false}} {
		b := benchOn(t, t.TempDir(), tight())
		testkit.Check(t, b.search.exchange.Take(news))
		ask, seq := b.listen(t), uint64(0)
		// join returns a worker that wants a subtree, and never gets further than taking it.
		join := func(id string) func(turns int64) {
			model, wants := b.search.tally.Model, false
			best := model.NewBest(nil)
			best.NewHand(func() {})
			hand := best.NewProofHand(func() { wants = true })
			report := func(turns int64) {
				seq++
				testkit.Check(t, hand.Take(ask(&wire.Report{Worker: id, Seq: seq, Threads: 1, Turns: turns, Proof: hand.Ask()}).Proof))
				b.wake(true)
			}
			report(0)
			for thread := model.NewThread(best, 0); !wants; {
				thread.Turn(partition.Range{})
			}
			report(0)
			return report
		}
		holder, other := join("A"), func(int64) {}
		if c.others {
			other = join("B")
		}
		lost := false
		for range 3 {
			b.hurry(b.now)
			b.now = b.now.Add(time.Second)
			other(1000)
			if c.turns >= 0 {
				holder(c.turns)
			}
			b.hurry(b.now)
			lost = lost || c.others && len(b.proof.Awaited()) == 0 || b.wait > firstWait // which a drop doubles
		}
		if lost != c.lose || b.members["A"] == nil {
			t.Errorf("a worker that is %s: its subtree is lost: %v; its lease: %v", name, lost, b.members["A"] == nil)
		}
	}
}

// shortStart runs workers of one and two threads for some turns.
func shortStart(t *testing.T, p *rsa.Problem, cfg Config, turns int64) *rsa.Result {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(8)) // or each message waits for a thread to be preempted
	var wait func() error
	cfg.Limits, cfg.Lease, cfg.Log = rsa.Limits{Turns: turns}, 300*time.Millisecond, func(line string) {
		if strings.HasPrefix(line, "waiting for workers") {
			wait = join(cfg.Dir, func() {}, 1, 2)
		}
	}
	r := testkit.Must(Run(t.Context(), p, cfg))
	testkit.Check(t, wait())
	return r
}

func TestShortStartsAddUp(t *testing.T) {
	cfg, most := Config{Dir: t.TempDir()}, int64(0)
	for starts, turns := 0, int64(0); turns <= most; starts++ { // until no one start could have done it
		if starts == 100 {
			t.Fatalf("the tree has had %d turns, and the longest start %d", turns, most)
		}
		if p := shortStart(t, blocking(testkit.LongProof()), cfg, 200).Gains.Proving; p != nil {
			turns = p.Turns
		}
		most = max(most, testkit.Must(rundir.Dir(cfg.Dir).ReadStatus()).Turns)
	}
}

func TestEveryStartLeavesAProofFile(t *testing.T) {
	p, file := tight(), filepath.Join(t.TempDir(), "proof.txt")
	cfg := Config{Dir: t.TempDir(), ProofFile: file}
	for starts, bound := 0, 0; bound < testkit.ShortBound; starts++ {
		if starts == 30 {
			t.Fatalf("the bound is %d", bound)
		}
		r, proof := shortStart(t, p, cfg, int64(100*(1+starts))), testkit.Must(os.Open(file))
		testkit.Check(t, errors.Join(rsa.VerifyProof(p.Instance, r, proof), proof.Close(), os.Remove(file)))
		bound, cfg.ProofFile = r.LowerBound, "" // the folder knows
	}
}
