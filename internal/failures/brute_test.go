package failures

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/search"
	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

func TestMain(m *testing.M) {
	testkit.SeedProperties("300")
	m.Run()
}

// drawPlan returns a small instance with all features, and a plan that fills much of its capacity.
func drawPlan(rng *rand.Rand, shape oracle.Shape) (*rsa.Instance, *rsa.Result) {
	for {
		in := oracle.Instance(rng, shape)
		in.Capacity, in.Guard.Pairs = shape.Width+rng.IntN(2*shape.Width), nil
		p, err := rsa.NewProblem(in, rsa.Params{K: 3, C: rsa.All, Objective: rsa.MinBlocking})
		if err != nil {
			continue
		}
		tally := testkit.Must(search.Prepare(context.Background(), p, nil, 0, nil))
		if plan := testkit.Must(tally.Result()); len(plan.Assignments) > 1 {
			return in, plan
		}
	}
}

// A world is a plan after a failure, spelt out by the definition.
type world struct {
	in       *rsa.Instance
	down     []int32
	blocks   []placed
	working  map[string]rsa.Path
	stranded []rsa.Connection
	steps    int
}

// mostTries is where brute force gives a case up.
const mostTries = 3000

type placed struct{ link, fibre, first, last int }

func trafficOf(c rsa.Connection) int {
	if len(c.Paths) > 0 && c.Gbps == 0 {
		return c.Paths[0].Slots
	}
	return c.Slots + int(math.Ceil(c.Gbps))
}

func (w *world) links(path rsa.Path) []int32 { return oracle.Links(w.in, path.Nodes, path.Parallel...) }

func (w *world) cut(path rsa.Path) bool {
	return slices.ContainsFunc(w.links(path), func(l int32) bool { return slices.Contains(w.down, l) })
}

// keep adds a path if it is whole, and reports whether it is.
func (w *world) keep(path rsa.Path, fibres []int, first, slots int) bool {
	if w.cut(path) {
		return false
	}
	for hop, l := range w.links(path) {
		b := placed{int(l), 1, first, first + slots - 1}
		if fibres != nil {
			b.fibre = fibres[hop]
		}
		w.blocks = append(w.blocks, b)
	}
	return true
}

func newWorld(in *rsa.Instance, plan *rsa.Result, down []int32) (w *world, hit, switched int) {
	w = &world{in: in, down: down, working: map[string]rsa.Path{}}
	for l, link := range in.Links {
		for _, r := range in.Reserved {
			here := len(r.Links) == 0 || slices.Contains(r.Links, rsa.LinkRef{Source: link.Source, Target: link.Target}) ||
				slices.Contains(r.Links, rsa.LinkRef{Source: link.Source, Target: link.Target, Parallel: link.Parallel})
			for fibre := 1; here && fibre <= max(link.Fibres, 1); fibre++ {
				w.blocks = append(w.blocks, placed{l, fibre, r.First, r.Last})
			}
		}
	}
	for _, a := range plan.Assignments {
		c := in.Connections[slices.IndexFunc(in.Connections, func(c rsa.Connection) bool { return c.ID == a.ID })]
		spared := a.Backup != nil && w.keep(rsa.Path{Nodes: a.Backup.Path, Parallel: a.Backup.Parallel}, a.Backup.Fibres, a.Backup.FirstSlot, a.Backup.Slots)
		path := rsa.Path{Nodes: a.Path, Parallel: a.Parallel}
		switch {
		case w.keep(path, a.Fibres, a.FirstSlot, a.Slots):
			w.working[a.ID] = path
		case spared:
			hit, switched = hit+trafficOf(c), switched+trafficOf(c)
		default:
			hit, w.stranded = hit+trafficOf(c), append(w.stranded, c)
		}
	}
	return w, hit, switched
}

func (w *world) disjoint(a, b rsa.Path, by rsa.Disjointness) bool {
	for _, l := range w.links(a) {
		for _, m := range w.links(b) {
			if l == m || slices.ContainsFunc(w.in.Links[l].RiskNames(), func(risk string) bool { return slices.Contains(w.in.Links[m].RiskNames(), risk) }) {
				return false
			}
		}
	}
	inner := func(p rsa.Path) []string { return p.Nodes[1 : len(p.Nodes)-1] }
	meets := func(p, q rsa.Path) bool {
		return slices.ContainsFunc(inner(p), func(node string) bool { return slices.Contains(q.Nodes, node) })
	}
	return by == rsa.ByLink || !meets(a, b) && !meets(b, a)
}

func (w *world) apart(id string, path rsa.Path) bool {
	return !slices.ContainsFunc(w.in.Disjoint, func(g rsa.Group) bool {
		return slices.Contains(g.Connections, id) && slices.ContainsFunc(g.Connections, func(mate string) bool {
			return w.working[mate].Nodes != nil && !w.disjoint(path, w.working[mate], g.By)
		})
	})
}

// leastLost tries every path, slot and fibre for the stranded connections from the nth on, and returns the least loss below most.
func (w *world) leastLost(n, most int) int {
	if n == len(w.stranded) || most <= 0 {
		return min(0, most)
	}
	c := w.stranded[n]
	w.steps++
	if w.steps > mostTries {
		return most
	}
	for _, path := range oracle.Allowed(w.in, c, false) {
		if w.cut(path) || !w.apart(c.ID, path) {
			continue
		}
		w.working[c.ID] = path
		for first := 1; first+path.Slots-1 <= w.in.Capacity; first += max(c.Grid, 1) {
			last := first + path.Slots - 1
			if c.Tuning == nil || slices.ContainsFunc(c.Tuning, func(t rsa.Span) bool { return t.First <= first && last <= t.Last }) {
				w.eachDeal(w.links(path), first, last, func() { most = w.leastLost(n+1, most) })
			}
		}
		delete(w.working, c.ID)
	}
	return trafficOf(c) + w.leastLost(n+1, most-trafficOf(c))
}

func (w *world) eachDeal(links []int32, first, last int, visit func()) {
	if len(links) == 0 {
		visit()
		return
	}
	guard, l := w.in.Guard.Default, int(links[0])
	for fibre := 1; fibre <= max(w.in.Links[l].Fibres, 1); fibre++ {
		if !slices.ContainsFunc(w.blocks, func(b placed) bool {
			return b.link == l && b.fibre == fibre && b.first <= last+guard && first <= b.last+guard
		}) {
			w.blocks = append(w.blocks, placed{l, fibre, first, last})
			w.eachDeal(links[1:], first, last, visit)
			w.blocks = w.blocks[:len(w.blocks)-1]
		}
	}
}

// reasons returns those that may be given for the loss of a connection.
func (w *world) reasons(c rsa.Connection) []rsa.Reason {
	whole := func(p rsa.Path) bool { return !w.cut(p) }
	switch {
	case !slices.ContainsFunc(oracle.Allowed(w.in, rsa.Connection{Source: c.Source, Target: c.Target, Slots: 1}, false), whole), c.Paths != nil && !slices.ContainsFunc(c.Paths, whole):
		return []rsa.Reason{rsa.NoPath}
	case !slices.ContainsFunc(oracle.Allowed(w.in, c, false), whole):
		return []rsa.Reason{rsa.OutOfReach}
	case slices.ContainsFunc(w.in.Disjoint, func(g rsa.Group) bool { return slices.Contains(g.Connections, c.ID) }):
		return []rsa.Reason{rsa.NoSpectrum, rsa.NotDisjoint}
	}
	return []rsa.Reason{rsa.NoSpectrum}
}

func TestRestorationsEqualBruteForce(t *testing.T) {
	seen, rows := map[rsa.Reason]int{}, 0
	rapid.Check(t, func(rt *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(rt, "seed"), rapid.Uint64().Draw(rt, "stream")))
		in, plan := drawPlan(rng, oracle.Shape{Connections: 12, Width: 3, Rates: true, Planning: true, Channels: rng.IntN(3) == 0, Parallel: rng.IntN(3) == 0, Nodes: 5 * rng.IntN(2)})
		o := Options{Of: []Kind{Links, Links, Nodes, Risks}[rng.IntN(4)], Pairs: rng.IntN(3) == 0, Budget: 30}
		if _, err := New(in, plan, o); err != nil { // it has too few risks
			o.Of = Links
		}
		s, err := New(in, plan, o)
		testkit.Check(rt, err)
		for _, n := range rng.Perm(s.Failures())[:min(s.Failures(), 6)] {
			f := s.Failure(n)
			w, hit, switched := newWorld(in, plan, f.Links)
			if len(w.stranded) > 5 {
				continue
			}
			got, err := s.Restore(context.Background(), f)
			testkit.Check(rt, err)
			least := w.leastLost(0, math.MaxInt32)
			if w.steps > mostTries {
				continue
			}
			if got.Hit != hit || got.Switched != switched || got.LowerBound > least || got.Lost != least || got.Refusal != nil ||
				(got.Status == rsa.Optimal) != (got.Lost == got.LowerBound) || len(got.Plan)+len(got.Losses) != len(w.stranded) {
				rt.Fatalf("%s: %+v; want %d hit, %d switched and %d lost", f.Name, got, hit, switched, least)
			}
			expectNoBetterOnFewPaths(rt, *s, 1+rng.IntN(3), f, least)
			for _, loss := range got.Losses {
				c := s.Instance.Connections[loss.Connection]
				seen[loss.Reason]++
				if !slices.Contains(w.reasons(c), loss.Reason) {
					rt.Fatalf("%s: %s is lost for %s, not %s", f.Name, c.ID, w.reasons(c), loss.Reason)
				}
			}
			rows += min(len(got.Plan), 1)
		}
	})
	if !t.Failed() && (rows == 0 || seen[rsa.NoPath] == 0 || seen[rsa.OutOfReach] == 0 || seen[rsa.NoSpectrum] == 0) {
		t.Errorf("the cases are too few: %d restorations, and the losses %v", rows, seen)
	}
}

func expectNoBetterOnFewPaths(t *rapid.T, s Sweep, k int, f Failure, least int) {
	s.K = k
	if got, err := s.Restore(context.Background(), f); err != nil || got.Lost < least || got.Refusal != nil {
		t.Fatalf("%s on %d paths: %+v, and the least loss on any is %d: %v", f.Name, k, got, least, err)
	}
}
