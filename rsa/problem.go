package rsa

import (
	"cmp"
	"errors"
	"fmt"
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

// Limits that keep slot numbers within 32 bits and the spectrum within memory.
const (
	maxTotalSlots   = 1 << 30
	maxSpectrumBits = 1 << 32
)

// NewProblem validates an instance and finds its candidate paths. Faults are of
// type [InputError].
func NewProblem(in *Instance, params Params) (*Problem, error) {
	return new(PathCache).NewProblem(in, params)
}

// A PathCache saves finding the same paths again for many instances on one
// network. The zero value is ready. It is not safe for concurrent use.
type PathCache struct {
	finder *pathFinder
	metric Metric
	k      int
	paths  map[[2]int32][][]int32
}

// serve empties the cache unless it holds paths for this network, metric and k.
func (pc *PathCache) serve(g *graph, metric Metric, k int) {
	if f := pc.finder; f == nil || pc.metric != metric || pc.k < k || f.g.directed != g.directed ||
		!slices.Equal(f.g.names, g.names) || !slices.Equal(f.g.ends, g.ends) || !slices.Equal(f.g.metres, g.metres) {
		*pc = PathCache{newPathFinder(g, metric), metric, k, map[[2]int32][][]int32{}}
	}
}

func (pc *PathCache) shortest(source, target int32, k int) [][]int32 {
	paths, ok := pc.paths[[2]int32{source, target}]
	if !ok {
		paths = pc.finder.shortest(source, target, pc.k)
		pc.paths[[2]int32{source, target}] = paths
	}
	return paths[:min(k, len(paths))]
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
	p.indexReserved()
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

func (p *Problem) findRoutes(pc *PathCache) error {
	connections := p.Instance.Connections
	p.Demands = make([]Demand, len(connections))
	byTarget := make([][]int, len(p.g.names)) // so that each target's tree is grown once
	for i := range connections {
		target := p.g.node[connections[i].Target]
		byTarget[target] = append(byTarget[target], i)
	}
	for _, group := range byTarget {
		for _, i := range group {
			c, d := &connections[i], &p.Demands[i]
			routes, err := p.routesOf(c, pc)
			if err != nil {
				return c.fault(err)
			}
			if d.Connection, d.Routes = i, routes; c.Pin != nil {
				d.PinnedSlot = c.Pin.FirstSlot
			} else {
				p.Free++
			}
		}
	}
	return nil
}

func (p *Problem) routesOf(c *Connection, pc *PathCache) ([]Route, error) {
	if len(c.Paths) > 0 {
		listed := c.Paths[:min(len(c.Paths), p.Params.K)]
		if c.Pin != nil {
			listed = c.Paths[c.listed(c.Pin.Path):][:1]
		} else if p.Params.AutoK {
			listed = c.Paths
		}
		routes := make([]Route, len(listed))
		for j, path := range listed {
			routes[j].Links, _ = p.g.walk(c, path.Nodes) // validated
			routes[j].Slots, routes[j].rank = path.Slots, j
		}
		return routes, nil
	}
	var paths [][]int32
	if c.Pin != nil {
		links, _ := p.g.walk(c, c.Pin.Path) // validated
		paths = append(paths, links)
	} else if paths = pc.shortest(p.g.node[c.Source], p.g.node[c.Target], p.Params.K); len(paths) == 0 {
		return nil, fmt.Errorf("no path leads from %q to %q", c.Source, c.Target)
	}
	routes := make([]Route, 0, len(paths))
	for j, links := range paths {
		switch slots := p.Instance.table().width(p.g, c, links); {
		case slots > MaxWidth:
			return nil, fmt.Errorf("%v Gbps needs more than the limit of %d slots; check the unit", c.Gbps, MaxWidth)
		case slots > 0:
			routes = append(routes, Route{links, slots, j})
		}
	}
	if len(routes) == 0 {
		return nil, errors.New("no level of the modulation table reaches as far as its paths; try another metric or table")
	}
	return routes, nil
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

func (p *Problem) indexReserved() {
	p.Reserved = make([][]Span, len(p.g.ends))
	var everywhere []Span
	for _, r := range p.Instance.Reserved {
		if len(r.Links) == 0 {
			everywhere = append(everywhere, Span{r.First, r.Last})
		}
		for _, ref := range r.Links {
			l, _ := p.g.findLink(ref) // validated
			p.Reserved[l] = append(p.Reserved[l], Span{r.First, r.Last})
		}
	}
	everywhere = join(everywhere, p.Instance.Guard.Default)
	for l, own := range p.Reserved {
		if p.Reserved[l] = everywhere; len(own) > 0 {
			p.Reserved[l] = join(append(own, everywhere...), p.Instance.Guard.Default)
		}
	}
}

// join sorts spans and merges those with at most gap slots between them.
func join(spans []Span, gap int) []Span {
	slices.SortFunc(spans, func(a, b Span) int { return a.First - b.First })
	var joined []Span
	for _, s := range spans {
		if n := len(joined) - 1; n >= 0 && s.First-joined[n].Last-1 <= gap {
			joined[n].Last = max(joined[n].Last, s.Last)
		} else {
			joined = append(joined, s)
		}
	}
	return joined
}

func (p *Problem) checkSize() error {
	guard, fixed := p.Instance.Guard.Default, 0
	for _, pair := range p.Guards {
		guard = max(guard, pair.Slots)
	}
	for _, r := range p.Instance.Reserved {
		fixed = max(fixed, r.Last)
	}
	total := 0
	for _, d := range p.Demands {
		fixed = max(fixed, d.PinnedSlot)
		total += guard + slices.MaxFunc(d.Routes, func(a, b Route) int { return a.Slots - b.Slots }).Slots
	}
	if total > maxTotalSlots {
		return invalid("connections", "their widths and guard bands add up to %d slots, and the limit is %d", total, maxTotalSlots)
	}
	if top := max(fixed, p.busiest(p.Instance.Guard.Default)); top*len(p.g.ends) > maxSpectrumBits {
		return invalid("connections", "%d links of %d slots pass the limit of %d in all", len(p.g.ends), top, maxSpectrumBits)
	}
	return nil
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

// checkPins makes sure that the pinned connections are a feasible plan by themselves.
func (p *Problem) checkPins() error {
	if p.Free == len(p.Demands) {
		return nil
	}
	s := p.newLayout()
	for i := p.Free; i < len(p.Demands); i++ {
		s.add(i, p.Demands[i].Routes[0], p.Demands[i].PinnedSlot)
	}
	if _, _, err := s.measure(); err != nil {
		return invalid("pinned connections", "%v", err)
	}
	return nil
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
