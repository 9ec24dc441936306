package bound

// What serves large networks, tried on small ones.

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
	"symfree/rsa"
)

func drawAnyRoute(t *rapid.T) *rsa.Problem {
	p := oracle.Problem(t, oracle.Shape{Connections: 5, Width: 3, K: 1, C: rsa.All, AutoK: true, Rates: true,
		Planning: rapid.Bool().Draw(t, "planning"), Sparse: rapid.Bool().Draw(t, "sparse")})
	if p.Params.Objective == rsa.MinFrag {
		p.Params.Objective = rsa.MinMax
	}
	return p
}

func TestCutsAndHopsBoundAnyRoute(t *testing.T) {
	met := map[rsa.Objective]int{}
	rapid.Check(t, func(t *rapid.T) {
		p := drawAnyRoute(t)
		bound := model.NewOpen(p).CutBound()
		if proved := testkit.Must(p.PackingBound(cmp.Or(bound.Packing, &rsa.Packing{Links: bound.Weights, Unit: 1}))); proved < bound.Highest {
			t.Fatalf("the kernel makes %d of its weights, and the verifier %d", bound.Highest, proved)
		}
		best := oracle.BruteForce(oracle.AnyRoute(p), cmp.Or(p.Instance.Capacity, bound.Highest))
		if best < bound.Highest {
			t.Fatalf("bound %d, but a plan has %d", bound.Highest, best)
		}
		if best == bound.Highest && best > p.Unserved {
			met[p.Params.Objective]++
		}
	})
	if len(met) < 2 {
		t.Errorf("the bound of some objective was never met: %v", met)
	}
}

func drawWeights(t *rapid.T, m *model.Model) *model.Weights {
	var sets [][]int32
	for n := rapid.IntRange(0, 3).Draw(t, "sets"); n > 0 && m.Links >= 3; n-- {
		sets = append(sets, rapid.SliceOfNDistinct(rapid.Int32Range(0, int32(m.Links-1)), 3, 3, rapid.ID).Draw(t, "set"))
	}
	rows := m.NewRows(sets)
	w := &model.Weights{Rows: rows, ByRow: rapid.SliceOfN(rapid.Int64Range(0, 9), rows.Len(), rows.Len()).Draw(t, "weights"), Unit: rapid.Int32Range(1, 2).Draw(t, "unit")}
	if model.Is[model.Blocker](m.Objective) {
		w.Scale = rapid.Int64Range(1, 9).Draw(t, "scale")
	}
	return w
}

func TestAimedAndSpreadSearchesEqualEnumeration(t *testing.T) {
	lowered := 0
	rapid.Check(t, func(t *rapid.T) {
		p := drawAnyRoute(t)
		m, all := model.NewOpen(p), model.New(oracle.AnyRoute(p))
		w := drawWeights(t, m)
		want := all.NewPrices(w, all.Free)
		// Where a longer path can be narrower, a price may be too low.
		rising := !slices.ContainsFunc(m.Network().Reach, func(levels []model.Reach) bool {
			return !slices.IsSortedFunc(levels, func(a, b model.Reach) int { return int(a.Slots - b.Slots) })
		})
		for _, aimUpTo := range []int{0, m.Free} {
			var onHand, got, added *model.Prices
			onAnyRoute(m, func(s *solver) {
				s.pricer.aimUpTo, onHand = aimUpTo, s.prices(w, s.scope)
				got = s.pricer.price(w, onHand)
				added = s.prices(w, s.scope)
			})
			fits := func(price, least int64) bool { return price == least || price < least && !rising }
			if !slices.EqualFunc(got.Least, want.Least, fits) || rising && !slices.Equal(added.Least, want.Least) {
				t.Fatalf("aiming up to %d demands, the prices are %v, and on the columns %v; not %v", aimUpTo, got.Least, added.Least, want.Least)
			}
			if rising && got.Total < onHand.Total {
				lowered++
			}
		}
	})
	if lowered == 0 {
		t.Error("no search found a better route")
	}
}

// grid has random traffic on a grid of nodes.
func grid(rows, columns, connections int) *rsa.Instance {
	in, rng := &rsa.Instance{Format: 1}, rand.New(rand.NewPCG(1, 1))
	for n := range rows * columns {
		in.Nodes = append(in.Nodes, fmt.Sprint(n))
		if n%columns > 0 {
			in.Links = append(in.Links, rsa.Link{Source: in.Nodes[n-1], Target: in.Nodes[n]})
		}
		if n >= columns {
			in.Links = append(in.Links, rsa.Link{Source: in.Nodes[n-columns], Target: in.Nodes[n]})
		}
	}
	for n := range connections {
		ends := rng.Perm(rows * columns)
		in.Connections = append(in.Connections, rsa.Connection{ID: fmt.Sprint(n), Source: in.Nodes[ends[0]], Target: in.Nodes[ends[1]], Slots: 1 + rng.IntN(6)})
	}
	return in
}

// The cut across the middle of a grid is the tightest, and backups cross it too.
func TestALargeProtectedProblemHasABoundFromTheStart(t *testing.T) {
	const rows, columns = 8, 12
	in, crossing := grid(rows, columns, 1200), 0
	for i := range in.Connections {
		c := &in.Connections[i]
		c.Protection = rsa.ByLink
		if left := func(node string) bool { return slices.Index(in.Nodes, node)%columns < columns/2 }; left(c.Source) != left(c.Target) {
			crossing += 2 * c.Slots
		}
	}
	m := model.NewOpen(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, AutoK: true, C: rsa.All})))
	if _, bound := model.NewBest(m, spectrum.FirstFit(m), nil).Get(); bound.Highest < crossing/rows || !bound.HoldsFor(m.Problem) {
		t.Errorf("the bound is %d for %s, and the middle cut proves %d", bound.Highest, bound.Scope, crossing/rows)
	}
}

func TestThreadsThatHelpReachTheSameBound(t *testing.T) {
	in := grid(4, 5, largePlan+100)
	for i := 0; i < len(in.Connections); i += 20 {
		in.Connections[i].Protection = rsa.ByLink
	}
	m := model.NewOpen(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, AutoK: true, C: rsa.All})))
	relax := func(threads, helping int) *model.Prices {
		var team model.Team
		var running sync.WaitGroup
		ctx, stop := context.WithCancel(t.Context())
		for range threads {
			team.Join()
		}
		for range helping {
			running.Go(func() {
				for ctx.Err() == nil {
					team.Help(model.TurnWork)
				}
			})
		}
		var s *solver
		model.NewTask(func(pace *model.Pace) {
			pace.Share(&team)
			s = newSolver(m, pace, m.Free, true)
			s.solve()
		}).Finish(ctx)
		stop()
		running.Wait()
		return s.best
	}
	alone, unhelped, helped := relax(1, 0), relax(3, 0), relax(3, 2)
	if !slices.Equal(helped.ByRow, unhelped.ByRow) {
		t.Error("the weights depend on who takes which step")
	}
	if proved := testkit.Must(m.Problem.PackingBound(helped.Packing())); helped.Bound != alone.Bound || proved < int(helped.Bound) {
		t.Errorf("three threads prove %d, of which the verifier makes %d, and one proves %d", helped.Bound, proved, alone.Bound)
	}
}
