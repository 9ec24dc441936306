// Package draft holds a network as a file has it. Every reader fills a draft, and this
// package alone decides what parallel links, repeated labels and the like become.
package draft

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/number"
	"symfree/internal/formats/table"
	"symfree/rsa"
)

// A Direction is what a file says of its links.
type Direction int

// The directions.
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
	Traffic   Traffic // between the keys of nodes
	// MaybeArcs says that the file has the form of a min-RWA network, in which nothing says that it is directed.
	MaybeArcs bool
	// DrawOrder, if set, is the order of the nodes in which traffic is generated.
	DrawOrder []string

	spelling  map[string]string // for AddEdge: the first way that each name was written
	respelled int
}

// LengthColumn is a link's length, in a table or among a graph's attributes.
var LengthColumn = table.Column{Role: "km", Names: "length distance dist fiberlength fibrelength linklength spanlength len", Units: number.LengthUnits, AnyName: true}

// A Node is a node as a file has it.
type Node struct {
	Key      string // what edges call it
	Label    string // what people call it, if that differs
	Aliases  []string
	Lat, Lon *float64
}

// An Edge is a link as a file has it.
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
	in := &rsa.Instance{Format: rsa.Format, Name: d.Name, Capacity: d.Traffic.Capacity, Directed: d.Direction == Directed}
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
	noteOneWay(f, in)
	return in, names, in.Validate()
}

// Labels returns each node's name: its label, and its key too where labels repeat.
func (d *Network) Labels() []string {
	labels, uses := make([]string, len(d.Nodes)), map[string]int{}
	for i, n := range d.Nodes {
		labels[i] = n.label()
		uses[labels[i]]++
	}
	for i, name := range labels {
		if uses[name] > 1 {
			for name += "#" + d.Nodes[i].Key; uses[name] > 0; {
				name += "'"
			}
			labels[i], uses[name] = name, 1
		}
	}
	return labels
}

func (n Node) label() string { return cmp.Or(strings.Join(strings.Fields(n.Label), " "), n.Key) }

func (d *Network) nameNodes(f *input.File, in *rsa.Instance) (*naming.Index, error) {
	keys := map[string]int{}
	for i, n := range d.Nodes {
		if _, repeated := keys[n.Key]; repeated || n.Key == "" {
			return nil, input.FaultAt(fmt.Sprint("node ", i+1), "its id %q is empty or repeated", n.Key)
		}
		keys[n.Key] = i
	}
	in.Nodes = d.Labels()
	names, renamed := naming.NewIndex(in.Nodes), 0
	names.Keys, names.Unlisted = keys, d.spelling != nil
	for i, n := range d.Nodes {
		for _, alias := range n.Aliases {
			names.Alias(alias, i)
		}
		if in.Nodes[i] != n.label() {
			renamed++
		}
	}
	f.Tally(renamed, "node", "added #id to the repeated labels of %s")
	f.Tally(d.respelled, "name", "took %s for an earlier one that differs only in case or spacing")
	if a, b, found := names.Lookalikes(); found {
		f.Note("kept %q and %q as two nodes, though they differ only in case, spacing or punctuation", a, b)
	}
	return names, nil
}

// SortNumbered puts the nodes in order if all their keys are plain numbers, and returns these or nil.
func (d *Network) SortNumbered() (numbers []int) {
	for _, n := range d.Nodes {
		value, err := strconv.Atoi(n.Key)
		if err != nil || value < 0 || strconv.Itoa(value) != n.Key {
			return nil
		}
		numbers = append(numbers, value)
	}
	slices.Sort(numbers)
	for i, value := range numbers {
		d.Nodes[i] = Node{Key: strconv.Itoa(value)}
	}
	return numbers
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
