package improve

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"symfree/kernel/internal/model"
)

func TestCheapestWindow(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := model.NewRandom(rapid.Int64().Draw(t, "seed"), 0)
		slots := 1 + rng.Below(90)
		width, stride, most := 1+rng.Below(slots), slots+lanes+rng.Below(3), []int{2, 100, math.MaxInt32}[rng.Below(3)]
		cost, links := make([]int32, 6*stride), make([]int32, 1+rng.Below(5))
		for i := range cost {
			cost[i] = int32(rng.Below(most))
		}
		for i := range links {
			links[i] = int32(rng.Below(6))
		}
		want := int32(math.MaxInt32)
		for start := range slots - width + 1 {
			sum := int32(0)
			for _, l := range links {
				for _, c := range cost[int(l)*stride+start:][:width] {
					sum += c
				}
			}
			want = min(want, sum)
		}
		plain, fast := make([]int32, slots+2*lanes), slices.Repeat([]int32{7}, slots+2*lanes)
		a, b := cheapestWindowGo(cost, stride, links, slots, width, plain), cheapestWindow(cost, stride, links, slots, width, fast)
		if a != want || b != want || !slices.Equal(plain[:slots+1], fast[:slots+1]) {
			t.Fatalf("portable %d, vector %d, want %d; sums %v and %v", a, b, want, plain, fast)
		}
	})
}
