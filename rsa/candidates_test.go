package rsa_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

// drawCrowded draws one connection on a network with many paths, and gives it every kind of limit together, via nodes most often.
func drawCrowded(t *rapid.T) (*rsa.Instance, rsa.Params) {
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), rapid.Uint64().Draw(t, "stream")))
	in := oracle.Network(rng, 6+rng.IntN(4), rng.IntN(4) == 0)
	stops := rng.Perm(len(in.Nodes))
	c := rsa.Connection{ID: "x", Source: in.Nodes[stops[0]], Target: in.Nodes[stops[1]], Slots: 1, MaxHops: []int{4, 6, 99}[rng.IntN(3)]}
	for _, n := range stops[2:][:rng.IntN(4)] {
		c.Via = append(c.Via, in.Nodes[n])
	}
	if rng.IntN(3) == 0 {
		c.MaxKm = float64(100 * (3 + rng.IntN(9)))
	}
	for l := range in.Links {
		in.Links[l].GSNRdB = new(float64(17 + rng.IntN(10)))
		if rng.IntN(5) == 0 {
			in.Links[l].Risks = &[]string{fmt.Sprint("r", rng.IntN(2))}
		}
	}
	if rng.IntN(3) == 0 {
		c.Slots, c.Gbps, c.Modulation = 0, 1, &rsa.Modulation{Gbps: []float64{1}, Levels: []rsa.Level{{MaxHops: 3, Slots: []int{1}}, {MinGSNRdB: 13, Slots: []int{2}}}}
	}
	in.Connections = []rsa.Connection{c}
	return in, rsa.Params{K: 1 + rng.IntN(12), Metric: []rsa.Metric{rsa.ByHops, rsa.ByKm}[rng.IntN(2)]}
}

// ranked returns every path that the first connection may take beside some others, shortest first.
func ranked(in *rsa.Instance, metric rsa.Metric, backup bool, by rsa.Disjointness, others ...[]string) []rsa.Path {
	paths := slices.DeleteFunc(oracle.Allowed(in, in.Connections[0], backup), func(path rsa.Path) bool {
		return slices.ContainsFunc(others, func(other []string) bool { return !oracle.Disjoint(in, path.Nodes, other, by) })
	})
	slices.SortFunc(paths, func(a, b rsa.Path) int {
		hops, km := len(a.Nodes)-len(b.Nodes), cmp.Compare(oracle.Km(in, a.Nodes), oracle.Km(in, b.Nodes))
		if metric == rsa.ByKm {
			hops, km = km, hops
		}
		return cmp.Or(hops, km, slices.Compare(a.Nodes, b.Nodes))
	})
	return paths
}

func pathsOf(p *rsa.Problem, demand int) (paths []rsa.Path) {
	for _, r := range p.Demands[demand].Routes {
		paths = append(paths, rsa.Path{Nodes: oracle.Nodes(p.Instance, p.Instance.Connections[0].Source, r), Slots: r.Slots})
	}
	return paths
}

func samePath(a, b rsa.Path) bool { return a.Slots == b.Slots && slices.Equal(a.Nodes, b.Nodes) }

func TestTheCandidatesOfOneLegAreTheShortestAllowedPaths(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in, params := drawCrowded(t)
		c, by := &in.Connections[0], []rsa.Disjointness{rsa.ByLink, rsa.ByNode}[rapid.IntRange(0, 1).Draw(t, "by")]
		want := ranked(in, params.Metric, false, by)
		switch kind := rapid.IntRange(0, 3).Draw(t, "kind"); {
		case kind == 0 && len(want) > 0: // the backup of a pin
			lit := want[len(want)/2].Nodes
			c.Protection, c.Pin = by, &rsa.Pin{Path: lit, FirstSlot: 1}
			want = ranked(in, params.Metric, true, by, lit)
		case kind == 1: // in a group with a pin
			lit := []string{in.Links[0].Source, in.Links[0].Target}
			want = ranked(in, params.Metric, false, by, lit)
			in.Connections = append(in.Connections, rsa.Connection{ID: "lit", Source: lit[0], Target: lit[1], Slots: 1, Pin: &rsa.Pin{Path: lit, FirstSlot: 1}})
			in.Disjoint = []rsa.Group{{Connections: []string{"x", "lit"}, By: by}}
		}
		p, err := rsa.NewProblem(in, params)
		if len(want) == 0 && err != nil {
			return
		}
		testkit.Check(t, err)
		if got := pathsOf(p, 0); !slices.EqualFunc(got, want[:min(params.K, len(want))], samePath) {
			t.Fatalf("%v, want the first %d of %v", got, params.K, want)
		}
	})
}

func TestAProtectedConnectionHasEachOfItsShortestPathsThatCanBeProtected(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in, params := drawCrowded(t)
		by := []rsa.Disjointness{rsa.ByLink, rsa.ByNode}[rapid.IntRange(0, 1).Draw(t, "by")]
		in.Connections[0].Protection = by
		p, err := rsa.NewProblem(in, params)
		if (err == nil) != routable(in) {
			t.Fatalf("it can be routed: %v; but the fault is %v", err != nil, err)
		}
		if err != nil {
			return
		}
		shortest, works, backups := ranked(in, params.Metric, false, by), pathsOf(p, 0), pathsOf(p, 1)
		has := func(paths []rsa.Path, path rsa.Path) bool {
			return slices.ContainsFunc(paths, func(other rsa.Path) bool { return samePath(path, other) })
		}
		for _, work := range shortest[:min(params.K, len(shortest))] {
			if partners := ranked(in, params.Metric, true, by, work.Nodes); len(partners) > 0 && (!has(works, work) || !has(backups, partners[0])) {
				t.Fatalf("%v and %v lack %v and its shortest partner %v", works, backups, work, partners[0])
			}
		}
		spares := ranked(in, params.Metric, true, by)
		if slices.ContainsFunc(works, func(path rsa.Path) bool { return !has(shortest, path) }) || slices.ContainsFunc(backups, func(path rsa.Path) bool { return !has(spares, path) }) {
			t.Fatalf("of %v and %v, some path is not allowed", works, backups)
		}
	})
}
