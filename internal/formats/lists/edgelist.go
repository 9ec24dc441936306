package lists

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
	"symfree/internal/formats/table"
	"symfree/rsa"
)

// An edgeList is rows of `a b` or `a b km`, perhaps under the counts of nodes and
// links, on one line or two.
type edgeList struct {
	*table.Table
	counted bool
	nodes   int
	lengths bool
}

func wholeNumbers(cells []string) ([]int, bool) {
	numbers := make([]int, len(cells))
	for i, cell := range cells {
		var err error
		numbers[i], err = strconv.Atoi(cell)
		if err != nil || numbers[i] < 0 {
			return nil, false
		}
	}
	return numbers, true
}

// takeCounts takes the counts off the top of a table, if it has them. ends are the cells of a row that hold nodes.
func takeCounts(f *input.File, t *table.Table, ends func(input.Row) []string) (*edgeList, error) {
	list := &edgeList{Table: t}
	list.lengths = len(t.Rows[len(t.Rows)-1].Cells) > 2
	first, rest := t.Rows[0], t.Rows[1:]
	counts, numeric := wholeNumbers(first.Cells)
	certain := len(counts) == 1 || list.lengths
	if len(counts) == 1 && len(rest) > 0 && len(rest[0].Cells) == 1 {
		counts, numeric = wholeNumbers([]string{first.Cells[0], rest[0].Cells[0]})
		rest = rest[1:]
	}
	if !numeric || len(counts) > 2 {
		return list, nil
	}
	names := map[string]bool{}
	for _, r := range rest {
		for _, name := range ends(r) {
			names[name] = true
		}
	}
	delete(names, "")
	if len(counts) == 1 { // of links if it matches them, else of nodes
		counts = append(counts, len(rest))
		if counts[0] == len(rest) {
			counts[0] = len(names)
		}
	}
	// The second count may be of arcs, where links are listed once, or the reverse.
	nodes, links := counts[0], counts[1]
	isNode := func(n int) bool { return names[strconv.Itoa(n)] }
	agrees := nodes >= len(names) && len(rest) > 0 && (links == len(rest) || links == 2*len(rest) && !isNode(links))
	switch {
	case agrees:
		if !certain && nodes != links && isNode(links) {
			f.Note("took %s for the counts of nodes and links; add a header line `source target` if it is a link", t.Place(first))
		}
		list.counted, list.nodes, t.Rows = true, nodes, rest
	case certain || len(rest) > 0 && nodes >= len(names) && links >= nodes-1 && !isNode(links):
		return nil, t.Fault(first, "the counts say %d nodes and %d links, but %d and %d follow; mend the counts, or add a header line `source target` if this is a link", nodes, links, len(names), len(rest))
	case !isNode(nodes) && !isNode(links) || nodes == len(names) && !isNode(links):
		f.Note("took %s for a link, since as counts it does not match the rest", t.Place(first))
	}
	return list, nil
}

// ReadEdgeList reads a list of links without a header.
func ReadEdgeList(f *input.File) (*draft.Network, error) {
	t, err := table.Plain(f, input.Links)
	if t == nil || err != nil {
		return nil, cmp.Or(err, table.Lacks(f, input.Links, "list of links"))
	}
	return readEdgeList(f, t)
}

func readEdgeList(f *input.File, t *table.Table) (*draft.Network, error) {
	t.CutTitles()
	h, chosen := linkList.Unheaded(t, "source", "target", "km"), linkList.Unheaded(t)
	list, err := takeCounts(f, t, func(r input.Row) []string { return []string{h.Name(r, "source"), h.Name(r, "target")} })
	if err != nil {
		return nil, err
	}
	first := t.Rows[0]
	length := h.Cell(first, "km")
	if slices.ContainsFunc(first.Cells, func(cell string) bool {
		return slices.Contains([]string{"source", "target", "from", "to", "km"}, strings.ToLower(cell))
	}) || len(t.Rows) > 1 && !length.Blank() && !number.Is(length.Text) && number.Is(h.Cell(t.Rows[1], "km").Text) {
		return nil, t.Fault(first, "a header must name both columns, source and target; say which they are with --column source=NAME --column target=NAME")
	}
	for _, r := range t.Rows {
		if len(r.Cells) > 3 && !chosen.Chosen() || h.Name(r, "source") == "" || h.Name(r, "target") == "" {
			return nil, t.Fault(r, "the format was not recognised; as an edge list, a line must be `a b` or `a b km` (see --format and --column)")
		}
	}
	d, err := readLinkList(f, h)
	if err != nil {
		return nil, err
	}
	if _, numeric := wholeNumbers([]string{d.Edges[0].From, d.Edges[0].To}); !numeric && d.Edges[0].Km == nil && !list.counted {
		f.Note("found no header, so %s is a link", t.Place(first))
	}
	if !chosen.Has("km") && slices.ContainsFunc(d.Edges, func(e draft.Edge) bool { return e.Km != nil }) {
		f.Note("took the third column for lengths")
	}
	d.MaybeArcs = list.counted && !list.lengths
	return d, list.completeNodes(f, d)
}

// completeNodes puts numbered nodes in order, and adds those that the count promises but no link has.
func (list *edgeList) completeNodes(f *input.File, d *draft.Network) error {
	if list.nodes > rsa.MaxNodes {
		return fmt.Errorf("the network passes the limit of %d nodes", rsa.MaxNodes)
	}
	numbers := d.SortNumbered()
	switch {
	case len(d.Nodes) >= list.nodes:
	case numbers != nil && numbers[len(numbers)-1] < min(numbers[0], 1)+list.nodes:
		d.Nodes = d.Nodes[:0]
		for i := range list.nodes {
			d.Nodes = append(d.Nodes, draft.Node{Key: strconv.Itoa(min(numbers[0], 1) + i)})
		}
	default:
		f.Note("only %d of its %d nodes have links", len(d.Nodes), list.nodes)
	}
	return nil
}

// ReadRWA reads the .net of the min-RWA benchmarks: an edge list of arcs.
func ReadRWA(f *input.File) (*draft.Network, error) {
	d, err := ReadEdgeList(f)
	if err == nil {
		d.Direction = draft.Directed
	}
	return d, err
}
