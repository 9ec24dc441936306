package verify

// Regenerators in the search for a cheapest walk. A label knows how many its walk has used and how far it has come
// since the last, and at each site it goes on both with one more and without. A walk may gain by a loop to a
// site, and no path has one: so a node at which the cheapest walk loops may from then on be passed only once.

import (
	"slices"

	"symfree/internal/problem/schema"
)

// A chain is what the regenerators of a wish can do.
type chain struct {
	most     int
	segments []schema.Extent // each is within one of these
	far      schema.Extent
	once     []int32 // nodes
}

// A light is the state of a walk along a chain.
type light struct {
	used    int
	segment schema.Extent
	passed  uint64 // a bit for each node of once
}

func (s *search) chainOf(c *schema.Posed) *chain {
	if !s.Regenerates(c.Connection) {
		return nil
	}
	k := &chain{most: c.Regenerators}
	for _, r := range s.Segments(c.Connection) {
		k.segments, k.far = append(k.segments, schema.Most(r)), k.far.Beyond(schema.Most(r))
	}
	return k
}

// first returns the light at the source, or nil without a chain.
func (k *chain) first() *light {
	if k == nil {
		return nil
	}
	return new(light)
}

func (l *light) asGood(other *light) bool {
	return l == nil || l.used <= other.used && l.segment.Within(other.segment) && l.passed&^other.passed == 0
}

var transparent = []*light{nil}

// lights returns what a light can be at the end of an arc.
func (s *search) lights(k *chain, before *light, a schema.Arc) []*light {
	if k == nil {
		return transparent
	}
	next := light{before.used, before.segment.Plus(s.g.Extent(a.Link)).UpTo(k.far), before.passed}
	if n := slices.Index(k.once, a.Node); n >= 0 {
		if next.passed>>n&1 == 1 {
			return nil
		}
		next.passed |= 1 << n
	}
	switch {
	case !slices.ContainsFunc(k.segments, next.segment.Within):
		return nil
	case next.used < k.most && s.g.Site(a.Node):
		return []*light{&next, {used: next.used + 1, passed: next.passed}}
	}
	return []*light{&next}
}

// forbidLoop reports whether a walk has a loop, and then keeps later ones from it. After too many, the search gives up.
func (s *search) forbidLoop(w *wish, links []int32) bool {
	passed := w.stops[:1:1]
	for _, l := range links {
		at := s.g.Across(passed[len(passed)-1], l)
		if !slices.Contains(passed, at) {
			passed = append(passed, at)
			continue
		}
		if len(w.chain.once) == 64 {
			s.left = 0
		} else {
			w.chain.once = append(w.chain.once, at)
		}
		return true
	}
	return false
}
