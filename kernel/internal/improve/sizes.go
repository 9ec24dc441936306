package improve

// How large the parts should be. The whole plan gives a move the most places to choose
// from, but only one thread's gain counts at a time; small parts gain less each, and add
// up. Which pays depends on the plan and the threads, and changes as the search goes on.
// So the dealer keeps to one size for a while, and then takes the size that gained fastest
// when it was last tried. As every size wears out, each gets its turn again.

import (
	"cmp"
	"slices"
)

// A trial is what one size has done lately.
type trial struct {
	rate   float64 // gain for each turn
	barren int64   // turns since its last gain
}

type sizes struct {
	trials  []trial // for the whole plan, half of it, a quarter, ...
	current int
	// Since the current size was taken.
	turns int64
	gain  float64

	total int64 // turns
}

// sizeStep is the ratio of one size to the next.
const sizeStep = 2

// spend counts turns, and takes another size if it is time. Sizes from first to last are
// possible. A size is judged after at least some turns, and first tried when the others gain less than is hoped of it.
func (s *sizes) spend(turns, least int64, first, last int, hope func(size int) float64) {
	known := len(s.trials) > last
	for len(s.trials) <= last {
		s.trials = append(s.trials, trial{rate: hope(len(s.trials))})
	}
	s.turns, s.total = s.turns+turns, s.total+turns
	if known && s.current >= first && s.current <= last {
		if s.turns < max(least, s.total/16) {
			return
		}
		t := &s.trials[s.current]
		if t.rate, t.barren = s.gain/float64(s.turns), t.barren+s.turns; s.gain > 0 {
			t.barren = 0
		} else {
			t.rate = 0.5 / float64(t.barren)
		}
	}
	open := s.trials[first : last+1]
	fastest := slices.MaxFunc(open, func(a, b trial) int { return cmp.Compare(a.rate, b.rate) })
	s.current, s.turns, s.gain = first+slices.Index(open, fastest), 0, 0
}
