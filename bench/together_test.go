package bench

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"symfree/internal/cluster/rundir"
	"symfree/internal/formats"
	"symfree/internal/testkit"
	"symfree/rsa"
)

// reached returns the seconds after which a search held a value, or infinity.
func reached(r *rsa.Result, value int) float64 {
	if at := slices.IndexFunc(r.History, func(m rsa.Moment) bool { return m.Value <= value }); at >= 0 {
		return r.History[at].Seconds
	}
	return math.Inf(1)
}

// BenchmarkTogether sets worker processes against one thread, and that against one thread of
// the first release. The workers share two cores, so each has only a share of the run's time.
// A speed-up is the time that one thread needs for their value, over that share; if one thread
// never gets there, its whole time counts, and the speed-up is at least that.
func BenchmarkTogether(b *testing.B) {
	const alone, together = 60, 30 // seconds
	runs := []struct {
		name string
		args []string
	}{
		{"conus75, k=4", backbone(b, "conus75", "--seed 1 -k 4")},
		{"conus75, k auto", backbone(b, "conus75", "--seed 1 -k auto")},
		{"tataind, k auto", backbone(b, "tataind", "--seed 1 -k auto")},
		{"GEANT2, min-frag", strings.Fields("geant2 --traffic uniform --seed 1 --objective min-frag")},
		{"Y.4.100.1", rwa(b, "Y.4.100.1", "")},
	}
	programs := []string{buildRelease(b, firstRelease), testkit.Build(b)}
	for b.Loop() {
		var sooner []float64
		speedUps := map[int][]float64{}
		for _, run := range runs {
			var one [2]*rsa.Result
			var running sync.WaitGroup
			for side, program := range programs {
				running.Go(func() {
					_, one[side] = solveBy(b, program, slices.Concat(run.args, []string{"--threads", "1", "--time-limit", fmt.Sprint(alone, "s")})...)
				})
			}
			running.Wait()
			sooner = append(sooner, alone/reached(one[1], one[0].Value))
			fmt.Printf("%s: the release holds %d; one thread has that %.1f times sooner, and ends at %d with bound %d\n",
				run.name, one[0].Value, sooner[len(sooner)-1], one[1].Value, one[1].LowerBound)
			for _, workers := range []int{16, 64} {
				usages, dir := cluster(b, programs[1], workers, slices.Concat(run.args, []string{"--time-limit", fmt.Sprint(together, "s")}))
				r, share := testkit.Must(formats.ReadResult(dir.Path(rundir.ResultFile))), float64(threads*together)/float64(workers)
				speedUp := min(reached(one[1], r.Value), alone) / min(share, share*r.Seconds/together)
				speedUps[workers] = append(speedUps[workers], speedUp)
				fmt.Printf("  %d workers: %d, speed-up %.1f; %d messages, coordinator %.1f s of CPU; %+v\n",
					workers, r.Value, speedUp, testkit.Must(dir.ReadStatus()).Messages, usages[0].CPU.Seconds(), r.Gains)
			}
		}
		testkit.AtLeast(b, "least-sooner", slices.Min(sooner), 6)
		testkit.AtLeast(b, "16-median", median(speedUps[16]), 10)
		testkit.AtLeast(b, "16-least", slices.Min(speedUps[16]), 6)
		testkit.AtLeast(b, "64-median", median(speedUps[64]), 25)
	}
}
