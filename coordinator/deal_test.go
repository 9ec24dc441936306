package coordinator

import (
	"context"
	"fmt"
	"math/rand/v2"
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

// planted returns blocks that fill a line of links exactly, too tall to be packed whole, and a plan
// of them that is known to be poor: it leaves a few idle slots between any two. So every part
// can gain. The builder does worse still, and the blocks are too many for recursive first fit, so neither replaces it.
func planted() (*rsa.Problem, *rsa.Result) {
	const links, layers, layer, widest = 16, 60, 10_000, 1200
	in, poor, rng := &rsa.Instance{Format: 1, Nodes: []string{"0"}}, &rsa.Result{}, rand.New(rand.NewPCG(1, 1))
	for n := range links {
		in.Nodes, in.Links = append(in.Nodes, fmt.Sprint(n+1)), append(in.Links, rsa.Link{Source: fmt.Sprint(n), Target: fmt.Sprint(n + 1)})
	}
	var fill func(from, to, start, slots int)
	fill = func(from, to, start, slots int) {
		switch {
		case to-from > 3 && rng.IntN(2) == 0:
			at := from + 1 + rng.IntN(to-from-1)
			fill(from, at, start, slots)
			fill(at, to, start, slots)
		case slots > widest:
			lower := slots/4 + rng.IntN(slots/2)
			fill(from, to, start, lower)
			fill(from, to, start+lower, slots-lower)
		default:
			c := rsa.Connection{ID: fmt.Sprint(len(in.Connections)), Source: in.Nodes[from], Target: in.Nodes[to], Slots: slots}
			in.Connections = append(in.Connections, c)
			poor.Assignments = append(poor.Assignments, rsa.Assignment{ID: c.ID, Path: in.Nodes[from : to+1], FirstSlot: 1 + start + start/200, Slots: slots})
			poor.Value = max(poor.Value, start+start/200+slots)
		}
	}
	for n := range layers {
		fill(0, links, n*layer, layer)
	}
	return testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, C: rsa.All})), poor
}

// gainsInParts runs workers until three parts are merged, and fails unless the plan is then below a value.
func gainsInParts(t *testing.T, p *rsa.Problem, cfg Config, value int) {
	const parts = 3
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	go func() {
		for ; ctx.Err() == nil; time.Sleep(20 * time.Millisecond) {
			if s, err := rundir.Dir(cfg.Dir).ReadStatus(); err == nil && s.State.Live() && s.Search != nil && s.Search.Gains != nil && s.Search.Gains.Sharing.Merged >= parts {
				stop()
			}
		}
	}()
	cfg.Lease, cfg.Limits = 2*time.Second, rsa.Limits{Turns: 15_000}
	r, err := runCluster(ctx, p, cfg, 2, 2)
	testkit.Check(t, err)
	if r.Value >= value || r.Gains == nil || r.Gains.Sharing.Merged < parts {
		t.Fatalf("from %d to %d, with %+v", value, r.Value, r.Gains)
	}
}

func TestWorkersImprovePartsOfOnePlan(t *testing.T) {
	p, poor := planted()
	t.Run("started", func(t *testing.T) { gainsInParts(t, p, Config{Dir: t.TempDir(), Start: poor}, poor.Value) })
	t.Run("resumed", func(t *testing.T) {
		dir := t.TempDir()
		idle := testkit.Must(Run(t.Context(), p, Config{Dir: dir, Start: poor, Limits: rsa.Limits{Time: 100 * time.Millisecond}}))
		if idle.Value != poor.Value {
			t.Fatalf("without workers, from %d to %d", poor.Value, idle.Value)
		}
		gainsInParts(t, p, Config{Dir: dir}, poor.Value)
	})
}

func TestASecondStartResumesAPlanWithRoutesOfItsOwn(t *testing.T) {
	p, cfg := tall(true), Config{Dir: t.TempDir(), Limits: rsa.Limits{Turns: 300}}
	first, err := runCluster(t.Context(), p, cfg, 1)
	testkit.Check(t, err)
	again, err := runCluster(t.Context(), p, cfg, 1)
	testkit.Check(t, err)
	if again.Value > first.Value {
		t.Fatalf("from %d to %d", first.Value, again.Value)
	}
}

func TestALostWorkerLosesOnlyItsParts(t *testing.T) {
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
	if len(first.Dealt) != 2 || len(second.Dealt) != 2 {
		t.Fatalf("%d and %d parts", len(first.Dealt), len(second.Dealt))
	}
	b.dismiss(b.members["A"])
	// B hands in A's part and some rubbish, and keeps one of its own.
	rubbish, kept := wire.PlanPart{ID: second.Dealt[0].ID, Data: []byte("rubbish")}, second.Dealt[1].ID
	third := ask("B", wire.Hand{Finished: []wire.PlanPart{first.Dealt[0], rubbish}, Held: []uint64{kept, first.Dealt[1].ID}})
	if fmt.Sprint(third.Overtaken) != fmt.Sprint([]uint64{first.Dealt[1].ID}) || len(b.dealt) != 1 || !b.dealer.Holds(kept) || b.dealer.Sharing().Merged != 0 {
		t.Fatalf("%+v, with %v out", third, b.dealt)
	}
}

func TestARestartWithoutWorkLeavesAResultThatVerifies(t *testing.T) {
	p, cfg := tall(false), Config{Dir: t.TempDir(), Limits: rsa.Limits{Turns: 300}}
	first, err := runCluster(t.Context(), p, cfg, 1)
	testkit.Check(t, err)
	cfg.Limits = rsa.Limits{Time: time.Duration(first.Seconds * float64(time.Second))}
	again := testkit.Must(Run(t.Context(), p, cfg))
	testkit.Check(t, rsa.Verify(p.Instance, again))
	if again.Value != first.Value {
		t.Fatalf("from %d to %d", first.Value, again.Value)
	}
}
