package model

// Demands whose routes must be disjoint. Each of their routes lists its hazards: what it
// must not share. Those are numbered with the nodes below 0, then the links, then the risks.

import (
	"slices"

	"symfree/rsa"
)

// A Tie binds a free demand to another.
type Tie struct {
	With int32
	// Whole says that they are the two paths of one connection. Then both are blocked, or neither.
	Whole  bool
	byNode bool
	shared [2]int32 // the hazards of the nodes that are ends of both; else 0
}

// Allows reports whether the two demands may take these routes.
func (t *Tie) Allows(own, other *Route) bool {
	if own.Blocks() || other.Blocks() {
		return !t.Whole || own.Blocks() == other.Blocks()
	}
	for a, b := own.hazards, other.hazards; len(a) > 0 && len(b) > 0; {
		switch x, y := a[len(a)-1], b[len(b)-1]; {
		case !t.byNode && (x < 0 || y < 0):
			return true
		case x > y:
			a = a[:len(a)-1]
		case x < y:
			b = b[:len(b)-1]
		case x >= 0 || x != t.shared[0] && x != t.shared[1]:
			return false
		default:
			a = a[:len(a)-1]
		}
	}
	return true
}

// An exposer holds the hazards of each link: its ends, itself and its risks.
type exposer [][]int32

func (e exposer) hazards(links []int32) (hazards []int32) {
	for _, l := range links {
		hazards = append(hazards, e[l]...)
	}
	slices.Sort(hazards)
	return slices.Clip(slices.Compact(hazards))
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
	m.exposer, m.Ties = make(exposer, m.Links), make([][]Tie, len(p.Demands))
	for l, link := range in.Links {
		m.exposer[l] = []int32{node[link.Source], node[link.Target], int32(l)}
		for _, name := range link.RiskNames() {
			if risk[name] == 0 {
				risk[name] = int32(m.Links + len(risk))
			}
			m.exposer[l] = append(m.exposer[l], risk[name])
		}
	}
	for _, t := range p.Ties {
		a, b := &in.Connections[p.Demands[t.A].Connection], &in.Connections[p.Demands[t.B].Connection]
		tie := Tie{With: int32(t.B), Whole: t.Whole, byNode: t.ByNode}
		for n, end := range []string{a.Source, a.Target} {
			if end == b.Source || end == b.Target {
				tie.shared[n] = node[end]
			}
		}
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
	return slices.ContainsFunc(m.Ties[i], func(t Tie) bool {
		return slices.ContainsFunc(m.exposer[link], func(h int32) bool {
			_, shared := slices.BinarySearch(other(t.With).hazards, h)
			return shared && (h >= 0 || t.byNode && h != t.shared[0] && h != t.shared[1])
		})
	})
}

// RouteOf returns a demand's route, as [Model.Admits] asks.
func (p Placement) RouteOf(i int32) *Route { return p.Route[i] }

// Legs returns how many demands from i on belong to one connection: 2 at a free working
// path with a free backup, 0 at that backup, and else 1.
func (m *Model) Legs(i int) int {
	if !m.Tied(i) || !m.Ties[i][0].Whole {
		return 1
	}
	return int(m.Ties[i][0].With) - i + 1
}

// FirstRoutes returns those that demand i may take if it has low priority: its first, and one that blocks it.
func (m *Model) FirstRoutes(i int) []Route {
	if m.Blocking && i < m.Free {
		return m.Routes[i][:rsa.BlockedRoute+1]
	}
	return m.Routes[i][:1]
}

// Choices calls visit with each way to route the connection that begins at demand i, on all
// its routes or only the first. The backup is nil if there is none. Of two pairs that differ
// only in which path is the backup, it gives one.
func (m *Model) Choices(i int, all bool, visit func(work, backup *Route)) {
	routes := m.FirstRoutes
	if all {
		routes = func(i int) []Route { return m.Routes[i] }
	}
	works := routes(i)
	if m.Legs(i) == 1 {
		for a := range works {
			visit(&works[a], nil)
		}
		return
	}
	among := func(list []Route, r *Route) bool {
		return slices.ContainsFunc(list, func(o Route) bool { return o.Slots == r.Slots && slices.Equal(o.Links, r.Links) })
	}
	backups := routes(i + 1)
	for a := range works {
		mirrored := among(backups, &works[a])
		for b := range backups {
			if m.Ties[i][0].Allows(&works[a], &backups[b]) && (!mirrored || !among(works[:a], &backups[b])) {
				visit(&works[a], &backups[b])
			}
		}
	}
}
