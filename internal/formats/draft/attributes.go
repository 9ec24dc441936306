package draft

import (
	"fmt"
	"strings"

	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
)

// Attributes are those of a node or an edge in GML, GraphML or node-link JSON, by
// lower-case name. These formats agree on no names, so the usual ones are tried.
type Attributes map[string]string

func (a Attributes) Text(names ...string) string {
	for _, name := range names {
		if value := strings.TrimSpace(a[name]); value != "" {
			return value
		}
	}
	return ""
}

func (a Attributes) number(names ...string) (*float64, error) {
	for _, name := range names {
		if text := a.Text(name); text != "" {
			value, err := number.Finite(text)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
			return &value, nil
		}
	}
	return nil, nil
}

func (a Attributes) Node(place, key string) (n Node, err error) {
	n = Node{Key: key, Label: a.Text("label", "name")}
	if n.Lat, err = a.number("latitude", "lat"); err == nil {
		n.Lon, err = a.number("longitude", "lon", "long", "lng")
	}
	if err != nil {
		return n, input.FaultAt(place, "%v", err)
	}
	return n, nil
}

// Edge does not take "weight" for a length, since it is as often a cost.
func (a Attributes) Edge(place, from, to string) (Edge, error) {
	km, err := a.number("km", "length_km", "distance_km", "dist", "distance", "length")
	if err != nil {
		return Edge{}, input.FaultAt(place, "%v", err)
	}
	return Edge{Place: place, From: from, To: to, Km: km}, nil
}

// TrustArrows handles a graph drawn in yEd, which marks every graph as directed.
// Unless each link has its reverse, the arrows are only how it was drawn.
func (d *Network) TrustArrows(f *input.File) {
	if d.Direction == Directed && !d.Symmetric() {
		d.Direction = Unstated
		f.Note("read as undirected, since yEd marks every drawing as directed (see --directed)")
	}
}

// Symmetric reports whether every edge is also listed the other way.
func (d *Network) Symmetric() bool {
	listed := make(map[[2]string]bool, len(d.Edges))
	for _, e := range d.Edges {
		listed[[2]string{e.From, e.To}] = true
	}
	for _, e := range d.Edges {
		if !listed[[2]string{e.To, e.From}] {
			return false
		}
	}
	return true
}
