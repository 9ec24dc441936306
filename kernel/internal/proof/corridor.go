package proof

// Every route that could matter to a proof on any route.
//
// A network has too many routes to list, but most differ only where there is room. Watch just some
// scarce links, and forget all others: that can only lower a bound. Then a route is an outline: the
// watched links that it takes, and its width. One that has all the links of another and is no narrower
// is never needed. What remains is usually a few outlines for each demand. If some routing of
// those fits, the links that it overloads in the whole network are watched too.
//
// In a network in service, an outline may also have a window: a run of slots that is free on all links of its
// route, watched or not. Then only one whose window holds that run can take its place.
//
// Only hops and km limit an outline. Leaving out via nodes, GSNR and risks can only lower a bound, too.

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"symfree/kernel/internal/model"
	"symfree/rsa"
)

const (
	mostWatched = 64
	// mostWays is the most ways to one node that are kept before the corridor is given up.
	mostWays = 3000
)

// anywhere is the window of an outline that has none.
var anywhere = Run{End: math.MaxInt32 / 2}

type corridor struct {
	net  *model.Network
	pace *model.Pace
	bit  []uint64 // by link; 0 unless it is watched
	// No demand tells paths apart beyond this.
	farMetres int64

	gaps [][]Run // by link; nil unless outlines have windows

	source, least int32 // of the ways: where they start, and the slots that their windows have at least
	ways          []way
	to            [][]int32 // by node
}

// A way is a walk from the source.
type way struct {
	watched      uint64
	metres       int64
	hops, node   int32
	link, before int32
	window       Run
}

func newCorridor(m *model.Model, p *Problem, pace *model.Pace) *corridor {
	net := m.Network()
	c := &corridor{net: net, pace: pace, bit: make([]uint64, m.Links), source: -1, to: make([][]int32, len(net.Out))}
	for n, l := range p.Watched {
		c.bit[l] = 1 << n
	}
	for l := 0; p.Windowed && l < m.Links; l++ {
		c.gaps = append(c.gaps, gaps(p.Links[l].free(cmp.Or(p.Capacity, anywhere.End)+p.TopGuard)))
	}
	for _, reaches := range net.Reach {
		for _, r := range reaches {
			if r.Metres != math.MaxInt64 {
				c.farMetres = max(c.farMetres, r.Metres+1)
			}
		}
	}
	return c
}

// outlines returns those of demand i, whose load is so much above its width, unless they are too many.
// It is quickest if the demands of one source come together.
func (c *corridor) outlines(i, guard int32) (legs []Leg, ok bool) {
	least := int32(0)
	if c.gaps != nil && len(c.net.Reach[i]) > 0 {
		least = guard + slices.MinFunc(c.net.Reach[i], func(a, b model.Reach) int { return cmp.Compare(a.Slots, b.Slots) }).Slots
	}
	if (c.source != c.net.Source[i] || c.least != least) && !c.explore(c.net.Source[i], least) {
		return nil, false
	}
	type outline struct {
		watched    uint64
		window     Run
		slots, way int32
	}
	var found, kept []outline
	for _, n := range c.to[c.net.Target[i]] {
		// The way stands for longer ones too, which may be at any level that reaches it.
		w, slots := &c.ways[n], int32(rsa.MaxWidth+1)
		for _, r := range c.net.Reach[i] {
			if w.hops <= r.Hops && w.metres <= r.Metres {
				slots = min(slots, r.Slots)
			}
		}
		if slots <= rsa.MaxWidth && slots+guard <= w.window.length() {
			found = append(found, outline{w.watched, w.window, slots, n})
		}
	}
	slices.SortStableFunc(found, func(a, b outline) int {
		return cmp.Or(cmp.Compare(a.slots, b.slots), bits.OnesCount64(a.watched)-bits.OnesCount64(b.watched), cmp.Compare(b.window.length(), a.window.length()))
	})
	for _, o := range found {
		c.pace.Spend(200 + 2*len(kept))
		if slices.ContainsFunc(kept, func(k outline) bool { return k.watched&^o.watched == 0 && k.window.holds(o.window) }) {
			continue
		}
		leg := Leg{Load: o.slots + guard, Window: o.window}
		for w := &c.ways[o.way]; w.hops > 0; w = &c.ways[w.before] {
			leg.Whole = append(leg.Whole, w.link)
			if c.bit[w.link] != 0 {
				leg.Links = append(leg.Links, w.link)
			}
		}
		slices.Reverse(leg.Whole)
		kept, legs = append(kept, o), append(legs, leg)
	}
	return legs, true
}

// explore finds the ways from a source, in order of hops. It leaves out one that takes all the
// watched links of an earlier one to the same node, has no fewer km, and no more of a window.
func (c *corridor) explore(source, least int32) bool {
	for n := range c.to {
		c.to[n] = c.to[n][:0]
	}
	c.source, c.least, c.ways, c.to[source] = source, least, append(c.ways[:0], way{node: source, window: anywhere}), append(c.to[source], 0)
	for n := int32(0); int(n) < len(c.ways); n++ {
		w := c.ways[n]
		for _, a := range c.net.Out[w.node] {
			gaps := []Run{anywhere}
			if c.gaps != nil {
				gaps = c.gaps[a.Link]
			}
			for _, gap := range gaps {
				next := way{w.watched | c.bit[a.Link], min(w.metres+c.net.Metres[a.Link], c.farMetres), w.hops + 1, a.Node, a.Link, n, w.window.within(gap)}
				c.pace.Spend(4)
				if next.window.length() >= least && !c.keep(next) {
					return false
				}
			}
		}
	}
	return true
}

// keep adds a way unless an earlier one is as good. It reports false if that makes too many.
func (c *corridor) keep(w way) bool {
	c.pace.Spend(16 + 2*len(c.to[w.node]))
	asGood := func(k int32) bool {
		other := &c.ways[k]
		return other.watched&^w.watched == 0 && other.metres <= w.metres && other.window.holds(w.window)
	}
	if !slices.ContainsFunc(c.to[w.node], asGood) {
		c.to[w.node], c.ways = append(c.to[w.node], int32(len(c.ways))), append(c.ways, w)
	}
	return len(c.to[w.node]) <= mostWays
}
