package formats

import (
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/gnpy"
	"symfree/internal/formats/graphs"
	"symfree/internal/formats/input"
	"symfree/internal/formats/lists"
	"symfree/internal/formats/net2plan"
	"symfree/internal/formats/sndlib"
)

// native is the format of our own instances, which need no draft.
const native = "symfree"

// networkReaders holds a reader for each value of --format.
var networkReaders = map[string]func(*input.File) (*draft.Network, error){
	native:       func(*input.File) (*draft.Network, error) { return nil, errors.New("this is an instance of symfree") },
	"sndlib-xml": sndlib.ReadXML,
	"sndlib":     sndlib.Read,
	"graphml":    graphs.ReadGraphML,
	"gml":        graphs.ReadGML,
	"node-link":  graphs.ReadNodeLink,
	"net2plan":   net2plan.Read,
	"gnpy":       readGNPy,
	"edge-list":  readEdgeList,
	"matrix":     lists.ReadMatrix,
	"rwa":        lists.ReadRWA,
	"csv":        lists.ReadLinks,
	"tsv":        lists.ReadLinks,
	"xlsx":       lists.ReadLinks,
}

// Names returns the values of --format.
func Names() []string { return slices.Sorted(maps.Keys(networkReaders)) }

func readGNPy(f *input.File) (*draft.Network, error) {
	if f.Workbook != nil {
		return gnpy.ReadWorkbook(f)
	}
	return gnpy.Read(f)
}

func readEdgeList(f *input.File) (*draft.Network, error) {
	if graphs.IsNetworkX(f) {
		return graphs.ReadNetworkX(f)
	}
	return lists.ReadEdgeList(f)
}

var (
	// JSON under a comment is broken, and its own reader says so best.
	jsonStart   = regexp.MustCompile(`^((//|#|\x60).*\n\s*)*(\{|\[\s*[\[{"\]])`)
	gmlStart    = regexp.MustCompile(`(?mi)^\s*graph\s*\[`)
	sndlibStart = regexp.MustCompile(`(?m)^\s*(\?SNDlib|(NODES|LINKS|DEMANDS)\s*\(\s*(\)|#|$))`)
)

// sniff returns the format of a file that is no table or list, or "".
func sniff(f *input.File) (string, error) {
	switch head := f.Head(); {
	case jsonStart.MatchString(head):
		return sniffJSON(f)
	case strings.HasPrefix(head, "<") && strings.Contains(head, "<graphml"):
		return "graphml", nil
	case strings.HasPrefix(head, "<") && net2plan.Is(f):
		return "net2plan", nil
	case strings.HasPrefix(head, "<"):
		return "sndlib-xml", nil
	case sndlibStart.MatchString(head):
		return "sndlib", nil
	case gmlStart.MatchString(head):
		return "gml", nil
	}
	return "", nil
}

// sniffJSON tells the kinds of JSON by their top-level fields. Broken JSON counts
// as our own, whose reader says where it breaks.
func sniffJSON(f *input.File) (string, error) {
	fields, sound := input.JSONFields(f, "format")
	has := func(field string) bool { return slices.Contains(fields, field) }
	switch {
	case !sound || has("format"):
		return native, nil
	case has("elements") && has("data"):
		return "", input.Foreign("JSON of Cytoscape", "save it as GraphML")
	case slices.ContainsFunc(fields, gnpy.Is):
		return "gnpy", nil
	case has("nodes") && has("connections"):
		return native, nil
	case has("nodes") && (has("links") || has("edges")):
		return "node-link", nil
	case gnpy.IsWrapped(f):
		return "gnpy", nil
	case has("adjacency"):
		return "", input.Foreign("NetworkX's adjacency_data", "save it with node_link_data")
	case has("features"):
		return "", input.Foreign("GeoJSON", "list its links in CSV")
	case has("Edfa") || has("gnpy-eqpt-config:equipment"):
		return "", input.Foreign("an equipment library of GNPy", "give the network's file")
	}
	return "", errors.New(`this JSON is of no known kind: not an instance of symfree, a file of GNPy, or a graph with "nodes" and "links" at its top`)
}

// detect returns the format of a network's file.
func detect(f *input.File) (string, error) {
	switch format, err := sniff(f); {
	case format != "" || err != nil:
		return format, err
	case gnpy.IsWorkbook(f):
		return "gnpy", nil
	case graphs.IsNetworkX(f):
		return "edge-list", nil
	}
	return "csv", nil
}
