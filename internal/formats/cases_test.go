package formats

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"symfree/internal/testkit"
	"symfree/rsa"
)

// Ordinary files that are easily misread, each with what it means.

const ring = "Alder-Birch:120 Birch-Cedar:200 Cedar-Dove:70 Dove-Alder:90"

func sample(name string) string { return filepath.Join("testdata", filepath.FromSlash(name)) }

// samples names the files of a source by their place in testdata.
func samples(s Source) Source {
	for _, name := range []*string{&s.Input, &s.Demands, &s.Pinned} {
		if *name != "" {
			*name = sample(*name)
		}
	}
	return s
}

func TestSamplesAreRead(t *testing.T) {
	const triangle = "Alder-Birch:120 Alder-Cedar:150 Birch-Cedar:200"
	for _, c := range []struct {
		source               Source
		links, demands, note string
	}{
		{Source{Input: "adjacency-matrix/counted.net"}, "0-1:120 0-3:90 1-2:200 2-3:70", "", "its nodes are 0 to 3"},
		{Source{Input: "adjacency-matrix/named.csv"}, "Alder-Birch:120 Alder-Dove:90 Birch-Cedar:200 Cedar-Dove:70", "", "matrix of lengths"},
		{Source{Input: "adjacency-matrix/three.txt"}, "0-1:120 0-2:300 1-2:200", "", "matrix of lengths"},
		{Source{Input: "column-names/span.csv"}, "Alder-Birch:120", "", ""},
		{Source{Input: "column-names/weight.csv"}, "Alder-Birch", "", `passed over the columns "weight" (see --column)`},
		{Source{Input: "column-names/weight.csv", Columns: []string{"km=weight"}}, "Alder-Birch:120", "", ""},
		{Source{Input: "column-names/other.csv"}, "Alder-Birch:120", "", `took the columns "Von" and "Nach"`},
		{Source{Input: "column-names/other.csv", Columns: []string{"source=nach", "target=Von"}}, "Birch-Alder:120", "", ""},
		{Source{Input: "ring.csv", Demands: "column-names/count.csv"}, ring, strings.TrimSpace(strings.Repeat("Alder-Birch:100 ", 5)), ""},
		{Source{Input: "ring.csv", Demands: "far-hint/matrix.csv"}, ring, "Alder-Birch:100", `passed over the rows "Total"; passed over the columns "Total"`},
		{Source{Input: "ring.csv", Demands: "matrix-title-unit/matrix.csv"}, ring, "Alder-Birch:2.5", "says Mbps"},
		{Source{Input: "ring.csv", Demands: "route-with-rate/demands.csv"}, ring, "Alder-Birch:100", ""},
		{Source{Input: "flexnetsim-json/net.json"}, "0-1:120", "", "took the 320 slots of each link for the capacity"},
		{Source{Input: "flexnetsim-json/net.json", Directed: new(true)}, "0>1:120 1>0:120", "", ""},
		{Source{Input: "gnpy-workbook/book.xlsx"}, "Alder-Birch:132", "Alder-Birch:100", `took the sites "Hut" for amplifiers`},
		{Source{Input: "gnpy-workbook/one-distance.xlsx"}, "Alder-Birch:130", "Alder-Birch:100", ""},
		{Source{Input: "ring.csv", Demands: "gnpy-workbook/book.xlsx"}, ring, "Alder-Birch:100", "whole channels of the spacing"},
		{Source{Input: "gnpy-yang/net.json"}, triangle, "", ""},
		{Source{Input: "gnpy-triangle.json", Demands: "gnpy-yang/req.json"}, triangle, "Alder-Birch:100", ""},
		{Source{Input: "nan-coordinate/net.gml"}, "Alder-Birch:120", "", ""},
		{Source{Input: "net2plan/net.n2p"}, "Alder-Birch:120", "", ""},
		{Source{Input: "sndlib-bitspersec/net.xml"}, "Alder-Birch", "Alder-Birch:2.5", ""},
		{Source{Input: "unnamed-matrix-node-order/links.csv", Demands: "unnamed-matrix-node-order/matrix.csv"},
			"1-2:100 1-4:100 2-3:100 3-4:100", "1-3:400", `taken to be "1", "2", "3", "4"`},
		{Source{Input: "xlsx-demands-read-as-links/book.xlsx"}, ring, "Alder-Cedar:100 Birch-Dove:400", `"Links" for the links`},
		{Source{Input: "xlsx-demands-read-as-links/odd-header.xlsx", Columns: []string{"source=Site 1 name", "target=Site 2 name"}}, ring, "Alder-Cedar:100 Birch-Dove:400", ""},
		{Source{Input: "xlsx-matrix-beside-links/book.xlsx"}, ring, "Alder-Birch:100 Alder-Cedar:400 Birch-Cedar:10", ""},
		{Source{Input: "xlsx-matrix-beside-links/book.xlsx", Demands: "xlsx-matrix-beside-links/book.xlsx"}, ring, "Alder-Birch:100 Alder-Cedar:400 Birch-Cedar:10", ""},
		{Source{Input: "gnpy-parallel-fibres/net.json", Demands: "gnpy-parallel-fibres/req.json"}, "Alder-Birch:95", "Alder-Birch:400 Alder-Birch:400", "parallel links, keeping one spectrum"},
	} {
		t.Run(c.source.Input+" "+c.source.Demands, func(t *testing.T) { expect(t, samples(c.source), c.links, c.demands, c.note) })
	}
}

func TestSamplesAreRefused(t *testing.T) {
	for name, want := range map[string]string{
		"rwa-json/net.json":                          "this JSON is of no known kind",
		"xlsx-demands-read-as-links/odd-header.xlsx": `sheet "Links", row 1: the sheet begins with "Site 1 name"`,
	} {
		expectFault(t, Source{Input: sample(name)}, sample(name), want)
	}
}

func TestCountedDemandsGiveTheCapacity(t *testing.T) {
	s := samples(Source{Input: "demands-without-header/net.txt", Demands: "demands-without-header/counted.txt"})
	if in := expect(t, s, "0-1:100 1-2:100", "0-2:4slots 1-2:6slots"); in.Capacity != 40 {
		t.Errorf("the capacity is %d", in.Capacity)
	}
}

func TestPairsWithoutTrafficAreCounted(t *testing.T) {
	in, notes, err := Load(Source{Input: sample("directed-one-way-traffic/net.graphml"), Traffic: rsa.Traffic{Mix: "low"}})
	const want = "8 of 12 pairs have no path and got no traffic, since no link has its reverse (see --undirected)"
	testkit.Check(t, err)
	if len(in.Connections) != 4 || !strings.HasSuffix(notes[len(notes)-1], want) {
		t.Errorf("%d connections, and the notes %q", len(in.Connections), notes)
	}
}

func TestWidthsOfRoutesAndSpacings(t *testing.T) {
	for want, s := range map[string]Source{
		"3 hops, 2 slots": {Input: "ring.csv", Demands: "route-with-rate/demands.csv"},
		"1 hops, 6 slots": {Input: "gnpy-triangle.json", Demands: "gnpy-spacing/req.json"},
	} {
		in, _, err := Load(samples(s))
		testkit.Check(t, err)
		route := testkit.Must(rsa.NewProblem(in, rsa.Params{K: 4})).Demands[0].Routes[0]
		if got := fmt.Sprintf("%d hops, %d slots", len(route.Links), route.Slots); got != want {
			t.Errorf("%s: %s, want %s", s.Demands, got, want)
		}
	}
}

func TestSortingNumberedNodesKeepsTheDraw(t *testing.T) {
	listed := &rsa.Instance{Format: 1, Nodes: []string{"1", "2", "4", "3"}}
	in, _, err := Load(Source{Input: sample("unnamed-matrix-node-order/links.csv"), Traffic: rsa.Traffic{Mix: "uniform", Seed: 1}})
	testkit.Check(t, err)
	listed.Links = in.Links
	if want := demandsOf(testkit.Must(rsa.Generate(listed, in.Traffic))); demandsOf(in) != want || !slices.IsSorted(in.Nodes) {
		t.Errorf("nodes %q and traffic %s, want %s", in.Nodes, demandsOf(in), want)
	}
}
