package spectrum

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/kernel/internal/model"
	"symfree/rsa"
)

func TestFirstFitDoesNotAllocate(t *testing.T) {
	for _, pairs := range [][]rsa.GuardPair{nil, {{A: "0-1", B: "0-2", Slots: 9}}} {
		in := testkit.Instance("nsfnet", "high", 1)
		in.Guard = rsa.Guard{Default: 1, Pairs: pairs}
		m := model.New(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1})))
		s, plan := New(m), m.NewPlacement()
		if n := testing.AllocsPerRun(10, func() {
			s.Reset()
			s.PlaceRest(0, plan, 0, model.Allowance{Highest: model.NoCeiling})
		}); n != 0 {
			t.Errorf("%v allocations in a pass", n)
		}
	}
}

func TestWindowsAreTheFreeRuns(t *testing.T) {
	m := model.New(testkit.Must(rsa.NewProblem(testkit.Instance("nsfnet", "low", 1), rsa.Params{K: 1})))
	rapid.Check(t, func(t *rapid.T) {
		s, taken := New(m), make([]bool, 400)
		for link := range int32(2) {
			start := int32(0)
			for {
				start += rapid.Int32Range(0, 80).Draw(t, "gap")
				width := rapid.Int32Range(1, 70).Draw(t, "width")
				if start+width > 300 {
					break
				}
				s.flip([]int32{link}, start, width)
				for ; width > 0; start, width = start+1, width-1 {
					taken[start] = true
				}
			}
		}
		r := &model.Route{Links: []int32{0, 1}, Padded: rapid.Int32Range(1, 70).Draw(t, "padded")}
		lo, hi := rapid.Int32Range(0, 399).Draw(t, "lo"), rapid.Int32Range(0, 399).Draw(t, "hi")
		var want []Window
		start := lo
		for at := lo; at <= hi; at++ {
			if at == hi || taken[at] {
				if at-start >= r.Padded {
					want = append(want, Window{start, at})
				}
				start = at + 1
			}
		}
		if got := s.Windows(nil, r, lo, hi); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
