package formats

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"symfree/rsa"
)

// An edgeList is rows of `a b` or `a b km`, perhaps under the counts of nodes and
// links, on one line or two.
type edgeList struct {
	*table
	counted bool
	nodes   int
	lengths bool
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

func splitList(f *file) (*edgeList, error) {
	t, err := plainTable(f)
	if err != nil {
		return nil, err
	}
	list := &edgeList{table: t}
	list.lengths = len(t.rows[len(t.rows)-1].cells) > 2
	first, rest := t.rows[0], t.rows[1:]
	counts, numeric := wholeNumbers(first.cells)
	certain := len(counts) == 1 || list.lengths
	if len(counts) == 1 && len(rest) > 0 && len(rest[0].cells) == 1 {
		counts, numeric = wholeNumbers([]string{first.cells[0], rest[0].cells[0]})
		rest = rest[1:]
	}
	if !numeric || len(counts) > 2 {
		return list, nil
	}
	names := map[string]bool{}
	for _, r := range rest {
		for _, name := range r.cells[:min(len(r.cells), 2)] {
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
		list.counted, list.nodes, t.rows = true, nodes, rest
	case certain || len(rest) > 0 && nodes >= len(names) && links >= nodes-1 && !names[strconv.Itoa(links)]:
		return nil, t.fault(first, "the counts say %d nodes and %d links, but %d and %d follow; mend the counts, or add a header line `source target` if this is a link", nodes, links, len(names), len(rest))
	}
	return list, nil
}

func readEdgeList(f *file) (*draft, error) {
	list, err := splitList(f)
	if err != nil {
		return nil, err
	}
	d := &draft{direction: unstated}
	if first := list.rows[0]; slices.ContainsFunc(first.cells, func(cell string) bool {
		return slices.Contains([]string{"source", "target", "from", "to", "km"}, strings.ToLower(cell))
	}) {
		return nil, list.fault(first, "a header must name both columns, source and target")
	}
	list.learnDecimal(2)
	for _, r := range list.rows {
		cells := r.cells
		if len(cells) == 3 && cells[2] == "{}" { // NetworkX's write_edgelist
			cells = cells[:2]
		}
		if len(cells) < 2 || len(cells) > 3 || cells[0] == "" || cells[1] == "" {
			return nil, list.fault(r, "the format was not recognised; as an edge list, a line must be `a b` or `a b km` (see --format)")
		}
		e := edge{place: list.place(r), from: cells[0], to: cells[1]}
		if len(cells) == 3 {
			km, err := list.quantity(cells[2], lengthUnits, 1)
			if err != nil {
				return nil, list.fault(r, "the length: %v; a header line must name the columns source and target", err)
			}
			e.km = &km
		}
		if err := d.addEdge(e); err != nil {
			return nil, err
		}
	}
	if _, numeric := wholeNumbers(list.rows[0].cells[:2]); !numeric && !list.lengths && !list.counted {
		f.note("found no header, so %s is a link", list.place(list.rows[0]))
	}
	return d, d.number(list, f)
}

// number puts numbered nodes in order, and adds those that the count promises but no link has.
func (d *draft) number(list *edgeList, f *file) error {
	keys := make([]string, len(d.nodes))
	for i, n := range d.nodes {
		keys[i] = n.key
	}
	numbers, numeric := wholeNumbers(keys)
	if !numeric || slices.ContainsFunc(keys, func(key string) bool { return len(key) > 1 && (key[0] == '0' || key[0] == '+') || key == "-0" }) {
		return nil
	}
	if list.nodes > rsa.MaxNodes {
		return fmt.Errorf("the network passes the limit of %d nodes", rsa.MaxNodes)
	}
	slices.Sort(numbers)
	if base := min(numbers[0], 1); list.counted && numbers[len(numbers)-1] < base+list.nodes {
		numbers = numbers[:0]
		for i := range list.nodes {
			numbers = append(numbers, base+i)
		}
	} else if list.counted && len(numbers) < list.nodes {
		f.note("only %d of its %d nodes have links", len(numbers), list.nodes)
	}
	d.nodes = d.nodes[:0]
	for _, n := range numbers {
		d.nodes = append(d.nodes, node{key: strconv.Itoa(n)})
	}
	return nil
}

// readRWA reads the .net of the min-RWA benchmarks: an edge list of arcs.
func readRWA(f *file) (*draft, error) {
	d, err := readEdgeList(f)
	if err == nil {
		d.direction = directed
	}
	return d, err
}

// isTraffic reports whether a file looks like a .trf: a count, then pairs.
func isTraffic(f *file) bool {
	t, err := plainTable(f)
	if err != nil || len(t.rows[0].cells) != 1 {
		return false
	}
	_, numeric := wholeNumbers(t.rows[0].cells)
	return numeric && (len(t.rows) == 1 || len(t.rows[1].cells) == 2)
}

// readTraffic reads the .trf of the min-RWA benchmarks. Each pair asks for one slot.
func readTraffic(f *file) ([]demand, error) {
	t, err := plainTable(f)
	if err != nil {
		return nil, err
	}
	if stated := t.rows[0].cells[0]; strings.TrimLeft(stated, "0") != strings.TrimLeft(strconv.Itoa(len(t.rows)-1), "0") {
		return nil, t.fault(t.rows[0], "the count says %s demands, but %d follow", stated, len(t.rows)-1)
	}
	demands := make([]demand, len(t.rows)-1)
	for i, r := range t.rows[1:] {
		if len(r.cells) != 2 {
			return nil, t.fault(r, "expected two nodes")
		}
		demands[i] = demand{place: t.place(r), source: r.cells[0], target: r.cells[1], slots: 1}
	}
	return demands, nil
}

var errNoDemands = errors.New("the file holds no demand above zero")
