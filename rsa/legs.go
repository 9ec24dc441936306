package rsa

// The cheapest path of one leg, within its limits and clear of some hazards.
//
// It is an A* search that keeps several labels at a node: one for each useful mix of cost,
// hops, km, noise and half-paid odd sets (lightest.go). A leg with via nodes runs in
// stages, one to each. Within a stage, a loop is made needless by the same walk without it.
// Two stages may cross; joint.go sees to that.

import (
	"cmp"
	"math"
	"slices"

	"symfree/internal/heap"
)

// A leg is what one path of a connection must keep to.
type leg struct {
	stops  []int32 // its source, via nodes and target
	levels []limit // a path must be within one
	listed []Route // if not nil, the only paths; the first is the cheapest
	avoid  []hazard
}

// A limit is an extent that a path may have, and the factor on its cost there.
type limit struct {
	extent
	slots  int
	factor int64
}

func (l *leg) ends() ends { return ends{l.stops[0], l.stops[len(l.stops)-1]} }

// legOf returns the leg of a demand. Its paths cost their length.
func (p *Problem) legOf(d *Demand) *leg {
	c := &p.Instance.Connections[d.Connection]
	l := &leg{stops: []int32{p.g.node[c.Source]}, avoid: slices.Clip(d.avoid)}
	for n := 0; !d.Backup && n < len(c.Via); n++ {
		l.stops = append(l.stops, p.g.node[c.Via[n]])
	}
	if l.stops = append(l.stops, p.g.node[c.Target]); len(c.Paths) > 0 {
		l.listed = slices.DeleteFunc(p.listedRoutes(c), func(r Route) bool { return p.g.refuses(c, d.Backup, r.Links) != nil })
		return l
	}
	for _, r := range p.reaches(c, nil) {
		l.levels = append(l.levels, limit{r.extent(), r.Slots, 1})
	}
	return l
}

// A ban keeps one leg from a hazard in some stages, given as bits. Bans form a list.
type ban struct {
	leg    int
	hazard hazard
	stages uint64
	next   *ban
}

const allStages = math.MaxUint64

// A walk is the label of a way from the source.
type walk struct {
	estimate, cost length // both with penalties
	extent
	odd                       uint64
	node, stage, link, before int32
	crossings                 int32
}

// A tree holds the least cost and extent from each node to one node.
type tree struct {
	cost   []length
	extent []extent
}

// maxTreeNodes limits the trees that a finder keeps to about 40 MB.
const maxTreeNodes = 1 << 20

type legFinder struct {
	g    *graph
	step []length     // by link
	sets *pathWeights // if not nil, its odd sets add to the first measure
	// penalty is added for each link that is crossed, to steer a leg from its partners.
	penalty length
	// steps is the work that is left, in labels looked at. Below 0, no path is found.
	steps int

	trees   map[int32]*tree
	closed  []uint64 // by link and node: the stages that may not take it
	crossed []bool   // by link and node
	marked  []hazard // where those two are set

	leg    *leg
	far    extent  // beyond which its limits tell no paths apart
	toward []*tree // by stage: of the next stop
	ahead  []walk  // by stage: the least cost and extent from the next stop on
	walks  []walk
	at     [][]int32 // by node: its walks
	open   heap.Heap[walk]
}

func newLegFinder(g *graph, step func(link int32) length) *legFinder {
	hazards := g.riskHazard(0)
	f := &legFinder{g: g, trees: map[int32]*tree{}, closed: make([]uint64, hazards), crossed: make([]bool, hazards), at: make([][]int32, len(g.names))}
	for l := range g.ends {
		f.step = append(f.step, step(int32(l)))
	}
	f.open.Less = func(a, b *walk) bool {
		return a.estimate.less(b.estimate) || a.estimate == b.estimate && f.compare(a, b) < 0
	}
	return f
}

// compare orders two walks by their nodes' names.
func (f *legFinder) compare(a, b *walk) int {
	order := cmp.Compare(a.hops, b.hops)
	for a.hops > b.hops {
		a = &f.walks[a.before]
	}
	for b.hops > a.hops {
		b = &f.walks[b.before]
	}
	for a.before != b.before {
		a, b = &f.walks[a.before], &f.walks[b.before]
	}
	return cmp.Or(f.g.compareNodes(a.node, b.node), order)
}

func (f *legFinder) tree(node int32) *tree {
	if t := f.trees[node]; t != nil {
		return t
	}
	if len(f.trees)*len(f.at) > maxTreeNodes {
		clear(f.trees)
	}
	g := f.g
	t := &tree{g.distancesTo(node, func(l int32) length { return f.step[l] }), make([]extent, len(f.at))}
	hops := g.distancesTo(node, func(int32) length { return length{first: 1} })
	metres := g.distancesTo(node, func(l int32) length { return length{first: max(g.metres[l], 0)} })
	noise := g.distancesTo(node, func(l int32) length { return length{first: max(g.noise[l], 0)} })
	for n := range t.extent {
		t.extent[n] = extent{hops[n].first, metres[n].first, noise[n].first}
	}
	f.trees[node] = t
	return t
}

// aim makes ready for a leg, and reports whether some walk passes all its stops.
func (f *legFinder) aim(l *leg) bool {
	last := len(l.stops) - 1
	f.leg, f.far, f.toward, f.ahead = l, extent{}, f.toward[:0], append(f.ahead[:0], make([]walk, last+1)...)
	for _, level := range l.levels {
		f.far = f.far.beyond(level.extent)
	}
	for stage := range l.stops {
		f.toward = append(f.toward, f.tree(l.stops[min(stage+1, last)]))
	}
	for stage := last - 1; stage >= 0; stage-- {
		t, from := f.toward[stage], l.stops[stage]
		if t.cost[from] == unreachable {
			return false
		}
		if stage > 0 {
			f.ahead[stage-1] = walk{cost: t.cost[from].plus(f.ahead[stage].cost), extent: t.extent[from].plus(f.ahead[stage].extent)}
		}
	}
	return true
}

// mark closes a hazard in some stages, or with none has it crossed.
func (f *legFinder) mark(h hazard, stages uint64) {
	if risk, ok := f.g.risk(h); ok {
		for _, l := range f.g.atRisk[risk] {
			f.mark(hazard(l), stages)
		}
		return
	}
	f.closed[h], f.crossed[h], f.marked = f.closed[h]|stages, f.crossed[h] || stages == 0, append(f.marked, h)
}

// A find is a leg's cheapest walk.
type find struct {
	links []int32
	cost  length
}

// cheapest returns the cheapest walk of a leg that begins with prefix and keeps to what
// has been marked, if it finds one. It clears the marks.
func (f *legFinder) cheapest(l *leg, prefix []int32) (find, bool) {
	defer f.clear()
	for _, h := range l.avoid {
		f.mark(h, allStages)
	}
	if l.listed != nil {
		return f.firstListed(l)
	}
	if !f.aim(l) || f.closed[f.g.nodeHazard(l.stops[0])] != 0 {
		return find{}, false
	}
	for n, stop := range l.stops {
		f.mark(f.g.nodeHazard(stop), ^(uint64(1) << n >> 1))
	}
	w := walk{node: l.stops[0], before: -1}
	for _, link := range prefix {
		f.walks = append(f.walks, w)
		w = f.extend(&w, arc{f.g.across(w.node, link), link})
		f.mark(f.g.nodeHazard(w.node), allStages)
	}
	for f.push(w); f.open.Len() > 0 && f.steps >= 0; {
		if w = f.open.Pop(); int(w.stage) == len(l.stops)-1 {
			return f.trace(&w), true
		}
		if f.needless(&w) {
			continue
		}
		f.at[w.node], f.walks = append(f.at[w.node], int32(len(f.walks))), append(f.walks, w)
		for _, a := range f.g.out[w.node] {
			if (f.closed[a.link]|f.closed[f.g.nodeHazard(a.node)])>>w.stage&1 == 0 {
				f.push(f.extend(&w, a))
			}
		}
	}
	return find{}, false
}

func (f *legFinder) clear() {
	for _, h := range f.marked {
		f.closed[h], f.crossed[h] = 0, false
	}
	for n := range f.walks {
		f.at[f.walks[n].node] = f.at[f.walks[n].node][:0]
	}
	f.marked, f.walks = f.marked[:0], f.walks[:0]
	f.open.Reset()
}

func (f *legFinder) firstListed(l *leg) (find, bool) {
	closed := func(h hazard) bool { return h < f.g.riskHazard(0) && f.closed[h] != 0 }
	for _, r := range l.listed {
		if f.steps -= len(r.Links); !slices.ContainsFunc(f.g.exposure(l.ends(), r.Links, ends{-1, -1}, true), closed) {
			return find{r.Links, length{first: int64(r.rank)}}, true
		}
	}
	return find{}, false
}

// extend adds an arc to the last of the walks.
func (f *legFinder) extend(w *walk, a arc) walk {
	next := walk{cost: w.cost.plus(f.step[a.link]), extent: w.plus(f.g.extent(a.link)), node: a.node, stage: w.stage,
		link: a.link, before: int32(len(f.walks) - 1), crossings: w.crossings}
	if f.sets != nil {
		next.cost.first, next.odd = f.sets.extend(w.cost.first, w.odd, a.link)
	}
	if f.crossed[a.link] || f.crossed[f.g.nodeHazard(a.node)] {
		next.cost, next.crossings = next.cost.plus(f.penalty), next.crossings+1
	}
	if a.node == f.leg.stops[w.stage+1] {
		next.stage++
	}
	return next
}

// level returns the cheapest of the levels that a walk may yet end within, or nil.
func (f *legFinder) level(w *walk) (cheapest *limit) {
	t := f.toward[w.stage]
	if t.cost[w.node] == unreachable {
		return nil
	}
	least := w.extent.plus(t.extent[w.node]).plus(f.ahead[w.stage].extent)
	for n := range f.leg.levels {
		if level := &f.leg.levels[n]; least.within(level.extent) && (cheapest == nil || level.slots < cheapest.slots) {
			cheapest = level
		}
	}
	return cheapest
}

func (f *legFinder) push(w walk) {
	if level := f.level(&w); level != nil && !f.needless(&w) {
		w.estimate = w.cost.plus(f.toward[w.stage].cost[w.node]).plus(f.ahead[w.stage].cost)
		w.estimate.first *= level.factor
		f.open.Push(w)
	}
}

func (f *legFinder) needless(w *walk) bool {
	f.steps -= 1 + len(f.at[w.node])/8
	for _, n := range f.at[w.node] {
		other := &f.walks[n]
		if other.stage == w.stage && other.extent.upTo(f.far).within(w.extent) && other.cost.first+f.sets.of(other.odd&^w.odd) <= w.cost.first {
			return true
		}
	}
	return false
}

// trace returns a walk that has ended, and its cost without penalties.
func (f *legFinder) trace(w *walk) find {
	crossings := int64(w.crossings)
	found := find{make([]int32, w.hops), w.cost.plus(length{-crossings * f.penalty.first, -crossings * f.penalty.second})}
	for found.cost.first *= f.level(w).factor; w.hops > 0; w = &f.walks[w.before] {
		found.links[w.hops-1] = w.link
	}
	return found
}
