package failures

// The free spectrum that a failure leaves, link by link.

import (
	"math/bits"
	"slices"
)

// A slotSet has bit n set for slot n + 1.
type slotSet []uint64

func (s slotSet) add(first, last int) {
	for n := first - 1; n < last; n = n/64*64 + 64 {
		s[n/64] |= ^uint64(0) >> (63 - min(last-1-n/64*64, 63)) &^ (1<<(n%64) - 1)
	}
}

// meet keeps the slots that another set has too, and reports whether there are any.
func (s slotSet) meet(other slotSet) bool {
	some := uint64(0)
	for n := range s {
		s[n] &= other[n]
		some |= s[n]
	}
	return some != 0
}

// join adds the slots of another set, and reports whether any is new.
func (s slotSet) join(other slotSet) bool {
	added := uint64(0)
	for n := range s {
		added |= other[n] &^ s[n]
		s[n] |= other[n]
	}
	return added != 0
}

func (s slotSet) has(slot int) bool { return s[(slot-1)/64]>>((slot-1)%64)&1 == 1 }

// each yields the slots, rising.
func (s slotSet) each(yield func(int) bool) {
	for n, word := range s {
		for ; word != 0; word &= word - 1 {
			if !yield(64*n + bits.TrailingZeros64(word) + 1) {
				return
			}
		}
	}
}

// lowest returns the first slot of a set that is not empty.
func (s slotSet) lowest() int {
	n := slices.IndexFunc(s, func(word uint64) bool { return word != 0 })
	return 64*n + bits.TrailingZeros64(s[n]) + 1
}

// A gap is slots of one fibre, any of which a block may cover: the guard bands are not among them.
type gap struct{ fibre, first, last int }

// freeSpectrum works out the gaps of a link when they are first asked for. Its links are those of the remains.
type freeSpectrum struct {
	sweep  *Sweep
	damage damage
	links  []int             // their numbers in the sweep
	gaps   [][]gap           // by link; nil until known
	starts map[int][]slotSet // by width and link; nil until known
	taken  []int32           // the links on which blocks have been put
}

func (s *Sweep) freeSpectrum(d damage) *freeSpectrum {
	f := &freeSpectrum{sweep: s, damage: d, starts: map[int][]slotSet{}}
	for l, down := range d.down {
		if !down {
			f.links = append(f.links, l)
		}
	}
	f.gaps = make([][]gap, len(f.links))
	return f
}

func (f *freeSpectrum) newSet() slotSet { return make(slotSet, (f.sweep.Instance.Capacity+63)/64) }

func (f *freeSpectrum) gapsOf(link int32) []gap {
	if f.gaps[link] != nil {
		return f.gaps[link]
	}
	in, l, gaps := f.sweep.Instance, f.links[link], []gap{}
	tenants, guard := f.sweep.onLink[l], in.Guard.Default
	for fibre := 1; fibre <= max(in.Links[l].Fibres, 1); fibre++ {
		from := 1
		for ; len(tenants) > 0 && tenants[0].fibre == fibre; tenants = tenants[1:] {
			if t := tenants[0]; !f.damage.cut[t.demand] {
				gaps, from = appendGap(gaps, gap{fibre, from, t.first - 1 - guard}), t.last+1+guard
			}
		}
		gaps = appendGap(gaps, gap{fibre, from, in.Capacity})
		for _, r := range f.sweep.service.Problem.Reserved[l] {
			gaps = without(gaps, gap{fibre, r.First - guard, r.Last + guard})
		}
	}
	f.gaps[link] = gaps
	return gaps
}

func appendGap(gaps []gap, g gap) []gap {
	if g.first > g.last {
		return gaps
	}
	return append(gaps, g)
}

func without(gaps []gap, taken gap) []gap {
	left := make([]gap, 0, len(gaps)+1)
	for _, g := range gaps {
		if g.fibre != taken.fibre {
			left = append(left, g)
			continue
		}
		left = appendGap(appendGap(left, gap{g.fibre, g.first, min(g.last, taken.first-1)}), gap{g.fibre, max(g.first, taken.last+1), g.last})
	}
	return left
}

// startsOf returns a function that gives the slots at which a block of some width can start on a link. Do not change them.
func (f *freeSpectrum) startsOf(width int) func(link int32) slotSet {
	if f.starts[width] == nil {
		f.starts[width] = make([]slotSet, len(f.links))
	}
	byLink := f.starts[width]
	return func(link int32) slotSet {
		if byLink[link] == nil {
			byLink[link] = f.newSet()
			for _, g := range f.gapsOf(link) {
				byLink[link].add(g.first, g.last-width+1)
			}
		}
		return byLink[link]
	}
}

func (f *freeSpectrum) startsOn(link int32, width int) slotSet { return f.startsOf(width)(link) }

// take puts a block on some links that have room for it, each time in the tightest gap, and returns its fibres.
func (f *freeSpectrum) take(links []int32, first, width int) (fibres []int) {
	last, guard := first+width-1, f.sweep.Instance.Guard.Default
	for _, link := range links {
		var best gap
		for _, g := range f.gapsOf(link) {
			if g.first <= first && last <= g.last && (best.fibre == 0 || g.last-g.first < best.last-best.first) {
				best = g
			}
		}
		f.gaps[link], fibres = without(f.gaps[link], gap{best.fibre, first - guard, last + guard}), append(fibres, best.fibre)
		f.taken = append(f.taken, link)
		f.forgetStarts(link)
	}
	return fibres
}

// giveBack removes all blocks that have been put.
func (f *freeSpectrum) giveBack() {
	for _, link := range f.taken {
		f.gaps[link] = nil
		f.forgetStarts(link)
	}
	f.taken = f.taken[:0]
}

func (f *freeSpectrum) forgetStarts(link int32) {
	for _, starts := range f.starts {
		starts[link] = nil
	}
}
