package bound

// The linear relaxation, which finds the best link weights.
//
// Let each demand split itself over its routes, and minimise Σ exp(β × load) over
// the links. As β grows this tends to the least possible load of the busiest link,
// and the terms exp(β × load) tend to the weights that prove it. Each step moves
// part of one demand to its cheapest route, so a sweep costs no more than reading
// the routes, at any size. The floats only suggest weights; [model.Prices] judge them.

import (
	"math"
	"slices"

	"symfree/kernel/internal/model"
	"symfree/rsa"
)

// The schedule of β. With these, the bound reached the relaxation's value, rounded
// up, on all the NSFNET and GEANT2 instances tried.
const (
	coldSharpness  = 4    // β × the busiest link's load, at the start
	finalBeta      = 40   // per slot
	finalSharpness = 5e4  // or β × load, whichever comes first
	betaGrowth     = 1.25 // between stages
	stageSweeps    = 12
)

// weightScale is the weight of the heaviest link, unless the sum would pass its limit.
const weightScale = 1 << 20

type relaxation struct {
	m      *model.Model
	n      int         // the first n demands choose
	open   []uint64    // if not nil, the routes that each may take, as bits
	share  [][]float64 // of each route
	base   []int32     // load without choice
	lost   []float64   // room lost to reserved ranges
	load   []float64   // base + lost + shares
	weight []float64   // exp(beta × (load − peak))
	change []float64   // by link, what one shift adds to its load; all zero between shifts
	beta   float64
	peak   float64

	next, sweeps int // where to go on
	best         *model.Prices
	done         bool
}

func newRelaxation(m *model.Model, n int) *relaxation {
	x := &relaxation{m: m, n: n, share: make([][]float64, n), base: m.BaseLoad(n)}
	for _, list := range []*[]float64{&x.lost, &x.load, &x.weight, &x.change} {
		*list = make([]float64, m.Links)
	}
	for i := range x.share {
		x.share[i] = make([]float64, len(m.Routes[i]))
		x.share[i][0] = 1
	}
	x.reload()
	x.beta = coldSharpness / max(x.peak, 1)
	x.reweigh()
	return x
}

// reserve counts the reserved slots below a highest slot as load.
func (x *relaxation) reserve(highest int32) {
	for l := range x.lost {
		x.lost[l] = float64(highest + x.m.TopGuard - x.m.Room(l, highest))
	}
}

// reload adds the loads up afresh.
func (x *relaxation) reload() {
	for l := range x.load {
		x.load[l] = float64(x.base[l]) + x.lost[l]
	}
	for i, shares := range x.share {
		for j, share := range shares {
			if r := &x.m.Routes[i][j]; share > 0 {
				for _, l := range r.Links {
					x.load[l] += share * float64(r.Load)
				}
			}
		}
	}
	x.reweigh()
}

func (x *relaxation) reweigh() {
	x.peak = 0
	for _, load := range x.load {
		x.peak = max(x.peak, load)
	}
	for l, load := range x.load {
		x.weight[l] = math.Exp(x.beta * (load - x.peak))
	}
}

// step moves shares of demand i to its cheapest route, and returns the work done.
func (x *relaxation) step(i int) int {
	routes, shares := x.m.Routes[i], x.share[i]
	if len(routes) == 1 {
		return 2
	}
	work, cheapest, least := 0, -1, math.Inf(1)
	for j := range routes {
		if x.open != nil && x.open[i]>>j&1 == 0 {
			continue
		}
		sum := 0.0
		for _, l := range routes[j].Links {
			sum += x.weight[l]
		}
		if sum *= float64(routes[j].Load); sum < least || cheapest < 0 {
			cheapest, least = j, sum
		}
		work += 4 + len(routes[j].Links)
	}
	for j, share := range shares {
		if share > 0 && j != cheapest {
			moved := x.shift(&routes[j], &routes[cheapest], share)
			shares[j], shares[cheapest] = share-moved, shares[cheapest]+moved
			work += 20 * (len(routes[j].Links) + len(routes[cheapest].Links))
		}
	}
	return work
}

// shift moves up to `most` of a demand between two routes and returns how much.
// Moving δ multiplies the gain by at most exp(β δ to.load) and the relief by at
// least exp(−β δ from.load), so the δ that would level those never overshoots.
func (x *relaxation) shift(from, to *model.Route, most float64) float64 {
	for _, l := range from.Links {
		x.change[l] -= float64(from.Load)
	}
	for _, l := range to.Links {
		x.change[l] += float64(to.Load)
	}
	gain, relief := 1e-300, 1e-300
	for _, l := range from.Links {
		relief += max(-x.change[l], 0) * x.weight[l]
	}
	for _, l := range to.Links {
		gain += max(x.change[l], 0) * x.weight[l]
	}
	moved := max(0, min(most, math.Log(relief/gain)/(x.beta*float64(from.Load+to.Load))))
	for _, links := range [2][]int32{from.Links, to.Links} {
		for _, l := range links {
			if x.change[l] != 0 {
				x.load[l] += moved * x.change[l]
				x.weight[l], x.change[l] = math.Exp(x.beta*(x.load[l]-x.peak)), 0
			}
		}
	}
	return moved
}

// sweep steps every demand once.
func (x *relaxation) sweep() (work int) {
	for i := range x.n {
		work += x.step(i)
	}
	x.reweigh()
	return work + 15*len(x.load)
}

// advance works until a stage ends or the budget is spent, and returns the work done.
func (x *relaxation) advance(budget int) int {
	work, swept := x.sweepStage(budget)
	if swept {
		x.judge()
		x.done = x.met(x.best.Bound) || x.sharp()
		x.sharpen()
		work += work/4 + 200*len(x.load)
	}
	return work
}

// sweepStage goes on with the sweeps at this β, and reports whether they are done.
func (x *relaxation) sweepStage(budget int) (work int, swept bool) {
	for ; x.sweeps < stageSweeps; x.sweeps, x.next = x.sweeps+1, 0 {
		for ; x.next < x.n; x.next++ {
			if work >= budget {
				return work, false
			}
			work += x.step(x.next)
		}
		x.reweigh()
	}
	x.sweeps = 0
	return work, true
}

// judge keeps the weights as they stand, if they prove more than the best.
func (x *relaxation) judge() {
	// The best weights are often those of a cut, 0 or 1, which coarse rounding finds early.
	for _, scale := range []float64{weightScale, 2} {
		if p := x.m.NewPrices(x.integerWeights(scale), x.n); x.best == nil || p.Bound > x.best.Bound ||
			p.Bound == x.best.Bound && tighter(x.m, p, x.best) {
			x.best = p
		}
	}
	if len(x.m.Problem.Instance.Reserved) > 0 {
		x.reserve(x.best.Bound)
		x.reload()
	}
}

// met reports whether the shares show that no weights can prove more than a bound,
// and β is high enough for the weights to tell scarce links from nearly scarce ones.
func (x *relaxation) met(bound int32) bool {
	return x.peak-1e-6 <= float64(bound+x.m.TopGuard) && x.beta >= 1
}

func (x *relaxation) sharp() bool { return x.beta >= finalBeta || x.beta*x.peak >= finalSharpness }

func (x *relaxation) sharpen() {
	x.beta *= betaGrowth
	x.reweigh()
}

// tighter reports whether p leaves less room to spare at its bound than q does.
func tighter(m *model.Model, p, q *model.Prices) bool {
	spare := func(p *model.Prices) float64 {
		return 1 - float64(p.Total)/float64(max(m.WeightedRoom(p.Weights, p.Bound), 1))
	}
	return spare(p) < spare(q)
}

func (x *relaxation) integerWeights(scale float64) []int64 {
	scale = min(scale, float64(rsa.MaxTotalWeight/2/max(len(x.weight), 1)))
	weights := make([]int64, len(x.weight))
	for l, w := range x.weight {
		weights[l] = int64(math.Round(min(w, 1) * scale))
	}
	return weights
}

// rounded gives each demand the route that holds most of it.
func (x *relaxation) rounded() []int32 {
	routing := make([]int32, len(x.m.Routes))
	for i, shares := range x.share {
		routing[i] = int32(slices.Index(shares, slices.Max(shares)))
	}
	return routing
}
