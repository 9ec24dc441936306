package morepaths

// The least load of the busiest link, with connections free to split over their paths.
//
// Each step weighs the links by exp(β × load), sends every connection along its
// lightest path, and moves the loads towards that routing as far as lowers the sum of
// the weights (Frank and Wolfe's method). The loads are always those of a split
// routing, so the highest is an upper limit; the weights give a lower one.

import (
	"math"
	"slices"

	"symfree/rsa"
)

// weightSum is what a step's integer weights add up to, at most.
const weightSum = rsa.MaxTotalWeight / 4

type balance struct {
	p       *rsa.Problem
	guard   []int     // each demand's least guard band
	base    []float64 // by link: what is reserved, less the guard band that the top block saves
	load    []float64
	upper   float64 // the least highest load so far
	lower   float64 // the highest weighted mean so far
	weights []int64 // that gave lower

	cost     []int64     // of each demand's lightest route in this step
	lightest []rsa.Route // those routes
}

func newBalance(p *rsa.Problem) *balance {
	n, links, guard := len(p.Demands), len(p.Instance.Links), p.Instance.Guard.Default
	b := &balance{p: p, guard: slices.Repeat([]int{guard}, n), base: make([]float64, links),
		weights: slices.Repeat([]int64{1}, links), cost: make([]int64, n), lightest: make([]rsa.Route, n)}
	for _, pair := range p.Guards {
		b.guard[pair.A], b.guard[pair.B] = min(b.guard[pair.A], pair.Slots), min(b.guard[pair.B], pair.Slots)
	}
	b.load = b.route(b.weights)
	top := int(slices.Max(b.load))
	for l := range b.load {
		for _, span := range p.Reserved[l] {
			if span.First <= top+int(b.base[l]) {
				b.base[l] += float64(span.Last - span.First + 1 + guard)
			}
		}
		b.base[l] -= float64(guard)
		b.load[l] += b.base[l]
	}
	b.upper = slices.Max(b.load)
	return b
}

// route returns the loads with every demand on its lightest route.
func (b *balance) route(weights []int64) []float64 {
	consider := func(i int, r rsa.Route) {
		cost := int64(0)
		for _, l := range r.Links {
			cost += weights[l]
		}
		if cost *= int64(r.Slots + b.guard[i]); cost < b.cost[i] {
			b.cost[i], b.lightest[i].Slots, b.lightest[i].Links = cost, r.Slots, append(b.lightest[i].Links[:0], r.Links...)
		}
	}
	for i, d := range b.p.Demands {
		b.cost[i] = math.MaxInt64
		for _, r := range d.Routes {
			consider(i, r)
		}
	}
	b.p.CheapestRoutes(weights, consider)
	load := slices.Clone(b.base)
	for i, r := range b.lightest {
		for _, l := range r.Links {
			load[l] += float64(r.Slots + b.guard[i])
		}
	}
	return load
}

func (b *balance) step() {
	// β sharpens as the limits close in.
	beta := 2 * math.Log(float64(len(b.load)+1)) / max(b.upper-b.lower, b.upper/200)
	shares, weights := softMax(b.load, beta), make([]int64, len(b.load))
	for l, share := range shares {
		weights[l] = int64(share * weightSum)
	}
	goal, mean := b.route(weights), 0.0
	for l, share := range shares {
		mean += share * goal[l]
	}
	if mean > b.lower {
		b.lower, b.weights = mean, weights
	}
	between := func(fraction float64) []float64 {
		load := slices.Clone(b.load)
		for l := range load {
			load[l] += fraction * (goal[l] - load[l])
		}
		return load
	}
	near, far := 0.0, 1.0
	for range 12 {
		fraction, slope := (near+far)/2, 0.0
		for l, share := range softMax(between(fraction), beta) {
			slope += share * (goal[l] - b.load[l])
		}
		if slope < 0 {
			near = fraction
		} else {
			far = fraction
		}
	}
	b.load = between(far)
	b.upper = min(b.upper, slices.Max(b.load))
}

// softMax returns exp(β × load) for each link, scaled to add up to 1.
func softMax(load []float64, beta float64) []float64 {
	shares, top, sum := make([]float64, len(load)), slices.Max(load), 0.0
	for l := range load {
		shares[l] = math.Exp(beta * (load[l] - top))
		sum += shares[l]
	}
	for l := range shares {
		shares[l] /= sum
	}
	return shares
}
