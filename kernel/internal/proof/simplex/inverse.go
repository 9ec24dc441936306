package simplex

// The inverse of the basis. In the basis, a tie stands for its column less its group's key.

import (
	"math"
	"slices"
)

func resize(list []float64, n int) []float64 { return slices.Grow(list[:0], n)[:n] }

func dot(a, b []float64) float64 {
	b = b[:len(a)]
	even, odd, n := 0.0, 0.0, 0
	for ; n+1 < len(a); n += 2 {
		even, odd = even+a[n]*b[n], odd+a[n+1]*b[n+1]
	}
	if n < len(a) {
		even += a[n] * b[n]
	}
	return even + odd
}

func addScaled(to, from []float64, factor float64) {
	to = to[:len(from)]
	for n, v := range from {
		to[n] += factor * v
	}
}

// row returns the inverse's row for a tie.
func (s *Solver) row(tie int) []float64 { return s.inverse[tie*len(s.ties):][:len(s.ties)] }

// groupRow returns the sum of the rows of a group's ties, until the next call.
func (s *Solver) groupRow(group int32) []float64 {
	s.spare = resize(s.spare, len(s.ties))
	clear(s.spare)
	for n, j := range s.ties {
		if s.Group[j] == group {
			addScaled(s.spare, s.row(n), 1)
		}
	}
	return s.spare
}

// swapKey makes a tie and the key of its group change places.
func (s *Solver) swapKey(tie int) {
	column := s.ties[tie]
	group, row := s.Group[column], s.row(tie)
	for n, entry := range s.groupRow(group) {
		row[n] = -entry
	}
	s.ties[tie] = s.key[group]
	s.setKey(group, column)
}

// grow makes a row tight, with its slack in the place of a last tie. The direction must be the row's.
func (s *Solver) grow(r *Row) {
	k := len(s.ties)
	s.inverse = slices.Grow(s.inverse, 2*k+1)[:(k+1)*(k+1)]
	for n := k - 1; n >= 0; n-- {
		copy(s.inverse[n*(k+1):], s.inverse[n*k:][:k])
		s.inverse[n*(k+1)+k] = 0
	}
	r.tight = true
	s.direction, s.ties, s.Tight, s.Dual = append(s.direction, 1), append(s.ties, s.key[0]), append(s.Tight, r), append(s.Dual, 0)
	copy(s.row(k), s.direction)
	s.Work += k * (4 + k/8)
}

// entries sets s.column to a column less its key, by tight row.
func (s *Solver) entries(column int32) {
	key := s.key[s.Group[column]]
	s.count(s.scratch, column, 1)
	s.count(s.scratch, key, -1)
	s.column = resize(s.column, len(s.Tight))
	for n, r := range s.Tight {
		s.column[n] = r.times(s.scratch)
	}
	s.count(s.scratch, column, -1)
	s.count(s.scratch, key, 1)
	s.Work += 7 * len(s.Tight)
}

// pivot puts s.column in the place of a tie.
func (s *Solver) pivot(tie int) {
	var used []int32
	var buffer [64]int32
	used = buffer[:0]
	for n, entry := range s.column {
		if entry != 0 {
			used = append(used, int32(n))
		}
	}
	times := func(row []float64) (sum float64) {
		for _, n := range used {
			sum += row[n] * s.column[n]
		}
		return sum
	}
	row := s.row(tie)
	scale := 1 / times(row)
	for n := range row {
		row[n] *= scale
	}
	for n := range s.ties {
		if factor := times(s.row(n)); n != tie && math.Abs(factor) > 1e-13 {
			addScaled(s.row(n), row, -factor)
			s.Work += len(row) / 2
		}
	}
	s.Work += len(row) * (4 + len(used))
	s.updates++
	if !(math.Abs(scale) < 1e5) {
		s.updates = math.MaxInt32
	}
}

func (s *Solver) enterColumn(tie int, column int32) {
	s.entries(column)
	s.pivot(tie)
	s.ties[tie] = column
	s.tied[s.Group[column]]++
}

// enterSlack takes a tie and a tight row out of the basis.
func (s *Solver) enterSlack(tie, loose int) {
	k := len(s.ties) - 1
	s.column = resize(s.column, k+1)
	clear(s.column)
	s.column[loose] = 1
	s.pivot(tie)
	copy(s.row(tie), s.row(k))
	for n := range k {
		row := s.row(n)
		row[loose] = row[k]
		copy(s.inverse[n*k:], row[:k])
	}
	s.Tight[loose].tight = false
	s.ties[tie], s.Tight[loose], s.Dual[loose] = s.ties[k], s.Tight[k], s.Dual[k]
	s.ties, s.Tight, s.Dual, s.inverse = s.ties[:k], s.Tight[:k], s.Dual[:k], s.inverse[:k*k]
	s.Work += k * (4 + k/8)
}

// refactor works the inverse out afresh, by bringing the ties into a basis of slacks one by one.
// If they are not independent, the solver starts again.
func (s *Solver) refactor() {
	ties, k := slices.Clone(s.ties), len(s.ties)
	clear(s.inverse)
	for n := range k {
		s.row(n)[n] = 1
	}
	filled := make([]bool, k)
	for _, j := range ties {
		s.entries(j)
		place, largest := -1, pivotal/10
		for n := range k {
			if filled[n] {
				continue
			}
			if size := math.Abs(dot(s.row(n), s.column)); size > largest {
				place, largest = n, size
			}
		}
		if place < 0 {
			s.Restart()
			return
		}
		s.pivot(place)
		s.ties[place], filled[place] = j, true
	}
	clear(s.Dual)
	for n, j := range s.ties {
		addScaled(s.Dual, s.row(n), s.Cost[s.key[s.Group[j]]]-s.Cost[j])
	}
	for n, price := range s.Dual {
		s.Dual[n] = max(0, price)
	}
	s.price()
	s.updates, s.Work = 0, s.Work+k*k*k/4
}
