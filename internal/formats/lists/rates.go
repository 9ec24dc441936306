package lists

// How much a row or a cell asks for.

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
	"symfree/internal/formats/table"
	"symfree/internal/phrase/words"
)

// readRate gives a demand the rate of a cell, and returns how many such the cell asks for.
// factor is that of the header's unit, or 0.
func readRate(d *draft.Demand, t *table.Table, cell string, factor float64) (count int, err error) {
	count, each := number.Times(cell)
	d.Gbps, err = t.Quantity(each, number.RateUnits, cmp.Or(factor, 1))
	if err == nil {
		d.Unitless = factor == 0 && !number.HasUnit(each)
		return count, nil
	}
	if gbps, known := number.Signal(each); known {
		d.Gbps, d.Unitless = gbps, false
		return count, nil
	}
	if !number.Is(each) {
		err = fmt.Errorf("%.40q is not a number, nor a rate such as 100G, 2x100G or OTU4; give each rate a row, and how many of it in a column count", cell)
	}
	return 0, err
}

// checkSizeless makes sure that a list without rates or widths may be read as one of equal demands.
// A column of numbers may be a size by another name, unless it counts the rows.
func checkSizeless(f *input.File, h *table.Header) error {
	const noSize = "the header names no column gbps or slots; say which it is with --column gbps=NAME or --column slots=NAME"
	if !f.RowsHaveSize {
		return h.Refuse("%s, or give every row one size with --demand-unit slots or --demand-unit 100G", noSize)
	}
	var sizes []string
	for at, name := range h.Free() {
		if holdsAmounts(h, at) {
			sizes = append(sizes, name)
		}
	}
	if sizes != nil && !h.Barred("gbps") && !h.Barred("slots") {
		return h.Refuse("%s; or, if %s is no size, say so with --column slots=", noSize, words.Some(sizes))
	}
	return nil
}

func holdsAmounts(h *table.Header, at int) bool {
	var cells []string
	for r := range h.Body() {
		cells = append(cells, r.Cell(at))
	}
	for _, from := range []int{0, 1} {
		counts := len(cells) > 1
		for i, cell := range cells {
			counts = counts && cell == strconv.Itoa(from+i)
		}
		if counts {
			return false
		}
	}
	return slices.ContainsFunc(cells, number.IsRate)
}
