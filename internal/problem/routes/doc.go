// Package routes finds the routes of a problem: the k candidates of each connection, with its
// limits, via nodes, backup and groups; the paths of pins; and the cheapest routes under
// dual prices. It also turns a plan into blocks, with their fibres, and into assignments.
//
// The search stands on this package. The verifier does not.
package routes
