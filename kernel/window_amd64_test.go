//go:build !purego

package kernel

import (
	"slices"
	"testing"
	"time"

	"symfree/internal/testkit"
	"symfree/rsa"
)

// BenchmarkAVX2 runs the same turns of the whole search on GEANT2 with and without
// the vector code, which is kept only while it wins by a fifth.
func BenchmarkAVX2(b *testing.B) {
	if !useAVX2 {
		b.Skip("this CPU has no AVX2")
	}
	defer func() { useAVX2 = true }()
	run := func(vector bool) (seconds float64, slots []int32) {
		useAVX2 = vector
		for seed := range int64(4) {
			m := NewModel(testkit.Must(rsa.NewProblem(testkit.Instance("geant2", "uniform", seed), rsa.Params{K: 4, C: rsa.All})))
			best, began := m.NewBest(nil), time.Now()
			for thread, turns := m.NewThread(best, 0), 0; turns < 1000; turns++ {
				thread.Turn(m.Space().All())
			}
			plan, _ := best.Get()
			seconds, slots = seconds+time.Since(began).Seconds(), append(slots, plan.FirstSlot...)
		}
		return seconds, slots
	}
	for b.Loop() {
		portable, portablePlans := run(false)
		vector, vectorPlans := run(true)
		if b.ReportMetric(portable/vector, "speed-up"); portable/vector < 1.2 || !slices.Equal(portablePlans, vectorPlans) {
			b.Errorf("AVX2 must give the same plans at least 1.2 times as fast: %.2f s against %.2f s", vector, portable)
		}
	}
}
