package draft

import (
	"slices"

	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/rsa"
)

// Which way links run, and which nodes they join.

// Symmetric reports whether every edge is also listed the other way.
func (d *Network) Symmetric() bool {
	listed := make(map[[2]string]bool, len(d.Edges))
	for _, e := range d.Edges {
		listed[[2]string{e.From, e.To}] = true
	}
	return !slices.ContainsFunc(d.Edges, func(e Edge) bool { return !listed[[2]string{e.To, e.From}] })
}

// InferDirection is for formats whose edges are single fibres. Such a network is undirected
// unless some fibre has no return.
func (d *Network) InferDirection(f *input.File) {
	d.Direction = Unstated
	if !d.Symmetric() {
		d.Direction = Directed
		f.Note("read as directed, since some fibres run one way only")
	}
}

// OneWayLinks counts the links of a directed network that have no reverse.
func OneWayLinks(in *rsa.Instance) (n int) {
	if !in.Directed {
		return 0
	}
	listed := make(map[[2]string]bool, len(in.Links))
	for _, link := range in.Links {
		listed[[2]string{link.Source, link.Target}] = true
	}
	for _, link := range in.Links {
		if !listed[[2]string{link.Target, link.Source}] {
			n++
		}
	}
	return n
}

func noteOneWay(f *input.File, in *rsa.Instance) {
	f.Tally(OneWayLinks(in), "link", "kept %s one-way (see --undirected)")
}

// noteParts tells of isolated nodes and of a network in pieces.
func noteParts(f *input.File, in *rsa.Instance, names *naming.Index) {
	parent, size := make([]int, len(in.Nodes)), make([]int, len(in.Nodes))
	for i := range parent {
		parent[i] = i
	}
	root := func(i int) int {
		for ; parent[i] != i; i = parent[i] {
			parent[i] = parent[parent[i]]
		}
		return i
	}
	for _, link := range in.Links {
		parent[root(names.Exact[link.Source])] = root(names.Exact[link.Target])
	}
	for i := range parent {
		size[root(i)]++
	}
	isolated, parts := 0, 0
	for _, n := range size {
		if n == 1 {
			isolated++
		} else if n > 1 {
			parts++
		}
	}
	f.Tally(isolated, "isolated node", "kept %s, which generated traffic leaves out")
	if parts > 1 {
		f.Note("the network is in %d parts, with no generated traffic between them", parts)
	}
}
