package bound

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/kernel/internal/model"
	"symfree/rsa"
)

// onAnyRoute runs some work with a solver that finds routes.
func onAnyRoute(m *model.Model, work func(*solver)) {
	model.NewTask(func(pace *model.Pace) { work(newSolver(m, pace, m.Free, true)) }).Finish(context.Background())
}

// lostRoute names a route that the weights leave room for under a claim, but that no column of the corridor stands for.
func lostRoute(s *solver, claim int32) error {
	x, every := newCorridor(s).relaxation(s.rows, claim), model.New(oracle.AnyRoute(s.m.Problem))
	for i, routes := range every.Routes[:every.Free] {
		if len(x.columns[i]) > 64 {
			return fmt.Errorf("demand %d has %d columns", i, len(x.columns[i]))
		}
		for _, r := range routes {
			standsFor := func(c column) bool {
				return c.route.Load <= r.Load && !slices.ContainsFunc(c.route.Links, func(l int32) bool { return !slices.Contains(r.Links, l) })
			}
			if s.best.Total-s.best.Least[i]+s.best.Price(&r) <= s.best.Room(claim) && !slices.ContainsFunc(x.columns[i], standsFor) {
				return fmt.Errorf("under %d slots, demand %d has lost the route %v", claim, i, r.Links)
			}
		}
	}
	return nil
}

func TestTheCorridorKeepsEveryRouteThatMatters(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, above := model.NewOpen(drawMinMax(t, oracle.Shape{Connections: 6, Width: 5, K: 1, AutoK: true, Loose: true})), rapid.Int32Range(0, 4).Draw(t, "above")
		var lost error
		onAnyRoute(m, func(s *solver) {
			s.solve()
			lost = lostRoute(s, s.best.Bound+above)
		})
		testkit.Check(t, lost)
	})
}

// Seven diamonds in a row have 128 routes, of which none holds another.
func TestTheCorridorMergesTheRoutesPast64(t *testing.T) {
	in := &rsa.Instance{Format: 1, Nodes: []string{"0"}, Connections: []rsa.Connection{{ID: "x", Source: "0", Target: "7", Slots: 1}}}
	for n := range 7 {
		from, to := fmt.Sprint(n), fmt.Sprint(n+1)
		in.Nodes = append(in.Nodes, to)
		for _, side := range []string{from + "left", from + "right"} {
			in.Nodes, in.Links = append(in.Nodes, side), append(in.Links, rsa.Link{Source: from, Target: side}, rsa.Link{Source: side, Target: to})
		}
	}
	m := model.NewOpen(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, AutoK: true, C: rsa.All})))
	onAnyRoute(m, func(s *solver) {
		even := m.LinkWeights(slices.Repeat([]int64{1}, m.Links))
		s.best = s.pricer.price(even, s.prices(even, s.scope))
		if err := lostRoute(s, 1); err != nil {
			t.Error(err)
		}
	})
}

// Via nodes that zigzag over a grid make the stretches of a path cross, which is slow to sort out.
func TestAQuoteThatGivesUpStillLowersThePrice(t *testing.T) {
	const side = 9
	name := func(row, column int) string { return fmt.Sprint(row, ",", column) }
	in := &rsa.Instance{Format: 1, Connections: []rsa.Connection{
		{ID: "x", Source: name(2, 2), Target: name(6, 2), Slots: 1, Protection: rsa.ByLink, Via: []string{name(6, 6), name(2, 6)}}}}
	for row := range side {
		for column := range side {
			in.Nodes = append(in.Nodes, name(row, column))
			if row > 0 {
				in.Links = append(in.Links, rsa.Link{Source: name(row-1, column), Target: name(row, column)})
			}
			if column > 0 {
				in.Links = append(in.Links, rsa.Link{Source: name(row, column-1), Target: name(row, column)})
			}
		}
	}
	p, rng, gaveUp := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, AutoK: true, C: rsa.All})), rand.New(rand.NewPCG(1, 1)), 0
	m := model.NewOpen(p)
	for range 10 {
		w := m.LinkWeights(make([]int64, m.Links))
		for l := range w.ByRow {
			w.ByRow[l] = 1 + rng.Int64N(1000)
		}
		onAnyRoute(m, func(s *solver) {
			onHand := s.prices(w, s.scope)
			least := s.pricer.price(w, onHand).Least[0]
			p.Quotes(w.Packing(), onHand.Least, func(q rsa.Quote) {
				if q.Paths == nil && q.Price < onHand.Least[0] {
					gaveUp++
				}
				if least > q.Price {
					t.Errorf("the price is %d, but routes may cost as little as %d", least, q.Price)
				}
			})
		})
	}
	if gaveUp == 0 {
		t.Error("no quote gave up")
	}
}
