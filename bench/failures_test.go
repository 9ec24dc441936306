package bench

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"symfree/internal/formats"
	"symfree/internal/testkit"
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

// BenchmarkOperatorCuts cuts each link under 3,000 demands on North America, with backups and without.
func BenchmarkOperatorCuts(b *testing.B) {
	var text strings.Builder
	testkit.Check(b, testkit.Operator(b, "north_america_nosc", 3000, 1).WriteJSON(&text))
	program, network := testkit.Build(b), testkit.File(b, "na3k.json", text.String())
	for name, flags := range map[string]string{"protected": "--protect link", "bare": ""} {
		b.Run(name, func(b *testing.B) {
			plan := filepath.Join(b.TempDir(), "plan.json")
			testkit.Must(testkit.Measure(program, append([]string{"solve", network, "-o", plan},
				strings.Fields("-k auto --modulation reach --fibres 4 --slots 384 --objective min-blocking --time-limit 15s "+flags)...)...))
			for b.Loop() {
				usage, proved := sweep(b, program, []string{"failures", network, plan}, "--threads", fmt.Sprint(threads))
				b.ReportMetric(proved, "proved-%")
				b.ReportMetric(usage.Wall.Seconds(), "s")
				if name == "protected" {
					testkit.AtMost(b, "s", usage.Wall.Seconds(), 60)
				}
			}
		})
	}
}
