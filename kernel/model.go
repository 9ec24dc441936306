package kernel

import (
	"math"
	"slices"
	"sync"

	"symfree/partition"
	"symfree/rsa"
)

// A Model is a problem laid out for search. It is safe for concurrent use.
//
// Inside the kernel slots count from 0, and a block is [start, end).
type Model struct {
	problem  *rsa.Problem
	routes   [][]route // by demand
	links    int
	meanHops int // of first routes
	free     int // demands from here on are pinned
	c        int
	all      bool // search by any means
	minMax   bool
	// capacity, if not 0, is a highest slot that min-frag plans must meet before
	// their fragmentation counts.
	capacity int32

	// A uniform guard band is folded into the widths as pad: two blocks keep it
	// exactly when their widened blocks do not overlap. Otherwise pad is 0 and guards is set.
	pad    int32
	guards *guardTable
	// headroom is how far a link's load may pass the highest slot, since its top
	// block needs no guard band above.
	headroom int32
	reserved *spectrum
	fixed    *spectrum // reserved ranges and pins
	pinTop   int32     // the highest slot of a pin

	space      func() *partition.Space
	transitive func() bool
	headPrices func() *prices
	packLayout func() *packLayout
}

// A route has one width for each use.
type route struct {
	links []int32
	slots int32 // as the user sees it
	width int32 // slots + pad: what it occupies in a spectrum
	load  int32 // slots + its least guard band: the least it takes of a link
	fill  int32 // slots + its largest guard band: the most it takes
}

// NewModel lays out a problem.
func NewModel(p *rsa.Problem) *Model {
	m := &Model{
		problem: p, links: len(p.Instance.Links), free: p.Free, c: p.HighPriority(),
		all: p.Params.C == rsa.All && !p.Params.Exhaustive, minMax: p.Params.Objective == rsa.MinMax,
		guards: newGuardTable(p),
	}
	if m.guards == nil {
		m.pad = int32(p.Instance.Guard.Default)
	}
	if m.all && !m.minMax {
		m.capacity = int32(p.Instance.Capacity)
	}
	m.layRoutes()
	m.reserved, m.fixed = newSpectrum(m), newSpectrum(m)
	for i := m.free; i < len(m.routes); i++ {
		r, start := &m.routes[i][0], m.pinStart(i)
		m.fixed.place(int32(i), r, start)
		m.pinTop = max(m.pinTop, start+r.slots)
	}
	m.space = sync.OnceValue(func() *partition.Space {
		counts := make([]int, m.c)
		for i := range counts {
			counts[i] = len(m.routes[i])
		}
		return partition.NewSpace(counts)
	})
	m.transitive = sync.OnceValue(func() bool { return m.guards == nil || m.guards.transitive(m) })
	m.headPrices, m.packLayout = sync.OnceValue(m.priceHead), sync.OnceValue(m.newPackLayout)
	return m
}

func (m *Model) layRoutes() {
	total := 0
	for _, d := range m.problem.Demands {
		total, m.meanHops = total+len(d.Routes), m.meanHops+len(d.Routes[0].Links)
	}
	m.meanHops /= max(len(m.problem.Demands), 1)
	flat := make([]route, 0, total)
	m.routes = make([][]route, len(m.problem.Demands))
	for i, d := range m.problem.Demands {
		least, most := m.pad, m.pad
		if m.guards != nil {
			least, most = m.guards.least[i], m.guards.most[i]
		}
		m.headroom = max(m.headroom, least)
		for _, r := range d.Routes {
			slots := int32(r.Slots)
			flat = append(flat, route{r.Links, slots, slots + m.pad, slots + least, slots + most})
		}
		m.routes[i] = slices.Clip(flat[len(flat)-len(d.Routes):])
	}
}

// Problem returns the problem that the model lays out.
func (m *Model) Problem() *rsa.Problem { return m.problem }

// Space returns the (k, c) space.
func (m *Model) Space() *partition.Space { return m.space() }

// Exact reports whether covering the whole space proves the best plan optimal.
//
// Sort any plan by first slot. If guard bands are transitive, first fit in that
// order puts each block no higher than it was, since the blocks before it have
// only moved down. That bounds the highest slot, but not the fragmentation.
func (m *Model) Exact() bool {
	return m.minMax && m.c == m.free && !m.problem.Params.AutoK && m.transitive()
}

// narrowest returns the first of demand i's routes with the fewest slots.
func (m *Model) narrowest(i int) (best int32) {
	for j, r := range m.routes[i] {
		if r.slots < m.routes[i][best].slots {
			best = int32(j)
		}
	}
	return best
}

func (m *Model) pinStart(i int) int32 { return int32(m.problem.Demands[i].PinnedSlot) - 1 }

// overCapacity is the cost of each slot above the capacity: more than any fragmentation.
const overCapacity = 1 << 40

// cost ranks plans: by value, but first by how far they pass m.capacity.
func (m *Model) cost(highest int32, fragments int64) int64 {
	switch {
	case m.minMax:
		return int64(highest)
	case m.capacity > 0 && highest > m.capacity:
		return int64(min(highest-m.capacity, 1<<22))*overCapacity + fragments
	}
	return fragments
}

// noCeiling lies above every slot that the limits of package rsa allow.
const noCeiling = math.MaxInt32/2 + 2*rsa.MaxSlot

// ceiling returns the highest slot that a plan may use and still cost less than limit.
func (m *Model) ceiling(limit int64) int32 {
	if m.minMax {
		return int32(min(limit-1, noCeiling))
	}
	return noCeiling
}

// room returns the load that a link can carry in a plan with this highest slot.
// Each reserved range takes the default guard band above it along.
func (m *Model) room(link int, highest int32) int32 {
	top := int(highest + m.headroom)
	room := top
	for _, r := range m.problem.Reserved[link] {
		room -= max(0, min(top, r.Last+m.problem.Instance.Guard.Default)-r.First+1)
	}
	return int32(room)
}

// baseLoad returns each link's load from the demands from `from` on, on their first routes.
func (m *Model) baseLoad(from int) []int32 {
	load := make([]int32, m.links)
	for _, routes := range m.routes[from:] {
		for _, l := range routes[0].links {
			load[l] += routes[0].load
		}
	}
	return load
}

// Improvable reports whether threads can find better plans outside any range,
// and so are worth running without one.
func (m *Model) Improvable() bool { return m.all }

// Exhaustible reports whether nothing is left to find once the space is covered.
func (m *Model) Exhaustible() bool { return !m.all || m.minMax && m.transitive() }
