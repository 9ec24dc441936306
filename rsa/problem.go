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
	// Demands holds the connections in priority order, then the pinned ones.
	Demands []Demand
	// Free counts the demands that are not pinned.
	Free int
	// Guards lists the pairs of demands whose guard band is given, each once.
	Guards []DemandPair
	// Reserved holds each link's reserved slots, in rising order. Ranges with no
	// more than the default guard band between them are joined.
	Reserved [][]Span

	g   *graph
	ids map[string]int // position in the instance
}

// A Demand is a connection with its candidate routes.
type Demand struct {
	Connection int // position in the instance
	Routes     []Route
	PinnedSlot int // the first slot if it is pinned, and then it has one route; else 0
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
	p := &Problem{Instance: in, Params: params.withDefaults(), g: g}
	if p.ids, err = validate(in, g); err != nil {
		return nil, err
	}
	if err := p.checkNeeds(); err != nil {
		return nil, err
	}
	pc.serve(g, p.Params.Metric, params.K)
	if err := p.findRoutes(pc); err != nil {
		return nil, err
	}
	p.rank()
	p.indexGuards()
	if err := p.indexReserved(); err != nil {
		return nil, err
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
	case in.table().usesKm() && slices.ContainsFunc(in.Connections, hasRate):
		return p.g.needLengths("a modulation table by reach")
	}
	return nil
}

// rank sorts the demands by priority.
func (p *Problem) rank() {
	keys := make([][4]float64, len(p.Demands))
	for i, d := range p.Demands {
		c, first := &p.Instance.Connections[i], d.Routes[0]
		keys[i] = [4]float64{0, c.Priority, float64(first.Slots), float64(len(first.Links))}
		switch p.Params.Priority {
		case PriorityGbps:
			keys[i][0] = c.Gbps
		case PriorityDistance:
			keys[i][0], _ = p.g.km(first.Links)
		case PriorityField:
			keys[i] = [4]float64{c.Priority}
		case PriorityDefault:
		}
	}
	slices.SortFunc(p.Demands, func(a, b Demand) int {
		return cmp.Or(min(a.PinnedSlot, 1)-min(b.PinnedSlot, 1),
			slices.Compare(keys[b.Connection][:], keys[a.Connection][:]), a.Connection-b.Connection)
	})
}

// positions maps a connection's position in the instance to that of its demand.
func (p *Problem) positions() []int {
	position := make([]int, len(p.Demands))
	for i, d := range p.Demands {
		position[d.Connection] = i
	}
	return position
}

func (p *Problem) indexGuards() {
	position, seen := p.positions(), map[[2]int]bool{}
	for _, pair := range p.Instance.Guard.Pairs {
		if key := unordered(position[p.ids[pair.A]], position[p.ids[pair.B]]); !seen[key] {
			seen[key] = true
			p.Guards = append(p.Guards, DemandPair{key[0], key[1], pair.Slots})
		}
	}
}

// busiest returns the highest load of a link with every demand on its first
// route and widened by extra.
func (p *Problem) busiest(extra int) int {
	load, most := make([]int, len(p.g.ends)), 0
	for _, d := range p.Demands {
		for _, l := range d.Routes[0].Links {
			load[l] += d.Routes[0].Slots + extra
			most = max(most, load[l])
		}
	}
	return most
}

// HighPriority returns c as a number: how many demands the search reroutes and reorders.
func (p *Problem) HighPriority() int {
	if p.Params.C == All {
		return p.Free
	}
	return min(p.Params.C, p.Free)
}

// Narrow returns the same problem with another c and at most k routes for each demand.
func (p *Problem) Narrow(k, c int) *Problem {
	q := *p
	q.Params.K, q.Params.C, q.Params.AutoK = max(1, min(k, p.Params.K)), max(c, All), false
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
