package proof

// The search of a subtree, depth first.

import (
	"math"
	"slices"

	"symfree/internal/problem/prooffile"
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/proof/simplex"
	"symfree/kernel/internal/proof/tree"
)

// A search holds the state of one thread on one program.
type search struct {
	*program
	lp      *simplex.Solver
	pace    *model.Pace
	journal *journal
	gains   *gains
	// fitted is called with a routing that fits. It reports whether it lowered the claim, so that the search can go on.
	fitted func(*Routing) bool

	// No column has more blocks than this over all connections, nor is more traffic blocked, in steps.
	mostBlocks, mostBlocked float64

	store  []*limit // those in use come first
	limits int
	// By item: the bounds on its count that the decisions give, and those that the open columns give too.
	above, upTo, least, most []int32

	root       *state
	states     []*state // by depth
	weights    weights
	candidates []candidate // of the node at hand
	best       cut
	factors    []int64
	origins    []int32
	seen       []sighting
	touched    []int32
	shares     []simplex.Share
	usage      []float64
}

// A state is a node that the search will come back to.
type state struct {
	basis  simplex.Basis
	limits int
}

func newSearch(p *program, gains *gains) *search {
	s := &search{program: p, gains: gains, root: new(state), seen: make([]sighting, p.Items), usage: make([]float64, p.Items)}
	for _, list := range []*[]int32{&s.above, &s.upTo, &s.least, &s.most} {
		*list = make([]int32, p.Items)
	}
	s.weights.prices, s.weights.least = make([]int64, p.Items), make([]int64, len(p.problem.Connections))
	if p.stranded {
		return s
	}
	s.lp, s.mostBlocks = simplex.New(&p.Columns), float64(len(p.List))
	for _, c := range p.problem.Connections {
		s.mostBlocked += float64(c.Worth) / float64(p.step)
	}
	s.addRooms()
	s.save(s.root)
	return s
}

// aim sets the claim. Under min-blocking it may be lowered at any time.
func (s *search) aim(claim int32) {
	if s.problem.Capacity > 0 {
		s.rows[blockedRow].room = max(0, int64(claim)-int64(s.problem.Unserved)) / s.step * s.step
	}
}

// target returns the value of the relaxation above which a node holds no routing.
func (s *search) target() float64 { return float64(s.rows[blockedRow].room / s.step) }

func (s *search) cutoff() float64 { return s.target()*(1+1e-9) + 1e-5 }

// active returns the connections that may have a choice.
func (s *search) active() []int32 {
	active := s.lp.Active()
	if last := len(active) - 1; last >= 0 && int(active[last]) == len(s.problem.Connections) {
		return active[:last]
	}
	return active
}

func (s *search) save(to *state) {
	s.lp.Save(&to.basis)
	to.limits = s.limits
}

func (s *search) restore(from *state) {
	s.lp.Restore(&from.basis)
	s.limits = from.limits
}

// spend passes on the work done, and may end the turn.
func (s *search) spend() {
	work := s.lp.Work
	s.lp.Work = 0
	s.pace.Spend(work)
}

// solve runs the relaxation for at most so many steps.
func (s *search) solve(cutoff float64, steps int) simplex.Status {
	const stride = 16
	for ; ; steps -= stride {
		status := s.lp.Solve(cutoff, min(steps, stride))
		s.spend()
		if status != simplex.Going || steps <= stride {
			return status
		}
	}
}

// subtree searches below some decisions. It reports false if a routing that fits has stopped it.
func (s *search) subtree(decisions []tree.Decision) bool {
	if s.stranded {
		s.journal.leaf(nil)
		return true
	}
	s.restore(s.root)
	for item := range s.above {
		s.above[item], s.upTo[item] = 0, math.MaxInt32
	}
	for _, d := range decisions {
		if !s.decide(d) {
			s.journal.leaf(nil)
			return true
		}
	}
	return s.node(0, nil)
}

// The most rounds of cuts at the top of a subtree, and below.
const firstRounds, laterRounds = 10, 3

// relax solves the node's relaxation, with some rounds of cuts. It reports false if that closes the node.
// If it has gone astray, it leaves s.lp unsolved.
func (s *search) relax(rounds int, first func()) (open, solved bool) {
	steps := 1000 + 20*len(s.lp.Rows)
	for round, failures := 0, 0; failures < 2; round++ {
		status := s.solve(s.cutoff(), steps)
		if first != nil && round == 0 {
			first()
		}
		if status != simplex.Optimal {
			if status != simplex.Going && s.refute() {
				return false, true
			}
			failures++
			s.lp.Restart()
			continue
		}
		if s.narrow() || round == 0 || failures > 0 {
			s.bound()
		}
		if round >= rounds || !s.separate() {
			return true, true
		}
	}
	return true, false
}

// node searches the node at hand. learn, if not nil, is called when its relaxation is first solved.
func (s *search) node(depth int, learn func()) bool {
	if depth == len(s.states) {
		s.states = append(s.states, new(state))
	}
	here, rounds := s.states[depth], laterRounds
	if depth == 0 {
		rounds = firstRounds
	}
	for {
		open, solved := s.relax(rounds, learn)
		if !open {
			return true
		}
		s.lp.Rows = slices.DeleteFunc(s.lp.Rows, func(r *simplex.Row) bool {
			kind := s.store[r.Tag].kind
			return !r.IsTight() && (kind == prooffile.Knapsack || kind == prooffile.Gaps)
		})
		if solved && s.list() {
			return s.branch(depth, s.choose(here))
		}
		routing, broken := s.rounded(solved)
		if broken != nil {
			return s.settle(depth, broken)
		}
		if !s.fitted(routing) {
			return false
		}
		learn = nil
	}
}

// mostSaved is about the most numbers that a search keeps in the bases of its nodes. Those far above are worked out again.
const mostSaved = 1 << 21

// branch searches both sides of a candidate, unless the second is given away meanwhile.
func (s *search) branch(depth int, c candidate) bool {
	here, value, d := s.states[depth], s.lp.Value, c.decision()
	item, _ := s.item(d.Count)
	above, upTo := s.above[item], s.upTo[item]
	s.save(here)
	for far := depth - 1 - mostSaved/here.basis.Size(); far >= 0 && s.states[far].basis.Size() > 0; far-- {
		s.states[far].basis.Shrink()
	}
	s.journal.split(d)
	for {
		if !s.decide(d) {
			s.journal.leaf(nil)
		} else if !s.node(depth+1, func() { s.gains.learn(c.key(), d.Above, min(s.lp.Value-value, s.mostGain(value))) }) {
			return false
		}
		s.above[item], s.upTo[item] = above, upTo
		if !s.journal.next() {
			return true
		}
		d = d.Opposite()
		s.restore(here)
	}
}
