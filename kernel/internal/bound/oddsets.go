package bound

// Finding odd sets of links ([model.Rows]) that the relaxation's shares overload.
//
// A path with j links of S takes (j − [j is odd]) / 2 pairs. So for a highest slot T,
// the set's load passes its room of T × (|S| − 1) / 2 exactly if
//
//	Σ links of S: (T − load)  +  the load of the paths with an odd number of links in S  <  T.
//
// Call the left side the set's waste: in every slot, one link of S is either idle or
// held by such a path. Tabu search looks for odd sets of little waste, putting one link
// in or out at a time. A link of F fibres counts as F links, with room for F × T. Missing a set only weakens the bound.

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

type setFinder struct {
	rng *model.Random

	paths  []sharedPath
	m      *model.Model
	users  [][]int32 // by link: the paths on it
	idle   []float64 // by link: T − load
	gain   []float64 // by link: what putting it in or out adds to the waste
	in     []bool
	set    []int32
	fibres int32 // of the set
	waste  float64
	work   int
}

type sharedPath struct {
	links []int32
	load  float64 // negative while it has an odd number of links in the set
}

type foundSet struct {
	links []int32
	load  float64 // as a share of its size
}

// find returns a few sets whose load is above limit, and the highest such load, for about some work.
func (f *setFinder) find(x *relaxation, limit float64, work int) (sets [][]int32, peak float64) {
	f.read(x, limit)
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
	for n, began := 0, x.pace.Spent(); n < 2*len(firsts) && x.pace.Spent()-began < work; n++ {
		best := f.search(firsts[n%len(firsts)], n >= len(firsts), limit)
		same := func(links []int32) bool { return slices.Equal(links, best.links) }
		if best.load > limit && !slices.ContainsFunc(x.rows.Sets, same) && !slices.ContainsFunc(found, func(s foundSet) bool { return same(s.links) }) {
			found = append(found, best)
		}
		x.pace.Spend(f.work)
	}
	slices.SortStableFunc(found, func(a, b foundSet) int { return cmp.Compare(b.load, a.load) })
	for _, s := range found[:min(len(found), setsPerRound)] {
		sets, peak = append(sets, s.links), max(peak, s.load)
	}
	return sets, peak
}

// read takes the shares of a relaxation, and starts from the empty set. A reserved
// range counts as a path of one link.
func (f *setFinder) read(x *relaxation, limit float64) {
	links := x.m.Links
	f.m = x.m
	f.paths, f.users, f.idle, f.gain, f.in = f.paths[:0], make([][]int32, links), make([]float64, links), make([]float64, links), make([]bool, links)
	for l := range links {
		fibres := float64(x.m.FibresOf(l))
		f.idle[l], f.gain[l] = fibres*(limit-x.load[l]), fibres*limit
	}
	for _, columns := range x.columns {
		for _, c := range columns {
			for leg := &c.leg; leg != nil; leg = leg.backup {
				if load, links := c.share*leg.load, leg.route.Links; load > 0 && len(links) > 1 {
					for _, l := range links {
						f.users[l] = append(f.users[l], int32(len(f.paths)))
					}
					f.paths = append(f.paths, sharedPath{links, load})
					x.pace.Spend(8 * len(links))
				}
			}
		}
	}
}

// toggle puts a link in or out of the set.
func (f *setFinder) toggle(link int32) {
	f.waste += f.gain[link]
	after := -f.gain[link]
	for _, n := range f.users[link] {
		p := &f.paths[n]
		p.load = -p.load
		for _, l := range p.links {
			f.gain[l] += 2 * p.load
		}
		f.work += 8 + 2*len(p.links)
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
func (f *setFinder) search(first int32, shaken bool, limit float64) (best foundSet) {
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
