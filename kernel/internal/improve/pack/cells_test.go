package pack

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"symfree/kernel/internal/model"
)

func TestVectorCellsEqualPortableOnes(t *testing.T) { rapid.Check(t, checkCells) }

func checkCells(t *rapid.T) {
	const links, slots = 70, 100
	rng := model.NewRandom(rapid.Int64().Draw(t, "seed"), 0)
	var plain, fast cells
	for _, c := range []*cells{&plain, &fast} {
		c.stride = slots + 2*lanes
		c.cost, c.difficulty, c.owners, c.penalty = make([]uint16, links*c.stride), make([]uint16, links*c.stride), make([]uint16, links*c.stride), slices.Repeat([]uint16{1}, links*c.stride)
	}
	for n := range 12 {
		s := stroke{width: 1 + rng.Below(40), difficulty: uint16(1 + rng.Below(mostDifficulty)), owner: uint16(n), step: uint16(rng.Below(100))}
		s.start = rng.Below(slots - s.width + 1)
		share := []int{1, 20}[rng.Below(2)]
		for l := range int32(links) {
			if rng.Below(share) == 0 || l == links-1 {
				s.links = append(s.links, l)
			}
		}
		a, b := plain.paintGo(&s), fast.paint(&s)
		if a != b || plain.sharedGo(&s) != (a != 0) || fast.shared(&s) != (a != 0) {
			t.Fatalf("stroke %d met %b and %b; shared: %v and %v", n, a, b, plain.sharedGo(&s), fast.shared(&s))
		}
		s.difficulty, s.step = -s.difficulty, 0
		if n%3 == 0 {
			plain.paintGo(&s)
			fast.paint(&s)
		}
	}
	if !reflect.DeepEqual(plain, fast) {
		t.Fatal("the cells differ")
	}
	hops, linkCosts := []hop{}, make([]uint16, links)
	for to := uint8(sourceRow + 1); to < 9; to++ {
		for n := range 1 + rng.Below(3) {
			hops = append(hops, hop{link: int32(rng.Below(links)), from: sourceRow + uint8(rng.Below(int(to-sourceRow))), to: to, best: to * uint8(min(n, 1))})
			linkCosts[hops[len(hops)-1].link] = uint16(rng.Below(4000))
		}
	}
	start, width, tables := rng.Below(10), 1+rng.Below(slots-10), [2][]uint16{}
	for n := range tables {
		tables[n] = append(slices.Repeat([]uint16{math.MaxUint16}, plain.stride), make([]uint16, 8*plain.stride)...)
	}
	plain.crossGo(hops, linkCosts, start, width, tables[0], plain.stride)
	fast.cross(hops, linkCosts, start, width, tables[1], plain.stride)
	for row := range 9 {
		if a, b := tables[0][row*plain.stride:][:width], tables[1][row*plain.stride:][:width]; !slices.Equal(a, b) {
			t.Fatalf("node %d costs %v and %v", row, a, b)
		}
	}
}

func TestVectorCellsOfSeveralFibresEqualPortableOnes(t *testing.T) { rapid.Check(t, checkBundle) }

func checkBundle(t *rapid.T) {
	const links, slots, stride = 70, 50, 50 + 2*lanes
	rng := model.NewRandom(rapid.Int64().Draw(t, "seed"), 0)
	room := make([]uint16, links*stride)
	for x := range room {
		room[x] = uint16(rng.Below(5))
	}
	var plain, fast cells
	for _, c := range []*cells{&plain, &fast} {
		*c = cells{stride: stride, room: room, cost: make([]uint16, len(room)), difficulty: make([]uint16, len(room)), depth: make([]uint16, len(room)), penalty: slices.Repeat([]uint16{1}, len(room))}
	}
	for n := range 30 {
		s := stroke{width: 1 + rng.Below(40), difficulty: uint16(1 + rng.Below(mostDifficulty)), depth: 1, step: uint16(rng.Below(40))}
		s.start = rng.Below(slots - s.width + 1)
		share := []int{1, 20}[rng.Below(2)]
		for l := range int32(links) {
			if rng.Below(share) == 0 || l == links-1 {
				s.links = append(s.links, l)
			}
		}
		for range 1 + n%2 { // every other one is taken away again
			a, b := plain.layerGo(&s), fast.layer(&s)
			if a != b || plain.overfilledGo(&s) != (a != 0) || fast.overfilled(&s) != (a != 0) {
				t.Fatalf("stroke %d overfills %b and %b; and then: %v and %v", n, a, b, plain.overfilledGo(&s), fast.overfilled(&s))
			}
			s.difficulty, s.depth, s.step = -s.difficulty, -s.depth, 0
		}
	}
	if !slices.Equal(plain.cost, fast.cost) || !reflect.DeepEqual(plain, fast) {
		t.Fatal("the cells differ")
	}
}
