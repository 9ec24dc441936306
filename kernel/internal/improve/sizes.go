package improve

// How large the parts should be. The whole plan gives a move the most places to choose
// from. Threads on it race, which pays as the time to a gain varies widely, but only one
// gain counts at a time. Small parts gain less each, and add up. Which is better depends
// on the plan and the threads, and changes as the search goes on.
// So the dealer keeps to one size for a while, and then takes the size that gained fastest
// when it was last tried. As every size wears out, each gets its turn again.

import (
	"cmp"
	"math"
	"slices"

	"symfree/kernel/internal/model"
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

// height returns the slots of a part of some size.
func (d *Dealer) height(size int) int32 {
	return int32(float64(d.score.Highest) / math.Pow(sizeStep, float64(size)))
}

// Spend counts the turns that some threads have taken on the plan, whole or in parts.
func (d *Dealer) Spend(turns int64, threads int) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.counted.Threads = threads; !d.best.IsBuilt() || d.best.Cost() >= 1<<40 {
		return
	}
	if model.Is[model.Blocker](d.m.Objective) || d.m.Named != nil { // blocked traffic lies in no band, and fibres among pins are dealt across them all
		return
	}
	d.follow()
	first, last := 0, 0
	for int(d.height(first))*d.m.Links > maxCells || float64(d.m.Free)/math.Pow(sizeStep, float64(first)) > fixedOwner/2 {
		first++
	}
	if model.Is[model.Fragmenter](d.m.Objective) {
		first = 0 // the slider needs no grid
	}
	if d.height(first) < 2*d.widest {
		first = 0 // no part would hold its blocks
	}
	lowest := tallPart * d.widest
	if first > 0 {
		lowest = leastPart * d.widest
	}
	for d.height(last+1) >= lowest && math.Pow(sizeStep, float64(last)) <= float64(threads) {
		last++
	}
	least := int64(threads) * int64(max(100, d.m.Free/8))
	if d.sizes.current > 0 {
		least = int64(threads) * int64(4*d.turns(d.m.Free/int(math.Pow(sizeStep, float64(d.sizes.current)))))
	} else if model.Is[model.Fragmenter](d.m.Objective) { // whose gains come at the end of an episode
		least *= 20
	}
	d.sizes.spend(turns, least, first, max(first, last), func(size int) float64 { return d.hope(size, threads) })
}

// hope returns the gain for each turn that an untried size is taken to have. It only sets the order
// in which sizes are first tried. One thread on the whole plan closes the gap in about two turns for each
// demand. Parts with wide blocks do half as well, and others far worse; and threads gain only as far as their parts are apart.
func (d *Dealer) hope(size, threads int) float64 {
	rate := float64(d.best.Cost()-int64(d.best.CandidateBound())) / 2 / float64(max(d.m.Free, 1))
	switch {
	case size == 0:
	case model.Is[model.Peak](d.m.Objective) && d.widest >= finestSqueeze:
		rate /= 2
	default:
		rate /= 100
	}
	return rate * min(1, math.Pow(sizeStep, float64(size))/float64(threads))
}
