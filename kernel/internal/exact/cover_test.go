package exact

import (
	"fmt"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/kernel/internal/bound"
	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
	"symfree/partition"
	"symfree/rsa"
)

func TestMain(m *testing.M) {
	testkit.SeedProperties("2000")
	m.Run()
}

var (
	crowded = oracle.Shape{Connections: 12, Width: 5, K: 3, C: 4}
	deep    = oracle.Shape{Connections: 9, Width: 4, K: 1, C: 6}
	paired  = oracle.Shape{Connections: 14, Width: 2, K: 1, C: 5, Pairs: true}
	twinned = oracle.Shape{Connections: 9, Width: 4, K: 2, C: 5, Twins: true}
	sparse  = oracle.Shape{Connections: 10, Width: 6, K: 2, C: 4, Sparse: true}
	wide    = oracle.Shape{Connections: 8, Width: 150, K: 2, C: 3} // blocks span several words

	planned     = oracle.Shape{Connections: 9, Width: 4, K: 2, C: 2, Rates: true, Planning: true}
	plannedDeep = oracle.Shape{Connections: 7, Width: 4, K: 1, C: 3, Twins: true, Planning: true}
	plannedWide = oracle.Shape{Connections: 7, Width: 90, K: 1, C: 2, Planning: true}
)

// bestOf starts from a made-up plan of this value.
func bestOf(m *model.Model, value int) *model.Best {
	return model.NewBest(m, &rsa.Plan{Value: value, Highest: value}, nil)
}

// coverInPieces covers the space in random ranges, in random order and in short
// turns, with no help from the probe. It returns the ledger.
func coverInPieces(t *rapid.T, m *model.Model, best *model.Best) *partition.Ledger {
	ledger, s := partition.NewLedger(m.Space().Size()), NewCoverer(m, best)
	if s.rules.load {
		s.SetPrices(bound.PriceHead(m))
	}
	budget := rapid.SampledFrom([]int{0, 3000, model.TurnWork}).Draw(t, "budget")
	twins := s.twins
	for _, r := range rapid.Permutation(m.Space().All().Split(rapid.IntRange(1, 7).Draw(t, "pieces"))).Draw(t, "order") {
		// A checkpoint may hold ranges that were covered without the rule on twins.
		s.twins = twins
		if rapid.IntRange(0, 3).Draw(t, "older") == 0 {
			s.twins = nil
		}
		for !r.Empty() {
			covered := s.Cover(r, budget)
			testkit.Check(t, ledger.Add(covered))
			r.Lo = covered.Hi
		}
	}
	if !ledger.Complete() {
		t.Fatalf("the ledger lacks %v", ledger.Gaps())
	}
	return ledger
}

func expectValue(t *rapid.T, p *rsa.Problem, best *model.Best, want int) {
	plan, _ := best.Get()
	testkit.Check(t, p.Check(plan))
	if plan.Value != want {
		t.Fatalf("value %d, want %d", plan.Value, want)
	}
}

func TestPrunedSearchEqualsEnumeration(t *testing.T) {
	t.Run("plain", func(t *testing.T) { equalsEnumeration(t, crowded, deep, paired, twinned, sparse, wide) })
	t.Run("planning", func(t *testing.T) { equalsEnumeration(t, planned, planned, plannedDeep, plannedDeep, plannedWide) })
	t.Run("channels", func(t *testing.T) {
		shapes := []oracle.Shape{crowded, deep, paired, twinned, wide, planned, plannedDeep}
		for n := range shapes {
			shapes[n].Channels = true
		}
		equalsEnumeration(t, shapes...)
	})
}

func equalsEnumeration(t *testing.T, shapes ...oracle.Shape) {
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, rapid.SampledFrom(shapes).Draw(t, "shape"))
		m, want := model.New(p), oracle.Algorithm1(p)
		best := model.NewBest(m, spectrum.FirstFit(m), nil)
		coverInPieces(t, m, best)
		expectValue(t, p, best, want)
		if want == rsa.NoPlan {
			return
		}

		// Every rule bites hardest when the best known is just one worse than the
		// optimum, and then one that cuts too much has nothing to hide behind.
		best = bestOf(m, want+1)
		coverInPieces(t, m, best)
		if best.Cost() > int64(want) {
			t.Fatalf("the optimum, %d, was pruned", want)
		}
		expectValue(t, p, best, want)
	})
}

func TestTheProbeStaysWithinTheSpace(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, rapid.SampledFrom([]oracle.Shape{crowded, planned, {Connections: 9, Width: 4, K: 2, C: 3, Channels: true}}).Draw(t, "shape"))
		m := model.New(p)
		best := model.NewBest(m, spectrum.FirstFit(m), nil)
		if !model.Is[model.Blocker](m.Objective) {
			NewProber(m, best, model.NewRandom(1, 1)).Improve(model.TurnWork / 10)
		}
		coverInPieces(t, m, best)
		expectValue(t, p, best, oracle.Algorithm1(p))
	})
}

func TestExhaustiveSearchesEveryCombination(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, oracle.Shape{Connections: 8, Width: 70, K: 2, C: 3})
		p.Params.Exhaustive = true
		m := model.New(p)
		best := model.NewBest(m, spectrum.FirstFit(m), nil)
		if ledger := coverInPieces(t, m, best); ledger.Searched() != m.Space().Size().Uint64() {
			t.Fatalf("searched %d of %v", ledger.Searched(), m.Space().Size())
		}
		expectValue(t, p, best, oracle.Algorithm1(p))
	})
}

func TestAnIndexIsTheCombinationThatUnrankNames(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := oracle.Problem(t, oracle.Shape{Connections: 30, Width: 40, K: 3, C: 25})
		p.Params.Exhaustive = true
		m := model.New(p)
		index := new(big.Int).SetBytes(rapid.SliceOfN(rapid.Byte(), 24, 24).Draw(t, "index"))
		routing, order, err := m.Space().Unrank(index.Mod(index, m.Space().Size()))
		testkit.Check(t, err)
		best := bestOf(m, model.NoCeiling)
		NewCoverer(m, best).Cover(partition.Range{Lo: index, Hi: new(big.Int).Add(index, big.NewInt(1))}, 0)
		expectValue(t, p, best, oracle.FirstFit(p, routing, order))
	})
}

// More waiting demands than the lookahead take another way through the order tree.
func TestOrdersBeyondTheLookahead(t *testing.T) {
	in := &rsa.Instance{Format: 1, Nodes: []string{"a", "b", "c"}, Links: []rsa.Link{{Source: "a", Target: "b"}, {Source: "b", Target: "c"}}}
	for i := range lookahead + 6 {
		ends := [][2]string{{"a", "b"}, {"a", "c"}, {"b", "c"}}[i%3]
		in.Connections = append(in.Connections, rsa.Connection{ID: string(rune('A' + i)), Source: ends[0], Target: ends[1], Slots: 1 + i%2})
	}
	p := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, C: len(in.Connections)}))
	m := model.New(p)
	best := bestOf(m, model.NoCeiling)
	s, rest := NewCoverer(m, best), m.Space().All()
	for !rest.Empty() {
		rest.Lo = s.Cover(rest, model.TurnWork).Hi
	}
	if plan, _ := best.Get(); p.Check(plan) != nil || plan.Value != int(slices.Max(m.BaseLoad(0))) {
		t.Fatalf("value %d, but a line packs to its load of %d; %v", plan.Value, slices.Max(m.BaseLoad(0)), p.Check(plan))
	}
}

func TestCliqueSearchIsExactOnSmallGraphs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := model.New(oracle.Problem(t, oracle.Shape{Connections: 10, Width: 9, K: 1}))
		meet := func(a, b int) bool {
			return slices.ContainsFunc(m.Routes[a][0].Links, func(l int32) bool { return slices.Contains(m.Routes[b][0].Links, l) })
		}
		var heaviest func(chosen []int, next int) int32
		heaviest = func(chosen []int, next int) (most int32) {
			for i := next; i < len(m.Routes); i++ {
				if !slices.ContainsFunc(chosen, func(j int) bool { return !meet(i, j) }) {
					most = max(most, m.Routes[i][0].Load+heaviest(append(chosen, i), i+1))
				}
			}
			return most
		}
		want, finder := heaviest(nil, 0), newCliqueFinder(m)
		under, _ := finder.exceeds(m.NewPlacement(), want-1)
		if over, _ := finder.exceeds(m.NewPlacement(), want); over || !under {
			t.Fatalf("the heaviest clique weighs %d; found above that: %v, at that: %v", want, over, under)
		}
	})
}

func TestTwinsAreSearchedInOneOrder(t *testing.T) {
	in := &rsa.Instance{Format: 1, Nodes: []string{"a", "b"}, Links: []rsa.Link{{Source: "a", Target: "b"}}, Reserved: []rsa.Reservation{{First: 22, Last: 22}}}
	for i := range 12 {
		in.Connections = append(in.Connections, rsa.Connection{ID: fmt.Sprint(i), Source: in.Nodes[i%2], Target: in.Nodes[1-i%2], Slots: 2})
	}
	m := model.New(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, C: 12})))
	best := bestOf(m, model.NoCeiling)
	if covered := NewCoverer(m, best).Cover(m.Space().All(), model.TurnWork); covered.Hi.Cmp(m.Space().Size()) != 0 || covered.Searched != 1 || best.Cost() != 26 {
		t.Fatalf("one turn covered %v, searched %d and found %d", covered.Range, covered.Searched, best.Cost())
	}
}
