package formats

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"symfree/internal/testkit"
	"symfree/rsa"
)

// All examples hold the same network and demands.
const (
	alps        = "Bern-Zürich:125 Zürich-Wien:745 Wien-Milano:860 Milano-Bern:350 Zürich-Milano:280"
	alpsByGlobe = "Bern-Zürich:95.27 Zürich-Wien:591.86 Wien-Milano:625.58 Milano-Bern:213.01 Zürich-Milano:219.23"
	alpsDemands = "Bern-Zürich:100 Bern-Wien:400 Zürich-Milano:1000 Wien-Milano:37.5"
)

func example(name string) string { return filepath.Join("..", "..", "examples", name) }

func exampleText(name string) string { return string(testkit.Must(os.ReadFile(example(name)))) }

func linksOf(in *rsa.Instance) string {
	var words []string
	for _, l := range in.Links {
		word := l.Source + map[bool]string{false: "-", true: ">"}[in.Directed] + l.Target
		if l.Km != nil {
			word += fmt.Sprint(":", *l.Km)
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

func demandsOf(in *rsa.Instance) string {
	var words []string
	for _, c := range in.Connections {
		word := fmt.Sprint(c.Source, "-", c.Target, ":", c.Gbps)
		if c.Slots > 0 {
			word = fmt.Sprint(c.Source, "-", c.Target, ":", c.Slots, "slots")
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

func expect(t *testing.T, s Source, links, demands string, notes ...string) *rsa.Instance {
	t.Helper()
	in, got, err := Load(s)
	testkit.Check(t, err)
	if linksOf(in) != links || demandsOf(in) != demands {
		t.Errorf("read\n%s\n%s\nwant\n%s\n%s", linksOf(in), demandsOf(in), links, demands)
	}
	for _, note := range notes {
		if !strings.Contains(strings.Join(got, "\n"), note) {
			t.Errorf("the notes %q lack %q", got, note)
		}
	}
	return in
}

func encode(e encoding.Encoding, text string) string {
	return testkit.Must(e.NewEncoder().String(text))
}

// savings are the ways in which a system may store the same text.
var savings = map[string]func(string) string{
	"clean":        func(s string) string { return s },
	"mark, CRLF":   func(s string) string { return "\uFEFF" + strings.ReplaceAll(s, "\n", "\r\n") },
	"CR, Ctrl-Z":   func(s string) string { return strings.ReplaceAll(s, "\n", "\r") + "\x1a" },
	"UTF-16":       func(s string) string { return encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), s) },
	"bare UTF-16":  func(s string) string { return encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), s) },
	"Windows-1252": func(s string) string { return encode(charmap.Windows1252, s) },
}

func TestEveryFormatIsKnownByItsContent(t *testing.T) {
	for _, c := range [][4]string{
		{"links.csv", "demands.csv", alps, alpsDemands},
		{"links.csv", "formats/matrix.csv", alps, alpsDemands},
		{"formats/instance.json", "", alps, alpsDemands},
		{"formats/node-link.json", "", alps, alpsDemands},
		{"formats/network.gml", "formats/sndlib.xml", alps, alpsDemands},
		{"formats/network.graphml", "formats/instance.json", alps, alpsDemands},
		{"formats/sndlib.xml", "", alpsByGlobe, alpsDemands},
		{"formats/sndlib.txt", "", alpsByGlobe, alpsDemands},
		{"formats/gnpy.json", "formats/gnpy-requests.json", "Bern-Zürich:125", "Bern-Zürich:400"},
		{"formats/networkx.edgelist", "", alps, ""},
		{"formats/distances.csv", "", "Bern-Zürich:125 Bern-Milano:350 Zürich-Wien:745 Zürich-Milano:280 Wien-Milano:860", ""},
		{"formats/net2plan.n2p", "", "Bern-Zürich:125", "Bern-Zürich:400 Bern-Zürich:100"},
		{"formats/flexnetsim.json", "", "0-1:125", ""},
		{"formats/edges.txt", "", "1-2:125 2-3:745 3-4:860 4-1:350 2-4:280", ""},
		{"formats/ring.net", "formats/ring.trf", "0>1 1>0 1>2 2>1 2>0 0>2", "0-1:1slots 0-1:1slots 1-0:1slots 2-1:1slots"},
	} {
		for name, save := range savings {
			t.Run(c[0]+" "+name, func(t *testing.T) {
				s := Source{Input: testkit.File(t, "input", save(exampleText(c[0])))}
				if c[1] != "" {
					s.Demands = testkit.File(t, "demands", save(exampleText(c[1])))
				}
				expect(t, s, c[2], c[3])
			})
		}
	}
}

func withDemands(t *testing.T, text string) Source {
	return Source{Input: example("links.csv"), Demands: testkit.File(t, "demands.csv", text)}
}

func TestDemandsAsPeopleWriteThem(t *testing.T) {
	const want = "Bern-Zürich:1500 Wien-Milano:37.5"
	for name, text := range map[string]string{
		"German Excel":  "sep=;\nPlanung 2027;;\n;;\nFrom;To;Rate (Gbps)\nBern;Zürich;1.500\n;;\nWien;Milano;37,5\n",
		"tabs":          "Node A\tNode Z\tBandwidth\tnote\nBern\tZürich\t1,500\tnew, urgent\nWien\tMilano\t37.5\n",
		"units":         " Source , DESTINATION , Bit rate \n bern , ZÜRICH , 1.5 Tbps\n\"Wien\" ,Milano,37.5G\n",
		"header unit":   "rate_mbps,src,dst\n1500000,Bern,Zu\u0308rich\n37500,Wien,Milano\n",
		"spaces":        "# typed\nsource target gbps\nBern   Zürich 1.5e3\nWien   Milano 37.5 # old\n",
		"thousands":     "a;b;gbps\nBern;Zürich;1\u00a0500\nWien;Milano;37,50\n",
		"joined files":  "source,target,gbps\nBern,Zürich,1500\n\uFEFFsource,target,gbps\nWien,Milano,37.5",
		"triangle":      "Traffic\n\n;Zürich;Wien;Milano;Bern\nBern;1500;-;;x\nZürich\nWien;;;37,5\n",
		"bare matrix":   "0 1500 0 0\n0 0 0 0\n0 0 0 37.5\n0 0 0 0\n",
		"spaced matrix": "  Bern Zürich Wien Milano\nBern 0 1500 0 0\nZürich 900 0 0 0\nWien 0 0 0 37.5\nMilano 0 0 0 0\n",
	} {
		t.Run(name, func(t *testing.T) { expect(t, withDemands(t, text), alps, want) })
	}
	s := withDemands(t, "source,target,gbps\nBern,Zürich,\"1,500\"\n")
	for decimal, want := range map[string]string{"point": "Bern-Zürich:3000", "comma": "Bern-Zürich:3"} {
		s.Decimal, s.DemandScale = decimal, 2
		expect(t, s, alps, want)
	}
	in := expect(t, withDemands(t, "source,target,slots\nBern,Wien,2\nWien,Bern,3\nBern,Wien,4.0\nBern,Bern,1\nBern,Milano,0\n"),
		alps, "Bern-Wien:2slots Wien-Bern:3slots Bern-Wien:4slots", "dropped 1 zero demand", "dropped 1 demand from a node to itself", "whose reverse is listed")
	if id := in.Connections[2].ID; id != "Bern-Wien#2" {
		t.Errorf("the second demand of a pair is %q", id)
	}
}

func workbook(t *testing.T, sheets map[string]string, change func(*excelize.File) error) string {
	t.Helper()
	book := excelize.NewFile()
	testkit.Check(t, book.SetCellValue("Sheet1", "A1", "Read me first"))
	for _, name := range slices.Sorted(maps.Keys(sheets)) {
		testkit.Must(book.NewSheet(name))
		for y, line := range strings.Split(sheets[name], "\n") {
			for x, cell := range strings.Split(line, ",") {
				testkit.Check(t, book.SetCellDefault(name, testkit.Must(excelize.CoordinatesToCellName(x+2, y+3)), cell))
			}
		}
	}
	testkit.Check(t, change(book))
	return testkit.File(t, "book", testkit.Must(book.WriteToBuffer()).String())
}

func TestWorkbooks(t *testing.T) {
	rounded := func(book *excelize.File) error { // 37.5 shows as 38
		return book.SetColStyle("B", "D", testkit.Must(book.NewStyle(&excelize.Style{NumFmt: 3})))
	}
	both := workbook(t, map[string]string{"A": exampleText("links.csv"), "B": exampleText("demands.csv")}, rounded)
	expect(t, Source{Input: both}, alps, alpsDemands)
	expect(t, Source{Input: example("links.csv"), Demands: both}, alps, alpsDemands)
	matrix := map[string]string{"B": exampleText("formats/matrix.csv")}
	expect(t, Source{Input: example("links.csv"), Demands: workbook(t, matrix, rounded)}, alps, alpsDemands)
	typed := func(book *excelize.File) error { return book.SetCellStr("B", "D4", "1.000") }
	list := map[string]string{"B": "source,target,gbps\nBern,Wien,1\nBern,Milano,1.125"}
	s := Source{Input: example("links.csv"), Demands: workbook(t, list, typed)}
	expectFault(t, s, s.Demands, `row 4: gbps: "1.000" is ambiguous`)
	s.Decimal = "comma"
	expect(t, s, alps, "Bern-Wien:1000 Bern-Milano:1.125")
	uncomputed := workbook(t, matrix, func(book *excelize.File) error { // as a script writes it
		book.Sheet.Delete("xl/worksheets/sheet2.xml")
		book.Pkg.Store("xl/worksheets/sheet2.xml", []byte(`<worksheet xmlns="`+excelize.NameSpaceSpreadSheet.Value+`"><sheetData><row r="4"><c r="C4"><f>D4*2</f><v/></c></row></sheetData></worksheet>`))
		return nil
	})
	expectFault(t, Source{Input: example("links.csv"), Demands: uncomputed}, uncomputed, "cell C4 has a formula but no stored value")
}

func TestUntidyNetworks(t *testing.T) {
	gml := `graph [ node [ id 1 label "X" lat 0 lon 0 ] node [ id 2 label "X" lat 0 lon 1 ] node [ id 3 label "R&amp;D" ] node [ id 4 label "alone" ]
		edge [ source 1 target 2 ] edge [ source 1 target 2 dist 200 ] edge [ source 2 target 1 dist 150 ] edge [ source 3 target 3 ] edge [ source 2 target 3 ] ]`
	s := Source{Input: testkit.File(t, "net", gml)}
	expect(t, s, "X#1-X#2:200 X#2-R&D", "", "repeated labels of 2 nodes; dropped 1 self-loop; merged 1 parallel link", "two directions of 1 link",
		"1 length from coordinates", "left 1 link without a length", "1 isolated node")
	s.Traffic.Mix = "low"
	if in, _, err := Load(s); err != nil || len(in.Connections) != 3 {
		t.Errorf("traffic must leave the isolated node out: %v", err)
	}
	expect(t, Source{Input: s.Input, Directed: new(true)}, "X#1>X#2:200 X#2>R&D X#2>X#1:200 R&D>X#2", "")

	yEd := `<graphml xmlns:y="y"><key id="d" for="node" yfiles.type="nodegraphics"/><graph edgedefault="directed">
		<node id="n0"><data key="d"><y:ShapeNode><y:Geometry x="1" y="2"/><y:NodeLabel>Oslo<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>
		<node id="n1"/><edge source="n0" target="n1"/></graph></graphml>`
	expect(t, Source{Input: testkit.File(t, "net", yEd)}, "Oslo-n1", "", "read as undirected")
	latin := strings.Replace(exampleText("formats/sndlib.xml"), "UTF-8", "ISO-8859-1", 1)
	expect(t, Source{Input: testkit.File(t, "net", encode(charmap.ISO8859_1, latin))}, alpsByGlobe, alpsDemands)
	pixels := strings.Replace(exampleText("formats/sndlib.xml"), "geographical", "pixel", 1)
	expect(t, Source{Input: testkit.File(t, "net", pixels)}, "Bern-Zürich Zürich-Wien Wien-Milano Milano-Bern Zürich-Milano", alpsDemands)
	expect(t, Source{Input: testkit.File(t, "net", encode(charmap.Windows1250, "source,target\nŁódź,Plzeň\n")), Encoding: "windows-1250"}, "Łódź-Plzeň", "")
	expect(t, Source{Input: testkit.File(t, "net", "\uFEFFsource,target\nŁódź,Plzeň\n"), Encoding: "windows-1250"}, "Łódź-Plzeň", "")
}

func TestEdgeLists(t *testing.T) {
	for text, want := range map[string]string{
		"0 1\n1 2\n2 0\n":                             "0-1 1-2 2-0",
		"1 2\n2 3\n3 1\n":                             "1-2 2-3 3-1",
		"3 3\n1 2\n2 3\n3 1\n":                        "1-2 2-3 3-1",
		"3\n2\n1\t2\t5.5\n2\t3\t7\n":                  "1-2:5.5 2-3:7",
		"3 4\n0 1\n1 0\n1 2\n2 1\n":                   "0-1 1-2",
		"a,b,5\nb,c,7\n":                              "a-b:5 b-c:7",
		"a;b;5,5\n":                                   "a-b:5.5",
		"from,to\nBern,Zürich\nZU\u0308RICH,a\na,A\n": "Bern-Zürich Zürich-a a-A",
		"a b {}\nb c {}\n":                            "a-b b-c",
		"from to length_m\nx y 1500\n":                "x-y:1.5",
	} {
		t.Run(text, func(t *testing.T) { expect(t, Source{Input: testkit.File(t, "net", text)}, want, "") })
	}
	expect(t, Source{Input: testkit.File(t, "net", "0 1\n1 0\n"), Format: "rwa"}, "0>1 1>0", "")
}

func TestGuardBandsAsAMatrixOrAList(t *testing.T) {
	for _, text := range []string{exampleText("formats/guards.csv"), "A;B;Guard band\nBern-Zürich;Bern-Wien;2\nBern-Wien;Wien-Milano;3\n"} {
		in := expect(t, Source{Input: example("formats/instance.json"), GuardMatrix: testkit.File(t, "guards", text), Guard: new(1)}, alps, alpsDemands)
		if got := fmt.Sprint(in.Guard); got != "{1 [{Bern-Zürich Bern-Wien 2} {Bern-Wien Wien-Milano 3}]}" {
			t.Error(got)
		}
	}
}

func expectFault(t *testing.T, s Source, file, want string) {
	t.Helper()
	_, _, err := Load(s)
	if fault, ok := errors.AsType[*rsa.InputError](err); !ok || fault.File != file || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestBadDemandsAreNamed(t *testing.T) {
	const head = "source,target,gbps\n"
	for text, want := range map[string]string{
		head + "Bern,Zurich,10":                         `line 2: unknown node "Zurich"; did you mean "Zürich"?`,
		head + "\nBern,Wien,lots":                       `line 3: gbps: "lots" is not a number`,
		head + "Bern,Wien,NaN":                          "has no rate or width",
		head + "Bern,Wien,10 GB/s":                      "has a unit that is not known",
		head + "Bern,Wien,-10":                          "is negative",
		head + "Bern,Wien,":                             "has no rate or width",
		head + "Bern,Wien,37,5":                         "4 cells under a header of 3",
		head + "Bern,Wien,\"1,000\"":                    "is ambiguous",
		head + "Bern,\"Wien,10\nBern,Milano,10\n":       "line 2: a quote is not closed",
		head + "Bern,Wien,0":                            "no demand above zero",
		"source;target;gbps\nBern;Wien;1.000":           "is ambiguous",
		"source,target,slots\nBern,Wien,2.5":            "not a whole number",
		"source,target\nBern,Wien":                      "no column gbps or slots",
		"source,target,gbps,Gbps\nBern,Wien,1,2":        "mean the same",
		"id," + head + "x,Bern,Wien,1\nx,Bern,Milano,1": `line 3: the id "x" repeats that of line 2`,
		",Bern,Wien\nBren,,1\nWien,1,":                  `line 2: unknown node "Bren"; did you mean "Bern"?`,
		"Bern,Wien,100,7":                               "no header",
		"3\nBern Wien\n":                                "the count says 3 demands, but 1 follow",
		",Bern,Wien,Milano,Zürich\nBern,,1,2,3\n":       "4 columns but 1 rows",
		head + "Bern,Zürich,1\nBern,Z\xfcrich,1\n":      "line 3: the file mixes UTF-8 with another encoding",
		"\xd0\xcf\x11\xe0":                              "old or encrypted Excel",
		"PK\x03\x04":                                    "not a sound xlsx",
		"\n":                                            "the file is empty",
	} {
		s := withDemands(t, text)
		expectFault(t, s, s.Demands, want)
	}
}

func TestBadNetworksAreNamed(t *testing.T) {
	var many strings.Builder
	for i := range rsa.MaxNodes {
		fmt.Fprintln(&many, "hub", i)
	}
	for text, want := range map[string]string{
		"4 9\n0 1\n1 2\n2 3\n":     "the counts say 4 nodes and 9 links",
		"target,km\nb,5\n":         "a header must name both columns",
		"// mine\n{}":              "line 1, column 1: broken JSON",
		"a b c d\n":                "line 1: the format was not recognised",
		"source,target,km\na,b,-5": "line 2: the length is -5 km",
		"graph [ node [ id 1 ]\nedge [ source 1 target 7 ]]":                      `line 2: unknown node "7"`,
		"graph [ node [ id 1 ] node [ id 1 ] edge [ source 1 target 1 ] ]":        "empty or repeated",
		"graph [ node [ label \"x ]":                                              "no closing quote",
		"graph [" + strings.Repeat("a [", 500):                                    "nested more than 100 deep",
		"<graphml>" + strings.Repeat("<a>", 500):                                  "nested more than 100 deep",
		"<graphml>\n<graph></graphml>":                                            "line 2: broken XML",
		"<plan></plan>":                                                           "not SNDlib, GraphML or Net2Plan",
		"NODES (\n a ( 1 2 )\n":                                                   "ends inside the section NODES",
		`{"nodes": [1, 2], "links": [{"source": 1, "target": 2, "dist": "far"}]}`: `link 1: dist: "far" is not a number`,
		strings.Replace(exampleText("formats/gnpy.json"), `"to_node": "east 2"`, `"to_node": "east 1"`, 1): "a line must run from one ROADM",
		exampleText("formats/gnpy-requests.json"):                                                          "give service requests with --demands",
		many.String(): "limit of 10000 nodes",
	} {
		path := testkit.File(t, "net", text)
		expectFault(t, Source{Input: path}, path, want)
	}
	huge := testkit.File(t, "huge", "")
	testkit.Check(t, os.Truncate(huge, 1<<30))
	expectFault(t, Source{Input: huge}, huge, "above the limit of 512 MiB")
}
