package graphs

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
	"symfree/internal/formats/table"
)

// attributes are those of a node or an edge, by lower-case name. Graph formats
// agree on no names, so the usual ones are tried.
type attributes map[string]string

// between parts the values of an attribute that is repeated.
const between = "\x1f"

func (a attributes) text(names ...string) string {
	for _, name := range names {
		if value := strings.TrimSpace(strings.ReplaceAll(a[name], between, " ")); value != "" {
			return value
		}
	}
	return ""
}

// numpyScalar is how NetworkX writes a number that came from NumPy.
var numpyScalar = regexp.MustCompile(`(?i)^(?:np|numpy)\.(?:float|u?int)\d*\((.*)\)$`)

// value returns an attribute as text, or "" where it is missing or says so.
func (a attributes) value(name string) string {
	if text := numpyScalar.ReplaceAllString(a.text(name), "$1"); !number.IsBlank(text) {
		return text
	}
	return ""
}

// coordinate returns the first of the named attributes that has a value, or nil.
func (a attributes) coordinate(names ...string) (*float64, error) {
	for _, name := range names {
		if text := a.value(name); text != "" && !number.IsInfinite(text) {
			degrees, err := number.Finite(text)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
			return &degrees, nil
		}
	}
	return nil, nil
}

// A graph is a network whose edges wait for their lengths, since which attribute holds
// them can be told only from all of them.
type graph struct {
	draft.Network
	edges []attributes // of each of its Edges
}

func (g *graph) addNode(place, key string, a attributes) (err error) {
	n := draft.Node{Key: key, Label: a.text("label", "name")}
	if n.Lat, err = a.coordinate("latitude", "lat"); err == nil {
		n.Lon, err = a.coordinate("longitude", "lon", "long", "lng")
	}
	if err != nil {
		return input.FaultAt(place, "%v", err)
	}
	g.Nodes = append(g.Nodes, n)
	return g.CheckSize()
}

func (g *graph) addEdge(place, from, to string, a attributes) error {
	switch {
	case from == "":
		return input.FaultAt(place, `it has no "source"`)
	case to == "":
		return input.FaultAt(place, `it has no "target"`)
	}
	g.Edges, g.edges = append(g.Edges, draft.Edge{Place: place, From: from, To: to}), append(g.edges, a)
	return g.CheckSize()
}

// lengthNames hold km, the most telling first. "weight" is not one, since it is as often a cost.
var lengthNames = []string{"km", "length_km", "distance_km", "dist", "distance", "length"}

// finish gives the edges their lengths and properties, and notes the attributes that neither that nor
// the reader has used.
func (g *graph) finish(f *input.File, used ...string) (*draft.Network, error) {
	seen := map[string]bool{}
	for _, a := range g.edges {
		for name := range a {
			if !seen[name] && !slices.Contains(used, name) && a.text(name) != "" {
				seen[name] = true
			}
		}
	}
	names := slices.Sorted(maps.Keys(seen))
	found, factor := draft.LengthColumn.Among(names, f.Columns(input.Links))
	name := cmp.Or(found...)
	lengths := []string{name}
	if chosen := slices.ContainsFunc(f.Columns(input.Links), func(c *input.Choice) bool { return c.Used }); !chosen && slices.Contains(lengthNames, name) {
		lengths = lengthNames // edges may differ in which they have
	} else if !chosen && name != "" {
		f.Note("took the attribute %q for the length", name)
	}
	unit := g.lengthUnit(names, name)
	seen[unit] = false
	for i, a := range g.edges {
		at := slices.IndexFunc(lengths, func(name string) bool { return name != "" && a.value(name) != "" })
		if at < 0 {
			continue
		}
		length := a.value(lengths[at])
		if unit != "" && !number.HasUnit(length) && !strings.HasSuffix(lengths[at], "km") {
			length += a.value(unit)
		}
		km, err := quantity(length, number.LengthUnits, factor)
		if err != nil {
			return nil, input.FaultAt(g.Edges[i].Place, "%s: %v", lengths[at], err)
		}
		g.Edges[i].Km, seen[lengths[at]] = &km, false
	}
	for _, column := range draft.PropertyColumns {
		properties, _ := column.Among(names, f.Columns(input.Links))
		for _, property := range properties {
			if err := g.setAll(column, property); err != nil {
				return nil, err
			}
			seen[property] = false
			if column.Role == draft.FibresColumn.Role {
				g.NoteStrands(f, property)
			}
		}
	}
	f.List(slices.DeleteFunc(names, func(other string) bool { return !seen[other] || other == name }), "passed over the links' attributes %s (see --column)")
	return &g.Network, nil
}

// lengthUnit returns the attribute that gives each edge's length its unit, or "".
func (g *graph) lengthUnit(names []string, length string) string {
	for _, name := range names {
		holdsUnit := func(a attributes) bool { return number.LengthUnits[strings.ToLower(a.value(name))] != 0 }
		if length != "" && (draft.LengthColumn.UnitOf(name, length) || strings.TrimSuffix(name, "s") == "unit" && slices.ContainsFunc(g.edges, holdsUnit)) {
			return name
		}
	}
	return ""
}

// setAll gives each edge that has an attribute the property of a column.
func (g *graph) setAll(column table.Column, name string) error {
	for i, a := range g.edges {
		if a.value(name) == "" {
			continue
		}
		read := func() (float64, error) { return quantity(a.value(name), column.Units, 1) }
		if err := g.Edges[i].Set(column.Role, strings.ReplaceAll(strings.TrimSpace(a[name]), between, ";"), read); err != nil {
			return input.FaultAt(g.Edges[i].Place, "%s: %v", name, err)
		}
	}
	return nil
}

// quantity reads a number, which is in the unit that follows it, or else multiplied by bare.
func quantity(text string, units number.Units, bare float64) (float64, error) {
	digits := strings.TrimRightFunc(text, unicode.IsLetter)
	if factor, known := units.Of(text[len(digits):]); known {
		text, bare = digits, factor
	}
	value, err := number.Finite(text)
	return number.Scaled(value, bare), err
}

// trustArrows handles a graph drawn in yEd, which marks every graph as directed.
// Unless each link has its reverse, the arrows are only how it was drawn.
func (g *graph) trustArrows(f *input.File) {
	if g.Direction == draft.Directed && !g.Symmetric() {
		g.Direction = draft.Unstated
		f.Note("read as undirected, since yEd marks every drawing as directed (see --directed)")
	}
}

func isTrue(text string) bool { return text == "1" || strings.EqualFold(text, "true") }
