package table

// Columns that give each row's number a unit of its own, as "length_unit" does to "length".

import (
	"slices"
	"strings"

	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
)

// UnitColumn holds the units of whichever column they suit.
var UnitColumn = Column{Role: "unit", Names: "unit"}

var unitWords = []string{"unitofmeasure", "unitsof", "unitof", "units", "unit", "uom"}

// unitStem returns the "length" of a header such as "length unit", and whether the header speaks of units at all.
func unitStem(header string) (stem string, found bool) {
	joined := newLabel(header).joined
	for _, word := range unitWords {
		if stem, found := strings.CutSuffix(joined, word); found {
			return stem, true
		}
		if stem, found := strings.CutPrefix(joined, word); found {
			return stem, true
		}
	}
	return "", false
}

// UnitOf reports whether a header or an attribute says that it holds the units of the column, which is named so.
func (c *Column) UnitOf(header, name string) bool {
	stem, _ := unitStem(header)
	if stem == "" || stem == newLabel(name).joined {
		return stem != ""
	}
	// Beside "length_km", "length_unit" is about some other length.
	own, _ := c.match(newLabel(name))
	_, named := c.match(newLabel(stem))
	return named && own.factor == 0
}

// pairUnits finds the columns of units, and the columns that they belong to.
func (h *Header) pairUnits() {
	if h.Barred(UnitColumn.Role) {
		return
	}
	generic := -1
	if b := h.bound[UnitColumn.Role]; b != nil {
		generic = b.at
		h.Drop(UnitColumn.Role) // it may hold something else, such as a department
	}
	for at := range max(len(h.names().Cells), generic+1) {
		if h.role(at) != "" {
			continue
		}
		stem, found := unitStem(h.names().Cell(at))
		if b := h.measuredBy(at, at == generic || found && stem == ""); b != nil {
			b.unitAt = &at
			h.noteUnitless(b)
		}
	}
}

// measuredBy returns the column whose units a free column holds, or nil. Its header may
// say so. If that says only "unit", its cells tell; if neither, so must its place.
func (h *Header) measuredBy(at int, generic bool) *binding {
	var suited *binding
	for i := range h.kind.Columns {
		b := h.bound[h.kind.Columns[i].Role]
		switch {
		case b == nil || len(b.column.Units) == 0 || b.unitAt != nil:
		case b.column.UnitOf(h.names().Cell(at), h.names().Cell(b.at)):
			return b
		case generic && (suited == nil || b.at == at-1):
			if units, _ := h.countUnits(b.column, at); units > 0 {
				suited = b
			}
		case !generic && b.at == at-1 && b.factor == 0:
			if units, others := h.countUnits(b.column, at); units > 0 && others == 0 {
				h.file.Note("took the column %q for the unit of %q", columnName(h.names().Cell(at), at), h.names().Cell(b.at))
				return b
			}
		}
	}
	return suited
}

// countUnits counts the cells at a position that are units of a column, and those that are something else.
func (h *Header) countUnits(c *Column, at int) (units, others int) {
	for r := range h.Body() {
		switch text := strings.ToLower(r.Cell(at)); {
		case c.Units[text] != 0 || slices.Contains(c.OtherUnits, text):
			units++
		case !number.IsBlank(text):
			others++
		}
	}
	return units, others
}

func (h *Header) noteUnitless(b *binding) {
	var bare lines
	for r := range h.Body() {
		bare.add(r, b.factor == 0 && isBare(r.Cell(b.at)) && number.IsBlank(r.Cell(*b.unitAt)))
	}
	bare.note(h.Table, "found the cell for the unit empty in %s")
}

// text returns a row's cell, with the unit that the row gives it.
func (b *binding) text(r input.Row) string {
	text := r.Cell(b.at)
	if b.unitAt == nil || !isBare(text) || number.IsBlank(r.Cell(*b.unitAt)) {
		return text
	}
	return text + " " + r.Cell(*b.unitAt)
}

// isBare reports whether a cell begins like a number and names no unit.
func isBare(text string) bool {
	return !number.IsBlank(text) && strings.ContainsAny(text[:1], "0123456789.,+-") && !number.HasUnit(text)
}
