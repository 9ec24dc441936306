// Package sndlib reads the native text and the XML of SNDlib.
package sndlib

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strings"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
	"symfree/rsa"
)

type sndlibPair struct {
	ID     string `xml:"id,attr"`
	Source string `xml:"source"`
	Target string `xml:"target"`
	Value  string `xml:"demandValue"`

	MaxHops string     `xml:"maxPathLength"`
	Paths   []struct{} `xml:"admissiblePaths>admissiblePath"`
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

// ReadXML reads a network, its demands, or both.
func ReadXML(f *input.File) (*draft.Network, error) {
	var doc sndlibXML
	if err := input.DecodeXML(f, &doc); err != nil {
		return nil, err
	}
	d, trim := new(draft.Network), strings.TrimSpace
	for _, item := range doc.Nodes.List {
		if strings.EqualFold(trim(doc.Nodes.Coordinates), "pixel") {
			item.X, item.Y = "", ""
		}
		if err := addNode(d, fmt.Sprintf("node %q", item.ID), trim(item.ID), trim(item.X), trim(item.Y)); err != nil {
			return nil, err
		}
	}
	var limited []string
	for _, link := range doc.Links {
		d.Edges = append(d.Edges, draft.Edge{Place: fmt.Sprintf("link %q", link.ID), From: trim(link.Source), To: trim(link.Target)})
	}
	for _, item := range doc.Demands {
		place := fmt.Sprintf("demand %q", item.ID)
		gbps, err := number.Finite(item.Value)
		if err != nil {
			return nil, input.FaultAt(place, "demandValue: %v", err)
		}
		if err := addDemand(d, draft.Demand{Place: place, ID: trim(item.ID), Source: trim(item.Source), Target: trim(item.Target), Gbps: gbps}, trim(item.MaxHops)); err != nil {
			return nil, err
		}
		if item.Paths != nil {
			limited = append(limited, item.ID)
		}
	}
	return finish(f, d, doc.Unit, limited), nil
}

func addNode(d *draft.Network, place, id, x, y string) error {
	n := draft.Node{Key: id}
	if !number.IsBlank(x) && !number.IsBlank(y) {
		lon, lonErr := number.Finite(x)
		lat, latErr := number.Finite(y)
		if err := cmp.Or(lonErr, latErr); err != nil {
			return input.FaultAt(place, "its coordinates: %v", err)
		}
		n.Lon, n.Lat = &lon, &lat
	}
	d.Nodes = append(d.Nodes, n)
	return d.CheckSize()
}

// addDemand adds a demand whose longest path has so many hops, unless that is a word such as UNLIMITED.
func addDemand(d *draft.Network, demand draft.Demand, hops string) error {
	if number.Is(hops) {
		limit, err := number.Finite(hops)
		if err != nil || limit < 1 || limit != math.Trunc(limit) {
			return input.FaultAt(demand.Place, "its longest path is %.40q; it must be a whole number above zero, or UNLIMITED", hops)
		}
		demand.MaxHops = int(min(limit, rsa.MaxNodes))
	}
	demand.Unitless = true
	d.Traffic.Demands = append(d.Traffic.Demands, demand)
	return nil
}

func finish(f *input.File, d *draft.Network, unit string, limited []string) *draft.Network {
	d.DistrustPlane()
	d.Traffic.Unit = strings.TrimSpace(unit)
	f.List(limited, "ignored the admissible paths of the demands %s")
	return d
}

// Read reads the native text, or XML, which people also call by that name.
// Each section is `NAME (`, an entry on each line, and `)`.
func Read(f *input.File) (*draft.Network, error) {
	if strings.HasPrefix(f.Head(), "<") {
		return ReadXML(f)
	}
	d, spaced := new(draft.Network), strings.NewReplacer("(", " ( ", ")", " ) ")
	section, unit, depth, lineNumber := "", "", 0, 0
	var limited []string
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
			if !slices.Contains([]string{"META", "NODES", "LINKS", "DEMANDS", "ADMISSIBLE_PATHS"}, section) {
				f.Note("passed over the section %.40q", section)
			}
		case depth == 0 || depth+opened < 0:
			return nil, input.FaultAt(place, "expected a section such as `NODES (`")
		case len(words) == 1 && words[0] == ")":
		case section == "META":
			if key, value, _ := strings.Cut(line, "="); strings.EqualFold(strings.TrimSpace(key), "unit") {
				unit = value
			}
		case depth == 1:
			if err := addSNDlibEntry(d, section, words, place); err != nil {
				return nil, err
			}
			if section == "ADMISSIBLE_PATHS" {
				limited = append(limited, words[0])
			}
		}
		depth += opened
	}
	if depth > 0 {
		return nil, input.FaultAt(input.LinePlace(lineNumber), "the file ends inside the section %s", section)
	}
	return finish(f, d, unit, limited), nil
}

func addSNDlibEntry(d *draft.Network, section string, words []string, place string) error {
	if !slices.Contains([]string{"NODES", "LINKS", "DEMANDS"}, section) {
		return nil
	}
	if section == "NODES" && len(words) == 1 {
		return addNode(d, place, words[0], "", "")
	}
	if len(words) < 5 || words[1] != "(" || words[4] != ")" || section == "DEMANDS" && len(words) < 7 {
		return input.FaultAt(place, "expected `id ( a b ) ...` in %s, with a demand's unit and value after it", section)
	}
	if rest := strings.Count(strings.Join(words[5:], ""), "("); rest > 1 || rest > 0 && section != "LINKS" || section == "NODES" && len(words) > 5 && words[5] != ")" {
		return input.FaultAt(place, "each entry of %s needs a line of its own", section)
	}
	switch section {
	case "NODES":
		return addNode(d, place, words[0], words[2], words[3])
	case "LINKS":
		d.Edges = append(d.Edges, draft.Edge{Place: place, From: words[2], To: words[3]})
	default:
		gbps, err := number.Finite(words[6])
		if err != nil {
			return input.FaultAt(place, "the demand's value: %v", err)
		}
		return addDemand(d, draft.Demand{Place: place, ID: words[0], Source: words[2], Target: words[3], Gbps: gbps}, append(words, "")[7])
	}
	return d.CheckSize()
}
