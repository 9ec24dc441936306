package model

// A bound on any route that takes no search for routes, for a network on which that takes long.
//
// No route of a demand has fewer links than its fewest hops, nor fewer slots than the narrowest level
// that its fewest hops and least km are within. That bounds its price if every link weighs 1. And if only the links
// that leave some nodes do, each leg from one of those to any other pays at least once. So both
// are bounds by weights (prices.go), of which the verifier may make more.

import (
	"cmp"
	"math"
	"slices"

	"symfree/rsa"
)

// mostSweeps is the number of orders of the nodes whose cuts are tried.
const mostSweeps = 48

// A sketch is the least that each demand needs on any route.
type sketch struct {
	m          *Model
	net        *Network
	hops, load []int64
	floor      int32 // under the highest slot
}

func newSketch(m *Model) *sketch {
	net := m.Network()
	s := &sketch{m: m, net: net, hops: make([]int64, len(m.Routes)), load: make([]int64, len(m.Routes)), floor: m.HighestPin}
	bySource, byKm := make([][]int, len(net.Out)), false
	for i, source := range net.Source {
		bySource[source] = append(bySource[source], i)
		byKm = byKm || slices.ContainsFunc(net.Reach[i], func(r Reach) bool { return r.Metres != math.MaxInt64 })
	}
	hops, metres := Distances{}, Distances{To: make([]int64, len(net.Out))}
	for source, demands := range bySource {
		if len(demands) == 0 {
			continue
		}
		hops.CountHops(net, int32(source))
		if byKm {
			metres.Measure(net, int32(source), net.Metres)
		}
		for _, i := range demands {
			narrowest, target := &m.Routes[i][m.Narrowest(i)], net.Target[i]
			slots := narrowest.Slots
			for _, r := range net.Reach[i] {
				if hops.To[target] <= int64(r.Hops) && metres.To[target] <= r.Metres {
					slots = min(slots, r.Slots)
				}
			}
			s.hops[i], s.load[i], s.floor = hops.To[target], int64(slots+narrowest.Load-narrowest.Slots), max(s.floor, slots)
		}
	}
	return s
}

// prices are those of weights of 0 or 1, where demand i takes at least so many links that weigh.
func (s *sketch) prices(byLink []int64, links func(i int32) int64) *Prices {
	m, w, least := s.m, s.m.LinkWeights(byLink), make([]int64, len(s.load))
	for _, c := range m.Connections {
		least[c.Working] = s.load[c.Working] * links(c.Working)
		if c.Protected() {
			least[c.Working] += s.load[c.Backup] * links(c.Backup)
		}
	}
	if blocker, ok := m.Objective.(Blocker); ok {
		s.scale(w, least, w.RoomFor(Allowance{Highest: blocker.Capacity()}))
	}
	return w.Prices(least, s.floor, rsa.ScopeAnyRoute)
}

// scale gives blocked traffic the weight that proves most, and lowers the prices to those of blocking. As
// in a knapsack, that is the price for its worth of the first connection that finds no room.
func (s *sketch) scale(w *Weights, least []int64, room int64) {
	free := slices.Clone(s.m.ConnectionsOf(0, s.m.Free))
	for _, price := range least[s.m.Free:] {
		room -= price
	}
	rate := func(c *Connection) float64 { return float64(least[c.Working]) / float64(max(c.Worth, 1)) }
	free = slices.DeleteFunc(free, func(c Connection) bool { return least[c.Working] == 0 })
	slices.SortFunc(free, func(a, b Connection) int { return cmp.Compare(rate(&a), rate(&b)) })
	marginal, fibres := 1.0, int64(1)
	for n := 0; n < len(free) && room >= 0; n++ {
		marginal, room = rate(&free[n]), room-least[free[n].Working]
	}
	for l, weight := range w.ByRow {
		fibres += weight * int64(s.m.FibresOf(l))
	}
	const digits = 1000 // of the scale, which is a whole number
	times := int64(max(1, min(digits/marginal, float64(rsa.MaxTotalWeight/fibres))))
	w.Scale = int64(min(max(math.Round(marginal*float64(times)), 1), rsa.MaxTotalWeight))
	for l := range w.ByRow {
		w.ByRow[l] *= times
	}
	for i := range least {
		least[i] *= times
	}
	for _, c := range free {
		least[c.Working] = min(least[c.Working], w.Scale*int64(c.Worth))
	}
}

// tightestCut returns how many of the nodes, taken by rank, send most load for each fibre that leaves them, and that load.
func (s *sketch) tightestCut(rank []int32) (nodes int32, most float64) {
	load, fibres, directed := make([]int64, len(rank)+1), make([]int64, len(rank)+1), s.m.Posed().Network().Directed
	add := func(steps []int64, from, to int32, amount int64) {
		if from < to || !directed {
			steps[min(from, to)+1] += amount
			steps[max(from, to)+1] -= amount
		}
	}
	for i, amount := range s.load {
		add(load, rank[s.net.Source[i]], rank[s.net.Target[i]], amount)
	}
	for l, ends := range s.m.Posed().Network().Ends {
		add(fibres, rank[ends[0]], rank[ends[1]], int64(s.m.FibresOf(l)))
	}
	for n := 1; n < len(rank); n++ {
		load[n], fibres[n] = load[n]+load[n-1], fibres[n]+fibres[n-1]
		if each := float64(load[n]) / float64(max(fibres[n], 1)); each > most {
			nodes, most = int32(n), each
		}
	}
	return nodes, most
}

// cut returns the prices of the tightest cut that it finds near the links that first routes load most. It
// ranks the nodes by how much nearer they are to one end of such a link than to the other, or by their hops from one.
func (s *sketch) cut() *Prices {
	m, g, load := s.m, s.m.Posed().Network(), s.m.BaseLoad(0)
	links, nodes := countTo(m.Links), countTo(len(s.net.Out))
	slices.SortStableFunc(links, func(a, b int32) int { return cmp.Compare(load[b]/m.FibresOf(int(b)), load[a]/m.FibresOf(int(a))) })
	var near, far Distances
	inside, most, rank := make([]bool, len(nodes)), 0.0, make([]int32, len(nodes))
	for sweep := range min(mostSweeps, 3*m.Links) {
		ends, key := g.Ends[links[sweep/3]], make([]int64, len(nodes))
		near.CountHops(s.net, ends[sweep%3%2])
		far.CountHops(s.net, ends[1])
		for node := range key {
			key[node] = min(near.To[node], rsa.MaxNodes)
			if sweep%3 == 2 {
				key[node] += 2 * rsa.MaxNodes * (key[node] - min(far.To[node], rsa.MaxNodes))
			}
		}
		slices.SortFunc(nodes, func(a, b int32) int { return cmp.Or(cmp.Compare(key[a], key[b]), int(a-b)) })
		for n, node := range nodes {
			rank[node] = int32(n)
		}
		if count, each := s.tightestCut(rank); each > most {
			most = each
			for node := range inside {
				inside[node] = rank[node] < count
			}
		}
	}
	leaves := func(from, to int32) int64 {
		if inside[from] != inside[to] && (inside[from] || !g.Directed) {
			return 1
		}
		return 0
	}
	byLink := make([]int64, m.Links)
	for l, ends := range g.Ends {
		byLink[l] = leaves(ends[0], ends[1])
	}
	return s.prices(byLink, func(i int32) int64 { return leaves(s.net.Source[i], s.net.Target[i]) })
}

func countTo(n int) []int32 {
	numbers := make([]int32, n)
	for k := range numbers {
		numbers[k] = int32(k)
	}
	return numbers
}

// CutBound returns the higher of the bounds on any route by hop counts and by a cut.
func (m *Model) CutBound() rsa.Bound {
	s := newSketch(m)
	best := s.prices(slices.Repeat([]int64{1}, m.Links), func(i int32) int64 { return s.hops[i] })
	if cut := s.cut(); cut.Bound > best.Bound {
		best = cut
	}
	return best.stated()
}
