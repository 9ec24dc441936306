// Package gnpy reads GNPy's networks and service requests, from JSON or a workbook.
package gnpy

import (
	"cmp"
	"slices"

	"symfree/internal/formats/input"
)

// A document is a file of GNPy. Its YANG form has the same content under one or two keys.
type document struct {
	topology
	services
	Topology *topology `json:"gnpy-network-topology:topology"`
	Services *services `json:"gnpy-path-computation:services"`
	API      *document `json:"gnpy-api:api"`
}

// Is reports whether a top-level field shows a file of JSON to be a network or requests of GNPy.
func Is(field string) bool {
	return slices.Contains([]string{"elements", "path-request", "gnpy-network-topology:topology", "gnpy-path-computation:services", "gnpy-api:api"}, field)
}

// decode returns a file's content without its wrappers.
func decode(f *input.File) (*document, error) {
	doc := new(document)
	if err := input.DecodeJSON(f, doc); err != nil {
		return nil, err
	}
	doc = cmp.Or(doc.API, doc)
	doc.topology, doc.services = *cmp.Or(doc.Topology, &doc.topology), *cmp.Or(doc.Services, &doc.services)
	return doc, nil
}
