package routes

import (
	"cmp"
	"slices"

	"symfree/internal/problem/schema"
)

// Paths for several demands at once.

// anyhow is together, but negotiates where that gives up.
func (r *router) anyhow(demands []int, legs []*leg, steps int) ([][]int32, error) {
	paths, err := r.together(demands, legs, steps)
	if reasonOf(err) == schema.GaveUp {
		if paths := r.newJoint(demands, legs).negotiate(steps / 10); paths != nil {
			return paths, nil
		}
	}
	return paths, err
}

// newJoint returns a search for the legs of some demands, with the ties among them.
func (r *router) newJoint(demands []int, legs []*leg) *joint {
	j, place := &joint{legFinder: r.finder, legs: legs, thorough: true}, make(map[int]int, len(demands))
	for n, i := range demands {
		place[i] = n
		for _, t := range r.ties[i] {
			if other, among := place[t.A+t.B-i]; among {
				j.ties = append(j.ties, schema.Tie{A: other, B: n, ByNode: t.ByNode})
			}
		}
	}
	return j
}

// together returns a path for each of some demands, such that the ties among them hold.
func (r *router) together(demands []int, legs []*leg, steps int) ([][]int32, error) {
	j := r.newJoint(demands, legs)
	j.penalty = length{second: 1}
	j.start(shortestSteps, false)
	answer := j.next(unreachable.first)
	if answer == nil && j.gaveUp() {
		j.penalty = j.step[0].plus(slices.MaxFunc(j.step, func(a, b length) int { return cmp.Compare(a.first, b.first) }))
		j.start(steps, true)
		answer = j.next(unreachable.first)
	}
	if answer == nil {
		return nil, r.whyNotTogether(demands, j)
	}
	return answer.paths(), nil
}
