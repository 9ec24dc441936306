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

func (doc *graphML) attributes(kind string, data []graphMLData) draft.Attributes {
	a := draft.Attributes{}
	for _, key := range doc.Keys {
		if key.For != kind && key.For != "all" && key.For != "" {
			continue
		}
		name := strings.ToLower(cmp.Or(key.Name, key.ID))
		a[name] = cmp.Or(a.Text(name), key.Default)
		for _, item := range data {
			if item.Key == key.ID {
				a[name] = item.Text
			}
		}
	}
	for _, item := range data {
		for _, drawing := range item.Drawings {
			a["label"] = cmp.Or(a.Text("label"), strings.Join(drawing.Labels, " "))
		}
	}
	return a
}

// maxKeys keeps the matching of keys to data from growing with the square of the file.
const maxKeys = 1000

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
	graph := &doc.Graphs[0]
	d := &draft.Network{Name: doc.attributes("graph", graph.Data).Text("name", "label", "network")}
	if strings.TrimSpace(graph.EdgeDefault) == "directed" {
		d.Direction = draft.Directed
	}
	if err := doc.read(graph, d); err != nil {
		return nil, err
	}
	for _, key := range doc.Keys {
		if key.YFiles != "" {
			d.TrustArrows(f)
		}
	}
	return d, nil
}

// read adds a graph to the draft, and the groups within it.
func (doc *graphML) read(graph *graphMLGraph, d *draft.Network) error {
	if len(graph.Hyperedges) > 0 {
		return errors.New("the graph has hyperedges, which are no fibres")
	}
	for _, item := range graph.Nodes {
		id := strings.TrimSpace(item.ID)
		n, err := doc.attributes("node", item.Data).Node(fmt.Sprintf("node %q", id), id)
		if d.Nodes = append(d.Nodes, n); err == nil && item.Group != nil {
			err = doc.read(item.Group, d)
		}
		if err = cmp.Or(err, d.CheckSize()); err != nil {
			return err
		}
	}
	for _, item := range graph.Edges {
		from, to := strings.TrimSpace(item.Source), strings.TrimSpace(item.Target)
		e, err := doc.attributes("edge", item.Data).Edge(fmt.Sprintf("edge from %q to %q", from, to), from, to)
		if err = cmp.Or(err, d.CheckSize()); err != nil {
			return err
		}
		if d.Edges = append(d.Edges, e); d.Direction == draft.Directed && item.Directed == "false" {
			d.Edges = append(d.Edges, draft.Edge{Place: e.Place, From: to, To: from, Km: e.Km})
		} else if d.Direction != draft.Directed && item.Directed == "true" {
			return input.FaultAt(e.Place, "it is directed, in a graph that is not")
		}
	}
	return nil
}
