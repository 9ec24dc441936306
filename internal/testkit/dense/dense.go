// Package dense makes instances with given routes whose blocks fill the spectrum, or nearly.
package dense

import (
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"

	"symfree/rsa"
)

// A Graph is a list of links between nodes that are numbered from 0.
type Graph [][2]int

// Grid returns a lattice. One of a single row is a chain.
func Grid(rows, columns int) (g Graph) {
	for node := range rows * columns {
		if (node+1)%columns > 0 {
			g = append(g, [2]int{node, node + 1})
		}
		if node >= columns {
			g = append(g, [2]int{node - columns, node})
		}
	}
	return g
}

// Ring returns a cycle.
func Ring(nodes int) Graph { return append(Grid(1, nodes), [2]int{nodes - 1, 0}) }

func (g Graph) instance(name string) *rsa.Instance {
	in := &rsa.Instance{Format: 1, Name: name}
	for _, ends := range g {
		for len(in.Nodes) <= max(ends[0], ends[1]) {
			in.Nodes = append(in.Nodes, strconv.Itoa(len(in.Nodes)))
		}
		in.Links = append(in.Links, rsa.Link{Source: in.Nodes[ends[0]], Target: in.Nodes[ends[1]]})
	}
	return in
}

// Connect adds a connection on one given path.
func Connect(in *rsa.Instance, nodes []string, slots int) {
	in.Connections = append(in.Connections, rsa.Connection{ID: strconv.Itoa(len(in.Connections)),
		Source: nodes[0], Target: nodes[len(nodes)-1], Paths: []rsa.Path{{Nodes: nodes, Slots: slots}}})
}

// OpticalWidths are those of common rates and modulations, in slots.
var OpticalWidths = []int{2, 3, 4, 6, 8, 11, 14, 16, 20}

// Planted fills every link exactly to a height, which is therefore the optimum. Slot by slot, it covers the
// links that are free there with paths of up to six hops. Most blocks end where an earlier one does.
func Planted(g Graph, height int, widths []int, seed uint64) *rsa.Instance {
	in, rng, filled := g.instance(fmt.Sprint("planted-", seed)), rand.New(rand.NewPCG(seed, 0)), make([]int, len(g))
	for slot := range height {
		for _, first := range rng.Perm(len(g)) {
			if filled[first] > slot {
				continue
			}
			nodes, links := g.walk(rng, first, 1+rng.IntN(6), func(l int) bool { return filled[l] == slot })
			choices := slices.DeleteFunc(slices.Clone(widths), func(w int) bool { return !slices.Contains(filled, slot+w) })
			if len(choices) == 0 || rng.IntN(10) < 3 {
				choices = widths
			}
			width := min(choices[rng.IntN(len(choices))], height-slot)
			for _, l := range links {
				filled[l] += width
			}
			Connect(in, nodes, width)
		}
	}
	rng.Shuffle(len(in.Connections), func(a, b int) { in.Connections[a], in.Connections[b] = in.Connections[b], in.Connections[a] })
	return in
}

// walk grows a loopless path from a link, at either end, over free links.
func (g Graph) walk(rng *rand.Rand, first, hops int, free func(link int) bool) (names []string, links []int) {
	nodes, links := []int{g[first][0], g[first][1]}, []int{first}
	for range hops - 1 {
		slices.Reverse(nodes)
		for _, l := range rng.Perm(len(g)) {
			if at := slices.Index(g[l][:], nodes[len(nodes)-1]); at >= 0 && free(l) && !slices.Contains(nodes, g[l][1-at]) {
				nodes, links = append(nodes, g[l][1-at]), append(links, l)
				break
			}
		}
	}
	for _, node := range nodes {
		names = append(names, strconv.Itoa(node))
	}
	return names, links
}

// Cut fills a chain to a height with about so many blocks, long and short, and then leaves out a tenth. At
// each node a few neighbouring blocks end, and their slots are divided anew.
func Cut(blocks, height int, seed uint64) *rsa.Instance {
	type block struct{ from, to, slots int }
	rng, node := rand.New(rand.NewPCG(seed, 0)), 0
	divide := func(slots, parts int) (begun []block) {
		cuts := append([]int{0, slots}, rng.Perm(slots)[:min(parts-1, slots)]...)
		slices.Sort(cuts)
		for n, cut := range slices.Compact(cuts)[1:] {
			begun = append(begun, block{from: node, slots: cut - cuts[n]})
		}
		return begun
	}
	var ended []block
	end := func(some []block) (slots int) {
		node++
		for _, b := range some {
			ended, slots = append(ended, block{b.from, node, b.slots}), slots+b.slots
		}
		return slots
	}
	stack := divide(height, 25)
	for len(ended)+len(stack) < blocks {
		count := min(1+rng.IntN(4), len(stack))
		at := rng.IntN(len(stack) - count + 1)
		stack = slices.Replace(stack, at, at+count, divide(end(stack[at:at+count]), 1+rng.IntN(4))...)
	}
	end(stack)
	in := Grid(1, node+1).instance(fmt.Sprint("cut-", seed))
	for _, n := range rng.Perm(len(ended))[len(ended)/10:] {
		Connect(in, in.Nodes[ended[n].from:ended[n].to+1], ended[n].slots)
	}
	return in
}

// Buffers reads a file of MiniMalloc's, with the columns id, lower, upper and size. Time becomes a chain,
// and 1,024 bytes a slot.
func Buffers(path string) (*rsa.Instance, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(rows) < 2 || !slices.Equal(rows[0], []string{"id", "lower", "upper", "size"}) {
		return nil, fmt.Errorf("%s: want the header id,lower,upper,size and some rows", path)
	}
	var times []int
	buffers := make([]struct{ lower, upper, size int }, len(rows)-1)
	for n, row := range rows[1:] {
		b := &buffers[n]
		if _, err := fmt.Sscan(row[1]+" "+row[2]+" "+row[3], &b.lower, &b.upper, &b.size); err != nil || b.lower >= b.upper {
			return nil, fmt.Errorf("%s: line %d is no buffer", path, n+2)
		}
		times = append(times, b.lower, b.upper)
	}
	slices.Sort(times)
	times = slices.Compact(times)
	in := Grid(1, len(times)).instance(path)
	for _, b := range buffers {
		Connect(in, in.Nodes[slices.Index(times, b.lower):slices.Index(times, b.upper)+1], (b.size+1023)/1024)
	}
	return in, nil
}
