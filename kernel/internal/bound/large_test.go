package bound

// What serves large networks, tried on small ones.

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"testing"
	"time"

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

// The cut across the middle of a grid is the tightest, and backups cross it too.
func TestALargeProtectedProblemHasABoundFromTheStart(t *testing.T) {
	const rows, columns = 8, 12
	in, crossing := testkit.Grid(rows, columns, 1200), 0
	for i := range in.Connections {
		c := &in.Connections[i]
		c.Protection = rsa.ByLink
		if left := func(node string) bool { return slices.Index(in.Nodes, node)%columns < columns/2 }; left(c.Source) != left(c.Target) {
			crossing += 2 * c.Slots
		}
	}
	m := model.NewOpen(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, AutoK: true, C: rsa.All})))
	_, bound := model.NewBest(m, spectrum.FirstFit(m), nil).Get()
	if bound.Highest < crossing/rows || !bound.HoldsFor(m.Problem) {
		t.Errorf("the bound is %d for %s, and the middle cut proves %d", bound.Highest, bound.Scope, crossing/rows)
	}
	if proved := m.Problem.WeightBound(bound.Weights); proved != bound.Highest { // which takes several cores
		t.Errorf("the kernel makes %d of its weights, and the verifier %d", bound.Highest, proved)
	}
}

// relax solves the relaxation for a team of some threads, of which some are there to help.
func relax(m *model.Model, threads, helping int) *model.Prices {
	var team model.Team
	var running sync.WaitGroup
	ctx, stop := context.WithCancel(context.Background())
	for range threads {
		team.Join()
	}
	for range helping {
		running.Go(func() {
			for ctx.Err() == nil {
				select {
				case <-team.Call():
					team.Help(model.TurnWork)
				case <-ctx.Done():
				}
			}
		})
	}
	best := model.NewBest(m, &rsa.Plan{Value: model.NoCeiling, Highest: model.NoCeiling}, nil)
	for b := NewBounder(m, best, &team); !b.Done(); {
		b.Advance(model.TurnWork)
	}
	stop()
	running.Wait()
	return best.Relaxed().Prices
}

func TestThreadsThatHelpReachTheSameBound(t *testing.T) {
	in := testkit.Grid(4, 5, largePlan+100)
	for i := 0; i < len(in.Connections); i += 20 {
		in.Connections[i].Protection = rsa.ByLink
	}
	m := model.NewOpen(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, AutoK: true, C: rsa.All})))
	alone, unhelped, helped := relax(m, 1, 0), relax(m, 3, 0), relax(m, 3, 2)
	if !slices.Equal(helped.ByRow, unhelped.ByRow) {
		t.Error("the weights depend on who takes which step")
	}
	if proved := testkit.Must(m.Problem.PackingBound(helped.Packing())); helped.Bound != alone.Bound || proved < int(helped.Bound) {
		t.Errorf("three threads prove %d, of which the verifier makes %d, and one proves %d", helped.Bound, proved, alone.Bound)
	}
}

// BenchmarkRelaxation solves that of 10,000 connections in Europe. With "shares", one thread takes
// all steps of a team of 32, so that a CPU profile shows what lies outside the shared loops.
func BenchmarkRelaxation(b *testing.B) {
	in := testkit.Operator(b, "europe_nosc", 10_000, 1)
	in.Modulation, _ = rsa.BuiltinModulation("reach")
	m := model.NewOpen(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 4, AutoK: true, C: rsa.All})))
	b.Run("speed-up", func(b *testing.B) {
		for b.Loop() {
			var took [3]time.Duration
			for _, threads := range []int{1, 2, 2, 1} { // a shared host's speed drifts
				began := time.Now()
				b.Log(threads, "threads prove", relax(m, threads, threads-1).Bound, "in", time.Since(began))
				took[threads] += time.Since(began)
			}
			testkit.AtLeast(b, "speed-up", took[1].Seconds()/took[2].Seconds(), 1.7)
		}
	})
	b.Run("shares", func(b *testing.B) {
		for b.Loop() {
			b.ReportMetric(float64(relax(m, 32, 0).Bound), "bound")
		}
	})
}
