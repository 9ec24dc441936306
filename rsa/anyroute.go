package rsa

// Routes beyond the k shortest, for [Params].AutoK.

import (
	"math"
	"slices"

	"symfree/internal/heap"
)

// open reports whether a demand may take any route, and not only its candidates.
func (p *Problem) open(demand int) bool {
	c := p.connection(demand)
	return p.Params.AutoK && c.Pin == nil && len(c.Paths) == 0
}

// AddRoute makes a path one more candidate of a demand, and reports whether it
// did. It does not unless the problem has AutoK, the demand neither lists its
// paths nor is pinned nor has [MaxK] routes already, and the path is new,
// loopless and within reach. Add routes before the search begins.
func (p *Problem) AddRoute(demand int, links []int32) bool {
	if demand < 0 || demand >= len(p.Demands) || !p.open(demand) {
		return false
	}
	d, c := &p.Demands[demand], p.connection(demand)
	if len(d.Routes) >= MaxK || d.find(links) >= 0 {
		return false
	}
	at := p.g.node[c.Source]
	for _, l := range links {
		if !slices.ContainsFunc(p.g.out[at], func(a arc) bool { return a.link == l }) {
			return false
		}
		at = p.g.across(at, l)
	}
	if _, err := p.g.walk(c, p.g.nodeNames(p.g.node[c.Source], links)); err != nil {
		return false
	}
	slots := p.Instance.table().width(p.g, c, links)
	if slots < 1 || slots > MaxWidth {
		return false
	}
	d.Routes = append(d.Routes, Route{slices.Clone(links), slots, MaxK})
	return true
}

func (d *Demand) find(links []int32) int {
	return slices.IndexFunc(d.Routes, func(r Route) bool { return slices.Equal(r.Links, links) })
}

// CheapestRoutes calls visit, for each demand that may take any route, with its
// lightest path under the link weights at each level of modulation that might
// serve it. No route of the demand at that level is narrower or lighter. The
// route's links are valid only during the call.
func (p *Problem) CheapestRoutes(weights []int64, visit func(demand int, route Route)) {
	bySource, table := make([][]int, len(p.g.names)), p.Instance.table()
	for i := range p.Demands {
		if p.open(i) {
			source := p.g.node[p.connection(i).Source]
			bySource[source] = append(bySource[source], i)
		}
	}
	var links []int32
	for source, demands := range bySource {
		if len(demands) == 0 {
			continue
		}
		trees := lightTrees{g: p.g, source: int32(source), weights: weights}
		trees.weight, trees.via = p.g.lightest(int32(source), weights)
		var metres []length
		for _, i := range demands {
			c := p.connection(i)
			target := p.g.node[c.Target]
			if c.Slots > 0 {
				links = trees.path(links[:0], target, 0)
				visit(i, Route{Links: links, Slots: c.Slots})
				continue
			}
			for j := range table.Levels {
				level := &table.Levels[j]
				if level.MaxKm > 0 && metres == nil {
					metres, _ = p.g.lightest(int32(source), p.g.metres)
				}
				if level.MaxKm > 0 && float64(metres[target].first)/1000 > level.MaxKm {
					continue
				}
				if links = trees.path(links[:0], target, level.MaxHops); len(links) > 0 {
					visit(i, Route{Links: links, Slots: table.slots(level, c.Gbps)})
				}
			}
		}
	}
}

// lightest is Dijkstra's algorithm by weight, then hops. It returns each node's
// distance and the link that leads into it.
func (g *graph) lightest(source int32, weights []int64) ([]length, []int32) {
	distance, via := slices.Repeat([]length{unreachable}, len(g.names)), make([]int32, len(g.names))
	distance[source] = length{}
	open := heap.Heap[label]{Less: func(a, b *label) bool { return a.length.less(b.length) }}
	for open.Push(label{node: source}); open.Len() > 0; {
		at := open.Pop()
		if at.length != distance[at.node] {
			continue
		}
		for _, a := range g.out[at.node] {
			if d := at.length.plus(length{weights[a.link], 1}); d.less(distance[a.node]) {
				distance[a.node], via[a.node] = d, a.link
				open.Push(label{length: d, node: a.node})
			}
		}
	}
	return distance, via
}

// lightTrees holds the lightest paths from one source, with and without a limit on hops.
type lightTrees struct {
	g       *graph
	source  int32
	weights []int64
	weight  []length
	via     []int32
	layers  []layer // layers[h] allows h hops; made when first needed
}

type layer struct {
	weight []int64
	via    []int32 // -1 where the layer below is as light
}

// path appends the lightest path of at most maxHops (0: any) links, if there is one.
func (t *lightTrees) path(links []int32, target int32, maxHops int) []int32 {
	if maxHops == 0 || int(t.weight[target].second) <= maxHops {
		for at := target; at != t.source; at = t.g.across(at, t.via[at]) {
			links = append(links, t.via[at])
		}
	} else {
		t.grow(maxHops)
		for at, h := target, maxHops; h > 0; h-- {
			if l := t.layers[h].via[at]; l >= 0 {
				links, at = append(links, l), t.g.across(at, l)
			}
		}
	}
	slices.Reverse(links)
	return links
}

// grow runs rounds of Bellman and Ford's algorithm.
func (t *lightTrees) grow(hops int) {
	const far = math.MaxInt64 / 2
	n := len(t.g.names)
	if t.layers == nil {
		t.layers = []layer{{weight: slices.Repeat([]int64{far}, n)}}
		t.layers[0].weight[t.source] = 0
	}
	for len(t.layers) <= hops {
		below := t.layers[len(t.layers)-1].weight
		next := layer{slices.Clone(below), slices.Repeat([]int32{-1}, n)}
		for from, w := range below {
			for _, a := range t.g.out[from] {
				if w+t.weights[a.link] < next.weight[a.node] {
					next.weight[a.node], next.via[a.node] = w+t.weights[a.link], a.link
				}
			}
		}
		t.layers = append(t.layers, next)
	}
}
