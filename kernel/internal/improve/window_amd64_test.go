//go:build !purego

package improve

import (
	"slices"
	"testing"
	"time"

	"symfree/internal/testkit"
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
	"symfree/rsa"
)

// BenchmarkAVX2 runs the same moves of the packer on GEANT2 with and without
// the vector code, which is kept only while it wins by a fifth.
func BenchmarkAVX2(b *testing.B) {
	if !useAVX2 {
		b.Skip("this CPU has no AVX2")
	}
	defer func() { useAVX2 = true }()
	run := func(vector bool) (seconds float64, slots []int32) {
		useAVX2 = vector
		for seed := range int64(4) {
			m := model.New(testkit.Must(rsa.NewProblem(testkit.Instance("geant2", "uniform", seed), rsa.Params{K: 4, C: rsa.All})))
			best, began := model.NewBest(m, spectrum.FirstFit(m), nil), time.Now()
			NewLowerer(m, best, model.NewRandom(0, 0)).Improve(1000 * model.TurnWork)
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
