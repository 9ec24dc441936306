package bench

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"symfree/internal/files/safefile"
	"symfree/internal/testkit"
	"symfree/rsa"
)

// partlyLit is GEANT2 with two fibres, and every eighth connection of first fit's plan pinned on its fibres.
func partlyLit() *rsa.Instance {
	in := instance("geant2", "high", 0)
	in.Links = slices.Clone(in.Links)
	for l := range in.Links {
		in.Links[l].Fibres = 2
	}
	for i, a := range solveOn(1, in, rsa.Params{K: 1}, 0).Assignments {
		if i%8 == 0 {
			in.Connections[i].Pin = &rsa.Pin{Path: a.Path, FirstSlot: a.FirstSlot, Fibres: a.Fibres}
		}
	}
	return in
}

// tooTall is GEANT2 with blocks so wide that its plan is packed in parts.
func tooTall() *rsa.Instance {
	in, rng := instance("geant2", "low", 0), rand.New(rand.NewPCG(1, 1))
	in.Connections = slices.Repeat(in.Connections, 8)
	for i := range in.Connections {
		c := &in.Connections[i]
		c.ID, c.Gbps, c.Slots = fmt.Sprint(i), 0, 20+rng.IntN(400)
	}
	return in
}

// BenchmarkSameBudget gives one thread of this build and of the second release the same turns on varied
// runs. The figures of a run are sums over three seeds. A numeric c must give the same values. With -c all,
// chance moves a run's by some percent either way, so only their geometric mean has a target.
func BenchmarkSameBudget(b *testing.B) {
	nsfnet, geant2 := instance("nsfnet", "uniform", 0), instance("geant2", "low", 1)
	runs := []struct {
		name  string
		in    *rsa.Instance
		flags string
	}{
		{"plain", instance("geant2", "uniform", 1), "-k 2 --budget 500"},
		{"k auto", geant2, "-k auto --guard 2 --budget 500"},
		{"min-frag", geant2, "--objective min-frag --budget 600"},
		{"guard", geant2, "--guard 1 --budget 500"},
		{"protection", nsfnet, "--protect link -k auto --budget 500"},
		{"fibres", geant2, "--fibres 2 --guard 1 --budget 500"},
		{"blocking", nsfnet, "--objective min-blocking --slots 45 -k auto --budget 500"},
		{"protection and blocking", nsfnet, "--objective min-blocking --slots 90 --protect node --budget 500"},
		{"groups", nsfnet, "--disjoint 0-5,1-6,2-9 --disjoint 3-12,4-13 --objective min-frag --budget 500"},
		{"pins", partlyLit(), "--budget 500"},
		{"large", tooTall(), "--budget 2000"},
		{"numeric c", geant2, "-k 3 -c 12"},
		{"numeric c, min-frag", nsfnet, "-k 3 -c 7 --objective min-frag"},
		{"numeric c, blocking", nsfnet, "-k 3 -c 6 --objective min-blocking --slots 45"},
	}
	programs := []string{buildRelease(b, secondRelease), testkit.Build(b)}
	for b.Loop() {
		var total [2]time.Duration
		var ratios []float64
		for _, run := range runs {
			path := filepath.Join(b.TempDir(), "instance.json")
			testkit.Check(b, safefile.Render(path, run.in.WriteJSON))
			var cpu [2]time.Duration
			var values [2]int
			for n, side := range []int{0, 1, 1, 0, 0, 1} { // a shared host's speed drifts
				flags := fmt.Sprint(run.flags, " --threads 1 --time-limit 0 --seed ", n/2)
				usage, r := solveBy(b, programs[side], append([]string{path}, strings.Fields(flags)...)...)
				cpu[side], total[side], values[side] = cpu[side]+usage.CPU, total[side]+usage.CPU, values[side]+r.Value
			}
			fmt.Printf("%s: values %d, were %d; CPU %.2f s, was %.2f s\n", run.name, values[1], values[0], cpu[1].Seconds(), cpu[0].Seconds())
			if !strings.Contains(run.flags, "-c ") {
				ratios = append(ratios, float64(values[1])/float64(values[0]))
			} else if values[1] != values[0] {
				b.Errorf("%s: the values add up to %d, and did to %d", run.name, values[1], values[0])
			}
		}
		testkit.AtMost(b, "times-value", stat.GeometricMean(ratios, nil), 1.01)
		testkit.AtMost(b, "times-CPU", total[1].Seconds()/total[0].Seconds(), 1.05)
	}
}
