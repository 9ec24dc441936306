package input

import (
	"archive/zip"
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Kinds of file that are not read, and what to save each as.

const (
	asSheet = "save it as xlsx or CSV"
	asGraph = "save it as GraphML or GML"
	unpack  = "unpack it first"
)

// Foreign is the fault of a file of a kind that is known, but not read.
func Foreign(kind, advice string) error {
	return fmt.Errorf("this is %s, which symfree does not read; %s", kind, advice)
}

var foreignMarks = []struct{ mark, kind, advice string }{
	{"\xd0\xcf\x11\xe0", "an old or encrypted Excel file (.xls)", asSheet},
	{"\x1f\x8b", "a gzip archive", unpack},
	{"BZh91AY", "a bzip2 archive", unpack},
	{"\xfd7zXZ", "an xz archive", unpack},
	{"7z\xbc\xaf", "a 7z archive", unpack},
	{"\x28\xb5\x2f\xfd", "a zstd archive", unpack},
	{"%PDF-", "a PDF", "save its table as xlsx or CSV"},
	{`{\rtf`, "rich text (RTF)", "save it as plain text"},
	{"\x89PNG", "a PNG picture", "list its links in CSV"},
	{"\xff\xd8\xff", "a JPEG picture", "list its links in CSV"},
	{"MATLAB 5.0 MAT", "a MATLAB .mat file", "save it as CSV with writematrix"},
	{"MATLAB 7.3 MAT", "a MATLAB .mat file", "save it as CSV with writematrix"},
	{"\x93NUMPY", "a NumPy .npy file", "save it as text with savetxt"},
	{"\x80\x04\x95", "a Python pickle", asGraph},
	{"\x80\x05\x95", "a Python pickle", asGraph},
	{"PAR1\x15", "a Parquet file", "save it as CSV"},
	{"SQLite format 3", "an SQLite database", "export its table as CSV"},
}

func foreignBinary(data []byte) error {
	for _, f := range foreignMarks {
		if bytes.HasPrefix(data, []byte(f.mark)) {
			return Foreign(f.kind, f.advice)
		}
	}
	return nil
}

// foreignZip returns nil for a workbook, and for a damaged file, of which its reader says more.
func foreignZip(data []byte) error {
	archive, _ := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if archive == nil {
		return nil
	}
	has := func(prefix string) bool {
		return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasPrefix(strings.ToLower(f.Name), prefix) })
	}
	switch {
	case has("xl/workbook.bin"):
		return Foreign("a binary Excel file (.xlsb)", asSheet)
	case has("word/"):
		return Foreign("a Word document", "save its table as xlsx or CSV")
	case has("xl/") || has("xl\\"):
		return nil
	case has("content.xml"):
		return Foreign("an OpenDocument file (.ods)", asSheet)
	case has("index/document.iwa"):
		return Foreign("a Numbers file", asSheet)
	}
	return Foreign("a zip archive", unpack)
}

// prolog is what may come before the root element of XML.
const prolog = `(?is)^(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)*`

var foreignTexts = []struct {
	start        *regexp.Regexp
	kind, advice string
}{
	{regexp.MustCompile(`(?i)^(%.*\n\s*)*\*(network|vertices)\b`), "a Pajek network", asGraph},
	{regexp.MustCompile(prolog + `<gexf\b`), "GEXF", asGraph},
	{regexp.MustCompile(prolog + `<kml\b`), "a KML map", "list its links in CSV"},
	{regexp.MustCompile(prolog + `<(html|table)\b`), "an HTML page", "save its table as xlsx or CSV"},
	{regexp.MustCompile(prolog + `<(ss:)?Workbook\b`), "an Excel 2003 XML file", asSheet},
	{regexp.MustCompile(prolog + `<(mxfile|svg)\b`), "a drawing", "list its links in CSV"},
	{regexp.MustCompile(`(?i)^((//|#).*\n\s*)*(strict\s+)?(di)?graph\b\s*("[^"]*"|\w+)?\s*\{`), "a Graphviz DOT file", asGraph},
	{regexp.MustCompile(`^(#.*\n\s*)*LEDA\.GRAPH`), "a LEDA graph", asGraph},
	{regexp.MustCompile(`^%%MatrixMarket`), "a Matrix Market file", "save it as an edge list"},
	{regexp.MustCompile(`^(c\b.*\n\s*)*p\s+(edge|sp|col|max|min)\s+\d+\s+\d+`), "a DIMACS graph", "save it as an edge list"},
	{regexp.MustCompile(`^Topology: \(`), "a BRITE topology", asGraph},
	{regexp.MustCompile(`(?i)^nodedef>`), "a GDF graph", asGraph},
	{regexp.MustCompile(`^#.*\n# GMT .*\n#`), "an adjacency list of NetworkX", "save it with write_edgelist or write_gml"},
	{regexp.MustCompile(`^(#.*\n\s*)*(---|%YAML.*|(nodes|links|edges):)[ ]*\n\s*(- |\w+:)`), "YAML", "save it as JSON or CSV"},
}

func foreignText(head string) error {
	for _, f := range foreignTexts {
		if f.start.MatchString(head) {
			return Foreign(f.kind, f.advice)
		}
	}
	return nil
}
