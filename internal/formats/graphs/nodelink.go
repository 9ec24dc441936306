package graphs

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

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
)

// nodeLink is NetworkX's node_link_data, with the demands that TopoHub adds.
type nodeLink struct {
	Directed bool `json:"directed"`
	Graph    struct {
		Name    input.Scalar                       `json:"name"`
		Demands map[string]map[string]input.Scalar `json:"demands"`
	} `json:"graph"`
	Nodes []jsonAttributes `json:"nodes"`
	Links []jsonAttributes `json:"links"`
	Edges []jsonAttributes `json:"edges"`
}

// jsonAttributes is an object's fields. A bare name stands for a node with that id.
type jsonAttributes struct{ fields draft.Attributes }

func (a *jsonAttributes) UnmarshalJSONFrom(d *jsontext.Decoder) error {
	fields := map[string]input.Scalar{}
	if d.PeekKind() != '{' {
		var id input.Scalar
		err := id.UnmarshalJSONFrom(d)
		a.fields = draft.Attributes{"id": string(id)}
		return err
	}
	err := json.UnmarshalDecode(d, &fields)
	a.fields = make(draft.Attributes, len(fields))
	for name, value := range fields {
		a.fields[strings.ToLower(strings.TrimSpace(name))] = string(value)
	}
	return err
}

func ReadNodeLink(f *input.File) (*draft.Network, error) {
	var doc nodeLink
	if err := input.DecodeJSON(f, &doc); err != nil {
		return nil, err
	}
	if len(doc.Links) > 0 && len(doc.Edges) > 0 {
		return nil, errors.New(`the file has both "links" and "edges"`)
	}
	d := &draft.Network{Name: string(doc.Graph.Name)}
	if doc.Directed {
		d.Direction = draft.Directed
	}
	for i, item := range doc.Nodes {
		n, err := item.fields.Node(fmt.Sprint("node ", i+1), cmp.Or(item.fields.Text("id"), item.fields.Text("name", "label")))
		if err != nil {
			return nil, err
		}
		d.Nodes = append(d.Nodes, n)
	}
	locateByPos(d, doc.Nodes)
	for i, item := range slices.Concat(doc.Links, doc.Edges) {
		e, err := item.fields.Edge(fmt.Sprint("link ", i+1), item.fields.Text("source"), item.fields.Text("target"))
		if err != nil {
			return nil, err
		}
		d.Edges = append(d.Edges, e)
	}
	return d, addTopoHubDemands(d, doc.Graph.Demands)
}

// locateByPos takes "pos" as longitude and latitude, unless it looks like a drawing's layout.
func locateByPos(d *draft.Network, items []jsonAttributes) {
	located, extent := slices.Clone(d.Nodes), 0.0
	for i, item := range items {
		var pos []float64
		if json.Unmarshal([]byte(item.fields.Text("pos")), &pos) == nil && len(pos) == 2 && located[i].Lat == nil {
			if located[i].Lon, located[i].Lat = &pos[0], &pos[1]; !located[i].Located() {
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
			gbps, err := number.Finite(string(matrix[source][target]))
			if err != nil {
				return input.FaultAt(place, "%v", err)
			}
			d.Demands = append(d.Demands, draft.Demand{Place: place, Source: source, Target: target, Gbps: gbps, ByKey: true, Unitless: true, InMatrix: true})
		}
	}
	return nil
}
