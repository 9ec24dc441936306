package rsa

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"symfree/internal/phrase/nearest"
)

// graph is a checked network with its nodes and links numbered in input order.
type graph struct {
	directed bool
	names    []string
	node     map[string]int32
	ends     [][2]int32
	metres   []int64 // whole numbers, so that equal lengths tie exactly; -1 when unknown
	out, in  [][]arc // out is sorted by the neighbour's name
	link     map[[2]int32]int32
}

// arc is one direction of a link, seen from one of its ends.
type arc struct{ node, link int32 }

func invalid(place, format string, args ...any) *InputError {
	return &InputError{Place: place, Cause: fmt.Sprintf(format, args...)}
}

func overLimit(what string, n, limit int) error {
	if n > limit {
		return invalid(what, "there are %d, and the limit is %d", n, limit)
	}
	return nil
}

func newGraph(in *Instance) (*graph, error) {
	if len(in.Nodes) == 0 {
		return nil, invalid("nodes", "the network has none")
	}
	if err := overLimit("nodes", len(in.Nodes), MaxNodes); err != nil {
		return nil, err
	}
	if err := overLimit("links", len(in.Links), MaxLinks); err != nil {
		return nil, err
	}
	g := &graph{
		directed: in.Directed, names: in.Nodes,
		node: make(map[string]int32, len(in.Nodes)), link: make(map[[2]int32]int32, 2*len(in.Links)),
		out: make([][]arc, len(in.Nodes)), in: make([][]arc, len(in.Nodes)),
	}
	for i, name := range in.Nodes {
		if name == "" || !utf8.ValidString(name) {
			return nil, invalid(fmt.Sprintf("node %d", i+1), "its name is empty or not UTF-8")
		}
		if _, repeated := g.node[name]; repeated {
			return nil, invalid(fmt.Sprintf("node %d", i+1), "the name %q is repeated", name)
		}
		g.node[name] = int32(i)
	}
	for i, link := range in.Links {
		if err := g.add(link); err != nil {
			return nil, invalid(fmt.Sprintf("link %d (%q to %q)", i+1, link.Source, link.Target), "%v", err)
		}
	}
	for _, arcs := range g.out {
		slices.SortFunc(arcs, func(a, b arc) int { return g.compareNodes(a.node, b.node) })
	}
	return g, nil
}

func (g *graph) add(link Link) error {
	a, b, err := g.pair(link.Source, link.Target)
	if err != nil {
		return err
	}
	if first, repeated := g.link[[2]int32{a, b}]; repeated {
		return fmt.Errorf("it repeats link %d", first+1)
	}
	metres := int64(-1)
	if link.Km != nil {
		if km := *link.Km; !(km >= 0 && km <= MaxKm) {
			return fmt.Errorf("km is %v; it must be from 0 to %d", km, MaxKm)
		}
		metres = int64(math.Round(*link.Km * 1000))
	}
	l := int32(len(g.ends))
	g.ends, g.metres = append(g.ends, [2]int32{a, b}), append(g.metres, metres)
	join := func(from, to int32) {
		g.link[[2]int32{from, to}] = l
		g.out[from], g.in[to] = append(g.out[from], arc{to, l}), append(g.in[to], arc{from, l})
	}
	join(a, b)
	if !g.directed {
		join(b, a)
	}
	return nil
}

func (g *graph) find(name string) (int32, error) {
	n, ok := g.node[name]
	if !ok {
		return 0, fmt.Errorf("unknown node %q%s", name, nearest.Hint(name, g.names))
	}
	return n, nil
}

// pair finds two nodes that must differ.
func (g *graph) pair(source, target string) (a, b int32, err error) {
	if a, err = g.find(source); err != nil {
		return 0, 0, err
	}
	if b, err = g.find(target); err != nil {
		return 0, 0, err
	}
	if a == b {
		return 0, 0, fmt.Errorf("it starts and ends at %q", source)
	}
	return a, b, nil
}

func (g *graph) findLink(ref LinkRef) (int32, error) {
	a, b, err := g.pair(ref.Source, ref.Target)
	if err != nil {
		return 0, err
	}
	l, ok := g.link[[2]int32{a, b}]
	if !ok {
		return 0, fmt.Errorf("the network has no link from %q to %q", ref.Source, ref.Target)
	}
	return l, nil
}

// walk returns the links of a path, which must be loopless and join the ends of c.
func (g *graph) walk(c *Connection, nodes []string) ([]int32, error) {
	if len(nodes) < 2 || nodes[0] != c.Source || nodes[len(nodes)-1] != c.Target {
		return nil, fmt.Errorf("the path must run from %q to %q", c.Source, c.Target)
	}
	links := make([]int32, len(nodes)-1)
	var seen [MaxNodes/64 + 1]uint64
	at := int32(0)
	for i, name := range nodes {
		n, err := g.find(name)
		if err != nil {
			return nil, err
		}
		if seen[n/64]&(1<<(n%64)) != 0 {
			return nil, fmt.Errorf("the path visits %q twice", name)
		}
		seen[n/64] |= 1 << (n % 64)
		if i > 0 {
			hop := slices.IndexFunc(g.out[at], func(a arc) bool { return a.node == n })
			if hop < 0 {
				return nil, fmt.Errorf("the network has no link from %q to %q", nodes[i-1], name)
			}
			links[i-1] = g.out[at][hop].link
		}
		at = n
	}
	return links, nil
}

// across returns the other end of a link.
func (g *graph) across(node, link int32) int32 {
	return g.ends[link][0] + g.ends[link][1] - node
}

func (g *graph) nodeNames(source int32, links []int32) []string {
	names := append(make([]string, 0, len(links)+1), g.names[source])
	for _, l := range links {
		source = g.across(source, l)
		names = append(names, g.names[source])
	}
	return names
}

// km returns the length of a path, and whether all of it is known.
func (g *graph) km(links []int32) (float64, bool) {
	sum, known := int64(0), true
	for _, l := range links {
		sum, known = sum+max(g.metres[l], 0), known && g.metres[l] >= 0
	}
	return float64(sum) / 1000, known
}

// needLengths fails if a link has no length; why says what needs them.
func (g *graph) needLengths(why string) error {
	if l := slices.Index(g.metres, -1); l >= 0 {
		return invalid(fmt.Sprintf("link %d (%q to %q)", l+1, g.names[g.ends[l][0]], g.names[g.ends[l][1]]),
			"its length is unknown, and %s needs km on every link", why)
	}
	return nil
}

func (g *graph) compareNodes(a, b int32) int { return strings.Compare(g.names[a], g.names[b]) }
