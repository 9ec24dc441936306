package proof

// What integers decide.
//
// Give some limits integer weights w ≥ 0. That gives each item a price, Σ w × factor, and no routing
// that keeps the limits pays more than Σ w × most. Yet each connection pays at least for its cheapest
// open column. If that is more, the node holds no routing. Otherwise the difference is spare, and
// no connection can take a column that costs more than its cheapest and the spare together.

import (
	"math"
	"slices"

	"symfree/internal/problem/prooffile"
)

// mostPaid limits all sums of prices.
const mostPaid = 1 << 54

// weights are those of the tight limits, and of the blocked traffic.
type weights struct {
	byLimit []int64
	blocked int64
	prices  []int64 // by item
	least   []int64 // by connection
	spare   int64
}

// weigh rounds the dual prices, with about `scale` for a unit of the objective, and works out the spare.
func (s *search) weigh(scale float64) {
	w, lp := &s.weights, s.lp
	paid := 1.0 // in units of the objective, by all connections on their dearest columns
	for n, r := range lp.Tight {
		paid += lp.Dual[n] * (math.Abs(r.Limit) + s.mostBlocks)
	}
	paid += s.mostBlocked
	scale = min(scale, mostPaid/paid)
	w.byLimit, w.blocked, w.spare = w.byLimit[:0], 0, 0
	clear(w.prices)
	if s.problem.Capacity > 0 {
		r := &s.rows[blockedRow]
		w.blocked = int64(math.Ceil(scale/float64(s.step) - 1e-3))
		scale, w.spare = max(scale, float64(w.blocked*s.step)), w.blocked*r.room
		for k, size := range r.sizes {
			w.prices[k] = w.blocked * int64(size)
		}
	}
	for n, r := range lp.Tight {
		l := s.store[r.Tag]
		weight := int64(lp.Dual[n]*l.scale*scale + 0.5)
		if !(lp.Dual[n]*scale < 4*mostPaid) {
			weight = 0
		}
		w.byLimit, w.spare = append(w.byLimit, weight), w.spare+weight*l.most
		for k, factor := range l.factors {
			w.prices[int(l.First)+k] += weight * factor
		}
	}
	for g := range int32(len(w.least)) {
		least := int64(math.MaxInt64)
		for _, j := range lp.Open(g) {
			least = min(least, s.price(j))
		}
		w.least[g], w.spare = least, w.spare-least
		lp.Work += 4 + 6*len(lp.Open(g))
	}
}

func (s *search) price(column int32) (sum int64) {
	for _, item := range s.Of(column) {
		sum += s.weights.prices[item]
	}
	return sum
}

// refute closes the node if the dual prices, which pass the cutoff, can be rounded to prove it.
func (s *search) refute() bool {
	// Small weights make a small file.
	for _, precision := range [...]float64{30, 3000, 1e9} {
		s.weigh(precision * float64(1+len(s.lp.Tight)) / min(s.lp.Value-s.target(), 1))
		if s.weights.spare < 0 {
			s.journal.leaf(s.terms)
			return true
		}
	}
	return false
}

// leastNarrowing is the share of the open columns that a narrowing must close.
const leastNarrowing = 0.1

// narrow closes the columns that are too dear (reduced-cost fixing), unless they are too few to be worth a step.
func (s *search) narrow() (narrowed bool) {
	lp, spare := s.lp, s.target()-s.lp.Value
	open, dear := 0, 0
	for _, g := range s.active() {
		most := lp.Price(lp.Key(g)) + 1.02*spare + 1e-6
		for _, j := range lp.Open(g) {
			if lp.Price(j) > most {
				dear++
			}
		}
		open += len(lp.Open(g))
	}
	lp.Work += 8 * open
	if spare <= 0 || float64(dear) <= leastNarrowing*float64(open) {
		return false
	}
	s.weigh(1000 * float64(1+len(lp.Tight)) / spare)
	w := &s.weights
	if w.spare < 0 {
		return false
	}
	for _, g := range s.active() {
		closed, _ := lp.Close(g, func(j int32) bool { return s.price(j) > w.least[g]+w.spare })
		narrowed = narrowed || closed > 0
	}
	lp.Work += 10 * open
	if narrowed {
		s.journal.narrow(s.terms)
		lp.Tidy()
	}
	return narrowed
}

// terms spells the weights out for the proof file. The limits of one row that a knapsack must
// confirm are added up, which can only lower what they allow.
func (s *search) terms() (terms []prooffile.Term) {
	cut := map[int32]bool{}
	for n, r := range s.lp.Tight {
		if l := s.store[r.Tag]; l.kind == prooffile.Knapsack && s.weights.byLimit[n] > 0 {
			cut[l.row] = true
		}
	}
	if s.weights.blocked > 0 {
		terms = append(terms, prooffile.Term{Kind: prooffile.Load, Row: blockedRow, Weight: s.weights.blocked})
	}
	for n, r := range s.lp.Tight {
		l, weight := s.store[r.Tag], s.weights.byLimit[n]
		if weight == 0 {
			continue
		}
		kind := l.kind
		if cut[l.row] && (kind == prooffile.Load || kind == prooffile.Counts) {
			kind = prooffile.Knapsack
		}
		term := s.term(l, kind, weight)
		at := slices.IndexFunc(terms, func(t prooffile.Term) bool { return t.Row == l.row && t.Kind == kind })
		if at < 0 || kind == prooffile.Load || kind == prooffile.Units {
			terms = append(terms, term)
			continue
		}
		for k, p := range term.Prices {
			terms[at].Prices[k].Price += p.Price
		}
	}
	return terms
}

// term spells out one limit with a weight, as a term of some kind.
func (s *search) term(l *limit, kind prooffile.TermKind, weight int64) prooffile.Term {
	t := prooffile.Term{Kind: kind, Row: l.row}
	if kind == prooffile.Load {
		t.Weight = weight
		return t
	}
	for k, factor := range l.factors {
		t.Prices = append(t.Prices, prooffile.Price{Size: s.rows[l.row].sizes[k], Price: weight * factor})
	}
	if kind == prooffile.Units { // the unit is the least size that counts
		t.Prices = t.Prices[slices.IndexFunc(l.factors, func(f int64) bool { return f != 0 }):][:1]
	}
	return t
}
