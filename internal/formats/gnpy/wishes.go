package gnpy

// What a request asks for beyond its rate: nodes to pass, a place in the spectrum, and others to keep apart from.

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"symfree/internal/formats/draft"
	"symfree/internal/formats/grid"
	"symfree/internal/formats/input"
	"symfree/internal/formats/naming"
	"symfree/internal/formats/number"
	"symfree/rsa"
)

type routeObject struct {
	Index input.Scalar `json:"index"`
	Usage input.Scalar `json:"explicit-route-usage"`
	Hop   struct {
		Node input.Scalar `json:"node-id"`
	} `json:"num-unnum-hop"`
}

// include gives a request the elements that its route includes, in the order of their indices.
func (r *request) include(objects []routeObject) {
	index := func(o routeObject) float64 {
		n, _ := number.Finite(string(o.Index)) // without one, the order is the file's
		return n
	}
	slices.SortStableFunc(objects, func(a, b routeObject) int { return cmp.Compare(index(a), index(b)) })
	for _, o := range objects {
		if strings.Contains(string(o.Usage), "exclude") {
			r.excludes = true
		} else if o.Hop.Node != "" {
			r.route = append(r.route, string(o.Hop.Node))
		}
	}
}

// findVia makes via nodes of a route, and returns its elements that are no nodes, such as amplifiers.
func (r *request) findVia(names *naming.Index) (others []string) {
	for _, element := range r.route {
		if node, known := findNode(names, element); known {
			r.Via = append(r.Via, node)
		} else {
			others = append(others, element)
		}
	}
	r.Via = slices.Compact(r.Via) // a transceiver and its ROADM
	return others
}

// findNode also knows a ROADM in a network that is not GNPy's, and so has no prefixes.
func findNode(names *naming.Index, element string) (string, bool) {
	if node, known := names.Lookup(element); known {
		return node, true
	}
	return names.Lookup(strings.TrimPrefix(element, "roadm "))
}

type frequencySlot struct {
	N input.Scalar `json:"N"`
	M input.Scalar `json:"M"`
}

// stated returns "" for the "null" that older files have in quotes.
func stated(s input.Scalar) input.Scalar {
	if number.IsBlank(string(s)) {
		return ""
	}
	return s
}

// tune fixes the width of a request that states each M, and its place if it states each N
// too. Several slots must adjoin, since a connection has one block.
func (r *request) tune(slots []frequencySlot, origin grid.Origin) error {
	for i := range slots {
		slots[i] = frequencySlot{stated(slots[i].N), stated(slots[i].M)}
	}
	slots = slices.DeleteFunc(slots, func(s frequencySlot) bool { return s == frequencySlot{} })
	width, placed, low, high := 0.0, 0, math.Inf(1), math.Inf(-1)
	for _, s := range slots {
		n, nErr := gridNumber("N", s.N, -rsa.MaxSlot, rsa.MaxSlot)
		m, mErr := gridNumber("M", s.M, 1, rsa.MaxWidth)
		if err := cmp.Or(nErr, mErr); err != nil {
			return err
		}
		r.untuned = r.untuned || s.M == ""
		width += float64(m)
		if s.N != "" {
			centre := origin.OfN(n)
			placed, low, high = placed+1, min(low, centre-float64(m)/2), max(high, centre+float64(m)/2)
		}
	}
	if r.untuned || width == 0 {
		return nil
	}
	r.FixedSlots = int(width)
	if placed < len(slots) || high-low != width {
		r.untuned = placed > 0
		return nil
	}
	block := grid.Cover(low, high)
	if block.First < 1 {
		return fmt.Errorf("its N and M lie below slot 1, which begins at %v THz; lower --grid-start", grid.THz(int(origin)))
	}
	r.FirstSlot, r.FixedSlots, r.widened = block.First, block.Last-block.First+1, block.Widened
	return nil
}

// gridNumber reads an N or an M. One that is left open is 0.
func gridNumber(name string, text input.Scalar, least, most float64) (int, error) {
	if text == "" {
		return 0, nil
	}
	value, err := number.Finite(string(text))
	if err != nil || value != math.Trunc(value) || value < least || value > most {
		return 0, fmt.Errorf("%s is %.40q; it must be a whole number from %.0f to %.0f", name, text, least, most)
	}
	return int(value), nil
}

type synchronization struct {
	Vector struct {
		Disjointness input.Scalar   `json:"disjointness"`
		IDs          []input.Scalar `json:"request-id-number"`
	} `json:"svec"`
}

// tie makes a group of the requests of each vector. GNPy itself keeps only links apart, so its
// files may ask for nodes too where the routes rule that out; such a group goes by link.
func tie(f *input.File, vectors []synchronization, requests []request, names *naming.Index) error {
	ids := make([]string, len(requests))
	for i, r := range requests {
		ids[i] = r.ID
	}
	index := naming.NewIndex(ids)
	var relaxed []string
	for n, v := range vectors {
		place := fmt.Sprint("synchronization ", n+1)
		var members []*request
		for _, name := range v.Vector.IDs {
			id, err := index.Find("request", string(name))
			if err != nil {
				return input.FaultAt(place, "%v", err)
			}
			if r := &requests[index.Exact[id]]; !slices.Contains(members, r) {
				members = append(members, r)
			}
			if len(members) > rsa.MaxGroup {
				return input.FaultAt(place, "it passes the limit of %d requests", rsa.MaxGroup)
			}
		}
		by := draft.KindIn(string(v.Vector.Disjointness))
		if by == "" && v.Vector.Disjointness != "" {
			return input.FaultAt(place, "its disjointness %.40q is none of node, link and srlg", v.Vector.Disjointness)
		}
		mustMeet := by == rsa.ByNode && meet(members, names)
		for _, r := range members {
			if mustMeet {
				by, relaxed = rsa.ByLink, append(relaxed, r.ID)
			}
			r.Ties = append(r.Ties, draft.Tie{Group: place, By: by})
		}
	}
	f.List(relaxed, "kept the requests %s disjoint by link only, as their routes name the same node")
	return nil
}

// meet reports whether one of the requests must pass a node that another ends at or passes too.
func meet(requests []*request, names *naming.Index) bool {
	visits, passed := map[string]int{}, map[string]bool{}
	for _, r := range requests {
		source, _ := names.Lookup(r.Source)
		target, _ := names.Lookup(r.Target)
		visits[source]++
		visits[target]++
		for _, element := range r.route {
			if node, known := findNode(names, element); known && node != source && node != target {
				visits[node]++
				passed[node] = true
			}
		}
	}
	for node := range passed {
		if visits[node] > 1 {
			return true
		}
	}
	return false
}
