package rsa

import "strings"

// Format is the version of the instance, result and modulation table files.
const Format = 1

// An Instance is a network and the connections to plan on it.
type Instance struct {
	Format int    `json:"format"`
	Name   string `json:"name,omitempty"`
	// Directed gives each link, from Source to Target, a spectrum of its own.
	// Otherwise a connection holds its slots in both directions.
	Directed    bool         `json:"directed"`
	Nodes       []string     `json:"nodes"`
	Links       []Link       `json:"links"`
	Connections []Connection `json:"connections,omitzero"`
	Guard       Guard        `json:"guard,omitzero"`
	// Modulation turns Gbps into slots. Nil means the built-in table "hops".
	Modulation *Modulation   `json:"modulation,omitempty"`
	Reserved   []Reservation `json:"reserved,omitempty"`
	// Capacity is the number of slots a link has. Zero means no limit.
	Capacity int `json:"capacity,omitzero"`
	// Traffic records how [Generate] drew the connections, if it did.
	Traffic Traffic `json:"traffic,omitzero"`
}

// A Link is a fibre between two nodes.
type Link struct {
	Source string   `json:"source"`
	Target string   `json:"target"`
	Km     *float64 `json:"km,omitempty"` // nil when unknown
}

// A Connection asks for spectrum between two nodes. It has exactly one of Gbps,
// Slots and Paths; or Gbps with Paths that state no width.
type Connection struct {
	ID       string  `json:"id"`
	Source   string  `json:"source"`
	Target   string  `json:"target"`
	Gbps     float64 `json:"gbps,omitzero"`
	Slots    int     `json:"slots,omitzero"`
	Paths    []Path  `json:"paths,omitempty"`
	Priority float64 `json:"priority,omitzero"`
	Pin      *Pin    `json:"pin,omitempty"`
	// ChannelSlots rounds the width of Gbps up to whole channels of so many slots.
	ChannelSlots int `json:"channel_slots,omitzero"`
}

// A Path is a candidate path that the instance spells out, with its width.
type Path struct {
	Nodes []string `json:"nodes"`
	Slots int      `json:"slots,omitzero"` // 0 where the connection has a rate
}

// A Pin fixes the path and first slot of a connection that must not move.
type Pin struct {
	Path      []string `json:"path"`
	FirstSlot int      `json:"first_slot"`
}

// Guard holds the free slots that neighbouring blocks on a link keep between them.
type Guard struct {
	Default int         `json:"default"`
	Pairs   []GuardPair `json:"pairs,omitempty"`
}

// A GuardPair replaces the default guard band between two connections.
type GuardPair struct {
	A     string `json:"a"`
	B     string `json:"b"`
	Slots int    `json:"slots"`
}

// A Reservation takes the slots First to Last out of use. Blocks keep the
// default guard band from it, since it may be lit.
type Reservation struct {
	First int       `json:"first"`
	Last  int       `json:"last"`
	Links []LinkRef `json:"links,omitempty"` // empty means every link
}

// A LinkRef names a link by its ends.
type LinkRef struct {
	Source string `json:"source"`
	Target string `json:"target"`
}

// An InputError is a fault in what the user supplied.
type InputError struct {
	File  string // empty when the input came from no file
	Place string // a line, a field or a name; empty for the whole input
	Cause string
}

func (e *InputError) Error() string {
	var parts []string
	for _, part := range []string{e.File, e.Place, e.Cause} {
		if part != "" {
			parts = append(parts, part)
		}
	}
	return strings.Join(parts, ": ")
}
