package formats

import (
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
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

func readSNDlibXML(f *file) (*draft, error) {
	var doc sndlibXML
	if err := decodeXML(f, &doc); err != nil {
		return nil, err
	}
	d, trim := new(draft), strings.TrimSpace
	for _, item := range doc.Nodes.List {
		a := attributes{"lon": item.X, "lat": item.Y}
		if strings.EqualFold(trim(doc.Nodes.Coordinates), "pixel") {
			a = nil
		}
		n, err := a.node(fmt.Sprintf("node %q", item.ID), trim(item.ID))
		if err != nil {
			return nil, err
		}
		d.nodes = append(d.nodes, n)
	}
	for _, link := range doc.Links {
		d.edges = append(d.edges, edge{place: fmt.Sprintf("link %q", link.ID), from: trim(link.Source), to: trim(link.Target)})
	}
	for _, item := range doc.Demands {
		place := fmt.Sprintf("demand %q", item.ID)
		gbps, err := finite(item.Value)
		if err != nil {
			return nil, faultAt(place, "demandValue: %v", err)
		}
		d.demands = append(d.demands, demand{place: place, id: trim(item.ID), source: trim(item.Source), target: trim(item.Target), gbps: gbps})
	}
	d.distrustPlane()
	return d, d.applyUnit(doc.Unit)
}

// applyUnit converts the demands of a file that may state their unit.
func (d *draft) applyUnit(unit string) error {
	unit = strings.ToLower(strings.TrimSpace(unit))
	factor, known := rateUnits[strings.TrimSuffix(unit, "persec")]
	if unit != "" && !known {
		return faultAt("unit", "%q is not a unit of rate", unit)
	}
	for i := range d.demands {
		if d.demands[i].unitless = !known; known {
			d.demands[i].gbps = tidy(d.demands[i].gbps * factor)
		}
	}
	return nil
}

// readSNDlib reads the native text, or XML, which people also call by that name.
// Each section is `NAME (`, an entry on each line, and `)`.
func readSNDlib(f *file) (*draft, error) {
	if strings.HasPrefix(f.trimmed(), "<") {
		return readSNDlibXML(f)
	}
	d, spaced := new(draft), strings.NewReplacer("(", " ( ", ")", " ) ")
	section, unit, depth, number := "", "", 0, 0
	for line := range strings.Lines(f.text) {
		number++
		line, _, _ = strings.Cut(line, "#")
		words, place := strings.Fields(spaced.Replace(line)), linePlace(number)
		opened := strings.Count(line, "(") - strings.Count(line, ")")
		switch {
		case len(words) == 0 || strings.HasPrefix(words[0], "?"):
			continue
		case depth == 0 && (len(words) == 2 && words[1] == "(" || len(words) == 3 && words[1]+words[2] == "()"):
			section = strings.ToUpper(words[0])
		case depth == 0 || depth+opened < 0:
			return nil, faultAt(place, "expected a section such as `NODES (`")
		case len(words) == 1 && words[0] == ")":
		case section == "META":
			if key, value, _ := strings.Cut(line, "="); strings.TrimSpace(key) == "unit" {
				unit = value
			}
		case depth == 1:
			if err := d.addSNDlibEntry(section, words, place); err != nil {
				return nil, err
			}
		}
		depth += opened
	}
	if depth > 0 {
		return nil, faultAt(linePlace(number), "the file ends inside the section %s", section)
	}
	d.distrustPlane()
	return d, d.applyUnit(unit)
}

func (d *draft) addSNDlibEntry(section string, words []string, place string) error {
	if !slices.Contains([]string{"NODES", "LINKS", "DEMANDS"}, section) {
		return nil
	}
	if section == "NODES" && len(words) == 1 {
		d.nodes = append(d.nodes, node{key: words[0]})
		return d.checkSize()
	}
	if len(words) < 5 || words[1] != "(" || words[4] != ")" || section == "DEMANDS" && len(words) < 7 {
		return faultAt(place, "expected `id ( a b ) ...` in %s, with a demand's unit and value after it", section)
	}
	switch section {
	case "NODES":
		n, err := attributes{"lon": words[2], "lat": words[3]}.node(place, words[0])
		if err != nil {
			return err
		}
		d.nodes = append(d.nodes, n)
	case "LINKS":
		d.edges = append(d.edges, edge{place: place, from: words[2], to: words[3]})
	default:
		gbps, err := finite(words[6])
		if err != nil {
			return faultAt(place, "the demand's value: %v", err)
		}
		d.demands = append(d.demands, demand{place: place, id: words[0], source: words[2], target: words[3], gbps: gbps})
	}
	return d.checkSize()
}
