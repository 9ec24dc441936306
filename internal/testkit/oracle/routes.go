package oracle

import (
	"slices"

	"symfree/rsa"
)

// AllPaths returns every loopless path between two nodes.
func AllPaths(in *rsa.Instance, source, target string) (paths [][]string) {
	var extend func(path []string)
	extend = func(path []string) {
		at := path[len(path)-1]
		if at == target {
			paths = append(paths, slices.Clone(path))
			return
		}
		for _, link := range in.Links {
			if link.Source == at && !slices.Contains(path, link.Target) {
				extend(append(path, link.Target))
			} else if link.Target == at && !in.Directed && !slices.Contains(path, link.Source) {
				extend(append(path, link.Source))
			}
		}
	}
	extend([]string{source})
	return paths
}

// Nodes returns the nodes of a route from its source on.
func Nodes(in *rsa.Instance, source string, r rsa.Route) []string {
	path := []string{source}
	for _, l := range r.Links {
		if link := in.Links[l]; link.Source == path[len(path)-1] {
			path = append(path, link.Target)
		} else {
			path = append(path, link.Source)
		}
	}
	return path
}

// AnyRoute returns the problem with every loopless path as a candidate of each
// connection that may choose its own.
func AnyRoute(p *rsa.Problem) *rsa.Problem {
	params := p.Params
	params.K = 1
	every, err := rsa.NewProblem(p.Instance, params)
	if err != nil {
		panic(err)
	}
	in := p.Instance
	every.Params.AutoK = false
	for i, d := range every.Demands {
		c := in.Connections[d.Connection]
		if c.Pin != nil {
			continue
		}
		paths := slices.Clone(c.Paths)
		if len(paths) == 0 {
			for _, nodes := range AllPaths(in, c.Source, c.Target) {
				paths = append(paths, rsa.Path{Nodes: nodes, Slots: width(in, c, links(in, nodes))})
			}
		}
		every.Demands[i].Routes = nil
		for _, path := range paths {
			if path.Slots > 0 {
				every.Demands[i].Routes = append(every.Demands[i].Routes, rsa.Route{Links: links(in, path.Nodes), Slots: path.Slots})
			}
		}
	}
	return every
}

func links(in *rsa.Instance, nodes []string) (path []int32) {
	for n, to := range nodes[1:] {
		path = append(path, int32(slices.IndexFunc(in.Links, func(l rsa.Link) bool {
			return l.Source == nodes[n] && l.Target == to || !in.Directed && l.Source == to && l.Target == nodes[n]
		})))
	}
	return path
}

// width returns a connection's slots on a path, or 0 beyond reach. A rate must be
// the first of the instance's own table.
func width(in *rsa.Instance, c rsa.Connection, path []int32) int {
	if c.Slots > 0 {
		return c.Slots
	}
	km := 0.0
	for _, l := range path {
		km += *in.Links[l].Km
	}
	for _, level := range in.Modulation.Levels {
		if (level.MaxHops == 0 || len(path) <= level.MaxHops) && (level.MaxKm == 0 || km <= level.MaxKm) {
			return level.Slots[0]
		}
	}
	return 0
}
