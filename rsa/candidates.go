package rsa

// The candidate routes of connections with limits, a backup or a group. Whatever k is,
// the first routes of all demands are the same, and keep every tie.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// The steps that a search for the shortest paths may take, and then one for any: about 10 ms and 3 s.
const shortestSteps, anySteps = 100_000, 30_000_000

// A refusal is why a connection has no route. Only min-blocking goes on without it.
type refusal struct {
	error
	reason Reason
}

var errGaveUp = errors.New("the search for its paths gave up, though there may be some; give it fewer via nodes, or list its paths")

// A router finds routes while the demands are still in the instance's order, backups last.
type router struct {
	*Problem
	cache    *PathCache
	finder   *legFinder
	position [][2]int
	ties     map[int][]Tie // by demand
	known    map[kind][][]Route
}

// A kind is all that the routes of most connections depend on.
type kind struct {
	source, target          string
	protection              Disjointness
	gbps, km                float64
	slots, hops, channelled int
	table                   *Modulation
}

func (p *Problem) newRouter(cache *PathCache) *router {
	r := &router{Problem: p, cache: cache, position: p.positions(), ties: map[int][]Tie{}, known: map[kind][][]Route{},
		finder: newLegFinder(p.g, func(l int32) length { return p.g.step(l, p.Params.Metric) })}
	for _, t := range p.allTies() {
		r.ties[t.A], r.ties[t.B] = append(r.ties[t.A], t), append(r.ties[t.B], t)
	}
	return r
}

// plain reports whether a connection has the k shortest paths of all as its candidates.
func (p *Problem) plain(connection int) bool {
	c := &p.Instance.Connections[connection]
	return c.Protection == "" && c.MaxKm == 0 && c.MaxHops == 0 && len(c.Via) == 0 && c.Modulation == nil && !p.grouped[connection] &&
		(c.Pin == nil || len(c.Pin.Path) > 0) && !p.Instance.needsGSNR(c)
}

// freeLegs returns the demands of a connection that are still to be routed.
func (r *router) freeLegs(connection int) []int {
	_, lost := r.unserved[connection]
	return slices.DeleteFunc(slices.Clone(r.position[connection][:]), func(i int) bool { return i == absent || lost || r.Demands[i].PinnedSlot > 0 })
}

// fix pins a demand, and keeps those that are tied to it away.
func (r *router) fix(i int, route Route, pin *Pin) {
	d := &r.Demands[i]
	d.Routes, d.PinnedSlot, d.Fibres = []Route{route}, pin.FirstSlot, pin.Fibres
	for _, t := range r.ties[i] {
		other := t.A + t.B - i
		r.Demands[other].avoid = append(r.Demands[other].avoid, r.g.exposure(r.ends(i), route.Links, r.ends(other), t.ByNode)...)
	}
}

// route gives the free legs of a connection their candidates.
func (r *router) route(connection int) (err error) {
	c, free := &r.Instance.Connections[connection], r.freeLegs(connection)
	if len(free) == 0 {
		return nil
	}
	key := kind{c.Source, c.Target, c.Protection, c.Gbps, c.MaxKm, c.Slots, c.MaxHops, c.ChannelSlots, c.Modulation}
	routes, usual := r.known[key], r.alike(connection) && len(c.Paths) == 0
	if routes == nil || !usual {
		var paths [][][]int32
		if paths, err = r.paths(free); err != nil {
			return err
		}
		routes = make([][]Route, len(free))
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
func (r *router) along(c *Connection, paths [][]int32) ([]Route, error) {
	routes, listed := make([]Route, 0, len(paths)), r.listedRoutes(c)
	for _, links := range paths {
		if slices.ContainsFunc(routes, func(r Route) bool { return slices.Equal(r.Links, links) }) {
			continue
		}
		if len(listed) > 0 {
			routes = append(routes, listed[(&Demand{Routes: listed}).find(links)])
		} else if routes = append(routes, Route{links, r.Instance.width(r.g, c, links), len(routes)}); routes[len(routes)-1].Slots > MaxWidth {
			return nil, tooWide(c)
		}
	}
	return slices.Clip(routes), nil
}

// paths returns the candidates of one or both legs of a connection. Two legs have
// those of the k shortest working paths that can be protected, and about k partners in all.
func (r *router) paths(free []int) ([][][]int32, error) {
	k, connection := r.Params.K, r.Demands[free[0]].Connection
	shortest, err := r.shortest(free[0], nil, k)
	if err != nil || len(shortest) == 0 {
		return nil, cmp.Or(err, r.whyNone(free[0]))
	}
	if len(free) == 1 {
		return [][][]int32{shortest}, nil
	}
	var works, backups [][]int32
	partners := func(links []int32, n int) [][]int32 {
		ends := r.ends(free[0])
		found, _ := r.shortest(free[1], r.g.exposure(ends, links, ends, r.connection(free[0]).Protection == ByNode), n) // giving up only loses a candidate
		return found
	}
	for n, links := range shortest {
		found := partners(links, 1)
		if len(found) == 0 && n == 0 { // the shortest path blocks every partner
			pair, err := r.together(free, r.legs(free), anySteps)
			if err != nil {
				return nil, err
			}
			links, found = r.shorterFirst(connection, pair)
		}
		if len(found) > 0 {
			works, backups = append(works, links), append(backups, found[0])
		}
	}
	for n := 0; len(works) < k && n < len(works); n++ {
		backups = append(backups, partners(works[n], (k+len(works)-1)/len(works))...)
	}
	if r.alike(connection) && k > 1 {
		return [][][]int32{slices.Concat(works, backups), slices.Concat(backups, works)}, nil
	}
	return [][][]int32{works, backups}, nil
}

func (r *router) shorterFirst(connection int, pair [][]int32) (work []int32, backups [][]int32) {
	if r.swaps(connection, pair[working], pair[backup]) {
		slices.Reverse(pair)
	}
	return pair[working], pair[backup:]
}

// swaps reports whether a connection's backup is better taken as its working path.
func (p *Problem) swaps(connection int, work, spare []int32) bool {
	return p.alike(connection) && len(p.Instance.Connections[connection].Paths) == 0 && p.length(spare).less(p.length(work))
}

func (r *router) legs(demands []int) (legs []*leg) {
	for _, i := range demands {
		legs = append(legs, r.legOf(&r.Demands[i]))
	}
	return legs
}

// shortest returns up to k of the shortest paths that a demand may take without some more hazards.
func (r *router) shortest(i int, without []hazard, k int) (paths [][]int32, err error) {
	d := r.Demands[i]
	d.avoid = slices.Concat(d.avoid, without)
	l, ends := r.legOf(&d), r.ends(i)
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
		if paths = slices.DeleteFunc(slices.Clone(all), func(links []int32) bool { return r.widthOn(&d, links) == 0 }); len(paths) == k || len(all) < k {
			return paths, nil
		}
	}
	j := joint{legFinder: r.finder, legs: []*leg{l}, thorough: true}
	paths, j.penalty = nil, length{}
	for j.start(anySteps, false); len(paths) < k; {
		c := j.next(unreachable.first)
		if c == nil {
			break
		}
		if paths = append(paths, c.finds[0].links); len(paths) < k {
			j.steps = min(j.steps, anySteps/10)
			j.pass(c)
		}
	}
	if len(paths) == 0 && j.gaveUp() {
		return nil, errGaveUp
	}
	return paths, nil
}

// whyNone explains why a demand may take no path.
func (r *router) whyNone(i int) error {
	d, c, ends := r.Demands[i], r.connection(i), r.ends(i)
	if len(r.cache.shortest(ends[0], ends[1], 1)) == 0 {
		return noPath(c)
	}
	if len(d.avoid) > 0 {
		defer func() { r.Demands[i].avoid = d.avoid }()
		r.Demands[i].avoid = nil
		if paths, _ := r.shortest(i, nil, 1); len(paths) > 0 {
			for _, h := range d.avoid {
				if others, err := r.shortest(i, []hazard{h}, 1); err == nil && len(others) == 0 {
					return refusal{fmt.Errorf("every path needs %s, as does a pinned path that it must be disjoint from", r.g.describe(h)), NotDisjoint}
				}
			}
			return refusal{errors.New("none of its paths is disjoint from the pinned paths that it must keep from"), NotDisjoint}
		}
	}
	which := "no path"
	if len(c.Paths) > 0 {
		which = fmt.Sprintf("none of its first %d listed paths", len(r.listedRoutes(c)))
	}
	return refusal{fmt.Errorf("%s %s", which, r.limits(c)), OutOfReach}
}

// limits says what a connection's paths must do, or nothing if that is only to join its ends.
func (r *router) limits(c *Connection) string {
	var limits []string
	if len(c.Via) > 0 {
		limits = append(limits, fmt.Sprintf("passes %q in order without a loop", c.Via))
	}
	if c.MaxKm > 0 {
		limits = append(limits, fmt.Sprintf("is within its %v km", c.MaxKm))
	}
	if c.MaxHops > 0 {
		limits = append(limits, fmt.Sprintf("is within its %d hops", c.MaxHops))
	}
	if c.Gbps > 0 && !slices.ContainsFunc(r.Instance.tableOf(c).Levels, func(l Level) bool { return l.MaxHops == 0 && l.MaxKm == 0 && l.MinGSNRdB == 0 }) {
		limits = append(limits, "is reached by a level of the modulation table")
	}
	return strings.Join(limits, " and ")
}

// together returns a path for each of some demands, such that the ties among them hold.
func (r *router) together(demands []int, legs []*leg, steps int) (paths [][]int32, err error) {
	j, place := joint{legFinder: r.finder, legs: legs, thorough: true}, make(map[int]int, len(demands))
	for n, i := range demands {
		place[i] = n
		for _, t := range r.ties[i] {
			if other, among := place[t.A+t.B-i]; among {
				j.ties = append(j.ties, Tie{other, n, t.ByNode, t.Whole})
			}
		}
	}
	j.penalty = length{second: 1}
	j.start(shortestSteps, false)
	answer := j.next(unreachable.first)
	if answer == nil && j.gaveUp() {
		j.penalty = j.step[0].plus(slices.MaxFunc(j.step, func(a, b length) int { return cmp.Compare(a.first, b.first) }))
		j.start(steps, true)
		answer = j.next(unreachable.first)
	}
	if answer == nil {
		return nil, r.whyNotTogether(demands, &j)
	}
	for _, found := range answer.finds {
		paths = append(paths, found.links)
	}
	return paths, nil
}

func (r *router) whyNotTogether(demands []int, j *joint) error {
	c, others := r.connection(demands[0]), []string(nil)
	for _, i := range demands {
		if id := r.connection(i).ID; id != c.ID && !slices.Contains(others, id) {
			others = append(others, id)
		}
	}
	what, which, limits := "it cannot be protected", "path", r.limits(c)
	if len(others) > 0 {
		what, limits = fmt.Sprintf("it cannot be disjoint from %q", others[:min(len(others), 8)]), ""
	}
	if limits != "" {
		which = "path that " + limits
	}
	switch {
	case j.gaveUp() && len(others) > 0:
		return fmt.Errorf("the search for paths that are disjoint from those of %q gave up; there may be too few", others[:min(len(others), 8)])
	case j.gaveUp():
		return errGaveUp
	case j.needed != nil && len(others) > 0:
		return refusal{fmt.Errorf("%s: two of them need %s on every path", what, r.g.describe(*j.needed)), NotDisjoint}
	case j.needed != nil:
		return refusal{fmt.Errorf("%s: every %s needs %s", what, which, r.g.describe(*j.needed)), NotDisjoint}
	case len(others) > 0:
		return refusal{fmt.Errorf("%s: the network has too few disjoint paths within their limits", what), NotDisjoint}
	}
	return refusal{fmt.Errorf("%s: no %s has a disjoint partner", what, which), NotDisjoint}
}
