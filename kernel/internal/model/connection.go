package model

import (
	"slices"

	"symfree/rsa"
)

// A Connection is the demands that are carried or blocked as one: a working leg, and perhaps a
// backup. A pinned leg is never chosen for, so it stands alone, and so does the free leg beside it.
type Connection struct {
	Working, Backup int32 // demands; Backup is NoBackup if there is none
	Worth           int32 // the traffic that is lost by blocking it
	Tie             *Tie  // keeps the backup from the working leg; nil without one
}

// NoBackup is the backup of a connection that has none.
const NoBackup = -1

// Protected reports whether the connection has a backup.
func (c *Connection) Protected() bool { return c.Backup != NoBackup }

// Legs returns its demands: the working leg, and then any backup.
func (c *Connection) Legs() []int32 {
	if c.Protected() {
		return []int32{c.Working, c.Backup}
	}
	return []int32{c.Working}
}

// Routes returns those of its legs in a routing. The second is nil without a backup.
func (c *Connection) Routes(routing []*Route) (routes [2]*Route) {
	for n, i := range c.Legs() {
		routes[n] = routing[i]
	}
	return routes
}

func (m *Model) layConnections() {
	p := m.Posed()
	m.Connections, m.connectionOf = make([]Connection, 0, len(p.Demands)), make([]int32, len(p.Demands))
	add := func(legs ...int) {
		c := Connection{Working: int32(legs[0]), Backup: NoBackup, Worth: int32(p.Demands[legs[0]].Worth)}
		if len(legs) == 2 {
			c.Backup, c.Tie = int32(legs[1]), m.tie(c.Working, int32(legs[1]))
		}
		for _, i := range legs {
			m.connectionOf[i] = int32(len(m.Connections))
		}
		m.Connections = append(m.Connections, c)
	}
	for _, legs := range p.FreeConnections {
		add(legs...)
	}
	for i := m.Free; i < len(p.Demands); i++ {
		add(i)
	}
}

// ConnectionOf returns the connection that demand i is a leg of.
func (m *Model) ConnectionOf(i int32) *Connection { return &m.Connections[m.connectionOf[i]] }

// ConnectionsOf returns the connections of the demands [from, to), which must not separate any two legs.
func (m *Model) ConnectionsOf(from, to int) []Connection {
	if from >= to {
		return nil
	}
	return m.Connections[m.connectionOf[from] : m.connectionOf[to-1]+1]
}

// FirstRoutes returns those that demand i may take if it has low priority: its first, and any that blocks it.
func (m *Model) FirstRoutes(i int32) []Route {
	routes := m.Routes[i]
	if len(routes) > rsa.BlockedRoute && routes[rsa.BlockedRoute].Blocks() {
		return routes[:rsa.BlockedRoute+1]
	}
	return routes[:1]
}

// Choices calls visit with each way to route a connection, on all its routes or only the
// first. The backup is nil if there is none. Of two pairs that differ only in which path is
// the backup, it gives one.
func (m *Model) Choices(c *Connection, all bool, visit func(working, backup *Route)) {
	routes := m.FirstRoutes
	if all {
		routes = func(i int32) []Route { return m.Routes[i] }
	}
	working := routes(c.Working)
	if !c.Protected() {
		for a := range working {
			visit(&working[a], nil)
		}
		return
	}
	among := func(list []Route, r *Route) bool {
		return slices.ContainsFunc(list, func(o Route) bool { return o.Slots == r.Slots && slices.Equal(o.Links, r.Links) })
	}
	backups := routes(c.Backup)
	for a := range working {
		mirrored := among(backups, &working[a])
		for b := range backups {
			if c.Tie.Allows(&working[a], &backups[b]) && (!mirrored || !among(working[:a], &backups[b])) {
				visit(&working[a], &backups[b])
			}
		}
	}
}

// Partner returns the demand that a tied one is bound to most closely: the other leg of its connection, or else one of a group.
func (m *Model) Partner(i int32) int32 {
	switch c := m.ConnectionOf(i); {
	case i == c.Backup:
		return c.Working
	case c.Protected():
		return c.Backup
	}
	return m.Ties[i][0].With
}
