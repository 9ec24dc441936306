package bench

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"symfree/internal/testkit"
	"symfree/rsa"
)

// BenchmarkGrowth solves GEANT2 with one and with ten connections for each pair.
// Ten times the connections also need ten times the slots, so first fit's work
// grows a hundredfold at most, and the plan tenfold.
func BenchmarkGrowth(b *testing.B) {
	program := testkit.Build(b)
	demands := func(times int) string {
		text := []string{"source,target,gbps"}
		for seed := range times {
			for _, c := range instance("geant2", "uniform", seed).Connections {
				text = append(text, fmt.Sprint(c.Source, ",", c.Target, ",", c.Gbps))
			}
		}
		return testkit.File(b, "demands.csv", strings.Join(text, "\n"))
	}
	for name, flags := range map[string]string{"k7c7": "-k 7 -c 7", "all": "--time-limit 5s"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				one, _ := measureSolve(b, program, "geant2", demands(1), flags)
				ten, r := measureSolve(b, program, "geant2", demands(10), flags)
				testkit.AtMost(b, "times-memory", ten.PeakMB/one.PeakMB, 10)
				if name == "all" {
					b.ReportMetric(100*float64(r.Value-r.LowerBound)/float64(r.LowerBound), "gap-%")
				} else {
					testkit.AtMost(b, "times-time", ten.Wall.Seconds()/one.Wall.Seconds(), 10)
					b.ReportMetric(ten.Wall.Seconds(), "s")
				}
				b.ReportMetric(ten.PeakMB, "MB")
			}
		})
	}
}

func measureSolve(b *testing.B, program, network, demands, flags string) (testkit.Usage, *rsa.Result) {
	return solveBy(b, program, append([]string{network, "--demands", demands, "--threads", "2"}, strings.Fields(flags)...)...)
}

// BenchmarkLarge solves 200,000 connections on a grid of 2,000 nodes.
func BenchmarkLarge(b *testing.B) {
	const columns, nodes = 50, 2000
	rng, links, demands := rand.New(rand.NewPCG(1, 1)), []string{"source,target,km"}, []string{"source,target,gbps"}
	for n := range nodes {
		if n%columns > 0 {
			links = append(links, fmt.Sprint(n-1, ",", n, ",", 50+rng.IntN(100)))
		}
		if n >= columns {
			links = append(links, fmt.Sprint(n-columns, ",", n, ",", 50+rng.IntN(100)))
		}
		for range 100 {
			demands = append(demands, fmt.Sprint(n, ",", (n+1+rng.IntN(nodes-1))%nodes, ",", []int{10, 40, 100}[rng.IntN(3)]))
		}
	}
	program, network, list := testkit.Build(b), testkit.File(b, "links.csv", strings.Join(links, "\n")), testkit.File(b, "demands.csv", strings.Join(demands, "\n"))
	for name, flags := range map[string]string{"first-fit": "-k 1 -c 0", "all": "--time-limit 30s"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				usage, r := measureSolve(b, program, network, list, flags)
				b.ReportMetric(usage.Wall.Seconds(), "s")
				b.ReportMetric(usage.PeakMB, "MB")
				b.ReportMetric(float64(r.Value), "value")
				b.ReportMetric(float64(r.LowerBound), "bound")
			}
		})
	}
}
