package coordinator

import (
	"context"
	"maps"
	"math/big"
	"reflect"
	"slices"
	"testing"
	"time"

	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
	"symfree/internal/testkit"
	"symfree/partition"
	"symfree/rsa"
)

// bench is a dispatcher on a real server, whose reports and clock the test supplies.
type bench struct {
	*dispatcher
	search *searchJob
	now    time.Time
}

func newBench(t *testing.T) *bench { return benchOn(t, t.TempDir(), nsfnet(rsa.Params{K: 3, C: 7})) }

func benchOn(t *testing.T, dir string, p *rsa.Problem) *bench {
	t.Helper()
	cfg := &Config{Dir: dir, Lease: DefaultLease, Log: func(string) {}}
	run := testkit.Must(rundir.Dir(cfg.Dir).FreezeProblem(p))
	j := testkit.Must(openSearch(context.Background(), cfg, run, p))
	t.Cleanup(j.close)
	d := newDispatcher(cfg, "TEST", j)
	t.Cleanup(testkit.Must(d.open(context.Background(), run)))
	d.issue(j.gaps(), 4)
	return &bench{d, j, time.Now()}
}

// report returns a sound report on a task.
func (b *bench) report(worker string, seq, task uint64, ranges ...partition.Range) *wire.Report {
	r := &wire.Report{Worker: worker, Seq: seq, Threads: 1, Task: task}
	r.Standing, _ = b.job.compare(wire.Standing{})
	for _, covered := range ranges {
		r.Ranges = append(r.Ranges, wire.Covered{Range: wire.FromRange(covered), Searched: 1})
	}
	return r
}

// expectWhole checks that the ledger and the tasks cover the space once.
func (b *bench) expectWhole(t *testing.T) {
	t.Helper()
	whole, tasks := partition.NewLedger(b.size), slices.Collect(maps.Values(b.queued))
	for _, m := range b.members {
		if m.task != nil {
			tasks = append(tasks, m.task)
		}
	}
	ranges := b.search.tally.Snapshot().Ranges
	for _, task := range tasks {
		for _, gap := range task.ledger.Gaps() {
			ranges = append(ranges, partition.Part{Range: gap})
		}
	}
	for _, covered := range ranges {
		testkit.Check(t, whole.Add(covered))
	}
	if !whole.Complete() {
		t.Fatalf("no task holds %v", whole.Gaps())
	}
}

func span(lo, hi int64) partition.Range {
	return partition.Range{Lo: big.NewInt(lo), Hi: big.NewInt(hi)}
}

func TestUnsoundReportsChangeNothing(t *testing.T) {
	b := newBench(t)
	sound := b.report("A", 5, 1, span(0, 10))
	b.handle(sound, b.now)
	before := b.search.tally.Snapshot()
	if len(before.Ranges) != 1 {
		t.Fatal("a sound report was not taken")
	}
	overlapping := wire.Plan{Route: before.Plan.Route, FirstSlot: slices.Repeat([]int32{1}, len(before.Plan.Route)), Value: 20, Highest: 20}
	with := func(r *wire.Report, change func(*wire.Report)) *wire.Report { change(r); return r }
	for name, r := range map[string]*wire.Report{
		"repeated":           sound,
		"late":               b.report("A", 4, 1, span(10, 20)),
		"counted before":     b.report("A", 6, 1, span(5, 15)),
		"of another's task":  b.report("B", 1, 1, span(10, 20)),
		"outside the task":   b.report("A", 7, 1, span(11_000_000, 11_000_010)),
		"outside the space":  b.report("A", 8, 1, span(1<<40, 1<<41)),
		"of no task":         b.report("C", 1, 99, span(10, 20)),
		"a hostile name":     b.report("A.>", 1, 2, span(3_000_000, 3_000_010)),
		"an infeasible plan": with(b.report("A", 9, 1, span(10, 20)), func(r *wire.Report) { r.News.Plan = &overlapping }),
		"a short plan":       with(b.report("A", 10, 1, span(10, 20)), func(r *wire.Report) { r.News.Plan = &wire.Plan{Value: 1} }),
		"an unsent plan":     with(b.report("A", 11, 1, span(10, 20)), func(r *wire.Report) { r.Standing.Value, r.Standing.Highest = 60, 60 }),
		"an unproved bound": with(b.report("D", 1, 2, span(3_000_000, 3_000_010)), func(r *wire.Report) {
			r.News.Bound = &wire.Bound{Highest: before.Plan.Highest, Proof: rsa.ProofWeights, Weights: before.Bound.Weights}
		}),
	} {
		b.handle(r, b.now)
		b.search.checker.wait(nil)
		if after := b.search.tally.Snapshot(); !reflect.DeepEqual(after.Ranges, before.Ranges) || after.Plan != before.Plan || after.Bound.Highest != before.Bound.Highest {
			t.Fatalf("a report that is %s changed the search", name)
		}
		b.expectWhole(t)
	}
}

func TestASilentWorkersRangeGoesOutAgain(t *testing.T) {
	b := newBench(t)
	b.handle(b.report("A", 1, 1, span(0, 10)), b.now)
	b.expire(b.now.Add(DefaultLease))
	if b.holders != 1 {
		t.Fatal("the lease ran out early")
	}
	b.expire(b.now.Add(DefaultLease + time.Second))
	if b.holders != 0 {
		t.Fatal("the lease did not run out")
	}
	b.handle(b.report("A", 2, 1, span(10, 20)), b.now) // it was only frozen
	b.expectWhole(t)
	if b.search.tally.Covered().Int64() != 10 {
		t.Fatalf("%v are covered", b.search.tally.Covered())
	}
}

func TestALongRangeIsSplitForAnIdleWorker(t *testing.T) {
	b := newBench(t)
	for i, name := range []string{"A", "B", "C", "D", "E"} {
		b.handle(b.report(name, 1, uint64(i+1)), b.now.Add(time.Duration(i))) // there is no task 5
	}
	b.rebalance(b.now.Add(urgentAge * 2))
	if !b.members["A"].task.recalled || b.recalls != 1 {
		t.Fatalf("%d tasks were recalled; the oldest must be", b.recalls)
	}
	back := b.report("A", 2, 1, span(0, 10))
	back.Release = true
	b.handle(back, b.now)
	b.expectWhole(t)
	if len(b.queued) < 2 {
		t.Fatalf("%d tasks for two idle workers", len(b.queued))
	}
}

func TestALongTurnIsNoStall(t *testing.T) {
	b := newBench(t)
	b.queued, b.worked, b.cfg.Patience = nil, b.now, time.Minute // as in a search whose space is not handed out
	later := b.now.Add(time.Minute / 2)
	b.handle(b.report("A", 1, 0), b.now)
	b.moved = later
	if b.watch(later) != nil || b.stall == "" {
		t.Fatal("a worker that got no answer counts as working")
	}
	b.handle(b.report("A", 2, 0), later)
	if b.watch(later) != nil || b.stall != "" {
		t.Fatal(b.stall)
	}
}
