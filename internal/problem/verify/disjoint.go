package verify

import (
	"fmt"
	"iter"
	"slices"

	"symfree/internal/problem/schema"
)

// Paths that must be disjoint: the two of a protected connection, and the working paths of a group.

// A path is some links between two ends.
type path struct {
	ends  [2]int32
	links []int32
}

// A comparer finds what two paths have in common.
type comparer struct {
	checker
	seen  []int // by element: the last round in which it was on the other path
	round int
}

func (p checker) newComparer() *comparer {
	return &comparer{checker: p, seen: make([]int, p.g.Elements())}
}

// exposed yields the elements of a path that one between other ends may not share, from its source on.
func (p checker) exposed(own path, other [2]int32, byNode bool) iter.Seq[schema.Element] {
	return func(yield func(schema.Element) bool) {
		node := func(n int32) bool {
			return !byNode || slices.Contains(own.ends[:], n) && slices.Contains(other[:], n) || yield(p.g.NodeElement(n))
		}
		at := own.ends[0]
		if len(own.links) == 0 || !node(at) {
			return
		}
		for _, l := range own.links {
			if !yield(schema.Element(l)) {
				return
			}
			for _, risk := range p.g.Risks[l] {
				if !yield(p.g.RiskElement(risk)) {
					return
				}
			}
			if at = p.g.Across(at, l); !node(at) {
				return
			}
		}
	}
}

// common returns the elements that keep two paths from being disjoint, each once.
func (c *comparer) common(a, b path, byNode bool) (shared []schema.Element) {
	c.round++
	for e := range c.exposed(b, a.ends, byNode) {
		c.seen[e] = c.round
	}
	for e := range c.exposed(a, b.ends, byNode) {
		if c.seen[e] == c.round {
			shared, c.seen[e] = append(shared, e), 0
		}
	}
	return shared
}

// A binding is a path that another must be disjoint from.
type binding struct {
	path
	demand int
	byNode bool
}

// bound returns the paths that one leg of a connection is bound to, among some blocks in the order of the demands.
func (p checker) bound(c *schema.Posed, leg int, blocks []schema.Block) (others []binding) {
	add := func(demand int, byNode bool) {
		if demand != schema.Absent && len(blocks[demand].Links) > 0 {
			others = append(others, binding{path{p.Connection(demand).Ends, blocks[demand].Links}, demand, byNode})
		}
	}
	add(c.Legs[schema.WorkingLeg+schema.BackupLeg-leg], c.Protection == schema.ByNode)
	if leg == schema.WorkingLeg {
		for mate, byNode := range p.Mates(c) {
			add(mate, byNode)
		}
	}
	return others
}

// pins returns blocks in the order of the demands, of which only the pinned ones have paths.
func (p checker) pins() []schema.Block {
	blocks := make([]schema.Block, len(p.Demands))
	for i := p.Free; i < len(blocks); i++ {
		blocks[i] = schema.Block{Demand: i, Links: p.Demands[i].Routes[0].Links}
	}
	return blocks
}

// checkDisjoint returns the first two blocks, of some in the order of the demands, that are bound to each other and meet.
func (p checker) checkDisjoint(blocks []schema.Block) error {
	if !p.Constrained() {
		return nil
	}
	compare := p.newComparer()
	for i, b := range blocks {
		c := p.Connection(i)
		for _, other := range p.bound(c, p.Leg(i), blocks) {
			if other.demand < i {
				continue
			}
			switch shared, theirs := compare.common(path{c.Ends, b.Links}, other.path, other.byNode), p.Connection(other.demand); {
			case len(shared) == 0:
			case theirs == c:
				return fmt.Errorf("connection %q and its backup share %s", c.ID, p.g.Describe(shared[0]))
			default:
				return fmt.Errorf("%q and %q must be disjoint, and share %s", c.ID, theirs.ID, p.g.Describe(shared[0]))
			}
		}
	}
	return nil
}
