package formats

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// nodeLink is NetworkX's node_link_data, with the demands that TopoHub adds.
type nodeLink struct {
	Directed bool `json:"directed"`
	Graph    struct {
		Name    scalar                       `json:"name"`
		Demands map[string]map[string]scalar `json:"demands"`
	} `json:"graph"`
	Nodes []jsonAttributes `json:"nodes"`
	Links []jsonAttributes `json:"links"`
	Edges []jsonAttributes `json:"edges"`
}

// jsonAttributes is an object's fields. A bare name stands for a node with that id.
type jsonAttributes struct{ attributes }

func (a *jsonAttributes) UnmarshalJSONFrom(d *jsontext.Decoder) error {
	fields := map[string]scalar{}
	if d.PeekKind() != '{' {
		var id scalar
		err := id.UnmarshalJSONFrom(d)
		a.attributes = attributes{"id": string(id)}
		return err
	}
	err := json.UnmarshalDecode(d, &fields)
	a.attributes = make(attributes, len(fields))
	for name, value := range fields {
		a.attributes[strings.ToLower(strings.TrimSpace(name))] = string(value)
	}
	return err
}

func readNodeLink(f *file) (*draft, error) {
	var doc nodeLink
	if err := decodeJSON(f, &doc); err != nil {
		return nil, err
	}
	if len(doc.Links) > 0 && len(doc.Edges) > 0 {
		return nil, errors.New(`the file has both "links" and "edges"`)
	}
	d := &draft{name: string(doc.Graph.Name)}
	if doc.Directed {
		d.direction = directed
	}
	for i, item := range doc.Nodes {
		n, err := item.node(fmt.Sprint("node ", i+1), cmp.Or(item.text("id"), item.text("name", "label")))
		if err != nil {
			return nil, err
		}
		d.nodes = append(d.nodes, n)
	}
	d.locateByPos(doc.Nodes)
	for i, item := range slices.Concat(doc.Links, doc.Edges) {
		e, err := item.edge(fmt.Sprint("link ", i+1), item.text("source"), item.text("target"))
		if err != nil {
			return nil, err
		}
		d.edges = append(d.edges, e)
	}
	return d, d.addTopoHubDemands(doc.Graph.Demands)
}

// locateByPos takes "pos" as longitude and latitude, unless it looks like a drawing's layout.
func (d *draft) locateByPos(items []jsonAttributes) {
	located, extent := slices.Clone(d.nodes), 0.0
	for i, item := range items {
		var pos []float64
		if json.Unmarshal([]byte(item.text("pos")), &pos) == nil && len(pos) == 2 && located[i].lat == nil {
			if located[i].lon, located[i].lat = &pos[0], &pos[1]; !located[i].located() {
				return
			}
			extent = max(extent, math.Abs(pos[0]), math.Abs(pos[1]))
		}
	}
	const layoutExtent = 2 // NetworkX's layouts lie within ±1
	if extent > layoutExtent {
		d.nodes = located
	}
}

func (d *draft) addTopoHubDemands(matrix map[string]map[string]scalar) error {
	position := make(map[string]int, len(d.nodes))
	for i, n := range d.nodes {
		position[n.key] = i
	}
	inOrder := func(a, b string) int { return cmp.Or(position[a]-position[b], strings.Compare(a, b)) }
	for _, source := range slices.SortedFunc(maps.Keys(matrix), inOrder) {
		for _, target := range slices.SortedFunc(maps.Keys(matrix[source]), inOrder) {
			place := fmt.Sprintf("demand from %q to %q", source, target)
			gbps, err := finite(string(matrix[source][target]))
			if err != nil {
				return faultAt(place, "%v", err)
			}
			d.demands = append(d.demands, demand{place: place, source: source, target: target, gbps: gbps, byKey: true, unitless: true, inMatrix: true})
		}
	}
	return nil
}
