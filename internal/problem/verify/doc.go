// Package verify checks plans, claims and certificates. It shares no code with the search, so
// that a fault there cannot hide itself: it reads the definitions of package schema, and has its
// own test of disjointness, its own search for cheap routes, and no need to deal fibres.
//
// A problem comes with its k candidates, and with the paths of pins that name none. They are
// part of the question. Every path of a result is walked again, and held to its connection's limits.
package verify
