package rsa

// Each connection's candidate routes.

import (
	"errors"
	"fmt"
	"slices"
)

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

// findRoutes makes the demands: pins first, as the others must keep from them.
func (p *Problem) findRoutes(pc *PathCache) error {
	p.listDemands()
	r := p.newRouter(pc)
	if err := r.pinPaths(); err != nil {
		return err
	}
	if err := r.pinSlots(); err != nil {
		return err
	}
	byTarget := make([][]int, len(p.g.names)) // so that each target's tree is grown once
	for i := range p.Instance.Connections {
		target := p.g.node[p.Instance.Connections[i].Target]
		byTarget[target] = append(byTarget[target], i)
	}
	hops := 0
	for _, i := range slices.Concat(byTarget...) {
		find := r.route
		if !p.constrained || p.plain(i) {
			find = r.routePlain
		}
		if err := p.refuse(i, find(i)); err != nil {
			return err
		}
		for _, route := range p.Demands[i].Routes {
			hops += len(route.Links)
		}
		if hops > maxTotalHops {
			return invalid("connections", "their candidate paths pass the limit of %d links in all; lower k", maxTotalHops)
		}
	}
	if err := r.untangle(); err != nil {
		return err
	}
	p.Demands = slices.DeleteFunc(p.Demands, func(d Demand) bool { return len(d.Routes) == 0 })
	for _, d := range p.Demands {
		p.Free += 1 - min(d.PinnedSlot, 1)
	}
	return nil
}

// listDemands makes a demand without routes for each connection, and then for each backup.
func (p *Problem) listDemands() {
	for _, group := range p.Instance.Disjoint {
		for _, id := range group.Connections {
			p.grouped[p.ids[id]] = true
		}
	}
	p.Demands = make([]Demand, len(p.Instance.Connections))
	for i := range p.Instance.Connections {
		p.Demands[i].Connection, p.constrained = i, p.constrained || !p.plain(i)
		if p.Instance.Connections[i].Protection != "" {
			p.Demands = append(p.Demands, Demand{Connection: i, Backup: true})
		}
	}
}

func (r *router) pinPaths() error {
	for i := range r.Demands {
		c := r.connection(i)
		pin := c.pin(r.Demands[i].leg())
		if pin == nil || len(pin.Path) == 0 {
			continue
		}
		route := Route{}
		if route.Links, _ = r.g.walk(c, pin.Path); c.Gbps > 0 || c.Slots > 0 { // validated
			route.Slots = r.Instance.width(r.g, c, route.Links)
		} else {
			route.Slots = c.Paths[c.listed(pin.Path)].Slots
		}
		switch {
		case route.Slots > MaxWidth:
			return c.fault(tooWide(c))
		case route.Slots == 0:
			return c.fault(errors.New("pin: no level of the modulation table reaches as far as its path"))
		}
		r.fix(i, route, pin)
	}
	return nil
}

// listedRoutes returns those of a connection's own paths that the search may use.
func (p *Problem) listedRoutes(c *Connection) []Route {
	listed := c.Paths
	if !p.Params.AutoK {
		listed = listed[:min(len(listed), p.Params.K)]
	}
	routes := make([]Route, len(listed))
	for j, path := range listed {
		routes[j].Links, _ = p.g.walk(c, path.Nodes) // validated
		if routes[j].Slots, routes[j].rank = path.Slots, j; c.Gbps > 0 {
			routes[j].Slots = p.Instance.width(p.g, c, routes[j].Links)
		}
	}
	return routes
}

// routePlain gives a plain connection those of its k shortest paths that are within reach.
func (r *router) routePlain(connection int) error {
	c, d := &r.Instance.Connections[connection], &r.Demands[connection]
	if c.Pin != nil {
		return nil
	}
	if len(c.Paths) > 0 {
		d.Routes = r.listedRoutes(c)
		return nil
	}
	paths := r.cache.shortest(r.g.node[c.Source], r.g.node[c.Target], r.Params.K)
	if len(paths) == 0 {
		return noPath(c)
	}
	d.Routes = make([]Route, 0, len(paths))
	for j, links := range paths {
		switch slots := r.Instance.width(r.g, c, links); {
		case slots > MaxWidth:
			return tooWide(c)
		case slots > 0:
			d.Routes = append(d.Routes, Route{links, slots, j})
		}
	}
	if len(d.Routes) == 0 && (r.Params.AutoK || r.Params.Objective == MinBlocking) {
		d.Routes = r.withinReach(c, r.cache.finder)
	}
	if len(d.Routes) == 0 {
		return refusal{errors.New("no level of the modulation table reaches as far as its paths; try -k auto, or another metric or table"), OutOfReach}
	}
	return nil
}

func noPath(c *Connection) error {
	return refusal{fmt.Errorf("no path leads from %q to %q", c.Source, c.Target), NoPath}
}

func tooWide(c *Connection) error {
	return fmt.Errorf("%v Gbps needs more than the limit of %d slots; check the unit", c.Gbps, MaxWidth)
}
