package schema

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"symfree/internal/phrase/nearest"
)

// A Network is the checked graph of an instance, with its nodes and links numbered in input order.
type Network struct {
	Directed bool
	Names    []string
	Node     map[string]int32
	Ends     [][2]int32
	Metres   []int64 // whole numbers, so that equal lengths tie exactly; -1 when unknown
	Noise    []int64 // the inverse ratio of the GSNR, times noiseScale; -1 when unknown
	Fibres   []int   // at least 1
	Parallel []int   // its number among parallel links, or 0
	Out, In  [][]Arc // Out is sorted by the neighbour's name, and then by Parallel

	Risks     [][]int32 // by link: its shared-risk groups
	RiskLinks [][]int32 // by shared-risk group: its links
	riskNames []string

	link  map[[2]int32]int32
	sites []bool // by node: a regenerator may stand there; nil if at all
}

// An Arc is one direction of a link, seen from one of its ends.
type Arc struct{ Node, Link int32 }

func overLimit(what string, n, limit int) error {
	if n > limit {
		return Invalid(what, "there are %d, and the limit is %d", n, limit)
	}
	return nil
}

// NetworkOf returns the graph of an instance, or its first fault.
func NetworkOf(in *Instance) (*Network, error) { return newNetwork(in) }

func newNetwork(in *Instance) (*Network, error) {
	if len(in.Nodes) == 0 {
		return nil, Invalid("nodes", "the network has none")
	}
	if err := overLimit("nodes", len(in.Nodes), MaxNodes); err != nil {
		return nil, err
	}
	if err := overLimit("links", len(in.Links), MaxLinks); err != nil {
		return nil, err
	}
	g := &Network{
		Directed: in.Directed, Names: in.Nodes,
		Node: make(map[string]int32, len(in.Nodes)), link: make(map[[2]int32]int32, 2*len(in.Links)),
		Out: make([][]Arc, len(in.Nodes)), In: make([][]Arc, len(in.Nodes)),
	}
	for i, name := range in.Nodes {
		if name == "" || !utf8.ValidString(name) {
			return nil, Invalid(fmt.Sprintf("node %d", i+1), "its name is empty or not UTF-8")
		}
		if _, repeated := g.Node[name]; repeated {
			return nil, Invalid(fmt.Sprintf("node %d", i+1), "the name %q is repeated", name)
		}
		g.Node[name] = int32(i)
	}
	for i, link := range in.Links {
		if err := g.add(link); err != nil {
			return nil, Invalid(fmt.Sprintf("link %d (%q to %q)", i+1, link.Source, link.Target), "%v", err)
		}
	}
	for _, arcs := range g.Out {
		slices.SortFunc(arcs, func(a, b Arc) int { return g.CompareArcs(a, b) })
	}
	return g, cmp.Or(g.groupRisks(in.Links), g.markSites(in.RegeneratorSites))
}

func (g *Network) add(link Link) error {
	a, b, err := g.pair(link.Source, link.Target)
	if err != nil {
		return err
	}
	if err := g.checkParallel(a, b, link.Parallel); err != nil {
		return err
	}
	metres := int64(-1)
	if link.Km != nil {
		if km := *link.Km; !(km >= 0 && km <= MaxKm) {
			return fmt.Errorf("km is %v; it must be from 0 to %d", km, MaxKm)
		}
		metres = int64(math.Round(*link.Km * 1000))
	}
	noise := int64(-1)
	if link.GSNRdB != nil {
		if err := checkGSNR("gsnr_db", *link.GSNRdB); err != nil {
			return err
		}
		noise = noiseOf(*link.GSNRdB)
	}
	if link.Fibres < 0 || link.Fibres > MaxFibres {
		return fmt.Errorf("fibres is %d; it must be from 1 to %d", link.Fibres, MaxFibres)
	}
	l := int32(len(g.Ends))
	g.Ends, g.Metres, g.Noise, g.Fibres = append(g.Ends, [2]int32{a, b}), append(g.Metres, metres), append(g.Noise, noise), append(g.Fibres, max(link.Fibres, 1))
	g.Parallel = append(g.Parallel, link.Parallel)
	join := func(from, to int32) {
		g.link[[2]int32{from, to}] = l
		g.Out[from], g.In[to] = append(g.Out[from], Arc{to, l}), append(g.In[to], Arc{from, l})
	}
	join(a, b)
	if !g.Directed {
		join(b, a)
	}
	return nil
}

// FibresOf adds up the fibres of some links.
func (g *Network) FibresOf(links []int32) (sum int) {
	for _, l := range links {
		sum += g.Fibres[l]
	}
	return sum
}

// Bundled reports whether some link has several fibres.
func (g *Network) Bundled() bool {
	return slices.ContainsFunc(g.Fibres, func(n int) bool { return n > 1 })
}

func (g *Network) find(name string) (int32, error) {
	n, ok := g.Node[name]
	if !ok {
		return 0, fmt.Errorf("unknown node %q%s", name, nearest.Hint(name, g.Names))
	}
	return n, nil
}

// pair finds two nodes that must differ.
func (g *Network) pair(source, target string) (a, b int32, err error) {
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

// Walk returns the links of a path, which must be loopless and join the ends of c. parallel is that of a [Path].
func (g *Network) Walk(c *Connection, nodes []string, parallel []int) ([]int32, error) {
	if len(nodes) < 2 || nodes[0] != c.Source || nodes[len(nodes)-1] != c.Target {
		return nil, fmt.Errorf("the path must run from %q to %q", c.Source, c.Target)
	}
	links := make([]int32, len(nodes)-1)
	if len(parallel) > 0 && len(parallel) != len(links) {
		return nil, fmt.Errorf("parallel has %d entries, and needs one for each of the path's %d links", len(parallel), len(links))
	}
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
			number := 0
			if len(parallel) > 0 {
				number = parallel[i-1]
			}
			if links[i-1], err = g.pick(at, n, number); err != nil {
				return nil, err
			}
		}
		at = n
	}
	return links, nil
}

// Across returns the other end of a link.
func (g *Network) Across(node, link int32) int32 {
	return g.Ends[link][0] + g.Ends[link][1] - node
}

// NodeNames returns the nodes of a path.
func (g *Network) NodeNames(source int32, links []int32) []string {
	names := append(make([]string, 0, len(links)+1), g.Names[source])
	for _, l := range links {
		source = g.Across(source, l)
		names = append(names, g.Names[source])
	}
	return names
}

// Km returns the length of a path, and whether all of it is known.
func (g *Network) Km(links []int32) (float64, bool) {
	sum, known := int64(0), true
	for _, l := range links {
		sum, known = sum+max(g.Metres[l], 0), known && g.Metres[l] >= 0
	}
	return float64(sum) / 1000, known
}

// needLengths fails if a link has no length; why says what needs them.
func (g *Network) needLengths(why string) error { return g.need(g.Metres, "length", "km", why) }

func (g *Network) need(byLink []int64, figure, field, why string) error {
	if l := slices.Index(byLink, -1); l >= 0 {
		return Invalid(fmt.Sprintf("link %d (%q to %q)", l+1, g.Names[g.Ends[l][0]], g.Names[g.Ends[l][1]]),
			"its %s is unknown, and %s needs %s on every link", figure, why, field)
	}
	return nil
}

// CompareNodes orders two nodes by their names.
func (g *Network) CompareNodes(a, b int32) int { return strings.Compare(g.Names[a], g.Names[b]) }
