package rsa_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/problem/schema"
	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

// drawPlanning draws an instance without pins, guard pairs or listed paths.
func drawPlanning(t *rapid.T) (*rsa.Instance, *rand.Rand) {
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), rapid.Uint64().Draw(t, "stream")))
	in := oracle.Instance(rng, oracle.Shape{Connections: 4, Width: 3, Rates: true, Planning: true, Loose: true, Sparse: rng.IntN(3) == 0})
	in.Guard.Pairs, in.Capacity = nil, 0
	for i := range in.Connections {
		if c := &in.Connections[i]; c.Paths != nil {
			c.Paths, c.Slots = nil, 2
		}
	}
	return in, rng
}

// eachRouting visits the working path and any backup of each connection, until visit says that it has found what it wants.
func eachRouting(in *rsa.Instance, chosen [][2]rsa.Path, visit func([][2]rsa.Path) bool) bool {
	if len(chosen) == len(in.Connections) {
		return visit(chosen)
	}
	c, backups := in.Connections[len(chosen)], []rsa.Path{{}}
	if c.Protection != "" {
		backups = oracle.Allowed(in, c, true)
	}
	for _, work := range oracle.Allowed(in, c, false) {
		apart := true
		for n, legs := range chosen {
			for _, g := range in.Disjoint {
				apart = apart && (!slices.Contains(g.Connections, c.ID) || !slices.Contains(g.Connections, in.Connections[n].ID) || oracle.Disjoint(in, work.Nodes, legs[0].Nodes, g.By))
			}
		}
		for _, backup := range backups {
			if apart && (c.Protection == "" || oracle.Disjoint(in, work.Nodes, backup.Nodes, c.Protection)) && eachRouting(in, append(chosen, [2]rsa.Path{work, backup}), visit) {
				return true
			}
		}
	}
	return false
}

func routable(in *rsa.Instance) bool {
	return eachRouting(in, nil, func([][2]rsa.Path) bool { return true })
}

func alone(in *rsa.Instance, connection int) *rsa.Instance {
	one := *in
	one.Connections, one.Disjoint = in.Connections[connection:][:1], nil
	return &one
}

func TestAnInstanceIsRefusedOnlyIfItCannotBeRouted(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in, rng := drawPlanning(t)
		each := true
		for n := range in.Connections {
			each = each && routable(alone(in, n))
		}
		if _, err := rsa.NewProblem(in, rsa.Params{K: 1 + rng.IntN(3), AutoK: true}); (err == nil) != (each && routable(in)) {
			t.Fatalf("it can be routed: %v; but the fault is %v", err != nil, err)
		}
	})
}

func TestAQuoteIsTheLeastPriceOfAnyRoutes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in, rng := drawPlanning(t)
		in = alone(in, 0)
		c := &in.Connections[0]
		c.Protection, in.Guard.Default = []rsa.Disjointness{rsa.ByLink, rsa.ByNode}[rng.IntN(2)], 0
		slices.SortFunc(in.Modulation.Levels, func(a, b rsa.Level) int { return a.Slots[0] - b.Slots[0] }) // or a quote may be lower
		p, err := rsa.NewProblem(in, rsa.Params{K: 1, AutoK: true})
		if err != nil {
			return
		}
		k := &rsa.Packing{Unit: 1, Sets: []rsa.OddSet{{Links: []int32{0, 1, 2}, Weight: rng.Int64N(9)}}}
		for range in.Links {
			k.Links = append(k.Links, max(0, rng.Int64N(12)-4))
		}
		price := func(path rsa.Path) (sum int64) {
			inSet := int64(0)
			for _, l := range oracle.Links(in, path.Nodes) {
				sum, inSet = sum+k.Links[l], inSet+int64(min(1, max(0, 3-l)))
			}
			return (sum + inSet/2*k.Sets[0].Weight) * int64(path.Slots)
		}
		want, got := int64(math.MaxInt64), int64(-1)
		eachRouting(in, nil, func(legs [][2]rsa.Path) bool { want = min(want, price(legs[0][0])+price(legs[0][1])); return false })
		p.Quotes(k, []int64{math.MaxInt64, 0}, func(q rsa.Quote) { got = q.Price })
		if got > want || got < want && c.Regenerators == 0 { // with those, a quote may take a path for narrower than it is
			t.Fatalf("quoted %d, want %d", got, want)
		}
	})
}

// blockAll returns the result of a plan that blocks all that it can.
func blockAll(p *rsa.Problem) *rsa.Result {
	plan := testkit.Must(p.PlanOf(&rsa.Result{Blocked: func() (all []rsa.Blocked) {
		for _, c := range p.Instance.Connections {
			all = append(all, rsa.Blocked{ID: c.ID})
		}
		return all
	}()}))
	return p.Result(plan, rsa.Bound{}, rsa.Coverage{})
}

func TestEachBlockedConnectionHasTheFirstReasonThatApplies(t *testing.T) {
	seen := map[rsa.Reason]bool{}
	rapid.Check(t, func(t *rapid.T) {
		in, rng := drawPlanning(t)
		in.Capacity, in.Links = 5, in.Links[rng.IntN(2):]
		in.Reserved = nil
		if in.Validate() != nil {
			t.Skip("a connection avoids the link that is gone")
		}
		for n, b := range blockAll(testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1 + rng.IntN(2), Objective: rsa.MinBlocking}))).Blocked {
			want := rsa.NoSpectrum
			switch c := in.Connections[n]; {
			case oracle.AllPaths(in, c.Source, c.Target) == nil:
				want = rsa.NoPath
			case len(oracle.Allowed(in, c, false)) == 0:
				want = rsa.OutOfReach
			case !routable(alone(in, n)):
				want = rsa.NotDisjoint
			}
			seen[want] = true
			if b.Reason != want {
				t.Fatalf("%s is blocked for %s, want %s", b.ID, b.Reason, want)
			}
		}
	})
	if len(seen) < 4 {
		t.Errorf("some reason never applied: %v", seen)
	}
}

// network makes one of links such as "ab", each of 100 km, or "ab:risk".
func network(links string, connections ...rsa.Connection) *rsa.Instance {
	in := &rsa.Instance{Format: 1, Connections: connections}
	for link := range strings.FieldsSeq(links) {
		in.Nodes, in.Links = append(in.Nodes, link[:1], link[1:2]), append(in.Links, rsa.Link{Source: link[:1], Target: link[1:2], Km: new(100.0)})
		if _, risk, ok := strings.Cut(link, ":"); ok {
			in.Links[len(in.Links)-1].Risks = &[]string{risk}
		}
	}
	in.Nodes = slices.Compact(slices.Sorted(slices.Values(in.Nodes)))
	return in
}

func nodes(path string) []string { return strings.Split(path, "") }

func TestBothPathsAreFoundWhereTheShortestBlocksEveryPartner(t *testing.T) {
	const trap = "sa ab bt sc cd db ae ef ft"
	x, y := rsa.Connection{ID: "x", Source: "s", Target: "t", Slots: 1}, rsa.Connection{ID: "y", Source: "s", Target: "t", Slots: 1}
	group := network(trap, x, y)
	group.Disjoint, x.Protection = []rsa.Group{{Connections: []string{"x", "y"}, By: rsa.ByLink}}, rsa.ByLink
	for _, in := range []*rsa.Instance{network(trap, x), group} {
		p := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1}))
		var paths []string
		for _, d := range p.Demands {
			paths = append(paths, strings.Join(oracle.Nodes(in, "s", d.Routes[0]), ""))
		}
		slices.Sort(paths)
		if !slices.Equal(paths, []string{"saeft", "scdbt"}) {
			t.Errorf("paths %q", paths)
		}
	}
}

func TestAPinWithoutAPathTakesTheShortestThatIsFree(t *testing.T) {
	pinned := func(id string, slot int) rsa.Connection {
		return rsa.Connection{ID: id, Source: "a", Target: "b", Slots: 2, Pin: &rsa.Pin{FirstSlot: slot}}
	}
	in := network("ab ac cb", pinned("x", 1), pinned("y", 2), pinned("z", 3))
	for _, d := range testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1})).Demands {
		if got := strings.Join(oracle.Nodes(in, "a", d.Routes[0]), ""); got != []string{"ab", "acb", "ab"}[d.Connection] {
			t.Errorf("pin %d lies on %s", d.Connection+1, got)
		}
	}
}

func TestPlanningFaultsNameTheirCause(t *testing.T) {
	const ring = "ab bc cd da"
	for _, c := range []struct {
		links  string
		change func(*rsa.Instance, *rsa.Connection, *rsa.Params)
		want   string
	}{
		{"ab bd da dc", func(_ *rsa.Instance, c *rsa.Connection, _ *rsa.Params) { c.Protection = rsa.ByLink }, `"x": it cannot be protected: every path needs the link from "d" to "c"`},
		{"ab bd da dc de ec", func(_ *rsa.Instance, c *rsa.Connection, _ *rsa.Params) { c.Protection = rsa.ByNode }, `every path needs the node "d"`},
		{"ab:duct bc cd da:duct", func(_ *rsa.Instance, c *rsa.Connection, _ *rsa.Params) { c.Protection = rsa.ByLink }, `every path needs the risk "duct"`},
		{"ac ab bd dc", func(_ *rsa.Instance, c *rsa.Connection, _ *rsa.Params) { c.Protection, c.MaxKm = rsa.ByLink, 250 }, `every path that is within its 250 km needs the link from "a" to "c"`},
		{ring, func(_ *rsa.Instance, c *rsa.Connection, _ *rsa.Params) { c.MaxHops = 1 }, "no path is within its 1 hops"},
		{ring + " be", func(_ *rsa.Instance, c *rsa.Connection, _ *rsa.Params) { c.Via = nodes("e") }, `no path passes ["e"] in order without a loop`},
		{ring, func(_ *rsa.Instance, c *rsa.Connection, _ *rsa.Params) { c.Via = nodes("c") }, `via: "c" is repeated, or is an end`},
		{ring, func(_ *rsa.Instance, c *rsa.Connection, _ *rsa.Params) { c.Protection = "both" }, `protection "both" is unknown`},
		{ring, func(in *rsa.Instance, c *rsa.Connection, _ *rsa.Params) { c.MaxKm, in.Links[1].Km = 5, nil }, "link 2 (\"b\" to \"c\"): its length is unknown, and max_km needs km"},
		{ring, func(in *rsa.Instance, _ *rsa.Connection, _ *rsa.Params) { in.Links[0].Fibres = 256 }, "fibres is 256"},
		{ring, func(in *rsa.Instance, _ *rsa.Connection, _ *rsa.Params) { in.Links[0].GSNRdB = new(math.NaN()) }, "gsnr_db is NaN"},
		{ring, func(_ *rsa.Instance, c *rsa.Connection, _ *rsa.Params) {
			c.Slots, c.Gbps, c.Modulation = 0, 1, &rsa.Modulation{Gbps: []float64{1}, Levels: []rsa.Level{{MinGSNRdB: 9, Slots: []int{1}}}}
		}, "its GSNR is unknown"},
		{ring, func(_ *rsa.Instance, c *rsa.Connection, _ *rsa.Params) {
			c.Pin = &rsa.Pin{Path: nodes("abc"), FirstSlot: 1, Fibres: []int{1, 2}}
		}, `pin: the link from "b" to "c" has no fibre 2`},
		{ring, func(_ *rsa.Instance, c *rsa.Connection, _ *rsa.Params) {
			c.Protection, c.Pin = rsa.ByLink, &rsa.Pin{Path: nodes("abc"), FirstSlot: 1, Backup: &rsa.Pin{Path: nodes("abc"), FirstSlot: 9}}
		}, `"x" and its backup share the link`},
		{ring, func(in *rsa.Instance, c *rsa.Connection, _ *rsa.Params) {
			c.Pin, in.Reserved = &rsa.Pin{FirstSlot: 1}, []rsa.Reservation{{First: 1, Last: 1}}
		}, "pin: no path that it may take is free from slot 1 on"},
		{ring, func(in *rsa.Instance, _ *rsa.Connection, _ *rsa.Params) {
			in.Disjoint = []rsa.Group{{Connections: []string{"x", "w"}, By: rsa.ByLink}}
		}, `disjoint group 1: unknown connection "w"`},
		{"ab bc", func(in *rsa.Instance, _ *rsa.Connection, _ *rsa.Params) {
			in.Disjoint = []rsa.Group{{Connections: []string{"x", "y"}, By: rsa.ByLink}}
		}, `"x": it cannot be disjoint from ["y"]: two of them need the link from "a" to "b"`},
		{ring, func(_ *rsa.Instance, _ *rsa.Connection, p *rsa.Params) { p.Objective = rsa.MinBlocking }, "min-blocking needs a capacity"},
		{ring, func(in *rsa.Instance, _ *rsa.Connection, p *rsa.Params) {
			in.Links[0].Fibres, p.Objective = 2, rsa.MinFrag
		}, "min-frag does not go with several fibres"},
		{ring, func(in *rsa.Instance, _ *rsa.Connection, _ *rsa.Params) {
			in.Links[0].Fibres, in.Guard.Pairs = 2, []rsa.GuardPair{{A: "x", B: "y", Slots: 1}}
		}, "a guard matrix does not go with several fibres"},
		{ring, func(in *rsa.Instance, _ *rsa.Connection, p *rsa.Params) {
			in.Capacity, p.Objective, in.Guard.Pairs = 9, rsa.MinBlocking, []rsa.GuardPair{{A: "x", B: "y", Slots: 1}}
		}, "a guard matrix does not go with min-blocking"},
	} {
		in := network(c.links, rsa.Connection{ID: "x", Source: "a", Target: "c", Slots: 1}, rsa.Connection{ID: "y", Source: "a", Target: "b", Slots: 1})
		params := rsa.Params{K: 2}
		c.change(in, &in.Connections[0], &params)
		if _, err := rsa.NewProblem(in, params); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v, want %s", err, c.want)
		}
	}
}

func TestRisksThatKeepNoMorePathsApartAreLeftOut(t *testing.T) {
	in := network("ab bc cd da")
	in.Links[0].Risks, in.Links[1].Risks, in.Links[2].Risks = &[]string{"own", "duct", "duct", "same"}, &[]string{"same", "duct", "bridge"}, &[]string{"bridge"}
	g := testkit.Must(schema.Pose(in, rsa.Params{K: 1})).Network()
	if got := fmt.Sprint(g.RiskLinks, g.Risks); got != "[[0 1] [1 2]] [[0] [0 1] [1] []]" {
		t.Error(got)
	}
}
