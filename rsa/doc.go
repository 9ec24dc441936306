// Package rsa states the routing and spectrum assignment problem and checks its
// answers.
//
// An [Instance] is what a user writes: a network and its connections.
// [NewProblem] gives each connection its candidate paths and widths, and puts
// the connections in priority order. A search returns a [Plan], which
// [Problem.Result] spells out as a [Result].
//
// [Verify] checks a result against its instance. It shares no code with the
// search, so that a fault there cannot hide itself.
//
// This package is the public face of three below symfree/internal/problem: schema has the data,
// routes finds paths, and verify checks.
package rsa
