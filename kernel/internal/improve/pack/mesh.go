package pack

// Routing a block of one slot through all slots at once.
//
// With wavelengths, a few routes are too few: a good move may take any of hundreds. A
// demand's mesh is the arcs of its cheap paths, in an order in which every path follows
// them. One pass over the arcs then finds the cheapest path in each slot, and vector code
// makes it for many slots at a time.

import (
	"cmp"
	"math"
	"slices"

	"symfree/kernel/internal/model"
)

// meshNodes is the most nodes for which meshes are used. They need the distances between all.
const meshNodes = 1000

// meshHops is the most arcs of a mesh, unless its shortest paths have more.
const meshHops = 200

// mostLinkCost keeps the costs of a path's links from filling 16 bits.
const mostLinkCost = 4000

// Rows of the table of costs; the other nodes of a mesh follow.
const (
	highestRow = iota
	sourceRow
)

type mesher struct {
	net    *model.Network
	length []int32   // by link: its fixed cost, at least 1
	from   [][]int32 // by source and node: the distance, or nil if not needed yet
	to     [][]int32 // by target and node
	meshes [][]hop   // by demand, or nil; the last hop leads to the target

	linkCosts []uint16 // by link: that and the price of an overload
	table     []uint16
	stride    int
}

// meshed reports whether a block takes one slot on any path, and can be routed by a mesh.
func (p *packer) meshed(b *block) bool {
	if p.mesher == nil || !p.style.meshes || p.m.Tied(int(b.demand)) || !p.m.Problem.Simple(int(b.demand)) {
		return false
	}
	reach := p.mesher.net.Reach[b.demand]
	return len(reach) == 1 && reach[0] == model.Reach{Hops: model.Unlimited, Metres: math.MaxInt64, Slots: 1} && b.route.MaxLoad == 1 && b.route.Starts == nil
}

// prepareMeshes makes ready for an episode, and forgets the meshes if the lengths have changed.
func (p *packer) prepareMeshes() {
	s, length := p.mesher, make([]int32, p.m.Links)
	for l := range length {
		length[l] = int32(max(1, p.style.hopCost+p.style.detourCost*p.relaxed.Prices.ByRow[l]/p.heaviest))
	}
	if !slices.Equal(length, s.length) {
		s.length, s.from, s.to, s.meshes = length, make([][]int32, len(s.net.Out)), make([][]int32, len(s.net.Out)), make([][]hop, p.m.Free)
	}
	s.stride = p.stride
	s.table = slices.Grow(s.table[:0], (math.MaxUint8+2)*s.stride)[:(math.MaxUint8+2)*s.stride]
	for x := range s.stride {
		s.table[highestRow*s.stride+x], s.table[sourceRow*s.stride+x] = math.MaxUint16, 0
	}
}

// distances returns the distance of every node along some arcs, by Bellman and Ford.
func (s *mesher) distances(first int32, arcs [][]model.Arc, pace *model.Pace) []int32 {
	distance := slices.Repeat([]int32{math.MaxInt32 / 4}, len(arcs))
	distance[first] = 0
	for queue := []int32{first}; len(queue) > 0; queue = queue[1:] {
		for _, a := range arcs[queue[0]] {
			if d := distance[queue[0]] + s.length[a.Link]; d < distance[a.Node] {
				distance[a.Node], queue = d, append(queue, a.Node)
			}
		}
		pace.Spend(30)
	}
	return distance
}

// mesh returns demand i's mesh, or nothing if its shortest paths alone make too large a one.
//
// It has the arcs whose cheapest path is least dear, as far as they lead on: nodes are in
// order of their distance from the source less that to the target.
func (p *packer) mesh(i int32) []hop {
	s := p.mesher
	if s.meshes[i] != nil {
		return s.meshes[i]
	}
	source, target := s.net.Source[i], s.net.Target[i]
	if s.from[source] == nil {
		s.from[source] = s.distances(source, s.net.Out, p.pace)
	}
	if s.to[target] == nil {
		s.to[target] = s.distances(target, s.net.In, p.pace)
	}
	from, to := s.from[source], s.to[target]
	type arc struct{ detour, tail, head, link int32 }
	var arcs []arc
	// A detour may cost a quarter of a mean link, or two links that have room.
	most := max(2*int32(p.style.hopCost), from[target]/int32(len(p.m.Routes[i][0].Links))/4)
	before := func(u, v int32) int {
		switch {
		case u == v:
			return 0
		case u == source || v == target:
			return -1
		case v == source || u == target:
			return 1
		}
		return cmp.Or(cmp.Compare(from[u]-to[u], from[v]-to[v]), cmp.Compare(from[u], from[v]), cmp.Compare(u, v))
	}
	for u, out := range s.net.Out {
		for n := 0; from[u]+to[u]-from[target] <= most && n < len(out); n++ {
			a := out[n]
			if detour := from[u] + s.length[a.Link] + to[a.Node] - from[target]; detour <= most && before(int32(u), a.Node) < 0 {
				arcs = append(arcs, arc{detour, int32(u), a.Node, a.Link})
			}
		}
	}
	slices.SortFunc(arcs, func(a, b arc) int { return cmp.Or(cmp.Compare(a.detour, b.detour), cmp.Compare(a.link, b.link)) })
	p.pace.Spend(3*len(s.net.Out) + 150*len(arcs))
	for len(arcs) > meshHops && arcs[len(arcs)-1].detour > 0 {
		arcs = arcs[:len(arcs)-1]
	}
	slices.SortFunc(arcs, func(a, b arc) int { return cmp.Or(before(a.head, b.head), cmp.Compare(a.link, b.link)) })
	// Keep the arcs that lead to the target, and of those the ones that the source leads to.
	leads := []int32{target}
	for n := len(arcs) - 1; n >= 0; n-- {
		if !slices.Contains(leads, arcs[n].head) {
			arcs = slices.Delete(arcs, n, n+1)
		} else if !slices.Contains(leads, arcs[n].tail) {
			leads = append(leads, arcs[n].tail)
		}
	}
	hops, rows := []hop{}, []int32{highestRow: -1, sourceRow: source}
	for _, a := range arcs {
		if tail := slices.Index(rows, a.tail); tail >= 0 && len(leads) < math.MaxUint8 {
			best := len(rows) - 1
			if rows[best] != a.head {
				rows, best = append(rows, a.head), highestRow
			}
			hops = append(hops, hop{link: a.link, from: uint8(tail), to: uint8(len(rows) - 1), best: uint8(best)})
		}
	}
	s.meshes[i] = hops
	return hops
}

// cheapestInMesh gives block b the path of its mesh and the slot that cost least, and reports whether it overlaps there.
func (p *packer) cheapestInMesh(b *block) (crowded bool) {
	s, hops, first, last := p.mesher, p.mesh(b.demand), p.bands[0], p.bands[len(p.bands)-1]
	start, slots := int(first.lo), int(last.hi-first.lo)
	for _, h := range hops {
		s.linkCosts[h.link] = uint16(min(int64(s.length[h.link])+p.overload(h.link, 1), mostLinkCost))
	}
	p.cross(hops, s.linkCosts, start, slots, s.table, s.stride)
	node, row := hops[len(hops)-1].to, [1]int32{}
	least, slot := math.MaxInt, 0
	drawn := p.rng.Below(len(p.bands))
	for k := range p.bands {
		band := p.bands[(drawn+k)%len(p.bands)]
		lo, height := int(band.lo)-start, int(band.hi-band.lo)
		if cost := cheapestWindow(s.table[int(node)*s.stride+lo:], 0, row[:], height, 1, p.sums); int(cost) < least {
			least, slot = int(cost), lo+anyWindow(p.sums, 1, p.rng.Below(height), height-1, cost)
		}
	}
	links := b.own.Links[:0]
	for n := len(hops) - 1; node != sourceRow; n-- {
		h := &hops[n]
		if h.to != node {
			continue
		}
		if cost := p.cost[int(h.link)*p.stride+start+slot]; onward(s.table[int(h.from)*s.stride+slot], cost, s.linkCosts[h.link]) == s.table[int(node)*s.stride+slot] {
			links, node, crowded = append(links, h.link), h.from, crowded || cost > 0
		}
	}
	slices.Reverse(links)
	b.own = model.Route{Links: links, Index: model.Unlisted, Slots: 1, Padded: 1, Load: 1, MaxLoad: 1}
	b.route, b.rows, b.start = &b.own, links, int32(start+slot)
	p.pace.Spend(120 + len(hops)*(8+slots/32))
	return crowded
}
