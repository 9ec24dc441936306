package model

// Demands whose routes must be disjoint. A risk is what one failure takes out: a node, a link, or a
// shared-risk group of links. Risks are numbered in that order, with the nodes below 0.

import (
	"math"
	"slices"

	"symfree/internal/problem/schema"
)

// A Tie binds a free demand to another. No two demands have more than one.
type Tie struct {
	With   int32
	legs   bool // they are those of one connection, so both are blocked or neither
	byNode bool
	shared [2]int32 // the risks of the nodes that are ends of both; else 0
	// counted is the signature of the risks that they may not share, if signatures are exact, and else all ones.
	counted signature
	exact   bool
}

// A signature has a bit for each of some risks. On a large network, several have the same.
type signature [4]uint64

func (s *signature) add(risk int32) { s[uint8(risk)/64] |= 1 << (uint8(risk) % 64) }

func (s *signature) has(risk int32) bool { return s[uint8(risk)/64]>>(uint8(risk)%64)&1 != 0 }

// An exposure is the risks of a route.
type exposure struct {
	signature         // without the nodes, unless it is exact: two paths of a connection always share some
	risks     []int32 // rising
	nodes     int     // how many of them are
}

func (t *Tie) counts(risk int32) bool {
	return risk >= 0 || t.byNode && risk != t.shared[0] && risk != t.shared[1]
}

// Allows reports whether the two demands may take these routes.
func (t *Tie) Allows(own, other *Route) bool {
	if own.Blocks() || other.Blocks() {
		return !t.legs || own.Blocks() == other.Blocks()
	}
	a, b, c := &own.exposure.signature, &other.exposure.signature, &t.counted
	apart := a[0]&b[0]&c[0]|a[1]&b[1]&c[1]|a[2]&b[2]&c[2]|a[3]&b[3]&c[3] == 0
	if t.exact || apart && !t.byNode {
		return apart
	}
	return t.compare(own.exposure, other.exposure)
}

// compare is [Tie.Allows] where signatures do not tell.
func (t *Tie) compare(own, other *exposure) bool {
	for _, risk := range own.risks[own.nodes:] {
		if other.has(risk) && slices.Contains(other.risks[other.nodes:], risk) {
			return false
		}
	}
	for a, b := 0, 0; t.byNode && a < own.nodes && b < other.nodes; {
		switch risk := own.risks[a]; {
		case risk > other.risks[b]:
			b++
		case risk == other.risks[b] && t.counts(risk):
			return false
		default:
			a++
		}
	}
	return true
}

// forbids reports whether the tie keeps its demand from a risk, beside the other's route.
func (t *Tie) forbids(risk int32, other *Route) bool {
	if other.Blocks() || !t.counts(risk) || (t.exact || risk >= 0) && !other.exposure.has(risk) {
		return false
	}
	if t.exact {
		return true
	}
	_, found := slices.BinarySearch(other.exposure.risks, risk)
	return found
}

// An exposer holds the risks of each link: its ends, itself and its shared-risk groups.
type exposer struct {
	byLink       [][]int32
	least, limit int32 // of all risks
}

func (e *exposer) exposure(links []int32) *exposure {
	x := new(exposure)
	for _, l := range links {
		x.risks = append(x.risks, e.byLink[l]...)
	}
	slices.Sort(x.risks)
	x.risks = slices.Clip(slices.Compact(x.risks))
	x.nodes, _ = slices.BinarySearch(x.risks, 0)
	for _, r := range x.risks {
		if r >= 0 || e.exact() {
			x.add(r)
		}
	}
	return x
}

// exact reports whether each risk has a bit of its own.
func (e *exposer) exact() bool { return e.limit-e.least <= 64*int32(len(signature{})) }

func (e *exposer) sign(t *Tie) {
	t.exact = e.exact()
	if !t.exact {
		t.counted = signature{math.MaxUint64, math.MaxUint64, math.MaxUint64, math.MaxUint64}
	}
	for r := e.least; t.exact && r < e.limit; r++ {
		if t.counts(r) {
			t.counted.add(r)
		}
	}
}

func newExposer(g *schema.Network) *exposer {
	links := int32(len(g.Ends))
	e := &exposer{byLink: make([][]int32, links), least: -int32(len(g.Names)), limit: links + int32(len(g.RiskLinks))}
	for l, ends := range g.Ends {
		e.byLink[l] = []int32{^ends[0], ^ends[1], int32(l)}
		for _, group := range g.Risks[l] {
			e.byLink[l] = append(e.byLink[l], links+group)
		}
	}
	return e
}

// layTies binds two demands by one tie, however many groups they share. So whoever keeps
// that tie keeps all that is asked of the two.
func (m *Model) layTies() {
	p := m.Posed()
	if len(p.Ties) == 0 {
		return
	}
	byNode := make(map[[2]int]bool, len(p.Ties)) // which asks all that by link does
	for _, t := range p.Ties {
		byNode[[2]int{t.A, t.B}] = byNode[[2]int{t.A, t.B}] || t.ByNode
	}
	m.Ties, m.exposer = make([][]Tie, len(p.Demands)), newExposer(p.Network())
	for _, t := range p.Ties {
		strict, first := byNode[[2]int{t.A, t.B}]
		if !first {
			continue
		}
		delete(byNode, [2]int{t.A, t.B})
		tie := Tie{With: int32(t.B), legs: t.Whole, byNode: strict}
		for n, end := range p.Connection(t.A).Ends {
			if slices.Contains(p.Connection(t.B).Ends[:], end) {
				tie.shared[n] = ^end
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
		if t := &m.Ties[i][n]; slices.ContainsFunc(m.exposer.byLink[link], func(r int32) bool { return t.forbids(r, other(t.With)) }) {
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
