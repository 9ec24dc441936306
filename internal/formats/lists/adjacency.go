package lists

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/number"
	"symfree/internal/formats/table"
)

// Adjacency and distance matrices.

// linkSquare returns the matrix that a table without names for its rows is, or nil. Two or
// three columns may be an edge list, but then one with a self-loop or a length of zero.
func linkSquare(f *input.File, t *table.Table) *table.Matrix {
	if t == nil || linkList.Unheaded(t).Has("source", "target") {
		return nil
	}
	s := table.FindSquare(t)
	if s == nil || !s.Hollow() && !s.Symmetric() {
		return nil
	}
	if _, whole := wholeNumbers([]string{s.Cell(0, 0), s.Cell(0, 1)}); s.Size() == 2 && (!s.Hollow() || whole && (!s.Symmetric() || s.Cell(0, 1) == "1")) {
		return nil
	}
	return labelled(f, s)
}

// labelled gives a square, unless it is nil, the names above it, or else numbers.
func labelled(f *input.File, s *table.Square) *table.Matrix {
	if s == nil {
		return nil
	}
	if s.Names != nil {
		return s.Label(input.Links, s.Names)
	}
	names := make([]string, s.Size())
	for i := range names {
		names[i] = strconv.Itoa(i)
	}
	f.Note("the matrix has no names, so its nodes are 0 to %d", len(names)-1)
	return s.Label(input.Links, names)
}

// readLinkMatrix makes a link of each cell above zero, and its length too unless all are 1.
func readLinkMatrix(f *input.File, m *table.Matrix) (*draft.Network, error) {
	rows, columns := naming.NewIndex(m.Labels()), naming.NewIndex(m.Names())
	captions, err := m.Trim(func(name string) bool {
		return name != "" && rows.Knows(name) && columns.Knows(name) && !table.IsTotal(name)
	})
	if err != nil {
		return nil, err
	}
	captions = append(captions, m.Corner)
	if unit := demandUnits.In(captions...); number.LengthUnits.In(captions...) == "" && unit != "" {
		return nil, fmt.Errorf("this is a matrix of %s, not of links; give it with --demands", unit)
	}
	d, factor := new(draft.Network), lengthUnit(f, captions)
	for _, name := range m.Names() {
		d.Nodes = append(d.Nodes, draft.Node{Key: name})
	}
	ones, voids := true, 0
	var above, below bool
	names := naming.NewIndex(m.Names())
	err = m.Each(names, "node", func(place, from, to, cell string) error {
		if number.IsInfinite(cell) {
			return nil
		}
		km, err := m.Quantity(cell, number.LengthUnits, factor)
		switch {
		case err != nil:
			return input.FaultAt(place, "%v", err)
		case km < 0 || len(cell) > 3 && strings.Trim(cell, "9") == "":
			voids++
		case km > 0:
			d.Edges, ones = append(d.Edges, draft.Edge{Place: place, From: from, To: to, Km: &km}), ones && km == factor
			above, below = above || names.Exact[from] < names.Exact[to], below || names.Exact[from] > names.Exact[to]
		}
		return d.CheckSize()
	})
	if err != nil {
		return nil, err
	}
	if ones {
		f.Note("read as an adjacency matrix")
		for i := range d.Edges {
			d.Edges[i].Km = nil
		}
	} else {
		f.Note("read as a matrix of lengths, with a link for each cell above zero")
	}
	f.Tally(voids, "cell", "took %s such as -1 or 9999 for no link")
	if above && below { // a triangle is undirected
		d.InferDirection(f)
	}
	return d, nil
}

// ReadMatrix reads a matrix of links, also one that could be a list or has values on its diagonal.
func ReadMatrix(f *input.File) (*draft.Network, error) {
	m, err := table.FindMatrix(f, input.Links, func(*table.Matrix) bool { return true })
	if m == nil && err == nil {
		var t *table.Table
		t, err = table.Plain(f, input.Links)
		if t != nil && err == nil {
			m = labelled(f, table.FindSquare(t))
		}
	}
	if m == nil {
		return nil, cmp.Or(err, table.Lacks(f, input.Links, "square matrix"))
	}
	return readLinkMatrix(f, m)
}
