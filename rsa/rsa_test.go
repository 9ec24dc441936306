package rsa_test

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"symfree/internal/testkit"
	"symfree/internal/testkit/oracle"
	"symfree/rsa"
)

func TestMain(m *testing.M) {
	testkit.SeedProperties("1000")
	m.Run()
}

// triangle has a direct link from a to c that is longer than the way through b.
const triangle = `{"format": 1, "nodes": ["a", "b", "c", "far"],
 "links": [{"source": "a", "target": "b", "km": 100}, {"source": "b", "target": "c", "km": 100}, {"source": "a", "target": "c", "km": 700}],
 "connections": [{"id": "x", "source": "a", "target": "c", "gbps": 400},
  {"id": "y", "source": "a", "target": "b", "slots": 3},
  {"id": "z", "source": "b", "target": "c", "paths": [{"nodes": ["b", "c"], "slots": 2}, {"nodes": ["b", "a", "c"], "slots": 4}]}],
 "guard": {"default": 1, "pairs": [{"a": "x", "b": "y", "slots": 2}]}}`

func parse(text string) *rsa.Instance { return testkit.Must(rsa.ParseInstance([]byte(text))) }

func TestShortestPathsEqualSortedEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		in := oracle.Network(rng, 3+rng.IntN(6), rng.IntN(2) == 0)
		km := map[[2]string]float64{}
		for _, l := range in.Links {
			km[[2]string{l.Source, l.Target}] = *l.Km
			if !in.Directed {
				km[[2]string{l.Target, l.Source}] = *l.Km
			}
		}
		params := rsa.Params{K: 1 + rng.IntN(20), Metric: []rsa.Metric{rsa.ByHops, rsa.ByKm}[rng.IntN(2)]}
		key := func(path []string) []float64 {
			length := 0.0
			for i := range path[1:] {
				length += km[[2]string{path[i], path[i+1]}]
			}
			if params.Metric == rsa.ByKm {
				return []float64{length, float64(len(path))}
			}
			return []float64{float64(len(path)), length}
		}
		p := testkit.Must(rsa.NewProblem(testkit.Must(rsa.Generate(in, rsa.Traffic{Mix: "low"})), params))
		for _, d := range p.Demands {
			c := p.Instance.Connections[d.Connection]
			want := oracle.AllPaths(in, c.Source, c.Target)
			slices.SortFunc(want, func(a, b []string) int { return cmp.Or(slices.Compare(key(a), key(b)), slices.Compare(a, b)) })
			var got [][]string
			for _, r := range d.Routes {
				got = append(got, oracle.Nodes(in, c.Source, r))
			}
			if want = want[:min(len(want), params.K)]; !reflect.DeepEqual(got, want) {
				t.Fatalf("paths %v, want %v", got, want)
			}
		}
	})
}

func line(hops int, km float64) *rsa.Instance {
	in := &rsa.Instance{Format: 1, Nodes: []string{"A"}}
	for i := range hops {
		in.Nodes = append(in.Nodes, string(rune('B'+i)))
		in.Links = append(in.Links, rsa.Link{Source: in.Nodes[i], Target: in.Nodes[i+1], Km: &km})
	}
	return in
}

func TestWidths(t *testing.T) {
	for _, c := range []struct {
		table    string
		hops     int
		km, gbps float64
		want     int
	}{
		{"hops", 4, 1, 1000, 14}, {"hops", 5, 1, 1000, 20}, {"hops", 9, 1, 400, 8}, {"hops", 10, 1, 40, 2},
		{"hops", 1, 1, 0.001, 1}, {"hops", 1, 1, 100.5, 6}, {"hops", 1, 1, 100.00000000001, 2}, // between entries
		{"hops", 1, 1, 2000, 28}, {"hops", 1, 1, 2100, 30}, {"hops", 1, 1, 1001, 15}, // above the table
		{"reach", 1, 625, 400, 8}, {"reach", 1, 625.5, 400, 11}, {"reach", 3, 1000, 100, 8},
	} {
		in := line(c.hops, c.km)
		in.Modulation, _ = rsa.BuiltinModulation(c.table)
		in.Connections = []rsa.Connection{{ID: "x", Source: "A", Target: in.Nodes[c.hops], Gbps: c.gbps}}
		if got := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1})).Demands[0].Routes[0].Slots; got != c.want {
			t.Errorf("%+v: %d slots", c, got)
		}
	}
}

func TestRatesOnListedPathsAndInChannels(t *testing.T) {
	in := line(5, 1)
	in.Links = append(in.Links, rsa.Link{Source: "A", Target: "F"})
	in.Connections = []rsa.Connection{
		{ID: "routed", Source: "A", Target: "F", Gbps: 400, Paths: []rsa.Path{{Nodes: in.Nodes}}},
		{ID: "one channel", Source: "A", Target: "F", Gbps: 100, ChannelSlots: 6},
		{ID: "two channels", Source: "A", Target: "F", Gbps: 400, ChannelSlots: 5},
	}
	for _, d := range testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1})).Demands {
		if want := []int{8, 6, 10}[d.Connection]; d.Routes[0].Slots != want {
			t.Errorf("%s: %d slots, want %d", in.Connections[d.Connection].ID, d.Routes[0].Slots, want)
		}
	}
}

func TestPriorities(t *testing.T) {
	in := line(3, 10)
	in.Links[0].Km = new(500.0)
	in.Connections = []rsa.Connection{
		{ID: "a", Source: "B", Target: "C", Gbps: 40}, {ID: "b", Source: "B", Target: "D", Gbps: 10}, {ID: "c", Source: "C", Target: "D", Gbps: 400},
		{ID: "d", Source: "A", Target: "B", Gbps: 10}, {ID: "e", Source: "C", Target: "D", Gbps: 10, Priority: 1},
	}
	for priority, want := range map[rsa.Priority]string{
		rsa.PriorityDefault: "ecbad", rsa.PriorityGbps: "caebd", rsa.PriorityDistance: "dbeca", rsa.PriorityField: "eabcd",
	} {
		got := ""
		for _, d := range testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1, Priority: priority})).Demands {
			got += in.Connections[d.Connection].ID
		}
		if got != want {
			t.Errorf("%s: order %s, want %s", priority, got, want)
		}
	}
}

func TestBadInstancesAreNamed(t *testing.T) {
	for _, c := range [][3]string{
		{`"target": "c", "gbps"`, `"target": "cc", "gbps"`, `connection "x": unknown node "cc"; did you mean "c"?`},
		{`"target": "c", "gbps"`, `"target": "far", "gbps"`, `connection "x": no path leads from "a" to "far"`},
		{`"target": "c", "gbps"`, `"target": "a", "gbps"`, `starts and ends at "a"`},
		{`"slots": 3`, `"slots": 0`, `connection "y": its width is zero`},
		{`"slots": 3`, `"slots": -3`, `slots is -3`},
		{`"slots": 3`, `"slots": 10001`, `from 1 to 10000`},
		{`"slots": 3`, `"slots": 2.5`, `(/connections/1/slots): expected a whole number, not 2.5`},
		{`"slots": 3`, `"slots": "3"`, `expected a whole number`},
		{`"slots": 3`, `"slots": 3, "gbps": 10`, `more than one of`},
		{`"slots": 3`, `"slots": 3, "slots": 4`, `"slots" is repeated`},
		{`"slots": 3`, `"Slots": 3`, `line 4, column 45 (/connections/1/Slots): unknown field "Slots"`},
		{`"slots": 3`, `"slots": 3, "pin": {"path": ["a", "c"], "first_slot": 1}`, `pin: the path must run from "a" to "b"`},
		{`"slots": 3`, `"slots": 3, "channel_slots": 4`, `it goes with gbps`},
		{`"paths"`, `"gbps": 10, "paths"`, `path 1: it has slots, though the connection has gbps`},
		{`"gbps": 400`, `"gbps": -1`, `gbps is -1`},
		{`"gbps": 400`, `"gbps": 1e12`, `check the unit`},
		{`"id": "y"`, `"id": "x"`, `the id "x" repeats`},
		{`["b", "a", "c"]`, `["b", "far", "c"]`, `path 2: the network has no link from "b" to "far"`},
		{`["b", "a", "c"]`, `["b", "a", "b", "c"]`, `visits "b" twice`},
		{`"km": 700`, `"km": -7`, `link 3 ("a" to "c"): km is -7`},
		{`"source": "a", "target": "c", "km"`, `"source": "b", "target": "a", "km"`, `repeats link 1`},
		{`"far"`, `"a"`, `the name "a" is repeated`},
		{`"b": "y"`, `"b": "w"`, `unknown connection "w"`},
		{`"default": 1`, `"default": -1`, `guard: the default is -1`},
		{`"format": 1`, `"format": 2, "new": 1`, `version 2 is unknown`},
		{`"format": 1,`, ``, `format: it is missing`},
		{`"format": 1`, `"format": 1, "reserved": [{"first": 5, "last": 4}]`, `reserved range 1: slots 5 to 4`},
		{`"format": 1`, `"format": 1, "modulation": {"gbps": [400], "levels": [{"max_km": 50, "slots": [1]}]}`, `no level of the modulation table reaches`},
		{`"slots": 3}`, `"slots": 3, "pin": {"path": ["a", "b"], "first_slot": 1}}, {"id": "w", "source": "a", "target": "b", "slots": 1, "pin": {"path": ["a", "b"], "first_slot": 4}}`, `pinned connections: on the link`},
		{`}]}}`, `}]`, `the text ends too early`},
		{`}]}}`, `}]}} x`, `line 6, column`},
	} {
		in, err := rsa.ParseInstance([]byte(strings.Replace(triangle, c[0], c[1], 1)))
		if err == nil {
			_, err = rsa.NewProblem(in, rsa.Params{K: 2})
		}
		if _, ok := errors.AsType[*rsa.InputError](err); !ok || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: got %v, want %s", c[1], err, c[2])
		}
	}
}

func TestLengthsAreNeverInvented(t *testing.T) {
	in := parse(strings.Replace(triangle, `, "km": 700`, "", 1))
	reach := *in
	reach.Modulation, _ = rsa.BuiltinModulation("reach")
	for what, err := range map[string]error{
		"metric":   second(rsa.NewProblem(in, rsa.Params{K: 1, Metric: rsa.ByKm})),
		"priority": second(rsa.NewProblem(in, rsa.Params{K: 1, Priority: rsa.PriorityDistance})),
		"reach":    second(rsa.NewProblem(&reach, rsa.Params{K: 1})),
	} {
		if err == nil || !strings.Contains(err.Error(), `link 3 ("a" to "c"): its length is unknown`) {
			t.Errorf("%s: %v", what, err)
		}
	}
}

func second[T any](_ T, err error) error { return err }

func TestNarrowEqualsANewProblem(t *testing.T) {
	in := testkit.Instance("nsfnet", "low", 1)
	in.Modulation = &rsa.Modulation{Gbps: []float64{100}, Levels: []rsa.Level{{MaxKm: 5500, Slots: []int{2}}}} // drops some paths
	var cache rsa.PathCache
	wide := testkit.Must(cache.NewProblem(in, rsa.Params{K: 7}))
	want := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 3, C: 5}))
	for _, got := range []*rsa.Problem{wide.Narrow(3, 5), testkit.Must(cache.NewProblem(in, want.Params))} {
		if got.Params != want.Params || !reflect.DeepEqual(got.Demands, want.Demands) {
			t.Error("the demands differ")
		}
	}
}

func TestTrafficMixes(t *testing.T) {
	for mix, want := range map[string][]float64{"low": {30, 25, 20, 15, 10}, "uniform": {20, 20, 20, 20, 20}, "high": {10, 15, 20, 25, 30}} {
		seen, total := map[float64]float64{}, 0.0
		for seed := range int64(60) {
			for _, c := range testkit.Instance("geant2", mix, seed).Connections {
				seen[c.Gbps], total = seen[c.Gbps]+1, total+1
			}
		}
		for i, rate := range []float64{10, 40, 100, 400, 1000} {
			if share := 100 * seen[rate] / total; total != 60*561 || math.Abs(share-want[i]) > 1 {
				t.Errorf("%s: %v Gbps has %.1f%% of %v", mix, rate, share, total)
			}
		}
	}
}

// A seed is part of what users publish, so the draw must never change.
func TestTrafficIsStable(t *testing.T) {
	var got []float64
	for _, c := range testkit.Instance("nsfnet", "uniform", 1).Connections[:8] {
		got = append(got, c.Gbps)
	}
	if want := []float64{100, 40, 400, 1000, 40, 10, 10, 40}; !slices.Equal(got, want) {
		t.Errorf("rates %v, want %v", got, want)
	}
}

func FuzzParseInstance(f *testing.F) {
	f.Add([]byte(triangle))
	f.Add([]byte(strings.Replace(triangle, `"far"`, `"q\"[{,\\"`, 1)))
	f.Fuzz(func(t *testing.T, data []byte) {
		in, err := rsa.ParseInstance(data)
		if err != nil {
			return
		}
		var first, again bytes.Buffer
		testkit.Check(t, in.WriteJSON(&first))
		testkit.Check(t, parse(first.String()).WriteJSON(&again))
		if first.String() != again.String() {
			t.Fatalf("%s\nbecame\n%s", &first, &again)
		}
		if p, err := rsa.NewProblem(in, rsa.Params{K: 3}); err == nil && len(p.Demands) != len(in.Connections) {
			t.Fatal("connections were lost")
		}
	})
}
