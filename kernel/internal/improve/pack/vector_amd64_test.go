//go:build !purego

package pack

import (
	"slices"
	"testing"
	"time"

	"symfree/internal/testkit"
	"symfree/kernel/internal/improve/parts"
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
	"symfree/rsa"
)

// BenchmarkVectors runs the same moves of the packer on GEANT2, with four connections
// for each pair, with and without vector code. That is kept only while it wins by a fifth.
func BenchmarkVectors(b *testing.B) {
	in := testkit.Instance("geant2", "uniform", 0)
	for seed := range int64(3) {
		for _, c := range testkit.Instance("geant2", "uniform", seed+1).Connections {
			c.ID += string(rune('a' + seed))
			in.Connections = append(in.Connections, c)
		}
	}
	m := model.New(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 8, C: rsa.All})))
	run := func() (seconds float64, slots []int32) {
		best, began := model.NewBest(m, spectrum.FirstFit(m), nil), time.Now()
		config := Config{Parts: parts.NewDealer(m, best), Next: func(Standing) Episode { return PackBest }}
		New(m, best, model.NewRandom(0, 0), config).Run(1000 * model.TurnWork)
		plan, _ := best.Get()
		return time.Since(began).Seconds(), plan.FirstSlot
	}
	if !useAVX2 {
		b.Skip("this CPU has no AVX2")
	}
	for b.Loop() {
		fast, want := run()
		useAVX2 = false
		plain, slots := run()
		useAVX2 = true
		testkit.AtLeast(b, "AVX2-speed-up", plain/fast, 1.2)
		if !slices.Equal(slots, want) {
			b.Error("AVX2 gives another plan")
		}
	}
}
