// Package sndlib reads the native text and the XML of SNDlib.
package sndlib

import (
	"encoding/xml"
	"fmt"
	"slices"
	"strings"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
)

type sndlibPair struct {
	ID     string `xml:"id,attr"`
	Source string `xml:"source"`
	Target string `xml:"target"`
	Value  string `xml:"demandValue"`
}

type sndlibXML struct {
	XMLName xml.Name `xml:"network"`
	Unit    string   `xml:"meta>unit"`
	Nodes   struct {
		Coordinates string `xml:"coordinatesType,attr"`
		List        []struct {
			ID string `xml:"id,attr"`
			X  string `xml:"coordinates>x"`
			Y  string `xml:"coordinates>y"`
		} `xml:"node"`
	} `xml:"networkStructure>nodes"`
	Links   []sndlibPair `xml:"networkStructure>links>link"`
	Demands []sndlibPair `xml:"demands>demand"`
}

func ReadXML(f *input.File) (*draft.Network, error) {
	var doc sndlibXML
	if err := input.DecodeXML(f, &doc); err != nil {
		return nil, err
	}
	d, trim := new(draft.Network), strings.TrimSpace
	for _, item := range doc.Nodes.List {
		a := draft.Attributes{"lon": item.X, "lat": item.Y}
		if strings.EqualFold(trim(doc.Nodes.Coordinates), "pixel") {
			a = nil
		}
		n, err := a.Node(fmt.Sprintf("node %q", item.ID), trim(item.ID))
		if err != nil {
			return nil, err
		}
		d.Nodes = append(d.Nodes, n)
	}
	for _, link := range doc.Links {
		d.Edges = append(d.Edges, draft.Edge{Place: fmt.Sprintf("link %q", link.ID), From: trim(link.Source), To: trim(link.Target)})
	}
	for _, item := range doc.Demands {
		place := fmt.Sprintf("demand %q", item.ID)
		gbps, err := number.Finite(item.Value)
		if err != nil {
			return nil, input.FaultAt(place, "demandValue: %v", err)
		}
		d.Demands = append(d.Demands, draft.Demand{Place: place, ID: trim(item.ID), Source: trim(item.Source), Target: trim(item.Target), Gbps: gbps})
	}
	d.DistrustPlane()
	return d, applyUnit(d, doc.Unit)
}

// applyUnit converts the demands of a file that may state their unit.
func applyUnit(d *draft.Network, unit string) error {
	unit = strings.ToLower(strings.TrimSpace(unit))
	factor, known := number.RateUnits[strings.TrimSuffix(unit, "persec")]
	if unit != "" && !known {
		return input.FaultAt("unit", "%q is not a unit of rate", unit)
	}
	for i := range d.Demands {
		if d.Demands[i].Unitless = !known; known {
			d.Demands[i].Gbps = number.Tidy(d.Demands[i].Gbps * factor)
		}
	}
	return nil
}

// Read reads the native text, or XML, which people also call by that name.
// Each section is `NAME (`, an entry on each line, and `)`.
func Read(f *input.File) (*draft.Network, error) {
	if strings.HasPrefix(f.Trimmed(), "<") {
		return ReadXML(f)
	}
	d, spaced := new(draft.Network), strings.NewReplacer("(", " ( ", ")", " ) ")
	section, unit, depth, lineNumber := "", "", 0, 0
	for line := range strings.Lines(f.Text) {
		lineNumber++
		line, _, _ = strings.Cut(line, "#")
		words, place := strings.Fields(spaced.Replace(line)), input.LinePlace(lineNumber)
		opened := strings.Count(line, "(") - strings.Count(line, ")")
		switch {
		case len(words) == 0 || strings.HasPrefix(words[0], "?"):
			continue
		case depth == 0 && (len(words) == 2 && words[1] == "(" || len(words) == 3 && words[1]+words[2] == "()"):
			section = strings.ToUpper(words[0])
		case depth == 0 || depth+opened < 0:
			return nil, input.FaultAt(place, "expected a section such as `NODES (`")
		case len(words) == 1 && words[0] == ")":
		case section == "META":
			if key, value, _ := strings.Cut(line, "="); strings.TrimSpace(key) == "unit" {
				unit = value
			}
		case depth == 1:
			if err := addSNDlibEntry(d, section, words, place); err != nil {
				return nil, err
			}
		}
		depth += opened
	}
	if depth > 0 {
		return nil, input.FaultAt(input.LinePlace(lineNumber), "the file ends inside the section %s", section)
	}
	d.DistrustPlane()
	return d, applyUnit(d, unit)
}

func addSNDlibEntry(d *draft.Network, section string, words []string, place string) error {
	if !slices.Contains([]string{"NODES", "LINKS", "DEMANDS"}, section) {
		return nil
	}
	if section == "NODES" && len(words) == 1 {
		d.Nodes = append(d.Nodes, draft.Node{Key: words[0]})
		return d.CheckSize()
	}
	if len(words) < 5 || words[1] != "(" || words[4] != ")" || section == "DEMANDS" && len(words) < 7 {
		return input.FaultAt(place, "expected `id ( a b ) ...` in %s, with a demand's unit and value after it", section)
	}
	switch section {
	case "NODES":
		n, err := draft.Attributes{"lon": words[2], "lat": words[3]}.Node(place, words[0])
		if err != nil {
			return err
		}
		d.Nodes = append(d.Nodes, n)
	case "LINKS":
		d.Edges = append(d.Edges, draft.Edge{Place: place, From: words[2], To: words[3]})
	default:
		gbps, err := number.Finite(words[6])
		if err != nil {
			return input.FaultAt(place, "the demand's value: %v", err)
		}
		d.Demands = append(d.Demands, draft.Demand{Place: place, ID: words[0], Source: words[2], Target: words[3], Gbps: gbps})
	}
	return d.CheckSize()
}
