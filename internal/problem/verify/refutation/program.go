package refutation

// The rows of a piece, and the blocks that each choice puts in them.

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"symfree/internal/problem/prooffile"
)

type row struct {
	prooffile.Row
	name    string
	room    int64
	bins    []bin
	items   map[int32]*item // by size
	units   map[int32]*span // by unit: what decisions leave of its load in those
	divisor int64           // of the sizes; 0 without any
}

// A bin is so many places for blocks, each of one length.
type bin struct{ length, count int64 }

// An item is the blocks of one size in one row.
type item struct {
	size        int64
	total       int64 // over all options
	span              // of its count
	least, most int64 // within that, by the open options
	price       int64
	tally       tally
}

// A span is the values that decisions leave a count.
type span struct{ atLeast, atMost int64 }

var anyCount = span{0, math.MaxInt64}

// An option is a choice, and for a connection that is placed, a first slot for each leg.
type option struct {
	blocks []blocks
	shut   bool
}

type blocks struct {
	*item
	count int64
}

type program struct {
	*Problem
	top     int64    // the highest slot of any load
	free    [][]Span // by link
	rows    map[int32]*row
	items   []*item
	options [][]option // by connection
	placed  map[int32]bool
	shut    []*option // in the order in which they were

	// The rows that a choice may be in: by link, and by connection.
	onLink, ofConnection map[int32][]*row
	blocked              []*row
}

// maxOptions limits the memory that a file can ask for.
const maxOptions = 1 << 22

func newProgram(problem *Problem, connections []Connection, piece *prooffile.Piece) (*program, error) {
	p := &program{Problem: problem, top: cmp.Or(problem.Capacity, piece.Claim) + problem.TopGuard,
		rows: map[int32]*row{}, placed: map[int32]bool{}, onLink: map[int32][]*row{}, ofConnection: map[int32][]*row{}}
	p.free = problem.freeUpTo(p.top)
	for _, c := range piece.Placed {
		if int(c) >= len(connections) {
			return nil, fmt.Errorf("connection %d is placed, and the instance has only %d", c, len(connections))
		}
		p.placed[c] = true
	}
	for _, named := range piece.Rows {
		if err := p.addRow(named, connections, piece.Claim); err != nil {
			return nil, fmt.Errorf("row %d: %w", named.Number, err)
		}
	}
	p.options = make([][]option, len(connections))
	left := maxOptions
	for c := range connections {
		for _, choice := range connections[c].Choices {
			if !p.addOptions(int32(c), &choice, nil, &left) {
				return nil, fmt.Errorf("the connections have more than %d choices and places", maxOptions)
			}
		}
	}
	return p, nil
}

// freeUpTo returns, by link, the spans that have free fibres.
func (p *Problem) freeUpTo(top int64) (free [][]Span) {
	for _, link := range p.Links {
		spans := []Span{{1, top, link.Fibres}}
		for _, held := range link.Held {
			spans = append(spans, Span{held.First, min(held.Last, top), -held.Fibres})
		}
		free = append(free, addUp(spans, 1))
	}
	return free
}

// gaps returns, by link, the longest spans that have some free fibre throughout, under any claim.
func (p *Problem) gaps() [][]Span {
	gaps := p.freeUpTo(cmp.Or(p.Capacity, math.MaxInt32) + p.TopGuard)
	for l, free := range gaps {
		for n := range free {
			free[n].Fibres = 1
		}
		gaps[l] = addUp(free, 1)
	}
	return gaps
}

// addUp returns the spans in which some others add up to a group of fibres or more, counted in whole groups.
func addUp(spans []Span, group int64) (sum []Span) {
	change := map[int64]int64{}
	for _, s := range spans {
		if s.First <= s.Last {
			change[s.First] += s.Fibres
			change[s.Last+1] -= s.Fibres
		}
	}
	slots, fibres := slices.Sorted(maps.Keys(change)), int64(0)
	for n := 0; n+1 < len(slots); n++ {
		fibres += change[slots[n]]
		if last := len(sum) - 1; last >= 0 && sum[last].Last+1 == slots[n] && sum[last].Fibres == fibres/group {
			sum[last].Last = slots[n+1] - 1
		} else if fibres >= group {
			sum = append(sum, Span{slots[n], slots[n+1] - 1, fibres / group})
		}
	}
	return sum
}

func (p *program) addRow(named prooffile.Row, connections []Connection, claim int64) error {
	r := &row{Row: named, name: fmt.Sprint(named.Kind, named.Of), items: map[int32]*item{}, units: map[int32]*span{}}
	if p.rows[r.Number] != nil {
		return errors.New("its number is taken")
	}
	p.rows[r.Number] = r
	var free []Span
	links := r.Of
	switch {
	case r.Kind == prooffile.Blocked && len(r.Of) == 0 && p.Capacity > 0:
		step := int64(0)
		for _, c := range connections {
			for _, choice := range c.Choices {
				step = gcd(step, choice.Blocked)
			}
		}
		step = max(step, 1)
		r.room, p.blocked = max(claim-p.Unserved, 0)/step*step, append(p.blocked, r)
		r.bins = []bin{{r.room, 1}}
		return nil
	case r.Kind == prooffile.Apart && len(r.Of) == 3:
		if !p.Apart(r.Of[0], r.Of[1], r.Of[2]) {
			return errors.New("no group keeps those connections from sharing that")
		}
		r.room, r.bins = 1, []bin{{1, 1}}
		p.ofConnection[r.Of[0]], p.ofConnection[r.Of[1]] = append(p.ofConnection[r.Of[0]], r), append(p.ofConnection[r.Of[1]], r)
		return nil
	case r.Kind == prooffile.Cell && len(r.Of) == 2:
		links = r.Of[:1]
	case r.Kind == prooffile.Link && len(r.Of) == 1:
	case r.Kind == prooffile.OddSet && len(slices.Compact(slices.Sorted(slices.Values(r.Of)))) == len(r.Of):
	default:
		return fmt.Errorf("%.40q with those numbers is no row of this problem", r.Kind)
	}
	for _, l := range links {
		if int(l) >= len(p.Links) {
			return fmt.Errorf("it names link %d, and the instance has only %d", l, len(p.Links))
		}
		free, p.onLink[l] = append(free, p.free[l]...), append(p.onLink[l], r)
	}
	r.measure(free)
	return nil
}

// measure works out the room and the bins of a link, a set or a cell, from the free fibres of its links.
func (r *row) measure(free []Span) {
	if r.Kind == prooffile.OddSet {
		free = addUp(free, 2)
	}
	for n, s := range free {
		if r.Kind == prooffile.Cell {
			s.First, s.Last = max(s.First, int64(r.Of[1])), min(s.Last, int64(r.Of[1]))
		}
		b, last := bin{s.Last - s.First + 1, s.Fibres}, len(r.bins)-1
		switch {
		case b.length <= 0:
			continue
		case last >= 0 && free[n-1].Last+1 == s.First:
			r.bins[last] = bin{r.bins[last].length*r.bins[last].count + b.length*b.count, 1}
		default:
			r.bins = append(r.bins, b)
		}
		r.room += b.length * b.count
	}
}

// window returns the lowest first slot, from some slot on, at which a leg finds a free fibre on each link throughout; or 0.
func (p *program) window(leg Leg, first int64) int64 {
	first = max(first, leg.Window.First)
	for moved := true; moved; {
		moved = false
		for _, l := range leg.Links {
			reached := first // the slots from first up to here are free
			for _, s := range p.free[l] {
				if s.First > reached && reached < first+leg.Load {
					first, reached, moved = s.First, s.First, true
				}
				if s.First <= reached {
					reached = max(reached, s.Last+1)
				}
			}
			if reached < first+leg.Load {
				return 0
			}
		}
	}
	if first+leg.Load-1 > min(p.top, cmp.Or(leg.Window.Last, p.top)) {
		return 0
	}
	return first
}

// addOptions adds those of a choice whose first legs start at some slots. It reports false if too few are left.
func (p *program) addOptions(c int32, choice *Choice, firsts []int64, left *int) bool {
	if len(firsts) == len(choice.Legs) {
		p.options[c], *left = append(p.options[c], option{blocks: p.blocksOf(c, choice, firsts)}), *left-1
		return *left >= 0
	}
	leg := choice.Legs[len(firsts)]
	for first := p.window(leg, 1); first > 0; first = p.window(leg, first+1) {
		if !p.addOptions(c, choice, append(firsts, first), left) {
			return false
		}
		if !p.placed[c] {
			break
		}
	}
	return true
}

func (p *program) blocksOf(c int32, choice *Choice, firsts []int64) (list []blocks) {
	add := func(r *row, size int64) {
		it := r.items[int32(size)]
		if it == nil {
			it = &item{size: size, span: anyCount}
			r.items[int32(size)], r.divisor, p.items = it, gcd(r.divisor, size), append(p.items, it)
		}
		it.total++
		if at := slices.IndexFunc(list, func(b blocks) bool { return b.item == it }); at >= 0 {
			list[at].count++
		} else {
			list = append(list, blocks{it, 1})
		}
	}
	for n := 0; n < len(p.blocked) && choice.Blocked > 0; n++ {
		add(p.blocked[n], choice.Blocked)
	}
	for _, r := range p.ofConnection[c] {
		if slices.Contains(choice.Elements, r.Of[2]) {
			add(r, 1)
		}
	}
	for n, leg := range choice.Legs {
		odd := map[*row]bool{}
		for _, l := range leg.Links {
			for _, r := range p.onLink[l] {
				switch {
				case r.Kind == prooffile.Link, r.Kind == prooffile.OddSet && odd[r]:
					add(r, leg.Load)
					delete(odd, r)
				case r.Kind == prooffile.OddSet:
					odd[r] = true
				case p.placed[c] && firsts[n] <= int64(r.Of[1]) && int64(r.Of[1]) < firsts[n]+leg.Load:
					add(r, 1)
				}
			}
		}
	}
	return list
}

func gcd(a, b int64) int64 {
	for b > 0 {
		a, b = b, a%b
	}
	return a
}
