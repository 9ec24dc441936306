package bound

// Candidate paths on demand, by column generation.
//
// The relaxation's link weights say which links are scarce. Each demand is offered
// its lightest path under them; the relaxation runs on with the new routes, and so
// on until no demand finds a lighter one. The last weights then bound plans on any
// route. A fractional routing needs few paths, but packing needs a choice, so more
// are added under weights that are shaken a little.

import (
	"context"
	"slices"

	"symfree/kernel/internal/model"
	"symfree/rsa"
)

// Spare routes are lightest under each link's weight, as a share of the heaviest,
// plus spareBase, times a random factor from 1 to 1 + spareNoise. On the min-RWA
// networks, more rounds only slowed the packer.
const spareRounds, spareBase, spareNoise = 24, 0.2, 3

// maxAutoRoutes stops the spare rounds on a very large problem.
const maxAutoRoutes = 2_000_000

// AddRoutes gives a problem with AutoK the routes that its link weights ask for,
// and returns a bound that holds for any route. If ctx ends,
// it returns what it has.
func AddRoutes(ctx context.Context, p *rsa.Problem) rsa.Bound {
	bound := p.BoundBy(slices.Repeat([]int64{1}, len(p.Instance.Links)))
	x := newRelaxation(model.New(p), p.Free)
	const mostRounds = 8 // at one β
	for rounds, done := 0, false; !done && ctx.Err() == nil; {
		if _, swept := x.sweepStage(model.TurnWork); !swept {
			continue
		}
		x.best = nil // new routes outdate it
		x.judge()
		weights := x.integerWeights(weightScale)
		if next := p.BoundBy(x.best.Weights); next.Highest > bound.Highest {
			bound = next
		}
		added := addLighter(p, x.m, weights)
		if added {
			x.widen(model.New(p))
		}
		if rounds++; !added || rounds == mostRounds {
			rounds, done = 0, x.met(int32(bound.Highest)) || x.sharp()
			x.sharpen()
		}
	}
	addSpares(ctx, p, bound.Weights)
	return bound
}

// addLighter adds the routes that beat all a demand has, and reports whether there were any.
func addLighter(p *rsa.Problem, m *model.Model, weights []int64) (added bool) {
	prices := m.NewPrices(weights, m.Free)
	p.CheapestRoutes(weights, func(i int, r rsa.Route) {
		candidate := m.Lay(i, r)
		// A gain of under a percent is not worth a route.
		if cost := model.Price(&candidate, weights); cost+cost/100+weightScale/1000 < prices.Least[i] {
			added = p.AddRoute(i, r.Links) || added
		}
	})
	return added
}

func addSpares(ctx context.Context, p *rsa.Problem, weights []int64) {
	if len(weights) == 0 {
		return
	}
	rng, heaviest := model.NewRandom(p.Params.Seed, 0), float64(max(slices.Max(weights), 1))
	shaken := make([]int64, len(weights))
	for range min(spareRounds, maxAutoRoutes/max(p.Free, 1)) {
		if ctx.Err() != nil {
			return
		}
		for l, w := range weights {
			shaken[l] = int64(10000 * (float64(w)/heaviest + spareBase) * (1 + rng.Unit()*spareNoise))
		}
		p.CheapestRoutes(shaken, func(i int, r rsa.Route) { p.AddRoute(i, r.Links) })
	}
}

// widen carries the relaxation over to a model with more routes.
func (x *relaxation) widen(m *model.Model) {
	x.m = m
	for i, shares := range x.share {
		x.share[i] = append(shares, make([]float64, len(m.Routes[i])-len(shares))...)
	}
}
