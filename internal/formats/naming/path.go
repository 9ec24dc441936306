package naming

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"symfree/rsa"
)

// Names and paths in the cells of a table.

// Quote writes a name so that it survives in a cell. Nearly all are left as they
// are. One that reading would trim or change is put in quotes, with Go's escapes.
func Quote(name string) string {
	if fragile(name) {
		return strconv.Quote(name)
	}
	return name
}

func fragile(name string) bool {
	return name != strings.TrimSpace(name) || strings.ContainsAny(name, "\r\x00\x1a\u200b\uFEFF") || Unquote(name) != name
}

// Unquote undoes [Quote]. Quotes that it would not have put are part of the name.
func Unquote(cell string) string {
	if name, quoted := unquoted(cell); quoted && fragile(name) {
		return name
	}
	return cell
}

func unquoted(text string) (string, bool) {
	if !strings.HasPrefix(text, `"`) {
		return text, false
	}
	name, err := strconv.Unquote(text)
	return name, err == nil && strconv.Quote(name) == text
}

// JoinPath writes a path for one cell. A name that could be taken for two is put in quotes.
func JoinPath(nodes []string) string {
	parts := slices.Clone(nodes)
	for i, name := range parts {
		if fragile(name) || strings.HasPrefix(name, `"`) || slices.Contains(strings.Fields(name), ">") {
			parts[i] = strconv.Quote(name)
		}
	}
	return strings.Join(parts, " > ")
}

// pathSeparators are tried in this order. The first is ours.
var pathSeparators = []string{" > ", "->", ">", "→", "|", ";", ",", "-", "–", " "}

// Path returns the nodes that a cell lists. Since a name may hold the separator, the
// cell is cut where that gives known names, from source to target if these are given.
func (x *Index) Path(cell, source, target string) ([]string, error) {
	var pieces []string
	for _, separator := range pathSeparators {
		split := strings.Split(cell, separator)
		if len(split) < 2 || len(split) > rsa.MaxNodes {
			continue
		}
		cut := pathCut{Index: x, pieces: split, separator: separator, source: source, target: target}
		if path := cut.from(0); len(path) > 1 {
			slices.Reverse(path)
			return path, nil
		}
		if pieces == nil {
			pieces = split
		}
	}
	if pieces == nil {
		return nil, fmt.Errorf("%.40q is not a list of nodes such as `a > b > c`", cell)
	}
	for _, piece := range pieces {
		if _, err := x.Find("node", strings.TrimSpace(piece)); err != nil {
			return nil, err
		}
	}
	return nil, fmt.Errorf("it must run from %q to %q", source, target)
}

// A pathCut joins the pieces of a cell into names.
type pathCut struct {
	*Index
	pieces         []string
	separator      string
	source, target string
	failed         map[int]bool // the pieces at which no name can begin
}

// from returns the names that the pieces from start make, last first, or nil.
func (c *pathCut) from(start int) []string {
	const mostPieces = 16 // of one name
	for end := start + 1; end <= min(len(c.pieces), start+mostPieces) && !c.failed[start]; end++ {
		name, known := c.node(strings.TrimSpace(strings.Join(c.pieces[start:end], c.separator)))
		switch {
		case !known || start == 0 && c.source != "" && name != c.source:
		case end < len(c.pieces):
			if rest := c.from(end); rest != nil {
				return append(rest, name)
			}
		case c.target == "" || name == c.target:
			return []string{name}
		}
	}
	if c.failed == nil {
		c.failed = map[int]bool{}
	}
	c.failed[start] = true
	return nil
}

func (c *pathCut) node(piece string) (string, bool) {
	if name, quoted := unquoted(piece); quoted && c.Has(name) {
		return c.Lookup(name)
	}
	return c.Lookup(piece)
}
