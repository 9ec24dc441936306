package rsa

// The first routes of disjoint groups.

import (
	"cmp"
	"slices"
)

// tangle returns the free demands that a chain of ties leads to from a connection, its own first.
func (r *router) tangle(connection int) []int {
	demands, seen := r.freeLegs(connection), map[int]bool{connection: true}
	for n := 0; n < len(demands); n++ {
		for _, t := range r.ties[demands[n]] {
			if other := r.Demands[t.A+t.B-demands[n]]; !seen[other.Connection] && other.PinnedSlot == 0 {
				seen[other.Connection], demands = true, append(demands, r.freeLegs(other.Connection)...)
			}
		}
	}
	return demands
}

// untangle gives the members of groups first routes that are disjoint.
func (r *router) untangle() error {
	done := map[int]bool{}
	for connection := range r.Instance.Connections {
		if !r.grouped[connection] || done[connection] || r.Demands[r.position[connection][working]].PinnedSlot > 0 {
			continue
		}
		demands := r.tangle(connection)
		for _, i := range demands {
			done[r.Demands[i].Connection] = true
		}
		if len(demands) == len(r.freeLegs(connection)) {
			continue
		}
		paths, err := r.together(demands, r.legs(demands), anySteps)
		if err != nil && r.Params.Objective == MinBlocking {
			demands, paths = r.most(demands)
		} else if err != nil {
			return r.Instance.Connections[connection].fault(err)
		}
		for n, i := range demands {
			if err := r.putFirst(i, paths[n]); err != nil {
				return r.connection(i).fault(err)
			}
		}
	}
	return nil
}

// most returns some of the demands that can be disjoint, and their paths. It takes connections by their worth.
func (r *router) most(demands []int) (kept []int, paths [][]int32) {
	slices.SortStableFunc(demands, func(a, b int) int { return cmp.Compare(r.connection(b).worth(), r.connection(a).worth()) })
	for _, i := range demands {
		if d := r.Demands[i]; !d.Backup {
			more := slices.Concat(kept, r.freeLegs(d.Connection))
			if found, err := r.together(more, r.legs(more), shortestSteps); err == nil {
				kept, paths = more, found
			}
		}
	}
	return kept, paths
}

// putFirst makes a path the first candidate of a demand. It takes the place of the last, unless that may be another's only partner.
func (r *router) putFirst(i int, links []int32) (err error) {
	d, c, paths := &r.Demands[i], r.connection(i), [][]int32{links}
	for _, route := range d.Routes {
		paths = append(paths, route.Links)
	}
	if d.Routes, err = r.along(c, paths); err == nil && len(c.Paths) == 0 && (c.Protection == "" || r.Params.K == 1) {
		d.Routes = slices.Clip(d.Routes[:min(len(d.Routes), r.Params.K)])
	}
	return err
}
