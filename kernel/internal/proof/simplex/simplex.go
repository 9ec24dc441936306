// Package simplex solves the linear relaxation of a routing program, by the dual simplex method.
//
// Each group of columns shares out a total of one. A column is a list of items, and a row limits a
// weighted sum of the counts of some items. With dual prices y on the rows, each group takes its
// cheapest column, its key. The basis holds only the rows that have a price, and as many ties:
// further columns that cost as little as their group's key. So it has a few dozen rows however
// many groups there are (generalised upper bounding), and its inverse is kept dense.
//
// Any prices give a lower bound, so nothing here has to be exact: the caller rounds them and judges.
package simplex

import (
	"math"
	"slices"
)

// Columns are those of a program. They do not change.
type Columns struct {
	Items int       // the number of kinds of items
	First []int32   // by group, and one more: its first column
	Start []int32   // by column, and one more: where its items start in List
	List  []int32   // an item stands here once for each time that it is in the column
	Group []int32   // by column
	Cost  []float64 // by column
}

// Of returns the items of a column.
func (c *Columns) Of(column int32) []int32 { return c.List[c.Start[column]:c.Start[column+1]] }

// Groups returns the number of groups.
func (c *Columns) Groups() int { return len(c.First) - 1 }

// A Row limits the counts of some items that are numbered in a run, and of the last item of all.
type Row struct {
	First   int32
	Factors []float64 // of the items from First on
	Last    float64   // that of the last item
	Limit   float64
	Tag     int32 // for the caller

	tight bool
}

func (r *Row) times(counts []float64) float64 {
	sum := r.Last * counts[len(counts)-1]
	counts = counts[r.First:][:len(r.Factors)]
	for n, factor := range r.Factors {
		sum += factor * counts[n]
	}
	return sum
}

func (r *Row) addTo(prices []float64, weight float64) {
	prices[len(prices)-1] += weight * r.Last
	prices = prices[r.First:][:len(r.Factors)]
	for n, factor := range r.Factors {
		prices[n] += weight * factor
	}
}

// A Basis is the state of a solver, which can be saved and restored.
type Basis struct {
	Rows  []*Row    // all, in any order; the caller may add to them, and remove those that are not tight
	Tight []*Row    // those of the basis
	Dual  []float64 // their prices

	ties    []int32   // columns, as many as there are tight rows
	inverse []float64 // by tie, and then by tight row
	key     []int32   // by group
	open    []int32   // by group: how many of its columns are
	active  []int32   // the groups that have a choice, or a tie
	base    []float64 // by item: its count in the keys
	updates int       // of the inverse, since it was worked out afresh
}

// Copy makes b a copy of another basis.
func (b *Basis) Copy(of *Basis) {
	b.Rows, b.Tight, b.Dual = append(b.Rows[:0], of.Rows...), append(b.Tight[:0], of.Tight...), append(b.Dual[:0], of.Dual...)
	b.ties, b.inverse, b.key = append(b.ties[:0], of.ties...), append(b.inverse[:0], of.inverse...), append(b.key[:0], of.key...)
	b.open, b.active, b.base = append(b.open[:0], of.open...), append(b.active[:0], of.active...), append(b.base[:0], of.base...)
	b.updates = of.updates
}

// Size returns the numbers of a basis that [Basis.Shrink] drops.
func (b *Basis) Size() int { return len(b.inverse) + len(b.base) }

// Shrink drops what [Solver.Restore] can work out again.
func (b *Basis) Shrink() { b.inverse, b.base = nil, nil }

// A Solver solves one program under changing rows and with changing columns closed.
type Solver struct {
	*Columns
	Basis
	// After a call of Solve: the bound that the prices give, and by item its price and its count.
	Value          float64
	Prices, Counts []float64
	// Work rises with all that the solver does, in about nanoseconds.
	Work int

	order, place []int32   // the columns, with the open ones of each group first; and its inverse
	tied         []int32   // by group: its ties
	shares       []float64 // by tie
	rest         []float64 // by group with a tie: the share of its key

	direction, trial []float64 // by tight row
	slopes, scratch  []float64 // by item
	bends            []bend
	column, spare    []float64
}

// New returns a solver without rows, and with every column open.
func New(c *Columns) *Solver {
	s := &Solver{Columns: c, tied: make([]int32, c.Groups()), rest: make([]float64, c.Groups())}
	for _, list := range []*[]float64{&s.Prices, &s.Counts, &s.slopes, &s.scratch, &s.base} {
		*list = make([]float64, c.Items)
	}
	for j := range int32(len(c.Group)) {
		s.order, s.place = append(s.order, j), append(s.place, j)
	}
	for g := range c.Groups() {
		s.key, s.open = append(s.key, c.First[g]), append(s.open, c.First[g+1]-c.First[g])
		s.active = append(s.active, int32(g))
		s.count(s.base, c.First[g], 1)
	}
	s.Restart()
	return s
}

// Restart takes all prices back to zero.
func (s *Solver) Restart() {
	for _, r := range s.Tight {
		r.tight = false
	}
	s.Tight, s.Dual, s.ties, s.inverse, s.updates = s.Tight[:0], s.Dual[:0], s.ties[:0], s.inverse[:0], 0
	clear(s.tied)
	clear(s.Prices)
	for _, g := range s.active {
		s.rekey(g)
	}
}

// Save copies the solver's state.
func (s *Solver) Save(to *Basis) {
	to.Copy(&s.Basis)
	s.Work += 50 + len(s.inverse)/8 + len(s.key)/4
}

// Restore goes back to a saved state. Columns must have been closed since, if at all, and none opened.
func (s *Solver) Restore(from *Basis) {
	s.mark(false, 0)
	s.Copy(from)
	s.mark(true, 1)
	if from.base == nil {
		s.base, s.inverse = append(s.base, make([]float64, s.Items)...), resize(s.inverse, len(s.ties)*len(s.ties))
		for _, j := range s.key {
			s.count(s.base, j, 1)
		}
		s.refactor()
	}
	s.price()
	s.Work += 50 + len(s.inverse)/8 + len(s.key)/4
}

func (s *Solver) mark(tight bool, tie int32) {
	for n, r := range s.Tight {
		g := s.Group[s.ties[n]]
		r.tight, s.tied[g] = tight, (s.tied[g]+1)*tie
	}
}

// IsTight reports whether a row is in the basis.
func (r *Row) IsTight() bool { return r.tight }

// Open returns the open columns of a group. Closing one changes their order.
func (s *Solver) Open(group int32) []int32 {
	return s.order[s.First[group]:][:s.open[group]]
}

// Active returns all groups that have more than one open column, and maybe some more.
func (s *Solver) Active() []int32 { return s.active }

func (s *Solver) isOpen(column int32) bool {
	g := s.Group[column]
	return s.place[column] < s.First[g]+s.open[g]
}

// Close closes the columns of a group for which shut says so, unless that is all of them. It
// returns how many those are, and whether it closed them.
func (s *Solver) Close(group int32, shut func(column int32) bool) (n int, ok bool) {
	open := s.Open(group)
	left := len(open)
	for at := left - 1; at >= 0; at-- {
		if shut(open[at]) {
			left--
			open[at], open[left] = open[left], open[at]
			s.place[open[at]], s.place[open[left]] = s.First[group]+int32(at), s.First[group]+int32(left)
		}
	}
	if left > 0 {
		s.open[group] = int32(left)
		s.mend(group)
	}
	return len(open) - left, left > 0
}

// Tidy forgets the groups that have no choice left, so that steps are cheaper.
func (s *Solver) Tidy() {
	s.active = slices.DeleteFunc(s.active, func(g int32) bool { return s.open[g] == 1 && s.tied[g] == 0 })
}

// mend replaces a key that is closed, unless ties rest on it.
func (s *Solver) mend(group int32) {
	if s.tied[group] == 0 && !s.isOpen(s.key[group]) {
		s.rekey(group)
	}
}

func (s *Solver) rekey(group int32) {
	cheapest, least := int32(0), math.Inf(1)
	for _, j := range s.Open(group) {
		if price := s.Price(j); price < least {
			cheapest, least = j, price
		}
	}
	s.setKey(group, cheapest)
	s.Work += 10 * int(s.open[group])
}

func (s *Solver) setKey(group, column int32) {
	s.count(s.base, s.key[group], -1)
	s.count(s.base, column, 1)
	s.key[group] = column
}

func (s *Solver) count(counts []float64, column int32, share float64) {
	for _, item := range s.Of(column) {
		counts[item] += share
	}
}

func (s *Solver) sum(byItem []float64, column int32) (sum float64) {
	for _, item := range s.Of(column) {
		sum += byItem[item]
	}
	return sum
}

// Price returns a column's cost and the prices of its items.
func (s *Solver) Price(column int32) float64 { return s.Cost[column] + s.sum(s.Prices, column) }

func (s *Solver) price() {
	clear(s.Prices)
	for n, r := range s.Tight {
		r.addTo(s.Prices, s.Dual[n])
	}
}

// Key returns the cheapest column of a group. Without ties, it has the whole of the group.
func (s *Solver) Key(group int32) int32 { return s.key[group] }

// A Share is the part of its group that a column has.
type Share struct {
	Column int32
	Share  float64
}

// Split appends the shares of the groups that have ties, by rising column.
func (s *Solver) Split(list []Share) []Share {
	for n, j := range s.ties {
		g := s.Group[j]
		list = append(list, Share{j, s.shares[n]}, Share{s.key[g], s.rest[g]})
	}
	slices.SortFunc(list, func(a, b Share) int { return int(a.Column - b.Column) })
	return slices.Compact(list)
}
