package fit

// The order of the search. Any is right, since every valley has all its children searched.
//
// Restarts: the time to a placement varies a thousandfold with the order. So a try gives up after a number of
// dead ends, and the next draws another order. The numbers follow Luby's sequence, which grows without limit.
//
// Weights: each overflow adds to the weight of its link and its blocks. Heavy links are filled first,
// and heavy blocks go low.
//
// The constants were chosen on planted packings and on rectangles cut at random, by the work to a placement.

import (
	"cmp"
	"math"
	"slices"

	"symfree/kernel/internal/model"
)

const (
	shortestTry = 50  // dead ends
	decay       = 0.8 // of the weights, at each restart

	// The rank of a candidate is the logarithm of its links, plus these.
	perWidth  = 0.3 // times the logarithm of its width
	perWeight = 0.5 // times that of its weight
	noise     = 0.5 // at most
	forLevel  = 1   // in every other try, if it ends where a block that it meets can start
	forKept   = 10  // if it lay there in a piece that fitted

	// A valley at the ceiling is put off as if it had so many more candidates than one at slot 0.
	perHeight = 10
)

type order struct {
	rng                     *model.Random
	linkWeight, blockWeight []float64
	rank                    []float64 // by block
	kept                    []int32   // by block: its start in the latest piece that fitted, or −1
	levels                  bool      // this try gives forLevel
}

type candidate struct {
	block int32
	rank  float64
}

func newOrder(y *layout, rng *model.Random) order {
	n := len(y.blocks)
	return order{rng: rng, linkWeight: make([]float64, len(y.on)), blockWeight: make([]float64, n), rank: make([]float64, n), kept: slices.Repeat([]int32{-1}, n)}
}

// patienceOf returns the dead ends of the n-th try, from 1.
func patienceOf(n int) int { return shortestTry * model.Luby(n) }

func (s *search) reorder() {
	for l := range s.linkWeight {
		s.linkWeight[l] *= decay
	}
	for i, b := range s.blocks {
		s.blockWeight[i] *= decay
		s.rank[i] = math.Log(float64(len(b.links))) + perWidth*math.Log(float64(b.width)) + perWeight*math.Log1p(s.blockWeight[i]) + noise*s.rng.Unit()
	}
	s.levels = s.rng.Below(2) == 0
	s.work += 80 * len(s.blocks)
}

// weigh records that the conflict overflows a link.
func (s *search) weigh(l int32) {
	if !s.uses(weights) {
		return
	}
	s.linkWeight[l]++
	for i := range s.conflict.all() {
		s.blockWeight[i]++
	}
}

// choose returns a low valley with few candidates for its weight, or nil if no block waits on these links.
func (s *search) choose(links []int32) (valley *link) {
	s.survey()
	s.work += 8 * len(links)
	least, perSlot := math.Inf(1), perHeight/float64(s.ceiling)
	for _, l := range links {
		k := &s.links[l]
		if len(k.waiting) == 0 {
			continue
		}
		if score := float64(k.atFloor)/(1+s.linkWeight[l]) + perSlot*float64(k.floor); score < least && s.isValley(k) {
			valley, least = k, score
		}
	}
	return valley
}

// candidates appends those of a valley, the highest rank first.
func (s *search) candidates(list []candidate, valley *link) []candidate {
	for _, i := range valley.waiting {
		if s.early[i] != valley.floor {
			continue
		}
		rank := s.rank[i]
		if s.kept[i] == valley.floor {
			rank += forKept
		}
		if s.levels && s.endsLevel(i) {
			rank += forLevel
		}
		list = append(list, candidate{i, rank})
	}
	slices.SortFunc(list, func(a, b candidate) int { return cmp.Compare(b.rank, a.rank) })
	s.work += 30 * len(list)
	return list
}

func (s *search) endsLevel(i int32) bool {
	end := s.early[i] + s.blocks[i].width
	for j := range s.meets[i].and(s.waiting) {
		s.work += 2
		if s.early[j] == end {
			return true
		}
	}
	return false
}
