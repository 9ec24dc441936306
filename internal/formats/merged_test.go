package formats

import (
	"cmp"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"symfree/rsa"
)

// merging merges ranges such as "B3:B4" of a sheet. That of [workbook] begins at B3.
func merging(sheet string, ranges ...string) func(*excelize.File) error {
	return func(book *excelize.File) (err error) {
		for _, cells := range ranges {
			from, to, _ := strings.Cut(cells, ":")
			err = cmp.Or(err, book.MergeCell(sheet, from, to))
		}
		return err
	}
}

func TestAMergedCellHoldsForAllThatItCovers(t *testing.T) {
	expectRead(t, Source{Input: sample("xlsx-merged-cells/duct.xlsx")}, risksOf, "Alder-Birch[Duct 1] Alder-Cedar[Duct 1]", "1 merged cell")
	for name, c := range map[string]struct{ text, ranges string }{
		"names and numbers":  {"source,target,km\nx,y,5\n,z,", "B4:B5 D4:D5"},
		"a title":            {"2027\n\nsource,target,km\nx,y,5\nx,z,5", "B3:D4"},
		"tall rows":          {"source,target,km\n\nx,y,5\n\nx,z,5", "B3:B4 C3:C4 D3:D4 B5:B6 C5:C6 D5:D6 B7:B900"},
		"units in a header":  {"source,target,length\n,,m\nx,y,5000\nx,z,5000", "B3:B4 C3:C4"},
		"a header of groups": {"source,target,Cable,\n,,owner,km\nx,y,us,5\nx,z,us,5", "B3:B4 C3:C4 D3:E3"},
		"unused lower half":  {"source,target,km,Cable,\n,,,owner,age\nx,y,5\nx,z,5", "B3:B4 C3:C4 D3:D4 E3:F3"},
		"a matrix":           {"km,x,y,z\nx,0,5,\ny,,0,\nz,,,0", "D4:E4"},
	} {
		t.Run(name, func(t *testing.T) {
			expect(t, Source{Input: workbook(t, map[string]string{"Links": c.text}, merging("Links", strings.Fields(c.ranges)...))}, "x-y:5 x-z:5", "")
		})
	}
	sheets := map[string]string{"Links": exampleText("links.csv"), "Demands": "id,source,target,gbps,protection,disjoint\np,Bern,Wien,10,node,tv\n\nq,,Milano"}
	expectRead(t, Source{Input: workbook(t, sheets, merging("Demands", "C4:C6", "E4:E6", "F4:F6", "G4:G6"))}, wishesOf, "p+node q+node {[p q] link}")
}

// risksOf writes the links that have risks.
func risksOf(in *rsa.Instance) string {
	var words []string
	for _, l := range in.Links {
		if l.Risks != nil {
			words = append(words, l.Source+"-"+l.Target+"["+strings.Join(*l.Risks, "|")+"]")
		}
	}
	return strings.Join(words, " ")
}
