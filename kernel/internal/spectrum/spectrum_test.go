package spectrum

import (
	"testing"

	"symfree/internal/testkit"
	"symfree/kernel/internal/model"
	"symfree/rsa"
)

func TestFirstFitDoesNotAllocate(t *testing.T) {
	for _, pairs := range [][]rsa.GuardPair{nil, {{A: "0-1", B: "0-2", Slots: 9}}} {
		in := testkit.Instance("nsfnet", "high", 1)
		in.Guard = rsa.Guard{Default: 1, Pairs: pairs}
		m := model.New(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1})))
		s, starts := New(m), make([]int32, m.Free)
		if n := testing.AllocsPerRun(10, func() {
			s.Reset()
			s.PlaceRest(0, starts, 0, model.NoCeiling)
		}); n != 0 {
			t.Errorf("%v allocations in a pass", n)
		}
	}
}
