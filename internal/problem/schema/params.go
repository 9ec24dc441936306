package schema

import (
	"cmp"
	"time"
)

// An Objective is what a plan minimises.
type Objective string

// The objectives.
const (
	MinMax  Objective = "min-max"  // the highest slot used
	MinFrag Objective = "min-frag" // free slots between blocks, less guard bands, over all links
	// MinBlocking is the traffic that is left out of the capacity: each blocked connection's
	// Gbps, rounded up, or without a rate the slots of its first path.
	MinBlocking Objective = "min-blocking"
)

// A Metric ranks the paths between two nodes.
type Metric string

// The metrics.
const (
	ByHops Metric = "hops" // then by km
	ByKm   Metric = "km"   // then by hops
)

// A Priority ranks connections, highest first. Ties fall to the default ranking.
type Priority string

// The priorities.
const (
	PriorityDefault  Priority = "default"  // the priority field, then width and hops on the first path
	PriorityGbps     Priority = "gbps"     // the bit rate
	PriorityDistance Priority = "distance" // km of the first path
	PriorityField    Priority = "field"    // the priority field alone; ties keep input order
)

// All is the [Params].C that asks for the best plan that can be found by any means.
const All = -1

// Params choose the problem and the space to search.
type Params struct {
	// K is the number of candidate paths of a connection, at least 1.
	K int
	// AutoK adds paths to those K where the link weights ask for them, and
	// makes the lower bound hold for any route.
	AutoK bool
	// C is the number of high-priority connections, or [All]. Zero is plain first fit.
	C          int
	Objective  Objective // default MinMax
	Metric     Metric    // default ByHops
	Priority   Priority  // default PriorityDefault
	Exhaustive bool      // prune nothing
	Seed       int64     // of the local search
}

// Validate returns the first fault of the parameters as an [InputError], or nil.
func (p Params) Validate() error {
	p = p.withDefaults()
	switch {
	case p.K < 1 || p.K > MaxK:
		return Invalid("k", "it is %d, and must be from 1 to %d", p.K, MaxK)
	case p.C < All:
		return Invalid("c", "it is %d, and must be 0 or more, or all", p.C)
	case p.Objective != MinMax && p.Objective != MinFrag && p.Objective != MinBlocking:
		return Invalid("objective", "%q is unknown; use min-max, min-frag or min-blocking", p.Objective)
	case p.Metric != ByHops && p.Metric != ByKm:
		return Invalid("metric", "%q is unknown; use hops or km", p.Metric)
	}
	switch p.Priority {
	case PriorityDefault, PriorityGbps, PriorityDistance, PriorityField:
		return nil
	}
	return Invalid("priority", "%q is unknown; use default, gbps, distance or field", p.Priority)
}

func (p Params) withDefaults() Params {
	p.Objective, p.Metric, p.Priority = cmp.Or(p.Objective, MinMax), cmp.Or(p.Metric, ByHops), cmp.Or(p.Priority, PriorityDefault)
	return p
}

// Limits end a search early. The zero value sets none.
type Limits struct {
	Time time.Duration
	// Turns is a budget of work over all threads, each turn about a millisecond
	// of one core. On one thread, a seed and a budget always give the same plan.
	Turns int64
}
