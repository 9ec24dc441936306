package routes

import "symfree/internal/problem/schema"

// FewestRegenerators returns, for each connection that has none and lacks a route or a backup within reach, the fewest that
// give it those; or most, if more would. All others get 0. Groups are left out of account.
func FewestRegenerators(in *schema.Instance, most int) ([]int, error) {
	trial := *in
	trial.Disjoint, trial.Guard.Pairs, trial.Connections = nil, nil, make([]schema.Connection, len(in.Connections))
	for n, c := range in.Connections {
		trial.Connections[n] = c
		if c.Regenerators == 0 && c.Gbps > 0 { // so that its listed paths pass
			trial.Connections[n].Regenerators = schema.MaxRegenerators
		}
	}
	posed, err := schema.Pose(&trial, schema.Params{K: 1, AutoK: true})
	if err != nil {
		return nil, err
	}
	p, cache := Of(posed), new(PathCache)
	cache.serve(p.g, p.Params.Metric, 1)
	r, fewest := p.newRouter(cache), make([]int, len(in.Connections))
	if r.pinPaths() != nil { // which the problem itself will tell of
		return fewest, nil
	}
	known := map[kind]int{}
	for n := range fewest {
		c := &p.Connections()[n]
		if in.Connections[n].Regenerators > 0 || !p.Limited(c.Connection) {
			continue
		}
		key, usual := kindOf(c)
		count, seen := known[key]
		if !seen || !usual {
			count = r.fewest(c, most)
		}
		fewest[n] = count
		if usual {
			known[key] = count
		}
	}
	return fewest, nil
}

func (r *router) fewest(c *schema.Posed, most int) int {
	for count := range most + 1 {
		if r.servedWith(c, count) {
			return count
		}
	}
	if r.servedWith(c, schema.MaxRegenerators) {
		return most
	}
	return 0
}

// servedWith reports whether so many regenerators carry a connection's pinned and listed paths, and give its other legs routes.
func (r *router) servedWith(c *schema.Posed, count int) bool {
	c.Regenerators = count
	for _, i := range c.Legs {
		if r.Pinned(i) && r.Slots(c.Connection, r.Demands[i].Routes[0].Links) == 0 {
			return false
		}
	}
	for _, listed := range r.listedRoutes(c) {
		if listed.Slots == 0 {
			return false
		}
	}
	free := r.FreeLegs(c)
	if len(free) == 0 {
		return true
	}
	_, err := r.paths(free)
	return err == nil
}
