package routes

// The search of legs.go, for a leg with regenerators.
//
// To put each regenerator at the last site that the signal reaches takes the fewest. So a walk needs to
// know only how many it has used, its extent since the last, and its extent since the last site.
// But a loop to a site may now help a walk. So a node at which the cheapest walk loops may from then
// on be passed only once, and the search is run again (decremental state-space relaxation).

import (
	"slices"

	"symfree/internal/problem/schema"
)

// A relay is what the regenerators of a leg can do.
type relay struct {
	most   int
	levels []limit       // a segment must be within one
	far    schema.Extent // beyond which those tell no segments apart
	once   []int32       // at most 64 nodes
}

// A signal is the state of a walk with regenerators.
type signal struct {
	used          int
	segment, tail schema.Extent // since the last regenerator, and since the last site
	passed        uint64        // a bit for each of the relay's nodes that may be passed once
}

func (p Problem) relayOf(c *schema.Connection) *relay {
	if !p.Regenerates(c) {
		return nil
	}
	r := &relay{most: c.Regenerators}
	for _, reach := range p.Segments(c) {
		r.levels, r.far = append(r.levels, limit{Extent: schema.Most(reach), slots: reach.Slots}), r.far.Beyond(schema.Most(reach))
	}
	return r
}

func (r *relay) reaches(segment schema.Extent) bool {
	return slices.ContainsFunc(r.levels, func(level limit) bool { return segment.Within(level.Extent) })
}

// carry returns a signal one arc further on, if it gets there.
func (r *relay) carry(g graph, s signal, a schema.Arc) (signal, bool) {
	step := g.Extent(a.Link)
	s.segment, s.tail = s.segment.Plus(step).UpTo(r.far), s.tail.Plus(step).UpTo(r.far)
	if !r.reaches(s.segment) {
		s.used, s.segment = s.used+1, s.tail
	}
	if g.Site(a.Node) {
		s.tail = schema.Extent{}
	}
	fresh := true
	if n := slices.Index(r.once, a.Node); n >= 0 {
		fresh, s.passed = s.passed>>n&1 == 0, s.passed|1<<n
	}
	return s, fresh && s.used <= r.most && r.reaches(s.segment)
}

// asGood reports whether a signal gets wherever another does.
func (s *signal) asGood(other *signal) bool {
	return s.passed&^other.passed == 0 && s.tail.Within(other.tail) && (s.used < other.used || s.used == other.used && s.segment.Within(other.segment))
}

// carries reports whether the signal gets along a path.
func (r *relay) carries(g graph, at int32, links []int32) bool {
	s, ok := signal{}, true
	for n := 0; ok && n < len(links); n++ {
		at = g.Across(at, links[n])
		s, ok = r.carry(g, s, schema.Arc{Node: at, Link: links[n]})
	}
	return ok
}

// loop returns a node that a walk passes twice, if there is one.
func (g graph) loop(at int32, links []int32) (node int32, found bool) {
	passed := map[int32]bool{}
	for _, l := range links {
		at = g.Across(at, l)
		if passed[at] {
			return at, true
		}
		passed[at] = true
	}
	return 0, false
}
