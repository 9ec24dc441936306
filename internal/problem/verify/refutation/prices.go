package refutation

// What decisions and prices do at a node.

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"symfree/internal/problem/prooffile"
)

func (p *program) row(number int32) (*row, error) {
	if r := p.rows[number]; r != nil {
		return r, nil
	}
	return nil, fmt.Errorf("the piece has no row %d", number)
}

// decidable returns the row of a decision. Only placed connections are in cells, so a decision
// on a cell must be on one of them to mean the same in every piece.
func (p *program) decidable(d prooffile.Decision) (*row, error) {
	r, err := p.row(d.Row)
	switch {
	case err != nil:
		return nil, err
	case int(d.Connection) >= len(p.options):
		return nil, fmt.Errorf("it names connection %d, and the instance has only %d", d.Connection, len(p.options))
	case d.Size == 0:
		return nil, errors.New("the size is 0")
	case r.Kind == prooffile.Cell && !p.placed[d.Connection]:
		return nil, errors.New("a split on a cell must name a connection that is placed")
	}
	return r, nil
}

// item returns that of a size, which no option may have.
func (p *program) item(r *row, size int32) *item {
	if r.items[size] == nil {
		r.items[size] = &item{size: int64(size), span: anyCount}
		p.items = append(p.items, r.items[size])
	}
	return r.items[size]
}

// decide applies a decision. undo takes back that, and all options that were shut after it.
func (p *program) decide(d prooffile.Decision, r *row) (undo func()) {
	it, limit := p.item(r, d.Size), int64(d.Limit)
	count := &it.span
	if d.Connection == prooffile.InUnits {
		r.units[d.Size] = cmp.Or(r.units[d.Size], new(anyCount))
		count = r.units[d.Size]
	}
	before, shut := *count, len(p.shut)
	switch {
	case d.Connection >= 0:
		p.shutIf(int(d.Connection), func(o *option) bool { return o.count(it) > limit != d.Above })
	case d.Above:
		count.atLeast = max(count.atLeast, limit+1)
	default:
		count.atMost = min(count.atMost, limit)
	}
	return func() {
		for _, o := range p.shut[shut:] {
			o.shut = false
		}
		*count, p.shut = before, p.shut[:shut]
	}
}

func (p *program) shutIf(c int, shut func(*option) bool) {
	for n := range p.options[c] {
		if o := &p.options[c][n]; !o.shut && shut(o) {
			o.shut, p.shut = true, append(p.shut, o)
		}
	}
}

func (o *option) count(it *item) int64 {
	for _, b := range o.blocks {
		if b.item == it {
			return b.count
		}
	}
	return 0
}

func (o *option) price() (sum int64) {
	for _, b := range o.blocks {
		sum += b.count * b.price
	}
	return sum
}

// cheapest returns the least price of a connection's open options, or the most of all integers without any.
func (p *program) cheapest(c int) int64 {
	least := int64(math.MaxInt64)
	for n := range p.options[c] {
		if o := &p.options[c][n]; !o.shut {
			least = min(least, o.price())
		}
	}
	return least
}

// A tally is an item's count in the open options of one connection.
type tally struct{ options, least, most int64 }

// bound works out the least and the most of each count. It reports false if a connection has
// no option left, or a count no value.
func (p *program) bound() bool {
	for _, it := range p.items {
		it.least, it.most = 0, 0
	}
	var seen []*item
	for _, options := range p.options {
		open := int64(0)
		for _, o := range options {
			if o.shut {
				continue
			}
			open++
			for _, b := range o.blocks {
				if b.tally.options == 0 {
					b.tally.least, seen = b.count, append(seen, b.item)
				}
				b.tally = tally{b.tally.options + 1, min(b.tally.least, b.count), max(b.tally.most, b.count)}
			}
		}
		if open == 0 {
			return false
		}
		for _, it := range seen {
			if it.tally.options == open {
				it.least += it.tally.least
			}
			it.most, it.tally = it.most+it.tally.most, tally{}
		}
		seen = seen[:0]
	}
	for _, it := range p.items {
		it.least, it.most = max(it.least, it.atLeast), min(it.most, it.atMost)
		if it.least > it.most {
			return false
		}
	}
	return true
}

// impossible is the spare of a node that holds no routing, whatever the prices.
const impossible = -1

// spare prices the items by some terms. It returns the most that the rows' blocks can pay, less
// the least that the connections must.
func (p *program) spare(terms []prooffile.Term) (spare int64, err error) {
	for _, it := range p.items {
		it.price = 0
	}
	if err := p.checkTerms(terms); err != nil || !p.bound() {
		return impossible, err
	}
	for _, t := range terms {
		most, possible := p.rows[t.Row].price(t)
		if !possible {
			return impossible, nil
		}
		spare += most
	}
	for c := range p.options {
		spare -= p.cheapest(c)
	}
	return spare, nil
}

// narrow shuts the options that would spend more than the spare.
func (p *program) narrow(spare int64) {
	for c := range p.options {
		least := p.cheapest(c)
		p.shutIf(c, func(o *option) bool { return o.price()-least > spare })
	}
}

// checkTerms makes sure that the terms are well formed, and that no sum of theirs can overflow.
func (p *program) checkTerms(terms []prooffile.Term) error {
	reach := 0.0
	for _, t := range terms {
		r, err := p.row(t.Row)
		switch {
		case err != nil:
			return err
		case t.Weight < 0:
			return fmt.Errorf("the weight of row %d is negative", t.Row)
		case (t.Kind == prooffile.Knapsack || t.Kind == prooffile.Gaps) && r.divisor > 0 && r.room/r.divisor > prooffile.MaxKnapsack:
			return fmt.Errorf("row %d has too much room for a term of kind %c", t.Row, t.Kind)
		}
		load := 0.0
		for _, it := range r.items {
			load += float64(it.size) * float64(it.total)
		}
		reach += float64(t.Weight) * (float64(r.room) + load)
		for n, price := range t.Prices {
			if n > 0 && price.Size <= t.Prices[n-1].Size {
				return fmt.Errorf("the sizes of row %d do not rise", t.Row)
			}
			if t.Kind == prooffile.Units {
				limit, decided := r.unitLimit(price)
				if !decided {
					return fmt.Errorf("no split limits the load of row %d in units of %d", t.Row, price.Size)
				}
				reach += math.Abs(float64(price.Price)) * (float64(limit) + load/float64(price.Size))
			} else if it := r.items[price.Size]; it != nil && it.total > 0 {
				reach += math.Abs(float64(price.Price)) * float64(it.total+min(r.room/it.size, prooffile.MaxKnapsack))
			}
		}
	}
	if reach >= 1<<61 {
		return errors.New("the prices are too large to add up in 64 bits")
	}
	return nil
}

// price adds a term to the prices of the row's items. It returns the most that they can pay under it,
// and whether the least counts fit the row at all.
func (r *row) price(t prooffile.Term) (most int64, possible bool) {
	if t.Kind == prooffile.Load {
		for _, it := range r.items {
			it.price += t.Weight * it.size
		}
		return t.Weight * r.room, true
	}
	if t.Kind == prooffile.Units {
		for _, price := range t.Prices {
			for _, it := range r.items {
				it.price += price.Price * (it.size / int64(price.Size))
			}
			limit, _ := r.unitLimit(price)
			most += price.Price * limit
		}
		return most, true
	}
	var goods []good
	for _, price := range t.Prices {
		if it := r.items[price.Size]; it != nil && it.total > 0 {
			it.price, goods = it.price+price.Price, append(goods, good{it, price.Price})
		}
	}
	switch {
	case t.Kind == prooffile.Counts:
		for _, g := range goods {
			most += max(g.worth*g.least, g.worth*g.most)
		}
	case len(goods) == 0 && t.Kind == prooffile.Gaps:
	case t.Kind == prooffile.Gaps:
		best := r.knapsack(r.room, goods, func(g good) int64 { return r.room / g.size })
		for _, b := range r.bins {
			most += b.count * best[b.length/r.divisor]
		}
	default:
		room := r.room
		for _, it := range r.items {
			room -= it.size * it.least
		}
		if room < 0 || len(goods) == 0 {
			return 0, room >= 0
		}
		most = r.knapsack(room, goods, func(g good) int64 { return g.most - g.least })[room/r.divisor]
		for _, g := range goods {
			most += g.worth * g.least
		}
	}
	return most, true
}

// unitLimit returns the load in units at which a price for each pays most, if decisions give one.
func (r *row) unitLimit(price prooffile.Price) (limit int64, decided bool) {
	count := r.units[price.Size]
	if count == nil {
		return 0, false
	}
	if price.Price > 0 {
		return count.atMost, count.atMost != anyCount.atMost
	}
	return count.atLeast, true
}

// A good is an item at the price of one term.
type good struct {
	*item
	worth int64
}

// knapsack returns, for each room up to some room and in units of the row's divisor, the most that goods in it are worth.
func (r *row) knapsack(room int64, goods []good, supply func(good) int64) []int64 {
	best := make([]int64, room/r.divisor+1)
	for _, g := range goods {
		// Lots of 1, 2, 4, ... and the rest make up any number that there is.
		for lot, left := int64(1), min(supply(g), room/g.size); left > 0 && g.worth > 0; lot *= 2 {
			lot = min(lot, left)
			left -= lot
			for size, n := lot*g.size/r.divisor, room/r.divisor; n >= size; n-- {
				best[n] = max(best[n], best[n-size]+lot*g.worth)
			}
		}
	}
	return best
}
