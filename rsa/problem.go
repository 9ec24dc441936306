package rsa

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

	g           *graph
	ids         map[string]int // position in the instance
	constrained bool           // some connection is not plain
	grouped     map[int]bool   // by connection
	unserved    map[int]Reason // by connection
}

// A Demand is a path and block that a connection needs, with its candidate routes.
type Demand struct {
	Connection int // position in the instance
	Routes     []Route
	PinnedSlot int // the first slot if it is pinned, and then it has one route; else 0
	Backup     bool
	Fibres     []int // those that its pin names, if it does
	// Worth is what [MinBlocking] loses by blocking it. Of a connection's free demands, the first has it all.
	Worth int

	avoid []hazard // of the pinned paths that it must be disjoint from
}

// A Route is a path, as links from source to target, and the width it needs.
type Route struct {
	Links []int32
	Slots int

	rank int // among the connection's paths, those out of reach included
}

// A DemandPair is a guard band between two entries of [Problem].Demands.
type DemandPair struct{ A, B, Slots int }

// A Span is the slots from First to Last, counted from 1.
type Span struct{ First, Last int }

// NewProblem validates an instance and finds its candidate paths. Faults are of
// type [InputError].
func NewProblem(in *Instance, params Params) (*Problem, error) {
	return new(PathCache).NewProblem(in, params)
}

// NewProblem is the package's [NewProblem], with paths from the cache.
func (pc *PathCache) NewProblem(in *Instance, params Params) (*Problem, error) {
	if err := params.Validate(); err != nil {
		return nil, err
	}
	g, err := newGraph(in)
	if err != nil {
		return nil, err
	}
	p := &Problem{Instance: in, Params: params.withDefaults(), g: g, grouped: map[int]bool{}, unserved: map[int]Reason{}}
	if p.ids, err = validate(in, g); err != nil {
		return nil, err
	}
	if err := cmp.Or(p.checkNeeds(), p.checkObjective(), p.indexReserved()); err != nil {
		return nil, err
	}
	pc.serve(g, p.Params.Metric, params.K)
	if err := p.findRoutes(pc); err != nil {
		return nil, err
	}
	p.rank()
	p.indexGuards()
	p.Ties = slices.DeleteFunc(p.allTies(), func(t Tie) bool { return t.B >= p.Free })
	if p.Params.Objective == MinBlocking {
		if err := p.allowBlocking(); err != nil {
			return nil, err
		}
	}
	if err := p.checkSize(); err != nil {
		return nil, err
	}
	return p, p.checkPins()
}

// checkNeeds makes sure that the instance holds what the parameters rely on.
func (p *Problem) checkNeeds() error {
	in := p.Instance
	hasRate := func(c Connection) bool { return c.Gbps > 0 }
	switch {
	case p.Params.Priority == PriorityGbps && len(in.Connections) > 0 && !slices.ContainsFunc(in.Connections, hasRate):
		return invalid("priority", "no connection has a rate in gbps to rank by")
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
		return invalid("objective", "min-blocking needs a capacity: the slots that a link has")
	case objective == MinBlocking && matrix:
		return invalid("guard", "a guard matrix does not go with min-blocking; use one guard band for all")
	case matrix && p.g.bundled():
		return invalid("guard", "a guard matrix does not go with several fibres on a link; use one guard band for all")
	case objective == MinFrag && p.g.bundled():
		return invalid("objective", "min-frag does not go with several fibres on a link; use min-max or min-blocking")
	}
	return nil
}

// rank sorts the demands by priority. A backup ranks as its working path does.
func (p *Problem) rank() {
	keys := make([][4]float64, len(p.Instance.Connections))
	for i, d := range slices.Backward(p.Demands) { // backups are last
		c, first, key := p.connection(i), d.Routes[0], &keys[d.Connection]
		*key = [4]float64{0, c.Priority, float64(first.Slots), float64(len(first.Links))}
		switch p.Params.Priority {
		case PriorityGbps:
			key[0] = c.Gbps
		case PriorityDistance:
			key[0], _ = p.g.km(first.Links)
		case PriorityField:
			*key = [4]float64{c.Priority}
		case PriorityDefault:
		}
	}
	slices.SortFunc(p.Demands, func(a, b Demand) int {
		return cmp.Or(min(a.PinnedSlot, 1)-min(b.PinnedSlot, 1),
			slices.Compare(keys[b.Connection][:], keys[a.Connection][:]), a.Connection-b.Connection, a.leg()-b.leg())
	})
}

// indexGuards gives a backup the guard bands of its connection.
func (p *Problem) indexGuards() {
	position, seen := p.positions(), map[[2]int]bool{}
	for _, pair := range p.Instance.Guard.Pairs {
		for _, a := range position[p.ids[pair.A]] {
			for _, b := range position[p.ids[pair.B]] {
				if key := unordered(a, b); key[0] != absent && !seen[key] {
					seen[key] = true
					p.Guards = append(p.Guards, DemandPair{key[0], key[1], pair.Slots})
				}
			}
		}
	}
}

// busiest returns the highest load of a link, for each of its fibres, with every demand on
// its first route and widened by extra.
func (p *Problem) busiest(extra int) int {
	load, most := make([]int, len(p.g.ends)), 0
	for _, d := range p.Demands {
		for _, l := range d.Routes[0].Links {
			load[l] += d.Routes[0].Slots + extra
		}
	}
	for l, fibres := range p.g.fibres {
		most = max(most, (load[l]+fibres-1)/fibres)
	}
	return most
}

// HighPriority returns how many demands the search reroutes and reorders: those of c connections.
func (p *Problem) HighPriority() int {
	if p.Params.C == All {
		return p.Free
	}
	return p.demandsOf(p.Params.C)
}

// demandsOf counts the free demands of the first c connections.
func (p *Problem) demandsOf(c int) int {
	n := min(c, p.Free)
	for i := 0; p.Ties != nil && i < n; i++ {
		if p.paired(i) {
			n = min(n+1, p.Free)
		}
	}
	return n
}

// connectionsOf counts the connections of the first n demands, which must be free.
func (p *Problem) connectionsOf(n int) int {
	c := n
	for i := 0; p.Ties != nil && i < n; i++ {
		if p.paired(i) {
			c--
		}
	}
	return c
}

// Narrow returns the same problem with another c and at most k routes for each demand.
func (p *Problem) Narrow(k, c int) *Problem {
	q := *p
	q.Params.K, q.Params.C, q.Params.AutoK = max(1, min(k, p.Params.K)), max(c, All), false
	if p.constrained { // whose candidates are not the first of a longer list
		if again, err := NewProblem(p.Instance, q.Params); err == nil {
			return again
		}
	}
	q.Demands = slices.Clone(p.Demands)
	for i := range q.Demands {
		routes := q.Demands[i].Routes
		n := 1
		for n < len(routes) && routes[n].rank < q.Params.K {
			n++
		}
		q.Demands[i].Routes = routes[:n:n]
	}
	return &q
}

func (p *Problem) connection(demand int) *Connection {
	return &p.Instance.Connections[p.Demands[demand].Connection]
}

// Clone returns a copy to which routes can be added without changing this problem.
func (p *Problem) Clone() *Problem {
	q := *p
	q.Demands = slices.Clone(p.Demands)
	for i := range q.Demands {
		q.Demands[i].Routes = slices.Clip(q.Demands[i].Routes)
	}
	return &q
}
