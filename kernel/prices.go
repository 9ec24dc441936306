package kernel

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

// prices is one choice of link weights and what follows from it.
type prices struct {
	weights []int64
	least   []int64 // each demand's lowest price
	total   int64   // of least, and of the load that has no choice
	bound   int32
}

func price(r *route, weights []int64) int64 {
	sum := int64(0)
	for _, l := range r.links {
		sum += weights[l]
	}
	return sum * int64(r.load)
}

// newPrices lets the first n demands choose their route; the others keep their first.
func (m *Model) newPrices(weights []int64, n int) *prices {
	p := &prices{weights: weights, least: make([]int64, len(m.routes))}
	floor := m.pinTop
	for i, routes := range m.routes {
		if i >= n {
			routes = routes[:1]
		}
		least, narrowest := int64(math.MaxInt64), int32(math.MaxInt32)
		for j := range routes {
			least, narrowest = min(least, price(&routes[j], weights)), min(narrowest, routes[j].slots)
		}
		p.least[i], p.total, floor = least, p.total+least, max(floor, narrowest)
	}
	p.bound = max(floor, m.leastHighest(weights, p.total))
	return p
}

// leastHighest returns the least highest slot with room for a weighted load.
func (m *Model) leastHighest(weights []int64, total int64) int32 {
	if len(m.problem.Instance.Reserved) > 0 {
		return int32(sort.Search(noCeiling, func(t int) bool { return m.budget(weights, int32(t)) >= total }))
	}
	sum := int64(0)
	for _, w := range weights {
		sum += w
	}
	return int32((total+sum-1)/max(sum, 1)) - m.headroom
}

// budget returns the weighted room of a plan with this highest slot.
func (m *Model) budget(weights []int64, highest int32) int64 {
	sum := int64(0)
	for l, w := range weights {
		if w > 0 {
			sum += w * int64(m.room(l, highest))
		}
	}
	return sum
}

// boundOf turns prices over all demands into a bound for the result.
func (m *Model) boundOf(p *prices) rsa.Bound {
	highest := int(p.bound)
	if m.problem.Params.AutoK {
		highest = m.problem.WeightBound(p.weights)
	}
	return rsa.Bound{Highest: highest, Proof: rsa.ProofWeights, Weights: p.weights}
}

// quickPrices costs about as much as a few passes of first fit. It weighs all
// links alike, and then the one link with the most load that cannot avoid it.
func (m *Model) quickPrices() *prices {
	even := m.newPrices(slices.Repeat([]int64{1}, m.links), m.free)
	forced, uses := make([]int32, m.links), make([]int, m.links)
	for _, routes := range m.routes {
		for _, r := range routes {
			for _, l := range r.links {
				if uses[l]++; uses[l] == len(routes) {
					forced[l] += r.load
				}
			}
		}
		for _, r := range routes {
			for _, l := range r.links {
				uses[l] = 0
			}
		}
	}
	if m.links == 0 || slices.Max(forced)-m.headroom <= even.bound {
		return even
	}
	weights := make([]int64, m.links)
	weights[slices.Index(forced, slices.Max(forced))] = 1
	if single := m.newPrices(weights, m.free); single.bound > even.bound {
		return single
	}
	return even
}
