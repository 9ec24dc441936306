package oracle

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"symfree/rsa"
)

// AllPaths returns every loopless path between two nodes.
func AllPaths(in *rsa.Instance, source, target string) (paths [][]string) {
	for _, path := range numberedPaths(in, source, target) {
		paths = append(paths, path.Nodes)
	}
	return paths
}

// numberedPaths is [AllPaths] with the numbers of the links, if the network has parallel ones.
func numberedPaths(in *rsa.Instance, source, target string) (paths []rsa.Path) {
	numbered := slices.ContainsFunc(in.Links, func(l rsa.Link) bool { return l.Parallel > 0 })
	var extend func(path []string, numbers []int)
	extend = func(path []string, numbers []int) {
		at := path[len(path)-1]
		if at == target {
			paths = append(paths, rsa.Path{Nodes: slices.Clone(path)})
			if numbered {
				paths[len(paths)-1].Parallel = slices.Clone(numbers)
			}
			return
		}
		for _, link := range in.Links {
			if link.Source == at && !slices.Contains(path, link.Target) {
				extend(append(path, link.Target), append(numbers, max(link.Parallel, 1)))
			} else if link.Target == at && !in.Directed && !slices.Contains(path, link.Source) {
				extend(append(path, link.Source), append(numbers, max(link.Parallel, 1)))
			}
		}
	}
	extend([]string{source}, nil)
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
	in, pins := p.Instance, NewSpectrum(every)
	every.Params.AutoK = false
	for i, d := range every.Demands {
		if d.PinnedSlot > 0 {
			continue
		}
		var routes []rsa.Route
		for _, path := range Allowed(in, in.Connections[d.Connection], d.Backup) {
			if r := (rsa.Route{Links: Links(in, path.Nodes, path.Parallel...), Slots: path.Slots}); pins.admits(i, r) {
				routes = append(routes, r)
			}
		}
		if params.Objective == rsa.MinBlocking {
			routes = append(routes, rsa.Route{})
		}
		every.Demands[i].Routes = routes
	}
	return every
}

// Links returns the links of a path: those with some numbers, or else the first that will do.
func Links(in *rsa.Instance, nodes []string, parallel ...int) (path []int32) {
	for n, to := range nodes[1:] {
		path = append(path, int32(slices.IndexFunc(in.Links, func(l rsa.Link) bool {
			return (l.Source == nodes[n] && l.Target == to || !in.Directed && l.Source == to && l.Target == nodes[n]) && (parallel == nil || parallel[n] == max(l.Parallel, 1))
		})))
	}
	return path
}

// width returns a connection's slots on a path, or 0 beyond reach. A rate must be
// the first of the connection's or the instance's own table.
func width(in *rsa.Instance, c rsa.Connection, path []int32) int {
	if c.Slots > 0 {
		return c.Slots
	}
	km, noise := 0.0, 0.0
	for _, l := range path {
		km += *in.Links[l].Km
		if in.Links[l].GSNRdB != nil {
			noise += math.Pow(10, -*in.Links[l].GSNRdB/10)
		}
	}
	for _, level := range cmp.Or(c.Modulation, in.Modulation).Levels {
		if (level.MaxHops == 0 || len(path) <= level.MaxHops) && (level.MaxKm == 0 || km <= level.MaxKm) &&
			(level.MinGSNRdB == 0 || -10*math.Log10(noise) >= level.MinGSNRdB-1e-9) {
			return level.Slots[0]
		}
	}
	return 0
}

// regeneratedWidth is width with the fewest regenerators, placed best. It tries every set of nodes.
func regeneratedWidth(in *rsa.Instance, c rsa.Connection, nodes []string, path []int32) int {
	best, fewest := 0, c.Regenerators
	for set := uint(0); set < 1<<len(path) && (set == 0 || c.Regenerators > 0); set += 2 { // bit n stands for nodes[n]
		worst, from, possible := 0, 0, true
		for to := 1; to <= len(path); to++ {
			if to == len(path) || set>>to&1 == 1 {
				slots := width(in, c, path[from:to])
				site := to == len(path) || in.RegeneratorSites == nil || slices.Contains(in.RegeneratorSites, nodes[to])
				worst, from, possible = max(worst, slots), to, possible && site && slots > 0
			}
		}
		if count := bits.OnesCount(set); possible && (count < fewest || count == fewest && (best == 0 || worst < best)) {
			best, fewest = worst, count
		}
	}
	return best
}
