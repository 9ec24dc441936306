package routes

// What two paths have in common.

import (
	"slices"

	"symfree/internal/problem/schema"
)

// ends are the source and target of a path.
type ends = [2]int32

// exposure returns what a path may not share with one between other ends, from its source on.
func (g graph) exposure(own ends, links []int32, other ends, byNode bool) []schema.Element {
	elements, at := make([]schema.Element, 0, 2*len(links)+1), own[0]
	passNode := func() {
		if byNode && (!slices.Contains(own[:], at) || !slices.Contains(other[:], at)) {
			elements = append(elements, g.NodeElement(at))
		}
	}
	for _, l := range links {
		passNode()
		elements, at = append(elements, schema.Element(l)), g.Across(at, l)
		for _, risk := range g.Risks[l] {
			elements = append(elements, g.RiskElement(risk))
		}
	}
	if len(links) > 0 {
		passNode()
	}
	return elements
}

// shared returns the elements that keep two paths from being disjoint.
func (g graph) shared(a ends, aLinks []int32, b ends, bLinks []int32, byNode bool) []schema.Element {
	theirs := among(g.exposure(b, bLinks, a, byNode))
	return slices.DeleteFunc(g.exposure(a, aLinks, b, byNode), func(e schema.Element) bool { return !theirs(e) })
}

// meets reports whether a path has any of some elements.
func (g graph) meets(own ends, links []int32, elements []schema.Element) bool {
	return len(elements) > 0 && slices.ContainsFunc(elements, among(g.exposure(own, links, ends{-1, -1}, true)))
}

// among returns a test for the elements of a list, which it may reorder. With many shared-risk groups, lists are long.
func among(list []schema.Element) func(schema.Element) bool {
	slices.Sort(list)
	return func(e schema.Element) bool {
		_, found := slices.BinarySearch(list, e)
		return found
	}
}
