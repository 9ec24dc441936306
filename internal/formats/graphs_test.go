package formats

import (
	"archive/zip"
	"fmt"
	"strings"
	"testing"

	"symfree/internal/testkit"
)

func TestWhatNetworkXWrites(t *testing.T) {
	for text, want := range map[string][2]string{
		`x y {'weight': 3, 'km': 120.5, 'kind': "it's a, b; #c", 'd': {'km': [1, 2]}}` + "\ny z {}": {"x-y:120.5 y-z", `attributes "d", "kind", "weight"`},
		"x y {'length_m': np.float64(1500.0)}\ny z {'length_m': nan}":                               {"x-y:1.5 y-z", `took the attribute "length_m"`},
		"New York,Boston,{'km': 300}": {"New York-Boston:300", ""},
		"(0, 0) (0, 1) {}":            {"(0, 0)-(0, 1)", ""},
		"New York Salt Lake City {}\nBoston New York {}\nBoston Albany {}":                                                                                          {"New York-Salt Lake City Boston-New York Boston-Albany", "names with spaces"},
		`graph [ node [ id 0 label "x" lon +INF t "_networkx_list_start" t 1 ] node [ id 1 label "Z&#252;rich" ] edge [ source 0 target 1 km NP.FLOAT64(7.E+1) ] ]`: {"x-Zürich:70", ""},
		`{"nodes": [{"id": "NaN", "lat": NaN}, {"id": 1}], "edges": [{"source": "NaN", "target": 1, "km": NaN}], "demands": []}`:                                    {"NaN-1", `passed over the fields "demands"`},
	} {
		t.Run(text, func(t *testing.T) { expect(t, network(t, text), want[0], "", want[1]) })
	}
	for _, text := range []string{"0 1 {'weight': 120, 'km': 1}", "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 Weight 120 km 1 ] ]"} {
		s := network(t, text)
		s.Columns = []string{"km=weight"}
		expect(t, s, "0-1:120", "", `attributes "km"`)
	}
}

func TestDoubtfulNetworksAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"New York Boston {}":                    `line 1: "New York Boston" cannot be cut into two names`,
		"x y {'km': 1}\nx z {'km: 1}":           "line 2: the dict is broken",
		`{"nodes": [0], "links": [{"u": 0}]}`:   `link 1: it has no "source"`,
		`{"nodes": ["x"], "connections": []}`:   `add "format": 1`,
		"[[0, 1], [1, 2]]":                      "of no known kind",
		"graph [ node [ id 0 ] ] node [ id 1 ]": "outside the graph",
		"NODES (\n x ( 1 2 ) y ( 3 4 )\n)":      "line 2: each entry of NODES needs a line of its own",
		"graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 km 1 km 2 ] ]": `km: "1 2" is not a number`,

		"\xd0\xcf\x11\xe0":                     "(.xls)",
		"\x1f\x8b\x08":                         "a gzip archive",
		"*Vertices 2\n1 x\n2 y\n*Edges\n1 2":   "a Pajek network, which symfree does not read; save it as GraphML or GML",
		"<?xml version='1.0'?>\n<gexf></gexf>": "GEXF",
		"strict graph G {\nx -- y\n}":          "DOT",
		"#x.py\n# GMT Mon\n# \n0 1 2\n1 2\n2":  "adjacency list of NetworkX",
		`{"nodes": [], "adjacency": []}`:       "node_link_data",
		zipOf("mimetype", "content.xml"):       "(.ods)",
		zipOf("links.csv"):                     "a zip archive",
	} {
		s := network(t, text)
		expectFault(t, s, s.Input, want)
	}
}

func zipOf(names ...string) string {
	var data strings.Builder
	archive := zip.NewWriter(&data)
	for _, name := range names {
		testkit.Must(archive.Create(name))
	}
	_ = archive.Close() // a Builder takes all
	return data.String()
}

func TestUnitsOfSNDlib(t *testing.T) {
	text := func(unit string) string {
		return "META (\n unit = " + unit + "\n)\nNODES (\n x\n y\n)\nLINKS (\n L ( x y ) 0 0 0 0 ( )\n)\nDEMANDS (\n D ( x y ) 1 2500 3\n)\n"
	}
	for unit, want := range map[string]string{"BITPERSEC": "2.5e-06", "KBITSPERSEC": "0.0025", "MBITPERSEC": "2.5", "Mbits": "2.5",
		"Mbit/s": "2.5", "GBITPERSEC": "2500", "TBITPERSEC": "2.5e+06", "megabytes per second": "20"} {
		expect(t, network(t, text(unit)), "x-y", "x-y:"+want)
	}
	s := network(t, text("ERLANG"))
	expectFault(t, s, s.Input, `"ERLANG" is not a unit of rate`)
	s.DemandUnit = "slots"
	expect(t, s, "x-y", "x-y:2500slots")
}

func TestLayersOfNet2Plan(t *testing.T) {
	s := Source{Input: example("formats/net2plan.n2p")}
	expect(t, s, "Bern-Zürich:125", "Bern-Zürich:400 Bern-Zürich:100", `read the layer "WDM" of "IP", "WDM"`)
	expect(t, Source{Input: s.Input, Directed: new(true)}, "Bern>Zürich:125 Zürich>Bern:125", "Bern-Zürich:400 Bern-Zürich:100 Zürich-Bern:200")
	s.Sheets = []string{"links=ip"}
	expect(t, s, "Bern>Zürich:0", "")
	matrix := `<network><node id="0" name="Node 0"/><node id="1" name="Node 1"/><node id="2" name="Node 2"/><node id="3" name="Node 3"/>
		<layer><demand ingressNodeId="0" egressNodeId="2" offeredTraffic="40"/></layer></network>`
	expect(t, withDemands(t, matrix), alps, "Bern-Wien:40", "none of its nodes is named as in the network")
}

func TestDemandsOfAnotherGraphGoByName(t *testing.T) {
	s := network(t, `graph [ node [ id 0 label "x" ] node [ id 1 label "y" ] node [ id 2 label "z" ] edge [ source 0 target 1 ] edge [ source 1 target 2 ] ]`)
	s.Demands = testkit.File(t, "demands", `{"graph": {"demands": {"0": {"1": 10}}}, "nodes": [{"id": 0, "name": "z"}, {"id": 1, "name": "y"}], "edges": []}`)
	expect(t, s, "x-y y-z", "z-y:10")
	s.Demands = testkit.File(t, "demands", "source,target,gbps\n0,2,10\n")
	expect(t, s, "x-y y-z", "x-z:10", "took some names for the ids")
}

func TestWhatAFlagOverrulesIsNoted(t *testing.T) {
	one := testkit.File(t, "demands", "source,target,gbps\nBern,Wien,1\n")
	expect(t, Source{Input: example("formats/instance.json"), Demands: one}, alps, "Bern-Wien:1", "replaced its 4 connections by those of --demands")
	expect(t, Source{Input: example("formats/sndlib.txt"), Demands: one}, alpsByGlobe, "Bern-Wien:1", "replaced its 4 demands")
	s := network(t, `{"format": 1, "nodes": ["x", "y"], "links": [{"source": "x", "target": "y"}], "reserved": [{"first": 1, "last": 2, "links": [{"source": "x", "target": "y"}]}]}`)
	s.Directed = new(true)
	if got := fmt.Sprint(expect(t, s, "x>y y>x", "").Reserved); got != "[{1 2 [{x y 0} {y x 0}]}]" {
		t.Errorf("reserved: %s", got)
	}
}
