package simplex

import (
	"math"
	"math/rand/v2"
	"testing"
)

func drawColumns(rng *rand.Rand) *Columns {
	c := &Columns{Items: 2 + rng.IntN(12), First: []int32{0}, Start: []int32{0}}
	for g := range int32(1 + rng.IntN(30)) {
		for range 1 + rng.IntN(5) {
			for range rng.IntN(4) {
				c.List = append(c.List, int32(rng.IntN(c.Items)))
			}
			c.Start, c.Group, c.Cost = append(c.Start, int32(len(c.List))), append(c.Group, g), append(c.Cost, rng.Float64())
		}
		c.First = append(c.First, int32(len(c.Group)))
	}
	return c
}

func drawRow(rng *rand.Rand, c *Columns) *Row {
	r := &Row{First: int32(rng.IntN(c.Items - 1)), Last: float64(rng.IntN(2)) / 4}
	for range 1 + rng.IntN(min(3, c.Items-1-int(r.First))) {
		r.Factors = append(r.Factors, float64(rng.IntN(5)-1)/3)
	}
	r.Limit = rng.Float64() * float64(c.Groups()) / 4
	return r
}

// dualBound works out what the solver's prices prove, from the definition.
func dualBound(s *Solver) (bound float64) {
	prices := make([]float64, s.Items)
	for n, r := range s.Tight {
		r.addTo(prices, max(s.Dual[n], 0))
		bound -= max(s.Dual[n], 0) * r.Limit
	}
	for g := range int32(s.Groups()) {
		least := math.Inf(1)
		for _, j := range s.Open(g) {
			least = min(least, s.Cost[j]+s.sum(prices, j))
		}
		bound += least
	}
	return bound
}

// primalCost returns the cost of the solver's shares, or infinity if they break anything.
func primalCost(s *Solver) (cost float64) {
	shares, counts := s.Split(nil), make([]float64, s.Items)
	for g := range int32(s.Groups()) {
		if s.tied[g] == 0 {
			shares = append(shares, Share{s.Key(g), 1})
		}
	}
	for _, share := range shares {
		if share.Share < -1e-6 || share.Share > 1e-6 && !s.isOpen(share.Column) {
			return math.Inf(1)
		}
		s.count(counts, share.Column, share.Share)
		cost += share.Share * s.Cost[share.Column]
	}
	for _, r := range s.Rows {
		if r.times(counts) > r.Limit+1e-6 {
			return math.Inf(1)
		}
	}
	return cost
}

// A solution is optimal if it is feasible and its prices prove its cost.
func TestSolutionsProveThemselvesAsRowsComeAndColumnsGo(t *testing.T) {
	const cutoff = 100 // above the cost of any shares
	rng, seen := rand.New(rand.NewPCG(1, 1)), map[Status]int{}
	for range 300 {
		s, saved := New(drawColumns(rng)), new(Basis)
		s.Save(saved)
		for range 40 {
			if rng.IntN(2) == 0 {
				s.Rows = append(s.Rows, drawRow(rng, s.Columns))
			} else {
				s.Close(int32(rng.IntN(s.Groups())), func(int32) bool { return rng.IntN(3) == 0 })
			}
			status := s.Solve(cutoff, 1000)
			seen[status]++
			switch bound := dualBound(s); {
			case status == Optimal && math.Abs(primalCost(s)-bound) > 1e-5:
				t.Fatalf("the shares cost %v, and the prices prove %v", primalCost(s), bound)
			case status != Optimal && bound <= cutoff:
				t.Fatalf("status %d, and the prices prove %v", status, bound)
			case status != Optimal:
				s.Restore(saved)
			case rng.IntN(3) == 0:
				s.Tidy()
				s.Save(saved)
				if rng.IntN(2) == 0 {
					saved.Shrink()
				}
			}
		}
	}
	if seen[Optimal] == 0 || seen[Ray] == 0 {
		t.Errorf("some outcome never came: %v", seen)
	}
}
