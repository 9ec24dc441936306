package bound

// Candidate paths for a search that needs them all before it begins.

import (
	"context"
	"slices"

	"symfree/kernel/internal/model"
	"symfree/rsa"
)

// A fractional routing needs few paths, but packing needs a choice. Spare routes are
// lightest under each link's weight, as a share of the heaviest, plus spareBase, times
// a random factor from 1 to 1 + spareNoise.
const spareRounds, spareBase, spareNoise = 24, 0.2, 3

// maxAutoRoutes stops the spare rounds on a very large problem.
const maxAutoRoutes = 2_000_000

// AddRoutes gives a problem with AutoK the routes that its relaxation asks for, and
// some spares, and returns a bound that holds for any route. If ctx ends, it returns what it has.
func AddRoutes(ctx context.Context, p *rsa.Problem) rsa.Bound {
	m := model.New(p)
	bound := m.FirstBound(m.QuickPrices())
	var s *solver
	model.NewTask(func(pace *model.Pace) {
		s = newSolver(m, pace, m.Free, p.Params.AutoK)
		s.improved = func() { bound, _ = model.Higher(bound, s.best.Proved()) }
		s.solve()
		for _, connection := range m.Connections {
			for _, c := range s.columns[connection.Working] {
				p.AddRoute(int(connection.Working), c.route.Links)
				if connection.Protected() {
					p.AddRoute(int(connection.Backup), c.backup.route.Links)
				}
			}
		}
		if s.pricer != nil && m.Links > 0 {
			s.pricer.addSpares(s.best.ByRow[:m.Links])
		}
	}).Finish(ctx)
	return bound
}

func (p *pricer) addSpares(weights []int64) {
	m := p.x.m
	rng, heaviest := model.NewRandom(m.Problem.Params.Seed, 0), float64(max(slices.Max(weights), 1))
	shaken := m.LinkWeights(make([]int64, len(weights)))
	s := newLabeller(p.net)
	s.w = shaken
	for range min(spareRounds, maxAutoRoutes/max(m.Free, 1)) {
		for l, w := range weights {
			shaken.ByRow[l] = int64(10000 * (float64(w)/heaviest + spareBase) * (1 + rng.Unit()*spareNoise))
		}
		for _, demands := range p.bySource {
			source := p.net.Source[demands[0]]
			s.work = 0
			s.spread(source, p.far)
			p.x.pace.Spend(s.work)
			for _, i := range demands {
				for _, r := range p.net.Reach[i] {
					if t := s.lightest(p.net.Target[i], r); t != nil {
						m.Problem.AddRoute(int(i), s.trace(t, source))
					}
					p.x.pace.Spend(300)
				}
			}
		}
	}
}

// AddAllRoutes gives a problem with AutoK every route, if the network is so small that
// no demand has more than [rsa.MaxK]. It reports whether it did. Failing that, a tiny problem
// that is searched by any means gets the candidates of the largest k, so that it does no worse.
func AddAllRoutes(p *rsa.Problem) bool {
	if addEveryRoute(p) {
		return true
	}
	if p.Params.C == rsa.All && !p.Params.Exhaustive && p.Free <= tinyDemands && len(p.Instance.Links) <= tinyLinks {
		addLargestK(p)
	}
	return false
}

// Up to these, the candidates of the largest k take some milliseconds to find.
const tinyDemands, tinyLinks = 32, 64

func addLargestK(p *rsa.Problem) {
	params := p.Params
	params.K = rsa.MaxK
	wide, err := rsa.NewProblem(p.Instance, params)
	if err != nil { // then a large k has nothing to offer
		return
	}
	for _, d := range wide.Demands {
		i := slices.IndexFunc(p.Demands, func(own rsa.Demand) bool { return own.Connection == d.Connection && own.Backup == d.Backup })
		for _, r := range d.Routes {
			p.AddRoute(i, r.Links)
		}
	}
}

func addEveryRoute(p *rsa.Problem) bool {
	if p.Free > model.ListSteps/10 {
		return false
	}
	net := model.New(p).Network()
	walker, all := net.NewWalker(model.ListSteps), make([][][]int32, p.Free)
	for i := range int32(p.Free) {
		if net.Reach[i] != nil && !walker.Each(i, func(links []int32) bool {
			all[i] = append(all[i], slices.Clone(links))
			return len(all[i]) <= rsa.MaxK
		}) {
			return false
		}
	}
	for i, paths := range all {
		slices.SortStableFunc(paths, func(a, b []int32) int { return len(a) - len(b) })
		for _, links := range paths {
			p.AddRoute(i, links)
		}
	}
	return true
}
