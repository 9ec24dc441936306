package routes

// The k shortest loopless paths, by Yen's algorithm made lazy.
//
// Every path but the first leaves an earlier one at some node. Yen searches from
// each such node at once. Here a detour first enters the queue with a lower
// bound, read from the shortest-path tree of the target, and is searched only if
// it comes to the front; few do. The same tree steers that search (A*).
//
// Paths of equal hops and km are ordered by their nodes' names, so the answer
// depends on neither k nor the order of the links.

import (
	"cmp"
	"math"
	"slices"

	"symfree/internal/heap"
	"symfree/internal/problem/schema"
)

// length is the metric's first and second measure of a path.
type length struct{ first, second int64 }

var unreachable = length{math.MaxInt64 / 2, 0}

func (a length) plus(b length) length { return length{a.first + b.first, a.second + b.second} }

func (a length) less(b length) bool {
	return a.first < b.first || a.first == b.first && a.second < b.second
}

func (a length) compare(b length) int {
	return cmp.Or(cmp.Compare(a.first, b.first), cmp.Compare(a.second, b.second))
}

// step returns the length of one link. An unknown km counts as 0, and so breaks no tie.
func (g graph) step(link int32, metric schema.Metric) length {
	if metric == schema.ByKm {
		return length{g.Metres[link], 1}
	}
	return length{1, max(g.Metres[link], 0)}
}

// length returns that of a path, by the problem's metric.
func (p Problem) length(links []int32) (sum length) {
	for _, l := range links {
		sum = sum.plus(p.g.step(l, p.Params.Metric))
	}
	return sum
}

// A detour stands for the paths that share the first `shared` links of `links`
// and then take none of the `banned` links.
type detour struct {
	length length // a lower bound until solved
	links  []int32
	shared int
	banned []int32
	solved bool // links is now the shortest of those paths
}

type label struct {
	estimate, length length
	node             int32
}

// pathFinder serves one target at a time.
type pathFinder struct {
	g              graph
	step           []length // by link
	source, target int32
	toTarget       []length

	detours heap.Heap[detour]
	open    heap.Heap[label]
	reached []length
	via     []int32 // the link by which A* reached a node
	seen    []int   // == round: reached and via are set
	barred  []int   // == round: on the shared part
	way     []int32 // descend's path so far
	round   int
}

func newPathFinder(g graph, metric schema.Metric) *pathFinder {
	n := len(g.Names)
	f := &pathFinder{g: g, target: -1, reached: make([]length, n),
		via: make([]int32, n), seen: make([]int, n), barred: make([]int, n)}
	for l := range g.Ends {
		f.step = append(f.step, g.step(int32(l), metric))
	}
	// Shorter prefixes go first, so that all ways into a node are compared before it is left.
	f.open.Less = func(a, b *label) bool {
		return a.estimate.less(b.estimate) || a.estimate == b.estimate && a.length.less(b.length)
	}
	// Among equals, unsolved detours go first: one of them may win the tie.
	f.detours.Less = func(a, b *detour) bool {
		if a.length != b.length {
			return a.length.less(b.length)
		}
		return b.solved && (!a.solved || g.comparePaths(f.source, a.links, b.links) < 0)
	}
	return f
}

// aim grows the shortest-path tree of a target.
func (f *pathFinder) aim(target int32) {
	if f.target != target {
		f.target, f.toTarget = target, f.g.distancesTo(target, func(l int32) length { return f.step[l] })
	}
}

// distancesTo returns the least length from every node to a target.
func (g graph) distancesTo(target int32, step func(link int32) length) []length {
	least := slices.Repeat([]length{unreachable}, len(g.Names))
	open := heap.Heap[label]{Less: func(a, b *label) bool { return a.estimate.less(b.estimate) }}
	least[target] = length{}
	open.Push(label{node: target})
	for open.Len() > 0 {
		at := open.Pop()
		if at.estimate != least[at.node] {
			continue
		}
		for _, a := range g.In[at.node] {
			if d := at.estimate.plus(step(a.Link)); d.less(least[a.Node]) {
				least[a.Node] = d
				open.Push(label{estimate: d, node: a.Node})
			}
		}
	}
	return least
}

// shortest returns up to k paths as lists of links.
func (f *pathFinder) shortest(source, target int32, k int) [][]int32 {
	f.aim(target)
	f.source = source
	f.detours.Reset()
	if f.toTarget[source] != unreachable {
		f.detours.Push(detour{})
	}
	var paths [][]int32
	for len(paths) < k && f.detours.Len() > 0 {
		d := f.detours.Pop()
		if !d.solved {
			if f.solve(&d) {
				f.detours.Push(d)
			}
			continue
		}
		paths = append(paths, d.links)
		if len(paths) < k {
			f.branch(d)
		}
	}
	return paths
}

// branch queues the paths that d stands for, less its own.
func (f *pathFinder) branch(d detour) {
	f.round++
	at, before := f.source, length{}
	for i, link := range d.links {
		f.barred[at] = f.round
		if i >= d.shared {
			next := detour{length: unreachable, links: d.links, shared: i, banned: d.links[i : i+1]}
			if i == d.shared {
				next.banned = slices.Concat(d.banned, next.banned)
			}
			for _, a := range f.g.Out[at] {
				if f.barred[a.Node] != f.round && !slices.Contains(next.banned, a.Link) {
					if least := before.plus(f.step[a.Link]).plus(f.toTarget[a.Node]); least.less(next.length) {
						next.length = least
					}
				}
			}
			if next.length != unreachable {
				f.detours.Push(next)
			}
		}
		at, before = f.g.Across(at, link), before.plus(f.step[link])
	}
}

// solve finds the shortest path that d stands for, and reports whether there is one.
func (f *pathFinder) solve(d *detour) bool {
	f.round++
	fork, before := f.source, length{}
	for _, link := range d.links[:d.shared] {
		f.barred[fork] = f.round
		fork, before = f.g.Across(fork, link), before.plus(f.step[link])
	}
	f.barred[fork], f.reached[fork] = f.round, before
	if f.descend(d, fork, before) {
		return true
	}
	f.open.Reset()
	f.open.Push(label{length: before, node: fork})
	for f.open.Len() > 0 {
		at := f.open.Pop()
		if at.length != f.reached[at.node] {
			continue
		}
		if at.node == f.target {
			d.links, d.length, d.solved = f.trace(d.links[:d.shared], fork), at.length, true
			return true
		}
		for _, a := range f.g.Out[at.node] {
			if f.barred[a.Node] == f.round || f.toTarget[a.Node] == unreachable || at.node == fork && slices.Contains(d.banned, a.Link) {
				continue
			}
			switch far := at.length.plus(f.step[a.Link]); {
			case f.seen[a.Node] != f.round || far.less(f.reached[a.Node]):
				f.seen[a.Node], f.reached[a.Node], f.via[a.Node] = f.round, far, a.Link
				f.open.Push(label{far.plus(f.toTarget[a.Node]), far, a.Node})
			case far == f.reached[a.Node] && f.precedes(at.node, f.back(a.Node)):
				f.via[a.Node] = a.Link
			}
		}
	}
	return false
}

// descend tries the way that the target's tree shows from the fork, taking the first
// by name of equal neighbours. Unless that runs into the shared part, no path of d is
// shorter or ranks before it, and A* need not visit all the paths that tie with it.
func (f *pathFinder) descend(d *detour, fork int32, before length) bool {
	f.way = append(f.way[:0], d.links[:d.shared]...)
	for at := fork; at != f.target; {
		next, least := schema.Arc{}, unreachable
		for _, a := range f.g.Out[at] {
			rest := f.step[a.Link].plus(f.toTarget[a.Node])
			if rest.less(least) && (at != fork || f.barred[a.Node] != f.round && !slices.Contains(d.banned, a.Link)) {
				next, least = a, rest
			}
		}
		if least == unreachable || f.barred[next.Node] == f.round {
			return false
		}
		at, before, f.way = next.Node, before.plus(f.step[next.Link]), append(f.way, next.Link)
	}
	d.links, d.length, d.solved = slices.Clone(f.way), before, true
	return true
}

func (f *pathFinder) back(node int32) int32 { return f.g.Across(node, f.via[node]) }

// precedes compares the paths by which A* reached two nodes in as many hops.
func (f *pathFinder) precedes(a, b int32) bool {
	for f.back(a) != f.back(b) {
		a, b = f.back(a), f.back(b)
	}
	return f.g.CompareNodes(a, b) < 0
}

func (f *pathFinder) trace(shared []int32, fork int32) []int32 {
	hops := len(shared)
	for at := f.target; at != fork; at = f.back(at) {
		hops++
	}
	links := make([]int32, hops)
	copy(links, shared)
	for at := f.target; at != fork; at = f.back(at) {
		hops--
		links[hops] = f.via[at]
	}
	return links
}

// comparePaths orders two paths from a source by their nodes' names.
func (g graph) comparePaths(at int32, a, b []int32) int {
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			return g.CompareArcs(schema.Arc{Node: g.Across(at, a[i]), Link: a[i]}, schema.Arc{Node: g.Across(at, b[i]), Link: b[i]})
		}
		at = g.Across(at, a[i])
	}
	return cmp.Compare(len(a), len(b))
}
