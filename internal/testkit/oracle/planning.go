package oracle

// Protection, groups, fibres, limits and blocking, read from the instance alone.

import (
	"math"
	"slices"

	"symfree/rsa"
)

// Disjoint reports whether two paths share no link and no risk, and by node no node that is not an end of both.
func Disjoint(in *rsa.Instance, a, b []string, by rsa.Disjointness) bool {
	return disjoint(in, a, b, Links(in, a), Links(in, b), by)
}

func disjoint(in *rsa.Instance, a, b []string, aLinks, bLinks []int32, by rsa.Disjointness) bool {
	for _, l := range aLinks {
		for _, m := range bLinks {
			if l == m || slices.ContainsFunc(in.Links[l].RiskNames(), func(risk string) bool { return slices.Contains(in.Links[m].RiskNames(), risk) }) {
				return false
			}
		}
	}
	end := func(path []string, node string) bool { return node == path[0] || node == path[len(path)-1] }
	return by != rsa.ByNode || !slices.ContainsFunc(a, func(node string) bool { return slices.Contains(b, node) && (!end(a, node) || !end(b, node)) })
}

// Allowed returns every path that a connection may take as its working path or its backup, with its width.
func Allowed(in *rsa.Instance, c rsa.Connection, backup bool) []rsa.Path {
	paths := slices.Clone(c.Paths)
	if len(paths) == 0 {
		for _, path := range numberedPaths(in, c.Source, c.Target) {
			path.Slots = regeneratedWidth(in, c, path.Nodes, Links(in, path.Nodes, path.Parallel...))
			paths = append(paths, path)
		}
	}
	return slices.DeleteFunc(paths, func(path rsa.Path) bool {
		passed := slices.DeleteFunc(slices.Clone(path.Nodes), func(node string) bool { return !slices.Contains(c.Via, node) })
		return path.Slots == 0 || trespasses(in, c, path) || c.MaxHops > 0 && len(path.Nodes)-1 > c.MaxHops || c.MaxKm > 0 && Km(in, path.Nodes, path.Parallel...) > c.MaxKm ||
			!backup && !slices.Equal(passed, c.Via)
	})
}

// trespasses reports whether a path has a node or link that its connection must avoid.
func trespasses(in *rsa.Instance, c rsa.Connection, path rsa.Path) bool {
	return c.Avoid != nil && (slices.ContainsFunc(c.Avoid.Nodes, func(node string) bool { return slices.Contains(path.Nodes, node) }) ||
		slices.ContainsFunc(c.Avoid.Links, func(ref rsa.LinkRef) bool {
			return slices.ContainsFunc(Links(in, path.Nodes, path.Parallel...), func(l int32) bool {
				link := in.Links[l]
				return Links(in, []string{link.Source, link.Target})[0] == Links(in, []string{ref.Source, ref.Target})[0] && (ref.Parallel == 0 || ref.Parallel == link.Parallel)
			})
		}))
}

// Km returns the length of a path.
func Km(in *rsa.Instance, nodes []string, parallel ...int) (km float64) {
	for _, l := range Links(in, nodes, parallel...) {
		km += *in.Links[l].Km
	}
	return km
}

// admits reports whether a route keeps the ties of a demand to those that are placed or blocked.
func (s *Spectrum) admits(demand int, r rsa.Route) bool {
	in, d := s.p.Instance, s.p.Demands[demand]
	c := in.Connections[d.Connection]
	for j, theirs := range s.routes {
		if theirs == nil {
			continue
		}
		e := s.p.Demands[j]
		other := in.Connections[e.Connection]
		apart := func(by rsa.Disjointness) bool {
			return r.Slots == 0 || theirs.Slots == 0 || disjoint(in, Nodes(in, c.Source, r), Nodes(in, other.Source, *theirs), r.Links, theirs.Links, by)
		}
		if e.Connection == d.Connection && (j < s.p.Free && (r.Slots == 0) != (theirs.Slots == 0) || !apart(c.Protection)) {
			return false
		}
		for _, g := range in.Disjoint {
			if !d.Backup && !e.Backup && slices.Contains(g.Connections, c.ID) && slices.Contains(g.Connections, other.ID) && !apart(g.By) {
				return false
			}
		}
	}
	return true
}

// block takes the free demands of a connection out.
func (s *Spectrum) block(connection int) {
	for i, d := range s.p.Demands[:s.p.Free] {
		if d.Connection == connection {
			if s.routes[i] != nil {
				s.take(i, *s.routes[i])
			}
			s.put(i, rsa.Route{}, 1)
		}
	}
}

// blocked returns the worth of the connections that are blocked, or lack a demand.
func (s *Spectrum) blocked() (sum int) {
	for n, c := range s.p.Instance.Connections {
		legs := 1 + min(len(c.Protection), 1)
		for i, d := range s.p.Demands {
			if d.Connection == n && (s.routes[i] == nil || s.routes[i].Slots > 0) {
				legs--
			}
		}
		if legs > 0 && len(c.Paths) > 0 {
			sum += c.Paths[0].Slots
		} else if legs > 0 {
			sum += c.Slots + int(math.Ceil(c.Gbps))
		}
	}
	return sum
}

// colourable reports whether each block of a link can have a fibre, by trying them all.
func (s *Spectrum) colourable(link int32, blocks []block) bool {
	var give func(n int) bool
	give = func(n int) bool {
		if n == len(blocks) {
			return true
		}
		named, b := blocks[n].fibre, &blocks[n]
		defer func() { b.fibre = named }()
		for b.fibre = 1; b.fibre <= s.p.Instance.Links[link].Fibres; b.fibre++ {
			clash := func(o block) bool {
				return (o.fibre == b.fibre || o.demand == reserved || b.demand == reserved) && s.slack(o, *b) < 0 && s.slack(*b, o) < 0
			}
			if (named == 0 || named == b.fibre) && !slices.ContainsFunc(blocks[:n], clash) && give(n+1) {
				return true
			}
			if b.demand == reserved {
				break
			}
		}
		return false
	}
	return give(0)
}
