package naming

// Cells that list several names.

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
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
