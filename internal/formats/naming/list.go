package naming

// Cells that list several names.

import (
	"encoding/json"
	"errors"
	"regexp"
	"slices"
	"strings"

	"symfree/rsa"
)

// Nodes returns the one node that a cell names, or those that it lists like a path.
func (x *Index) Nodes(cell string) ([]string, error) {
	node, err := x.Find("node", Unquote(cell))
	if err == nil {
		return []string{node}, nil
	}
	if node, known := x.Lookup(Whole(cell)); known {
		return []string{node}, nil
	}
	if !slices.ContainsFunc(pathSeparators, func(separator string) bool { return strings.Contains(cell, separator) }) {
		return nil, err
	}
	return x.Path(cell, "", "")
}

var (
	bracketed     = regexp.MustCompile(`(?s)^(?:\[(.*)\]|\((.*)\)|\{(.*)\}|set\(\))$`)
	listItem      = regexp.MustCompile(`"((?:[^"\\]|\\.)*)"|'([^']*)'|([^,;|，；、\n\s][^,;|，；、\n]*)`)
	spacedNumbers = regexp.MustCompile(`^\d+(\s+\d+)+$`)
)

// Labels returns the names in a cell, between commas, semicolons, bars or line breaks. The
// cell may be a list of JSON or Python. Spaces part only numbers, as a name may hold them.
func Labels(cell string) (labels []string) {
	if match := bracketed.FindStringSubmatch(cell); match != nil {
		cell = strings.Join(match[1:], "")
	}
	if spacedNumbers.MatchString(cell) {
		return strings.Fields(cell)
	}
	for _, match := range listItem.FindAllStringSubmatch(cell, -1) {
		label := strings.Join(match[1:], "")
		if unescaped := ""; match[1] != "" && json.Unmarshal([]byte(match[0]), &unescaped) == nil {
			label = unescaped
		}
		label = strings.TrimSpace(label)
		if label != "" {
			labels = append(labels, label)
		}
	}
	return labels
}

var openingQuote = regexp.MustCompile(`(?:^|[\[({,;|])\s*["']`)

// IsQuoted reports whether a cell puts names in quotes, and so shows where each ends.
func IsQuoted(cell string) bool { return openingQuote.MatchString(cell) }

// Pairs returns each of some connections with each of the others but itself.
func Pairs[T comparable](some, others []T) (pairs [][]T) {
	for _, a := range some {
		for _, b := range others {
			if a != b {
				pairs = append(pairs, []T{a, b})
			}
		}
	}
	return pairs
}

// Avoidance reads a list of nodes, and of links or paths such as a-b.
func (x *Index) Avoidance(cell string) (*rsa.Avoidance, error) {
	avoid, items := new(rsa.Avoidance), Labels(cell)
	if x.Knows(Unquote(cell)) {
		items = []string{cell}
	}
	for _, item := range items {
		nodes, err := x.Nodes(item)
		switch {
		case err != nil:
			return nil, err
		case len(nodes) == 1 || !strings.ContainsAny(item, ">→-–"): // spaces alone part nodes
			avoid.Nodes = append(avoid.Nodes, nodes...)
		default:
			for i := range nodes[1:] {
				avoid.Links = append(avoid.Links, rsa.LinkRef{Source: nodes[i], Target: nodes[i+1]})
			}
		}
	}
	if len(items) == 0 {
		return nil, errors.New("it names no node or link")
	}
	return avoid, nil
}
