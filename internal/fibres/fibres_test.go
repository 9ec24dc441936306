package fibres_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/fibres"
	"symfree/internal/testkit"
)

func TestMain(m *testing.M) {
	testkit.SeedProperties("20000")
	m.Run()
}

func clashes(blocks []fibres.Block, b fibres.Block) bool {
	return slices.ContainsFunc(blocks, func(o fibres.Block) bool { return o.Fibre == b.Fibre && o.Start < b.End && b.Start < o.End })
}

func possible(count int, placed, rest []fibres.Block) bool {
	for fibre := int32(0); len(rest) > 0 && fibre < int32(count); fibre++ {
		if b := (fibres.Block{Start: rest[0].Start, End: rest[0].End, Fibre: fibre}); !clashes(placed, b) && possible(count, append(placed, b), rest[1:]) {
			return true
		}
	}
	return len(rest) == 0
}

func TestADealIsFoundExactlyIfThereIsOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		count := rapid.IntRange(1, 4).Draw(t, "fibres")
		block := rapid.Custom(func(t *rapid.T) fibres.Block {
			start := rapid.Int32Range(0, 11).Draw(t, "start")
			return fibres.Block{Start: start, End: start + rapid.Int32Range(1, 5).Draw(t, "width"), Fibre: rapid.Int32Range(0, int32(count-1)).Draw(t, "fibre")}
		})
		var pins []fibres.Block
		for _, pin := range rapid.SliceOfN(block, 0, 5).Draw(t, "pins") {
			if !clashes(pins, pin) {
				pins = append(pins, pin)
			}
		}
		blocks := rapid.SliceOfN(block, 1, 7).Draw(t, "blocks")
		want := possible(count, slices.Clone(pins), blocks)
		if dealt := fibres.NewLink(count, pins).Deal(blocks) == fibres.Dealt; dealt != want {
			t.Fatalf("dealt: %v; there is a deal: %v", dealt, want)
		}
		for n := 0; want && n < len(blocks); n++ {
			if clashes(slices.Concat(pins, blocks[:n]), blocks[n]) {
				t.Fatalf("%v shares a fibre", blocks[n])
			}
		}
	})
}
