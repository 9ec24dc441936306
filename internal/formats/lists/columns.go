// Package lists reads links, demands and reserved ranges from tables, matrices and bare lists.
package lists

import (
	"strings"

	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
	"symfree/internal/formats/table"
)

const (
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

// unitColumn gives each row's length or rate a unit of its own.
var unitColumn = table.Column{Role: "unit", Names: "unit"}

// measure returns a row's cell in a role, with the unit that the row gives it.
func measure(h *table.Header, r input.Row, role string) table.Cell {
	c := h.Cell(r, role)
	if unit := h.Cell(r, unitColumn.Role); !c.Blank() && !unit.Blank() && !number.HasUnit(c.Text) {
		c.Text += " " + unit.Text
	}
	return c
}

// dropUnit passes over a column "unit" that holds something else, such as a department.
func dropUnit(h *table.Header, units number.Units) {
	if !h.Has(unitColumn.Role) {
		return
	}
	for r := range h.Body() {
		if _, known := units[strings.ToLower(h.Cell(r, unitColumn.Role).Text)]; known {
			return
		}
	}
	h.Drop(unitColumn.Role)
}
