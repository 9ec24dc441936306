// Package gnpy reads GNPy's networks and service requests, from JSON or a workbook.
package gnpy

import (
	"errors"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"symfree/internal/formats/input"
)

// A document is a file of GNPy. Its YANG form, and the requests to its API, have the
// same content under one or more keys, whose names vary with the version.
type document struct {
	topology
	services
	Within map[string]wrapped `json:",embed"`
}

// wrapped is any other member of a document. Only an object can hold one.
type wrapped struct{ doc *document }

func (w *wrapped) UnmarshalJSONFrom(d *jsontext.Decoder) error {
	if d.PeekKind() != '{' || d.StackDepth() > maxWrappers {
		return d.SkipValue()
	}
	return json.UnmarshalDecode(d, &w.doc)
}

const maxWrappers = 4

// Is reports whether a top-level field shows a file of JSON to be a network or requests of GNPy.
func Is(field string) bool {
	return slices.Contains([]string{"elements", "path-request", "gnpy-network-topology:topology", "gnpy-path-computation:services", "gnpy-api:api"}, field)
}

// IsWrapped reports whether a file of JSON holds a network or requests of GNPy further down.
func IsWrapped(f *input.File) bool {
	return strings.Contains(f.Text, `"path-request"`) || strings.Contains(f.Text, `"elements"`) && strings.Contains(f.Text, `"from_node"`)
}

// decode returns a file's content without its wrappers.
func decode(f *input.File) (*document, error) {
	doc := new(document)
	if err := input.DecodeJSON(f, doc); err != nil {
		return nil, err
	}
	return doc, doc.unwrap()
}

// unwrap takes the network and the requests from further down, where a document has none of its own.
func (doc *document) unwrap() error {
	hasNetwork, hasRequests := doc.Elements != nil, doc.Requests != nil
	for _, w := range doc.Within {
		if w.doc == nil {
			continue
		}
		if err := w.doc.unwrap(); err != nil {
			return err
		}
		network, requests := !hasNetwork && w.doc.Elements != nil, !hasRequests && w.doc.Requests != nil
		if network && doc.Elements != nil || requests && doc.Requests != nil {
			return errors.New("it holds several networks or lists of requests; give each a file of its own")
		}
		if network {
			doc.topology = w.doc.topology
		}
		if requests {
			doc.services = w.doc.services
		}
	}
	return nil
}
