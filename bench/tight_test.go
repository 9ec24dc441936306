package bench

import (
	"path/filepath"
	"slices"
	"testing"
	"time"

	"symfree/internal/testkit"
	"symfree/internal/testkit/dense"
	"symfree/rsa"
)

// miniMallocSeconds is what MiniMalloc took to fit five of its sets into 1,024 slots. It is not run
// here, so the ratio holds only on a machine like that of docs/performance.md.
var miniMallocSeconds = map[string]float64{"A": 5.3, "B": 4.0, "C": 0.7, "D": 3.6, "E": 4.3}

func solveTight(in *rsa.Instance) *rsa.Result {
	return solveOn(1, in, rsa.Params{K: 1, C: rsa.All}, 10*time.Second)
}

// BenchmarkMiniMalloc fits each set in the folder MINIMALLOC, with the capacity given and without.
func BenchmarkMiniMalloc(b *testing.B) {
	const slots = 1024
	paths := testkit.Must(filepath.Glob(filepath.Join(folder(b, "MINIMALLOC"), "?.1048576.csv")))
	if len(paths) == 0 {
		b.Fatal("MINIMALLOC has no file such as A.1048576.csv")
	}
	for b.Loop() {
		var sooner []float64
		for _, path := range paths {
			name, in := filepath.Base(path)[:1], testkit.Must(dense.Buffers(path))
			for _, capacity := range []int{slots, 0} {
				in.Capacity = capacity
				r := solveTight(in)
				at := slices.IndexFunc(r.History, func(m rsa.Moment) bool { return m.Value <= slots })
				if at < 0 {
					b.Errorf("%s, capacity %d: ends at %d", name, capacity, r.Value)
					continue
				}
				b.Logf("%s, capacity %d: fits after %.3f s; ends at %d, bound %d", name, capacity, r.History[at].Seconds, r.Value, r.LowerBound)
				if theirs, known := miniMallocSeconds[name]; known && capacity > 0 {
					sooner = append(sooner, theirs/max(r.History[at].Seconds, 0.001))
				}
			}
		}
		if sooner != nil {
			testkit.AtLeast(b, "times-sooner", median(sooner), 3)
		}
	}
}

// BenchmarkPlanted packs blocks of optical widths that fill every link exactly.
func BenchmarkPlanted(b *testing.B) {
	const height = 320
	solveAll := func(graphs ...dense.Graph) (values, seconds []float64) {
		for _, g := range graphs {
			for seed := range uint64(5) {
				r := solveTight(dense.Planted(g, height, dense.OpticalWidths, 1+seed))
				values, seconds = append(values, float64(r.Value)), append(seconds, r.Seconds)
			}
		}
		return values, seconds
	}
	b.Run("chains and rings", func(b *testing.B) {
		for b.Loop() {
			values, seconds := solveAll(dense.Grid(1, 20), dense.Ring(20))
			testkit.AtLeast(b, "optimal", float64(len(slices.DeleteFunc(values, func(v float64) bool { return v > height }))), 8)
			b.ReportMetric(slices.Max(seconds), "slowest-s")
		}
	})
	b.Run("grids", func(b *testing.B) {
		for b.Loop() {
			values, _ := solveAll(dense.Grid(5, 5))
			b.Log(values)
			testkit.AtMost(b, "worst-gap-%", 100*(slices.Max(values)-height)/height, 1)
		}
	})
}
