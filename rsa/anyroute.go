package rsa

// Routes beyond the k shortest, for [Params].AutoK.

import (
	"slices"
)

// open reports whether a demand may take any route, and not only its candidates.
func (p *Problem) open(demand int) bool {
	return p.Params.AutoK && p.Demands[demand].PinnedSlot == 0 && len(p.connection(demand).Paths) == 0
}

// AddRoute makes a path one more candidate of a demand, and reports whether it
// did. It does not unless the problem has AutoK, the demand neither lists its
// paths nor is pinned nor has [MaxK] routes already, and the path is new,
// loopless and allowed. Add routes before the search begins.
func (p *Problem) AddRoute(demand int, links []int32) bool {
	if demand < 0 || demand >= len(p.Demands) || !p.open(demand) {
		return false
	}
	d := &p.Demands[demand]
	if len(d.Routes) >= MaxK || d.find(links) >= 0 {
		return false
	}
	slots := p.Width(demand, links)
	if slots > 0 {
		d.Routes = append(d.Routes, Route{slices.Clone(links), slots, MaxK})
	}
	return slots > 0
}

// Width returns the slots that a demand needs on some links, or 0 unless it may take any
// route and they are a loopless path that it is allowed. Ties to free demands are not looked at.
func (p *Problem) Width(demand int, links []int32) int {
	c := p.connection(demand)
	at := p.g.node[c.Source]
	var seen [MaxNodes/64 + 1]uint64
	for _, l := range links {
		seen[at/64] |= 1 << (at % 64)
		if !slices.ContainsFunc(p.g.out[at], func(a arc) bool { return a.link == l }) {
			return 0
		}
		if at = p.g.across(at, l); seen[at/64]&(1<<(at%64)) != 0 {
			return 0
		}
	}
	if !p.open(demand) || at != p.g.node[c.Target] {
		return 0
	}
	if slots := p.widthOn(&p.Demands[demand], links); slots <= MaxWidth {
		return slots
	}
	return 0
}

// widthOn returns the slots that a demand needs on a path between its ends, or 0 if that is not allowed.
func (p *Problem) widthOn(d *Demand, links []int32) int {
	c := &p.Instance.Connections[d.Connection]
	if p.constrained && (p.g.refuses(c, d.Backup, links) != nil || p.g.meets(p.g.endsOf(c), links, d.avoid)) {
		return 0
	}
	return p.Instance.width(p.g, c, links)
}

func (d *Demand) find(links []int32) int {
	return slices.IndexFunc(d.Routes, func(r Route) bool { return slices.Equal(r.Links, links) })
}

// A Reach is the width of a demand on paths within some limits. A limit of zero means none.
type Reach struct {
	MaxHops int
	MaxKm   float64
	Slots   int // above [MaxWidth] if such paths may not be taken

	MinGSNRdB float64
}

// Reaches returns the widths of a demand that may take any route, and else nil. A
// path takes the first that it is within, and is closed to the demand if there is none.
// Unless the demand is [Problem.Simple], it may be closed for more reasons.
func (p *Problem) Reaches(demand int) []Reach {
	if !p.open(demand) {
		return nil
	}
	return p.reaches(p.connection(demand), nil)
}

func (p *Problem) reaches(c *Connection, list []Reach) []Reach {
	if c.Slots > 0 {
		return append(list, Reach{MaxHops: c.MaxHops, MaxKm: c.MaxKm, Slots: c.Slots})
	}
	table := p.Instance.tableOf(c)
	for j := range table.Levels {
		level := &table.Levels[j]
		list = append(list, Reach{tighter(level.MaxHops, c.MaxHops), tighter(level.MaxKm, c.MaxKm), table.channels(level, c), level.MinGSNRdB})
	}
	return list
}

// CheapestRoutes calls visit, for each simple demand that may take any route, with its
// lightest path under the link weights at each level of modulation that might
// serve it. No route of the demand at that level is narrower or lighter. The
// route's links are valid only during the call.
func (p *Problem) CheapestRoutes(weights []int64, visit func(demand int, route Route)) {
	var links []int32
	p.eachLightest(&pathWeights{links: weights}, func(i, slots int, f *trailFinder, t *trail) {
		links = f.links(links[:0], t)
		visit(i, Route{Links: links, Slots: slots})
	})
}

// eachLightest is [Problem.CheapestRoutes] for any weights.
func (p *Problem) eachLightest(weights *pathWeights, visit func(demand, slots int, f *trailFinder, t *trail)) {
	if !p.Params.AutoK {
		return
	}
	bySource, f, reaches := make([][]int, len(p.g.names)), newTrailFinder(p.g, weights), []Reach(nil)
	for i := range p.Demands {
		if c := p.connection(i); p.open(i) && p.Simple(i) {
			bySource[p.g.node[c.Source]], reaches = append(bySource[p.g.node[c.Source]], i), p.reaches(c, reaches[:0])
			f.heed(reaches)
		}
	}
	for source, demands := range bySource {
		if len(demands) > 0 {
			f.search(int32(source))
		}
		for _, i := range demands {
			c := p.connection(i)
			reaches = p.reaches(c, reaches[:0])
			for _, r := range reaches {
				if t := f.lightest(p.g.node[c.Target], r); t != nil {
					visit(i, r.Slots, f, t)
				}
			}
		}
	}
}

// withinReach returns a route for a connection whose k shortest paths are all out of
// reach, if there is any. It is the same for every k: the shortest among the first
// [MaxK] paths, or else the one of least km that some level reaches.
func (p *Problem) withinReach(c *Connection, paths *pathFinder) []Route {
	source, target := p.g.node[c.Source], p.g.node[c.Target]
	candidates := paths.shortest(source, target, MaxK)
	if !slices.ContainsFunc(candidates, func(links []int32) bool { return p.Instance.width(p.g, c, links) > 0 }) {
		f, reaches := newTrailFinder(p.g, p.g.byMetres()), p.reaches(c, nil)
		f.heed(reaches)
		f.search(source)
		for _, r := range reaches {
			if t := f.lightest(target, r); t != nil {
				candidates = append(candidates, f.links(nil, t))
			}
		}
	}
	for _, links := range candidates {
		if slots := p.Instance.width(p.g, c, links); slots > 0 && slots <= MaxWidth {
			return []Route{{links, slots, MaxK}}
		}
	}
	return nil
}
