package rsa

// Paths that must be disjoint: the two of a protected connection, and the working paths of a group.

import (
	"fmt"
	"slices"
)

// A Tie is two entries of [Problem].Demands whose paths must be disjoint. A is below B.
type Tie struct {
	A, B   int
	ByNode bool
	// Whole says that they are the working path and the backup of one connection, and
	// so are carried together or not at all.
	Whole bool
}

// The legs of a connection.
const working, backup = 0, 1

func (d *Demand) leg() int {
	if d.Backup {
		return backup
	}
	return working
}

// pin returns the pin of one leg of a connection, or nil.
func (c *Connection) pin(leg int) *Pin {
	if leg == backup && c.Pin != nil {
		return c.Pin.Backup
	}
	return c.Pin
}

// absent is the position of a leg that has no demand.
const absent = -1

// positions maps a connection's position in the instance to those of its legs among the demands.
func (p *Problem) positions() [][2]int {
	position := slices.Repeat([][2]int{{absent, absent}}, len(p.Instance.Connections))
	for i, d := range p.Demands {
		position[d.Connection][d.leg()] = i
	}
	return position
}

// allTies returns the ties between all demands, the pinned ones too.
func (p *Problem) allTies() (ties []Tie) {
	if !p.constrained {
		return nil
	}
	position := p.positions()
	tie := func(a, b int, by Disjointness, whole bool) {
		if a != absent && b != absent {
			ties = append(ties, Tie{min(a, b), max(a, b), by == ByNode, whole})
		}
	}
	for n, legs := range position {
		tie(legs[working], legs[backup], p.Instance.Connections[n].Protection, true)
	}
	for _, group := range p.Instance.Disjoint {
		for n, a := range group.Connections {
			for _, b := range group.Connections[:n] {
				tie(position[p.ids[a]][working], position[p.ids[b]][working], group.By, false)
			}
		}
	}
	return ties
}

// paired reports whether a demand and the next are the two free legs of one connection.
func (p *Problem) paired(i int) bool {
	return i+1 < p.Free && p.Demands[i+1].Connection == p.Demands[i].Connection
}

func (p *Problem) ends(demand int) ends { return p.g.endsOf(p.connection(demand)) }

// checkTies returns the first fault of some ties, given the links of each demand's path.
func (p *Problem) checkTies(ties []Tie, links func(demand int) []int32) error {
	for _, t := range ties {
		shared := p.g.shared(p.ends(t.A), links(t.A), p.ends(t.B), links(t.B), t.ByNode)
		switch a, b := p.connection(t.A).ID, p.connection(t.B).ID; {
		case len(shared) == 0:
		case t.Whole:
			return fmt.Errorf("connection %q and its backup share %s", a, p.g.describe(shared[0]))
		default:
			return fmt.Errorf("%q and %q must be disjoint, and share %s", a, b, p.g.describe(shared[0]))
		}
	}
	return nil
}

// alike reports whether a protected connection's two paths can change places.
func (p *Problem) alike(connection int) bool {
	c := &p.Instance.Connections[connection]
	return c.Pin == nil && len(c.Via) == 0 && !p.grouped[connection]
}
