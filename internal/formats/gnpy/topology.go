package gnpy

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/input"
	"symfree/internal/formats/number"
	"symfree/internal/phrase/nearest"
)

type fibre struct {
	Length input.Scalar `json:"length"`
	Units  input.Scalar `json:"length_units"`
}

type element struct {
	UID    input.Scalar `json:"uid"`
	Type   input.Scalar `json:"type"`
	Params fibre        `json:"params"`
	fibre               // where the first YANG model has it

	next []*element
	site *element // the node that it is or belongs to, if any
}

type topology struct {
	Name        input.Scalar `json:"network_name"`
	Elements    []*element   `json:"elements"`
	Connections []struct {
		From input.Scalar `json:"from_node"`
		To   input.Scalar `json:"to_node"`
	} `json:"connections"`
}

func (e *element) is(kind string) bool {
	return strings.EqualFold(strings.TrimPrefix(string(e.Type), "gnpy-network-topology:"), kind)
}

// Read makes a node of each ROADM and a link of each chain of fibres and
// amplifiers between two. A transceiver is another name for its ROADM.
func Read(f *input.File) (*draft.Network, error) {
	doc, err := decode(f)
	if err != nil {
		return nil, err
	}
	if len(doc.Elements) == 0 {
		return nil, errors.New(`the file has no "elements"; give service requests with --demands`)
	}
	if err := doc.connect(); err != nil {
		return nil, err
	}
	d, position := &draft.Network{Name: string(doc.Name)}, map[*element]int{}
	for _, e := range doc.Elements {
		if e.is("Roadm") || e.is("Transceiver") && e.site == nil { // a line system may end in a bare transceiver
			e.site, position[e] = e, len(d.Nodes)
			d.Nodes = append(d.Nodes, draft.Node{Key: string(e.UID), Label: strings.TrimPrefix(string(e.UID), "roadm ")})
		}
	}
	followed := map[*element]bool{}
	for _, e := range doc.Elements {
		if e.site == nil {
			continue
		}
		n := &d.Nodes[position[e.site]]
		n.Aliases = append(n.Aliases, string(e.UID))
		for _, first := range e.next {
			if first.site == e.site {
				continue
			}
			link, err := follow(e, first, followed)
			if err != nil {
				return nil, err
			}
			d.Edges = append(d.Edges, link)
		}
	}
	var loose []string
	for _, e := range doc.Elements {
		if e.site == nil && !followed[e] {
			loose = append(loose, string(e.UID))
		}
	}
	f.List(loose, "passed over the elements %s, which no line from a ROADM reaches")
	d.InferDirection(f)
	return d, nil
}

func (doc *topology) connect() error {
	byUID := map[input.Scalar]*element{}
	var uids []string
	for i, e := range doc.Elements {
		if e == nil || e.UID == "" || byUID[e.UID] != nil {
			return input.FaultAt(fmt.Sprint("element ", i+1), "its uid is missing or repeated")
		}
		e.Params = cmp.Or(e.Params, e.fibre)
		byUID[e.UID], uids = e, append(uids, string(e.UID))
	}
	seen := map[[2]input.Scalar]bool{}
	for i, c := range doc.Connections {
		for _, uid := range []input.Scalar{c.From, c.To} {
			if byUID[uid] == nil {
				return input.FaultAt(fmt.Sprint("connection ", i+1), "unknown element %q%s", uid, nearest.Hint(string(uid), uids))
			}
		}
		from, to := byUID[c.From], byUID[c.To]
		if !seen[[2]input.Scalar{c.From, c.To}] {
			seen[[2]input.Scalar{c.From, c.To}], from.next = true, append(from.next, to)
		}
		if from.is("Transceiver") && to.is("Roadm") {
			from.site = to
		} else if to.is("Transceiver") && from.is("Roadm") {
			to.site = from
		}
	}
	return nil
}

// follow walks a line from one site to the next, and adds up its fibres.
func follow(start, e *element, followed map[*element]bool) (draft.Edge, error) {
	link := draft.Edge{Place: fmt.Sprintf("the line from %q through %q", start.UID, e.UID), From: string(start.site.UID), Km: new(0.0)}
	for ; e.site == nil; e = e.next[0] {
		place := fmt.Sprintf("element %q", e.UID)
		if len(e.next) != 1 || followed[e] {
			return link, input.FaultAt(place, "a line must run from one ROADM to another, without ending, splitting or merging on the way")
		}
		followed[e] = true
		if !e.is("Fiber") && !e.is("RamanFiber") && e.Params.Length == "" {
			continue
		}
		length, err := number.Finite(string(e.Params.Length))
		factor, known := number.LengthUnits[strings.ToLower(string(cmp.Or(e.Params.Units, "km")))]
		if err != nil || !known || length < 0 {
			return link, input.FaultAt(place, "its length, %q in %q, is missing or not a length", e.Params.Length, cmp.Or(e.Params.Units, "km"))
		}
		*link.Km = number.Tidy(*link.Km + length*factor)
	}
	link.To = string(e.site.UID)
	return link, nil
}
