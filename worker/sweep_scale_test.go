package worker

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
	"symfree/internal/failures"
	"symfree/internal/study"
	"symfree/internal/testkit"
	"symfree/partition"
	"symfree/rsa"
)

// A sleepingEngine is a real worker's in a study, but for its cells, which sleep and give a row of some size.
type sleepingEngine struct {
	*studyEngine
	cost func(cell int) time.Duration
	busy *atomic.Int64
}

func (e *sleepingEngine) turn(_ context.Context, _ int, r partition.Range) (partition.Part, bool, error) {
	cell := int(r.Lo.Int64())
	time.Sleep(e.cost(cell))
	e.busy.Add(int64(e.cost(cell)))
	e.mu.Lock()
	defer e.mu.Unlock()
	e.rows = append(e.rows, wire.Row{Cell: cell, Hit: 1, Value: 1, Status: rsa.Stopped, Lost: wire.Losses{rsa.NoSpectrum: make([]int, 5)}})
	return partition.Part{Range: partition.Range{Lo: r.Lo, Hi: big.NewInt(int64(cell + 1))}}, true, nil
}

// ringSweep returns all pairs of the links of a ring.
func ringSweep(links int) study.Failures {
	in := &rsa.Instance{Format: rsa.Format, Capacity: 1, Connections: []rsa.Connection{{ID: "x", Source: "0", Target: "1", Slots: 1}}}
	for n := range links {
		in.Nodes, in.Links = append(in.Nodes, fmt.Sprint(n)), append(in.Links, rsa.Link{Source: fmt.Sprint(n), Target: fmt.Sprint((n + 1) % links)})
	}
	plan := &rsa.Result{Assignments: []rsa.Assignment{{ID: "x", Path: []string{"0", "1"}, FirstSlot: 1, Slots: 1}}}
	return study.Failures{Sweep: testkit.Must(failures.New(in, plan, failures.Options{Of: failures.Links, Pairs: true}))}
}

// BenchmarkSweepScale runs a real coordinator process and a thousand real workers on the 48,205 pairs of 311 links.
// Each link has a random weight, and a pair takes the sum of its two: up to 2.5 s, on workers whose speeds differ twofold.
func BenchmarkSweepScale(b *testing.B) {
	const links, meanSeconds = 311, 1.25
	program, workers, sweep := testkit.Build(b), *scaleWorkers, ringSweep(links)
	for b.Loop() {
		dir, rng, weights := rundir.Dir(b.TempDir()), rand.New(rand.NewPCG(1, 1)), make([]float64, links)
		for l := range weights {
			weights[l] = meanSeconds * rng.Float64()
		}
		testkit.Check(b, study.Prepare(sweep, dir))
		var busy atomic.Int64
		var running sync.WaitGroup
		for range workers {
			speed := math.Pow(2, rng.Float64()-0.5)
			e := &sleepingEngine{newStudyEngine(sweep, 0), func(cell int) time.Duration {
				pair := sweep.Failure(cell).Elements
				return time.Duration((weights[pair[0]] + weights[pair[1]]) / speed * float64(time.Second))
			}, &busy}
			running.Go(func() {
				a := &agent{Config: Config{Dir: string(dir), Threads: 1}, load: func(context.Context, *agent, *rundir.Contact) (engine, error) { return e, nil }}
				if err := a.run(context.Background()); err != nil {
					b.Error(err)
				}
			})
		}
		usage := testkit.Must(testkit.Measure(program, "coordinator", "--run-dir", string(dir)))
		running.Wait()
		status := testkit.Must(dir.ReadStatus())
		if status.State != rundir.Finished {
			b.Fatal("the sweep is ", status.State)
		}
		testkit.AtLeast(b, "busy-%", 100*float64(busy.Load())/float64(usage.Wall)/float64(workers), 90)
		b.ReportMetric(float64(status.Messages)/usage.Wall.Seconds(), "messages/s")
		b.ReportMetric(100*usage.CPU.Seconds()/usage.Wall.Seconds(), "coordinator-CPU-%")
		b.ReportMetric(usage.PeakMB, "coordinator-MB")
	}
}
