package rsa_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

func randomPacking(t *rapid.T, links int) *rsa.Packing {
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "packing"), 0))
	k := &rsa.Packing{Links: make([]int64, links), Unit: 1 + rng.IntN(2)*rng.IntN(4)}
	for l := range k.Links {
		k.Links[l] = rng.Int64N(2) * rng.Int64N(4)
	}
	for n := rng.IntN(4); n > 0 && links >= 3; n-- {
		set := rsa.OddSet{Weight: 1 + rng.Int64N(9)}
		for _, l := range rng.Perm(links)[:3+2*rng.IntN((links-1)/2)] {
			set.Links = append(set.Links, int32(l))
		}
		k.Sets = append(k.Sets, set)
	}
	return k
}

// plainBound reads the inequality slot by slot and route by route, for one guard band.
func plainBound(p *rsa.Problem, k *rsa.Packing) int {
	weigh := func(has func(link int32) bool) (sum int64) {
		for l, w := range k.Links {
			if has(int32(l)) {
				sum += w
			}
		}
		for _, set := range k.Sets {
			sum += set.Weight * int64(len(slices.DeleteFunc(slices.Clone(set.Links), func(l int32) bool { return !has(l) }))/2)
		}
		return sum
	}
	need, floor, guard := int64(0), 0, p.Instance.Guard.Default
	for _, d := range p.Demands {
		least, narrowest := int64(math.MaxInt64), math.MaxInt
		for _, r := range d.Routes {
			least = min(least, int64((r.Slots+guard)/k.Unit)*weigh(func(l int32) bool { return slices.Contains(r.Links, l) }))
			narrowest = min(narrowest, r.Slots)
		}
		need, floor = need+least, max(floor, narrowest+max(d.PinnedSlot-1, 0))
	}
	slot := 0
	for need > 0 {
		slot += k.Unit
		need -= weigh(func(l int32) bool {
			return !slices.ContainsFunc(p.Reserved[l], func(s rsa.Span) bool { return s.First <= slot && slot <= s.Last+guard })
		})
	}
	return max(floor, slot-guard)
}

func TestPackingBoundIsThePlainInequalityOverAllRoutes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := oracle.Problem(t, oracle.Shape{Connections: 12, Width: 5, K: 1, AutoK: true, Sparse: rapid.Bool().Draw(t, "sparse")}).Instance
		in.Guard.Pairs, in.Modulation = nil, &rsa.Modulation{Gbps: []float64{100}, Levels: []rsa.Level{
			{MaxHops: 2, MaxKm: 200, Slots: []int{1}}, {MaxKm: 300, Slots: []int{3}}, {Slots: []int{4}}}}
		for i := range in.Connections {
			if c := &in.Connections[i]; c.Slots > 2 && c.Pin == nil {
				c.Slots, c.Gbps = 0, 100
			}
		}
		p, err := rsa.NewProblem(in, rsa.Params{K: 1, AutoK: true})
		if err != nil {
			t.Skip("its pins needed their own guard bands")
		}
		k := randomPacking(t, len(in.Links))
		if got, want := testkit.Must(p.PackingBound(k)), plainBound(oracle.AnyRoute(p), k); got != want {
			t.Fatalf("%+v proves %d, want %d", k, got, want)
		}
	})
}

func TestNoPackingProvesMoreThanBruteForceFinds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, oracle.Shape{Connections: 5, Width: 3, K: 2, AutoK: true, Sparse: true, Rates: true})
		p.Params.Objective = rsa.MinMax
		bound := 0
		for range 20 {
			bound = max(bound, testkit.Must(p.PackingBound(randomPacking(t, len(p.Instance.Links)))))
		}
		if best := oracle.BruteForce(oracle.AnyRoute(p), bound-1); best < bound {
			t.Fatalf("bound %d, but a plan has %d", bound, best)
		}
	})
}

// Three connections of 4 slots meet pairwise at the hub of a star, with a spare leaf.
const star = `{"format": 1, "nodes": ["hub", "a", "b", "c", "d"], "links": [
	{"source": "hub", "target": "a"}, {"source": "hub", "target": "b"}, {"source": "hub", "target": "c"}, {"source": "hub", "target": "d"}],
	"connections": [{"id": "x", "source": "a", "target": "b", "slots": 4}, {"id": "y", "source": "b", "target": "c", "slots": 4},
	{"id": "z", "source": "c", "target": "a", "slots": 4}]}`

func TestAChangedPackingIsRefused(t *testing.T) {
	p := testkit.Must(rsa.NewProblem(parse(star), rsa.Params{K: 1, AutoK: true}))
	result := func() *rsa.Result {
		return p.Result(&rsa.Plan{Route: make([]int32, 3), FirstSlot: []int32{1, 5, 9}, Value: 12, Highest: 12},
			rsa.Bound{Highest: 12, Proof: rsa.ProofPacking, Weights: []int64{1, 0, 0, 0},
				Packing: &rsa.Packing{Links: make([]int64, 4), Sets: []rsa.OddSet{{Links: []int32{0, 1, 2}, Weight: 5}}, Unit: 1}}, rsa.Coverage{})
	}
	if r := result(); r.Status != rsa.Optimal || r.Certificate.Bound != 8 || r.Certificate.Packing.Bound != 12 {
		t.Fatalf("%s with %+v", r.Status, r.Certificate)
	}
	testkit.Check(t, p.Verify(result()))
	spare := rsa.LinkRef{Source: "hub", Target: "d"}
	for want, change := range map[string]func(*rsa.Result, *rsa.PackingCertificate){
		"prove a bound of 12, not 13": func(_ *rsa.Result, k *rsa.PackingCertificate) { k.Bound++ },
		"prove a bound of 4, not 12":  func(_ *rsa.Result, k *rsa.PackingCertificate) { k.OddSets[0].Links[0] = spare },
		"prove a bound of 9, not 12":  func(_ *rsa.Result, k *rsa.PackingCertificate) { k.Unit = 3 },
		"prove a bound of 10, not 12": func(_ *rsa.Result, k *rsa.PackingCertificate) {
			k.Weights = []rsa.LinkWeight{{Source: "hub", Target: "d", Weight: 1}}
		},
		"the unit is 0":                 func(_ *rsa.Result, k *rsa.PackingCertificate) { k.Unit = 0 },
		"must be an odd number":         func(_ *rsa.Result, k *rsa.PackingCertificate) { k.OddSets[0].Links = append(k.OddSets[0].Links, spare) },
		"of different links":            func(_ *rsa.Result, k *rsa.PackingCertificate) { k.OddSets[0].Links[0] = k.OddSets[0].Links[1] },
		"must not be negative":          func(_ *rsa.Result, k *rsa.PackingCertificate) { k.OddSets[0].Weight = -5 },
		"nor add up to more":            func(_ *rsa.Result, k *rsa.PackingCertificate) { k.OddSets[0].Weight = math.MaxInt64 },
		"has no link":                   func(_ *rsa.Result, k *rsa.PackingCertificate) { k.OddSets[0].Links[0].Source = "b" },
		"and the limit is 64":           func(_ *rsa.Result, k *rsa.PackingCertificate) { k.OddSets = slices.Repeat(k.OddSets, 65) },
		"certificate does not prove it": func(r *rsa.Result, _ *rsa.PackingCertificate) { r.Certificate.Packing = nil },
		"12, but the certificate":       func(r *rsa.Result, _ *rsa.PackingCertificate) { r.BoundProof = rsa.ProofWeights },
	} {
		r := result()
		change(r, r.Certificate.Packing)
		if err := p.Verify(r); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
