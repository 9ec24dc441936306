package bound

// Raising the bound past the linear relaxation, by branch and bound on the routing.
//
// To prove that no plan has highest slot T, show that every routing overloads a row.
// Each node of the search leaves each demand a set of open routes. A route closes if it
// cannot fit beside the load of the decided demands, or if its price alone would spend
// the room that the node's weights leave. The widest undecided demand is branched on.
// If the tree runs out, the bound is T+1 and the search starts again. If a routing fits,
// any odd sets that it overloads become rows; if there are none, load can prove no more.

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

// An outcome is how the search of a node ends.
type outcome int

const (
	refuted  outcome = iota // no routing fits
	fitted                  // one does, and is left in the shares
	outdated                // the bound has risen otherwise
)

// prove raises best's bound for as long as it can, from a solved relaxation.
func prove(s *solver, best *model.Best) {
	if s.m.Free > maxProved {
		return
	}
	var corridor *corridor
	if s.pricer != nil {
		corridor = newCorridor(s)
	}
	for x := s.relaxation; !best.Settled(); {
		claim, scope := best.CandidateBound(), s.scope
		if corridor != nil {
			if x, scope = corridor.relaxation(x.rows, claim), rsa.ScopeAnyRoute; x == nil {
				return
			}
		}
		if slices.ContainsFunc(x.columns, func(columns []column) bool { return len(columns) > 64 }) {
			return
		}
		switch newProver(x, best, claim).search() {
		case refuted:
			best.Raise(rsa.Bound{Highest: int(claim) + 1, Scope: scope, Proof: rsa.ProofRouting})
		case fitted:
			found, _ := s.finder.find(x, x.slots(claim)+1e-3)
			if room := rsa.MaxOddSets - len(x.rows.Sets); len(found) > 0 && room > 0 {
				x.setRows(x.m.NewRows(slices.Concat(x.rows.Sets, found[:min(len(found), room)])))
			} else if corridor == nil || !corridor.widen(x, claim) {
				return
			}
		case outdated:
		}
	}
}

type prover struct {
	*relaxation
	best  *model.Best
	claim int32 // the highest slot that is being refuted

	trail  []closure
	room   []int64 // by row
	excess []int64 // by row: the load of the decided demands, less the room
}

// A closure remembers a demand's open routes before some were closed.
type closure struct {
	demand int
	open   uint64
}

func newProver(x *relaxation, best *model.Best, claim int32) *prover {
	p := &prover{relaxation: x, best: best, claim: claim, room: make([]int64, x.rows.Len()), excess: make([]int64, x.rows.Len())}
	x.open = make([]uint64, len(x.columns))
	for i, columns := range x.columns {
		x.open[i] = 1<<len(columns) - 1
	}
	for row := range p.room {
		p.room[row] = x.rows.Room(row, claim, 1)
	}
	x.reserve(claim)
	return p
}

// search works through the current node and all below it.
func (p *prover) search() outcome {
	for {
		if p.best.CandidateBound() != p.claim || p.best.Settled() {
			return outdated
		}
		if !p.tighten() {
			return refuted
		}
		if p.fits() {
			return fitted
		}
		i := p.branch()
		main, mark := uint64(1)<<p.main(i), len(p.trail)
		p.restrict(i, main)
		if result := p.search(); result != refuted {
			return result
		}
		for _, c := range slices.Backward(p.trail[mark:]) {
			p.open[c.demand] = c.open
		}
		p.trail = p.trail[:mark]
		p.restrict(i, p.open[i]&^main)
	}
}

// restrict leaves demand i only some routes, at least one, and moves its shares onto them.
func (p *prover) restrict(i int, open uint64) {
	p.trail = append(p.trail, closure{i, p.open[i]})
	p.open[i] = open
	columns := p.columns[i]
	first := &columns[bits.TrailingZeros64(open)]
	for j := range columns {
		if open>>j&1 == 0 {
			first.share, columns[j].share = first.share+columns[j].share, 0
		}
	}
}

// tighten closes routes, and reports false if the node holds no routing that fits.
func (p *prover) tighten() bool {
	if !p.closeByLoad() {
		return false
	}
	p.beta = nodeBeta
	for range nodeStages {
		p.reload()
		for range nodeSweeps {
			p.sweep(0)
		}
		if !p.closeByPrice(p.integers(weightScale, true)) {
			return false
		}
		p.beta *= 3
	}
	return p.closeByLoad()
}

// closeByLoad closes the routes that do not fit beside the decided demands.
func (p *prover) closeByLoad() bool {
	for changed := true; changed; {
		changed = false
		clear(p.excess)
		for i, open := range p.open {
			if bits.OnesCount64(open) == 1 {
				c := &p.columns[i][bits.TrailingZeros64(open)]
				for _, row := range c.rows {
					p.excess[row] += int64(c.route.Load)
				}
			}
		}
		for row := range p.excess {
			if p.excess[row] -= p.room[row]; p.excess[row] > 0 {
				return false
			}
		}
		for i, open := range p.open {
			left := open
			for rest := open; rest != 0 && bits.OnesCount64(open) > 1; rest &= rest - 1 {
				j := bits.TrailingZeros64(rest)
				if c := &p.columns[i][j]; slices.ContainsFunc(c.rows, func(row int32) bool { return p.excess[row]+int64(c.route.Load) > 0 }) {
					left &^= 1 << j
				}
			}
			if p.pace.Spend(10 + 10*bits.OnesCount64(open)); left == 0 {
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

// closeByPrice applies the bound by weights to the open routes.
func (p *prover) closeByPrice(w *model.Weights) bool {
	cheapest := func(i int) int64 {
		least := int64(math.MaxInt64)
		for open := p.open[i]; open != 0; open &= open - 1 {
			least = min(least, w.Price(p.columns[i][bits.TrailingZeros64(open)].route))
		}
		p.pace.Spend(20 * bits.OnesCount64(p.open[i]))
		return least
	}
	spare := w.Room(p.claim)
	for i := range p.open {
		spare -= cheapest(i)
	}
	if spare < 0 {
		return false
	}
	for i, open := range p.open {
		left, most := open, cheapest(i)+spare
		for rest := open; rest != 0; rest &= rest - 1 {
			if j := bits.TrailingZeros64(rest); w.Price(p.columns[i][j].route) > most {
				left &^= 1 << j
			}
		}
		if left != open {
			p.restrict(i, left)
		}
	}
	return true
}

// fits reports whether every demand on its main route overloads no row. If so, it moves the shares there.
func (p *prover) fits() bool {
	load := make([]int64, len(p.room))
	for i, columns := range p.columns {
		c := &columns[p.main(i)]
		for _, row := range c.rows {
			if load[row] += int64(c.route.Load); load[row] > p.room[row] {
				return false
			}
		}
	}
	for i := range p.columns {
		p.restrict(i, 1<<p.main(i))
	}
	p.reload()
	return true
}

// branch picks the demand whose split matters most. Some demand is undecided, or
// closeByLoad or fits would have ended the node.
func (p *prover) branch() int {
	pick, most := -1, -1.0
	for i, open := range p.open {
		if bits.OnesCount64(open) == 1 {
			continue
		}
		weight := 0.0
		for _, c := range p.columns[i] {
			for _, row := range c.rows {
				weight += p.weight[row] * c.share * (1 - c.share)
			}
		}
		load := p.columns[i][0].load
		if score := load * load * (weight + 1e-6); score > most {
			pick, most = i, score
		}
	}
	return pick
}
