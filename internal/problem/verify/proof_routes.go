package verify

// The routes that a proof must account for.
//
// On any route, they are all loopless paths; or if the proof watches some links, the outlines of
// those. An outline is the watched links of a walk, and the least slots of any level whose hops and
// km it keeps. One that has all the links of another and no fewer slots is left out: put that other
// in its place in any plan, and the blocks still fit. With windows, an outline also has a longest run
// of slots that is free on all links of its walk, and the other's must hold that.

import (
	"errors"
	"math"
	"math/bits"
	"slices"

	"symfree/internal/problem/schema"
	"symfree/internal/problem/verify/refutation"
)

// maxListing is the most steps spent on listing routes: some seconds.
const maxListing = 1 << 28

var errTooManyRoutes = errors.New("it has too many routes to list")

type lister struct {
	*comparer
	pinned  []schema.Block
	watched []int32
	bit     []uint64 // by link
	left    int
	far     schema.Extent
	gaps    [][]refutation.Span   // by link; nil unless outlines have windows
	walks   map[start][][]outline // and then by node
}

// A start is the source of some walks, and the least slots of their windows.
type start struct {
	node  int32
	least int64
}

var anywhere = refutation.Span{First: 1, Last: math.MaxInt64}

// An outline is the watched links of a walk, as bits, and its extent or its slots.
type outline struct {
	links  uint64
	extent schema.Extent
	slots  int
	window refutation.Span
}

func (p checker) newLister(watched []int32, gaps [][]refutation.Span) (*lister, error) {
	s := &lister{comparer: p.newComparer(), pinned: p.pins(), watched: watched, gaps: gaps, bit: make([]uint64, len(p.g.Ends)), left: maxListing, walks: map[start][][]outline{}}
	for n, l := range watched {
		if n >= 64 || int(l) >= len(s.bit) || s.bit[l] != 0 {
			return nil, errors.New("the watched links must be at most 64 different links of the instance")
		}
		s.bit[l] = 1 << n
	}
	for c, legs := range p.FreeConnections {
		if p.Open(legs[0]) {
			for _, r := range p.Reaches(c.Connection, nil) {
				s.far = s.far.Beyond(schema.Most(r))
			}
		}
	}
	s.far.Noise = 0
	return s, nil
}

// legsOf returns those that carry a free demand, whose load is so much above its width.
func (s *lister) legsOf(i, widening int) (legs []refutation.Leg, err error) {
	var routes []schema.Route
	switch {
	case !s.Open(i):
		routes = s.Demands[i].Routes
	case len(s.watched) == 0:
		routes = s.paths(i)
	default:
		legs = s.outlines(s.Connection(i), widening)
	}
	for _, r := range routes {
		if r.Slots > 0 {
			legs = append(legs, refutation.Leg{Links: r.Links, Load: int64(r.Slots + widening)})
		}
	}
	if s.left < 0 {
		return nil, errTooManyRoutes
	}
	return legs, nil
}

// paths returns every loopless path that a demand may take.
func (s *lister) paths(i int) (routes []schema.Route) {
	c, visited := s.Connection(i), make([]bool, len(s.g.Names))
	reaches := s.Reaches(c.Connection, nil)
	pinned := s.bound(c, s.Leg(i), s.pinned)
	avoided := func(links []int32) bool {
		return slices.ContainsFunc(pinned, func(pin binding) bool { return len(s.common(path{c.Ends, links}, pin.path, pin.byNode)) > 0 })
	}
	var extend func(at int32, links []int32, extent schema.Extent)
	extend = func(at int32, links []int32, extent schema.Extent) {
		if s.left -= 16; s.left < 0 || visited[at] || narrowestWithin(reaches, extent) == 0 {
			return
		}
		if at == c.Ends[1] {
			slots := s.Slots(c.Connection, links)
			if slots > 0 && slots <= schema.MaxWidth && s.g.Refuses(c.Connection, s.Demands[i].Backup, links) == nil && !avoided(links) {
				routes = append(routes, schema.Route{Links: slices.Clone(links), Slots: slots})
			}
			return
		}
		visited[at] = true
		for _, a := range s.g.Out[at] {
			extend(a.Node, append(links, a.Link), extent.Plus(s.g.Extent(a.Link)))
		}
		visited[at] = false
	}
	extend(c.Ends[0], nil, schema.Extent{})
	return routes
}

// narrowestWithin returns the least slots of the levels whose hops and km an extent keeps, or 0.
func narrowestWithin(reaches []schema.Reach, extent schema.Extent) (slots int) {
	extent.Noise = 0
	for _, r := range reaches {
		if extent.Within(schema.Most(r)) && r.Slots <= schema.MaxWidth && (slots == 0 || r.Slots < slots) {
			slots = r.Slots
		}
	}
	return slots
}

func (s *lister) outlines(c *schema.Posed, widening int) (legs []refutation.Leg) {
	reaches, from := s.Reaches(c.Connection, nil), start{c.Ends[0], 1}
	if s.gaps != nil {
		from.least = int64(max(1, narrowestWithin(reaches, schema.Extent{})+widening))
	}
	var least []outline
	for _, o := range s.walksFrom(from)[c.Ends[1]] {
		if slots := narrowestWithin(reaches, o.extent); slots > 0 && int64(slots+widening)-1 <= o.window.Last-o.window.First {
			least, _ = s.keep(least, outline{links: o.links, slots: slots, window: o.window})
		}
	}
	for _, o := range least {
		leg := refutation.Leg{Load: int64(o.slots + widening), Window: o.window}
		for rest := o.links; rest != 0; rest &= rest - 1 {
			leg.Links = append(leg.Links, s.watched[bits.TrailingZeros64(rest)])
		}
		legs = append(legs, leg)
	}
	return legs
}

// keep adds an outline to some, unless one of them is as good, and drops those that it is as good as.
func (s *lister) keep(list []outline, o outline) (_ []outline, kept bool) {
	asGood := func(a, b outline) bool {
		return a.links&^b.links == 0 && a.extent.Within(b.extent) && a.slots <= b.slots && a.window.First <= b.window.First && a.window.Last >= b.window.Last
	}
	s.left -= 1 + len(list)/8
	if slices.ContainsFunc(list, func(other outline) bool { return asGood(other, o) }) {
		return list, false
	}
	return append(slices.DeleteFunc(list, func(other outline) bool { return asGood(o, other) }), o), true
}

// walksFrom returns, by node, the outlines of the walks to it that no other is as good as.
func (s *lister) walksFrom(from start) [][]outline {
	if s.walks[from] != nil {
		return s.walks[from]
	}
	type end struct {
		outline
		node int32
	}
	to := make([][]outline, len(s.g.Names))
	to[from.node] = []outline{{window: anywhere}}
	for queue := []end{{to[from.node][0], from.node}}; len(queue) > 0 && s.left >= 0; queue = queue[1:] {
		at := queue[0]
		for _, a := range s.g.Out[at.node] {
			next, gaps := outline{links: at.links | s.bit[a.Link], extent: at.extent.Plus(s.g.Extent(a.Link)).UpTo(s.far)}, []refutation.Span{anywhere}
			if s.gaps != nil {
				gaps = s.gaps[a.Link]
			}
			for _, gap := range gaps {
				next.window = refutation.Span{First: max(at.window.First, gap.First), Last: min(at.window.Last, gap.Last)}
				if next.window.Last-next.window.First < from.least-1 {
					continue
				}
				if list, kept := s.keep(to[a.Node], next); kept {
					to[a.Node], queue = list, append(queue, end{next, a.Node})
				}
			}
		}
	}
	s.walks[from] = to
	return to
}
