package formats

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"symfree/internal/formats/input"
	"symfree/internal/testkit"
	"symfree/rsa"
)

// planOf writes each connection's id and rate, and where it is pinned.
func planOf(t *testing.T, s Source) (plan, notes string) {
	t.Helper()
	in, all, err := Load(s)
	testkit.Check(t, err)
	words := make([]string, len(in.Connections))
	for _, d := range testkit.Must(rsa.NewProblem(in, rsa.Params{K: 1})).Demands {
		c := in.Connections[d.Connection]
		words[d.Connection] = fmt.Sprint(c.ID, ":", c.Gbps)
		if c.Pin != nil {
			words[d.Connection] += fmt.Sprintf("@%d-%d", d.PinnedSlot, d.PinnedSlot+d.Routes[0].Slots-1)
		}
	}
	return strings.Join(words, " "), strings.Join(all, "\n")
}

func TestPinsLoseNoDemand(t *testing.T) {
	for want, s := range map[string]Source{
		"Alder-Birch:1000 Alder-Birch#2:0@1-2": {Demands: "pin-swallows-demand/new.csv", Pinned: "pin-swallows-demand/lit.csv"},
		"new:100 # 7:0@1-4 old:0@1-4":          {Demands: "hash-row-dropped/new.csv", Pinned: "hash-row-dropped/lit.csv"},
	} {
		s.Input = "ring.csv"
		if got, _ := planOf(t, samples(s)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	const plan, bare, named = "id,gbps,slots,path,first_slot\n", "source,target,gbps\n", "id,source,target,gbps\n"
	for _, c := range [][4]string{
		{bare + "Alder,Birch,100\nAlder,Dove,10", plan + "Alder-Birch,100,2,Alder > Birch,3", "Alder-Birch:100@3-4 Alder-Dove:10", "give the demands ids if they are new"},
		{bare + "Alder,Birch,40", plan + "Alder-Birch,100,2,Alder > Birch,3", "Alder-Birch#2:40 Alder-Birch:100@3-4", "beside the demands without ids"},
		{bare + "Alder,Birch,100", plan + "Alder-Birch,100,2,Alder > Birch,3\nAlder-Dove,10,1,Alder > Dove,1", "Alder-Birch#2:100 Alder-Birch:100@3-4 Alder-Dove:10@1-1", "beside"},
		{named + "d1,Birch,Alder,40", plan + "d1,100,4,Alder > Birch,3", "d1:40@3-6", "took the place of 1 demand"},
		{named + "d1,Alder,Dove,40", plan + "lit,400,4,Alder > Birch,3", "d1:40 lit:0@3-6", "went by slots for 1 demand"},
	} {
		got, notes := planOf(t, Source{Input: sample("ring.csv"), Demands: testkit.File(t, "new", c[0]), Pinned: testkit.File(t, "lit", c[1])})
		if got != c[2] || !strings.Contains(notes, c[3]) {
			t.Errorf("got %s, with %s; want %s, with %s", got, notes, c[2], c[3])
		}
	}
}

func TestAPinMustCarryItsDemand(t *testing.T) {
	old := testkit.File(t, "old", `{"format": 1, "objective": "min-max", "assignments": [{"id": "d1", "path": ["Alder", "Birch"], "first_slot": 1, "slots": 2}]}`)
	s := Source{Input: sample("ring.csv"), Demands: sample("pin-too-narrow/year1.csv"), Pinned: old}
	if got, _ := planOf(t, s); got != "d1:100@1-2" {
		t.Error(got)
	}
	s.Demands = sample("pin-too-narrow/year2.csv")
	expectFault(t, s, old, `connection "d1": its pin has 2 slots, and the demand's 1000 Gbps needs 14`)
	s.Demands, s.Modulation = sample("pin-too-narrow/year1.csv"), testkit.File(t, "table", `{"format": 1, "gbps": [100], "levels": [{"slots": [3]}]}`)
	expectFault(t, s, old, "100 Gbps needs 3")
}

func TestBlocksInFrequencies(t *testing.T) {
	for columns, cells := range map[string]string{
		"first_slot,last_slot": "7,10", "n,m": "-272,4", "N,M,slots": "-272,4,", "Centre (THz),Width (GHz)": "191.4,50", "frequency,slots": "191400,4",
		"start_thz,end_thz": "191.375,191.425", "f_min,f_max": "1.91375e14,1.91425e14", "first_slot,slots": `"191,375 THz",50 GHz`, "From (GHz),To (GHz)": "191380,191420",
	} {
		s := Source{Input: sample("ring.csv"), Pinned: testkit.File(t, "lit", "id,path,"+columns+"\nx,Alder > Birch,"+cells)}
		if got, _ := planOf(t, s); got != "x:0@7-10" {
			t.Errorf("%s: pinned %s", columns, got)
		}
		s.Pinned, s.Reserved = "", testkit.File(t, "reserved", columns+"\n"+cells)
		if got := fmt.Sprint(expect(t, s, ring, "").Reserved); got != "[{7 10 []}]" {
			t.Errorf("%s: reserved %s", columns, got)
		}
	}
	s := Source{Input: sample("ring.csv"), GridStart: 191.35, Reserve: []string{"3", "191.375-191.425THz", "n=-272:m=4", "191.3 THz - 191.37 THz"}}
	in := expect(t, s, ring, "", "widened 191.3 THz - 191.37 THz", "below slot 1")
	if got := fmt.Sprint(in.Reserved); got != "[{3 3 []} {3 6 []} {3 6 []} {1 2 []}]" {
		t.Error(got)
	}
	s.Reserve = []string{"1530-1540THz"}
	expectFault(t, s, "", "is not a slot or a range")
	s.Reserve, s.Pinned = nil, testkit.File(t, "lit", "path,n,m\nAlder > Birch,-286,2")
	expectFault(t, s, s.Pinned, "line 2: the block lies below slot 1, which begins at 191.35 THz")
}

// expectRoundTrip writes a plan along these nodes, and reads it back.
func expectRoundTrip(t *testing.T, id string, nodes []string) {
	in := &rsa.Instance{Format: 1, Nodes: nodes}
	for i := range nodes[1:] {
		in.Links = append(in.Links, rsa.Link{Source: nodes[i], Target: nodes[i+1]})
	}
	if in.Validate() != nil || id == "" || !utf8.ValidString(id) {
		return
	}
	var plan strings.Builder
	testkit.Check(t, WritePlan(&plan, &rsa.Result{Assignments: []rsa.Assignment{{ID: id, Path: nodes, FirstSlot: 1, Slots: 1}}}, -288))
	l := &loader{options: input.Options{Origin: -288}}
	testkit.Check(t, l.adopt(nil, in))
	f, err := input.New([]byte(plan.String()), &l.options)
	if err == nil {
		err = l.readPinned(f)
	}
	if err != nil || len(in.Connections) != 1 || in.Connections[0].ID != id || !slices.Equal(in.Connections[0].Pin.Path, nodes) {
		t.Errorf("%q on %q came back from %q as %+v: %v", id, nodes, &plan, in.Connections, err)
	}
}

var awkwardNames = []string{"a", "b", "a > b", ">", "a >", "> b", "A", " a", "a ", "\ta", "=1", "＝1", "'=1", "''=1", "'a", `="a"`, `"a"`, `" a"`, `"`,
	"# 7", "#", "//", "-", "NA", "a,b", "a;b", "a|b", "a\nb", "a\r\nb", "\uFEFFa", "a\u200b", "sep=", "id", "source", "007", "1e3", "é", "e\u0301"}

func TestPlansReadBackWhateverTheNames(t *testing.T) {
	for i, a := range awkwardNames {
		for _, b := range []string{"a", "b", awkwardNames[(i+1)%len(awkwardNames)]} {
			expectRoundTrip(t, a, []string{a, b})
			expectRoundTrip(t, a, []string{b, a})
			expectRoundTrip(t, b, []string{"p", a, b, "q"})
		}
	}
	expectRoundTrip(t, "x", awkwardNames)
	for _, name := range []string{"links.csv", "wide.csv", "quote.json"} {
		in, _, err := Load(Source{Input: sample("name-round-trip/" + name)})
		testkit.Check(t, err)
		expectRoundTrip(t, strings.Join(in.Nodes, "-"), in.Nodes)
	}
}

func TestPlansWithBareNamesReadBack(t *testing.T) {
	for name, row := range map[string]string{"links.csv": "x,a > b,Birch,a > b > Birch", "quote.json": "x,'=x,Birch,'=x > Birch"} {
		s := Source{Input: sample("name-round-trip/" + name), Pinned: testkit.File(t, "plan", "id,source,target,path,first_slot,slots\n"+row+",1,1")}
		if got, _ := planOf(t, s); got != "x:0@1-1" {
			t.Error(got)
		}
	}
}

func TestARangeHoldsOnTheLinksThatItsRowNames(t *testing.T) {
	s := Source{Input: sample("ring.csv")}
	for text, want := range map[string]string{
		"first,last,link\n1,8,Alder-Birch\n9,9,all\n":         "[{1 8 [{Alder Birch 0}]} {9 9 []}]",
		"first,last,path\n1,8,Alder > Birch > Cedar\n":        "[{1 8 [{Alder Birch 0} {Birch Cedar 0}]}]",
		"link,source,target,first,last\nL1,Alder,Birch,1,8\n": "[{1 8 [{Alder Birch 0}]}]",
	} {
		s.Reserved = testkit.File(t, "reserved", text)
		if got := fmt.Sprint(expect(t, s, ring, "", "").Reserved); got != want {
			t.Errorf("%q: reserved %s", text, got)
		}
	}
	s.Reserved = testkit.File(t, "reserved", "first,last,link\n1,8,Alder-Cedar\n")
	expectFault(t, s, s.Reserved, `line 2: the network has no link from "Alder" to "Cedar"`)
}

func TestAPinWithNearlyTheIDOfADemandIsNoted(t *testing.T) {
	s := Source{Input: sample("ring.csv"), Demands: testkit.File(t, "new", "id,source,target,gbps\nS1,Alder,Birch,100"),
		Pinned: testkit.File(t, "lit", "id,path,first_slot,slots\ns1,Alder > Birch,1,2")}
	expect(t, s, ring, "Alder-Birch:100 Alder-Birch:2slots", `kept "s1" beside the demands whose ids differ only in case`)
}
