package coordinator

import (
	"context"
	"fmt"
	"testing"
	"time"

	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
	"symfree/internal/testkit"
	"symfree/kernel"
	"symfree/rsa"
)

// tall is a plan with too many slots to be packed whole.
func tall(autoK bool) *rsa.Problem {
	in := testkit.Instance("geant2", "high", 0)
	in.Traffic = rsa.Traffic{}
	for n := range in.Connections { // uneven widths leave many small gains
		in.Connections[n].Gbps, in.Connections[n].Slots = 0, 1000+n*n%1999
	}
	return testkit.Must(rsa.NewProblem(in, rsa.Params{K: 4, AutoK: autoK, C: rsa.All}))
}

func TestWorkersImprovePartsOfOnePlan(t *testing.T) {
	p, cfg := tall(true), Config{Dir: t.TempDir(), Lease: 2 * time.Second}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	go func() {
		for ; ctx.Err() == nil; time.Sleep(20 * time.Millisecond) {
			if s, err := rundir.Dir(cfg.Dir).ReadStatus(); err == nil && s.State.Live() && s.Search != nil && s.Search.Gains != nil && s.Search.Gains.Sharing.Merged >= 2 {
				stop()
			}
		}
	}()
	cfg.Limits.Turns = 60_000
	first, err := runCluster(ctx, p, cfg, 4, 4, 4)
	if testkit.Check(t, err); first.Gains == nil || first.Gains.Sharing.Merged < 2 {
		t.Fatalf("%d, with %+v", first.Value, first.Gains)
	}
	// A second start resumes a plan with routes of its own.
	cfg.Limits.Turns = 300
	again, err := runCluster(t.Context(), p, cfg, 1)
	if testkit.Check(t, err); again.Value > first.Value {
		t.Fatalf("from %d to %d", first.Value, again.Value)
	}
}

func TestALostWorkerLosesOnlyItsPartsAndItsLead(t *testing.T) {
	b, m := newBench(t), kernel.NewModel(tall(false))
	best := m.NewBest(nil)
	testkit.Check(t, best.Steer(&rsa.Packing{Links: make([]int64, len(m.Problem().Instance.Links)), Unit: 1}, 1))
	best.Dealer().Spend(1, 16)
	b.dealer = best.Dealer()
	ask := func(id string, hand wire.Hand) wire.Deal {
		if b.members[id] == nil {
			b.members[id], b.threads = &member{id: id, threads: 8}, b.threads+8
		}
		return b.deal(b.members[id], &wire.Report{Hand: hand})
	}
	first, second := ask("A", wire.Hand{Wanted: 2}), ask("B", wire.Hand{Wanted: 2})
	if len(first.Dealt) != 2 || len(second.Dealt) != 2 || !first.Lead || second.Lead {
		t.Fatalf("%d and %d parts; leading: %v and %v", len(first.Dealt), len(second.Dealt), first.Lead, second.Lead)
	}
	b.dismiss(b.members["A"])
	// B hands in A's part and some rubbish, and keeps one of its own.
	rubbish, kept := wire.PlanPart{ID: second.Dealt[0].ID, Data: []byte("rubbish")}, second.Dealt[1].ID
	third := ask("B", wire.Hand{Finished: []wire.PlanPart{first.Dealt[0], rubbish}, Held: []uint64{kept, first.Dealt[1].ID}})
	if !third.Lead || fmt.Sprint(third.Overtaken) != fmt.Sprint([]uint64{first.Dealt[1].ID}) || len(b.dealt) != 1 || !b.dealer.Holds(kept) || b.dealer.Sharing().Merged != 0 {
		t.Fatalf("%+v, with %v out", third, b.dealt)
	}
}

func TestARestartWithoutWorkLeavesAResultThatVerifies(t *testing.T) {
	p, cfg := tall(false), Config{Dir: t.TempDir(), Limits: rsa.Limits{Turns: 300}}
	first, err := runCluster(t.Context(), p, cfg, 1)
	testkit.Check(t, err)
	cfg.Limits = rsa.Limits{Time: time.Duration(first.Seconds * float64(time.Second))}
	again := testkit.Must(Run(t.Context(), p, cfg))
	if testkit.Check(t, rsa.Verify(p.Instance, again)); again.Value != first.Value {
		t.Fatalf("from %d to %d", first.Value, again.Value)
	}
}
