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

// decide applies a decision. It reports false if that leaves a connection no column.
func (s *search) decide(d tree.Decision) bool {
	item, _ := s.item(d.Count)
	if d.Connection >= 0 {
		_, ok := s.lp.Close(d.Connection, func(j int32) bool { return s.blocks(j, item) > d.Limit != d.Above })
		return ok
	}
	r := &s.rows[d.Row]
	if d.Connection == tree.Units {
		sign, most := int64(1), int64(d.Limit)
		if d.Above {
			sign, most = -1, -most-1
		}
		s.factors = s.factors[:0]
		for _, size := range r.sizes {
			s.factors = append(s.factors, sign*int64(size/d.Size))
		}
		s.addLimit(prooffile.Units, d.Row, s.factors, most, 0)
		return true
	}
	s.factors = append(s.factors[:0], make([]int64, len(r.sizes))...)
	if d.Above {
		s.above[item], s.factors[item-r.first] = max(s.above[item], d.Limit+1), -1
		s.addLimit(prooffile.Counts, d.Row, s.factors, -int64(d.Limit)-1, 0)
	} else {
		s.upTo[item], s.factors[item-r.first] = min(s.upTo[item], d.Limit), 1
		s.addLimit(prooffile.Counts, d.Row, s.factors, int64(d.Limit), 0)
	}
	return true
}

// blocks returns how often an item is in a column.
func (s *search) blocks(column, item int32) (n int32) {
	for _, other := range s.Of(column) {
		if other == item {
			n++
		}
	}
	return n
}

// A sighting is an item's count in the open columns of one connection.
type sighting struct{ columns, least, most int32 }

// bound works out the least and the most of each count.
func (s *search) bound() {
	clear(s.least)
	clear(s.most)
	for g := range int32(len(s.problem.Connections)) {
		open := s.lp.Open(g)
		if len(open) == 1 {
			for _, item := range s.Of(open[0]) {
				s.least[item]++
				s.most[item]++
			}
			s.lp.Work += 12
			continue
		}
		s.touched = s.touched[:0]
		for _, j := range open {
			items, n := s.Of(j), int32(1)
			for k, item := range items {
				if k+1 < len(items) && items[k+1] == item {
					n++
					continue
				}
				seen := &s.seen[item]
				if seen.columns == 0 {
					seen.least, s.touched = n, append(s.touched, item)
				}
				*seen, n = sighting{seen.columns + 1, min(seen.least, n), max(seen.most, n)}, 1
			}
			s.lp.Work += 5 * len(items)
		}
		for _, item := range s.touched {
			seen := s.seen[item]
			if int(seen.columns) == len(open) {
				s.least[item] += seen.least
			}
			s.most[item], s.seen[item] = s.most[item]+seen.most, sighting{}
		}
	}
	for item := range s.least {
		s.least[item], s.most[item] = max(s.least[item], s.above[item]), min(s.most[item], s.upTo[item])
	}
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
		} else if !s.node(depth+1, func() { s.gains.learn(c, d.Above, min(s.lp.Value, s.target())-value) }) {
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

// rounded gives each connection its largest share. It returns that routing if it keeps all limits,
// and else a term that it breaks.
func (s *search) rounded(solved bool) (*Routing, *prooffile.Term) {
	columns, counts := make([]int32, len(s.problem.Connections)), make([]int32, s.Items)
	for g := range int32(len(columns)) {
		columns[g] = s.lp.Open(g)[0]
		if solved && slices.Contains(s.lp.Open(g), s.lp.Key(g)) {
			columns[g] = s.lp.Key(g)
		}
	}
	for n := 0; solved && n < len(s.shares); n++ {
		j := s.shares[n].Column
		if s.shares[n].Share > 0.5 && int(s.Group[j]) < len(columns) {
			columns[s.Group[j]] = j
		}
	}
	routing := &Routing{Value: s.journal.claim}
	for _, j := range columns {
		routing.Choice, routing.Starts = append(routing.Choice, s.options[j].choice), append(routing.Starts, s.options[j].starts)
		for _, item := range s.Of(j) {
			counts[item]++
		}
	}
	for _, r := range s.lp.Rows {
		l, sum := s.store[r.Tag], int64(0)
		for k, factor := range l.factors {
			sum += factor * int64(counts[int(l.First)+k])
		}
		if sum > l.most {
			return nil, new(s.term(l, l.kind, 1))
		}
	}
	if s.problem.Capacity > 0 {
		r, blocked := &s.rows[blockedRow], int64(0)
		for k, size := range r.sizes {
			blocked += int64(size) * int64(counts[k])
		}
		routing.Value = s.problem.Unserved + int32(blocked)
		if blocked > r.room {
			return nil, &prooffile.Term{Kind: prooffile.Load, Row: blockedRow, Weight: 1}
		}
	}
	return routing, nil
}

// settle goes on without the relaxation, where floats fail. Some routing of the node breaks a term.
// So either all do alike, or two open columns of a connection differ in that term's row.
func (s *search) settle(depth int, broken *prooffile.Term) bool {
	s.lp.Restart()
	for _, g := range s.active() {
		open := s.lp.Open(g)
		for _, j := range open {
			for _, item := range s.Of(j) {
				n := s.blocks(j, item)
				if s.rowOf[item] == broken.Row && slices.ContainsFunc(open, func(other int32) bool { return s.blocks(other, item) < n }) {
					return s.branch(depth, candidate{Count: tree.Count{Connection: g, Row: broken.Row, Size: s.size(item)}, value: float64(n) - 0.5})
				}
			}
		}
	}
	s.journal.leaf(func() []prooffile.Term { return []prooffile.Term{*broken} })
	return true
}
