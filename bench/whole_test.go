package bench

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"symfree/internal/testkit"
	"symfree/rsa"
)

var whole = rsa.Params{K: 4, C: rsa.All}

func BenchmarkWhole(b *testing.B) {
	for _, c := range []struct {
		network      string
		limit        time.Duration
		optimal, gap float64
	}{{"nsfnet", 10 * time.Second, 30, 0.5}, {"geant2", 30 * time.Second, 6, 2}} {
		b.Run(c.network, func(b *testing.B) {
			for b.Loop() {
				set, optimal, gap, paperGap, seconds := instances(c.network), 0.0, 0.0, 0.0, []float64(nil)
				var values []string
				for _, in := range set {
					r := solve(in, whole, c.limit)
					above := func(value int) float64 { return 100 * float64(value-r.LowerBound) / float64(r.LowerBound*len(set)) }
					gap, paperGap = gap+above(r.Value), paperGap+above(solve(in, rsa.Params{K: 7, C: 7}, 0).Value)
					seconds, values = append(seconds, r.Seconds), append(values, fmt.Sprint(r.Value, "/", r.LowerBound))
					if r.Status == rsa.Optimal {
						optimal++
					}
				}
				b.Log("value/bound: ", strings.Join(values, " "))
				testkit.AtLeast(b, "optimal", optimal, c.optimal)
				testkit.AtMost(b, "mean-gap-%", gap, c.gap)
				b.ReportMetric(paperGap, "k7c7-gap-%")
				b.ReportMetric(median(seconds), "median-s")
			}
		})
	}
}

// BenchmarkVariants allows 3 s where the target allows 10; more time is never worse.
func BenchmarkVariants(b *testing.B) {
	for _, c := range []struct {
		name      string
		objective rsa.Objective
		guard     func(*rsa.Instance)
	}{
		{"min-frag", rsa.MinFrag, func(*rsa.Instance) {}},
		{"guard", rsa.MinMax, func(in *rsa.Instance) { in.Guard.Default = 1 }},
		{"min-frag-guard", rsa.MinFrag, func(in *rsa.Instance) { in.Guard.Default = 1 }},
		{"guard-matrix", rsa.MinMax, func(in *rsa.Instance) {
			rng := rand.New(rand.NewPCG(1, 1))
			for i, a := range in.Connections {
				for _, other := range in.Connections[:i] {
					in.Guard.Pairs = append(in.Guard.Pairs, rsa.GuardPair{A: a.ID, B: other.ID, Slots: 1 + rng.IntN(3)})
				}
			}
		}},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				var better, ours, papers, bounds float64
				for _, in := range instances("nsfnet") {
					c.guard(in)
					all, paper := solve(in, rsa.Params{K: 4, C: rsa.All, Objective: c.objective}, 3*time.Second), solve(in, rsa.Params{K: 3, C: 7, Objective: c.objective}, 0)
					ours, papers, bounds = ours+float64(all.Value), papers+float64(paper.Value), bounds+float64(all.LowerBound)
					if all.Value < paper.Value {
						better++
					}
				}
				testkit.AtLeast(b, "better", better, 27)
				b.ReportMetric(ours/30, "mean-value")
				b.ReportMetric(papers/30, "k3c7-mean-value")
				b.ReportMetric(bounds/30, "mean-bound")
			}
		})
	}
}
