package routes

// Each connection's candidate routes.

import (
	"errors"
	"slices"

	"symfree/internal/problem/schema"
)

// A Problem is a posed problem, with the means to find its routes.
type Problem struct {
	*schema.Problem
	g graph
}

// A graph is a network, with the means to find its paths.
type graph struct{ *schema.Network }

// Of returns the routes' view of a problem. It costs nothing.
func Of(p *schema.Problem) Problem { return Problem{p, graph{p.Network()}} }

// A PathCache saves finding the same paths again for many instances on one
// network. The zero value is ready. It is not safe for concurrent use.
type PathCache struct {
	finder *pathFinder
	metric schema.Metric
	k      int
	paths  map[[2]int32][][]int32
}

// serve empties the cache unless it holds paths for this network, metric and k.
func (pc *PathCache) serve(g graph, metric schema.Metric, k int) {
	if f := pc.finder; f == nil || pc.metric != metric || pc.k < k || f.g.Directed != g.Directed ||
		!slices.Equal(f.g.Names, g.Names) || !slices.Equal(f.g.Ends, g.Ends) || !slices.Equal(f.g.Metres, g.Metres) || !slices.Equal(f.g.Parallel, g.Parallel) {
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

// Find gives the demands of a problem that has just been posed their routes: pins first, as the others must keep from them.
func Find(posed *schema.Problem, pc *PathCache) error {
	p := Of(posed)
	pc.serve(p.g, p.Params.Metric, p.Params.K)
	r := p.newRouter(pc)
	if err := r.pinPaths(); err != nil {
		return err
	}
	if err := r.pinSlots(); err != nil {
		return err
	}
	connections := p.Connections()
	byTarget := make([][]*schema.Posed, len(p.g.Names)) // so that each target's tree is grown once
	for n := range connections {
		c := &connections[n]
		byTarget[c.Ends[1]] = append(byTarget[c.Ends[1]], c)
	}
	hops := 0
	for _, c := range slices.Concat(byTarget...) {
		route := r.route
		if p.Plain(c) {
			route = r.routePlain
		}
		if err := p.refuse(c, route(c)); err != nil {
			return err
		}
		for _, route := range p.Demands[c.Legs[schema.WorkingLeg]].Routes {
			hops += len(route.Links)
		}
		if hops > schema.MaxTotalHops {
			return schema.Invalid("connections", "their candidate paths pass the limit of %d links in all; lower k", schema.MaxTotalHops)
		}
	}
	if err := r.untangle(); err != nil {
		return err
	}
	return p.Order()
}

func (r *router) pinPaths() error {
	for i := range r.Demands {
		c := r.Connection(i)
		pin := schema.PinOf(c.Connection, r.Leg(i))
		if pin == nil || len(pin.Path) == 0 {
			continue
		}
		route := schema.Route{}
		route.Links, _ = r.g.Walk(c.Connection, pin.Path, pin.Parallel) // validated
		if c.Gbps > 0 || c.Slots > 0 {
			route.Slots = r.Slots(c.Connection, route.Links)
		} else {
			route.Slots = c.Paths[r.g.Listed(c.Connection, route.Links)].Slots
		}
		switch {
		case route.Slots > schema.MaxWidth:
			return schema.Fault(c.Connection, tooWide(c))
		case route.Slots == 0:
			return schema.Fault(c.Connection, errors.New("pin: no level of the modulation table reaches as far as its path"))
		}
		r.fix(i, route, pin)
	}
	return nil
}

// listedRoutes returns those of a connection's own paths that the search may use.
func (p Problem) listedRoutes(c *schema.Posed) []schema.Route {
	listed := c.Paths
	if !p.Params.AutoK {
		listed = listed[:min(len(listed), p.Params.K)]
	}
	routes := make([]schema.Route, len(listed))
	for j, path := range listed {
		links, _ := p.g.Walk(c.Connection, path.Nodes, path.Parallel) // validated
		routes[j] = schema.Ranked(links, path.Slots, j)
		if c.Gbps > 0 {
			routes[j].Slots = p.Slots(c.Connection, links)
		}
	}
	return routes
}

// routePlain gives a plain connection those of its k shortest paths that are within reach.
func (r *router) routePlain(c *schema.Posed) error {
	d := &r.Demands[c.Legs[schema.WorkingLeg]]
	if c.Pin != nil {
		return nil
	}
	if len(c.Paths) > 0 {
		d.Routes = r.listedRoutes(c)
		return nil
	}
	paths := r.cache.shortest(c.Ends[0], c.Ends[1], r.Params.K)
	if len(paths) == 0 {
		return noPath(c)
	}
	d.Routes = make([]schema.Route, 0, len(paths))
	for j, links := range paths {
		switch slots := r.Slots(c.Connection, links); {
		case slots > schema.MaxWidth:
			return tooWide(c)
		case slots > 0:
			d.Routes = append(d.Routes, schema.Ranked(links, slots, j))
		}
	}
	if len(d.Routes) == 0 && (r.Params.AutoK || r.Params.Objective == schema.MinBlocking) {
		d.Routes = r.withinReach(c, r.cache.finder)
	}
	if len(d.Routes) == 0 {
		return refusal{errors.New("no level of the modulation table reaches as far as its paths; try -k auto, or another metric or table, or --regenerators"), schema.OutOfReach}
	}
	return nil
}
