package rsa_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/problem/routes"
	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

// drawFar draws one connection that most paths are too long for, on a network with few sites.
func drawFar(t *rapid.T) (*rsa.Instance, *rand.Rand) {
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), rapid.Uint64().Draw(t, "stream")))
	in := oracle.Network(rng, 5+rng.IntN(3), rng.IntN(4) == 0)
	in.Modulation = &rsa.Modulation{Gbps: []float64{100}}
	for range 3 {
		in.Modulation.Levels = append(in.Modulation.Levels, rsa.Level{MaxHops: rng.IntN(4), MaxKm: float64(100 * (1 + rng.IntN(4))), Slots: []int{1 + rng.IntN(4)}})
	}
	if rng.IntN(4) > 0 {
		in.RegeneratorSites = in.Nodes[2:][:rng.IntN(4)]
	}
	c := rsa.Connection{ID: "x", Source: in.Nodes[0], Target: in.Nodes[1], Gbps: 100, Regenerators: 1 + rng.IntN(3)}
	if rng.IntN(4) == 0 {
		c.Via = in.Nodes[4:5]
	}
	in.Connections = []rsa.Connection{c}
	return in, rng
}

func TestRegeneratedPathsAreTheShortestAtTheirWidths(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in, rng := drawFar(t)
		k, allowed := 1+rng.IntN(5), oracle.Allowed(in, in.Connections[0], false)
		p, err := rsa.NewProblem(in, rsa.Params{K: k, AutoK: true})
		if (err != nil) != (len(allowed) == 0) {
			t.Fatalf("%d paths are allowed, and the fault is %v", len(allowed), err)
		} else if err != nil {
			return
		}
		slices.SortFunc(allowed, func(a, b rsa.Path) int { return len(a.Nodes) - len(b.Nodes) })
		found := p.Demands[0].Routes
		if len(found) != min(k, len(allowed)) || len(found[len(found)-1].Links) != len(allowed[len(found)-1].Nodes)-1 {
			t.Fatalf("found %v of %v", found, allowed)
		}
		for _, path := range allowed {
			links := oracle.Links(in, path.Nodes)
			// Bounds on any route rest on this.
			within := func(r rsa.Reach) bool {
				return r.Slots <= path.Slots && (r.MaxHops == 0 || len(links) <= r.MaxHops) && (r.MaxKm == 0 || oracle.Km(in, path.Nodes) <= r.MaxKm)
			}
			if p.Width(0, links) != path.Slots || !slices.ContainsFunc(p.Reaches(0), within) {
				t.Fatalf("%v has the width %d, and the reaches are %v", path, p.Width(0, links), p.Reaches(0))
			}
		}
	})
}

func TestADemandGetsTheFewestRegeneratorsThatServeIt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in, rng := drawFar(t)
		c := &in.Connections[0]
		c.Regenerators, c.Protection = 0, []rsa.Disjointness{"", rsa.ByLink, rsa.ByNode}[rng.IntN(3)]
		got, want := testkit.Must(routes.FewestRegenerators(in, 2))[0], 0
		for c.Regenerators = len(in.Nodes); c.Regenerators >= 0 && routable(in); c.Regenerators-- {
			want = min(c.Regenerators, 2)
		}
		if got != want {
			t.Fatalf("it gets %d, want %d", got, want)
		}
	})
}

func TestTheVerifierChecksRegenerators(t *testing.T) {
	in := network("ab bc cd de", rsa.Connection{ID: "x", Source: "a", Target: "e", Gbps: 100, Regenerators: 3})
	in.RegeneratorSites = []string{"b", "c"}
	in.Modulation = &rsa.Modulation{Gbps: []float64{100}, Levels: []rsa.Level{{Name: "near", MaxKm: 200, Slots: []int{2}}, {Name: "far", MaxKm: 300, Slots: []int{3}}}}
	r := solved(t, in, rsa.Params{K: 1})
	a := &r.Assignments[0]
	if a.Slots != 2 || a.Modulation != "near" || !slices.Equal(a.Regenerators, []string{"c"}) {
		t.Fatalf("%+v", a)
	}
	for nodes, want := range map[string]string{"": "takes 1 regenerator, not 0", "b c": "takes 1 regenerator, not 2", "b": "segment 2", "d": "no regenerator site", "e": "not between", "c b": "not between"} {
		a.Regenerators = strings.Fields(nodes)
		if err := rsa.Verify(in, r); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("at %q: %v", nodes, err)
		}
	}
}

func TestTheSearchAndTheVerifierPriceRegeneratedPathsExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in, rng := drawFar(t)
		for n := range in.Modulation.Levels {
			in.Modulation.Levels[n].Slots[0] = 1
		}
		c := &in.Connections[0]
		c.Protection, in.Capacity = []rsa.Disjointness{"", rsa.ByLink}[rng.IntN(2)], 1
		in.Reserved = []rsa.Reservation{{First: 1, Last: 1}} // with no room, the bound is the lesser of its price and its worth
		c.Gbps, in.Modulation.Gbps[0] = 1000, 1000
		if !routable(in) {
			return
		}
		p, k := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, AutoK: true, Objective: rsa.MinBlocking})), &rsa.Packing{Unit: 1, Scale: 1}
		for range in.Links {
			k.Links = append(k.Links, max(0, rng.Int64N(12)-4))
		}
		want, quoted := int64(math.MaxInt64), int64(-1)
		eachRouting(in, nil, func(legs [][2]rsa.Path) bool {
			price := int64(0)
			for _, path := range legs[0][:p.Free] {
				for _, l := range oracle.Links(in, path.Nodes) {
					price += k.Links[l]
				}
			}
			want = min(want, price)
			return false
		})
		p.Quotes(k, []int64{math.MaxInt64, 0}, func(q rsa.Quote) { quoted = q.Price })
		if quoted != want && !p.Simple(0) {
			t.Fatalf("quoted %d, want %d", quoted, want)
		}
		// The bound rises in steps of the worths' divisor, which another connection makes 1.
		in.Connections = append(in.Connections, rsa.Connection{ID: "y", Source: in.Links[0].Source, Target: in.Links[0].Target, Slots: 1, MaxHops: 1})
		p = testkit.Must(rsa.NewProblem(in, p.Params))
		if bound := testkit.Must(p.PackingBound(k)); int64(bound) != want+min(k.Links[0], 1) {
			t.Fatalf("the verifier proves %d, and the price is %d", bound, want)
		}
	})
}
