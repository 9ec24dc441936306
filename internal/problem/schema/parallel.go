package schema

// Finding a link by its ends, among those that may run beside it.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// between returns the arcs from one node to another.
func (g *Network) between(a, b int32) []Arc {
	out := g.Out[a]
	first := slices.IndexFunc(out, func(arc Arc) bool { return arc.Node == b })
	if first < 0 {
		return nil
	}
	end := first + 1
	for end < len(out) && out[end].Node == b {
		end++
	}
	return out[first:end]
}

// checkParallel refuses one more link between two nodes, unless a number tells it from each of the others.
func (g *Network) checkParallel(a, b int32, number int) error {
	if number < 0 || number > MaxParallel {
		return fmt.Errorf("parallel is %d; it must be from 1 to %d", number, MaxParallel)
	}
	if _, joined := g.link[[2]int32{a, b}]; !joined {
		return nil
	}
	for _, arc := range g.Out[a] {
		if other := g.Parallel[arc.Link]; arc.Node == b && (other == 0 || number == 0 || other == number) {
			return fmt.Errorf("it repeats link %d; if they are different routes, give each a number of its own as parallel", arc.Link+1)
		}
	}
	return nil
}

// pick returns the link from one node to another that has a number, or with 0 the only one.
func (g *Network) pick(a, b int32, number int) (int32, error) {
	arcs := g.between(a, b)
	switch {
	case arcs == nil:
		return 0, fmt.Errorf("the network has no link from %q to %q", g.Names[a], g.Names[b])
	case number == 0 && len(arcs) > 1:
		return 0, fmt.Errorf("%d parallel links run from %q to %q; say which under parallel", len(arcs), g.Names[a], g.Names[b])
	}
	for _, arc := range arcs {
		if number == 0 || number == max(g.Parallel[arc.Link], 1) {
			return arc.Link, nil
		}
	}
	return 0, fmt.Errorf("the network has no parallel link %d from %q to %q (see --parallel-links)", number, g.Names[a], g.Names[b])
}

// FindLink returns the number of a link.
func (g *Network) FindLink(ref LinkRef) (int32, error) {
	a, b, err := g.pair(ref.Source, ref.Target)
	if err != nil {
		return 0, err
	}
	if l, joined := g.link[[2]int32{a, b}]; joined && g.Parallel[l] == ref.Parallel {
		return l, nil
	}
	return g.pick(a, b, ref.Parallel)
}

// FindLinks is [Network.FindLink] for a reference that may stand for all links between its ends.
func (g *Network) FindLinks(ref LinkRef) (links []int32, err error) {
	l, err := g.FindLink(ref)
	if err == nil {
		return []int32{l}, nil
	}
	a, b, unknown := g.pair(ref.Source, ref.Target)
	if unknown != nil || ref.Parallel != 0 || g.between(a, b) == nil {
		return nil, err
	}
	for _, arc := range g.between(a, b) {
		links = append(links, arc.Link)
	}
	return links, nil
}

// RefOf returns the reference to just one link.
func RefOf(l Link) LinkRef { return LinkRef{l.Source, l.Target, l.Parallel} }

// Numbers returns the Parallel of a [Path], or nil if none of its links has a number.
func (g *Network) Numbers(links []int32) (numbers []int) {
	if !slices.ContainsFunc(links, func(l int32) bool { return g.Parallel[l] > 0 }) {
		return nil
	}
	for _, l := range links {
		numbers = append(numbers, max(g.Parallel[l], 1))
	}
	return numbers
}

// CompareArcs orders two arcs from one node by the names of the nodes that they lead to, and then by their numbers.
func (g *Network) CompareArcs(a, b Arc) int {
	return cmp.Or(g.CompareNodes(a.Node, b.Node), g.Parallel[a.Link]-g.Parallel[b.Link])
}

// JoinedAdvice ends a claim that paths cannot be disjoint, if some flags tell that parallel links were made one.
func JoinedAdvice(flags []string) string {
	const name = "--parallel-links="
	if slices.ContainsFunc(flags, func(flag string) bool { return strings.HasPrefix(flag, name) && flag != name+"routes" }) {
		return "; parallel links were joined into one, and --parallel-links routes keeps them apart"
	}
	return ""
}
