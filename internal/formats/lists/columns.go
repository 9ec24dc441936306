// Package lists reads links, demands and reserved ranges from tables, matrices and bare lists.
package lists

import "symfree/internal/formats/table"

const (
	slicesNames = "slices nbrslices nbslices numslices numberofslices nbrofslices noofslices"
	sourceNames = "source src from origin sourcenode srcnode fromnode sourceid sourcesite nodea node1 sitea site1 aend enda ingress start a u s"
	targetNames = "target destination dest dst to targetnode destinationnode destnode dstnode tonode targetid destinationid targetsite nodeb nodez node2 siteb sitez site2 zend bend endb endz egress sink end b z v t d"
)

// ends returns the columns of two nodes.
func ends(required bool) []table.Column {
	return []table.Column{
		{Role: "source", Names: sourceNames, Required: required, Named: true},
		{Role: "target", Names: targetNames, Required: required, Named: true},
	}
}
