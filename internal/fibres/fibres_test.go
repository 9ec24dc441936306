package fibres_test

import (
	"math/rand/v2"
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
		if stuck, gaveUp := fibres.NewLink(count, pins).Insist(blocks); gaveUp || (stuck == fibres.Dealt) != want {
			t.Fatalf("insisting gives %d, and gave up: %v; there is a deal: %v", stuck, gaveUp, want)
		}
		for n := 0; want && n < len(blocks); n++ {
			if clashes(slices.Concat(pins, blocks[:n]), blocks[n]) {
				t.Fatalf("%v shares a fibre", blocks[n])
			}
		}
	})
}

// inService fills some fibres with blocks, mostly without gaps, and lets a share of them name their fibre.
func inService(rng *rand.Rand, count int, slots int32, named, gaps float64) (pins, loose []fibres.Block) {
	for fibre := range int32(count) {
		for start := int32(0); start < slots; {
			b := fibres.Block{Start: start, End: start + 2 + rng.Int32N(10), Fibre: fibre}
			start = b.End
			switch {
			case rng.Float64() < gaps:
			case rng.Float64() < named:
				pins = append(pins, b)
			default:
				loose = append(loose, b)
			}
		}
	}
	return pins, loose
}

func TestPinsThatAreLitFindTheirFibres(t *testing.T) {
	hard := 0
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		count := 7 + rng.IntN(13)
		pins, loose := inService(rng, count, []int32{30, 100, 384}[seed%3], rng.Float64(), 0.4*rng.Float64())
		link := fibres.NewLink(count, pins)
		if link.Deal(loose) != fibres.Dealt {
			hard++
		}
		if stuck, gaveUp := link.Insist(loose); stuck != fibres.Dealt {
			t.Errorf("seed %d, %d fibres, %d of %d named: no deal; gave up: %v", seed, count, len(pins), len(pins)+len(loose), gaveUp)
			continue
		}
		for n, b := range loose {
			if clashes(pins, b) || clashes(loose[:n], b) {
				t.Fatalf("seed %d: %v shares a fibre", seed, b)
			}
		}
	}
	if hard < 50 {
		t.Errorf("only %d were hard", hard)
	}
}
