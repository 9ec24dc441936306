package graphs

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"strings"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
)

type graphML struct {
	XMLName xml.Name `xml:"graphml"`
	Keys    []struct {
		ID      string `xml:"id,attr"`
		For     string `xml:"for,attr"`
		Name    string `xml:"attr.name,attr"`
		YFiles  string `xml:"yfiles.type,attr"`
		Default string `xml:"default"`
	} `xml:"key"`
	Graphs []graphMLGraph `xml:"graph"`

	declared map[string]bool // the ids of Keys
}

type graphMLGraph struct {
	EdgeDefault string        `xml:"edgedefault,attr"`
	Data        []graphMLData `xml:"data"`
	Nodes       []struct {
		ID    string        `xml:"id,attr"`
		Data  []graphMLData `xml:"data"`
		Group *graphMLGraph `xml:"graph"`
	} `xml:"node"`
	Edges []struct {
		Source   string        `xml:"source,attr"`
		Target   string        `xml:"target,attr"`
		Directed string        `xml:"directed,attr"`
		Data     []graphMLData `xml:"data"`
	} `xml:"edge"`
	Hyperedges []struct{} `xml:"hyperedge"`
}

type graphMLData struct {
	Key  string `xml:"key,attr"`
	Text string `xml:",chardata"`
	// yEd keeps a node's label in its drawing.
	Drawings []struct {
		Labels []string `xml:"NodeLabel"`
	} `xml:",any"`
}

func (doc *graphML) attributes(kind string, data []graphMLData) attributes {
	a := attributes{}
	for _, key := range doc.Keys {
		if key.For != kind && key.For != "all" && key.For != "" {
			continue
		}
		name := strings.ToLower(cmp.Or(key.Name, key.ID))
		a[name] = cmp.Or(a.text(name), key.Default)
		for _, item := range data {
			if item.Key == key.ID {
				a[name] = item.Text
			}
		}
	}
	for _, item := range data {
		if !doc.declared[item.Key] {
			a[strings.ToLower(item.Key)] = item.Text
		}
		for _, drawing := range item.Drawings {
			a["label"] = cmp.Or(a.text("label"), strings.Join(drawing.Labels, " "))
		}
	}
	return a
}

// maxKeys keeps the matching of keys to data from growing with the square of the file.
const maxKeys = 1000

// ReadGraphML reads the one graph of a file.
func ReadGraphML(f *input.File) (*draft.Network, error) {
	var doc graphML
	if err := input.DecodeXML(f, &doc); err != nil {
		return nil, err
	}
	if len(doc.Graphs) != 1 {
		return nil, fmt.Errorf("the file holds %d graphs, not one", len(doc.Graphs))
	}
	if len(doc.Keys) > maxKeys {
		return nil, fmt.Errorf("the file passes the limit of %d keys", maxKeys)
	}
	drawn := false
	doc.declared = map[string]bool{}
	for _, key := range doc.Keys {
		doc.declared[key.ID], drawn = true, drawn || key.YFiles != ""
	}
	root := &doc.Graphs[0]
	g := &graph{Network: draft.Network{Name: doc.attributes("graph", root.Data).text("name", "label", "network")}}
	if strings.EqualFold(strings.TrimSpace(root.EdgeDefault), "directed") {
		g.Direction = draft.Directed
	}
	if err := doc.read(root, g); err != nil {
		return nil, err
	}
	if drawn {
		g.trustArrows(f)
	}
	return g.finish(f, "id", "key")
}

// read adds the nodes and edges of an element, and of the groups within it.
func (doc *graphML) read(element *graphMLGraph, g *graph) error {
	if len(element.Hyperedges) > 0 {
		return errors.New("the graph has hyperedges, which are no fibres")
	}
	for _, item := range element.Nodes {
		id := strings.TrimSpace(item.ID)
		err := g.addNode(fmt.Sprintf("node %q", id), id, doc.attributes("node", item.Data))
		if err == nil && item.Group != nil {
			err = doc.read(item.Group, g)
		}
		if err != nil {
			return err
		}
	}
	for _, item := range element.Edges {
		from, to := strings.TrimSpace(item.Source), strings.TrimSpace(item.Target)
		place, a := fmt.Sprintf("edge from %q to %q", from, to), doc.attributes("edge", item.Data)
		err := g.addEdge(place, from, to, a)
		switch directed := g.Direction == draft.Directed; {
		case err != nil || item.Directed == "" || isTrue(item.Directed) == directed:
		case directed:
			err = g.addEdge(place, to, from, a)
		default:
			err = input.FaultAt(place, "it is directed, in a graph that is not")
		}
		if err != nil {
			return err
		}
	}
	return nil
}
