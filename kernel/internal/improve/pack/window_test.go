package pack

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"symfree/kernel/internal/model"
)

func TestCheapestWindow(t *testing.T) { rapid.Check(t, checkCheapestWindow) }

func checkCheapestWindow(t *rapid.T) {
	rng := model.NewRandom(rapid.Int64().Draw(t, "seed"), 0)
	slots := 1 + rng.Below(200)
	width, stride, most := 1+rng.Below(slots), slots+2*lanes+rng.Below(3), []int{2, 100, math.MaxUint16}[rng.Below(3)]
	cost, links := make([]uint16, 6*stride), make([]int32, 1+rng.Below(5))
	for i := range cost {
		cost[i] = uint16(rng.Below(most))
	}
	for i := range links {
		links[i] = int32(rng.Below(6))
	}
	windows := make([]uint16, slots-width+1)
	for start := range windows {
		for s := start; s < start+width; s++ {
			sum := 0
			for _, l := range links {
				sum += int(cost[int(l)*stride+s])
			}
			windows[start] += uint16(min(sum, math.MaxUint16/width))
		}
	}
	plain, fast := make([]uint16, slots+3*lanes), slices.Repeat([]uint16{7}, slots+3*lanes)
	a, b := cheapestWindowGo(cost, stride, links, slots, width, plain), cheapestWindow(cost, stride, links, slots, width, fast)
	if want := slices.Min(windows); a != want || b != want || !slices.Equal(plain[:slots+1], fast[:slots+1]) {
		t.Fatalf("portable %d, vector %d, want %d; sums %v and %v", a, b, want, plain, fast)
	}
	from, want := rng.Below(len(windows)), len(windows)
	if at := slices.Index(windows[from:], a); at >= 0 {
		want = from + at
	}
	if plain, fast := findWindowGo(plain, width, from, len(windows)-1, a), findWindow(fast, width, from, len(windows)-1, a); plain != want || fast != want {
		t.Fatalf("found at %d and %d, want %d", plain, fast, want)
	}
}
