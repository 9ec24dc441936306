package bound

// Raising the bound past the linear relaxation, by branch and bound on the routing.
//
// To prove that no plan has highest slot T, show that every routing overloads a row.
// Each node of the search leaves each demand a set of open routes. A route closes if it
// cannot fit beside the load of the decided demands, or if its price alone would spend
// the room that the node's weights leave. Weights are found twice: for loads in slots, and
// for loads in whole blocks of the widest undecided demand, rounded down on both sides, as
// a link with room for 27 slots holds only one block of 14. A wide demand is branched on.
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

// A node's weights come of a few sweeps, from its parent's shares, at three values of
// β × the widest load.
const nodeBeta, nodeStages, nodeSweeps = 3.5, 3, 3

// An outcome is how the search of a node ends.
type outcome int

const (
	refuted  outcome = iota // no routing fits
	fitted                  // one does, and is left in the shares
	outdated                // the bound has risen otherwise
)

// prove raises best's bound for as long as it can, for the routes of a solved relaxation.
func prove(s *solver, best *model.Best, raise func(highest int32)) {
	for _, c := range s.m.ConnectionsOf(0, s.m.Free) { // a node has one route for each demand, and a corridor knows only hops and km
		if s.m.Free > maxProved || c.Protected() || s.pricer != nil && !s.m.Problem.Simple(int(c.Working)) {
			return
		}
	}
	var corridor *corridor
	if s.pricer != nil {
		corridor = newCorridor(s)
	}
	x := s.relaxation
	for !best.Settled() {
		claim := best.CandidateBound()
		if corridor != nil {
			if x = corridor.relaxation(x.rows, claim); x == nil {
				return
			}
		}
		if slices.ContainsFunc(x.columns, func(columns []column) bool { return len(columns) > 64 }) {
			return
		}
		switch newProver(x, best, claim).search() {
		case refuted:
			raise(claim + 1)
		case fitted:
			found, _ := s.finder.find(x, x.slots(claim)+1e-3, 30*model.TurnWork)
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

	trail   []closure
	room    []int64    // by row
	weights []int64    // by row
	sums    []loadSums // by row
	excess  []int64    // by row: the load of the decided demands, less the room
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
	x.active, p.weights, p.sums = nil, make([]int64, len(p.room)), make([]loadSums, len(p.room))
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
	p.trimRoom()
	widest := int32(0)
	for _, i := range p.active {
		narrowest := int32(math.MaxInt32)
		for open := p.open[i]; open != 0; open &= open - 1 {
			narrowest = min(narrowest, p.columns[i][bits.TrailingZeros64(open)].route.Load)
		}
		widest = max(widest, narrowest)
	}
	return widest == 0 || (widest == 1 || p.closeByWeights(widest, 1)) && p.closeByWeights(1, widest) && p.closeByLoad()
}

// loadSums are the loads that some demands can put on a row together.
type loadSums struct {
	small   uint64 // bit n is set if n can be
	divisor int32  // of all of them
	demand  int32  // the last that was added, plus one
	before  uint64 // small without it
}

// trimRoom takes from each row the room that no choice of the undecided demands can fill.
func (p *prover) trimRoom() {
	for row := range p.sums {
		p.sums[row] = loadSums{small: 1}
	}
	for _, i := range p.active {
		for open := p.open[i]; open != 0; open &= open - 1 {
			c := &p.columns[i][bits.TrailingZeros64(open)]
			for _, row := range c.rows {
				s, load := &p.sums[row], c.route.Load
				if s.demand != i+1 || int(row) >= p.m.Links { // a route may be in a set's row several times
					s.demand, s.before = i+1, s.small
				}
				s.small |= s.before << load
				for load != s.divisor && load > 0 {
					s.divisor, load = load, s.divisor%load
				}
			}
			p.pace.Spend(6 * len(c.rows))
		}
	}
	for row, s := range p.sums {
		if room := -p.excess[row]; room < 64 {
			p.excess[row] = -int64(bits.Len64(s.small<<(63-room)>>(63-room)) - 1)
		} else {
			p.excess[row] += room % int64(max(s.divisor, 1))
		}
	}
}

// closeByWeights relaxes the undecided demands in the room that the others leave, all in
// whole units, and closes routes by the weights that it finds. widest is in units too.
func (p *prover) closeByWeights(unit, widest int32) bool {
	for row, excess := range p.excess {
		p.lost[row] = float64(excess/int64(unit)) * p.perSize[row]
	}
	p.countIn(unit)
	p.beta = nodeBeta / float64(widest)
	for range nodeStages {
		p.reload()
		for range nodeSweeps {
			p.sweep(0)
		}
		if p.peak <= 0 { // the shares fit, so no weights can prove anything
			break
		}
		if !p.closeByPrice(unit) {
			return false
		}
		p.beta *= 3
	}
	return true
}

func (p *prover) countIn(unit int32) {
	for _, i := range p.active {
		for j := range p.columns[i] {
			c := &p.columns[i][j]
			c.load = float64(c.route.Load / unit)
		}
		p.pace.Spend(4 * len(p.columns[i]))
	}
}

// recount leaves the relaxation with all its demands, in slots.
func (p *prover) recount() {
	p.active = p.active[:0]
	for i := range p.columns {
		p.active = append(p.active, int32(i))
	}
	p.countIn(1)
	clear(p.lost)
	p.reserve(p.claim)
	p.reload()
}

// closeByLoad closes the routes that do not fit beside the decided demands, and leaves the others active.
func (p *prover) closeByLoad() bool {
	for changed := true; changed; {
		changed = false
		clear(p.excess)
		p.active = p.active[:0]
		for i, open := range p.open {
			if open&(open-1) != 0 {
				p.active = append(p.active, int32(i))
			} else {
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
		p.pace.Spend(8 * len(p.open))
		for _, i := range p.active {
			left, open := p.open[i], p.open[i]
			for rest := open; rest != 0; rest &= rest - 1 {
				j := bits.TrailingZeros64(rest)
				if c := &p.columns[i][j]; slices.ContainsFunc(c.rows, func(row int32) bool { return p.excess[row]+int64(c.route.Load) > 0 }) {
					left &^= 1 << j
				}
			}
			p.pace.Spend(10 + 10*bits.OnesCount64(open))
			if left == 0 {
				return false
			}
			if left != open {
				p.restrict(int(i), left)
				changed = true
			}
		}
	}
	return true
}

// closeByPrice applies the bound by weights to the open routes of the active demands.
func (p *prover) closeByPrice(unit int32) bool {
	spare, scale := int64(0), min(weightScale, rsa.MaxTotalWeight/float64(len(p.weight)))
	for row, w := range p.weight {
		p.weights[row] = int64(w * scale)
		spare += p.weights[row] * (-p.excess[row] / int64(unit))
	}
	price := func(c *column) (sum int64) {
		for _, row := range c.rows {
			sum += p.weights[row]
		}
		return sum * int64(c.load)
	}
	cheapest := func(i int32) int64 {
		least := int64(math.MaxInt64)
		for open := p.open[i]; open != 0; open &= open - 1 {
			least = min(least, price(&p.columns[i][bits.TrailingZeros64(open)]))
		}
		p.pace.Spend(12 * bits.OnesCount64(p.open[i]))
		return least
	}
	for _, i := range p.active {
		spare -= cheapest(i)
	}
	if spare < 0 {
		return false
	}
	for _, i := range p.active {
		left, most := p.open[i], cheapest(i)+spare
		for rest := left; rest != 0; rest &= rest - 1 {
			if j := bits.TrailingZeros64(rest); price(&p.columns[i][j]) > most {
				left &^= 1 << j
			}
		}
		if left != p.open[i] {
			p.restrict(int(i), left)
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
	p.recount()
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
		load := float64(p.columns[i][p.main(i)].route.Load)
		if score := load * load * (weight + 1e-6); score > most {
			pick, most = i, score
		}
	}
	return pick
}
