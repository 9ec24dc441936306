package schema

import (
	"cmp"
	"slices"
)

// A Problem is an instance made ready for search. Treat its fields as read-only.
// Links are numbered by their position in the instance.
type Problem struct {
	Instance *Instance
	Params   Params
	// Demands holds the connections in priority order, then the pinned ones. A protected
	// connection has two: its working path, and next its backup.
	Demands []Demand
	// Free counts the demands that are not pinned.
	Free int
	// Guards lists the pairs of demands whose guard band is given, each once.
	Guards []DemandPair
	// Reserved holds each link's reserved slots, in rising order. Ranges with no
	// more than the default guard band between them are joined.
	Reserved [][]Span
	// Ties lists the pairs of free demands whose paths must be disjoint, those of one connection
	// first. The first routes keep them all, except those of groups under [MinBlocking]. All
	// routes are disjoint from the pinned paths that they must be.
	Ties []Tie
	// Unserved is the worth of the connections that [MinBlocking] can give no route, and so no free demand.
	Unserved int

	// Package rsa publishes the fields above, so the others are reached by methods.
	g           *Network
	connections []Posed
	ids         map[string]int // position in the instance
	constrained bool           // some connection is not plain
	// priorityRatio, if not 0, is by how much the weights of priorities rise, as strict ones are too large.
	priorityRatio float64
}

// A Demand is a path and block that a connection needs, with its candidate routes.
type Demand struct {
	Connection int // position in the instance
	Routes     []Route
	PinnedSlot int // the first slot if it is pinned, and then it has one route; else 0
	Backup     bool
	Fibres     []int // those that its pin names, or has been given for good
	// Worth is what [MinBlocking] loses by blocking it. Of a connection's free demands, the first has it all.
	Worth int
}

// A Route is a path, as links from source to target, and the width it needs.
type Route struct {
	Links []int32
	Slots int

	rank int
}

// Ranked returns a route with its rank.
func Ranked(links []int32, slots, rank int) Route { return Route{links, slots, rank} }

// Rank returns the place of a route among its connection's paths, those out of reach included.
func Rank(r Route) int { return r.rank }

// BlockedRoute is the position, among the routes of every free demand under [MinBlocking], of the one that blocks it.
const BlockedRoute = 1

// A DemandPair is a guard band between two entries of [Problem].Demands.
type DemandPair struct{ A, B, Slots int }

// A Span is the slots from First to Last, counted from 1.
type Span struct {
	First int `json:"first"`
	Last  int `json:"last"`
}

// Pose validates an instance and its parameters, and returns their problem, as yet without
// routes. It has a demand for each connection, in the instance's order, and then one for each backup.
func Pose(in *Instance, params Params) (*Problem, error) {
	if err := params.Validate(); err != nil {
		return nil, err
	}
	g, err := newNetwork(in)
	if err != nil {
		return nil, err
	}
	ids, err := validate(in, g)
	if err != nil {
		return nil, err
	}
	p := &Problem{Instance: in, Params: params.withDefaults(), g: g, ids: ids}
	if err := cmp.Or(p.checkNeeds(), p.checkObjective(), p.indexReserved()); err != nil {
		return nil, err
	}
	p.poseConnections()
	if p.Params.Objective == MinBlocking && in.BlockingOrder == BlockByPriority {
		p.weighPriorities()
	}
	return p, nil
}

// Network returns the graph.
func (p *Problem) Network() *Network { return p.g }

// Open reports whether a demand may take any route, and not only its candidates.
func (p *Problem) Open(demand int) bool {
	return p.Params.AutoK && p.Demands[demand].PinnedSlot == 0 && len(p.Connection(demand).Paths) == 0
}

// Candidates counts the routes of a free demand that do not block it.
func (p *Problem) Candidates(demand int) int {
	if p.Params.Objective == MinBlocking {
		return len(p.Demands[demand].Routes) - 1
	}
	return len(p.Demands[demand].Routes)
}

// checkNeeds makes sure that the instance holds what the parameters rely on.
func (p *Problem) checkNeeds() error {
	in := p.Instance
	hasRate := func(c Connection) bool { return c.Gbps > 0 }
	switch {
	case p.Params.Priority == PriorityGbps && len(in.Connections) > 0 && !slices.ContainsFunc(in.Connections, hasRate):
		return Invalid("priority", "no connection has a rate in gbps to rank by")
	case p.Params.Metric == ByKm:
		return p.g.needLengths("the km metric")
	case p.Params.Priority == PriorityDistance:
		return p.g.needLengths("priority by distance")
	case slices.ContainsFunc(in.Connections, func(c Connection) bool { return c.Gbps > 0 && in.tableOf(&c).usesKm() }):
		return p.g.needLengths("a modulation table by reach")
	case slices.ContainsFunc(in.Connections, func(c Connection) bool { return c.MaxKm > 0 }):
		return p.g.needLengths("max_km")
	}
	return nil
}

// checkObjective refuses what the objective cannot be had with.
func (p *Problem) checkObjective() error {
	in, objective := p.Instance, p.Params.Objective
	matrix := slices.ContainsFunc(in.Guard.Pairs, func(pair GuardPair) bool { return pair.Slots != in.Guard.Default })
	switch {
	case objective == MinBlocking && in.Capacity == 0:
		return Invalid("objective", "min-blocking needs a capacity: the slots that a link has")
	case objective == MinBlocking && matrix:
		return Invalid("guard", "a guard matrix does not go with min-blocking; use one guard band for all")
	case matrix && p.g.Bundled():
		return Invalid("guard", "a guard matrix does not go with several fibres on a link; use one guard band for all")
	case objective == MinFrag && p.g.Bundled():
		return Invalid("objective", "min-frag does not go with several fibres on a link; use min-max or min-blocking")
	}
	return nil
}

// Busiest returns the highest load of a link, for each of its fibres, with every demand on
// its first route and widened by extra.
func (p *Problem) Busiest(extra int) int {
	load, most := make([]int, len(p.g.Ends)), 0
	for _, d := range p.Demands {
		for _, l := range d.Routes[0].Links {
			load[l] += d.Routes[0].Slots + extra
		}
	}
	for l, fibres := range p.g.Fibres {
		most = max(most, (load[l]+fibres-1)/fibres)
	}
	return most
}

// HighPriority returns how many demands the search reroutes and reorders: those of c connections.
func (p *Problem) HighPriority() int {
	if p.Params.C == All {
		return p.Free
	}
	return p.DemandsOf(p.Params.C)
}

// DemandsOf counts the free demands of the first c connections.
func (p *Problem) DemandsOf(c int) (n int) {
	if !p.constrained {
		return min(c, p.Free)
	}
	for ; c > 0 && n < p.Free; c-- {
		n += len(p.FreeLegs(p.Connection(n)))
	}
	return n
}

// ConnectionsOf counts the connections of the first n demands, which must be free.
func (p *Problem) ConnectionsOf(n int) (c int) {
	if !p.constrained {
		return n
	}
	for i := 0; i < n; c++ {
		i += len(p.FreeLegs(p.Connection(i)))
	}
	return c
}
