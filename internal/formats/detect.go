package formats

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/gnpy"
	"symfree/internal/formats/graphs"
	"symfree/internal/formats/input"
	"symfree/internal/formats/lists"
	"symfree/internal/formats/sndlib"
	"symfree/internal/formats/table"
)

// networkReaders holds a reader for each value of --format. An instance of our own needs no draft.
var networkReaders = map[string]func(*input.File) (*draft.Network, error){
	"symfree":    func(*input.File) (*draft.Network, error) { return nil, errors.New("this is an instance of symfree") },
	"sndlib-xml": sndlib.ReadXML,
	"sndlib":     sndlib.Read,
	"graphml":    graphs.ReadGraphML,
	"gml":        graphs.ReadGML,
	"node-link":  graphs.ReadNodeLink,
	"gnpy":       gnpy.Read,
	"edge-list":  lists.ReadEdgeList,
	"rwa":        lists.ReadRWA,
	"csv":        lists.ReadLinks,
	"tsv":        lists.ReadLinks,
	"xlsx":       lists.ReadLinks,
}

// Names returns the values of --format.
func Names() []string { return slices.Sorted(maps.Keys(networkReaders)) }

var (
	// JSON under a comment is broken, and its own reader says so best.
	jsonStart   = regexp.MustCompile(`^((//|#|\x60).*\n\s*)*(\{|\[\s*[\[{"\]])`)
	gmlStart    = regexp.MustCompile(`(?m)^\s*graph\s*\[`)
	sndlibStart = regexp.MustCompile(`(?m)^\s*(\?SNDlib|(NODES|LINKS|DEMANDS)\s*\()`)
)

// sniff returns the format of a file that is no table or list, or "".
func sniff(f *input.File) string {
	text := f.Trimmed()
	head := text[:min(len(text), 64<<10)]
	switch {
	case jsonStart.MatchString(head):
		return sniffJSON(f)
	case strings.HasPrefix(head, "<") && strings.Contains(head, "<graphml"):
		return "graphml"
	case strings.HasPrefix(head, "<"):
		return "sndlib-xml"
	case sndlibStart.MatchString(head):
		return "sndlib"
	case gmlStart.MatchString(head):
		return "gml"
	}
	return ""
}

func (l *loader) detect(f *input.File) string {
	if format := sniff(f); format != "" {
		return format
	}
	if f.Workbook != nil || table.HasHeader(f, lists.LinkColumns) {
		return "csv"
	}
	// Nothing in a min-RWA network says that its links are arcs, but its name or its demands do.
	if list, err := lists.SplitList(f); err == nil && list.Counted && !list.Lengths {
		if strings.EqualFold(filepath.Ext(l.Input), ".net") {
			return "rwa"
		}
		if isRegular(l.Demands) {
			if demands, err := l.open(l.Demands); err == nil && lists.IsTraffic(demands) {
				return "rwa"
			}
		}
	}
	return "edge-list"
}

// isRegular reports whether a file can be read twice, as a pipe cannot.
func isRegular(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.Mode().IsRegular()
}

// sniffJSON tells the kinds of JSON by their top-level fields. Broken JSON counts
// as our own, whose reader says where it breaks.
func sniffJSON(f *input.File) string {
	var has struct {
		Format      input.Present `json:"format"`
		Connections input.Present `json:"connections"`
		Elements    input.Present `json:"elements"`
		Requests    input.Present `json:"path-request"`
		Links       input.Present `json:"links"`
		Edges       input.Present `json:"edges"`
	}
	switch err := input.DecodeJSON(f, &has); {
	case err != nil || bool(has.Format):
		return "symfree"
	case bool(has.Elements || has.Requests):
		return "gnpy"
	case bool(!has.Connections && (has.Links || has.Edges)):
		return "node-link"
	}
	return "symfree"
}
