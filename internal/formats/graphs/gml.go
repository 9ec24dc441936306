// Package graphs reads the formats of graph tools: GML, GraphML and node-link JSON.
package graphs

import (
	"errors"
	"html"
	"maps"
	"slices"
	"strings"
	"unicode"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
)

// A gmlEntry is a key with a value or a list.
type gmlEntry struct {
	key, value string
	list       []gmlEntry
	line       int
}

type gmlParser struct {
	rest string
	line int
}

// token returns the next word, bracket or string, and "" at the end. A string keeps its opening quote.
func (p *gmlParser) token() (string, error) {
	for {
		trimmed := strings.TrimLeftFunc(p.rest, unicode.IsSpace)
		p.line += strings.Count(p.rest[:len(p.rest)-len(trimmed)], "\n")
		p.rest = trimmed
		if !strings.HasPrefix(p.rest, "#") {
			break
		}
		_, p.rest, _ = strings.Cut(p.rest, "\n")
		p.line++
	}
	if p.rest == "" {
		return "", nil
	}
	end, skip := 1, 0
	switch p.rest[0] {
	case '[', ']':
	case '"':
		end, skip = 1+strings.IndexByte(p.rest[1:], '"'), 1
		if end == 0 {
			return "", input.FaultAt(input.LinePlace(p.line), "a string has no closing quote")
		}
	default:
		end = strings.IndexFunc(p.rest, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`[]"`, r) })
		if end < 0 {
			end = len(p.rest)
		}
	}
	token := p.rest[:end]
	p.rest, p.line = p.rest[end+skip:], p.line+strings.Count(token, "\n")
	return token, nil
}

func (p *gmlParser) list(depth int) ([]gmlEntry, error) {
	if depth > input.MaxDepth {
		return nil, input.FaultAt(input.LinePlace(p.line), "lists are nested more than %d deep", input.MaxDepth)
	}
	var entries []gmlEntry
	for {
		key, err := p.token()
		switch {
		case err != nil:
			return nil, err
		case key == "" && depth > 0:
			return nil, input.FaultAt(input.LinePlace(p.line), "the file ends inside a list")
		case key == "" || key == "]" && depth > 0:
			return entries, nil
		case strings.ContainsAny(key[:1], `[]"`):
			return nil, input.FaultAt(input.LinePlace(p.line), "expected a key, not %.40q", key)
		}
		entry := gmlEntry{key: strings.ToLower(key), line: p.line}
		entry.value, err = p.token()
		switch {
		case entry.value == "[":
			entry.list, err = p.list(depth + 1)
		case err == nil && (entry.value == "" || entry.value == "]"):
			err = input.FaultAt(input.LinePlace(entry.line), "%.40q has no value", key)
		}
		if err != nil {
			return nil, err
		}
		if text, quoted := strings.CutPrefix(entry.value, `"`); quoted {
			entry.value = html.UnescapeString(text)
		}
		entries = append(entries, entry)
	}
}

// gmlAttributes joins the values of a repeated key, which is how NetworkX writes a list.
func gmlAttributes(list []gmlEntry) attributes {
	values := map[string][]string{}
	for _, entry := range list {
		if entry.value != "[" && entry.value != "_networkx_list_start" {
			values[entry.key] = append(values[entry.key], entry.value)
		}
	}
	a := make(attributes, len(values))
	for key, list := range values {
		a[key] = strings.Join(slices.Compact(list), between)
	}
	return a
}

// ReadGML reads the one graph of a file.
func ReadGML(f *input.File) (*draft.Network, error) {
	top, err := (&gmlParser{f.Text, 1}).list(0)
	if err != nil {
		return nil, err
	}
	var entries []gmlEntry
	for _, entry := range top {
		switch {
		case entry.key == "graph" && entries != nil:
			return nil, input.FaultAt(input.LinePlace(entry.line), "the file holds more than one graph")
		case entry.key == "graph":
			entries = entry.list
		case entry.key == "node" || entry.key == "edge":
			return nil, input.FaultAt(input.LinePlace(entry.line), "this %s is outside the graph; check the brackets above it", entry.key)
		}
	}
	if entries == nil {
		return nil, errors.New("the file holds no `graph [ ... ]`")
	}
	about := gmlAttributes(entries)
	g := &graph{Network: draft.Network{Name: about.text("name", "label", "network")}}
	if isTrue(about.text("directed")) {
		g.Direction = draft.Directed
	}
	lists := map[string]bool{}
	for _, entry := range entries {
		a, place := gmlAttributes(entry.list), input.LinePlace(entry.line)
		switch {
		case entry.key == "node":
			err = g.addNode(place, a.text("id"), a)
		case entry.key == "edge":
			err = g.addEdge(place, a.text("source"), a.text("target"), a)
		case entry.list != nil:
			lists[entry.key] = true
		}
		if err != nil {
			return nil, err
		}
	}
	f.List(slices.Sorted(maps.Keys(lists)), "passed over the lists %s")
	if gmlAttributes(top).text("creator") == "yFiles" {
		g.trustArrows(f)
	}
	return g.finish(f, "source", "target", "id", "key")
}
