package build

// Building a plan for a [model.Blocker]. The connections that the relaxation carries go first,
// by first fit on its routes, or else on the cheapest that have room. Those that find none
// go earlier next time. The others follow, by their worth for their price.

import (
	"cmp"
	"math"
	"slices"

	"symfree/kernel/internal/model"
)

func (b *Builder) carry(blocker model.Blocker, relaxed *model.Relaxed) model.Placement {
	m, prices, capacity := b.m, relaxed.Prices, blocker.Capacity()
	key := func(c *model.Connection) float64 {
		i := c.Working
		if relaxed.Routing != nil && !relaxed.Routing[i].Blocks() {
			return b.urgency[i]
		}
		return -float64(prices.Price(&m.Routes[i][0])+1) / float64(c.Worth+1)
	}
	keys, order := make([]float64, m.Free), slices.Clone(m.ConnectionsOf(0, m.Free))
	for _, c := range order {
		keys[c.Working] = key(&c)
		blocker.Block(b.plan, &c)
	}
	slices.SortFunc(order, func(c, d model.Connection) int {
		if keys[c.Working] > 0 && keys[d.Working] > 0 { // the relaxation carries both
			if order := b.byTuning(c.Working, d.Working, capacity); order != 0 {
				return order
			}
		}
		return cmp.Or(cmp.Compare(keys[d.Working], keys[c.Working]), int(c.Working-d.Working))
	})
	b.spectrum.Reset()
	b.pace.Spend(150*m.Free + b.spectrum.Words())
	for _, c := range order {
		if relaxed.Routing == nil || !b.try(&c, c.Routes(relaxed.Routing), capacity) {
			b.tryCheapest(&c, prices, capacity)
		}
		if b.plan.Route[c.Working].Blocks() {
			b.hasten(c.Working)
		}
		for _, i := range c.Legs() {
			b.spectrum.Place(i, b.plan.Route[i], b.plan.Start[i])
		}
	}
	return b.plan
}

// tryCheapest gives a connection the cheapest routes that carry it, if any do.
func (b *Builder) tryCheapest(c *model.Connection, prices *model.Prices, capacity int32) {
	least := int64(math.MaxInt64)
	b.m.Choices(c, true, func(working, backup *model.Route) {
		routes, price := [2]*model.Route{working, backup}, int64(0)
		for n := range c.Legs() {
			price += prices.Price(routes[n]) + int64(len(routes[n].Links))
		}
		b.pace.Spend(40)
		if price < least && b.try(c, routes, capacity) {
			least = price
		}
	})
}

// try gives a connection a route for each leg, if they carry it within the capacity.
func (b *Builder) try(c *model.Connection, routes [2]*model.Route, capacity int32) bool {
	if routes[0].Blocks() || !b.admits(c, routes[0]) {
		return false
	}
	var starts [2]int32
	for n, i := range c.Legs() { // which share no link
		b.pace.Spend(b.spectrum.FitWork())
		if starts[n] = b.spectrum.Fit(i, routes[n], 0); starts[n]+routes[n].Slots > capacity {
			return false
		}
	}
	for n, i := range c.Legs() {
		b.plan.Route[i], b.plan.Start[i] = routes[n], starts[n]
	}
	return true
}
