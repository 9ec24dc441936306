package worker

import (
	"context"
	"flag"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"sort"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"symfree/internal/cluster/rundir"
	"symfree/internal/cluster/wire"
	"symfree/internal/testkit"
	"symfree/kernel"
	"symfree/partition"
	"symfree/rsa"
)

var scaleWorkers = flag.Int("workers", 1024, "workers in BenchmarkScale")

// A terrain says how much work lies where in a space, in seconds of an average worker.
type terrain struct {
	cell  *big.Int  // indices in one cell
	below []float64 // by cell: the work before it
}

// newTerrain halves the space twenty times. Each time one half gets a random share
// of the work, often none, as when a subtree is pruned.
func newTerrain(rng *rand.Rand, size *big.Int, total float64) terrain {
	work := []float64{total}
	for range 20 {
		var halves []float64
		for _, w := range work {
			share := min(max(1.4*rng.Float64()-0.2, 0), 1)
			halves = append(halves, w*share, w*(1-share))
		}
		work = halves
	}
	t := terrain{new(big.Int).Rsh(size, 20), make([]float64, len(work)+1)}
	t.cell.Add(t.cell, big.NewInt(1))
	for i, w := range work {
		t.below[i+1] = t.below[i] + w
	}
	return t
}

func (t terrain) workBelow(index *big.Int) float64 {
	cell, rest := new(big.Int).QuoRem(index, t.cell, new(big.Int))
	i := cell.Int64()
	return t.below[i] + (t.below[i+1]-t.below[i])*float64(rest.Int64())/float64(t.cell.Int64())
}

func (t terrain) indexAt(work float64) *big.Int {
	i := sort.SearchFloat64s(t.below, work) - 1
	rest := big.NewInt(1 + int64((work-t.below[i])/(t.below[i+1]-t.below[i])*float64(t.cell.Int64())))
	return rest.Add(rest, new(big.Int).Mul(t.cell, big.NewInt(int64(i))))
}

// A simulatedEngine is a real worker's in all but its turns, which sleep for the work that they cover.
type simulatedEngine struct {
	*searchEngine
	terrain
	speed float64
	busy  *atomic.Int64
}

func (e *simulatedEngine) turn(_ context.Context, _ int, r partition.Range) (partition.Part, bool, error) {
	const turnSeconds = 0.05
	from := e.workBelow(r.Lo)
	work := min(e.workBelow(r.Hi)-from, turnSeconds*e.speed)
	if work == turnSeconds*e.speed {
		if hi := e.indexAt(from + work); hi.Cmp(r.Hi) < 0 {
			r.Hi = hi
		}
	}
	pause := time.Duration(work / e.speed * float64(time.Second))
	time.Sleep(pause)
	e.busy.Add(int64(pause))
	return partition.Part{Range: r}, true, nil
}

// betterPlans returns plans of the space, each better than the one before.
func betterPlans(p *rsa.Problem) (plans []*rsa.Plan) {
	model := kernel.NewModel(testkit.Must(rsa.NewProblem(p.Instance, rsa.Params{K: p.Params.K, C: p.Params.C})))
	var best *kernel.Best
	best = model.NewBest(func() { plan, _ := best.Get(); plans = append(plans, plan) })
	first, _ := best.Get()
	thread := model.NewThread(best, 0)
	for range 300 {
		thread.Turn(partition.Range{})
	}
	return slices.DeleteFunc(slices.Compact(plans), func(plan *rsa.Plan) bool { return plan == first })
}

// BenchmarkScale runs a real coordinator process and a thousand real workers, each
// with its own TLS connection, on a minute of simulated search.
func BenchmarkScale(b *testing.B) {
	program, workers := testkit.Build(b), *scaleWorkers
	p := testkit.Must(rsa.NewProblem(testkit.Instance("nsfnet", "high", 0), rsa.Params{K: 3, C: 16, Exhaustive: true}))
	model, plans := kernel.NewModel(p), betterPlans(p)
	if len(plans) == 0 {
		b.Fatal("there is no better plan to spread")
	}
	for b.Loop() {
		dir, rng := b.TempDir(), rand.New(rand.NewPCG(1, 1))
		land := newTerrain(rng, model.Space().Size(), 60*float64(workers))
		var busy atomic.Int64
		var running sync.WaitGroup
		engines := make([]*simulatedEngine, workers)
		for i := range engines {
			const meanSpeed = 9 / math.Ln10 // of speeds from 1 to 10, spread evenly in their logarithm
			engines[i] = &simulatedEngine{testkit.Must(newSearchEngine(b.Context(), model, 0)), land, math.Pow(10, rng.Float64()) / meanSpeed, &busy}
			running.Go(func() {
				a := &agent{Config: Config{Dir: dir, Threads: 1}, load: func(context.Context, *agent, *rundir.Contact) (engine, error) { return engines[i], nil }}
				if err := a.run(context.Background()); err != nil {
					b.Error(err)
				}
			})
		}
		slowest := make(chan time.Duration)
		go func() { slowest <- spread(engines, plans[:min(len(plans), 8)]) }()
		usage := testkit.Must(testkit.Measure(program, "coordinator", "nsfnet", "--traffic", "high", "-k", "3", "-c", "16", "--exhaustive", "--run-dir", dir))
		running.Wait()
		status := testkit.Must(rundir.Dir(dir).ReadStatus())
		if status.State != rundir.Finished {
			b.Fatal("the run is ", status.State)
		}
		// The whole life of the coordinator counts: the handshakes, the first splits and the last stragglers.
		testkit.AtLeast(b, "busy-%", 100*float64(busy.Load())/float64(usage.Wall)/float64(workers), 90)
		testkit.AtMost(b, "bound-to-99%-s", (<-slowest).Seconds(), 1)
		b.ReportMetric(float64(status.Messages)/usage.Wall.Seconds(), "messages/s")
		b.ReportMetric(100*usage.CPU.Seconds()/usage.Wall.Seconds(), "coordinator-CPU-%")
		b.ReportMetric(usage.PeakMB, "coordinator-MB")
	}
}

// spread has one worker after another find a plan, and returns the longest that one took to reach 99% of them.
func spread(engines []*simulatedEngine, plans []*rsa.Plan) (slowest time.Duration) {
	for n, plan := range plans {
		time.Sleep(6 * time.Second)
		began, finder := time.Now(), engines[n*97%len(engines)]
		finder.Best.Offer(plan)
		standing, _ := finder.Compare(wire.Standing{})
		for behind := len(engines); behind > len(engines)/100 && time.Since(began) < 5*time.Second; time.Sleep(2 * time.Millisecond) {
			behind = 0
			for _, e := range engines {
				if e.Behind(standing) {
					behind++
				}
			}
		}
		slowest = max(slowest, time.Since(began))
	}
	return slowest
}
