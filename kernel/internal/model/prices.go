package model

// The bound by weights. Give each row ([Rows]) a weight w ≥ 0: its dual price. A routing's weighted
// load is the sum of its routes' prices, load × w(path), and so at least the sum of
// each demand's lowest price. A plan with highest slot T has room for no more than
// Σ w × room(T). The same holds if only every u-th slot is counted, since a block holds
// at least ⌊load/u⌋ of those; this sees that two wide blocks cannot share a link.
// All of it is in integers, so rounding can never make a bound wrong.
//
// Under min-blocking the highest slot is the capacity, and the bound is on the blocked
// traffic. That is one more row, with room for T: a route that blocks loads it with its worth.

import (
	"math"
	"math/bits"
	"slices"
	"sort"

	"symfree/internal/problem/routes"
	"symfree/internal/problem/schema"
	"symfree/rsa"
)

// Weights are a weight for each row.
type Weights struct {
	Rows  *Rows
	ByRow []int64
	Unit  int32 // only every Unit-th slot is counted
	Scale int64 // the weight of blocked traffic
}

// LinkWeights returns weights on the links alone.
func (m *Model) LinkWeights(byLink []int64) *Weights {
	return &Weights{Rows: m.NewRows(nil), ByRow: byLink, Unit: 1}
}

// OfSets returns the weight of some sets, given as bits.
func (w *Weights) OfSets(sets uint64) (sum int64) {
	for ; sets != 0; sets &= sets - 1 {
		sum += w.ByRow[w.Rows.m.Links+bits.TrailingZeros64(sets)]
	}
	return sum
}

// Price returns a route's load times the weight of its path.
func (w *Weights) Price(r *Route) int64 {
	if r.Blocks() {
		return w.Scale * int64(r.Worth)
	}
	sum := int64(0)
	for _, l := range r.Links {
		sum += w.ByRow[l]
	}
	in, odd := w.Rows.In, uint64(0)
	if in != nil {
		for _, l := range r.Links {
			sum, odd = sum+w.OfSets(odd&in[l]), odd^in[l]
		}
	}
	if w.Unit == 1 {
		return sum * int64(r.Load)
	}
	return sum * int64(r.Load/w.Unit)
}

// Room returns the weighted room of a plan that meets a bound.
func (w *Weights) Room(bound int32) int64 { return w.RoomFor(w.Rows.m.Objective.Within(bound)) }

// RoomFor returns the weighted room of a plan that keeps to an allowance.
func (w *Weights) RoomFor(allowed Allowance) int64 {
	sum := w.Scale * allowed.Blocked
	for row, weight := range w.ByRow {
		if weight > 0 {
			sum += weight * w.Rows.Room(row, allowed.Highest, w.Unit)
		}
	}
	return sum
}

// LeastHighest returns the least highest slot with room for a weighted load.
func (w *Weights) LeastHighest(total int64) int32 {
	m, sum := w.Rows.m, int64(0)
	if len(m.Problem.Instance.Reserved) > 0 {
		return int32(sort.Search(NoCeiling, func(t int) bool { return w.Room(int32(t)) >= total }))
	}
	for row, weight := range w.ByRow {
		sum += weight * int64(w.Rows.Size(row))
	}
	return int32((total+sum-1)/max(sum, 1))*w.Unit - m.TopGuard
}

// Packing returns the weights as the verifier takes them.
func (w *Weights) Packing() *rsa.Packing {
	links := w.Rows.m.Links
	k := &rsa.Packing{Links: w.ByRow[:links:links], Unit: int(w.Unit), Scale: w.Scale}
	for n, set := range w.Rows.Sets {
		if weight := w.ByRow[links+n]; weight > 0 {
			k.Sets = append(k.Sets, rsa.OddSet{Links: set, Weight: weight})
		}
	}
	return k
}

// Weights is the inverse of [Weights.Packing].
func (m *Model) Weights(k *rsa.Packing) *Weights {
	byRow, sets := slices.Clone(k.Links), [][]int32(nil)
	for _, set := range k.Sets {
		byRow, sets = append(byRow, set.Weight), append(sets, set.Links)
	}
	return &Weights{m.NewRows(sets), byRow, int32(k.Unit), k.Scale}
}

// Prices are weights and what follows from them for some choice of routes.
type Prices struct {
	*Weights
	Least []int64 // each demand's lowest price; a working path may have that of its backup too
	Total int64   // the sum of Least
	Bound int32
	Scope rsa.Scope
}

// NewPrices lets the first n demands choose among the model's routes; the others keep their first.
func (m *Model) NewPrices(w *Weights, n int) *Prices {
	least, floor := make([]int64, len(m.Routes)), m.HighestPin
	for _, c := range m.Connections {
		i, narrowest := c.Working, int32(math.MaxInt32)
		least[i] = math.MaxInt64
		m.Choices(&c, int(i) < n, func(work, backup *Route) {
			price, slots := w.Price(work), work.Slots
			if backup != nil {
				price, slots = price+w.Price(backup), max(slots, backup.Slots)
			}
			least[i], narrowest = min(least[i], price), min(narrowest, slots)
		})
		floor = max(floor, narrowest)
	}
	return w.Prices(least, floor, m.Scope())
}

// Prices adds up the demands' lowest prices, over the routes of some scope. No plan on
// those has a highest slot below floor.
func (w *Weights) Prices(least []int64, floor int32, scope rsa.Scope) *Prices {
	p := &Prices{Weights: w, Least: least, Scope: scope}
	for _, price := range least {
		p.Total += price
	}
	p.Bound = w.Rows.m.Objective.bound(w, p.Total, floor)
	return p
}

// Proved returns what prices prove, if every free demand had its choice.
func (p *Prices) Proved() rsa.Bound {
	m, bound := p.Rows.m, p.stated()
	if m.Scope() == rsa.ScopeAnyRoute {
		// The verifier does not list routes. Where a longer path can be narrower, it makes less of the weights.
		if checked, _ := m.Problem.PackingBound(p.Packing()); checked < bound.Highest {
			if Is[Monotone](m.Objective) {
				return rsa.Bound{Highest: bound.Highest, Scope: p.Scope, Proof: rsa.ProofRouting}
			}
			bound.Highest = checked // another objective's result has no proof to name for it
		}
	}
	return bound
}

// stated returns the bound of some prices, with their weights as its proof.
func (p *Prices) stated() rsa.Bound {
	bound, k := rsa.Bound{Highest: int(p.Bound), Scope: p.Scope}, p.Packing()
	if len(k.Sets) == 0 && k.Unit == 1 && k.Scale == 0 {
		bound.Proof, bound.Weights = rsa.ProofWeights, k.Links
	} else {
		bound.Proof, bound.Packing = rsa.ProofPacking, k
	}
	return bound
}

// BoundOf returns what the weights of some prices prove for the problem's scope. If
// that is wider than theirs, it takes a search of the network from every node.
func (m *Model) BoundOf(p *Prices) rsa.Bound {
	bound := p.Proved()
	if !bound.HoldsFor(m.Problem) {
		least, floor := routes.Of(m.Posed()).LeastPrices((*schema.Packing)(p.Packing()))
		bound.Highest, bound.Scope = int(p.Weights.Prices(least, int32(floor), rsa.ScopeAnyRoute).Bound), rsa.ScopeAnyRoute
	}
	return bound
}

// FirstBound is [Model.BoundOf] if that takes no more than a moment, and else [Model.CutBound].
func (m *Model) FirstBound(p *Prices) rsa.Bound {
	const moment = 200_000
	none := m.LinkWeights(make([]int64, m.Links))
	bound := rsa.Bound{Highest: int(m.Objective.bound(none, 0, m.HighestPin)), Scope: rsa.ScopeAnyRoute, Proof: rsa.ProofWeights, Weights: none.ByRow}
	if !m.Problem.Params.AutoK || m.PricingWork() <= moment {
		proved := m.BoundOf(p)
		bound.Scope = proved.Scope
		bound, _ = Higher(bound, proved)
	} else {
		bound, _ = Higher(bound, m.CutBound())
	}
	return bound
}

// PricingWork estimates the work of finding every demand's lowest price on any route, in links looked at.
func (m *Model) PricingWork() int {
	searches := len(m.Problem.Instance.Nodes)
	for i := range m.Free {
		if !m.Problem.Simple(i) {
			searches++ // it is priced by itself
		}
	}
	return searches * m.Links
}

// QuickPrices costs about as much as a few passes of first fit.
func (m *Model) QuickPrices() *Prices { return m.Objective.quickPrices(m) }

// slotPrices weighs all links alike, and then the one link with the most load that cannot avoid it.
func (m *Model) slotPrices() *Prices {
	least, floor, forced := make([]int64, len(m.Routes)), m.HighestPin, make([]int32, m.Links)
	for i, routes := range m.Routes {
		least[i] = math.MaxInt64
		for j := range routes {
			least[i] = min(least[i], int64(routes[j].Load)*int64(len(routes[j].Links)))
		}
		floor = max(floor, routes[m.Narrowest(i)].Slots)
		for _, l := range routes[0].Links {
			j := 1
			for j < len(routes) && slices.Contains(routes[j].Links, l) {
				j++
			}
			if j == len(routes) {
				forced[l] += routes[0].Load
			}
		}
	}
	even := m.LinkWeights(slices.Repeat([]int64{1}, m.Links)).Prices(least, floor, m.Scope())
	if m.Links == 0 || slices.Max(forced)-m.TopGuard <= even.Bound {
		return even
	}
	weights := make([]int64, m.Links)
	weights[slices.Index(forced, slices.Max(forced))] = 1
	if single := m.NewPrices(m.LinkWeights(weights), m.Free); single.Bound > even.Bound {
		return single
	}
	return even
}
