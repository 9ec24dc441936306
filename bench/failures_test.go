package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sort"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"symfree/internal/formats"
	"symfree/internal/testkit"
	"symfree/rsa"
)

// usnetSweep plans uniform traffic on usnet, and returns the command that cuts its links with a tenth of the slots to spare.
func usnetSweep(b *testing.B, program string, seed int) []string {
	network, plan := filepath.Join(folder(b, "SMALL"), "usnet_ptrnet.json"), filepath.Join(b.TempDir(), "plan.json")
	testkit.Must(testkit.Measure(program, "solve", network, "--traffic", "uniform", "--seed", fmt.Sprint(seed), "-k", "auto", "--threads", "1", "--budget", "2000", "-o", plan))
	return []string{"failures", network, plan, "--slots", fmt.Sprint(math.Ceil(float64(testkit.Must(formats.ReadResult(plan)).HighestSlot) / 0.9))}
}

// sweep runs a command in a new folder, and returns what it took and the percentage of its rows that are optimal.
func sweep(b *testing.B, program string, command []string, flags ...string) (testkit.Usage, float64) {
	dir := b.TempDir()
	usage := testkit.Must(testkit.Measure(program, slices.Concat(command, flags, []string{"--out", dir})...))
	table := string(testkit.Must(os.ReadFile(filepath.Join(dir, "failures.csv"))))
	return usage, 100 * float64(strings.Count(table, ",optimal\n")) / float64(strings.Count(table, "\n")-1)
}

func BenchmarkCuts(b *testing.B) {
	folder(b, "SMALL")
	program := testkit.Build(b)
	for seed := 1; seed <= 3; seed++ {
		b.Run(fmt.Sprint("seed", seed), func(b *testing.B) {
			command := usnetSweep(b, program, seed)
			for b.Loop() {
				usage, proved := sweep(b, program, command, "--threads", fmt.Sprint(threads))
				testkit.AtMost(b, "s", usage.Wall.Seconds(), 10)
				testkit.AtLeast(b, "proved-%", proved, 90)
			}
		})
	}
}

// BenchmarkPairsOnWorkers compares the CPU time of all pairs of usnet's links on 16 worker processes and on one, each with its coordinator.
func BenchmarkPairsOnWorkers(b *testing.B) {
	folder(b, "SMALL")
	program := testkit.Build(b)
	command := append(usnetSweep(b, program, 1), "--pairs", "--budget", "100", "--prepare", "--out")
	cpu := func(workers int) (seconds float64) {
		dir, usages := b.TempDir(), make([]testkit.Usage, 1+workers)
		testkit.Must(testkit.Measure(program, append(command, dir)...))
		var running sync.WaitGroup
		for i := range usages {
			role := []string{"worker", "--threads", "1"}
			if i == 0 {
				role = []string{"coordinator"}
			}
			running.Go(func() { usages[i] = testkit.Must(testkit.Measure(program, append(role, "--run-dir", dir)...)) })
		}
		running.Wait()
		for _, usage := range usages {
			seconds += usage.CPU.Seconds()
		}
		return seconds
	}
	for b.Loop() {
		one := cpu(1)
		testkit.AtMost(b, "times-CPU", cpu(16)/one, 1.15)
		b.ReportMetric(one, "CPU-s")
	}
}

// nearAndLarge returns demands as CSV, drawn so that large nodes and near pairs talk more.
func nearAndLarge(in *rsa.Instance, demands int) string {
	rng, g := rand.New(rand.NewPCG(1, 1)), simple.NewWeightedUndirectedGraph(0, math.Inf(1))
	for _, l := range in.Links {
		g.SetWeightedEdge(g.NewWeightedEdge(simple.Node(slices.Index(in.Nodes, l.Source)), simple.Node(slices.Index(in.Nodes, l.Target)), *l.Km))
	}
	km, sizes := path.DijkstraAllPaths(g), make([]float64, len(in.Nodes))
	var pairs []string
	var upTo []float64
	total := 0.0
	for a := range in.Nodes {
		sizes[a] = math.Pow(1-rng.Float64(), -1/1.5)
		for z := range a {
			total += sizes[a] * sizes[z] / math.Pow(200+km.Weight(int64(a), int64(z)), 1.5)
			pairs, upTo = append(pairs, fmt.Sprintf(`"%s","%s"`, in.Nodes[a], in.Nodes[z])), append(upTo, total)
		}
	}
	rows := []string{"source,target,gbps"}
	for range demands {
		rows = append(rows, fmt.Sprint(pairs[sort.SearchFloat64s(upTo, rng.Float64()*total)], ",", []int{100, 100, 400, 400, 1000}[rng.IntN(5)]))
	}
	return strings.Join(rows, "\n")
}

// BenchmarkOperatorCuts cuts each link under 3,000 demands on North America, with backups and without.
func BenchmarkOperatorCuts(b *testing.B) {
	network := filepath.Join(folder(b, "LARGE"), "north_america_nosc.json")
	in, _, err := formats.Load(formats.Source{Input: network})
	testkit.Check(b, err)
	program, demands := testkit.Build(b), testkit.File(b, "demands.csv", nearAndLarge(in, 3000))
	for name, flags := range map[string]string{"protected": "--protect link", "bare": ""} {
		b.Run(name, func(b *testing.B) {
			plan := filepath.Join(b.TempDir(), "plan.json")
			testkit.Must(testkit.Measure(program, append([]string{"solve", network, "--demands", demands, "-o", plan},
				strings.Fields("-k auto --modulation reach --fibres 4 --slots 384 --objective min-blocking --time-limit 15s "+flags)...)...))
			for b.Loop() {
				usage, proved := sweep(b, program, []string{"failures", network, plan, "--demands", demands}, "--threads", fmt.Sprint(threads))
				b.ReportMetric(proved, "proved-%")
				b.ReportMetric(usage.Wall.Seconds(), "s")
				if name == "protected" {
					testkit.AtMost(b, "s", usage.Wall.Seconds(), 60)
				}
			}
		})
	}
}
