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

// A Finder keeps its random numbers from one search to the next.
type Finder struct {
	m       *model.Model
	walkers []*walker // one for each thread

	paths []Path
	users [][]int32 // by link: the paths on it
}

// A walker holds the set of one tabu search at a time.
type walker struct {
	*Finder
	rng *model.Random

	loads  []float64 // by path; negative while it has an odd number of links in the set
	gain   []float64 // by link: what putting it in or out adds to the waste
	in     []bool
	set    []int32
	fibres int32 // of the set
	waste  float64
	work   int
}

// NewFinder returns one for the links of a model.
func NewFinder(m *model.Model) *Finder { return &Finder{m: m} }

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

// Find returns a few such sets, and the highest load of any, for about some work.
func (f *Finder) Find(q Question, pace *model.Pace, work int) (sets [][]int32, peak float64) {
	limit := q.Limit
	f.read(q, pace)
	var firsts []int32
	noise := make([]float64, f.m.Links)
	for l := range noise {
		idle := float64(f.m.FibresOf(l)) * (limit - q.Loads[l])
		if idle < limit/2 { // some link of every such set is
			firsts = append(firsts, int32(l))
		}
		noise[l] = idle + limit/4*f.walkers[0].rng.Unit()
	}
	slices.SortFunc(firsts, func(a, b int32) int { return cmp.Compare(noise[a], noise[b]) })
	var found []foundSet
	for n, hands := 0, len(f.walkers); n < 2*len(firsts) && work > 0; n += hands {
		bests := make([]foundSet, min(hands, 2*len(firsts)-n))
		work -= pace.Each(len(bests), func(k int) int {
			bests[k] = f.walkers[k].search(firsts[(n+k)%len(firsts)], n+k >= len(firsts), limit)
			return f.walkers[k].work
		})
		for _, best := range bests {
			same := func(links []int32) bool { return slices.Equal(links, best.links) }
			if best.load > limit && !slices.ContainsFunc(q.Known, same) && !slices.ContainsFunc(found, func(s foundSet) bool { return same(s.links) }) {
				found = append(found, best)
			}
		}
	}
	slices.SortStableFunc(found, func(a, b foundSet) int { return cmp.Compare(b.load, a.load) })
	for _, s := range found[:min(len(found), setsPerRound)] {
		sets, peak = append(sets, s.links), max(peak, s.load)
	}
	return sets, peak
}

// read starts each walker from the empty set.
func (f *Finder) read(q Question, pace *model.Pace) {
	links := f.m.Links
	if f.users == nil {
		f.users = make([][]int32, links)
	}
	for l := range f.users {
		f.users[l] = f.users[l][:0]
	}
	f.paths = q.Paths
	for n, path := range q.Paths {
		for _, l := range path.Links {
			f.users[l] = append(f.users[l], int32(n))
		}
		pace.Spend(8 * len(path.Links))
	}
	for k := len(f.walkers); k < pace.Hands(); k++ {
		f.walkers = append(f.walkers, &walker{Finder: f, rng: model.NewRandom(f.m.Problem.Params.Seed, uint64(k)), gain: make([]float64, links), in: make([]bool, links)})
	}
	pace.Each(len(f.walkers), func(k int) int {
		w := f.walkers[k]
		w.loads = w.loads[:0]
		for _, path := range q.Paths {
			w.loads = append(w.loads, path.Load)
		}
		for l := range w.gain {
			w.gain[l] = float64(f.m.FibresOf(l)) * q.Limit
		}
		return 0
	})
}

// toggle puts a link in or out of the set.
func (w *walker) toggle(link int32) {
	w.waste += w.gain[link]
	after := -w.gain[link]
	for _, n := range w.users[link] {
		links, load := w.paths[n].Links, -w.loads[n]
		w.loads[n] = load
		for _, l := range links {
			w.gain[l] += 2 * load
		}
		w.work += 8 + 2*len(links)
	}
	w.gain[link] = after
	if w.in[link] = !w.in[link]; w.in[link] {
		w.set, w.fibres = append(w.set, link), w.fibres+w.m.FibresOf(int(link))
	} else {
		w.fibres -= w.m.FibresOf(int(link))
		w.set = slices.DeleteFunc(w.set, func(l int32) bool { return l == link })
	}
}

// search returns the most loaded odd set that it meets on a walk from one link, which
// stays in the set. A shaken walk takes the second link at random.
func (w *walker) search(first int32, shaken bool, limit float64) (best foundSet) {
	w.work, w.waste = 0, 0
	w.toggle(first)
	const tenure = 4
	var recent [tenure]int32
	for n := range recent {
		recent[n] = first
	}
	for move := range setMoves {
		pick, least := int32(-1), math.Inf(1)
		for l, gain := range w.gain {
			if shaken && move < 2 {
				gain += limit * w.rng.Unit()
			}
			if gain < least && int32(l) != first && !slices.Contains(recent[:], int32(l)) {
				pick, least = int32(l), gain
			}
		}
		w.work += 2 * len(w.gain)
		if pick < 0 || w.waste+w.gain[pick] > (1.5+float64(w.m.FibresOf(int(pick))))*limit {
			break
		}
		w.toggle(pick)
		recent[move%tenure] = pick
		if n := w.fibres; len(w.set) >= 3 && n%2 == 1 {
			if load := limit + (limit-w.waste)/float64(n-1); load > best.load {
				best = foundSet{slices.Sorted(slices.Values(w.set)), load}
			}
		}
	}
	for len(w.set) > 0 {
		w.toggle(w.set[len(w.set)-1])
	}
	return best
}
