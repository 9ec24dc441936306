// Package net2plan reads the .n2p files of Net2Plan: networks, and traffic matrices.
package net2plan

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
	"symfree/internal/phrase/words"
)

type document struct {
	XMLName xml.Name `xml:"network"`
	Name    string   `xml:"name,attr"`
	Nodes   []node   `xml:"node"`
	Layers  []layer  `xml:"layer"`
	Risks   []risk   `xml:"srg"`

	// Before layers, nodes were known by their position.
	OldNodes   []node `xml:"physicalTopology>node"`
	OldLinks   []item `xml:"physicalTopology>link"`
	OldDemands []item `xml:"demandSet>demandEntry"`
}

type node struct {
	ID   string `xml:"id,attr"`
	Name string `xml:"name,attr"`
	Up   string `xml:"isUp,attr"`
}

// A risk is a shared-risk group, with the ids of its members between spaces.
type risk struct {
	ID    string `xml:"id,attr"`
	Links string `xml:"links,attr"`
	Nodes string `xml:"nodes,attr"`
}

type layer struct {
	ID        string `xml:"id,attr"`
	Name      string `xml:"name,attr"`
	Unit      string `xml:"demandTrafficUnitsName,attr"`
	Links     []item `xml:"link"`
	Demands   []item `xml:"demand"`
	Multicast []item `xml:"multicastDemand"`
	Routes    []item `xml:"sourceRouting>route"`
}

// An item is a link or a demand, each of which runs one way.
type item struct {
	ID          string `xml:"id,attr"`
	Origin      string `xml:"originNodeId,attr"`
	Destination string `xml:"destinationNodeId,attr"`
	Km          string `xml:"lengthInKm,attr"`
	OldKm       string `xml:"linkLengthInKm,attr"`
	Up          string `xml:"isUp,attr"`
	Ingress     string `xml:"ingressNodeId,attr"`
	Egress      string `xml:"egressNodeId,attr"`
	Traffic     string `xml:"offeredTraffic,attr"`
	OldTraffic  string `xml:"offeredTrafficInErlangs,attr"`
}

func (it item) place(kind string, i int) string {
	if it.ID == "" {
		return fmt.Sprint(kind, " ", i+1)
	}
	return fmt.Sprintf("%s %q", kind, it.ID)
}

var mark = regexp.MustCompile(`<(layer|physicalTopology|demandSet)\b|<node\s[^>]*\bxCoord`)

// Is reports whether a file of XML is Net2Plan's.
func Is(f *input.File) bool { return mark.MatchString(f.Head()) }

// Read reads one layer: the one that --sheet links=NAME chooses, or else the optical one, or else the first.
func Read(f *input.File) (*draft.Network, error) {
	var doc document
	if err := input.DecodeXML(f, &doc); err != nil {
		return nil, err
	}
	l, err := doc.layer(f)
	if err != nil {
		return nil, err
	}
	d, down := &draft.Network{Name: doc.Name}, 0
	for i, n := range slices.Concat(doc.Nodes, doc.OldNodes) {
		d.Nodes = append(d.Nodes, draft.Node{Key: cmp.Or(strings.TrimSpace(n.ID), strconv.Itoa(i)), Label: n.Name})
		if n.Up == "false" {
			down++
		}
	}
	risks := doc.risksByLink(f)
	for i, link := range l.Links {
		e := draft.Edge{Place: link.place("link", i), From: strings.TrimSpace(link.Origin), To: strings.TrimSpace(link.Destination), Risks: risks[link.ID]}
		if text := cmp.Or(link.Km, link.OldKm); text != "" {
			km, err := number.Finite(text)
			e.Km = &km
			if err != nil {
				return nil, input.FaultAt(e.Place, "lengthInKm: %v", err)
			}
		}
		d.Edges = append(d.Edges, e)
		if link.Up == "false" {
			down++
		}
	}
	d.Traffic.Unit = strings.TrimSpace(l.Unit)
	for i, demand := range l.Demands {
		place := demand.place("demand", i)
		amount, err := number.Finite(cmp.Or(demand.Traffic, demand.OldTraffic))
		if err != nil {
			return nil, input.FaultAt(place, "offeredTraffic: %v", err)
		}
		d.Traffic.Demands = append(d.Traffic.Demands, draft.Demand{Place: place, Source: strings.TrimSpace(demand.Ingress),
			Target: strings.TrimSpace(demand.Egress), Gbps: amount, Unitless: true, Flow: draft.OneWay})
	}
	d.InferDirection(f)
	f.Tally(down, "element", "kept %s that the file marks as down")
	f.Tally(len(l.Multicast), "multicast demand", "passed over %s")
	f.Tally(len(l.Routes), "route", "passed over %s")
	return d, nil
}

func (doc *document) risksByLink(f *input.File) map[string][]string {
	risks, linkless, withNodes := map[string][]string{}, 0, 0
	for i, r := range doc.Risks {
		for link := range strings.FieldsSeq(r.Links) {
			risks[link] = append(risks[link], "srg "+cmp.Or(r.ID, strconv.Itoa(i)))
		}
		if strings.TrimSpace(r.Links) == "" {
			linkless++
		} else if strings.TrimSpace(r.Nodes) != "" {
			withNodes++
		}
	}
	f.Tally(linkless, "shared-risk group", "passed over %s")
	f.Tally(withNodes, "shared-risk group", "passed over the nodes of %s")
	return risks
}

var optical = regexp.MustCompile(`(?i)wdm|optic|fib(er|re)`)

func (doc *document) layer(f *input.File) (*layer, error) {
	if len(doc.Layers) == 0 {
		return &layer{Links: doc.OldLinks, Demands: doc.OldDemands}, nil
	}
	names := make([]string, len(doc.Layers))
	for i, l := range doc.Layers {
		names[i] = cmp.Or(l.Name, l.ID)
	}
	at := max(0, slices.IndexFunc(names, optical.MatchString))
	if len(names) == 1 {
		return &doc.Layers[0], nil
	}
	if name := f.Sheet(input.Links); name != "" {
		at = slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
		if at < 0 {
			return nil, fmt.Errorf("it has no layer %q; there are %s", name, words.Some(names))
		}
	}
	f.Note("read the layer %q of %s (see --sheet)", names[at], words.Some(names))
	return &doc.Layers[at], nil
}
