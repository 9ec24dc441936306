package formats

import (
	"cmp"
	"errors"
	"strings"
	"testing"

	"symfree/internal/formats/input"
	"symfree/internal/formats/rules"
	"symfree/internal/testkit"
	"symfree/rsa"
)

// fuzzNetwork checks that a reader never panics, and that what it accepts is a valid instance.
func fuzzNetwork(f *testing.F, format string, seeds ...string) {
	if text, has := plantedLinks[format]; has {
		seeds = append(seeds, text)
	}
	for _, text := range seeds {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, format := range []string{format, ""} {
			if l := holding(data); l != nil {
				l.Input, l.Format = fuzzed, format
				l.rules = testkit.Must(rules.Parse([]string{"--parallel-links=fibres"}[:len(data)%2]))
				expectSound(t, l, l.network())
			}
		}
	})
}

const fuzzed = "fuzzed.txt"

// holding returns a loader that has a file open, or nil if it cannot be.
func holding(data []byte) *loader {
	l := &loader{options: input.Options{Origin: -288}}
	file, err := input.New(data, &l.options)
	if err != nil {
		return nil
	}
	l.files = []openFile{{file, fuzzed}}
	return l
}

// expectSound allows a refusal, but not a loss of connections or another kind of error.
func expectSound(t *testing.T, l *loader, err error) {
	var p *rsa.Problem
	if err == nil && len(l.in.Connections) > 1000 { // a count makes many of one row
		return
	} else if err == nil {
		p, err = rsa.NewProblem(l.in, rsa.Params{K: 2})
	}
	if _, refused := errors.AsType[*rsa.InputError](err); !refused && (err != nil || planned(p) != len(l.in.Connections)) {
		t.Fatalf("%+v: %v", l.in, err)
	}
}

// planned counts the connections that have a demand.
func planned(p *rsa.Problem) int {
	connections := map[int]bool{}
	for _, d := range p.Demands {
		connections[d.Connection] = true
	}
	return len(connections)
}

func examples(names ...string) (texts []string) {
	for _, name := range names {
		texts = append(texts, exampleText("formats/"+name))
	}
	return texts
}

func FuzzGML(f *testing.F)     { fuzzNetwork(f, "gml", examples("network.gml")...) }
func FuzzGraphML(f *testing.F) { fuzzNetwork(f, "graphml", examples("network.graphml")...) }
func FuzzSNDlib(f *testing.F)  { fuzzNetwork(f, "sndlib", examples("sndlib.txt", "sndlib.xml")...) }
func FuzzNodeLink(f *testing.F) {
	fuzzNetwork(f, "node-link", examples("node-link.json", "flexnetsim.json")...)
}
func FuzzGNPy(f *testing.F)     { fuzzNetwork(f, "gnpy", examples("gnpy.json")...) }
func FuzzNet2Plan(f *testing.F) { fuzzNetwork(f, "net2plan", examples("net2plan.n2p")...) }

func FuzzNetworkX(f *testing.F) {
	fuzzNetwork(f, "edge-list", append(examples("networkx.edgelist"), "(0, 0),(0, 1),{'d': {'a': [1, \"'\"]}}", "a b c {}\nc d {}", plantedLinks["networkx"])...)
}

func FuzzLinkLists(f *testing.F) {
	fuzzNetwork(f, "csv", append(examples("../links.csv", "edges.txt", "ring.net"), "# u,v,m\n1,2,3\n#1,3,4", plantedLinks["German"], "a,b,slices\nx,y,8\nx,y,8",
		"a,b,length,length_unit,srlg 1,srlg 2\nx,y,5,m,D1/D2,no\ny,z,5,,d2,Oltén duct 07")...)
}

func FuzzLinkMatrices(f *testing.F) {
	fuzzNetwork(f, "matrix", append(examples("distances.csv"), "3\n2\n0 1 0\n1 0 1\n0 1 0", "x;y\n0;1\n1;0", "in m\n,a,b,Total\na,,1,1\nb,1,,1\nTotal,1,1,2\nnote")...)
}

// FuzzGNPyWorkbook fills the sheets with CSV, since a mutated archive is only ever broken.
func FuzzGNPyWorkbook(f *testing.F) {
	f.Add("a,ROADM\nb,ILA\nc,", "a,b,60,62\nb,c,", "r1,a,c,50,100,r2,a | c\nr2,a,c,50,100")
	f.Fuzz(func(t *testing.T, nodes, links, services string) {
		l := holding([]byte("PK\x03\x04"))
		for _, sheet := range [][2]string{{"Nodes", "City,Type\n" + nodes}, {"Links", "Node A,Node Z,Distance,Distance\n" + links},
			{"Service", "route id,Source,Destination,System: spacing,path bandwidth,routing: disjoint from,routing: path\n" + services}} {
			s := &input.Sheet{Name: sheet[0]}
			for i, line := range strings.Split(sheet[1], "\n") {
				line = strings.TrimRight(line, ",")
				if line != "" {
					s.Rows = append(s.Rows, input.Row{Line: i + 1, Cells: strings.Split(line, ",")})
				}
			}
			l.files[0].Sheets = append(l.files[0].Sheets, s)
		}
		l.Input = fuzzed
		if err := l.network(); err != nil {
			expectSound(t, l, err)
		} else {
			expectSound(t, l, l.groups())
		}
	})
}

// FuzzTables gives each input to every reader of a file beside the network.
func FuzzTables(f *testing.F) {
	for _, text := range append(examples("../demands.csv", "matrix.csv", "guards.csv", "reserved.csv", "pinned.csv", "ring.trf", "gnpy-requests.json"),
		"sep=;\nfrom;to;rate (Mbps);count\n\"Bern\" ;Wien;1.234,5 G;2\n", "40 1\nBern Wien 4", "0 1 0 0\n0 0 0 0\n0 0 0 2\n0 0 0 0",
		"id,path,n,m,gbps\nBern-Wien,Bern-Milano-Wien,-272,8,100", "start_thz,end_thz\n191.31,191.4", "191.3-191.4THz", "n=-280:m=8", wishfulDemands,
		"id,path,channel,width,unit\nx,Bern-Zürich,C21,,\n#N/A,Wien-Milano,1560.61,50,GHz", "id,a,b,gbps,disjoint_from\nx,Bern,Wien,2xOTU4,no\ny,Bern,Wien,100G x 2,x",
		strings.NewReplacer("Alder", "Bern", "Birch", "Zürich", "Cedar", "Wien", "Dove", "Milano").Replace(fullCSV),
		strings.ReplaceAll(requests(`"disjointness": "node link", "request-id-number": [1, 2]`, request("1", "Bern", "Wien", "", "roadm Milano"),
			request("2", "Bern", "Wien", `, "effective-freq-slot": [{"N": -200, "M": 4}]`)), "trx ", "")) {
		f.Add([]byte(text))
	}
	base := []byte(exampleText("formats/instance.json"))
	f.Fuzz(func(t *testing.T, data []byte) {
		l := holding(data)
		if l == nil {
			return
		}
		testkit.Check(t, l.adopt(nil, testkit.Must(rsa.ParseInstance(base))))
		expectSound(t, l, l.reserveEverywhere(string(data)))
		for _, read := range []func(*input.File) error{l.readGuards, l.readReserved, l.readPinned, l.readDemands} {
			l.ties = nil
			expectSound(t, l, cmp.Or(l.with(fuzzed, read), l.groups()))
		}
	})
}

func FuzzModes(f *testing.F) {
	f.Add("mode,rate (Gbps),width (GHz),reach (km),max_hops,min_gsnr_db\nQPSK,100,50,3000,,12\n16-QAM,400,75,600,4,")
	f.Fuzz(func(t *testing.T, text string) {
		l := holding([]byte(text))
		if l == nil {
			return
		}
		l.Input, l.Modulation = "nsfnet", fuzzed
		_, _, err := l.load()
		expectSound(t, l, err)
	})
}

func FuzzRules(f *testing.F) {
	f.Add("--via=Bern-Wien=Milano,Zürich", "--disjoint=Bern-Wien,Wien-Milano")
	f.Add("--risk=duct=Bern-Zürich,Wien > Milano", "--protect=node")
	f.Add("--fibres=2", "--max-km=900")
	f.Add("--avoid=Bern-Wien=Milano,Bern-Zürich", "--tuning=C21-H30,1530-1565nm")
	f.Add("--regenerators=2", "--regenerator-sites=Milano")
	f.Fuzz(func(t *testing.T, one, other string) {
		l := &loader{Source: Source{Input: example("formats/instance.json"), Rules: []string{one, other}}}
		_, _, err := l.load()
		expectSound(t, l, err)
	})
}

func FuzzPlanRoundTrip(f *testing.F) {
	f.Add("# 7", "a > b", "'=a", " b")
	f.Fuzz(func(t *testing.T, id, a, b, c string) { expectRoundTrip(t, id, []string{a, b, c}) })
}
