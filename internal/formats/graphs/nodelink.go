package graphs

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
	"symfree/rsa"
)

// nodeLink is NetworkX's node_link_data, with the demands that TopoHub adds. A network of
// Flex Net Sim is the same but for the names of its fields, and lists each direction of a link.
type nodeLink struct {
	Name     input.Scalar `json:"name"`
	Directed *bool        `json:"directed"`
	Graph    struct {
		Name    input.Scalar                       `json:"name"`
		Demands map[string]map[string]input.Scalar `json:"demands"`
	} `json:"graph"`
	Nodes []jsonAttributes `json:"nodes"`
	Links []jsonAttributes `json:"links"`
	Edges []jsonAttributes `json:"edges"`
}

// jsonAttributes is an object's fields. A bare name stands for a node with that id.
type jsonAttributes struct{ fields attributes }

func (a *jsonAttributes) UnmarshalJSONFrom(d *jsontext.Decoder) error {
	fields := map[string]input.Scalar{}
	if d.PeekKind() != '{' {
		var id input.Scalar
		err := id.UnmarshalJSONFrom(d)
		a.fields = attributes{"id": string(id)}
		return err
	}
	err := json.UnmarshalDecode(d, &fields)
	a.fields = make(attributes, len(fields))
	for _, name := range slices.Sorted(maps.Keys(fields)) { // so that "km" wins over "KM"
		a.fields[strings.ToLower(strings.TrimSpace(name))] = string(fields[name])
	}
	return err
}

// ReadNodeLink reads JSON with lists of nodes and links.
func ReadNodeLink(f *input.File) (*draft.Network, error) {
	var doc nodeLink
	if err := input.DecodeJSON(f, &doc); err != nil {
		return nil, err
	}
	if len(doc.Links) > 0 && len(doc.Edges) > 0 {
		return nil, errors.New(`the file has both "links" and "edges"`)
	}
	g := &graph{Network: draft.Network{Name: string(doc.Graph.Name)}}
	for i, item := range doc.Nodes {
		if err := g.addNode(fmt.Sprint("node ", i+1), item.fields.text("id", "name", "label"), item.fields); err != nil {
			return nil, err
		}
	}
	locateByPos(&g.Network, doc.Nodes)
	for i, item := range slices.Concat(doc.Links, doc.Edges) {
		a := item.fields
		if err := g.addEdge(fmt.Sprint("link ", i+1), a.text("source", "src", "from"), a.text("target", "dst", "to"), a); err != nil {
			return nil, err
		}
	}
	used := []string{"source", "src", "from", "target", "dst", "to", "id", "key"}
	switch {
	case doc.Directed != nil && *doc.Directed:
		g.Direction = draft.Directed
	case doc.Directed == nil && len(g.edges) > 0 && g.edges[0].text("src") != "":
		g.Name = string(doc.Name)
		if g.Symmetric() {
			g.Direction = draft.Unstated
		}
		g.Traffic.Capacity = commonSlots(g.edges)
		if g.Traffic.Capacity > 0 {
			f.Note("took the %d slots of each link for the capacity", g.Traffic.Capacity)
			used = append(used, "slots")
		}
	}
	fields, _ := input.JSONFields(f, "")
	f.List(slices.DeleteFunc(fields, func(field string) bool {
		return slices.Contains([]string{"name", "alias", "directed", "multigraph", "graph", "nodes", "links", "edges"}, field)
	}), "passed over the fields %s")
	if err := addTopoHubDemands(&g.Network, doc.Graph.Demands); err != nil {
		return nil, err
	}
	return g.finish(f, used...)
}

// commonSlots returns the number of slots that all edges have, or 0.
func commonSlots(edges []attributes) int {
	slots, _ := strconv.Atoi(edges[0].text("slots"))
	if slots < 0 || slots > rsa.MaxSlot || slices.ContainsFunc(edges, func(a attributes) bool { return a.text("slots") != edges[0].text("slots") }) {
		return 0
	}
	return slots
}

// locateByPos takes "pos" as longitude and latitude, unless it looks like a drawing's layout.
func locateByPos(d *draft.Network, items []jsonAttributes) {
	located, extent := slices.Clone(d.Nodes), 0.0
	for i, item := range items {
		var pos []float64
		if json.Unmarshal([]byte(item.fields.text("pos")), &pos) == nil && len(pos) == 2 && located[i].Lat == nil {
			located[i].Lon, located[i].Lat = &pos[0], &pos[1]
			if !located[i].Located() {
				return
			}
			extent = max(extent, math.Abs(pos[0]), math.Abs(pos[1]))
		}
	}
	const layoutExtent = 2 // NetworkX's layouts lie within ±1
	if extent > layoutExtent {
		d.Nodes = located
	}
}

func addTopoHubDemands(d *draft.Network, matrix map[string]map[string]input.Scalar) error {
	position := make(map[string]int, len(d.Nodes))
	for i, n := range d.Nodes {
		position[n.Key] = i
	}
	inOrder := func(a, b string) int { return cmp.Or(position[a]-position[b], strings.Compare(a, b)) }
	for _, source := range slices.SortedFunc(maps.Keys(matrix), inOrder) {
		for _, target := range slices.SortedFunc(maps.Keys(matrix[source]), inOrder) {
			place := fmt.Sprintf("demand from %q to %q", source, target)
			gbps, err := number.Finite(cmp.Or(string(matrix[source][target]), "null"))
			if err != nil {
				return input.FaultAt(place, "%v", err)
			}
			d.Traffic.Demands = append(d.Traffic.Demands, draft.Demand{Place: place, Source: source, Target: target, Gbps: gbps, Unitless: true, Flow: draft.OneWay})
		}
	}
	return nil
}
