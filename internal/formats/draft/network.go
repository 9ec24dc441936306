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
	"symfree/internal/formats/rules"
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
	// Merged is set by Build if it gave one spectrum to links that could have been fibres.
	Merged bool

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
	Fibres   int // 0 if it states none
	Risks    []string
	GSNRdB   *float64

	risksRead  bool // from a cell or an attribute, which may hold fillers
	risksTyped bool // as bare text, in which a name may be a list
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
func (d *Network) Build(f *input.File, override *bool, r *rules.Rules) (*rsa.Instance, *naming.Index, error) {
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
	d.tidyRisks(f)
	if err := d.joinLinks(f, in, names, r); err != nil {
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
	f.List(slices.DeleteFunc(slices.Clone(in.Nodes), func(name string) bool { return !names.Unlisted || !naming.IsFiller(name) || isCountry(name) }),
		"took %s for the names of nodes (take out a link that lacks an end)")
	if a, b, found := names.Lookalikes(); found {
		f.Note("kept %q and %q as two nodes, though they differ only in case, spacing or punctuation", a, b)
	}
	return names, nil
}

// isCountry reports whether a name is two capitals, as Norway's NO is.
func isCountry(name string) bool { return len(name) == 2 && name == strings.ToUpper(name) }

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
