package formats

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// attributes are those of a node or an edge in GML, GraphML or node-link JSON, by
// lower-case name. These formats agree on no names, so the usual ones are tried.
type attributes map[string]string

func (a attributes) text(names ...string) string {
	for _, name := range names {
		if value := strings.TrimSpace(a[name]); value != "" {
			return value
		}
	}
	return ""
}

func (a attributes) number(names ...string) (*float64, error) {
	for _, name := range names {
		if text := a.text(name); text != "" {
			value, err := finite(text)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
			return &value, nil
		}
	}
	return nil, nil
}

func finite(text string) (float64, error) {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) || strings.ContainsAny(text, "xX_") {
		return 0, fmt.Errorf("%.40q is not a number", text)
	}
	return value, nil
}

func (a attributes) node(place, key string) (n node, err error) {
	n = node{key: key, label: a.text("label", "name")}
	if n.lat, err = a.number("latitude", "lat"); err == nil {
		n.lon, err = a.number("longitude", "lon", "long", "lng")
	}
	if err != nil {
		return n, faultAt(place, "%v", err)
	}
	return n, nil
}

// edge does not take "weight" for a length, since it is as often a cost.
func (a attributes) edge(place, from, to string) (edge, error) {
	km, err := a.number("km", "length_km", "distance_km", "dist", "distance", "length")
	if err != nil {
		return edge{}, faultAt(place, "%v", err)
	}
	return edge{place, from, to, km}, nil
}

// trustArrows handles a graph drawn in yEd, which marks every graph as directed.
// Unless each link has its reverse, the arrows are only how it was drawn.
func (d *draft) trustArrows(f *file) {
	if d.direction == directed && !d.symmetric() {
		d.direction = unstated
		f.note("read as undirected, since yEd marks every drawing as directed (see --directed)")
	}
}

// symmetric reports whether every edge is also listed the other way.
func (d *draft) symmetric() bool {
	listed := make(map[[2]string]bool, len(d.edges))
	for _, e := range d.edges {
		listed[[2]string{e.from, e.to}] = true
	}
	for _, e := range d.edges {
		if !listed[[2]string{e.to, e.from}] {
			return false
		}
	}
	return true
}
