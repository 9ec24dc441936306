package rsa_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/problem/routes"
	"symfree/internal/problem/schema"
	"symfree/internal/problem/verify"
	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

// priceOf reads the price of a path off a packing, for unit 1 and no guard band.
func priceOf(in *rsa.Instance, k *rsa.Packing, path rsa.Path) (sum int64) {
	if path.Nodes == nil {
		return 0
	}
	links := oracle.Links(in, path.Nodes)
	for _, l := range links {
		sum += k.Links[l]
	}
	for _, set := range k.Sets {
		sum += set.Weight * int64(len(slices.DeleteFunc(slices.Clone(links), func(l int32) bool { return !slices.Contains(set.Links, l) }))/2)
	}
	return sum * int64(path.Slots)
}

// priced poses an instance of one connection so that the verifier's bound is one more than its price. That
// is under min-blocking, with a worth above any price and every slot reserved.
func priced(in *rsa.Instance, k *rsa.Packing) *schema.Problem {
	in.Capacity, in.Reserved, in.Guard = 100, []rsa.Reservation{{First: 1, Last: 100}}, rsa.Guard{}
	p := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, AutoK: true, Objective: rsa.MinBlocking}))
	if p.Free > 0 {
		p.Demands[0].Worth, k.Scale = 1<<30, 1
		p.Demands = append(p.Demands, rsa.Demand{Routes: []rsa.Route{{}}, PinnedSlot: 1, Worth: 1}) // so that worths have no common divisor
	}
	return (*schema.Problem)(p)
}

// pricedAlone returns the least price of a connection on any route, as the search has it and as the verifier does.
func pricedAlone(in *rsa.Instance, k *rsa.Packing) (search, verifier int64) {
	p := priced(in, k)
	if p.Free == 0 {
		return math.MaxInt64, math.MaxInt64
	}
	prices, _ := routes.Of(p).LeastPrices((*schema.Packing)(k))
	return prices[0], int64(verify.Bound(p, (*schema.Packing)(k), 0)) - 1
}

func TestTheSearchAndTheVerifierEachFindTheLeastPrice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in, rng := drawPlanning(t)
		in = alone(in, 0)
		c := &in.Connections[0]
		if rng.IntN(2) == 0 {
			c.Protection = []rsa.Disjointness{rsa.ByLink, rsa.ByNode}[rng.IntN(2)]
		}
		for l := range in.Links {
			in.Links[l].Fibres = 1
		}
		slices.SortFunc(in.Modulation.Levels, func(a, b rsa.Level) int { return a.Slots[0] - b.Slots[0] }) // or a price may be lower
		k := randomPacking(t, len(in.Links))
		k.Unit = 1
		want := int64(math.MaxInt64)
		eachRouting(in, nil, func(legs [][2]rsa.Path) bool {
			want = min(want, priceOf(in, k, legs[0][0])+priceOf(in, k, legs[0][1]))
			return false
		})
		search, verifier := pricedAlone(in, k)
		// With regenerators, a path is priced at a width that it may not reach.
		if max(search, verifier) > want || c.Regenerators == 0 && min(search, verifier) != want {
			t.Fatalf("the search has %d and the verifier %d, want %d", search, verifier, want)
		}
	})
}

// ladder joins s to t by so many rungs in a row. On rung n the upper way weighs 2^n and the lower way is
// 2^n km long, so that no path is as light and as short as another.
func ladder(rungs int) (*rsa.Instance, *rsa.Packing) {
	in, k := &rsa.Instance{Format: 1, Nodes: []string{"n0"}}, &rsa.Packing{Unit: 1}
	for n := range rungs {
		from, to, upper, lower := fmt.Sprint("n", n), fmt.Sprint("n", n+1), fmt.Sprint("u", n), fmt.Sprint("l", n)
		in.Nodes = append(in.Nodes, to, upper, lower)
		for _, l := range []struct {
			a, b       string
			km, weight int64
		}{{from, upper, 0, 1 << n}, {upper, to, 0, 0}, {from, lower, 1 << n, 0}, {lower, to, 0, 0}} {
			in.Links, k.Links = append(in.Links, rsa.Link{Source: l.a, Target: l.b, Km: new(float64(l.km))}), append(k.Links, l.weight)
		}
	}
	in.Connections = []rsa.Connection{{ID: "x", Source: "n0", Target: in.Nodes[3*rungs-2], Slots: 1}}
	return in, k
}

func TestAPriceIsNeverTooHighWhereANodeHasTooManyLabels(t *testing.T) {
	const rungs, maxKm = 10, 100
	in, k := ladder(rungs)
	in.Connections[0].MaxKm = maxKm + 0.5
	in.Connections[0].Slots, in.Connections[0].Gbps = 0, 1
	in.Modulation = &rsa.Modulation{Gbps: []float64{1}, Levels: []rsa.Level{{Slots: []int{1}}}}
	// A second connection, of long reach, makes the search from their source tell all 1,024 paths apart.
	in.Connections = append(in.Connections, rsa.Connection{ID: "y", Source: "n0", Target: "u0", Slots: 1, MaxKm: 5000})
	in.Capacity, in.Reserved = 100, []rsa.Reservation{{First: 1, Last: 100}}
	p := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, AutoK: true, Objective: rsa.MinBlocking}))
	p.Demands[0].Worth, p.Demands[1].Worth, k.Scale = 1<<20, 1, 1
	const want = 1<<rungs - 1 - maxKm
	prices, _ := routes.Of((*schema.Problem)(p)).LeastPrices((*schema.Packing)(k))
	if verifier := testkit.Must(p.PackingBound(k)); prices[0] > want || verifier > want || verifier < 256 {
		t.Errorf("the search has %d and the verifier %d, want from 256 to %d", prices[0], verifier, want)
	}
	claim := func(bound int) error {
		r := p.Result(testkit.Must(p.PlanOf(blockAll(p))), rsa.Bound{Highest: bound, Proof: rsa.ProofPacking, Weights: make([]int64, len(k.Links)), Packing: k}, rsa.Coverage{})
		r.Status = rsa.Stopped
		return p.Verify(r)
	}
	if err := claim(want); err != nil {
		t.Errorf("the verifier should search until it confirms the true bound: %v", err)
	}
	if claim(want+1) == nil {
		t.Error("a false bound passed")
	}
}

func TestANoisyPathDoesNotHideAQuietOne(t *testing.T) {
	// By b, s reaches m for nothing, but is then too noisy for the free way on, by c.
	in := network("sb bm sa am mc ct md dt", rsa.Connection{ID: "x", Source: "s", Target: "t", Gbps: 1})
	in.Modulation = &rsa.Modulation{Gbps: []float64{1}, Levels: []rsa.Level{{MinGSNRdB: 18, Slots: []int{1}}}}
	for l, gsnr := range []float64{20, 40, 40, 40, 20, 40, 40, 40} {
		in.Links[l].GSNRdB = &gsnr
	}
	in.Links[6].Km, in.Links[2].Km = new(1.0), new(500.0) // so that the only candidate is the dearest
	if search, verifier := pricedAlone(in, &rsa.Packing{Unit: 1, Links: []int64{0, 0, 1, 0, 0, 0, 9, 0}}); search != 1 || verifier != 1 {
		t.Errorf("the search has %d and the verifier %d, want 1", search, verifier)
	}
}

// grid returns a square of nodes named by row and column, as "n2_5".
func grid(side int) *rsa.Instance {
	in := &rsa.Instance{Format: 1}
	name := func(row, column int) string { return fmt.Sprintf("n%d_%d", row, column) }
	for n := range side * side {
		row, column := n/side, n%side
		in.Nodes = append(in.Nodes, name(row, column))
		if column > 0 {
			in.Links = append(in.Links, rsa.Link{Source: name(row, column-1), Target: name(row, column), Km: new(100.0)})
		}
		if row > 0 {
			in.Links = append(in.Links, rsa.Link{Source: name(row-1, column), Target: name(row, column), Km: new(100.0)})
		}
	}
	return in
}

func TestAQuoteThatGivesUpIsStillALowerBound(t *testing.T) {
	gaveUp := 0
	for seed := range uint64(12) {
		in, rng := grid(7), rand.New(rand.NewPCG(seed, 0))
		stops := rng.Perm(len(in.Nodes))
		in.Connections = []rsa.Connection{{ID: "x", Source: in.Nodes[stops[0]], Target: in.Nodes[stops[1]], Via: []string{in.Nodes[stops[2]], in.Nodes[stops[3]]}, Slots: 1, Protection: rsa.ByNode}}
		p, err := rsa.NewProblem(in, rsa.Params{K: 1, AutoK: true})
		if err != nil {
			continue
		}
		k := &rsa.Packing{Unit: 1, Links: make([]int64, len(in.Links))}
		for l := range k.Links {
			k.Links[l] = rng.Int64N(3) * rng.Int64N(20)
		}
		known, quoted := int64(0), int64(0)
		for _, l := range slices.Concat(p.Demands[0].Routes[0].Links, p.Demands[1].Routes[0].Links) {
			known += k.Links[l]
		}
		p.Quotes(k, []int64{math.MaxInt64, 0}, func(q rsa.Quote) {
			if q.Paths == nil {
				gaveUp++
			}
			quoted = q.Price
		})
		if verifier := verify.Bound(priced(in, k), (*schema.Packing)(k), int(quoted)+1) - 1; verifier > int(known) || verifier < int(quoted) {
			t.Errorf("seed %d: quoted %d, and the verifier has %d, where a pair costs %d", seed, quoted, verifier, known)
		}
	}
	if gaveUp == 0 {
		t.Error("no quote gave up")
	}
}
