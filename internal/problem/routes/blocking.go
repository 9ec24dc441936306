package routes

// Why min-blocking leaves a connection out.

import (
	"cmp"
	"slices"

	"symfree/internal/problem/schema"
)

// Blocked returns the connections that a plan leaves out, and the lit ones that it leaves without their backup, with the reasons.
func (p Problem) Blocked(plan *schema.Plan) (blocked, missingBackups []schema.Blocked) {
	blocked, r := []schema.Blocked{}, p.newRouter(nil)
	for n := range p.Connections() {
		switch c := &p.Connections()[n]; {
		case p.carries(plan, c):
		case p.Lit(c):
			missingBackups = append(missingBackups, schema.Blocked{ID: c.ID, Reason: cmp.Or(c.Unserved, schema.NoSpectrum)})
		default:
			blocked = append(blocked, schema.Blocked{ID: c.ID, Reason: r.reason(plan, c)})
		}
	}
	return blocked, missingBackups
}

// carries reports whether a plan has a path for each leg of a connection.
func (p Problem) carries(plan *schema.Plan, c *schema.Posed) bool {
	blocks := func(i int) bool { return plan.Route[i] == schema.BlockedRoute }
	return c.Unserved == "" && (p.Params.Objective != schema.MinBlocking || !slices.ContainsFunc(p.FreeLegs(c), blocks))
}

// reason says why a connection is blocked, beside the paths that a plan carries.
func (r *router) reason(plan *schema.Plan, c *schema.Posed) schema.Reason {
	if c.Unserved != "" || c.Groups == nil {
		return cmp.Or(c.Unserved, schema.NoSpectrum)
	}
	free := r.FreeLegs(c)
	legs := r.legs(free)
	for _, t := range r.ties[free[0]] {
		if mate := t.A + t.B - free[0]; !t.Whole && mate < r.Free {
			legs[0].avoid = append(legs[0].avoid, r.g.exposure(r.Connection(mate).Ends, r.taken(plan, mate).Links, c.Ends, t.ByNode)...)
		}
	}
	if r.anyCandidateApart(c, legs[0].avoid) {
		return schema.NoSpectrum
	}
	_, err := r.anyhow(free, legs, anySteps/10)
	if err == nil && r.Open(free[0]) && r.Params.C == schema.All { // the search may take that route
		return schema.NoSpectrum
	}
	return cmp.Or(reasonOf(err), schema.FewPaths)
}

// anyCandidateApart reports whether the search may give a connection routes of which the first has none of some elements.
func (r *router) anyCandidateApart(c *schema.Posed, avoid []schema.Element) bool {
	free := r.FreeLegs(c)
	candidates := func(i int) []schema.Route {
		if i >= r.HighPriority() {
			return r.Demands[i].Routes[:1]
		}
		return r.Demands[i].Routes
	}
	return slices.ContainsFunc(candidates(free[0]), func(work schema.Route) bool {
		return work.Slots > 0 && !r.g.meets(c.Ends, work.Links, avoid) && (len(free) == 1 || slices.ContainsFunc(candidates(free[1]), func(backup schema.Route) bool {
			return backup.Slots > 0 && len(r.g.shared(c.Ends, work.Links, c.Ends, backup.Links, c.Protection == schema.ByNode)) == 0
		}))
	})
}
