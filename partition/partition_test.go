package partition_test

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/partition"
)

func TestMain(m *testing.M) {
	testkit.SeedProperties("300")
	m.Run()
}

func span(lo, hi int64) partition.Range {
	return partition.Range{Lo: big.NewInt(lo), Hi: big.NewInt(hi)}
}

func TestSizes(t *testing.T) {
	for _, c := range []struct {
		routes []int
		want   string
	}{
		{nil, "1"},
		{[]int{3, 1, 2}, "36"},
		{slices.Repeat([]int{3}, 7), "11022480"},
		{slices.Repeat([]int{3}, 15), "18763697892715776000"}, // past 2^64
	} {
		if got := partition.NewSpace(c.routes).Size().String(); got != c.want {
			t.Errorf("%v: size %s, want %s", c.routes, got, c.want)
		}
	}
}

func TestIndicesRiseLexicographically(t *testing.T) {
	space := partition.NewSpace([]int{2, 1, 3, 2})
	var before []int
	for i := range space.Size().Int64() {
		routing, order, err := space.Unrank(big.NewInt(i))
		testkit.Check(t, err)
		now := slices.Concat(routing, order)
		if slices.Compare(before, now) >= 0 || !slices.Equal(slices.Sorted(slices.Values(order)), []int{0, 1, 2, 3}) {
			t.Fatalf("index %d gives %v after %v", i, now, before)
		}
		before = now
	}
	if _, _, err := space.Unrank(space.Size()); err == nil {
		t.Error("an index past the end was taken")
	}
	if _, err := space.Rank([]int{0, 0, 0, 0}, []int{0, 1, 1, 2}); err == nil {
		t.Error("an order with a repeat was taken")
	}
}

func TestRankIsTheFormulaAndUnrankItsInverse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		routes := slices.Repeat(rapid.SliceOfN(rapid.IntRange(1, 7), 0, 12).Draw(t, "routes"), rapid.IntRange(1, 10).Draw(t, "times"))
		routing, order, want := make([]int, len(routes)), make([]int, len(routes)), new(big.Int)
		for i, n := range routes {
			routing[i], order[i] = rapid.IntRange(0, n-1).Draw(t, "route"), i
			want.Add(want.Mul(want, big.NewInt(int64(n))), big.NewInt(int64(routing[i])))
		}
		order = rapid.Permutation(order).Draw(t, "order")
		for i, a := range order {
			smaller := len(slices.DeleteFunc(slices.Clone(order[i:]), func(b int) bool { return b >= a }))
			want.Add(want.Mul(want, big.NewInt(int64(len(order)-i))), big.NewInt(int64(smaller)))
		}
		space := partition.NewSpace(routes)
		index := testkit.Must(space.Rank(routing, order))
		gotRouting, gotOrder, err := space.Unrank(index)
		if err != nil || index.Cmp(want) != 0 || !slices.Equal(gotRouting, routing) || !slices.Equal(gotOrder, order) {
			t.Fatalf("rank %v, want %v; back to %v %v, %v", index, want, gotRouting, gotOrder, err)
		}
	})
}

func TestSplitsFillTheLedgerExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		space := partition.NewSpace(slices.Repeat([]int{3}, rapid.IntRange(0, 30).Draw(t, "c")))
		ranges := []partition.Range{space.All()}
		for range 6 {
			i := rapid.IntRange(0, len(ranges)-1).Draw(t, "which")
			ranges = slices.Replace(ranges, i, i+1, ranges[i].Split(rapid.IntRange(1, 9).Draw(t, "n"))...)
		}
		ledger := partition.NewLedger(space.Size())
		for _, r := range rapid.Permutation(ranges).Draw(t, "order") {
			if ledger.Complete() {
				t.Fatal("complete too early")
			}
			testkit.Check(t, ledger.Add(partition.Part{Range: r, Searched: 1}))
		}
		if !ledger.Complete() || ledger.Share() != 1 || len(ledger.Parts()) != 1 || ledger.Searched() != uint64(len(ranges)) {
			t.Fatalf("ranges %v of %v", ledger.Parts(), space.Size())
		}
	})
}

func TestLedgerAgreesWithASet(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const size = 40
		ledger, covered, count := partition.NewLedger(big.NewInt(size)), make([]bool, size), int64(0)
		for range 20 {
			lo := rapid.Int64Range(-1, size).Draw(t, "lo")
			hi := lo + rapid.Int64Range(0, 6).Draw(t, "length")
			var want error
			if lo < 0 || hi > size || lo == hi {
				want = partition.ErrInvalid
			} else if slices.Contains(covered[lo:hi], true) {
				want = partition.ErrOverlap
			}
			if err := ledger.Add(partition.Part{Range: span(lo, hi)}); !errors.Is(err, want) {
				t.Fatalf("adding [%d, %d): %v, want %v", lo, hi, err, want)
			}
			for i := lo; want == nil && i < hi; i++ {
				covered[i], count = true, count+1
			}
		}
		seen := slices.Repeat([]bool{true}, size)
		for _, gap := range ledger.Gaps() {
			clear(seen[gap.Lo.Int64():gap.Hi.Int64()])
		}
		if !slices.Equal(seen, covered) || ledger.Covered().Int64() != count {
			t.Fatalf("gaps %v for %v", ledger.Gaps(), covered)
		}
	})
}

func TestLedgerRefusesMoreSearchedThanSize(t *testing.T) {
	if err := partition.NewLedger(big.NewInt(9)).Add(partition.Part{Range: span(0, 3), Searched: 4}); !errors.Is(err, partition.ErrInvalid) {
		t.Fatal(err)
	}
}

func ExampleSpace() {
	space := partition.NewSpace([]int{2, 2, 2}) // three connections with two routes each
	routing, order, _ := space.Unrank(big.NewInt(33))
	fmt.Println(space.Size(), routing, order)
	fmt.Println(space.All().Split(3))
	// Output:
	// 48 [1 0 1] [1 2 0]
	// [[0, 16) [16, 32) [32, 48)]
}
