package bound

// Raising the bound past the linear relaxation, by branch and bound on the routing.
//
// To prove that no plan has highest slot T, show that every routing overloads a
// link. Each node of the search leaves each demand a set of open routes. A route
// closes if it cannot fit beside the load that is certain, or if its price alone
// would spend the room that the node's link weights leave. The widest undecided
// demand is branched on. If the tree runs out, the bound is T+1 and the search
// starts again; if a routing fits, load can prove no more.

import (
	"math"
	"math/bits"
	"slices"

	"symfree/kernel/internal/model"
	"symfree/rsa"
)

// maxProved is the most demands that the search is tried on. Beyond it, a node
// costs a turn and the relaxation is tight in any case.
const maxProved = 2000

// A node's weights come of a few sweeps, from its parent's shares, at β = 0.25, 0.75 and 2.25.
const nodeBeta, nodeStages, nodeSweeps = 0.25, 3, 4

type prover struct {
	m     *model.Model
	best  *model.Best
	x     *relaxation
	claim int32 // the highest slot that is being refuted
	done  bool

	trail   []closure
	choices []choice
	excess  []int32 // by link: the load of the decided demands, less the room
	work    int
}

// A closure remembers a demand's open routes before some were closed.
type closure struct {
	demand int
	open   uint64
}

// A choice is a branch still to take: these routes for the demand, from this length of trail.
type choice struct {
	closure
	mark int
}

func newProver(m *model.Model, best *model.Best, x *relaxation) *prover {
	p := &prover{m: m, best: best, x: x, claim: -1, excess: make([]int32, m.Links), done: m.Free > maxProved}
	x.open = make([]uint64, m.Free)
	for i := range x.open {
		x.open[i] = 1<<len(m.Routes[i]) - 1
		p.done = p.done || len(m.Routes[i]) > 64
	}
	return p
}

// advance searches for about budget, and returns the work done.
func (p *prover) advance(budget int) int {
	for p.work = 0; p.work < budget && !p.done; {
		if bound := p.best.CandidateBound(); bound != p.claim {
			p.undo(0)
			p.claim, p.choices = bound, p.choices[:0]
			p.x.reserve(bound)
		}
		if p.done = p.best.Settled(); !p.done && !p.visit() {
			p.backtrack()
		}
	}
	return p.work
}

func (p *prover) backtrack() {
	n := len(p.choices) - 1
	if n < 0 {
		p.best.Raise(rsa.Bound{Highest: int(p.claim) + 1, Scope: rsa.ScopeCandidates, Proof: rsa.ProofRouting})
		return
	}
	next := p.choices[n]
	p.choices = p.choices[:n]
	p.undo(next.mark)
	p.restrict(next.demand, next.open)
}

func (p *prover) undo(mark int) {
	for _, c := range slices.Backward(p.trail[mark:]) {
		p.x.open[c.demand] = c.open
	}
	p.trail = p.trail[:mark]
}

// restrict leaves demand i only some routes, and moves its shares onto them.
func (p *prover) restrict(i int, open uint64) {
	p.trail = append(p.trail, closure{i, p.x.open[i]})
	p.x.open[i] = open
	if open == 0 {
		return
	}
	shares, first := p.x.share[i], bits.TrailingZeros64(open)
	for j := range shares {
		if open>>j&1 == 0 {
			shares[first], shares[j] = shares[first]+shares[j], 0
		}
	}
}

// visit works on the current node, and reports false if it holds no routing that fits.
func (p *prover) visit() bool {
	if !p.closeByLoad() {
		return false
	}
	x := p.x
	x.beta = nodeBeta
	x.reload()
	for range nodeStages {
		for range nodeSweeps {
			p.work += x.sweep()
		}
		if !p.closeByPrice(x.integerWeights(weightScale)) {
			return false
		}
		x.beta *= 3
		x.reload()
	}
	if !p.closeByLoad() {
		return false
	}
	if p.done = p.fits(x.rounded()); !p.done {
		p.branch()
	}
	return true
}

// closeByLoad closes the routes that do not fit beside the decided demands.
func (p *prover) closeByLoad() bool {
	for changed := true; changed; {
		changed = false
		copy(p.excess, p.x.base)
		for i, open := range p.x.open {
			if bits.OnesCount64(open) == 1 {
				r := &p.m.Routes[i][bits.TrailingZeros64(open)]
				for _, l := range r.Links {
					p.excess[l] += r.Load
				}
			}
		}
		for l := range p.excess {
			if p.excess[l] -= p.m.Room(l, p.claim); p.excess[l] > 0 {
				return false
			}
		}
		for i, open := range p.x.open {
			left := open
			for j, r := range p.m.Routes[i] {
				if bits.OnesCount64(open) > 1 && slices.ContainsFunc(r.Links, func(l int32) bool { return p.excess[l]+r.Load > 0 }) {
					left &^= 1 << j
				}
				p.work += 10
			}
			if left == 0 {
				return false
			}
			if left != open {
				p.restrict(i, left)
				changed = true
			}
		}
	}
	return true
}

// closeByPrice applies the link-weight bound to the open routes.
func (p *prover) closeByPrice(weights []int64) bool {
	spare := p.m.WeightedRoom(weights, p.claim)
	for l, load := range p.x.base {
		spare -= weights[l] * int64(load)
	}
	cheapest := func(i int) int64 {
		least := int64(math.MaxInt64)
		for open := p.x.open[i]; open != 0; open &= open - 1 {
			least = min(least, model.Price(&p.m.Routes[i][bits.TrailingZeros64(open)], weights))
			p.work += 15
		}
		return least
	}
	for i := range p.x.open {
		spare -= cheapest(i)
	}
	if spare < 0 {
		return false
	}
	for i, open := range p.x.open {
		left, most := open, cheapest(i)+spare
		for rest := open; rest != 0; rest &= rest - 1 {
			if j := bits.TrailingZeros64(rest); model.Price(&p.m.Routes[i][j], weights) > most {
				left &^= 1 << j
			}
		}
		if left != open {
			p.restrict(i, left)
		}
	}
	return true
}

func (p *prover) fits(routing []int32) bool {
	load := slices.Clone(p.x.base)
	for i, j := range routing[:p.m.Free] {
		for _, l := range p.m.Routes[i][j].Links {
			load[l] += p.m.Routes[i][j].Load
		}
	}
	for l := range load {
		if load[l] > p.m.Room(l, p.claim) {
			return false
		}
	}
	return true
}

// branch picks the demand whose split matters most, and tries its main route first.
// Some demand is undecided, or closeByLoad or fits would have ended the node.
func (p *prover) branch() {
	pick, most := -1, -1.0
	for i, open := range p.x.open {
		if bits.OnesCount64(open) == 1 {
			continue
		}
		weight := 0.0
		for j, r := range p.m.Routes[i] {
			for _, l := range r.Links {
				weight += p.x.weight[l] * p.x.share[i][j] * (1 - p.x.share[i][j])
			}
		}
		load := float64(p.m.Routes[i][0].Load)
		if score := load * load * (weight + 1e-6); score > most {
			pick, most = i, score
		}
	}
	main := uint64(1) << slices.Index(p.x.share[pick], slices.Max(p.x.share[pick]))
	p.choices = append(p.choices, choice{closure{pick, p.x.open[pick] &^ main}, len(p.trail)})
	p.restrict(pick, main)
}
