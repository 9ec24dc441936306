package routes

// The cheapest path of one leg, within its limits and clear of some elements.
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
	"symfree/internal/problem/schema"
)

// A leg is what one path of a connection must keep to.
type leg struct {
	stops  []int32        // its source, via nodes and target
	levels []limit        // a path must be within one
	listed []schema.Route // if not nil, the only paths; the first is the cheapest
	avoid  []schema.Element
	relay  *relay // if not nil, a path must be carried by it too
}

// A limit is an extent that a path may have, and the factor on its cost there.
type limit struct {
	schema.Extent
	slots  int
	factor int64
}

func (l *leg) ends() ends { return ends{l.stops[0], l.stops[len(l.stops)-1]} }

// legOf returns the leg of a demand. Its paths cost their length.
func (p Problem) legOf(demand int) *leg {
	c, backup := p.Connection(demand), p.Demands[demand].Backup
	l := &leg{stops: []int32{c.Ends[0]}, avoid: slices.Concat(c.Apart[p.Leg(demand)], c.Avoided)}
	for n := 0; !backup && n < len(c.Via); n++ {
		l.stops = append(l.stops, p.g.Node[c.Via[n]])
	}
	l.stops = append(l.stops, c.Ends[1])
	if len(c.Paths) > 0 {
		l.listed = slices.DeleteFunc(p.listedRoutes(c), func(r schema.Route) bool { return p.g.Refuses(c.Connection, backup, r.Links) != nil })
		return l
	}
	for _, r := range p.Reaches(c.Connection, nil) {
		l.levels = append(l.levels, limit{schema.Most(r), r.Slots, 1})
	}
	l.relay = p.relayOf(c.Connection)
	return l
}

// A ban keeps one leg from an element in some stages, given as bits. Bans form a list.
type ban struct {
	leg     int
	element schema.Element
	stages  uint64
	next    *ban
}

const allStages = math.MaxUint64

// A walk is the label of a way from the source.
type walk struct {
	estimate, cost length // both with penalties
	schema.Extent
	odd                       uint64
	node, stage, link, before int32
	crossings                 int32
	signal                    int32 // with a relay: its place among the finder's signals, or lost
}

// lost is the signal of a walk that its relay does not carry.
const lost = -1

// A tree holds the least cost and extent from each node to one node.
type tree struct {
	cost   []length
	extent []schema.Extent
}

// maxTreeNodes limits the trees that a finder keeps to about 40 MB.
const maxTreeNodes = 1 << 20

type legFinder struct {
	g    graph
	step []length     // by link
	ones []int64      // by link
	sets *pathWeights // if not nil, its odd sets add to the first measure
	// penalty is added for each link that is crossed, to steer a leg from its partners.
	penalty length
	// surcharge, if not nil, adds to the first measure of each link and node.
	surcharge []int64
	// steps is the work that is left, in labels looked at. Below 0, no path is found.
	steps int
	// ceiling is a first measure that no path may reach.
	ceiling int64

	trees   map[int32]*tree
	closed  []uint64         // by link and node: the stages that may not take it
	crossed []bool           // by link and node
	marked  []schema.Element // where those two are set

	leg     *leg
	far     schema.Extent // beyond which its limits tell no paths apart
	toward  []*tree       // by stage: of the next stop
	ahead   []walk        // by stage: the least cost and extent from the next stop on
	walks   []walk
	signals []signal
	at      [][]int32 // by node: its walks
	open    heap.Heap[walk]
}

func newLegFinder(g graph, step func(link int32) length) *legFinder {
	elements := g.RiskElement(0)
	f := &legFinder{g: g, ceiling: math.MaxInt64, trees: map[int32]*tree{}, closed: make([]uint64, elements), crossed: make([]bool, elements), at: make([][]int32, len(g.Names))}
	for l := range g.Ends {
		f.step, f.ones = append(f.step, step(int32(l))), append(f.ones, 1)
	}
	f.open.Less = func(a, b *walk) bool {
		return a.estimate.less(b.estimate) || a.estimate == b.estimate && f.compare(a, b) < 0
	}
	return f
}

// compare orders two walks by their nodes' names.
func (f *legFinder) compare(a, b *walk) int {
	order := cmp.Compare(a.Hops, b.Hops)
	for a.Hops > b.Hops {
		a = &f.walks[a.before]
	}
	for b.Hops > a.Hops {
		b = &f.walks[b.before]
	}
	for a.before != b.before {
		a, b = &f.walks[a.before], &f.walks[b.before]
	}
	return cmp.Or(f.g.CompareArcs(schema.Arc{Node: a.node, Link: a.link}, schema.Arc{Node: b.node, Link: b.link}), order)
}

func (f *legFinder) tree(node int32) *tree {
	if t := f.trees[node]; t != nil {
		return t
	}
	if len(f.trees)*len(f.at) > maxTreeNodes {
		clear(f.trees)
	}
	g := f.g
	t := &tree{g.distancesTo(node, func(l int32) length { return f.step[l] }), make([]schema.Extent, len(f.at))}
	hops, metres, noise := g.sumsTo(node, f.ones), g.sumsTo(node, g.Metres), g.sumsTo(node, g.Noise)
	for n := range t.extent {
		t.extent[n] = schema.Extent{Hops: hops[n], Metres: metres[n], Noise: noise[n]}
	}
	f.trees[node] = t
	return t
}

// sumsTo returns the least sum of a measure from each node that leads to a target. What is unknown counts as 0.
func (g graph) sumsTo(target int32, byLink []int64) []int64 {
	if !slices.ContainsFunc(byLink, func(measure int64) bool { return measure > 0 }) {
		return make([]int64, len(g.Names))
	}
	least, open := slices.Repeat([]int64{unreachable.first}, len(g.Names)), heap.Keyed{}
	least[target] = 0
	open.Push(0, target)
	for open.Len() > 0 {
		sum, node := open.Pop()
		for _, a := range g.In[node] {
			if next := sum + max(byLink[a.Link], 0); next < least[a.Node] {
				least[a.Node] = next
				open.Push(next, a.Node)
			}
		}
	}
	return least
}

// aim makes ready for a leg, and reports whether some walk passes all its stops.
func (f *legFinder) aim(l *leg) bool {
	last := len(l.stops) - 1
	f.leg, f.far, f.toward, f.ahead = l, schema.Extent{}, f.toward[:0], append(f.ahead[:0], make([]walk, last+1)...)
	for _, level := range l.levels {
		f.far = f.far.Beyond(level.Extent)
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
			f.ahead[stage-1] = walk{cost: t.cost[from].plus(f.ahead[stage].cost), Extent: t.extent[from].Plus(f.ahead[stage].Extent)}
		}
	}
	return true
}

// mark closes an element in some stages, or with none has it crossed.
func (f *legFinder) mark(e schema.Element, stages uint64) {
	if risk, ok := f.g.Risk(e); ok {
		for _, l := range f.g.RiskLinks[risk] {
			f.mark(schema.Element(l), stages)
		}
		return
	}
	if f.closed[e] == 0 && !f.crossed[e] {
		f.marked = append(f.marked, e)
	}
	f.closed[e], f.crossed[e] = f.closed[e]|stages, f.crossed[e] || stages == 0
}

// A found is a leg's cheapest walk.
type found struct {
	links []int32
	cost  length
}

// cheapest returns the cheapest walk of a leg that begins with prefix and keeps to what
// has been marked, if it finds one. It clears the marks.
func (f *legFinder) cheapest(l *leg, prefix []int32) (found, bool) {
	defer f.clear()
	for _, e := range l.avoid {
		f.mark(e, allStages)
	}
	if l.listed != nil {
		return f.firstListed(l)
	}
	if !f.aim(l) || f.closed[f.g.NodeElement(l.stops[0])] != 0 {
		return found{}, false
	}
	for n, stop := range l.stops {
		f.mark(f.g.NodeElement(stop), ^(uint64(1) << n >> 1))
	}
	for {
		path, ok := f.search(prefix)
		if !ok || l.relay == nil {
			return path, ok
		}
		node, loops := f.g.loop(l.stops[0], path.links)
		if !loops {
			return path, true
		}
		if len(l.relay.once) == 64 {
			f.steps = -1
			return found{}, false
		}
		l.relay.once = append(l.relay.once, node)
		f.forget()
	}
}

// search is [legFinder.cheapest] once all is marked. With a relay, the walk may have loops.
func (f *legFinder) search(prefix []int32) (found, bool) {
	l := f.leg
	w := walk{node: l.stops[0], before: -1}
	f.signals = append(f.signals[:0], signal{})
	for _, link := range prefix {
		f.walks = append(f.walks, w)
		w = f.extend(&w, schema.Arc{Node: f.g.Across(w.node, link), Link: link})
		f.mark(f.g.NodeElement(w.node), allStages)
	}
	f.push(w)
	for f.open.Len() > 0 && f.steps >= 0 {
		if w = f.open.Pop(); int(w.stage) == len(l.stops)-1 {
			return f.trace(&w), true
		}
		if f.needless(&w) {
			continue
		}
		f.at[w.node], f.walks = append(f.at[w.node], int32(len(f.walks))), append(f.walks, w)
		for _, a := range f.g.Out[w.node] {
			if (f.closed[a.Link]|f.closed[f.g.NodeElement(a.Node)])>>w.stage&1 == 0 {
				f.push(f.extend(&w, a))
			}
		}
	}
	return found{}, false
}

func (f *legFinder) clear() {
	for _, e := range f.marked {
		f.closed[e], f.crossed[e] = 0, false
	}
	f.marked = f.marked[:0]
	f.forget()
}

// forget drops the walks.
func (f *legFinder) forget() {
	for n := range f.walks {
		f.at[f.walks[n].node] = f.at[f.walks[n].node][:0]
	}
	f.walks = f.walks[:0]
	f.open.Reset()
}

func (f *legFinder) firstListed(l *leg) (found, bool) {
	closed := func(e schema.Element) bool { return e < f.g.RiskElement(0) && f.closed[e] != 0 }
	for _, r := range l.listed {
		f.steps -= len(r.Links)
		if !slices.ContainsFunc(f.g.exposure(l.ends(), r.Links, ends{-1, -1}, true), closed) {
			return found{r.Links, length{first: int64(schema.Rank(r))}}, true
		}
	}
	return found{}, false
}

// extend adds an arc to the last of the walks.
func (f *legFinder) extend(w *walk, a schema.Arc) walk {
	next := walk{cost: w.cost.plus(f.step[a.Link]), Extent: w.Plus(f.g.Extent(a.Link)), node: a.Node, stage: w.stage,
		link: a.Link, before: int32(len(f.walks) - 1), crossings: w.crossings}
	if f.sets != nil {
		next.cost.first, next.odd = f.sets.extend(w.cost.first, w.odd, a.Link)
	}
	if f.surcharge != nil {
		next.cost.first += f.surcharge[a.Link] + f.surcharge[f.g.NodeElement(a.Node)]
	}
	if f.crossed[a.Link] || f.crossed[f.g.NodeElement(a.Node)] {
		next.cost, next.crossings = next.cost.plus(f.penalty), next.crossings+1
	}
	if a.Node == f.leg.stops[w.stage+1] {
		next.stage++
	}
	if f.leg.relay != nil {
		next.signal = lost
		if s, ok := f.leg.relay.carry(f.g, f.signals[w.signal], a); ok {
			next.signal, f.signals = int32(len(f.signals)), append(f.signals, s)
		}
	}
	return next
}

// level returns the cheapest of the levels that a walk may yet end within, or nil.
func (f *legFinder) level(w *walk) (cheapest *limit) {
	t := f.toward[w.stage]
	if t.cost[w.node] == unreachable {
		return nil
	}
	least := w.Extent.Plus(t.extent[w.node]).Plus(f.ahead[w.stage].Extent)
	for n := range f.leg.levels {
		if level := &f.leg.levels[n]; least.Within(level.Extent) && (cheapest == nil || level.slots < cheapest.slots) {
			cheapest = level
		}
	}
	return cheapest
}

func (f *legFinder) push(w walk) {
	level := f.level(&w)
	if level == nil || w.signal == lost {
		return
	}
	w.estimate = w.cost.plus(f.toward[w.stage].cost[w.node]).plus(f.ahead[w.stage].cost)
	w.estimate.first *= level.factor
	if w.estimate.first < f.ceiling && !f.needless(&w) {
		f.open.Push(w)
	}
}

func (f *legFinder) needless(w *walk) bool {
	f.steps -= 1 + len(f.at[w.node])/8
	for _, n := range f.at[w.node] {
		other := &f.walks[n]
		if other.stage == w.stage && other.Extent.UpTo(f.far).Within(w.Extent) && other.cost.first+f.sets.of(other.odd&^w.odd) <= w.cost.first &&
			(f.leg.relay == nil || f.signals[other.signal].asGood(&f.signals[w.signal])) {
			return true
		}
	}
	return false
}

// trace returns a walk that has ended, and its cost without penalties.
func (f *legFinder) trace(w *walk) found {
	crossings := int64(w.crossings)
	path := found{make([]int32, w.Hops), w.cost.plus(length{-crossings * f.penalty.first, -crossings * f.penalty.second})}
	path.cost.first *= f.level(w).factor
	for ; w.Hops > 0; w = &f.walks[w.before] {
		path.links[w.Hops-1] = w.link
	}
	return path
}
