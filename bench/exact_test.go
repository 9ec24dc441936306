package bench

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"symfree/internal/cluster/rundir"
	"symfree/internal/files/safefile"
	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

func number(text string) float64 { return testkit.Must(strconv.ParseFloat(text, 64)) }

// exhaustiveRate returns the combinations that --exhaustive tries in a second.
func exhaustiveRate(threads int, in *rsa.Instance, limit time.Duration) float64 {
	r := solveOn(threads, in, rsa.Params{K: 7, C: 7, Exhaustive: true}, limit)
	return number(r.Space.Searched) / r.Seconds
}

func BenchmarkK7C7(b *testing.B) {
	for b.Loop() {
		var ms, speedUps []float64
		for _, in := range instances("nsfnet", "geant2") {
			r := solve(in, rsa.Params{K: 7, C: 7}, 0)
			ms = append(ms, 1000*r.Seconds)
			speedUps = append(speedUps, number(r.Space.Size)/exhaustiveRate(threads, in, 200*time.Millisecond)/r.Seconds)
		}
		testkit.AtMost(b, "median-ms", median(ms), 1)
		b.ReportMetric(slices.Max(ms), "slowest-ms")
		testkit.AtLeast(b, "median-speed-up", median(speedUps), 1e6)
	}
}

func BenchmarkK3C16(b *testing.B) {
	for b.Loop() {
		var seconds []float64
		for _, in := range instances("nsfnet", "geant2") {
			seconds = append(seconds, solve(in, rsa.Params{K: 3, C: 16}, 0).Seconds)
		}
		slices.Sort(seconds)
		b.ReportMetric(1000*median(seconds), "median-ms")
		b.ReportMetric(seconds[len(seconds)-2], "second-slowest-s")
		testkit.AtMost(b, "slowest-s", seconds[len(seconds)-1], 10)
	}
}

func BenchmarkFurther(b *testing.B) {
	for name, params := range map[string]rsa.Params{"k3c30": {K: 3, C: 30}, "k7c20": {K: 7, C: 20}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				var seconds []float64
				finished := 0.0
				for _, in := range instances("nsfnet", "geant2") {
					r := solve(in, params, 10*time.Second)
					seconds = append(seconds, r.Seconds)
					if r.Status != rsa.Stopped {
						finished++
					} else {
						b.Logf("%s is stopped at %d", in.Name, r.Value)
					}
				}
				testkit.AtLeast(b, "finished", finished, 34)
				b.ReportMetric(1000*median(seconds), "median-ms")
			}
		})
	}
}

// BenchmarkAgainstRelease makes sure that the paper's own searches stay as fast as they were.
func BenchmarkAgainstRelease(b *testing.B) {
	programs := []string{buildRelease(b, firstRelease), testkit.Build(b)}
	for b.Loop() {
		var searches [2][]float64
		var studies [2]float64
		for _, in := range instances("nsfnet", "geant2") {
			path, times := filepath.Join(b.TempDir(), "instance.json"), [2][]float64{}
			testkit.Check(b, safefile.Render(path, in.WriteJSON))
			for n := range 18 {
				_, r := solveBy(b, programs[n%2], path, "-k", "7", "-c", "7", "--threads", "2")
				times[n%2] = append(times[n%2], r.Seconds)
			}
			searches[0], searches[1] = append(searches[0], median(times[0])), append(searches[1], median(times[1]))
		}
		for _, side := range []int{0, 1, 1, 0} {
			studies[side] += testkit.Must(testkit.Measure(programs[side], "study", "paper", "--threads", "2", "--out", b.TempDir())).Wall.Seconds()
		}
		testkit.AtMost(b, "k7c7-time", median(searches[1])/median(searches[0]), 1.1)
		testkit.AtMost(b, "study-time", studies[1]/studies[0], 1.1)
	}
}

func BenchmarkFirstFit(b *testing.B) {
	for _, network := range []string{"nsfnet", "geant2"} {
		b.Run(network, func(b *testing.B) {
			for b.Loop() {
				in := instance(network, "uniform", 0)
				p, passes, began := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 7, C: 7})), 0.0, time.Now()
				for ; time.Since(began) < 2*time.Second; passes++ {
					oracle.FirstFit(p, nil, nil)
				}
				plain, fast := passes/time.Since(began).Seconds(), exhaustiveRate(1, in, 2*time.Second)
				b.ReportMetric(1e6/fast, "µs/pass")
				testkit.AtLeast(b, "times-plain", fast/plain, 5)
			}
		})
	}
}

// BenchmarkParallel times whole processes on exhaustive searches, which are the same
// work on any threads. A shared host's speed drifts, so the sides take turns.
func BenchmarkParallel(b *testing.B) {
	program := testkit.Build(b)
	search := func(c string) []string {
		return strings.Fields("nsfnet --traffic uniform --guard 3 --exhaustive -k 3 -c " + c)
	}
	local := func(threads, c string) float64 {
		return testkit.Must(testkit.Measure(program, append([]string{"solve", "--threads", threads}, search(c)...)...)).Wall.Seconds()
	}
	clusterTime := func(usages []testkit.Usage, _ rundir.Dir) time.Duration { return usages[0].Wall }
	for b.Loop() {
		var one, two float64
		for range 12 {
			one, two = one+local("1", "6"), two+local("2", "6")
		}
		testkit.AtLeast(b, "two-threads", one/two, 1.8)
		before, workers, after := local("1", "7"), clusterTime(cluster(b, program, 2, search("7"))).Seconds(), local("1", "7")
		testkit.AtLeast(b, "two-workers", (before+after)/2/workers, 1.7)
		b.ReportMetric((before+after)/2, "one-thread-s")
		b.ReportMetric(workers, "two-workers-s")
	}
}

func BenchmarkMemory(b *testing.B) {
	program := testkit.Build(b)
	for b.Loop() {
		var local, coordinator, worker float64
		for _, flags := range []string{"-c 7", "-c 64", "-c 561", "-c 561 --exhaustive", "-c all", "-c all --objective min-frag"} {
			search := strings.Fields("geant2 --traffic high --seed 1 -k 7 --time-limit 3s " + flags)
			local = max(local, testkit.Must(testkit.Measure(program, append([]string{"solve"}, search...)...)).PeakMB)
			usages, _ := cluster(b, program, 2, search)
			coordinator, worker = max(coordinator, usages[0].PeakMB), max(worker, usages[1].PeakMB, usages[2].PeakMB)
		}
		testkit.AtMost(b, "solve-MB", local, 100)
		testkit.AtMost(b, "coordinator-MB", coordinator, 100)
		testkit.AtMost(b, "worker-MB", worker, 100)
	}
}

func BenchmarkStudy(b *testing.B) {
	program := testkit.Build(b)
	for b.Loop() {
		usage := testkit.Must(testkit.Measure(program, "study", "paper", "--threads", "2", "--out", b.TempDir()))
		testkit.AtMost(b, "s", usage.Wall.Seconds(), 30)
	}
}
