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

func (p *Problem) findRoutes(pc *PathCache) error {
	connections := p.Instance.Connections
	p.Demands = make([]Demand, len(connections))
	byTarget := make([][]int, len(p.g.names)) // so that each target's tree is grown once
	for i := range connections {
		target := p.g.node[connections[i].Target]
		byTarget[target] = append(byTarget[target], i)
	}
	hops := 0
	for _, group := range byTarget {
		for _, i := range group {
			c, d := &connections[i], &p.Demands[i]
			routes, err := p.routesOf(c, pc)
			if err != nil {
				return c.fault(err)
			}
			for _, r := range routes {
				hops += len(r.Links)
			}
			if hops > maxTotalHops {
				return invalid("connections", "their candidate paths pass the limit of %d links in all; lower k", maxTotalHops)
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
			if routes[j].Slots, routes[j].rank = path.Slots, j; c.Gbps > 0 {
				routes[j].Slots = p.Instance.table().width(p.g, c, routes[j].Links)
			}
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
	if len(routes) == 0 && p.Params.AutoK && c.Pin == nil {
		routes = p.withinReach(c, pc.finder)
	}
	if len(routes) == 0 {
		return nil, errors.New("no level of the modulation table reaches as far as its paths; try -k auto, or another metric or table")
	}
	return routes, nil
}
