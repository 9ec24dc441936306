package formats

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"strings"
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
		for _, drawing := range item.Drawings {
			a["label"] = cmp.Or(a.text("label"), strings.Join(drawing.Labels, " "))
		}
	}
	return a
}

// maxKeys keeps the matching of keys to data from growing with the square of the file.
const maxKeys = 1000

func readGraphML(f *file) (*draft, error) {
	var doc graphML
	if err := decodeXML(f, &doc); err != nil {
		return nil, err
	}
	if len(doc.Graphs) != 1 {
		return nil, fmt.Errorf("the file holds %d graphs, not one", len(doc.Graphs))
	}
	if len(doc.Keys) > maxKeys {
		return nil, fmt.Errorf("the file passes the limit of %d keys", maxKeys)
	}
	graph := &doc.Graphs[0]
	d := &draft{name: doc.attributes("graph", graph.Data).text("name", "label", "network")}
	if strings.TrimSpace(graph.EdgeDefault) == "directed" {
		d.direction = directed
	}
	if err := doc.read(graph, d); err != nil {
		return nil, err
	}
	for _, key := range doc.Keys {
		if key.YFiles != "" {
			d.trustArrows(f)
		}
	}
	return d, nil
}

// read adds a graph to the draft, and the groups within it.
func (doc *graphML) read(graph *graphMLGraph, d *draft) error {
	if len(graph.Hyperedges) > 0 {
		return errors.New("the graph has hyperedges, which are no fibres")
	}
	for _, item := range graph.Nodes {
		id := strings.TrimSpace(item.ID)
		n, err := doc.attributes("node", item.Data).node(fmt.Sprintf("node %q", id), id)
		if d.nodes = append(d.nodes, n); err == nil && item.Group != nil {
			err = doc.read(item.Group, d)
		}
		if err = cmp.Or(err, d.checkSize()); err != nil {
			return err
		}
	}
	for _, item := range graph.Edges {
		from, to := strings.TrimSpace(item.Source), strings.TrimSpace(item.Target)
		e, err := doc.attributes("edge", item.Data).edge(fmt.Sprintf("edge from %q to %q", from, to), from, to)
		if err = cmp.Or(err, d.checkSize()); err != nil {
			return err
		}
		if d.edges = append(d.edges, e); d.direction == directed && item.Directed == "false" {
			d.edges = append(d.edges, edge{e.place, to, from, e.km})
		} else if d.direction != directed && item.Directed == "true" {
			return faultAt(e.place, "it is directed, in a graph that is not")
		}
	}
	return nil
}
