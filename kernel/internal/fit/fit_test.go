package fit

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/dense"
	"symfree/internal/testkit/oracle"
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
	"symfree/rsa"
)

func TestMain(m *testing.M) {
	testkit.SeedProperties("500")
	m.Run()
}

// someRules draws all of them, or any few: one rule may hide the fault of another.
func someRules(t *rapid.T) rules {
	if rapid.Bool().Draw(t, "all") {
		return allRules
	}
	return rules(rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "rules"), 0)).UintN(uint(allRules) + 1))
}

// enumerate returns the least highest slot of first fit on a routing, in any order of the blocks.
func enumerate(m *model.Model, routing []*model.Route) int32 {
	s, least, done := spectrum.New(m), int32(model.NoCeiling), make([]bool, m.Free)
	var extend func(left int, top int32)
	extend = func(left int, top int32) {
		if left == 0 {
			least = top
		}
		for i, r := range routing {
			if done[i] {
				continue
			}
			if start := s.Fit(int32(i), r, 0); start < least-r.Slots && top < least {
				done[i] = true
				s.Place(int32(i), r, start)
				extend(left-1, max(top, start+r.Slots))
				s.Remove(r, start)
				done[i] = false
			}
		}
	}
	for i, r := range routing {
		done[i] = r.Blocks()
	}
	extend(len(slices.DeleteFunc(slices.Clone(routing), (*model.Route).Blocks)), m.HighestPin)
	return least
}

// decide tries a highest slot, with restarts at nearly every dead end, until it knows.
func decide(s *search, m *model.Model, highest int32) (result outcome) {
	model.NewTask(func(pace *model.Pace) {
		s.pace, result = pace, gaveUp
		for patience := 0; result == gaveUp; patience += 1 + patience/2 {
			result = s.try(limit{highest + m.UniformGuard, highest + m.UniformGuard, patience})
		}
	}).Finish(context.Background())
	return result
}

// expectLeast checks one search on ceilings around the least, in any order, so that it recalls conflicts from others.
func expectLeast(t *rapid.T, m *model.Model, routing []*model.Route, least int32, on rules) {
	rng := model.NewRandom(rapid.Int64().Draw(t, "order"), 0)
	s := newSearch(newLayout(m, routing, rng), on, rng, nil)
	if least < model.NoCeiling { // a try that stretches must leave no false conflict behind
		model.NewTask(func(pace *model.Pace) {
			s.pace = pace
			top := least + m.UniformGuard
			if s.try(limit{max(top-2, 1), top + 1, rng.Below(4)}) == fails && s.ceiling >= top {
				t.Fatalf("a ceiling of %d is refuted", s.ceiling)
			}
		}).Finish(context.Background())
	}
	for _, by := range rapid.Permutation([]int32{-2, -1, 0, 0, 1}).Draw(t, "ceilings") {
		highest := min(least, 1000) + by
		if highest < max(m.HighestPin, 1) {
			continue
		}
		if got := decide(s, m, highest) == fits; got != (highest >= least) {
			t.Fatalf("fits in %d: %v; the least is %d", highest, got, least)
		}
		if highest >= least {
			f := fitter{m: m, best: model.NewBest(m, &rsa.Plan{Value: math.MaxInt32, Highest: math.MaxInt32}, nil)}
			f.offer(s)
			plan, _ := f.best.Get()
			testkit.Check(t, m.Problem.Check(plan))
			if plan.Highest > int(highest) {
				t.Fatalf("a plan of %d for a target of %d", plan.Highest, highest)
			}
		}
	}
}

// suited draws a problem that the engine suits.
func suited(t *rapid.T, shapes ...oracle.Shape) *model.Model {
	for {
		if m := model.New(oracle.Problem(t, rapid.SampledFrom(shapes).Draw(t, "shape"))); Suits(m) && m.Free <= 7 {
			return m
		}
	}
}

var shapes = []oracle.Shape{
	{Connections: 8, Width: 5, K: 2, C: rsa.All},
	{Connections: 8, Width: 6, K: 1, C: rsa.All, Sparse: true},
	{Connections: 7, Width: 4, K: 1, C: rsa.All, Twins: true},
	{Connections: 7, Width: 90, K: 1, C: rsa.All},
	{Connections: 7, Width: 4, K: 1, C: rsa.All, Twins: true, Channels: true},
	{Connections: 5, Width: 4, K: 2, C: rsa.All, Planning: true},
	{Connections: 5, Width: 4, K: 1, C: rsa.All, Planning: true, Channels: true},
}

func TestTheSearchEqualsEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := suited(t, shapes...)
		routing := m.Placement(spectrum.FirstFit(m)).Route[:m.Free]
		least := enumerate(m, routing)
		if o, ok := m.Objective.(model.Blocker); !ok || least < o.Capacity() {
			expectLeast(t, m, routing, least, someRules(t))
		}
	})
}

// knotted draws blocks on a small ring or grid, of which first fit makes a poor plan more often than on a random network.
func knotted(t *rapid.T, height, most int) *model.Model {
	seed := rapid.Uint64().Draw(t, "seed")
	rng := rand.New(rand.NewPCG(seed, 1))
	g := []dense.Graph{dense.Ring(5), dense.Ring(7), dense.Grid(1, 8), dense.Grid(2, 3)}[rng.IntN(4)]
	in := dense.Planted(g, height, []int{1, 2, 3, 5}, seed)
	in.Connections = slices.DeleteFunc(in.Connections, func(c rsa.Connection) bool { return len(c.Paths[0].Nodes) == 2 && rng.IntN(3) > 0 })
	in.Connections = append(dense.Planted(g, 1, []int{1}, seed+1).Connections[:1], in.Connections[:min(most-1, len(in.Connections))]...)
	in.Connections[0].ID = "more"
	for i := range in.Connections {
		in.Connections[i].Paths[0].Slots += rng.IntN(3)
		if seed%5 == 0 {
			in.Connections[i].Grid = 1 + rng.IntN(3)
		}
	}
	if seed%3 == 0 {
		in.Reserved = []rsa.Reservation{{First: 4, Last: 4}}
	}
	return model.New(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, C: rsa.All})))
}

func TestKnottedBlocksEqualEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := knotted(t, 12, 7)
		routing := m.NewPlacement().Route
		expectLeast(t, m, routing, enumerate(m, routing), someRules(t))
	})
}

// Deep trees are beyond enumeration. There, the search with floors alone is the measure.
func TestRulesChangeNoAnswerInDeepTrees(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, rng := knotted(t, 16, 11), model.NewRandom(1, 1)
		routing, least := m.NewPlacement().Route, int32(1)
		for plain := newSearch(newLayout(m, routing, rng), floors, rng, nil); decide(plain, m, least) == fails; {
			least++
		}
		expectLeast(t, m, routing, least, someRules(t)|floors)
	})
}

// A rule that cuts too much refutes a packing that is known to exist.
func TestPlantedPackingsAreFound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := rapid.SampledFrom([]dense.Graph{dense.Ring(9), dense.Grid(1, 14), dense.Grid(3, 3)}).Draw(t, "graph")
		in := dense.Planted(g, 20, []int{2, 3, 5, 7}, rapid.Uint64().Draw(t, "seed"))
		m := model.New(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, C: rsa.All})))
		expectLeast(t, m, m.NewPlacement().Route, 20, allRules)
	})
}

func TestTheFitterEndsWithTheBestOfItsRouting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := suited(t, shapes...)
		first := spectrum.FirstFit(m)
		best := model.NewBest(m, first, nil)
		f := New(m, best, model.NewRandom(1, 1))
		for f.Busy() && !best.Settled() {
			f.Run(5000, true)
		}
		plan, _ := best.Get()
		blocker, blocks := m.Objective.(model.Blocker)
		if f.Exhausted() && (blocks || !best.HasPlan()) {
			t.Fatal("a proof without a routing that is the only one")
		}
		if !best.HasPlan() {
			return
		}
		testkit.Check(t, m.Problem.Check(plan))
		if blocks {
			fitsWhole := OneRouting(m) && allCarried(m) != nil && enumerate(m, m.NewPlacement().Route[:m.Free]) <= blocker.Capacity()
			if fitsWhole && plan.Value != m.Problem.Unserved {
				t.Fatalf("%d is blocked, and all fits", plan.Value)
			}
			return
		}
		if want := enumerate(m, m.Placement(first).Route[:m.Free]); plan.Highest != int(want) {
			t.Fatalf("highest slot %d, want %d", plan.Highest, want)
		}
		if f.Exhausted() && m.Free <= 5 && plan.Value != oracle.Algorithm1(m.Problem) {
			t.Fatalf("%d is said to be optimal", plan.Value)
		}
	})
}
