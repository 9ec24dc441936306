package improve

// Building a plan for min-blocking. The connections that the relaxation carries go first,
// by first fit on its routes, or else on the cheapest that have room. Those that find none
// go earlier next time. The others follow, by their worth for their price.

import (
	"cmp"
	"math"
	"slices"

	"symfree/kernel/internal/model"
)

func (b *builder) carry(relaxed *model.Relaxed) model.Placement {
	m, prices := b.m, relaxed.Prices
	b.passes++
	key := func(i int32) float64 {
		if relaxed.Routing != nil && !relaxed.Routing[i].Blocks() {
			return b.urgency[i]
		}
		return -float64(prices.Price(&m.Routes[i][0])+1) / float64(m.Problem.Demands[i].Worth+1)
	}
	keys := make([]float64, m.Free)
	for i := range m.Free {
		keys[i] = key(int32(i))
		m.Block(b.plan, i)
	}
	slices.SortFunc(b.order, func(i, j int32) int { return cmp.Or(cmp.Compare(keys[j], keys[i]), int(i-j)) })
	b.spectrum.Reset()
	b.pace.Spend(150*m.Free + b.spectrum.Words())
	for _, i := range b.order {
		legs, least := m.Legs(int(i)), int64(math.MaxInt64)
		if legs == 0 {
			continue
		}
		if relaxed.Routing == nil || !b.try(i, relaxed.Routing[i:][:legs]) {
			m.Choices(int(i), true, func(work, backup *model.Route) {
				routes, price := []*model.Route{work, backup}[:legs], int64(0)
				for _, r := range routes {
					price += prices.Price(r) + int64(len(r.Links))
				}
				if b.pace.Spend(40); price < least && b.try(i, routes) {
					least = price
				}
			})
		}
		if b.plan.Route[i].Blocks() {
			b.urgency[i] = min(b.urgency[i]*(1+b.rng.Unit()/4), 1e300)
		}
		for j := i; j < i+int32(legs); j++ {
			b.spectrum.Place(j, b.plan.Route[j], b.plan.Start[j])
		}
	}
	return b.plan
}

// try gives the connection that begins at demand i some routes, if they carry it within the capacity.
func (b *builder) try(i int32, routes []*model.Route) bool {
	if routes[0].Blocks() || !b.admits(int(i), routes[0]) {
		return false
	}
	var starts [2]int32
	for n, r := range routes { // which share no link
		b.pace.Spend(b.spectrum.FitWork())
		if starts[n] = b.spectrum.Fit(i+int32(n), r, 0); starts[n]+r.Slots > b.m.Objective.Capacity() {
			return false
		}
	}
	copy(b.plan.Route[i:], routes)
	copy(b.plan.Start[i:], starts[:len(routes)])
	return true
}
