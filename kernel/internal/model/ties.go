package model

// Demands whose routes must be disjoint. Each of their routes lists its hazards: what it
// must not share. Those are numbered with the nodes below 0, then the links, then the risks.

import (
	"math"
	"slices"
)

// A Tie binds a free demand to another.
type Tie struct {
	With int32
	// Whole says that they are the two paths of one connection. Then both are blocked, or neither.
	Whole  bool
	byNode bool
	shared [2]int32 // the hazards of the nodes that are ends of both; else 0
	// counted is the signature of the hazards that they may not share, if signatures are exact, and else all ones.
	counted signature
	exact   bool
}

// A signature has a bit for each of some hazards. On a large network, several have the same.
type signature [4]uint64

func (s *signature) add(hazard int32) { s[uint8(hazard)/64] |= 1 << (uint8(hazard) % 64) }

// An exposure is the hazards of a route.
type exposure struct {
	signature
	hazards []int32 // rising
}

func (t *Tie) counts(hazard int32) bool {
	return hazard >= 0 || t.byNode && hazard != t.shared[0] && hazard != t.shared[1]
}

// Allows reports whether the two demands may take these routes.
func (t *Tie) Allows(own, other *Route) bool {
	if own.Blocks() || other.Blocks() {
		return !t.Whole || own.Blocks() == other.Blocks()
	}
	a, b, c := &own.exposure.signature, &other.exposure.signature, &t.counted
	if a[0]&b[0]&c[0]|a[1]&b[1]&c[1]|a[2]&b[2]&c[2]|a[3]&b[3]&c[3] == 0 {
		return true
	}
	return !t.exact && !slices.ContainsFunc(own.exposure.hazards, func(h int32) bool { return t.forbids(h, other) })
}

// forbids reports whether the tie keeps its demand from a hazard, beside the other's route.
func (t *Tie) forbids(hazard int32, other *Route) bool {
	if other.Blocks() || !t.counts(hazard) || other.exposure.signature[uint8(hazard)/64]>>(uint8(hazard)%64)&1 == 0 {
		return false
	}
	return t.exact || slices.Contains(other.exposure.hazards, hazard)
}

// An exposer holds the hazards of each link: its ends, itself and its risks.
type exposer struct {
	byLink       [][]int32
	least, limit int32 // of all hazards
}

func (e *exposer) exposure(links []int32) *exposure {
	x := new(exposure)
	for _, l := range links {
		x.hazards = append(x.hazards, e.byLink[l]...)
	}
	slices.Sort(x.hazards)
	x.hazards = slices.Clip(slices.Compact(x.hazards))
	for _, h := range x.hazards {
		x.add(h)
	}
	return x
}

func (e *exposer) sign(t *Tie) {
	if t.exact = e.limit-e.least <= 64*int32(len(t.counted)); !t.exact {
		t.counted = signature{math.MaxUint64, math.MaxUint64, math.MaxUint64, math.MaxUint64}
	}
	for h := e.least; t.exact && h < e.limit; h++ {
		if t.counts(h) {
			t.counted.add(h)
		}
	}
}

func (m *Model) layTies() {
	p, in := m.Problem, m.Problem.Instance
	if len(p.Ties) == 0 {
		return
	}
	node, risk := make(map[string]int32, len(in.Nodes)), map[string]int32{}
	for n, name := range in.Nodes {
		node[name] = ^int32(n)
	}
	byLink := make([][]int32, m.Links)
	m.Ties = make([][]Tie, len(p.Demands))
	for l, link := range in.Links {
		byLink[l] = []int32{node[link.Source], node[link.Target], int32(l)}
		for _, name := range link.RiskNames() {
			if risk[name] == 0 {
				risk[name] = int32(m.Links + len(risk))
			}
			byLink[l] = append(byLink[l], risk[name])
		}
	}
	m.exposer = &exposer{byLink, -int32(len(in.Nodes)), int32(m.Links + len(risk))}
	for _, t := range p.Ties {
		a, b := &in.Connections[p.Demands[t.A].Connection], &in.Connections[p.Demands[t.B].Connection]
		tie := Tie{With: int32(t.B), Whole: t.Whole, byNode: t.ByNode}
		for n, end := range []string{a.Source, a.Target} {
			if end == b.Source || end == b.Target {
				tie.shared[n] = node[end]
			}
		}
		m.exposer.sign(&tie)
		m.Ties[t.A] = append(m.Ties[t.A], tie)
		tie.With = int32(t.A)
		m.Ties[t.B] = append(m.Ties[t.B], tie)
	}
}

// Tied reports whether demand i has ties.
func (m *Model) Tied(i int) bool { return m.Ties != nil && len(m.Ties[i]) > 0 }

// Admits reports whether demand i may take a route, beside those that other gives the demands
// that it is tied to. Where that gives nil, the tie is not looked at.
func (m *Model) Admits(i int, r *Route, other func(j int32) *Route) bool {
	for n := 0; m.Ties != nil && n < len(m.Ties[i]); n++ {
		t := &m.Ties[i][n]
		if theirs := other(t.With); theirs != nil && !t.Allows(r, theirs) {
			return false
		}
	}
	return true
}

// Crosses reports whether a link would break a tie of demand i, to the routes that other gives.
func (m *Model) Crosses(i int, link int32, other func(j int32) *Route) bool {
	for n := range m.Ties[i] {
		if t := &m.Ties[i][n]; slices.ContainsFunc(m.exposer.byLink[link], func(h int32) bool { return t.forbids(h, other(t.With)) }) {
			return true
		}
	}
	return false
}

// RouteOf returns a demand's route, as [Model.Admits] asks.
func (p Placement) RouteOf(i int32) *Route { return p.Route[i] }

// tie returns the one that binds demand i to demand j, or nil.
func (m *Model) tie(i, j int32) *Tie {
	if n := slices.IndexFunc(m.Ties[i], func(t Tie) bool { return t.With == j }); n >= 0 {
		return &m.Ties[i][n]
	}
	return nil
}
