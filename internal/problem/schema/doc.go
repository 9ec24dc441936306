// Package schema states the problem and its answers as plain data: instances, parameters,
// problems, plans and results, what makes each well formed, and how they are read and
// written. It finds no path and checks no plan; the packages routes and verify beside it do.
//
// Package rsa publishes most of these types by aliases, and with them their exported fields and
// methods. What only the project needs is therefore a function, or a method of [Problem] or [Network].
package schema
