package bound

import (
	"cmp"
	"context"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
	"symfree/rsa"
)

func TestMain(m *testing.M) {
	testkit.SeedProperties("400")
	m.Run()
}

// bounded runs a bounder to its end, and has the verifier check each bound with weights on the way.
func bounded(t *rapid.T, m *model.Model) rsa.Bound {
	var best *model.Best
	best = model.NewBest(m, spectrum.FirstFit(m), func() {
		_, bound := best.Get()
		proved := bound.Highest
		switch bound.Proof {
		case rsa.ProofWeights:
			proved = m.Problem.WeightBound(bound.Weights)
		case rsa.ProofPacking:
			proved = testkit.Must(m.Problem.PackingBound(bound.Packing))
		default:
		}
		if proved < bound.Highest {
			t.Fatalf("the kernel makes %d of its weights, and the verifier %d", bound.Highest, proved)
		}
	})
	for b := NewBounder(m, best, nil); !b.Done(); {
		b.Advance(model.TurnWork)
	}
	_, bound := best.Get()
	return bound
}

func drawMinMax(t *rapid.T, shape oracle.Shape) *rsa.Problem {
	shape.C, shape.Sparse, shape.Rates = rsa.All, rapid.IntRange(0, 3).Draw(t, "sparse") > 0, rapid.Bool().Draw(t, "rates")
	p := oracle.Problem(t, shape)
	p.Params.Objective = rsa.MinMax
	return p
}

func everyRoute(p *rsa.Problem) *rsa.Problem {
	if p.Params.AutoK {
		return oracle.AnyRoute(p)
	}
	return p
}

func TestNoBoundPassesBruteForce(t *testing.T) {
	seen := map[rsa.Proof]int{}
	rapid.Check(t, func(t *rapid.T) {
		p := drawMinMax(t, oracle.Shape{Connections: 6, Width: 3, K: 2, AutoK: rapid.Bool().Draw(t, "auto")})
		layOut := rapid.SampledFrom([]func(*rsa.Problem) *model.Model{model.NewOpen, model.New}).Draw(t, "model")
		bound := bounded(t, layOut(p))
		if best := oracle.BruteForce(everyRoute(p), bound.Highest-1); best < bound.Highest {
			t.Fatalf("bound %d by %s, but a plan has %d", bound.Highest, bound.Proof, best)
		}
		seen[bound.Proof]++
	})
	if len(seen) < 2 {
		t.Errorf("some kind of proof was never tried: %v", seen)
	}
}

func TestNoPlanningBoundPassesBruteForce(t *testing.T) {
	met := map[rsa.Objective]int{}
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, oracle.Shape{Connections: 5, Width: 3, K: 2, C: rsa.All, Rates: true, Planning: true,
			Sparse: rapid.Bool().Draw(t, "sparse"), AutoK: rapid.Bool().Draw(t, "auto")})
		if p.Params.Objective == rsa.MinFrag {
			p.Params.Objective = rsa.MinMax
		}
		bound := bounded(t, rapid.SampledFrom([]func(*rsa.Problem) *model.Model{model.NewOpen, model.New}).Draw(t, "model")(p))
		best := oracle.BruteForce(everyRoute(p), cmp.Or(p.Instance.Capacity, bound.Highest))
		if best < bound.Highest {
			t.Fatalf("bound %d by %s, but a plan has %d", bound.Highest, bound.Proof, best)
		}
		if best == bound.Highest && best > p.Unserved {
			met[p.Params.Objective]++
		}
	})
	if len(met) < 2 {
		t.Errorf("the bound of some objective was never met: %v", met)
	}
}

// First fit on all routings and orders is exact, and reaches more connections than brute force.
func TestNoBoundPassesEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawMinMax(t, oracle.Shape{Connections: 6, Width: 20, K: 2})
		if bound := bounded(t, model.New(p)); model.New(p).Space().Size().Int64() < 5000 && bound.Highest > oracle.Algorithm1(p) {
			t.Fatalf("bound %d by %s, but a plan has %d", bound.Highest, bound.Proof, oracle.Algorithm1(p))
		}
	})
}

func TestAddRoutesBoundsAnyRoute(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawMinMax(t, oracle.Shape{Connections: 5, Width: 3, K: 1, AutoK: true})
		bound := AddRoutes(context.Background(), p)
		if best := oracle.BruteForce(oracle.AnyRoute(p), bound.Highest-1); best < bound.Highest || !bound.HoldsFor(p) {
			t.Fatalf("bound %d for %s, but a plan has %d", bound.Highest, bound.Scope, best)
		}
	})
}

func TestAModelKnowsWhenItHasEveryRoute(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, oracle.Shape{Connections: 5, Width: 3, K: 3, AutoK: true, Rates: true, Sparse: rapid.Bool().Draw(t, "sparse"), Planning: rapid.Bool().Draw(t, "planning")})
		if rapid.Bool().Draw(t, "add") {
			AddAllRoutes(p)
		}
		all := true
		for i, d := range oracle.AnyRoute(p).Demands {
			all = all && len(d.Routes) == len(p.Demands[i].Routes)
		}
		if scope := model.New(p).Scope(); all != (scope == rsa.ScopeAnyRoute) {
			t.Fatalf("scope %s; it has every route: %v", scope, all)
		}
	})
}

func TestNoSpaceBoundPassesAlgorithm1(t *testing.T) {
	tight := 0
	rapid.Check(t, func(t *rapid.T) {
		shape := oracle.Shape{Connections: 14, Width: 15, K: 3, C: 4, Twins: rapid.Bool().Draw(t, "twins"), Sparse: rapid.Bool().Draw(t, "sparse")}
		if rapid.Bool().Draw(t, "planning") {
			shape = oracle.Shape{Connections: 9, Width: 6, K: 2, C: 2, Planning: true}
		}
		p := oracle.Problem(t, shape)
		if p.Params.Objective == rsa.MinFrag {
			p.Params.Objective = rsa.MinMax
		}
		m := model.New(p)
		best := model.NewBest(m, &rsa.Plan{Value: model.NoCeiling, Highest: model.NoCeiling}, nil)
		_, published := best.Get()
		for b := NewSpaceBounder(m, best); !b.Done(); {
			b.Advance(model.TurnWork)
		}
		want := oracle.Algorithm1(p)
		if _, after := best.Get(); int(best.CandidateBound()) > want || after.Highest != published.Highest {
			t.Fatalf("bound %d on a space whose best is %d; the published one went from %d to %d", best.CandidateBound(), want, published.Highest, after.Highest)
		}
		if int(best.CandidateBound()) == want {
			tight++
		}
	})
	if tight == 0 {
		t.Error("the bound was never met")
	}
}

func TestARelaxationCanBeAbandonedAtAnyPoint(t *testing.T) {
	m := model.NewOpen(testkit.Must(rsa.NewProblem(testkit.Instance("nsfnet", "low", 1), rsa.Params{K: 2, AutoK: true, C: rsa.All})))
	for budget := 0; budget < model.TurnWork; budget += 5000 {
		best := model.NewBest(m, spectrum.FirstFit(m), nil)
		b := NewBounder(m, best, nil)
		b.Advance(budget)
		b.task.Stop()
		if int64(best.CandidateBound()) > best.Cost() {
			t.Fatalf("bound %d above a plan of %d", best.CandidateBound(), best.Cost())
		}
	}
}
