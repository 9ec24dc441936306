//go:build !purego

package improve

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
	"symfree/rsa"
)

// narrow switches vector code off until the test ends.
func narrow(tb testing.TB, use *bool) {
	before := *use
	tb.Cleanup(func() { *use = before })
	*use = false
}

func TestWithoutAVX512(t *testing.T) {
	narrow(t, &useAVX512)
	rapid.Check(t, checkCheapestWindow)
	rapid.Check(t, checkCells)
}

// BenchmarkVectors runs the same moves of the packer on GEANT2, with four connections
// for each pair, on ever narrower vector code. Each is kept only while it wins by a fifth.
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
		best.SetRelaxed(&model.Relaxed{Prices: best.Relaxed().Prices, Settled: true}) // or it would wait for that
		NewLowerer(m, best, model.NewRandom(0, 0), nil, Lead).Improve(3000 * model.TurnWork)
		plan, _ := best.Get()
		return time.Since(began).Seconds(), plan.FirstSlot
	}
	for b.Loop() {
		wider, want := run()
		for _, code := range []struct {
			name string
			use  *bool
		}{{"AVX-512", &useAVX512}, {"AVX2", &useAVX2}} {
			if !*code.use {
				continue
			}
			narrow(b, code.use)
			seconds, slots := run()
			if testkit.AtLeast(b, code.name+"-speed-up", seconds/wider, 1.2); !slices.Equal(slots, want) {
				b.Errorf("%s gives another plan", code.name)
			}
			wider = seconds
		}
	}
}
