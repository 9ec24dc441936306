// Package draft holds a network as a file has it. Every reader fills a draft, and this
// package alone decides what parallel links, repeated labels and the like become.
package draft

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/rsa"
)

// A Direction is what a file says of its links.
type Direction int

const (
	Undirected Direction = iota
	Directed
	Unstated // undirected; but with --directed each link is one arc, not two
)

// A Network is a network as a file has it, faults and all.
type Network struct {
	Name      string
	Direction Direction
	Nodes     []Node
	Edges     []Edge
	Demands   []Demand

	spelling  map[string]string // for addEdge: the first way that each name was written
	respelled int
}

type Node struct {
	Key      string // what edges call it
	Label    string // what people call it, if that differs
	Aliases  []string
	Lat, Lon *float64
}

type Edge struct {
	Place    string
	From, To string // keys
	Km       *float64
}

// AddEdge also makes nodes of new names, for formats that do not list them. As
// these are typed by hand, names that fold alike are one node, unless they are single letters.
func (d *Network) AddEdge(e Edge) error {
	if d.spelling == nil {
		d.spelling = map[string]string{}
	}
	for _, name := range []*string{&e.From, &e.To} {
		key := *name
		if utf8.RuneCountInString(key) > 1 {
			key = naming.Fold(key)
		}
		switch first, known := d.spelling[key]; {
		case !known:
			d.spelling[key], d.Nodes = *name, append(d.Nodes, Node{Key: *name})
		case first != *name:
			*name, d.respelled = first, d.respelled+1
		}
	}
	d.Edges = append(d.Edges, e)
	return d.CheckSize()
}

// CheckSize leaves room for links that are listed in both directions.
func (d *Network) CheckSize() error {
	switch {
	case len(d.Nodes) > rsa.MaxNodes:
		return fmt.Errorf("the network passes the limit of %d nodes", rsa.MaxNodes)
	case len(d.Edges) > 2*rsa.MaxLinks:
		return fmt.Errorf("the network passes the limit of %d links", rsa.MaxLinks)
	}
	return nil
}

// Build makes a sound network of the draft, and notes what that took.
func (d *Network) Build(f *input.File, override *bool) (*rsa.Instance, *naming.Index, error) {
	if err := d.CheckSize(); err != nil {
		return nil, nil, err
	}
	if len(d.Edges) == 0 {
		return nil, nil, errors.New("the network has no links")
	}
	in := &rsa.Instance{Format: rsa.Format, Name: d.Name, Directed: d.Direction == Directed}
	if override != nil {
		in.Directed = *override
	}
	names, err := d.nameNodes(f, in)
	if err != nil {
		return nil, nil, err
	}
	if err := d.joinLinks(f, in, names); err != nil {
		return nil, nil, err
	}
	noteParts(f, in, names)
	return in, names, in.Validate()
}

// nameNodes names each node by its label, and adds the key where labels repeat.
func (d *Network) nameNodes(f *input.File, in *rsa.Instance) (*naming.Index, error) {
	uses, keys := map[string]int{}, map[string]int{}
	for i := range d.Nodes {
		n := &d.Nodes[i]
		if _, repeated := keys[n.Key]; repeated || n.Key == "" {
			return nil, input.FaultAt(fmt.Sprint("node ", i+1), "its id %q is empty or repeated", n.Key)
		}
		n.Label, keys[n.Key] = cmp.Or(strings.Join(strings.Fields(n.Label), " "), n.Key), i
		uses[n.Label]++
	}
	renamed := 0
	for _, n := range d.Nodes {
		name := n.Label
		if uses[name] > 1 {
			for name += "#" + n.Key; uses[name] > 0; {
				name += "'"
			}
			uses[name], renamed = 1, renamed+1
		}
		in.Nodes = append(in.Nodes, name)
	}
	f.Tally(renamed, "node", "added #id to the repeated labels of %s")
	f.Tally(d.respelled, "name", "took %s for an earlier one that differs only in case or spacing")
	names := naming.NewIndex(in.Nodes)
	names.Keys = keys
	for i, n := range d.Nodes {
		for _, alias := range n.Aliases {
			names.Alias(alias, i)
		}
	}
	if a, b, found := names.Lookalikes(); found {
		f.Note("kept %q and %q as two nodes, though they differ only in case, spacing or punctuation", a, b)
	}
	return names, nil
}

func (d *Network) joinLinks(f *input.File, in *rsa.Instance, names *naming.Index) error {
	var loops, parallel, reversed, measured int
	listed, position := map[[2]int]bool{}, map[[2]int]int{}
	for n, e := range d.Edges {
		place := cmp.Or(e.Place, fmt.Sprint("link ", n+1))
		var ends [2]int
		for i, key := range []string{e.From, e.To} {
			var known bool
			if ends[i], known = names.Keys[key]; !known {
				return input.FaultAt(place, "unknown node %q%s", key, names.KeyHint(key))
			}
		}
		if e.Km != nil && !(*e.Km >= 0 && *e.Km <= rsa.MaxKm) {
			return input.FaultAt(place, "the length is %v km; it must be from 0 to %d", *e.Km, rsa.MaxKm)
		}
		if ends[0] == ends[1] {
			loops++
			continue
		}
		km, back := e.Km, [2]int{ends[1], ends[0]}
		if km == nil {
			if km = greatCircle(d.Nodes[ends[0]], d.Nodes[ends[1]]); km != nil {
				measured++
			}
		}
		oneWay := in.Directed && d.Direction != Undirected
		at, merged := position[ends]
		switch {
		case !merged:
			if position[ends] = len(in.Links); !oneWay {
				position[back] = len(in.Links)
			}
			in.Links = append(in.Links, rsa.Link{Source: in.Nodes[ends[0]], Target: in.Nodes[ends[1]], Km: km})
		case listed[ends]:
			parallel++
		default:
			reversed++
		}
		// The longer length is the safe one for the choice of modulation.
		if listed[ends] = true; merged && km != nil && (in.Links[at].Km == nil || *km > *in.Links[at].Km) {
			in.Links[at].Km = km
		}
	}
	unknown := 0
	for _, link := range in.Links {
		if link.Km == nil {
			unknown++
		}
	}
	f.Tally(loops, "self-loop", "dropped %s")
	f.Tally(parallel, "parallel link", "merged %s, keeping one spectrum and the longer length")
	f.Tally(reversed, "link", "merged the two directions of %s (--directed keeps them apart)")
	f.Tally(measured, "length", "took %s from coordinates, as great circles")
	f.Tally(unknown, "link", "left %s without a length")
	if in.Directed && d.Direction == Undirected {
		for _, link := range in.Links {
			in.Links = append(in.Links, rsa.Link{Source: link.Target, Target: link.Source, Km: link.Km})
		}
	}
	return nil
}

// greatCircle returns the km between two nodes, or nil unless both are on the globe.
func greatCircle(a, b Node) *float64 {
	if !a.Located() || !b.Located() {
		return nil
	}
	const earthRadius, radians = 6371.0088, math.Pi / 180
	haversine := func(degrees float64) float64 { return math.Pow(math.Sin(degrees*radians/2), 2) }
	h := haversine(*b.Lat-*a.Lat) + math.Cos(*a.Lat*radians)*math.Cos(*b.Lat*radians)*haversine(*b.Lon-*a.Lon)
	return new(math.Round(200*earthRadius*math.Asin(math.Sqrt(min(h, 1)))) / 100)
}

func (n Node) Located() bool {
	return n.Lat != nil && n.Lon != nil && math.Abs(*n.Lat) <= 90 && math.Abs(*n.Lon) <= 180
}

// DistrustPlane forgets all coordinates if any is off the globe, for formats that
// do not say whether theirs are degrees or pixels.
func (d *Network) DistrustPlane() {
	for _, n := range d.Nodes {
		if n.Lat != nil && !n.Located() {
			for i := range d.Nodes {
				d.Nodes[i].Lat = nil
			}
			return
		}
	}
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
