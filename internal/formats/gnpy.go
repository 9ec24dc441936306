package formats

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"symfree/internal/phrase/nearest"
)

type gnpyElement struct {
	UID    scalar `json:"uid"`
	Type   scalar `json:"type"`
	Params struct {
		Length scalar `json:"length"`
		Units  scalar `json:"length_units"`
	} `json:"params"`

	next []*gnpyElement
	site *gnpyElement // the node that it is or belongs to, if any
}

type gnpyNetwork struct {
	Name        scalar         `json:"network_name"`
	Elements    []*gnpyElement `json:"elements"`
	Connections []struct {
		From scalar `json:"from_node"`
		To   scalar `json:"to_node"`
	} `json:"connections"`
}

func (e *gnpyElement) is(kind string) bool { return strings.EqualFold(string(e.Type), kind) }

// readGNPy makes a node of each ROADM and a link of each chain of fibres and
// amplifiers between two. A transceiver is another name for its ROADM.
func readGNPy(f *file) (*draft, error) {
	var doc gnpyNetwork
	if err := decodeJSON(f, &doc); err != nil {
		return nil, err
	}
	if len(doc.Elements) == 0 {
		return nil, errors.New(`the file has no "elements"; give service requests with --demands`)
	}
	if err := doc.connect(); err != nil {
		return nil, err
	}
	d, position := &draft{name: string(doc.Name)}, map[*gnpyElement]int{}
	for _, e := range doc.Elements {
		if e.is("Roadm") || e.is("Transceiver") && e.site == nil { // a line system may end in a bare transceiver
			e.site, position[e] = e, len(d.nodes)
			d.nodes = append(d.nodes, node{key: string(e.UID), label: strings.TrimPrefix(string(e.UID), "roadm ")})
		}
	}
	followed := map[*gnpyElement]bool{}
	for _, e := range doc.Elements {
		if e.site == nil {
			continue
		}
		n := &d.nodes[position[e.site]]
		n.aliases = append(n.aliases, string(e.UID))
		for _, first := range e.next {
			if first.site == e.site {
				continue
			}
			link, err := follow(e, first, followed)
			if err != nil {
				return nil, err
			}
			d.edges = append(d.edges, link)
		}
	}
	if d.direction = unstated; !d.symmetric() {
		d.direction = directed
		f.note("read as directed, since some fibres run one way only")
	}
	return d, nil
}

func (doc *gnpyNetwork) connect() error {
	byUID := map[scalar]*gnpyElement{}
	var uids []string
	for i, e := range doc.Elements {
		if e == nil || e.UID == "" || byUID[e.UID] != nil {
			return faultAt(fmt.Sprint("element ", i+1), "its uid is missing or repeated")
		}
		byUID[e.UID], uids = e, append(uids, string(e.UID))
	}
	seen := map[[2]scalar]bool{}
	for i, c := range doc.Connections {
		for _, uid := range []scalar{c.From, c.To} {
			if byUID[uid] == nil {
				return faultAt(fmt.Sprint("connection ", i+1), "unknown element %q%s", uid, nearest.Hint(string(uid), uids))
			}
		}
		from, to := byUID[c.From], byUID[c.To]
		if !seen[[2]scalar{c.From, c.To}] {
			seen[[2]scalar{c.From, c.To}], from.next = true, append(from.next, to)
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
func follow(start, e *gnpyElement, followed map[*gnpyElement]bool) (edge, error) {
	link := edge{place: fmt.Sprintf("the line from %q through %q", start.UID, e.UID), from: string(start.site.UID), km: new(0.0)}
	for ; e.site == nil; e = e.next[0] {
		place := fmt.Sprintf("element %q", e.UID)
		if len(e.next) != 1 || followed[e] {
			return link, faultAt(place, "a line must run from one ROADM to another, without ending, splitting or merging on the way")
		}
		if followed[e] = true; !e.is("Fiber") && !e.is("RamanFiber") && e.Params.Length == "" {
			continue
		}
		length, err := finite(string(e.Params.Length))
		factor, known := lengthUnits[strings.ToLower(string(cmp.Or(e.Params.Units, "km")))]
		if err != nil || !known || length < 0 {
			return link, faultAt(place, "%q %q is not a length", e.Params.Length, e.Params.Units)
		}
		*link.km = tidy(*link.km + length*factor)
	}
	link.to = string(e.site.UID)
	return link, nil
}

type gnpyRequests struct {
	Requests []struct {
		ID            scalar  `json:"request-id"`
		Source        scalar  `json:"source"`
		Destination   scalar  `json:"destination"`
		Bidirectional bool    `json:"bidirectional"`
		Route         present `json:"explicit-route-objects"`
		Constraints   struct {
			Bandwidth struct {
				Bits  scalar     `json:"path_bandwidth"`
				Slots []gnpySlot `json:"effective-freq-slot"`
			} `json:"te-bandwidth"`
		} `json:"path-constraints"`
	} `json:"path-request"`
	Synchronization []present `json:"synchronization"`
}

type gnpySlot struct {
	N scalar `json:"N"`
	M scalar `json:"M"`
}

func readGNPyRequests(f *file, isDirected bool) ([]demand, error) {
	var doc gnpyRequests
	if err := decodeJSON(f, &doc); err != nil {
		return nil, err
	}
	var demands []demand
	ignored := len(doc.Synchronization)
	for _, r := range doc.Requests {
		place := fmt.Sprintf("request %q", r.ID)
		bits, err := finite(string(r.Constraints.Bandwidth.Bits))
		if err != nil {
			return nil, faultAt(place, "path_bandwidth: %v", err)
		}
		d := demand{place: place, id: string(r.ID), source: string(r.Source), target: string(r.Destination), gbps: bits / 1e9}
		if demands = append(demands, d); r.Bidirectional && isDirected {
			d.id, d.source, d.target = d.id+"-back", d.target, d.source
			demands = append(demands, d)
		}
		if bool(r.Route) || slices.ContainsFunc(r.Constraints.Bandwidth.Slots, func(s gnpySlot) bool { return s != gnpySlot{} }) {
			ignored++
		}
	}
	f.tally(ignored, "constraint", "ignored %s on routes, disjointness or frequency")
	return demands, nil
}
