package failures

// A bound from prices on single slots.
//
// Give each slot of each link a price, and let a block pay for the slots that it covers, with the guard band
// above it. Blocks do not overlap on a fibre, so the connections that are restored pay no more in all than
// the free spectrum is worth. Each pays at least what its cheapest place costs, on any route. So the lost
// ones must make up the rest, and the least traffic that can is a bound. It holds for any prices, and for any
// subset of the connections, and is worked out in integers.
//
// There is a branch, with prices of its own, for each number of the largest connections that may be lost.
// They come from a subgradient method. In each round the dearest connections are left out, as many as a better
// restoration could lose; the others take their cheapest known places; and each slot's price rises by its overload,
// or falls by what is left free. Only when the known places promise a higher bound are all routes priced, which
// either confirms it or makes more places known. The same prices steer first fit, which may find a better restoration.

import (
	"cmp"
	"slices"

	"symfree/rsa"
)

const (
	// The rounds of one branch, and those between two tries at a part of the gap, or at a better fit.
	mostRounds, checkInterval, fitInterval = 2048, 128, 2
	// turnSteps is about the steps of a millisecond.
	turnSteps = 500_000
)

// A market is the prices of one restoration. Only slots with a free fibre have one, and are its cells.
type market struct {
	*windowFinder
	hopefuls []hopeful
	bidders  []bidder // by hopeful
	steps    int64

	cells             [][]int32 // by link: the first cell at or above each slot, from 0; nil until the link has a known place
	room, load        []int32   // by cell, in fibres
	price             []int64
	below             []int64 // the sum of the prices of the cells before each
	best              fit
	ceiling, smallest int   // the least loss that is known, and the least worth of a connection in a good one
	bounds            []int // by branch
	largest           int   // the worth of the largest connections
	pathfinding       pathfinding
}

// A bidder is the known places of a hopeful.
type bidder struct {
	routes []rsa.Route
	places []knownPlace
	onward [][]slotSet // by reach, as of [windowFinder.onward]
}

type knownPlace struct {
	place
	cells []cellRange // one for each link
}

type cellRange struct{ from, to int32 }

func (w *windowFinder) newMarket(hopefuls []hopeful, best fit) *market {
	m := &market{windowFinder: w, hopefuls: hopefuls, ceiling: best.lost, smallest: best.lost, bidders: make([]bidder, len(hopefuls)), cells: make([][]int32, len(w.links)), below: []int64{0}}
	for i, h := range hopefuls {
		m.largest = max(m.largest, h.worth)
		if c := w.p.Connection(h.demand); w.p.Open(h.demand) {
			for _, reach := range w.p.Reaches(c.Connection, nil) {
				m.bidders[i].onward = append(m.bidders[i].onward, w.onward(c, reach.Slots))
			}
		}
	}
	m.bounds = []int{0}
	for _, h := range hopefuls {
		if h.worth == m.largest {
			m.bounds = append(m.bounds, len(m.bounds)*m.largest)
		}
	}
	m.keep(best)
	return m
}

func (m *market) turns() int64 { return m.steps / turnSteps }

// bound returns the least that any restoration of the hopefuls loses.
func (m *market) bound() int { return min(slices.Min(m.bounds), m.ceiling) }

// hear takes note of a restoration: what it loses, and the least worth of a connection that it does.
func (m *market) hear(lost, smallest int) {
	m.ceiling, m.smallest = min(m.ceiling, lost), min(m.smallest, smallest)
}

func (m *market) keep(f fit) {
	m.best = f
	m.hear(f.lost, m.largest)
	for i, h := range m.hopefuls {
		if f.places[i].first == 0 {
			m.hear(f.lost, h.worth)
		}
	}
}

// settle works on the bound and the best fit, for as long as patient says so. Each
// time that a branch falls short of its aim, that is lowered by half the way, so many times in all.
func (m *market) settle(retreats int, patient func() bool) {
	aim := m.ceiling
	for branch := len(m.bounds) - 1; branch >= 0; {
		clear(m.price)
		clear(m.below)
		for round := 1; round <= mostRounds && m.bounds[branch] < aim; round++ {
			if !patient() || !m.trade(branch, aim, round) {
				return
			}
			aim = min(aim, m.ceiling)
		}
		switch {
		case m.bounds[branch] >= aim:
			branch--
		case retreats == 0:
			aim = m.bounds[branch]
		default:
			aim, retreats = (m.bounds[branch]+aim)/2, retreats-1
		}
	}
}

// trade runs one round, to show that a branch loses at least aim. It reports false if the knapsack is too large.
func (m *market) trade(branch, aim, round int) bool {
	k := m.weigh(m.knownBid)
	if k == nil {
		return false
	}
	if least := k.leastLoss(branch); least >= aim || least > m.bounds[branch] && round%checkInterval == 0 {
		if k = m.weigh(m.trueBid); k == nil {
			return false
		}
		for b := range m.bounds {
			m.bounds[b] = max(m.bounds[b], k.leastLoss(b))
		}
	}
	leftOut := k.dearest(branch, aim)
	if round%fitInterval == 0 && m.bounds[branch] < aim {
		m.tryFit(k.bids, leftOut)
	}
	for _, b := range k.bids {
		if !slices.Contains(leftOut, b.hopeful) {
			m.occupy(b.cells)
		}
	}
	m.adjust()
	return true
}

// weigh takes bids from the hopefuls that are worth as much as some that a good restoration loses. Lesser ones seldom decide anything.
func (m *market) weigh(bidOf func(hopeful int) bid) *knapsack {
	supply := int64(0)
	var bids []bid
	for i, h := range m.hopefuls {
		if h.worth >= m.smallest {
			bids = append(bids, bidOf(i))
		}
	}
	for n, price := range m.price {
		supply += price * int64(m.room[n])
	}
	k := newKnapsack(bids, supply, m.largest, m.ceiling)
	if k != nil {
		m.steps += int64(10 * len(bids) * len(k.losses))
	}
	return k
}

// knownBid returns the cheapest of a hopeful's known places.
func (m *market) knownBid(i int) bid {
	if m.bidders[i].places == nil {
		return m.trueBid(i)
	}
	at, price := m.cheapestKnown(i, false)
	return bid{i, m.hopefuls[i].worth, price, at.cells}
}

// cheapestKnown returns one of a hopeful's known places; if it must fit beside the load, perhaps nil.
func (m *market) cheapestKnown(i int, mustFit bool) (best *knownPlace, least int64) {
	places := m.bidders[i].places
	for n := range places {
		price := int64(0)
		for _, r := range places[n].cells {
			price += m.below[r.to] - m.below[r.from]
		}
		m.steps += int64(len(places[n].cells))
		if (best == nil || price < least) && (!mustFit || m.fits(places[n].cells)) {
			best, least = &places[n], price
		}
	}
	return best, least
}

func (m *market) fits(cells []cellRange) bool {
	for _, r := range cells {
		for n := r.from; n < r.to; n++ {
			if m.load[n] >= m.room[n] {
				return false
			}
		}
		m.steps += int64(r.to - r.from)
	}
	return true
}

// trueBid returns one that no place of a hopeful is below, and makes the places along its route known.
func (m *market) trueBid(i int) bid {
	at, price := m.cheapest(i)
	if b := &m.bidders[i]; !slices.ContainsFunc(b.routes, func(known rsa.Route) bool { return same(known, at.route) }) {
		b.routes = append(b.routes, at.route)
		for first := range m.along(m.hopefuls[i].demand, at.route).each {
			known := place{route: at.route, first: first}
			b.places = append(b.places, knownPlace{known, m.cellsOf(known)})
		}
	}
	return bid{i, m.hopefuls[i].worth, price, m.cellsOf(at)}
}

func same(a, b rsa.Route) bool { return a.Slots == b.Slots && slices.Equal(a.Links, b.Links) }

func (m *market) cellsOf(at place) (cells []cellRange) {
	for _, l := range at.route.Links {
		if m.cells[l] == nil {
			m.open(l)
		}
		cells = append(cells, m.rangeOn(l, at.first, at.route.Slots))
	}
	return cells
}

func (m *market) rangeOn(link int32, first, width int) cellRange {
	return cellRange{m.cells[link][first-1], m.cells[link][first-1+width+m.p.Instance.Guard.Default]}
}

func (m *market) priceOn(link int32, first, width int) int64 {
	if m.cells[link] == nil {
		return 0
	}
	r := m.rangeOn(link, first, width)
	return m.below[r.to] - m.below[r.from]
}

// open adds the cells of a link, at no price.
func (m *market) open(link int32) {
	guard := m.p.Instance.Guard.Default
	free := make([]int32, m.p.Instance.Capacity+guard+1)
	for _, g := range m.gapsOf(link) {
		for n := g.first - 1; n < g.last+guard; n++ {
			free[n]++
		}
	}
	for _, fibres := range free {
		m.cells[link] = append(m.cells[link], int32(len(m.room)))
		if fibres > 0 {
			m.room, m.load, m.price, m.below = append(m.room, fibres), append(m.load, 0), append(m.price, 0), append(m.below, m.below[len(m.price)])
		}
	}
}

func (m *market) occupy(cells []cellRange) {
	for _, r := range cells {
		for n := r.from; n < r.to; n++ {
			m.load[n]++
		}
	}
}

// adjust moves the prices by the load, and clears that.
func (m *market) adjust() {
	for n := range m.price {
		m.price[n], m.load[n] = max(m.price[n]+int64(m.load[n]-m.room[n]), 0), 0
		m.below[n+1] = m.below[n] + m.price[n]
	}
	m.steps += int64(2 * len(m.price))
}

// tryFit gives some bidders their cheapest known places that still fit: the dearest first, and those that are
// left out last. If that may better the best restoration, it makes a whole fit of it.
func (m *market) tryFit(bids []bid, leftOut []int) {
	last := func(b bid) int { return min(slices.Index(leftOut, b.hopeful)+1, 1) }
	bids = slices.SortedStableFunc(slices.Values(bids), func(a, b bid) int { return cmp.Or(last(a)-last(b), cmp.Compare(b.price, a.price)) })
	defer func() { clear(m.load) }()
	places, order, lost := make([]place, len(m.hopefuls)), []int(nil), 0
	for _, b := range bids {
		if at, _ := m.cheapestKnown(b.hopeful, true); at != nil {
			m.occupy(at.cells)
			places[b.hopeful], order = at.place, append(order, b.hopeful)
			continue
		}
		lost += b.worth
		if lost >= m.ceiling {
			return
		}
	}
	order = append(order, slices.DeleteFunc(byWorth(m.hopefuls), func(i int) bool { return places[i].first > 0 })...)
	f := m.fill(m.hopefuls, order, m.ceiling, func(i int) place { return m.choose(i, places[i]) })
	if f.lost < m.ceiling {
		m.keep(f)
	}
}
