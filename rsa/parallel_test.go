package rsa_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

func TestParallelLinksAreCandidatesInAnyOrderOfTheLinks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		in := oracle.Instance(rng, oracle.Shape{Connections: 1, Width: 1, Parallel: true, Loose: true})
		c, k := &in.Connections[0], 1+rng.IntN(8)
		c.Paths, c.Slots, c.MaxHops = nil, 1, 4*rng.IntN(2)
		allowed := oracle.Allowed(in, *c, false)
		if len(allowed) == 0 {
			return
		}
		length := func(hops int, km float64) float64 { return 1e4*float64(hops) + km }
		var want []float64
		for _, path := range allowed {
			want = append(want, length(len(path.Nodes)-1, oracle.Km(in, path.Nodes, path.Parallel...)))
		}
		slices.Sort(want)
		candidates := func() (names []string) {
			for n, r := range testkit.Must(rsa.NewProblem(in, rsa.Params{K: k})).Demands[0].Routes {
				name, km := fmt.Sprint(oracle.Nodes(in, c.Source, r)), 0.0
				for _, l := range r.Links {
					name, km = fmt.Sprint(name, in.Links[l].Parallel), km+*in.Links[l].Km
				}
				if length(len(r.Links), km) != want[n] || slices.Contains(names, name) {
					t.Fatalf("path %d is %s, after %v", n+1, name, names)
				}
				names = append(names, name)
			}
			return names
		}
		before := candidates()
		slices.Reverse(in.Links)
		if after := candidates(); len(before) != min(k, len(want)) || !slices.Equal(before, after) {
			t.Fatalf("%v, and with the links reversed %v", before, after)
		}
	})
}
