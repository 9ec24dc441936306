package formats

import (
	"errors"
	"testing"

	"github.com/xuri/excelize/v2"

	"symfree/internal/testkit"
)

func network(t *testing.T, text string) Source { return Source{Input: testkit.File(t, "net", text)} }

func TestGuessesInDemandsAreNoted(t *testing.T) {
	const want, head = "Bern-Wien:2.5", "source,target,gbps\n"
	for text, note := range map[string]string{
		head + "Bern,Wien,2.5\n# Bern,Milano,10\n":                    "took line 3 for a comment, though it looks like a row",
		"source target gbps\n#Bern Milano 10\nBern Wien 2.5\n":        "took line 2 for a comment",
		"Bern,Milano,10\n" + head + "Bern,Wien,2.5\n":                 "passed over line 1, above the header",
		"Demands (Mbit/s)\nsource,target,rate\nBern,Wien,2500\n":      "says Mbit/s",
		"# rates in Mbps\nBern Wien 2500\n":                           "says Mbps",
		"The 1.6 Tbps plan\nsource,target,rate\nBern,Wien,2.5\n":      "read the demands as Gbps",
		"source,target,Peak load [Tb/s]\nBern,Wien,0.0025\n":          `took the column "Peak load [Tb/s]" for gbps`,
		"source,target,rate,unit\nBern,Wien,2500,Mbps\n":              "",
		"source,target,rate\n,,[Mbps]\nBern,Wien,2500\n":              "",
		"Plan (Mbps)\nBern,Wien,2500\n":                               "took line 1 for a title",
		",Bern,Wien\nBern,,2.5\nWien,NaN,\n":                          "took 1 cell such as n/a for empty",
		"source target rate (Mbps)\nBern Wien 2500\n":                 "",
		"# source,target,mbps\nBern,Wien,2500\n":                      "",
		"source\ttarget\tgbps\nBern\tWien\t2.500\n":                   `took the mark in "2.500" to set off decimals`,
		"source,,target,gbps\nBern,x,Wien,2.5\n":                      `passed over the columns "no. 2"`,
		"source,target,gbps,count\nBern,Wien,2.5,\nBern,Milano,1,0\n": "1 row without a count; dropped 1 zero demand",
		"Bern;Wien;2,5\n":                   "read the demands as Gbps",
		"1\nBern Wien 2500 Mbps\n":          "",
		"gbps,path\n2.5,Bern-Milano-Wien\n": "",
		"source,target,gbps,route\nBern,Wien,2.5,Wien -> Milano -> Bern\n":    "",
		",Bern,Wien,Sum,Remarks\nBern,,2.5,2.5,new\nWien,,,,\nSum,,2.5,2.5\n": `passed over the columns "Sum", "Remarks"`,
		",Bern,Wien\nBern,,2500,urgent\nWien,,\nAll figures in Mbps\n":        "says Mbps",
		"Bern,Wien\n0,2.5\n0,0\n":                   "",
		"Bern,Wien\nBern,0,2.5\nWien,0,0\n":         "",
		"4\n0,0,2.5,0\n0,0,0,0\n0,0,0,0\n0,0,0,0\n": `taken to be "Bern", "Zürich", "Wien", "Milano"`,
	} {
		t.Run(text, func(t *testing.T) { expect(t, withDemands(t, text), alps, want, note) })
	}
}

func TestDoubtfulDemandsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"source,target,rate (MB/s)\nBern,Wien,1\n":                "is in bytes",
		"MB/s,Bern,Wien\nBern,,1\nWien,1,\n":                      "is not a unit of rate",
		"slots,Bern,Wien\nBern,,1.5\nWien,1,\n":                   "not a whole number of slots",
		",Bern,Wien,Oslo\nBern,,1,2\nWien,1,,3\n":                 `line 1: unknown node "Oslo"`,
		",Bern,Wien\nBern,,1,2\nWien,1,,3\n":                      "3 values for 2 columns",
		"source,target,gbps,count\nBern,Wien,1,-2\n":              "count: it is negative",
		"source,target,gbps,count\nBern,Wien,1,2000000\n":         "line 2: the file passes the limit",
		"source,target,gbps,route\nBern,Wien,1,Bern > Wien\n":     `line 2: the network has no link from "Bern" to "Wien"`,
		"source,target,gbps,route\nBern,Wien,1,Bern > Milano\n":   `it must run from "Bern" to "Wien"`,
		"source,target,gbps\nBern,Wien,1\nSource,Target,slots\n":  "line 3: a second table begins",
		"40 3\nBern Wien 4\n":                                     "the count says 3 demands, but 1 follow",
		"0 1 1 1 1\n1 0 1 1 1\n1 1 0 1 1\n1 1 1 0 1\n1 1 1 1 0\n": "5 rows for 4 nodes",
		"km,Bern,Wien\nBern,,100\nWien,100,\n":                    "no header",
	} {
		s := withDemands(t, text)
		expectFault(t, s, s.Demands, want)
	}
}

func TestTheUserSaysWhatDemandsMean(t *testing.T) {
	for _, c := range []struct {
		text, unit, want string
		columns          []string
	}{
		{"Bern Wien 4\n", "slots", "Bern-Wien:4slots", nil},
		{"Bern Wien 4\n", "", "Bern-Wien:4slots", []string{"slots=3"}},
		{"40 1\nBern Wien 4\n", "Tbps", "Bern-Wien:4000", nil},
		{",Bern,Wien\nBern,,4\nWien,,\n", "slots", "Bern-Wien:4slots", nil},
		{"7 Bern Wien x 40\n", "", "Bern-Wien:40", []string{"demands.source=2", "demands.target=3", "gbps=5"}},
		{"Von;Nach;Bedarf\nBern;Wien;400\n", "", "Bern-Wien:0.4", []string{"source=Von", "target=Nach", "mbps=Bedarf"}},
		{"source,target,gbps,slots\nBern,Wien,400,4\n", "", "Bern-Wien:400", []string{"slots="}},
		{"source,target,demand\nBern,Wien,4\n", "", "Bern-Wien:4slots", []string{"slots=demand"}},
		{"source,target,gbps,gbps\nBern,Wien,1,2\n", "", "Bern-Wien:2", []string{"demands.gbps=4"}},
		{"source,target,width (GHz)\nBern,Wien,60\n", "", "Bern-Wien:5slots", nil},
	} {
		s := withDemands(t, c.text)
		s.DemandUnit, s.Columns = c.unit, c.columns
		t.Run(c.text, func(t *testing.T) { expect(t, s, alps, c.want) })
	}
	for want, s := range map[string]Source{
		`--column km=wieght: no file has a column "wieght"`: {Columns: []string{"km=wieght"}},
		`--column: "weight" must be like km=weight`:         {Columns: []string{"weight"}},
		`--sheet links=A: no workbook was read`:             {Sheets: []string{"links=A"}},
		`--sheet: "A" must be like links=NAME`:              {Sheets: []string{"A"}},
		`--demand-unit: no demand lacks a unit`:             {DemandUnit: "Mbps", Demands: example("demands.csv")},
		`--demand-unit: "Erlang" is neither`:                {DemandUnit: "Erlang"},
	} {
		s.Input = example("links.csv")
		expectFault(t, s, "", want)
	}
}

func TestNamesOfOneLetterMayHeadAMatrix(t *testing.T) {
	s := network(t, "km,A,B,C\nA,0,5,0\nB,5,0,7\nC,0,7,0\n")
	s.Demands = testkit.File(t, "demands", "Gbps,A,B,C\nA,,,40\nB,,,\nC,,,\n")
	expect(t, s, "A-B:5 B-C:7", "A-C:40")
}

func TestAnUnnamedMatrixFollowsASeries(t *testing.T) {
	s := network(t, "from,to\nN10,N1\nN1,N2\n")
	s.Demands = testkit.File(t, "demands", "0 40 0\n0 0 0\n0 0 0\n")
	expect(t, s, "N10-N1 N1-N2", "N1-N2:40")
}

func TestLinksAsMatricesAndLists(t *testing.T) {
	for text, want := range map[string][2]string{
		"0 1 1\n1 0 0\n1 0 0\n":                         {"0-1 0-2", "adjacency matrix"},
		"0\n5 0\n0 7 0\n":                               {"1-0:5 2-1:7", ""},
		"0 5 inf\n5 0 7\n-1 7 0\n":                      {"0-1:5 1-2:7", "1 cell such as -1"},
		"0 5 0\n0 0 7\n9 0 0\n":                         {"0>1:5 1>2:7 2>0:9", "read as directed"},
		",x,y,z\nx,#REF!,5,0\ny,5,0,7\nz,0,7,0\n":       {"x-y:5 y-z:7", ""},
		"Backbone\n2 1\nx y 5\n":                        {"x-y:5", "took line 1 for a title"},
		"from,to,km\n,,-\nx,y,5\n":                      {"x-y:5", ""},
		"0 5 9999\n5 0 7\n9999 7 0\n":                   {"0-1:5 1-2:7", "2 cells such as -1 or 9999"},
		"0,1,2,3\n1,0,5,0\n2,5,0,7\n3,0,7,0\n":          {"1-2:5 2-3:7", "the numbers of the nodes"},
		"x,A,B,C\nA,1,1,0\nB,1,1,1\nC,0,1,1\n":          {"A-B B-C", "dropped 3 self-loops"},
		"1 2 3\n2 3 1\n3 1 2\n":                         {"1-2:3 2-3:1 3-1:2", ""},
		"a,b,100 km\nb,c,20 km\n":                       {"a-b:100 b-c:20", ""},
		"x,y,z\n0,5,0\n5,0,7\n0,7,0\n":                  {"x-y:5 y-z:7", ""},
		"Lengths in m\n;x;y\nx;-;1500\ny;1500;-\n":      {"x-y:1.5", "read the lengths in m"},
		"0.0e+00 5.5e+00\n5.5e+00 0.0e+00\n":            {"0-1:5.5", ""},
		"0 1 5\n1 2 7\n2 0 9\n":                         {"0-1:5 1-2:7 2-0:9", "third column"},
		"Distances in miles\nfrom,to,length\nx,y,100\n": {"x-y:160.9344", "read the lengths in miles"},
		"from,to,Cost per km,Altitude (m)\nx,y,3,400\n": {"x-y", `passed over the columns "Cost per km", "Altitude (m)"`},
		"u,v,cost\n1,2,3\n":                             {"1-2", `"cost"`},
		"New York\tBoston\t300\nBoston\tAlbany\t270\n":  {"New York-Boston:300 Boston-Albany:270", ""},
		"from,to\n#1,x\n":                               {"#1-x", "read line 2 as data"},
		"x y 5\n# y z 7\n":                              {"x-y:5", "took line 2 for a comment"},
		"3 2\n1 2\n1 3\n":                               {"1-2 1-3", "took line 1 for the counts"},
	} {
		t.Run(text, func(t *testing.T) { expect(t, network(t, text), want[0], "", want[1]) })
	}
	s := network(t, "1 1 0\n0 1 1\n0 0 1\n")
	s.Format = "matrix"
	expect(t, s, "0-1 1-2", "", "dropped 3 self-loops")
	s = network(t, "L1 x y 9 120\n")
	s.Columns = []string{"source=2", "target=3", "km=5"}
	expect(t, s, "x-y:120", "", `passed over the columns "no. 1", "no. 4"`)
	expectFault(t, Source{Input: example("formats/matrix.csv")}, example("formats/matrix.csv"), "a matrix of Gbps, not of links")
}

func TestSheetsGoByNameOrChoice(t *testing.T) {
	asIs := func(*excelize.File) error { return nil }
	links, demands := exampleText("links.csv"), exampleText("demands.csv")
	book := workbook(t, map[string]string{"Old": "source,target,km\nx,y,1", "Fibre links": links, "Draft": "source,target,gbps\nBern,Wien,1",
		"Traffic 2027": demands, "Reserved": "first,last\n1,4", "Pins": exampleText("formats/pinned.csv")}, asIs)
	expect(t, Source{Input: book}, alps, alpsDemands, `"Fibre links" for the links`, "passed over the sheets")
	expect(t, Source{Input: book, Sheets: []string{"demands=draft"}}, alps, "Bern-Wien:1")
	expect(t, Source{Input: book, Sheets: []string{"links=Old"}, Demands: testkit.File(t, "d", "x y 1")}, "x-y:1", "x-y:1")
	if in := expect(t, Source{Input: book, Reserved: book, Pinned: book}, alps, alpsDemands+" Bern-Wien:4slots"); len(in.Reserved) != 1 {
		t.Errorf("reserved: %v", in.Reserved)
	}
	expectFault(t, Source{Input: book, Sheets: []string{"links=Nope"}}, book, `no sheet "Nope"`)

	copies := workbook(t, map[string]string{"Backup of links": "source,target,km\nx,y,1", "Links": links,
		"Demands (old)": "source,target,gbps\nBern,Wien,1", "Traffic": demands}, asIs)
	expect(t, Source{Input: copies}, alps, alpsDemands, `"Backup of links", "Demands (old)" (see --sheet)`)
	unnamed := workbook(t, map[string]string{"A": "source,target,gbps,km\nBern,Wien,1,870", "B": links}, asIs)
	expect(t, Source{Input: unnamed}, alps, "Bern-Wien:1")
	onlyDemands := workbook(t, map[string]string{"Demands": demands}, asIs)
	expectFault(t, Source{Input: onlyDemands}, onlyDemands, "no sheet for the links")
	oddDemands := workbook(t, map[string]string{"Links": links, "Demands": "Von,Nach,Menge\nOslo,Wien,1"}, asIs)
	expectFault(t, Source{Input: oddDemands}, oddDemands, `sheet "Demands", row 3`)
	hidden := workbook(t, map[string]string{"Links": links, "Demands": demands}, func(book *excelize.File) error {
		return errors.Join(book.SetSheetVisible("Demands", false), book.SetRowVisible("Links", 4, false))
	})
	expect(t, Source{Input: hidden}, alps, "", `"Demands" (see --sheet)`, "read 1 hidden row too")
	expect(t, Source{Input: hidden, Sheets: []string{"demands=Demands"}}, alps, alpsDemands)
}

func TestGNPyWorkbookSites(t *testing.T) {
	book := func(nodes, links string) Source {
		return Source{Input: workbook(t, map[string]string{"Nodes": nodes, "Links": "Node A,Node Z,Distance (km)\n" + links}, func(*excelize.File) error { return nil })}
	}
	expect(t, book("City,Type\np,ROADM\nq,\nr,FUSED\ns,ILA\nt,ROADM\nu,", "q,r,1\np,q,2\ns,r,\ns,t,8\ns,u,16"), "p-s:83 s-t:8 s-u:16", "", "default of 80 km")
	expect(t, book("City,Type\np,core\nq,edge\nr,core", "p,q,1\nq,r,2"), "p-q:1 q-r:2", "")
	loop := book("City,Type\np,ILA\nq,ILA\nr,ILA", "p,q,1\nq,r,2\nr,p,3")
	expectFault(t, loop, loop.Input, "a ring without a ROADM")
}

func TestATitleNamesTheUnitInAnyWords(t *testing.T) {
	const list = "\nsource,target,traffic\nBern,Wien,4\n"
	for text, want := range map[string]string{
		"Traffic in megabits per second" + list:   "0.004",
		"Demand (in slots)" + list:                "4slots",
		"Terabit/s" + list:                        "4000",
		"Demand (number of slots)" + list:         "4slots",
		"Demand in frequency slots" + list:        "4slots",
		"# unit: slots" + list:                    "4slots",
		"Traffic in units of 10 Gbps" + list:      "40",
		"Traffic [x100G]" + list:                  "400",
		"x100 Gbps,Bern,Wien\nBern,,4\nWien,4,\n": "400",
		"Plan for the 400G rollout" + list:        "4",
		"A grid of 320 slots" + list:              "4",
		"Channels to be added" + list:             "4",
	} {
		t.Run(text, func(t *testing.T) { expect(t, withDemands(t, text), alps, "Bern-Wien:"+want, "") })
	}
	for _, title := range []string{"Bandwidth in GHz", "Traffic (Erlang)", "Number of wavelengths"} {
		s := withDemands(t, title+list)
		expectFault(t, s, s.Demands, "is not a unit of rate")
		s.DemandUnit = "100G"
		expect(t, s, alps, "Bern-Wien:400", "")
	}
}

func TestACountGoesByManyNames(t *testing.T) {
	for _, name := range []string{"Number of circuits", "No. of lightpaths", "num_demands"} {
		expect(t, withDemands(t, "source,target,gbps,"+name+"\nBern,Wien,10,2\n"), alps, "Bern-Wien:10 Bern-Wien:10", "")
	}
}

func TestAHeaderMayCountInMultiplesOfAUnit(t *testing.T) {
	for _, header := range []string{"Traffic (x100 Gbps)", "Traffic [100 Gb/s]", "Traffic in units of 100 Gbps"} {
		expect(t, withDemands(t, "source,target,"+header+"\nBern,Wien,4\n"), alps, "Bern-Wien:400", "for gbps, in units of 100")
	}
	expect(t, withDemands(t, "source,target,Traffic 2030 (Gbps)\nBern,Wien,4\n"), alps, "Bern-Wien:4")
	expect(t, network(t, "source,target,Length (1000 km)\na,b,1.2\n"), "a-b:1200", "")
}
