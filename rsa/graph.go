package rsa

import (
	"cmp"
	"errors"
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
	noise    []int64 // the inverse ratio of the GSNR, times noiseScale; -1 when unknown
	fibres   []int   // at least 1
	out, in  [][]arc // out is sorted by the neighbour's name
	link     map[[2]int32]int32

	risks      [][]int32 // by link
	atRisk     [][]int32 // by risk: its links
	riskNames  []string
	riskByName map[string]int32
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
		out: make([][]arc, len(in.Nodes)), in: make([][]arc, len(in.Nodes)), riskByName: map[string]int32{},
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
	l := int32(len(g.ends))
	g.ends, g.metres, g.noise, g.fibres = append(g.ends, [2]int32{a, b}), append(g.metres, metres), append(g.noise, noise), append(g.fibres, max(link.Fibres, 1))
	join := func(from, to int32) {
		g.link[[2]int32{from, to}] = l
		g.out[from], g.in[to] = append(g.out[from], arc{to, l}), append(g.in[to], arc{from, l})
	}
	join(a, b)
	if !g.directed {
		join(b, a)
	}
	return g.addRisks(l, link.RiskNames())
}

func (g *graph) addRisks(link int32, names []string) error {
	g.risks = append(g.risks, nil)
	for _, name := range names {
		if name == "" || !utf8.ValidString(name) {
			return errors.New("the name of a risk is empty or not UTF-8")
		}
		risk, known := g.riskByName[name]
		if !known {
			risk = int32(len(g.riskNames))
			g.riskByName[name], g.riskNames, g.atRisk = risk, append(g.riskNames, name), append(g.atRisk, nil)
		}
		if n := len(g.atRisk[risk]); n == 0 || g.atRisk[risk][n-1] != link {
			g.risks[link], g.atRisk[risk] = append(g.risks[link], risk), append(g.atRisk[risk], link)
		}
	}
	return nil
}

func (g *graph) fibresOf(links []int32) (sum int) {
	for _, l := range links {
		sum += g.fibres[l]
	}
	return sum
}

// bundled reports whether some link has several fibres.
func (g *graph) bundled() bool {
	return slices.ContainsFunc(g.fibres, func(n int) bool { return n > 1 })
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
func (g *graph) needLengths(why string) error { return g.need(g.metres, "length", "km", why) }

func (g *graph) need(byLink []int64, figure, field, why string) error {
	if l := slices.Index(byLink, -1); l >= 0 {
		return invalid(fmt.Sprintf("link %d (%q to %q)", l+1, g.names[g.ends[l][0]], g.names[g.ends[l][1]]),
			"its %s is unknown, and %s needs %s on every link", figure, why, field)
	}
	return nil
}

func (g *graph) compareNodes(a, b int32) int { return strings.Compare(g.names[a], g.names[b]) }

// comparePaths orders two paths from a source by their nodes' names.
func (g *graph) comparePaths(at int32, a, b []int32) int {
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			return g.compareNodes(g.across(at, a[i]), g.across(at, b[i]))
		}
		at = g.across(at, a[i])
	}
	return cmp.Compare(len(a), len(b))
}
