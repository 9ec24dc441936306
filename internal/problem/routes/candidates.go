package routes

// The candidate routes of connections with limits, a backup or a group. Whatever k is,
// the first routes of all demands are the same, and keep every tie.

import (
	"cmp"
	"slices"

	"symfree/internal/problem/schema"
)

// The steps that a search for the shortest paths may take, and then one for any: about 10 ms and 3 s.
const shortestSteps, anySteps = 100_000, 30_000_000

// A router finds routes while the demands are still in the instance's order, backups last.
type router struct {
	Problem
	cache  *PathCache
	finder *legFinder
	ties   map[int][]schema.Tie // by demand
	known  map[kind][][]schema.Route
}

// A kind is all that the routes of most connections depend on.
type kind struct {
	source, target          string
	protection              schema.Disjointness
	gbps, km                float64
	slots, hops, channelled int
	regenerators            int
	table                   *schema.Modulation
}

// kindOf returns that of a connection, and whether its routes depend on no more.
func kindOf(c *schema.Posed) (key kind, usual bool) {
	key = kind{c.Source, c.Target, c.Protection, c.Gbps, c.MaxKm, c.Slots, c.MaxHops, c.ChannelSlots, c.Regenerators, c.Modulation}
	return key, alike(c) && len(c.Paths) == 0 && c.Avoided == nil
}

func (p Problem) newRouter(cache *PathCache) *router {
	r := &router{Problem: p, cache: cache, ties: map[int][]schema.Tie{}, known: map[kind][][]schema.Route{},
		finder: newLegFinder(p.g, func(l int32) length { return p.g.step(l, p.Params.Metric) })}
	for _, t := range p.AllTies() {
		r.ties[t.A], r.ties[t.B] = append(r.ties[t.A], t), append(r.ties[t.B], t)
	}
	return r
}

// fix pins a demand, and keeps those that are tied to it away.
func (r *router) fix(i int, route schema.Route, pin *schema.Pin) {
	d := &r.Demands[i]
	d.Routes, d.PinnedSlot, d.Fibres = []schema.Route{route}, pin.FirstSlot, pin.Fibres
	for _, t := range r.ties[i] {
		other := t.A + t.B - i
		avoid := &r.Connection(other).Apart[r.Leg(other)]
		*avoid = append(*avoid, r.g.exposure(r.Connection(i).Ends, route.Links, r.Connection(other).Ends, t.ByNode)...)
	}
}

// route gives the free legs of a connection their candidates.
func (r *router) route(c *schema.Posed) (err error) {
	free := r.FreeLegs(c)
	if len(free) == 0 {
		return nil
	}
	key, usual := kindOf(c)
	routes := r.known[key]
	if routes == nil || !usual {
		var paths [][][]int32
		if paths, err = r.paths(free); err != nil {
			return err
		}
		routes = make([][]schema.Route, len(free))
		for n := range free {
			if routes[n], err = r.along(c, paths[n]); err != nil {
				return err
			}
		}
	}
	if usual {
		r.known[key] = routes
	}
	for n, i := range free {
		r.Demands[i].Routes = routes[n]
	}
	return nil
}

// along gives allowed paths their widths.
func (r *router) along(c *schema.Posed, paths [][]int32) ([]schema.Route, error) {
	routes, listed := make([]schema.Route, 0, len(paths)), r.listedRoutes(c)
	for _, links := range paths {
		switch {
		case find(routes, links) >= 0:
		case len(listed) > 0:
			routes = append(routes, listed[find(listed, links)])
		case r.Slots(c.Connection, links) > schema.MaxWidth:
			return nil, tooWide(c)
		default:
			routes = append(routes, schema.Ranked(links, r.Slots(c.Connection, links), len(routes)))
		}
	}
	return slices.Clip(routes), nil
}

// paths returns the candidates of one or both legs of a connection. Two legs have
// those of the k shortest working paths that can be protected, and about k partners in all.
func (r *router) paths(free []int) ([][][]int32, error) {
	k, c := r.Params.K, r.Connection(free[0])
	shortest, err := r.shortest(free[0], nil, k)
	if err != nil || len(shortest) == 0 {
		return nil, cmp.Or(err, r.whyNone(free[0]))
	}
	if len(free) == 1 {
		return [][][]int32{shortest}, nil
	}
	var works, backups [][]int32
	partners := func(links []int32, n int) [][]int32 {
		found, _ := r.shortest(free[1], r.g.exposure(c.Ends, links, c.Ends, c.Protection == schema.ByNode), n) // giving up only loses a candidate
		return found
	}
	for n, links := range shortest {
		found := partners(links, 1)
		if len(found) == 0 && n == 0 { // the shortest path blocks every partner
			pair, err := r.anyhow(free, r.legs(free), anySteps)
			if err != nil {
				return nil, err
			}
			links, found = r.shorterFirst(c, pair)
		}
		if len(found) > 0 {
			works, backups = append(works, links), append(backups, found[0])
		}
	}
	every := r.Params.AutoK && len(c.Paths) > 0 // its listed paths are all that there are, so no pair may be missing
	for n := 0; (every || len(works) < k) && n < len(works); n++ {
		backups = append(backups, partners(works[n], (k+len(works)-1)/len(works))...)
	}
	if alike(c) && k > 1 {
		return [][][]int32{slices.Concat(works, backups), slices.Concat(backups, works)}, nil
	}
	return [][][]int32{works, backups}, nil
}

func (r *router) shorterFirst(c *schema.Posed, pair [][]int32) (work []int32, backups [][]int32) {
	if r.swaps(c, pair[schema.WorkingLeg], pair[schema.BackupLeg]) {
		slices.Reverse(pair)
	}
	return pair[schema.WorkingLeg], pair[schema.BackupLeg:]
}

// alike reports whether a protected connection's two paths can change places.
func alike(c *schema.Posed) bool { return c.Pin == nil && len(c.Via) == 0 && c.Groups == nil }

// swaps reports whether a connection's backup is better taken as its working path.
func (p Problem) swaps(c *schema.Posed, work, spare []int32) bool {
	return alike(c) && len(c.Paths) == 0 && p.length(spare).less(p.length(work))
}

func (p Problem) legs(demands []int) (legs []*leg) {
	for _, i := range demands {
		legs = append(legs, p.legOf(i))
	}
	return legs
}

// shortest returns up to k of the shortest paths that a demand may take without some more elements.
func (r *router) shortest(i int, without []schema.Element, k int) (paths [][]int32, err error) {
	l, ends := r.legOf(i), r.Connection(i).Ends
	l.avoid = append(l.avoid, without...)
	if l.listed != nil {
		for _, route := range l.listed {
			if !r.g.meets(ends, route.Links, l.avoid) {
				paths = append(paths, route.Links)
			}
		}
		return paths, nil
	}
	if without == nil { // most often, the shortest of all will do
		all := r.cache.shortest(ends[0], ends[1], k)
		if paths = slices.DeleteFunc(slices.Clone(all), func(links []int32) bool { return r.widthOn(i, links) == 0 }); len(paths) == k || len(all) < k {
			return paths, nil
		}
	}
	j := joint{legFinder: r.finder, legs: []*leg{l}, thorough: true}
	paths, j.penalty = nil, length{}
	j.start(anySteps, false)
	for len(paths) < k {
		c := j.next(unreachable.first)
		if c == nil {
			break
		}
		// The two branches of a loop overlap, so both may yield one path.
		if links := c.finds[0].links; holds(paths, links) {
			r.Connection(i).Recounted = true
		} else {
			paths = append(paths, links)
		}
		if len(paths) < k {
			j.steps = min(j.steps, anySteps/10)
			j.pass(c)
		}
	}
	if len(paths) == k || !j.gaveUp() {
		return paths, nil
	}
	if without == nil {
		r.Connection(i).Shortchanged = true
		if len(paths) == 0 {
			paths = r.anyPaths(&j, k)
		}
	}
	if len(paths) == 0 {
		return nil, errGaveUp
	}
	return paths, nil
}

func holds(paths [][]int32, links []int32) bool {
	return slices.ContainsFunc(paths, func(known []int32) bool { return slices.Equal(known, links) })
}

// anyPaths returns up to k paths for the only leg of a search that gave up: one, and others that each do without a link of it.
func (r *router) anyPaths(j *joint, k int) [][]int32 {
	paths, l := j.negotiate(anySteps/10), j.legs[0]
	for n := 1; len(paths) > 0 && len(paths) < k && n < 2*k; n++ {
		without := *l
		without.avoid = append(slices.Clip(l.avoid), schema.Element(paths[0][n*len(paths[0])/(2*k)]))
		j.legs = []*leg{&without}
		if other := j.negotiate(shortestSteps); other != nil && !holds(paths, other[0]) {
			paths = append(paths, other[0])
		}
	}
	slices.SortStableFunc(paths, func(a, b []int32) int { return r.length(a).compare(r.length(b)) })
	return paths
}
