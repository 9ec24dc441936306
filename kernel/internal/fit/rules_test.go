package fit

import (
	"math"
	"strconv"
	"testing"

	"symfree/internal/testkit"
	"symfree/internal/testkit/dense"
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
	"symfree/rsa"
)

// turnsToFit returns the turns that the search takes to fit the least height from one on; or twice the most, if that is not enough.
func turnsToFit(m *model.Model, height int32, on rules, most int) float64 {
	task := model.NewTask(func(pace *model.Pace) {
		rng := model.NewRandom(1, 1)
		s := newSearch(newLayout(m, m.NewPlacement().Route, rng), on, rng, pace)
		for n, result := 1, gaveUp; result != fits; n++ {
			if result = s.try(limit{height, height, patienceOf(n)}); result == fails {
				n, height = 0, height+1
			}
		}
	})
	defer task.Stop()
	if work := task.Run(most * model.TurnWork); task.Done() {
		return float64(work) / model.TurnWork
	}
	return float64(2 * most)
}

// joined is six chains end to end, and one block of a slot along them all.
func joined(seed uint64) *rsa.Instance {
	in := &rsa.Instance{Format: 1, Nodes: []string{"0"}}
	for part := range uint64(6) {
		cut, first := dense.Cut(100, 1023, 6*seed+part), len(in.Links)
		for range cut.Links {
			in.Nodes = append(in.Nodes, strconv.Itoa(len(in.Nodes)))
			in.Links = append(in.Links, rsa.Link{Source: in.Nodes[len(in.Links)], Target: in.Nodes[len(in.Links)+1]})
		}
		for _, c := range cut.Connections {
			dense.Connect(in, in.Nodes[first+testkit.Must(strconv.Atoi(c.Source)):][:len(c.Paths[0].Nodes)], c.Paths[0].Slots)
		}
	}
	dense.Connect(in, in.Nodes, 1)
	return in
}

// gridded is a small ring with each block twice, on a grid that wastes slots. So many heights must be refuted.
func gridded(seed uint64) *rsa.Instance {
	in := dense.Planted(dense.Ring(8), 10, []int{2, 3, 5}, seed)
	for _, c := range in.Connections {
		dense.Connect(in, c.Paths[0].Nodes, c.Paths[0].Slots)
	}
	for i := range in.Connections {
		in.Connections[i].Grid = 2
	}
	return in
}

// BenchmarkFitStretching gives a fitter 200 turns on chains that are too hard to fit, and reports its mean highest slot.
func BenchmarkFitStretching(b *testing.B) {
	const seeds = 10
	mean := func(on rules) (sum float64) {
		for seed := range uint64(seeds) {
			m := model.New(testkit.Must(rsa.NewProblem(dense.Cut(400, 1024, seed), rsa.Params{K: 1, C: rsa.All})))
			best := model.NewBest(m, spectrum.FirstFit(m), nil)
			f := New(m, best, model.NewRandom(1, 1))
			f.rules = on
			f.Run(200*model.TurnWork, true)
			sum += float64(best.Cost())
		}
		return sum / seeds
	}
	for b.Loop() {
		without := mean(allRules &^ stretching)
		b.ReportMetric(without, "without")
		testkit.AtMost(b, "with", mean(allRules), without)
	}
}

// BenchmarkFitRules turns each rule off in turn, and reports the geometric mean of the turns on
// each kind of instance. It counts work, so its figures are the same on any machine.
func BenchmarkFitRules(b *testing.B) {
	const seeds, most = 10, 100
	kinds := []struct {
		name   string
		height int32
		make   func(seed uint64) *rsa.Instance
	}{
		{"ring", 320, func(seed uint64) *rsa.Instance { return dense.Planted(dense.Ring(20), 320, dense.OpticalWidths, seed) }},
		{"cut", 1024, func(seed uint64) *rsa.Instance { return dense.Cut(200, 1024, seed) }},
		{"joined", 1024, joined},
		{"gridded", 20, gridded},
	}
	for _, without := range []struct {
		name string
		rule rules
	}{
		{"nothing", 0}, {"floors", floors}, {"pieces", pieces}, {"backjumps", backjumps}, {"spans", spans},
		{"recall", recall}, {"twins", twins}, {"gaps", gaps}, {"restarts", restarts}, {"weights", weights},
	} {
		b.Run("without "+without.name, func(b *testing.B) {
			for b.Loop() {
				for _, kind := range kinds {
					logs := 0.0
					for seed := range uint64(seeds) {
						m := model.New(testkit.Must(rsa.NewProblem(kind.make(seed), rsa.Params{K: 1, C: rsa.All})))
						logs += math.Log(turnsToFit(m, kind.height, allRules&^without.rule, most))
					}
					b.ReportMetric(math.Exp(logs/seeds), kind.name+"-turns")
				}
			}
		})
	}
}
