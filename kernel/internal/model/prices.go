package model

// The link-weight bound. Give each link a weight w ≥ 0. A routing's weighted load
// is the sum of its routes' prices, load × w(path), and so at least the sum of
// each demand's lowest price. A plan with highest slot T has room for no more than
// Σ w × room(T). All of this is in integers, so rounding can never make a bound wrong.

import (
	"math"
	"slices"
	"sort"

	"symfree/rsa"
)

// Prices are one choice of link weights and what follows from it.
type Prices struct {
	Weights []int64
	Least   []int64 // each demand's lowest price
	Total   int64   // the sum of Least
	Bound   int32   // on the highest slot, for plans on the routes that were priced
}

// Price returns a route's load times the weight of its path.
func Price(r *Route, weights []int64) int64 {
	sum := int64(0)
	for _, l := range r.Links {
		sum += weights[l]
	}
	return sum * int64(r.Load)
}

// NewPrices lets the first n demands choose their route; the others keep their first.
func (m *Model) NewPrices(weights []int64, n int) *Prices {
	p := &Prices{Weights: weights, Least: make([]int64, len(m.Routes))}
	floor := m.HighestPin
	for i, routes := range m.Routes {
		if i >= n {
			routes = routes[:1]
		}
		least, narrowest := int64(math.MaxInt64), int32(math.MaxInt32)
		for j := range routes {
			least, narrowest = min(least, Price(&routes[j], weights)), min(narrowest, routes[j].Slots)
		}
		p.Least[i], p.Total, floor = least, p.Total+least, max(floor, narrowest)
	}
	p.Bound = max(floor, m.leastHighest(weights, p.Total))
	return p
}

// leastHighest returns the least highest slot with room for a weighted load.
func (m *Model) leastHighest(weights []int64, total int64) int32 {
	if len(m.Problem.Instance.Reserved) > 0 {
		return int32(sort.Search(NoCeiling, func(t int) bool { return m.WeightedRoom(weights, int32(t)) >= total }))
	}
	sum := int64(0)
	for _, w := range weights {
		sum += w
	}
	return int32((total+sum-1)/max(sum, 1)) - m.TopGuard
}

// WeightedRoom returns the weighted room of a plan with this highest slot.
func (m *Model) WeightedRoom(weights []int64, highest int32) int64 {
	sum := int64(0)
	for l, w := range weights {
		if w > 0 {
			sum += w * int64(m.Room(l, highest))
		}
	}
	return sum
}

// CandidateBound returns what prices over all demands prove for the model's routes.
func (p *Prices) CandidateBound() rsa.Bound {
	return rsa.Bound{Highest: int(p.Bound), Scope: rsa.ScopeCandidates, Proof: rsa.ProofWeights, Weights: p.Weights}
}

// BoundOf returns what prices over all demands prove for the problem's scope. For
// any route, that takes a search of the network from every node.
func (m *Model) BoundOf(p *Prices) rsa.Bound {
	if bound := p.CandidateBound(); bound.HoldsFor(m.Problem) {
		return bound
	}
	return m.Problem.BoundBy(p.Weights)
}

// QuickPrices costs about as much as a few passes of first fit. It weighs all
// links alike, and then the one link with the most load that cannot avoid it.
func (m *Model) QuickPrices() *Prices {
	even := m.NewPrices(slices.Repeat([]int64{1}, m.Links), m.Free)
	forced, uses := make([]int32, m.Links), make([]int, m.Links)
	for _, routes := range m.Routes {
		for _, r := range routes {
			for _, l := range r.Links {
				if uses[l]++; uses[l] == len(routes) {
					forced[l] += r.Load
				}
			}
		}
		for _, r := range routes {
			for _, l := range r.Links {
				uses[l] = 0
			}
		}
	}
	if m.Links == 0 || slices.Max(forced)-m.TopGuard <= even.Bound {
		return even
	}
	weights := make([]int64, m.Links)
	weights[slices.Index(forced, slices.Max(forced))] = 1
	if single := m.NewPrices(weights, m.Free); single.Bound > even.Bound {
		return single
	}
	return even
}
