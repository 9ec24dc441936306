package proof

// Limits on the counts of one row: its room, decisions, and cuts.
//
// Cuts come of mixed-integer rounding. Let Σ a·n ≤ b hold for integers n ≥ 0, take a divisor d, and
// let r = b mod d. Then Σ F(a)·n ≤ F(b), where F(a) = (d − r)·⌊a/d⌋ + max(0, a mod d − r), since F never
// falls and F(x) + F(y) ≤ F(x + y). Here n is a count's distance from its least, with a its size,
// or from its most, with a minus its size. So a link with 45 slots left holds, of blocks of 14 and
// of 6, no more than 11·n₁₄ + 3·n₆ ≤ 33. Such a cut holds below the node whose bounds it used.
//
// Where a row has several bins, each is rounded by itself, and what they hold is added up.

import (
	"math"
	"slices"

	"symfree/internal/problem/prooffile"
	"symfree/kernel/internal/proof/simplex"
)

// A limit is Σ factor × count ≤ most, over the items of a row. Its kind is the term that can confirm it.
type limit struct {
	simplex.Row // the same, times scale
	kind        prooffile.TermKind
	row         int32
	factors     []int64
	most        int64
	scale       float64
}

// addLimit gives the relaxation a limit. Each slot of the margin takes `soft` of it.
func (s *search) addLimit(kind prooffile.TermKind, row int32, factors []int64, most int64, soft float64) {
	if s.limits == len(s.store) {
		s.store = append(s.store, new(limit))
	}
	l, largest := s.store[s.limits], int64(1)
	for _, f := range factors {
		largest = max(largest, f, -f)
	}
	l.kind, l.row, l.factors, l.most, l.scale = kind, row, append(l.factors[:0], factors...), most, 1/float64(largest)
	l.Row = simplex.Row{First: s.rows[row].first, Factors: l.Factors[:0], Last: soft * margin * l.scale, Limit: float64(most) * l.scale, Tag: int32(s.limits)}
	for _, f := range factors {
		l.Factors = append(l.Factors, float64(f)*l.scale)
	}
	s.limits, s.lp.Rows = s.limits+1, append(s.lp.Rows, &l.Row)
	s.lp.Work += 60
}

// addRooms adds the limits that hold everywhere.
func (s *search) addRooms() {
	for n := range int32(len(s.rows)) {
		if n != blockedRow {
			r := &s.rows[n]
			s.factors = s.factors[:0]
			for _, size := range r.sizes {
				s.factors = append(s.factors, int64(size))
			}
			s.addLimit(prooffile.Load, n, s.factors, r.room, r.growth)
		}
	}
}

// round returns F(a) for a divisor and a remainder.
func round(a, divisor, remainder int64) int64 {
	whole, part := a/divisor, a%divisor
	if part < 0 {
		whole, part = whole-1, part+divisor
	}
	return (divisor-remainder)*whole + max(0, part-remainder)
}

// leastDepth is how far a cut must cut the counts off, in blocks.
const leastDepth = 0.05

// A cut is the best that has been found for a row.
type cut struct {
	kind    prooffile.TermKind
	factors []int64
	most    int64
	soft    float64
	depth   float64
}

// separate adds for each row the cut that the relaxation breaks most, and reports whether there was any.
func (s *search) separate() (found bool) {
	for n := range int32(len(s.rows)) {
		r := &s.rows[n]
		if len(r.sizes) == 0 || r.room/r.divisor > prooffile.MaxKnapsack || r.sizes[len(r.sizes)-1] == 1 {
			continue
		}
		counts, load, whole := s.lp.Counts[r.first:][:len(r.sizes)], r.growth*s.taken(), true
		for k, count := range counts {
			load, whole = load+count*float64(r.sizes[k]), whole && fraction(count) == 0
		}
		s.lp.Work += 10 + 4*len(counts)
		s.best.depth = leastDepth
		if !whole && float64(r.room)-load < float64(r.sizes[len(r.sizes)-1]) {
			s.roundRoom(r, counts)
		}
		if len(r.bins) > 1 || len(r.bins) == 1 && r.bins[0].count > 1 {
			s.roundBins(r, counts)
		}
		if s.best.depth > leastDepth {
			s.addLimit(s.best.kind, n, s.best.factors, s.best.most, s.best.soft)
			found = true
		}
	}
	return found
}

// taken returns the slots that the margin takes.
func (s *search) taken() float64 { return margin * s.lp.Counts[s.Items-1] }

// try keeps s.factors as the best cut if it is deeper.
func (s *search) try(kind prooffile.TermKind, counts []float64, most int64, soft float64) {
	excess, norm := soft*s.taken()-float64(most), 1e-9
	for k, f := range s.factors {
		excess, norm = excess+float64(f)*counts[k], norm+float64(f)*float64(f)
	}
	if depth := excess / math.Sqrt(norm); depth > s.best.depth && norm >= 1 {
		s.best = cut{kind, append(s.best.factors[:0], s.factors...), most, soft, depth}
	}
	s.lp.Work += 20 + 12*len(counts)
}

// mostDivisors is how many sizes of a row are tried as divisors, from the largest down.
const mostDivisors = 6

// roundRoom tries the roundings of a row's room. Counts are measured from their least, or from
// their most if they are nearer to that, by one of two standards.
func (s *search) roundRoom(r *row, counts []float64) {
	least, most := s.least[r.first:], s.most[r.first:]
	for _, nearness := range [...]float64{0.01, 0.5} {
		fromMost := func(k int) bool { return float64(most[k])-counts[k] < nearness*float64(most[k]-least[k]) }
		room, differs := r.room, nearness < 0.5
		s.origins = s.origins[:0]
		for k, size := range r.sizes {
			origin := least[k]
			if fromMost(k) {
				origin, differs = most[k], differs || float64(most[k])-counts[k] >= 0.01*float64(most[k]-least[k])
			}
			s.origins, room = append(s.origins, origin), room-int64(size)*int64(origin)
		}
		for k, tried := len(counts)-1, 0; differs && k >= 0 && tried < mostDivisors; k-- {
			divisor := int64(r.sizes[k])
			remainder := (room%divisor + divisor) % divisor
			if remainder == 0 || math.Abs(counts[k]-float64(s.origins[k])) < 1e-4 {
				continue
			}
			tried++
			rounded := round(room, divisor, remainder)
			limit := rounded
			s.factors = s.factors[:0]
			for m, size := range r.sizes {
				factor := int64(0)
				if s.origins[m] != least[m] {
					factor = -round(-int64(size), divisor, remainder)
				} else if least[m] < most[m] {
					factor = round(int64(size), divisor, remainder)
				}
				s.factors, limit = append(s.factors, factor), limit+factor*int64(s.origins[m])
			}
			s.try(prooffile.Knapsack, counts, limit, r.growth*float64(divisor-remainder)/float64(divisor))
		}
	}
}

// roundBins tries the roundings that suit a row's largest bins, and counting the blocks of each size and above.
func (s *search) roundBins(r *row, counts []float64) {
	if r.binCuts == nil {
		r.binCuts = s.listBinCuts(r)
	}
	for _, c := range r.binCuts {
		s.factors = append(s.factors[:0], c.factors...)
		s.try(c.kind, counts, c.most, c.soft)
	}
}

func (s *search) listBinCuts(r *row) []cut {
	list, longest := []cut{}, sureRoom(r.bins)
	for _, size := range r.sizes[max(0, len(r.sizes)-mostDivisors):] {
		divisor := int64(size)
		remainders := []int64{divisor - 1, 0}
		for _, b := range r.bins {
			remainders = append(remainders, b.size%divisor)
		}
		slices.Sort(remainders)
		for _, remainder := range slices.Compact(remainders) {
			c := cut{kind: prooffile.Gaps}
			for _, size := range r.sizes {
				c.factors = append(c.factors, round(int64(size), divisor, remainder))
			}
			holds := knapsack(r.sizes, c.factors, r.divisor, longest)
			for _, b := range r.bins {
				c.most += b.count * holds[b.size/r.divisor]
			}
			c.soft = r.growth * float64(c.most) / float64(r.room)
			list = append(list, c)
			s.lp.Work += 2 * len(holds) * len(r.sizes)
		}
	}
	return list
}

// knapsack returns, for each room up to the longest and in units of a divisor, the most that blocks in it are worth.
func knapsack(sizes []int32, worths []int64, divisor, longest int64) []int64 {
	best := make([]int64, longest/divisor+1)
	for k, worth := range worths {
		for size, room := int(int64(sizes[k])/divisor), 0; room+size < len(best); room++ {
			best[room+size] = max(best[room+size], best[room]+worth)
		}
	}
	return best
}

// fraction returns the part of a count above a whole number, or 0 if it is nearly whole.
func fraction(count float64) float64 {
	if part := count - math.Floor(count); part > 1e-5 && part < 1-1e-5 {
		return part
	}
	return 0
}
