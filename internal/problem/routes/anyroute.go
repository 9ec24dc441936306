package routes

// Routes beyond the k shortest, for AutoK.

import (
	"slices"

	"symfree/internal/problem/schema"
)

// AddRoute is that of rsa.Problem.
func (p Problem) AddRoute(demand int, links []int32) bool {
	if demand < 0 || demand >= len(p.Demands) || !p.Open(demand) {
		return false
	}
	d := &p.Demands[demand]
	if len(d.Routes) >= schema.MaxK || find(d.Routes, links) >= 0 {
		return false
	}
	slots := p.Width(demand, links)
	if slots > 0 {
		d.Routes = append(d.Routes, schema.Ranked(slices.Clone(links), slots, schema.MaxK))
	}
	return slots > 0
}

// Width is that of rsa.Problem.
func (p Problem) Width(demand int, links []int32) int {
	c := p.Connection(demand)
	at := c.Ends[0]
	var seen [schema.MaxNodes/64 + 1]uint64
	for _, l := range links {
		seen[at/64] |= 1 << (at % 64)
		if !slices.ContainsFunc(p.g.Out[at], func(a schema.Arc) bool { return a.Link == l }) {
			return 0
		}
		if at = p.g.Across(at, l); seen[at/64]&(1<<(at%64)) != 0 {
			return 0
		}
	}
	if !p.Open(demand) || at != c.Ends[1] {
		return 0
	}
	if slots := p.widthOn(demand, links); slots <= schema.MaxWidth {
		return slots
	}
	return 0
}

// widthOn returns the slots that a demand needs on a path between its ends, or 0 if that is not allowed.
func (p Problem) widthOn(demand int, links []int32) int {
	c := p.Connection(demand)
	if p.Constrained() && (p.g.Refuses(c.Connection, p.Demands[demand].Backup, links) != nil || p.g.meets(c.Ends, links, c.Apart[p.Leg(demand)])) {
		return 0
	}
	return p.Slots(c.Connection, links)
}

// find returns the place of the route along some links, or -1.
func find(routes []schema.Route, links []int32) int {
	return slices.IndexFunc(routes, func(r schema.Route) bool { return slices.Equal(r.Links, links) })
}

// CheapestRoutes is that of rsa.Problem.
func (p Problem) CheapestRoutes(weights []int64, visit func(demand int, route schema.Route)) {
	var links []int32
	p.eachLightest(&pathWeights{links: weights}, func(i, slots int, f *trailFinder, t *trail) {
		links = f.links(links[:0], t)
		visit(i, schema.Route{Links: links, Slots: slots})
	})
}

// eachLightest is [Problem.CheapestRoutes] for any weights.
func (p Problem) eachLightest(weights *pathWeights, visit func(demand, slots int, f *trailFinder, t *trail)) {
	if !p.Params.AutoK {
		return
	}
	bySource, f, reaches := make([][]int, len(p.g.Names)), newTrailFinder(p.g, weights), []schema.Reach(nil)
	for i := range p.Demands {
		c := p.Connection(i)
		if p.Open(i) && p.Simple(i) {
			bySource[c.Ends[0]], reaches = append(bySource[c.Ends[0]], i), p.Reaches(c.Connection, reaches[:0])
			f.heed(reaches)
		}
	}
	for source, demands := range bySource {
		if len(demands) > 0 {
			f.search(int32(source))
		}
		for _, i := range demands {
			c := p.Connection(i)
			reaches = p.Reaches(c.Connection, reaches[:0])
			for _, r := range reaches {
				if t := f.lightest(c.Ends[1], r); t != nil {
					visit(i, r.Slots, f, t)
				}
			}
		}
	}
}

// withinReach returns a route for a connection whose k shortest paths are all out of
// reach, if there is any. It is the same for every k: the shortest among the first
// [MaxK] paths, or else the one of least km that some level reaches.
func (p Problem) withinReach(c *schema.Posed, paths *pathFinder) []schema.Route {
	source, target := c.Ends[0], c.Ends[1]
	candidates := paths.shortest(source, target, schema.MaxK)
	if !slices.ContainsFunc(candidates, func(links []int32) bool { return p.Slots(c.Connection, links) > 0 }) {
		f, reaches := newTrailFinder(p.g, p.g.byMetres()), p.Reaches(c.Connection, nil)
		f.heed(reaches)
		f.search(source)
		for _, r := range reaches {
			if t := f.lightest(target, r); t != nil {
				candidates = append(candidates, f.links(nil, t))
			}
		}
	}
	for _, links := range candidates {
		if slots := p.Slots(c.Connection, links); slots > 0 && slots <= schema.MaxWidth {
			return []schema.Route{schema.Ranked(links, slots, schema.MaxK)}
		}
	}
	return nil
}
