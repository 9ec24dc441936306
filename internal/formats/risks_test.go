package formats

import (
	"fmt"
	"strings"
	"testing"

	"symfree/internal/testkit"
)

// withRisks is a chain of links a-b, b-c and so on, with these cells.
func withRisks(t *testing.T, cells ...string) Source {
	text := "source\ttarget\tkm\tSRLG\n"
	for i, cell := range cells {
		text += fmt.Sprintf("%c\t%c\t1\t%s\n", 'a'+i, 'b'+i, cell)
	}
	return network(t, text)
}

func notesOf(t *testing.T, s Source) string {
	t.Helper()
	_, notes, err := Load(s)
	testkit.Check(t, err)
	return strings.Join(notes, "\n")
}

func expectNoNote(t *testing.T, s Source) {
	t.Helper()
	if notes := notesOf(t, s); notes != "" {
		t.Errorf("notes: %s", notes)
	}
}

func TestListsOfRisks(t *testing.T) {
	for cells, want := range map[[2]string]string{
		{"101/102", "102"}:                   "a-b[101|102] b-c[102]",
		{"D1 D2", "d2"}:                      "a-b[D1|D2] b-c[D2]",
		{"D1 D2", "D2+D3"}:                   "a-b[D1|D2] b-c[D2|D3]",
		{"101;102", "102.0"}:                 "a-b[101|102] b-c[102]",
		{"Duct 1 / Duct 2", "Duct 2"}:        "a-b[Duct 1|Duct 2] b-c[Duct 2]",
		{"bridge and tunnel", "tunnel"}:      "a-b[bridge|tunnel] b-c[tunnel]",
		{"p；q、r", "q"}:                       "a-b[p|q|r] b-c[q]",
		{"Duct 1", "Duct 2"}:                 "a-b[Duct 1] b-c[Duct 2]",
		{"Bern/Biel duct", "Bern/Thun duct"}: "a-b[Bern/Biel duct] b-c[Bern/Thun duct]",
		{"A1 K23", "A1 K23"}:                 "a-b[A1 K23] b-c[A1 K23]",
		{"'A1 K23'", "'A1 K40'"}:             "a-b[A1 K23] b-c[A1 K40]",
	} {
		expectRead(t, withRisks(t, cells[:]...), risksOf, want)
	}
	expectRead(t, withRisks(t, "1/2", "1/2", "2"), risksOf, "a-b[1|2] b-c[1|2] c-d[2]", `took "1/2" for lists of risks`)
	expectRead(t, Source{Input: sample("risk-list-unsplit/thousands.xlsx")}, risksOf, "Alder-Birch[101|102] Alder-Cedar[102]", "shown with commas")
	expectRead(t, Source{Input: workbook(t, map[string]string{"Links": "source,target,srlg\nx,y,101102"}, unchanged)}, risksOf, "x-y[101102]")
	for _, text := range []string{"source,target,SRLG 1,SRLG 2\nx,y,p,q\ny,z,,q", "x y {'srlg1': 'p', 'srlg2': 'q'}\ny z {'srlg2': 'q'}"} {
		expectRead(t, network(t, text), risksOf, "x-y[p|q] y-z[q]")
	}
}

func TestFillersAreNoRisks(t *testing.T) {
	for _, filler := range []string{"no", "FALSE", "#N/A", "#REF!", "nil", "TBD", "unknown", "?", "--", "(none)", "<NA>", "n.a.", "0"} {
		expectRead(t, withRisks(t, filler, "duct", "duct;"+filler), risksOf, "b-c[duct] c-d[duct]", fmt.Sprintf("took %q for no risk", filler))
	}
	expectRead(t, network(t, `{"nodes": ["x", "y"], "edges": [{"source": "x", "target": "y", "risks": false}]}`), risksOf, "")
	const doubt = `took "0" for the names of risks`
	expectRead(t, withRisks(t, "0", "0", "1"), risksOf, "a-b[0] b-c[0] c-d[1]", doubt)
	expectRead(t, withRisks(t, "0", "0", ""), risksOf, "a-b[0] b-c[0]", doubt)
}

func TestDoubtfulRisksAreNoted(t *testing.T) {
	for pair, want := range map[[2]string]string{
		{"Duct 1", "Duct-01"}:        "differ only in spelling",
		{"Duct1", "duct 1"}:          "differ only in spelling",
		{"Brücke", "Brucke"}:         "differ only in spelling",
		{"Olten duct", "Oltne duct"}: "differ only in spelling",
		{"Olten duct", "duct Olten"}: "differ only in spelling",
		{"Olten duct", "OLTEN DUCT"}: "spelled a little differently",
		{"tunnel", "bridge tunnel"}:  "may be a list",
		{"102", "101-102"}:           "may be a list",
		{"yes", "duct"}:              `took "yes" for the names of risks`,
	} {
		if got := notesOf(t, withRisks(t, pair[0], pair[0], pair[1], pair[1])); !strings.Contains(got, want) {
			t.Errorf("%q: %q lacks %q", pair, got, want)
		}
	}
	for _, pair := range [][2]string{{"Duct 1", "Duct 11"}, {"Duct A", "Duct B"}, {"east duct", "west duct"}, {"1.12", "11.2"}} {
		expectNoNote(t, withRisks(t, pair[0], pair[0], pair[1], pair[1]))
	}
	if got := notesOf(t, withRisks(t, "not listed", "not listed", "not listed", "")); !strings.Contains(got, `"not listed" lie on most links`) {
		t.Errorf("a filler of its own kind: %q", got)
	}
	const lone = `the risks "p" lie on one link each`
	s := withRisks(t, "p;q", "q")
	for _, s := range []Source{s, {Input: "nsfnet", Rules: []string{"--risk=p=" + strings.Split(linksOf(testkit.Instance("nsfnet", "low", 1)), ":")[0]}},
		network(t, `{"format": 1, "directed": true, "nodes": ["x", "y"], "links": [{"source": "x", "target": "y", "risks": ["p"]}, {"source": "y", "target": "x", "risks": ["p"]}]}`)} {
		if got := notesOf(t, s); !strings.Contains(got, lone) {
			t.Errorf("%q lacks %q", got, lone)
		}
	}
	s.Rules = []string{"--risk=P=b-c"}
	expectNoNote(t, s)
}
