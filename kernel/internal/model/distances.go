package model

import (
	"math"
	"slices"

	"symfree/internal/heap"
	"symfree/rsa"
)

// Unreached is the distance of a node that no path leads to. Two of them add up without overflow.
const Unreached = math.MaxInt64 / 4

// Distances are the least sums of some measure of the links, from one node to each.
type Distances struct {
	To    []int64
	open  heap.Keyed
	queue []int32
}

func (d *Distances) reset(n *Network, source int32) {
	d.To = slices.Grow(d.To[:0], len(n.Out))[:len(n.Out)]
	for node := range d.To {
		d.To[node] = Unreached
	}
	d.To[source] = 0
}

// Measure finds them by Dijkstra's search, and returns its work.
func (d *Distances) Measure(n *Network, source int32, byLink []int64) (work int) {
	d.reset(n, source)
	d.open.Push(0, source)
	for d.open.Len() > 0 {
		sum, node := d.open.Pop()
		if sum > d.To[node] {
			continue
		}
		for _, a := range n.Out[node] {
			if next := sum + byLink[a.Link]; next < d.To[a.Node] {
				d.To[a.Node] = next
				d.open.Push(next, a.Node)
			}
		}
	}
	return 30*len(d.To) + 15*n.m.Links
}

// CountHops is Measure with 1 for each link.
func (d *Distances) CountHops(n *Network, source int32) (work int) {
	d.reset(n, source)
	d.queue = append(d.queue[:0], source)
	for k := 0; k < len(d.queue); k++ {
		node := d.queue[k]
		for _, a := range n.Out[node] {
			if d.To[a.Node] == Unreached {
				d.To[a.Node], d.queue = d.To[node]+1, append(d.queue, a.Node)
			}
		}
	}
	return 5*len(d.To) + 5*n.m.Links
}

// HopsFrom returns the fewest hops from a source to each node, or more than any path has. It keeps them.
func (n *Network) HopsFrom(source int32) []uint16 { return n.hopsFrom[source]() }

func (n *Network) countHops(source int32) []uint16 {
	var d Distances
	d.CountHops(n, source)
	hops := make([]uint16, len(d.To))
	for node, count := range d.To {
		hops[node] = uint16(min(count, 2*rsa.MaxNodes))
	}
	return hops
}
