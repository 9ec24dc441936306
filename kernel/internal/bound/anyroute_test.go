package bound

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"symfree/internal/testkit"
	"symfree/kernel/internal/model"
	"symfree/rsa"
)

// onAnyRoute runs some work with a solver that finds routes.
func onAnyRoute(m *model.Model, work func(*solver)) {
	model.NewTask(func(pace *model.Pace) { work(newSolver(m, pace, m.Free, true)) }).Finish(context.Background())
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
