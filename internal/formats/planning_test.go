package formats

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"symfree/internal/testkit"
	"symfree/rsa"
)

// plantOf writes each link's fibres, risks and GSNR.
func plantOf(in *rsa.Instance) string {
	var words []string
	for _, l := range in.Links {
		word := fmt.Sprintf("%s-%s×%d%q", l.Source, l.Target, l.Fibres, l.RiskNames())
		if l.GSNRdB != nil {
			word += fmt.Sprint(*l.GSNRdB, "dB")
		}
		words = append(words, strings.Replace(word, "[]", "", 1))
	}
	return strings.Join(words, " ")
}

// wishesOf writes what each connection asks of its paths, and then the groups.
func wishesOf(in *rsa.Instance) string {
	var words []string
	for _, c := range in.Connections {
		word := c.ID
		for i, part := range []any{c.Protection, c.MaxKm, c.MaxHops, c.Via} {
			if !reflect.ValueOf(part).IsZero() {
				word += fmt.Sprintf([]string{"+%s", "<%vkm", "<%dhops", "%v"}[i], part)
			}
		}
		words = append(words, word)
	}
	for _, g := range in.Disjoint {
		words = append(words, fmt.Sprint(g))
	}
	return strings.Join(words, " ")
}

func expectRead(t *testing.T, s Source, describe func(*rsa.Instance) string, want string, notes ...string) *rsa.Instance {
	t.Helper()
	in, got, err := Load(s)
	testkit.Check(t, err)
	if describe(in) != want {
		t.Errorf("read\n%s\nwant\n%s", describe(in), want)
	}
	for _, note := range notes {
		if !strings.Contains(strings.Join(got, "\n"), note) {
			t.Errorf("the notes %q lack %q", got, note)
		}
	}
	return in
}

func unchanged(*excelize.File) error { return nil }

var plantedLinks = map[string]string{
	"csv":       "source,target,fibres,risks,gsnr_db\nx,y,2,duct 7; bridge,27.5\ny,z,,Duct  7,\n",
	"German":    "From;To;Cores;SRLG;GSNR (dB)\nx;y;2;duct 7, bridge;27,5 dB\ny;z;-;duct 7;n/a\n",
	"gml":       `graph [ node [ id 0 label "x" ] node [ id 1 label "y" ] node [ id 2 label "z" ] edge [ source 0 target 1 fibers 2 risks "duct 7" risks "bridge" gsnr_db 27.5 ] edge [ source 1 target 2 risks "_networkx_list_start" risks "duct 7" ] ]`,
	"graphml":   `<graphml><key id="f" for="edge" attr.name="fibres"/><graph><node id="x"/><node id="y"/><node id="z"/><edge source="x" target="y"><data key="f">2</data><data key="srlg">duct 7|bridge</data><data key="gsnr">27.5</data></edge><edge source="y" target="z"><data key="srlg">duct 7</data></edge></graph></graphml>`,
	"node-link": `{"nodes": ["x", "y", "z"], "edges": [{"source": "x", "target": "y", "fibres": 2.0, "risks": ["duct\u00207", "bridge"], "gsnr_db": 27.5}, {"source": "y", "target": "z", "risks": "duct 7", "gsnr_db": NaN}]}`,
	"networkx":  "x y {'fibres': np.int64(2), 'risks': ['duct 7', 'bridge'], 'gsnr_db': 27.5}\ny z {'risks': {'duct 7'}}\n",
	"symfree":   `{"format": 1, "nodes": ["x", "y", "z"], "links": [{"source": "x", "target": "y", "fibres": 2, "risks": ["duct 7", "bridge"], "gsnr_db": 27.5}, {"source": "y", "target": "z", "risks": ["duct 7"]}]}`,
}

func TestFibresRisksAndGSNRInEveryFormat(t *testing.T) {
	const want = `x-y×2["duct 7" "bridge"]27.5dB y-z×0["duct 7"]`
	for name, text := range plantedLinks {
		t.Run(name, func(t *testing.T) {
			s := network(t, text)
			expectRead(t, s, plantOf, want)
			s.Rules = []string{"--fibres=3", "--gsnr=20", "--risk=Bridge=z-y", "--risk=flood=x > y > z"}
			expectRead(t, s, plantOf, `x-y×2["duct 7" "bridge" "flood"]27.5dB y-z×3["duct 7" "bridge" "flood"]20dB`)
		})
	}
	expectRead(t, Source{Input: workbook(t, map[string]string{"Links": plantedLinks["csv"]}, unchanged)}, plantOf, want)
	for _, text := range []string{"source,target,n,duct\nx,y,4,1 2", "x y {'n': 4, 'duct': (1, 2)}"} {
		s := network(t, text)
		s.Columns = []string{"fibres=n", "srlg=duct"}
		expectRead(t, s, plantOf, `x-y×4["1" "2"]`)
	}
	s := network(t, plantedLinks["symfree"])
	s.Directed = new(true)
	expectRead(t, s, plantOf, want+` y-x×2["duct 7" "bridge"]27.5dB z-y×0["duct 7"]`)
	grouped := strings.Replace(exampleText("formats/net2plan.n2p"), "</network>", `<srg id="11" nodes="1" links="6 4"/></network>`, 1)
	expectRead(t, network(t, grouped), plantOf, `Bern-Zürich×0["srg 11"]`, "passed over the nodes of 1 shared-risk group")
}

func TestParallelLinks(t *testing.T) {
	const head = "source,target,fibres,gsnr,risks\n"
	for _, c := range []struct{ text, merged, fibres, note string }{
		{head + "x,y,,20,p\nx,y,,18,q\ny,z", `x-y×0["p" "q"]18dB y-z×0`, `x-y×2["p" "q"]18dB y-z×0`, "made further fibres of 1 parallel link"},
		{head + "x,y,7\nx,y,4\nx,y", "x-y×7", "x-y×12", "2 parallel links"},
		{head + "x,y\ny,x\ny,z", "x-y×0 y-z×0", "x-y×2 y-z×0", "1 parallel link"},
		{head + "x,y\ny,x\nx,y\ny,x\ny,z\nz,y", "x-y×0 y-z×0", "x-y×2 y-z×0", "two directions of 2 links"},
		{head + "x,y\nx,y\nx,y\ny,x\ny,x", "x-y×0", "x-y×2", "the direction with fewer fibres for 1 link"},
		{"graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] edge [ source 1 target 2 ] edge [ source 2 target 1 ] ]", "1-2×0 2-1×0", "1-2×2 2-1×0", ""},
		{"NODES (\n x\n y\n)\nLINKS (\n A ( x y ) 0 0 0 0 ( )\n B ( x y ) 0 0 0 0 ( )\n)", "x-y×0", "x-y×2", ""},
		{"x y 5\nx y 6", "x-y×0", "x-y×2", ""},
	} {
		s := network(t, c.text)
		s.ForProblem = true
		if in := expectRead(t, s, plantOf, c.merged, "--parallel-links fibres"); fmt.Sprint(in.Flags) != "[--parallel-links=merge]" {
			t.Errorf("%q records %q", c.text, in.Flags)
		}
		s.Rules = []string{"--parallel-links=fibres"}
		expectRead(t, s, plantOf, c.fibres, c.note)
	}
	s := Source{Input: sample("gnpy-parallel-fibres/net.json"), Rules: []string{"--parallel-links=fibres", "--fibres=7"}}
	expectRead(t, s, plantOf, "Alder-Birch×14")
	s.Rules[1] = "--fibres=200"
	expectFault(t, s, s.Input, "400 fibres, and pass the limit of 255")
	if in := expectRead(t, Source{Input: sample("gnpy-triangle.json"), ForProblem: true}, plantOf, "Alder-Birch×0 Alder-Cedar×0 Birch-Cedar×0"); in.Flags != nil {
		t.Errorf("two directions are no parallel links: %q", in.Flags)
	}
}

const wishfulDemands = "id,source,target,gbps,protection,max_km,max_hops,via,disjoint,disjoint_by\n" +
	"p,Bern,Wien,10,node,1500,3,,,\nq,Bern,Wien,10,,,,Zürich > Milano,tv,node\nr,Bern,Wien,10,no,,,,TV,\n"

func TestWishesOfDemands(t *testing.T) {
	const want = "p+node<1500km<3hops q[Zürich Milano] r {[q r] node}"
	for name, text := range map[string]string{
		"ours": wishfulDemands,
		"typed": "Name;From;To;Rate;Protect;Max reach (m);Hop limit;Through;Disjoint from;Disjointness\n" +
			"p;Bern;Wien;10;1+1 node-disjoint;1500000;3;;;\nq;Bern;Wien;10;;unlimited;inf;bern, zürich, milano, wien;r;Node\nr;Bern;Wien;10;none;-;;;q;node link\n",
		"an id for a group": strings.NewReplacer("tv", "r", "TV", "").Replace(wishfulDemands),
	} {
		t.Run(name, func(t *testing.T) { expectRead(t, withDemands(t, text), wishesOf, want) })
	}
	expectRead(t, Source{Input: workbook(t, map[string]string{"Links": exampleText("links.csv"), "Demands": wishfulDemands}, unchanged)}, wishesOf, want)

	var written strings.Builder
	in := expectRead(t, withDemands(t, wishfulDemands), wishesOf, want)
	testkit.Check(t, in.WriteJSON(&written))
	expectRead(t, network(t, written.String()), wishesOf, want)
	expectRead(t, withDemands(t, written.String()), wishesOf, want)
	s := withDemands(t, "source,target,gbps\nBern,Wien,1")
	s.Input = testkit.File(t, "instance", written.String())
	expectRead(t, s, wishesOf, "Bern-Wien", "replaced its 1 disjoint group")

	expectRead(t, withDemands(t, "source,target,gbps,km,count,disjoint,protection\nBern,Wien,1,870,2,a;b,yes\nBern,Milano,1,350,1,c,\n"), wishesOf,
		"Bern-Wien+link Bern-Wien#2+link Bern-Milano {[Bern-Wien Bern-Wien#2] link}", `passed over the columns "km"`, `groups "c", which have one connection each`)
	expectRead(t, withDemands(t, "id,source,target,gbps,disjoint\n1,Bern,Wien,1,\n2,Bern,Wien,1,1\n3,Bern,Wien,1,1\n"), wishesOf,
		"1 2 3 {[2 3] link}", `took "1" for the names of disjoint groups`)
}

func TestFlagsFillInWhatDemandsLeaveOpen(t *testing.T) {
	s := withDemands(t, wishfulDemands+"s,Milano,Wien,10,yes,,,,,\n")
	s.Pinned = testkit.File(t, "lit", "id,path,first_slot,slots,disjoint_from\nlit,Bern > Zürich,1,1,s")
	s.Rules = []string{"--protect=link", "--max-km=2000", "--max-hops=4", "--via=Milano", "--via=r=Zürich", "--disjoint=lit,p", "--disjoint-by=node"}
	in := expectRead(t, s, wishesOf, "p+node<1500km<3hops[Milano] q+link<2000km<4hops[Zürich Milano] r<2000km<4hops[Zürich] s+link<2000km<4hops lit "+
		"{[q r] node} {[s lit] node} {[lit p] node}")
	if !reflect.DeepEqual(in.Flags, s.Rules) {
		t.Errorf("it records %q", in.Flags)
	}
}

func TestBadPlanningInputIsNamed(t *testing.T) {
	for cells, want := range map[string]string{
		"protection\nBern,Wien,1,gold":                                                `line 2: protection: "gold" is not link, node, yes or no`,
		"max_reach\nBern,Wien,1,0":                                                    "line 2: max_reach: it must be above zero",
		"max_hops\nBern,Wien,1,2.5":                                                   `max_hops: "2.5" is not a whole number`,
		"via\nBern,Wien,1,Milan":                                                      `line 2: via: unknown node "Milan"; did you mean "Milano"?`,
		"via\nBern,Wien,1,Milano > Bern":                                              `line 2: via: a path from "Bern" to "Wien" would visit "Bern" twice`,
		"disjoint_from\nBern,Wien,1,nobody":                                           `line 2: disjoint from: unknown connection "nobody"`,
		"disjoint,disjoint_by\nBern,Wien,1,g,duct":                                    `"duct" is neither link nor node`,
		"disjoint,count\nBern,Wien,1,g,65":                                            "limit of 64 connections",
		"disjoint,disjoint_by\nBern,Wien,1,g,link\nBern,Wien,1,g,node":                `line 3: the group "g" is disjoint by node here, and by link before`,
		"path,first_slot,fibres\nBern,Zürich,1,Bern > Zürich,1,2":                     `line 2: it lies in fibre 2 from "Bern" to "Zürich", and that link has 1`,
		"path,first_slot,fibres\nBern,Zürich,1,Bern > Zürich,1,1 > 1":                 "it names 2 fibres for a path of 1 link",
		"path,first_slot,backup_path\nBern,Zürich,1,Bern-Zürich,1,Bern-Milano-Zürich": "a pinned backup needs backup_path and backup_first_slot",
	} {
		s := withDemands(t, "source,target,gbps,"+cells)
		expectFault(t, s, s.Demands, want)
	}
	for text, want := range map[string]string{
		"source,target,fibres\nx,y,0":  `line 2: fibres: "0" is not a whole number from 1 to 255`,
		"source,target,gsnr\nx,y,good": `line 2: gsnr: "good" is not a number`,
		"source,target,slices\nx,y,0":  "line 2: slices: it must be from 1",
		"x y {'cores': 2.5}":           `line 1: cores: "2.5" is not a whole number`,
		`{"format": 1, "nodes": ["x", "y"], "links": [{"source": "x", "target": "y", "risks": "duct"}]}`: "(/links/0/risks): expected a list",
	} {
		s := network(t, text)
		expectFault(t, s, s.Input, want)
	}
	for flag, want := range map[string]string{
		"--fibres=0": "from 1 to 255", "--protect=path": "neither link nor node", "--max-km=-1": "above zero", "--max-km=NaN": "not a number",
		"--max-hops=1.5": "not a whole number", "--parallel-links=keep": "none of merge, fibres and routes", "--gsnr=high": "not a number",
		"--via=Bern,Bern": `"Bern" twice`, "--via=Paris": `unknown node "Paris"`, "--via=x=Bern": `unknown connection "x"`, "--disjoint=Bern-Wien": "from 2 to 64 connections",
		"--disjoint=Bern-Wien,Bern-Zurich": `did you mean "Bern-Zürich"?`, "--risk=duct": "must be like", "--risk=duct=Bern-Wien": "no link between",
	} {
		s := Source{Input: example("links.csv"), Demands: example("demands.csv"), Rules: []string{flag}}
		name, _, _ := strings.Cut(flag, "=")
		expectFault(t, s, "", name+": ")
		expectFault(t, s, "", want)
	}
}

func TestReachAndSlicesOfSemicolonLists(t *testing.T) {
	s := Source{Input: testkit.File(t, "links", " Index ; From ; To; Length ; Nbr slices ; Cost \n1;1;2;80;24;1\n2;2;3;70;24;1\n"),
		Demands: testkit.File(t, "demands", "index;origin;destination;slots;max_reach;spacing;path_bandwidth\n1;1;3;5;900;6.25E+10;2.00E+11\n")}
	if in := expectRead(t, s, wishesOf, "1-3<900km", "took the 24 slots of each link"); in.Capacity != 24 || demandsOf(in) != "1-3:5slots" {
		t.Errorf("a capacity of %d, and %s", in.Capacity, demandsOf(in))
	}
	if in := expectRead(t, network(t, "source,target,slices\nx,y,8\ny,z,9"), linksOf, "x-y y-z", "which differ"); in.Capacity != 0 {
		t.Errorf("a capacity of %d", in.Capacity)
	}
	expectRead(t, samples(Source{Input: "reach-column/links.csv", Demands: "reach-column/demands.csv"}), wishesOf, "Alder-Birch<500km Alder-Birch#2<500km")
	expectRead(t, network(t, strings.Replace(exampleText("formats/sndlib.txt"), "400 UNLIMITED", "400 2", 1)), wishesOf, "D1 D2<2hops D3 D4")
}

func TestUnitsOfLengthInTheSingular(t *testing.T) {
	for text, want := range map[string]string{
		"source,target,Distance in mile\nx,y,100":    "x-y:160.9344",
		"source target Distance in mile\nx y 100":    "x-y:160.9344",
		"Von,Nach,Length (meter)\nx,y,1500":          "x-y:1.5",
		"source,target,length\nx,y,1 mile":           "x-y:1.609344",
		"source,target,length_ft\nx,y,10000":         "x-y:3.048",
		"Distance in mile\n,x,y\nx,0,100\ny,100,0":   "x-y:160.9344",
		"Distance in mile,x,y\nx,0,100\ny,100,0":     "x-y:160.9344",
		"Last mile links\nsource,target,dist\nx,y,5": "x-y:5",
	} {
		t.Run(text, func(t *testing.T) { expect(t, network(t, text), want, "") })
	}
	for unit, want := range map[string][2]string{"mile": {"x-y:160.9344", ""}, "league": {"x-y:100", `no known unit in the column "Weg in league", and took it for km`}} {
		s := network(t, "source,target,Weg in "+unit+"\nx,y,100")
		s.Columns = []string{"km=Weg in " + unit}
		expect(t, s, want[0], "", want[1])
	}
}
