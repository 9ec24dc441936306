package model

import (
	"math"
	"slices"
	"sync"

	"symfree/internal/problem/schema"
	"symfree/rsa"
)

// A Network is what an engine needs to find routes that the problem does not list.
type Network struct {
	m       *Model
	Out, In [][]Arc // by node
	Metres  []int64 // by link; 0 if unknown

	// By demand.
	Source, Target []int32
	Via            [][]int32 // the nodes that its path must pass, in order
	Reach          [][]Reach // nil for one that must keep to the model's routes

	hopsFrom []func() []uint16 // by node
}

// An Arc is one direction of a link, and the node at its far end.
type Arc struct{ Node, Link int32 }

// A Reach is a demand's slots on the paths within some limits. A path takes the
// first that it is within. With regenerators, it is only known to be within one that is no wider.
type Reach struct {
	Hops   int32
	Metres int64
	Slots  int32
}

// Unlimited is the limit of a [Reach] that has none.
const Unlimited = math.MaxInt32 / 2

func newNetwork(m *Model) *Network {
	g := m.Posed().Network()
	n := &Network{m: m, Out: make([][]Arc, len(g.Names)), In: make([][]Arc, len(g.Names)), Metres: make([]int64, m.Links)}
	join := func(from, to, link int32) {
		n.Out[from], n.In[to] = append(n.Out[from], Arc{to, link}), append(n.In[to], Arc{from, link})
	}
	for l, ends := range g.Ends {
		join(ends[0], ends[1], int32(l))
		if !g.Directed {
			join(ends[1], ends[0], int32(l))
		}
		n.Metres[l] = g.Extent(int32(l)).Metres
	}
	for source := range int32(len(g.Names)) {
		n.hopsFrom = append(n.hopsFrom, sync.OnceValue(func() []uint16 { return n.countHops(source) }))
	}
	var last []rsa.Reach
	var laid []Reach
	for i, d := range m.Problem.Demands {
		c := m.Posed().Connection(i)
		if reaches := m.Problem.Reaches(i); !slices.Equal(reaches, last) { // in priority order, most repeat
			last, laid = reaches, nil
			for _, r := range reaches {
				laid = append(laid, layReach(r))
			}
		}
		var via []int32
		for k := 0; !d.Backup && k < len(c.Via); k++ {
			via = append(via, g.Node[c.Via[k]])
		}
		n.Via = append(n.Via, via)
		n.Source, n.Target, n.Reach = append(n.Source, c.Ends[0]), append(n.Target, c.Ends[1]), append(n.Reach, laid)
	}
	return n
}

func layReach(r rsa.Reach) Reach {
	most := schema.Most(r)
	return Reach{int32(min(most.Hops, Unlimited)), most.Metres, int32(r.Slots)}
}

// Slots returns the width of a simple demand i on a path, or 0 if that is closed to it.
func (n *Network) Slots(i int32, hops int, metres int64) int32 {
	for _, r := range n.Reach[i] {
		if hops <= int(r.Hops) && metres <= r.Metres {
			if r.Slots > rsa.MaxWidth {
				break
			}
			return r.Slots
		}
	}
	return 0
}

// width is [Network.Slots] on a loopless path, for any demand.
func (n *Network) width(i int32, links []int32) int32 {
	if !n.m.Problem.Simple(int(i)) {
		return int32(n.m.Problem.Width(int(i), links))
	}
	metres := int64(0)
	for _, l := range links {
		metres += n.Metres[l]
	}
	return n.Slots(i, len(links), metres)
}

// Route returns the route of demand i along a loopless path, or nil if that is closed
// to it. It is the model's own if that has it, and does not keep links.
func (n *Network) Route(i int32, links []int32) *Route {
	for j := range n.m.Routes[i] {
		if r := &n.m.Routes[i][j]; slices.Equal(r.Links, links) {
			return r
		}
	}
	if slots := n.width(i, links); slots > 0 {
		return new(n.m.Lay(int(i), rsa.Route{Links: slices.Clone(links), Slots: int(slots)}, Unlisted))
	}
	return nil
}

// A Walker lists loopless paths, depth first.
type Walker struct {
	*Network
	// Steps is the number of links that it may still try.
	Steps   int
	links   []int32
	visited []bool
}

// NewWalker returns a walker that may try so many links in all.
func (n *Network) NewWalker(steps int) *Walker {
	return &Walker{Network: n, Steps: steps, visited: make([]bool, len(n.Out))}
}

// Each calls visit with the links of every route open to demand i.
// It reports false if visit did, or the steps ran out.
func (w *Walker) Each(i int32, visit func(links []int32) bool) bool {
	var extend func(at int32, metres int64) bool
	extend = func(at int32, metres int64) bool {
		if at == w.Target[i] {
			return w.width(i, w.links) == 0 || visit(w.links)
		}
		w.visited[at] = true
		defer func() { w.visited[at] = false }()
		for _, a := range w.Out[at] {
			if w.Steps--; w.Steps < 0 {
				return false
			}
			if w.visited[a.Node] {
				continue
			}
			w.links = append(w.links, a.Link)
			far := metres + w.Metres[a.Link]
			within := slices.ContainsFunc(w.Reach[i], func(r Reach) bool { return len(w.links) <= int(r.Hops) && far <= r.Metres })
			ok := !within || extend(a.Node, far)
			w.links = w.links[:len(w.links)-1]
			if !ok {
				return false
			}
		}
		return true
	}
	return extend(w.Source[i], 0)
}

// ListSteps is the most steps spent on listing every route of every demand: some milliseconds.
const ListSteps = 1_000_000

// listsAll reports whether the model has every route that its demands may take.
func (n *Network) listsAll() bool {
	w := n.NewWalker(ListSteps)
	for i := range int32(n.m.Free) {
		found := len(n.m.FirstRoutes(i)) - 1 // the model's routes are distinct, and but for one that blocks are among those found
		if n.Reach[i] != nil && !w.Each(i, func([]int32) bool { found++; return found <= len(n.m.Routes[i]) }) {
			return false
		}
	}
	return true
}
