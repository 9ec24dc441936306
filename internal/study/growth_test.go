package study

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"symfree/internal/cluster/rundir"
	"symfree/internal/testkit"
	"symfree/rsa"
)

func idsOf(in *rsa.Instance) (ids []string) {
	for _, c := range in.Connections {
		ids = append(ids, c.ID)
	}
	return ids
}

func TestGrowthRepeatsEachDemandAndDrawsTheRest(t *testing.T) {
	in := testkit.Instance("nsfnet", "low", 1)
	first, second := &in.Connections[0], &in.Connections[1]
	first.Pin, second.ID = &rsa.Pin{FirstSlot: 1}, first.ID+"#2"
	in.Disjoint = []rsa.Group{{Connections: []string{first.ID, second.ID}, By: rsa.ByLink}}
	in.Guard.Pairs = []rsa.GuardPair{{A: first.ID, B: second.ID, Slots: 1}}
	var before []string
	for _, c := range []struct {
		growth float64
		total  int
	}{{0.001, 1}, {0.5, 46}, {1, 91}, {1.2, 109}, {2, 182}, {2.5, 228}, {3, 273}} {
		grown := testkit.Must(grow(in, c.growth, 7))
		testkit.Check(t, grown.Validate())
		ids, times, pins := idsOf(grown), map[string]int{}, 0
		for _, copied := range grown.Connections {
			times[fmt.Sprint(copied.Source, " ", copied.Target, copied.Gbps)]++
			if copied.Pin != nil {
				pins++
			}
		}
		for demand, n := range times {
			if n != int(c.growth) && n != int(c.growth)+1 {
				t.Errorf("growth %v has %s %d times", c.growth, demand, n)
			}
		}
		if len(ids) != c.total || pins != 1 || slices.ContainsFunc(before, func(id string) bool { return !slices.Contains(ids, id) }) {
			t.Errorf("growth %v has %d connections and %d pins, or lacks one of a lower growth", c.growth, len(ids), pins)
		}
		if c.growth == 3 && (len(grown.Disjoint) != 3 || len(grown.Guard.Pairs) != 9) {
			t.Errorf("%d groups and %d guard pairs", len(grown.Disjoint), len(grown.Guard.Pairs))
		}
		before = ids
	}
	if slices.Equal(idsOf(testkit.Must(grow(in, 1.5, 1))), idsOf(testkit.Must(grow(in, 1.5, 2)))) {
		t.Error("two seeds draw the same remainder")
	}
}

// 100 connections of one slot cross the bridge b-c, which has 150. Its other links are twice as wide.
func TestHeadroomOfABridge(t *testing.T) {
	var connections []string
	for n := range 100 {
		connections = append(connections, fmt.Sprintf(`{"id": "%d", "source": "a", "target": "d", "slots": 1}`, n))
	}
	network := testkit.File(t, "line.json", `{"format": 1, "nodes": ["a", "b", "c", "d"], "connections": [`+strings.Join(connections, ",")+`],
		"links": [{"source": "a", "target": "b", "fibres": 2}, {"source": "b", "target": "c"}, {"source": "c", "target": "d", "fibres": 2}]}`)
	g, _, err := Load(testkit.File(t, "grid.yaml", "networks: ["+network+"]\nslots: 150\nseeds: 1..2\nobjectives: [min-blocking, min-max]\nbudget: 50\ngrowth: [2, 1, 1.5, 1.51, 1.52]\n"))
	testkit.Check(t, err)
	dir := rundir.Dir(t.TempDir())
	testkit.Check(t, Run(t.Context(), g, dir, 2, func(rsa.Progress) {}))
	for name, want := range map[string]string{
		headroomFile: "k,c,slots,growth_all,growth_99,growth_impossible,first_links\nline,,min-blocking,0,4,all,150,1.5,1.51,1.51,b-c (100%)\nline,,min-max,0,4,all,150,1.5,,1.51,b-c (100%)\n",
		resultsFile:  "high_priority_share,slots,growth,carried_share,", summaryFile: ",150,2,0.75,0,",
		figuresDir + "/carried-by-growth-line-slots-150.svg": "1.51",
	} {
		if got := string(testkit.Must(os.ReadFile(dir.Path(name)))); !strings.Contains(got, want) {
			t.Errorf("%s lacks %q:\n%.2000s", name, want, got)
		}
	}
}

func TestBadGrowthIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		"[0]": `line 3: growth: "0" is not a factor`, "[nan]": "is not a factor", "[50%]": "is not a factor", "1..1.5": "a range of whole ones",
		"[1..2, 2.0]": "2.0 repeats a value", "[]": "growth: the study needs at least one", "[1001]": "up to 1000",
	} {
		if _, _, err := Load(testkit.File(t, "grid.yaml", "networks: nsfnet\ntraffic: low\ngrowth: "+text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %s", text, err, want)
		}
	}
}
