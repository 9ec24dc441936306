// Package oddset finds odd sets of links ([model.Rows]) that some paths overload.
//
// A path with j links of S takes (j − [j is odd]) / 2 pairs. So for a highest slot T,
// the set's load passes its room of T × (|S| − 1) / 2 exactly if
//
//	Σ links of S: (T − load)  +  the load of the paths with an odd number of links in S  <  T.
//
// Call the left side the set's waste: in every slot, one link of S is either idle or
// held by such a path. Tabu search looks for odd sets of little waste, putting one link
// in or out at a time. A link of F fibres counts as F links, with room for F × T. Missing a set only weakens the bound.
package oddset

import (
	"cmp"
	"math"
	"slices"

	"symfree/kernel/internal/model"
)

const (
	setsPerRound = 6
	setMoves     = 24 // from each first link
)

// A Finder keeps its memory and its random numbers from one search to the next.
type Finder struct {
	rng *model.Random
	m   *model.Model

	paths  []Path    // a load is negative while the path has an odd number of links in the set
	users  [][]int32 // by link: the paths on it
	idle   []float64 // by link: T − load
	gain   []float64 // by link: what putting it in or out adds to the waste
	in     []bool
	set    []int32
	fibres int32 // of the set
	waste  float64
	work   int
}

// NewFinder returns one for the links of a model.
func NewFinder(m *model.Model) *Finder {
	return &Finder{m: m, rng: model.NewRandom(m.Problem.Params.Seed, 0)}
}

// A Path is some links, and the load that it puts on each.
type Path struct {
	Links []int32
	Load  float64
}

// A Question asks for sets that are loaded above a limit, and are not known yet.
type Question struct {
	Paths []Path    // those of one link may be left out
	Loads []float64 // by link: all of its load, reserved ranges too, for each of its fibres
	Limit float64
	Known [][]int32
}

type foundSet struct {
	links []int32
	load  float64 // as a share of its size
}

// Find returns a few such sets, and the highest load of any, for about some work. It changes the paths' loads meanwhile.
func (f *Finder) Find(q Question, pace *model.Pace, work int) (sets [][]int32, peak float64) {
	limit := q.Limit
	f.read(q, pace)
	var firsts []int32
	for l, idle := range f.idle {
		if idle < limit/2 { // some link of every such set is
			firsts = append(firsts, int32(l))
		}
	}
	noise := make([]float64, len(f.idle))
	for l := range noise {
		noise[l] = f.idle[l] + limit/4*f.rng.Unit()
	}
	slices.SortFunc(firsts, func(a, b int32) int { return cmp.Compare(noise[a], noise[b]) })
	var found []foundSet
	for n, began := 0, pace.Spent(); n < 2*len(firsts) && pace.Spent()-began < work; n++ {
		best := f.search(firsts[n%len(firsts)], n >= len(firsts), limit)
		same := func(links []int32) bool { return slices.Equal(links, best.links) }
		if best.load > limit && !slices.ContainsFunc(q.Known, same) && !slices.ContainsFunc(found, func(s foundSet) bool { return same(s.links) }) {
			found = append(found, best)
		}
		pace.Spend(f.work)
	}
	slices.SortStableFunc(found, func(a, b foundSet) int { return cmp.Compare(b.load, a.load) })
	for _, s := range found[:min(len(found), setsPerRound)] {
		sets, peak = append(sets, s.links), max(peak, s.load)
	}
	return sets, peak
}

// read starts from the empty set.
func (f *Finder) read(q Question, pace *model.Pace) {
	links := f.m.Links
	f.paths, f.users, f.idle, f.gain, f.in = q.Paths, make([][]int32, links), make([]float64, links), make([]float64, links), make([]bool, links)
	for l := range links {
		fibres := float64(f.m.FibresOf(l))
		f.idle[l], f.gain[l] = fibres*(q.Limit-q.Loads[l]), fibres*q.Limit
	}
	for n, path := range q.Paths {
		for _, l := range path.Links {
			f.users[l] = append(f.users[l], int32(n))
		}
		pace.Spend(8 * len(path.Links))
	}
}

// toggle puts a link in or out of the set.
func (f *Finder) toggle(link int32) {
	f.waste += f.gain[link]
	after := -f.gain[link]
	for _, n := range f.users[link] {
		p := &f.paths[n]
		p.Load = -p.Load
		for _, l := range p.Links {
			f.gain[l] += 2 * p.Load
		}
		f.work += 8 + 2*len(p.Links)
	}
	f.gain[link] = after
	if f.in[link] = !f.in[link]; f.in[link] {
		f.set, f.fibres = append(f.set, link), f.fibres+f.m.FibresOf(int(link))
	} else {
		f.fibres -= f.m.FibresOf(int(link))
		f.set = slices.DeleteFunc(f.set, func(l int32) bool { return l == link })
	}
}

// search returns the most loaded odd set that it meets on a walk from one link, which
// stays in the set. A shaken walk takes the second link at random.
func (f *Finder) search(first int32, shaken bool, limit float64) (best foundSet) {
	f.work, f.waste = 0, 0
	f.toggle(first)
	const tenure = 4
	var recent [tenure]int32
	for n := range recent {
		recent[n] = first
	}
	for move := range setMoves {
		pick, least := int32(-1), math.Inf(1)
		for l, gain := range f.gain {
			if shaken && move < 2 {
				gain += limit * f.rng.Unit()
			}
			if gain < least && int32(l) != first && !slices.Contains(recent[:], int32(l)) {
				pick, least = int32(l), gain
			}
		}
		f.work += 2 * len(f.gain)
		if pick < 0 || f.waste+f.gain[pick] > (1.5+float64(f.m.FibresOf(int(pick))))*limit {
			break
		}
		f.toggle(pick)
		recent[move%tenure] = pick
		if n := f.fibres; len(f.set) >= 3 && n%2 == 1 {
			if load := limit + (limit-f.waste)/float64(n-1); load > best.load {
				best = foundSet{slices.Sorted(slices.Values(f.set)), load}
			}
		}
	}
	for len(f.set) > 0 {
		f.toggle(f.set[len(f.set)-1])
	}
	return best
}
