package formats

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"symfree/rsa"
)

// A direction is what a file says of its links.
type direction int

const (
	undirected direction = iota
	directed
	unstated // undirected; but with --directed each link is one arc, not two
)

// A draft is a network as a file has it, faults and all.
type draft struct {
	name      string
	direction direction
	nodes     []node
	edges     []edge
	demands   []demand

	spelling  map[string]string // for addEdge: the first way that each name was written
	respelled int
}

type node struct {
	key      string // what edges call it
	label    string // what people call it, if that differs
	aliases  []string
	lat, lon *float64
}

type edge struct {
	place    string
	from, to string // keys
	km       *float64
}

// addEdge also makes nodes of new names, for formats that do not list them. As
// these are typed by hand, names that fold alike are one node, unless they are single letters.
func (d *draft) addEdge(e edge) error {
	if d.spelling == nil {
		d.spelling = map[string]string{}
	}
	for _, name := range []*string{&e.from, &e.to} {
		key := *name
		if utf8.RuneCountInString(key) > 1 {
			key = fold(key)
		}
		switch first, known := d.spelling[key]; {
		case !known:
			d.spelling[key], d.nodes = *name, append(d.nodes, node{key: *name})
		case first != *name:
			*name, d.respelled = first, d.respelled+1
		}
	}
	d.edges = append(d.edges, e)
	return d.checkSize()
}

// checkSize leaves room for links that are listed in both directions.
func (d *draft) checkSize() error {
	switch {
	case len(d.nodes) > rsa.MaxNodes:
		return fmt.Errorf("the network passes the limit of %d nodes", rsa.MaxNodes)
	case len(d.edges) > 2*rsa.MaxLinks:
		return fmt.Errorf("the network passes the limit of %d links", rsa.MaxLinks)
	}
	return nil
}

// build makes a sound network of the draft, and notes what that took.
func (d *draft) build(f *file, override *bool) (*rsa.Instance, *nameIndex, error) {
	if err := d.checkSize(); err != nil {
		return nil, nil, err
	}
	if len(d.edges) == 0 {
		return nil, nil, errors.New("the network has no links")
	}
	in := &rsa.Instance{Format: rsa.Format, Name: d.name, Directed: d.direction == directed}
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
func (d *draft) nameNodes(f *file, in *rsa.Instance) (*nameIndex, error) {
	uses, keys := map[string]int{}, map[string]int{}
	for i := range d.nodes {
		n := &d.nodes[i]
		if _, repeated := keys[n.key]; repeated || n.key == "" {
			return nil, faultAt(fmt.Sprint("node ", i+1), "its id %q is empty or repeated", n.key)
		}
		n.label, keys[n.key] = cmp.Or(strings.Join(strings.Fields(n.label), " "), n.key), i
		uses[n.label]++
	}
	renamed := 0
	for _, n := range d.nodes {
		name := n.label
		if uses[name] > 1 {
			for name += "#" + n.key; uses[name] > 0; {
				name += "'"
			}
			uses[name], renamed = 1, renamed+1
		}
		in.Nodes = append(in.Nodes, name)
	}
	f.tally(renamed, "node", "added #id to the repeated labels of %s")
	f.tally(d.respelled, "name", "took %s for an earlier one that differs only in case or spacing")
	names := newNameIndex(in.Nodes)
	names.keys = keys
	for i, n := range d.nodes {
		for _, alias := range n.aliases {
			names.alias(alias, i)
		}
	}
	if a, b, found := names.lookalikes(); found {
		f.note("kept %q and %q as two nodes, though they differ only in case, spacing or punctuation", a, b)
	}
	return names, nil
}

func (d *draft) joinLinks(f *file, in *rsa.Instance, names *nameIndex) error {
	var loops, parallel, reversed, measured int
	listed, position := map[[2]int]bool{}, map[[2]int]int{}
	for n, e := range d.edges {
		place := cmp.Or(e.place, fmt.Sprint("link ", n+1))
		var ends [2]int
		for i, key := range []string{e.from, e.to} {
			var known bool
			if ends[i], known = names.keys[key]; !known {
				return faultAt(place, "unknown node %q%s", key, names.keyHint(key))
			}
		}
		if e.km != nil && !(*e.km >= 0 && *e.km <= rsa.MaxKm) {
			return faultAt(place, "the length is %v km; it must be from 0 to %d", *e.km, rsa.MaxKm)
		}
		if ends[0] == ends[1] {
			loops++
			continue
		}
		km, back := e.km, [2]int{ends[1], ends[0]}
		if km == nil {
			if km = greatCircle(d.nodes[ends[0]], d.nodes[ends[1]]); km != nil {
				measured++
			}
		}
		oneWay := in.Directed && d.direction != undirected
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
	f.tally(loops, "self-loop", "dropped %s")
	f.tally(parallel, "parallel link", "merged %s, keeping one spectrum and the longer length")
	f.tally(reversed, "link", "merged the two directions of %s (--directed keeps them apart)")
	f.tally(measured, "length", "took %s from coordinates, as great circles")
	f.tally(unknown, "link", "left %s without a length")
	if in.Directed && d.direction == undirected {
		for _, link := range in.Links {
			in.Links = append(in.Links, rsa.Link{Source: link.Target, Target: link.Source, Km: link.Km})
		}
	}
	return nil
}

// greatCircle returns the km between two nodes, or nil unless both are on the globe.
func greatCircle(a, b node) *float64 {
	if !a.located() || !b.located() {
		return nil
	}
	const earthRadius, radians = 6371.0088, math.Pi / 180
	haversine := func(degrees float64) float64 { return math.Pow(math.Sin(degrees*radians/2), 2) }
	h := haversine(*b.lat-*a.lat) + math.Cos(*a.lat*radians)*math.Cos(*b.lat*radians)*haversine(*b.lon-*a.lon)
	return new(math.Round(200*earthRadius*math.Asin(math.Sqrt(min(h, 1)))) / 100)
}

func (n node) located() bool {
	return n.lat != nil && n.lon != nil && math.Abs(*n.lat) <= 90 && math.Abs(*n.lon) <= 180
}

// distrustPlane forgets all coordinates if any is off the globe, for formats that
// do not say whether theirs are degrees or pixels.
func (d *draft) distrustPlane() {
	for _, n := range d.nodes {
		if n.lat != nil && !n.located() {
			for i := range d.nodes {
				d.nodes[i].lat = nil
			}
			return
		}
	}
}

// noteParts tells of isolated nodes and of a network in pieces.
func noteParts(f *file, in *rsa.Instance, names *nameIndex) {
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
		parent[root(names.exact[link.Source])] = root(names.exact[link.Target])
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
	f.tally(isolated, "isolated node", "kept %s, which generated traffic leaves out")
	if parts > 1 {
		f.note("the network is in %d parts, with no generated traffic between them", parts)
	}
}
