package bench

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"symfree/internal/files/safefile"
	"symfree/internal/problem/routes"
	"symfree/internal/testkit"
	"symfree/rsa"
)

// mixed is GEANT2 with every field for routes and channels. The table "reach" ends at 2,500 km, and three
// nodes in four are regenerator sites. One link in ten is doubled by a longer one. One connection in five
// avoids a link, as many have a grid of 4, and as many tune to the lowest 300 slots, or to those above 150.
func mixed(mix string, seed uint64) *rsa.Instance {
	in, rng := instance("geant2", mix, int(seed)), rand.New(rand.NewPCG(seed, 1))
	in.Modulation, _ = rsa.BuiltinModulation("reach")
	in.Modulation.Name, in.Modulation.Levels = "short", in.Modulation.Levels[:3]
	in.RegeneratorSites = slices.DeleteFunc(slices.Clone(in.Nodes), func(string) bool { return rng.IntN(4) == 0 })
	in.Links, in.Connections = slices.Clone(in.Links), slices.Clone(in.Connections)
	for l, link := range in.Links {
		if rng.IntN(10) == 0 {
			in.Links[l].Parallel, link.Parallel, link.Km = 1, 2, new(*link.Km*1.2)
			in.Links = append(in.Links, link)
		}
	}
	for n := range in.Connections {
		c, link := &in.Connections[n], in.Links[rng.IntN(len(in.Links))]
		if rng.IntN(5) == 0 {
			c.Avoid = &rsa.Avoidance{Links: []rsa.LinkRef{{Source: link.Source, Target: link.Target}}}
		}
		if rng.IntN(5) == 0 {
			c.Grid = 4
		}
		if rng.IntN(5) == 0 {
			c.Tuning = []rsa.Span{[]rsa.Span{{First: 1, Last: 300}, {First: 151, Last: 5000}}[rng.IntN(2)]}
		}
	}
	for n, count := range testkit.Must(routes.FewestRegenerators(in, 3)) {
		in.Connections[n].Regenerators = count
	}
	in.Connections = slices.DeleteFunc(in.Connections, func(c rsa.Connection) bool { // that no route serves
		alone := *in
		alone.Connections = []rsa.Connection{c}
		_, err := rsa.NewProblem(&alone, rsa.Params{K: 1, AutoK: true})
		return err != nil
	})
	return in
}

func BenchmarkRoutesAndChannels(b *testing.B) {
	program := testkit.Build(b)
	for b.Loop() {
		worst := 0.0
		for seed, mix := range []string{"low", "uniform", "high"} {
			path := filepath.Join(b.TempDir(), "instance.json")
			testkit.Check(b, safefile.Render(path, mixed(mix, uint64(seed+1)).WriteJSON))
			_, r := solveBy(b, program, path, "-k", "auto", "--threads", "2", "--time-limit", "10s")
			worst = max(worst, gap(r))
			fmt.Printf("%s: %d connections, value %d, bound %d (%s), gap %.2f%%\n", mix, len(r.Assignments), r.Value, r.LowerBound, r.BoundProof, gap(r))
		}
		testkit.AtMost(b, "worst-gap-%", worst, 5)
	}
}
