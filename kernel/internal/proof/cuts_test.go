package proof

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/problem/prooffile"
	"symfree/kernel/internal/proof/simplex"
)

// eachCount calls visit with every vector from least to most.
func eachCount(least, most, counts []int32, visit func([]int32)) {
	if len(counts) == len(least) {
		visit(counts)
		return
	}
	for n := least[len(counts)]; n <= most[len(counts)]; n++ {
		eachCount(least, most, append(counts, n), visit)
	}
}

// placeable reports whether blocks fit some runs, by trying every start of each.
func placeable(sizes []int32, free []int32, from int32) bool {
	if len(sizes) == 0 {
		return true
	}
	for start := from; int(start+sizes[0]) <= len(free); start++ {
		span := free[start : start+sizes[0]]
		if slices.Min(span) == 0 {
			continue
		}
		for n := range span {
			span[n]--
		}
		next := int32(0)
		if len(sizes) > 1 && sizes[1] == sizes[0] {
			next = start
		}
		fits := placeable(sizes[1:], free, next)
		for n := range span {
			span[n]++
		}
		if fits {
			return true
		}
	}
	return false
}

func TestNoCutRulesOutBlocksThatFit(t *testing.T) {
	made := map[prooffile.TermKind]int{}
	rapid.Check(t, func(t *rapid.T) {
		rng := drawRandom(t)
		link, top := Link{Fibres: 1 + rng.Int32N(2)}, 6+rng.Int32N(9)
		free := slices.Repeat([]int32{link.Fibres}, int(top))
		for range rng.IntN(3) {
			start := rng.Int32N(top)
			link.Held, free[start] = append(link.Held, Run{start, start + 1, 1}), max(free[start]-1, 0)
		}
		s := drawRow(rng, bins(link.free(top)))
		r := &s.rows[1]
		for range 20 {
			for k := range r.sizes {
				s.lp.Counts[k] = float64(s.least[k]) + rng.Float64()*float64(s.most[k]-s.least[k])
			}
			s.separate()
		}
		eachCount(s.least, s.most, nil, func(counts []int32) {
			var blocks []int32
			for k, n := range slices.Backward(counts) {
				blocks = append(blocks, slices.Repeat([]int32{r.sizes[k]}, int(n))...)
			}
			broken := slices.IndexFunc(s.store[:s.limits], func(l *limit) bool {
				sum := int64(0)
				for k, factor := range l.factors {
					sum += factor * int64(counts[k])
				}
				return sum > l.most
			})
			if broken >= 0 && placeable(blocks, free, 0) {
				t.Fatalf("the blocks %v fit %v, and break %v ≤ %d", blocks, free, s.store[broken].factors, s.store[broken].most)
			}
		})
		for _, l := range s.store[:s.limits] {
			made[l.kind]++
		}
	})
	if made[prooffile.Knapsack] == 0 || made[prooffile.Gaps] == 0 {
		t.Errorf("some kind of cut was never made: %v", made)
	}
}

// drawRow returns a search with one row of three sizes beside the blocked traffic.
func drawRow(rng *rand.Rand, bins []bin) *search {
	r := row{bins: bins, divisor: 1}
	for _, b := range bins {
		r.room += b.size * b.count
	}
	s := &search{program: &program{}, lp: &simplex.Solver{Counts: make([]float64, 4)}}
	for _, size := range slices.Sorted(slices.Values(rng.Perm(7)[:3])) {
		least := rng.Int32N(3) / 2
		r.sizes, s.least, s.most = append(r.sizes, int32(size+1)), append(s.least, least), append(s.most, least+rng.Int32N(3))
	}
	s.rows, s.Items = []row{{}, r}, 4
	return s
}
