package lists

import (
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
	Counted bool
	nodes   int
	Lengths bool
}

func wholeNumbers(cells []string) ([]int, bool) {
	numbers := make([]int, len(cells))
	for i, cell := range cells {
		var err error
		if numbers[i], err = strconv.Atoi(cell); err != nil || numbers[i] < 0 {
			return nil, false
		}
	}
	return numbers, true
}

func SplitList(f *input.File) (*edgeList, error) {
	t, err := table.Plain(f)
	if err != nil {
		return nil, err
	}
	list := &edgeList{Table: t}
	list.Lengths = len(t.Rows[len(t.Rows)-1].Cells) > 2
	first, rest := t.Rows[0], t.Rows[1:]
	counts, numeric := wholeNumbers(first.Cells)
	certain := len(counts) == 1 || list.Lengths
	if len(counts) == 1 && len(rest) > 0 && len(rest[0].Cells) == 1 {
		counts, numeric = wholeNumbers([]string{first.Cells[0], rest[0].Cells[0]})
		rest = rest[1:]
	}
	if !numeric || len(counts) > 2 {
		return list, nil
	}
	names := map[string]bool{}
	for _, r := range rest {
		for _, name := range r.Cells[:min(len(r.Cells), 2)] {
			names[name] = true
		}
	}
	if len(counts) == 1 { // of links if it matches them, else of nodes
		if counts = append(counts, len(rest)); counts[0] == len(rest) {
			counts[0] = len(names)
		}
	}
	// The second count may be of arcs, where links are listed once, or the reverse.
	nodes, links := counts[0], counts[1]
	agrees := nodes >= len(names) && len(rest) > 0 && (links == len(rest) || links == 2*len(rest) && !names[strconv.Itoa(links)])
	switch {
	case agrees:
		list.Counted, list.nodes, t.Rows = true, nodes, rest
	case certain || len(rest) > 0 && nodes >= len(names) && links >= nodes-1 && !names[strconv.Itoa(links)]:
		return nil, t.Fault(first, "the counts say %d nodes and %d links, but %d and %d follow; mend the counts, or add a header line `source target` if this is a link", nodes, links, len(names), len(rest))
	}
	return list, nil
}

func ReadEdgeList(f *input.File) (*draft.Network, error) {
	list, err := SplitList(f)
	if err != nil {
		return nil, err
	}
	d := &draft.Network{Direction: draft.Unstated}
	if first := list.Rows[0]; slices.ContainsFunc(first.Cells, func(cell string) bool {
		return slices.Contains([]string{"source", "target", "from", "to", "km"}, strings.ToLower(cell))
	}) {
		return nil, list.Fault(first, "a header must name both columns, source and target")
	}
	list.LearnDecimal(2)
	for _, r := range list.Rows {
		cells := r.Cells
		if len(cells) == 3 && cells[2] == "{}" { // NetworkX's write_edgelist
			cells = cells[:2]
		}
		if len(cells) < 2 || len(cells) > 3 || cells[0] == "" || cells[1] == "" {
			return nil, list.Fault(r, "the format was not recognised; as an edge list, a line must be `a b` or `a b km` (see --format)")
		}
		e := draft.Edge{Place: list.Place(r), From: cells[0], To: cells[1]}
		if len(cells) == 3 {
			km, err := list.Quantity(cells[2], number.LengthUnits, 1)
			if err != nil {
				return nil, list.Fault(r, "the length: %v; a header line must name the columns source and target", err)
			}
			e.Km = &km
		}
		if err := d.AddEdge(e); err != nil {
			return nil, err
		}
	}
	if _, numeric := wholeNumbers(list.Rows[0].Cells[:2]); !numeric && !list.Lengths && !list.Counted {
		f.Note("found no header, so %s is a link", list.Place(list.Rows[0]))
	}
	return d, numberNodes(d, list, f)
}

// numberNodes puts numbered nodes in order, and adds those that the count promises but no link has.
func numberNodes(d *draft.Network, list *edgeList, f *input.File) error {
	keys := make([]string, len(d.Nodes))
	for i, n := range d.Nodes {
		keys[i] = n.Key
	}
	numbers, numeric := wholeNumbers(keys)
	if !numeric || slices.ContainsFunc(keys, func(key string) bool { return len(key) > 1 && (key[0] == '0' || key[0] == '+') || key == "-0" }) {
		return nil
	}
	if list.nodes > rsa.MaxNodes {
		return fmt.Errorf("the network passes the limit of %d nodes", rsa.MaxNodes)
	}
	slices.Sort(numbers)
	if base := min(numbers[0], 1); list.Counted && numbers[len(numbers)-1] < base+list.nodes {
		numbers = numbers[:0]
		for i := range list.nodes {
			numbers = append(numbers, base+i)
		}
	} else if list.Counted && len(numbers) < list.nodes {
		f.Note("only %d of its %d nodes have links", len(numbers), list.nodes)
	}
	d.Nodes = d.Nodes[:0]
	for _, n := range numbers {
		d.Nodes = append(d.Nodes, draft.Node{Key: strconv.Itoa(n)})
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

// IsTraffic reports whether a file looks like a .trf: a count, then pairs.
func IsTraffic(f *input.File) bool {
	t, err := table.Plain(f)
	if err != nil || len(t.Rows[0].Cells) != 1 {
		return false
	}
	_, numeric := wholeNumbers(t.Rows[0].Cells)
	return numeric && (len(t.Rows) == 1 || len(t.Rows[1].Cells) == 2)
}

// readTraffic reads the .trf of the min-RWA benchmarks. Each pair asks for one slot.
func readTraffic(f *input.File) ([]draft.Demand, error) {
	t, err := table.Plain(f)
	if err != nil {
		return nil, err
	}
	if stated := t.Rows[0].Cells[0]; strings.TrimLeft(stated, "0") != strings.TrimLeft(strconv.Itoa(len(t.Rows)-1), "0") {
		return nil, t.Fault(t.Rows[0], "the count says %s demands, but %d follow", stated, len(t.Rows)-1)
	}
	demands := make([]draft.Demand, len(t.Rows)-1)
	for i, r := range t.Rows[1:] {
		if len(r.Cells) != 2 {
			return nil, t.Fault(r, "expected two nodes")
		}
		demands[i] = draft.Demand{Place: t.Place(r), Source: r.Cells[0], Target: r.Cells[1], Slots: 1}
	}
	return demands, nil
}
