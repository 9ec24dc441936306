package routes

// The first routes of disjoint groups.

import (
	"cmp"
	"slices"

	"symfree/internal/problem/schema"
)

// tangle returns the free demands that a chain of ties leads to from a connection, its own first.
func (r *router) tangle(c *schema.Posed) []int {
	demands, seen := slices.Clone(r.FreeLegs(c)), map[*schema.Posed]bool{c: true}
	for n := 0; n < len(demands); n++ {
		for _, t := range r.ties[demands[n]] {
			other := t.A + t.B - demands[n]
			if theirs := r.Connection(other); !seen[theirs] && !r.Pinned(other) {
				seen[theirs], demands = true, append(demands, r.FreeLegs(theirs)...)
			}
		}
	}
	return demands
}

// untangle gives the members of groups first routes that are disjoint.
func (r *router) untangle() error {
	done := map[*schema.Posed]bool{}
	for n := range r.Connections() {
		c := &r.Connections()[n]
		if c.Groups == nil || done[c] || r.Pinned(c.Legs[schema.WorkingLeg]) {
			continue
		}
		demands := r.tangle(c)
		for _, i := range demands {
			done[r.Connection(i)] = true
		}
		if len(demands) == len(r.FreeLegs(c)) {
			continue
		}
		demands, paths, err := r.apart(demands)
		if err != nil {
			return r.fault(c, err)
		}
		for n, i := range demands {
			if err := r.putFirst(i, paths[n]); err != nil {
				return schema.Fault(r.Connection(i).Connection, err)
			}
		}
	}
	return nil
}

// apart returns disjoint paths for some demands: for all, or under min-blocking for as many as it can.
func (r *router) apart(demands []int) ([]int, [][]int32, error) {
	if r.Params.Objective != schema.MinBlocking {
		paths, err := r.anyhow(demands, r.legs(demands), anySteps)
		return demands, paths, err
	}
	paths, err := r.together(demands, r.legs(demands), anySteps)
	if err != nil {
		demands, paths = r.most(demands)
	}
	return demands, paths, nil
}

// most returns some of the demands that can be disjoint, and their paths. It takes connections by their worth.
func (r *router) most(demands []int) (kept []int, paths [][]int32) {
	slices.SortStableFunc(demands, func(a, b int) int { return cmp.Compare(r.Connection(b).Worth, r.Connection(a).Worth) })
	for _, i := range demands {
		if !r.Demands[i].Backup {
			more := slices.Concat(kept, r.FreeLegs(r.Connection(i)))
			if found, err := r.together(more, r.legs(more), shortestSteps); err == nil {
				kept, paths = more, found
			}
		}
	}
	return kept, paths
}

// putFirst makes a path the first candidate of a demand. It takes the place of the last, unless that may be another's only partner.
func (r *router) putFirst(i int, links []int32) (err error) {
	d, c, paths := &r.Demands[i], r.Connection(i), [][]int32{links}
	for _, route := range d.Routes {
		paths = append(paths, route.Links)
	}
	if d.Routes, err = r.along(c, paths); err == nil && len(c.Paths) == 0 && (c.Protection == "" || r.Params.K == 1) {
		d.Routes = slices.Clip(d.Routes[:min(len(d.Routes), r.Params.K)])
	}
	return err
}
