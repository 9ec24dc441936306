package verify

// The packing bound, of which the link-weight bound is the simplest case.
//
// Let each block own the least guard band that it can have above it. On one link
// these widened blocks and the reserved ranges, each with the default guard band
// above it, do not overlap, and a plan with highest slot T keeps the blocks within
// T + G, where G is the largest such widening.
//
// Look at one slot. The paths that hold it share no link. So each link that is not
// reserved there is on at most one of them. And of any set S with n such links, a path
// that has j takes ⌊j/2⌋ pairs, of which there are no more than ⌊n/2⌋. Weigh the links
// and the sets, and add up over every u-th slot, of which a block of width x holds at
// least ⌊x/u⌋:
//
//	Σ connections: least over its routes of ⌊(width + widening)/u⌋ × weight(path)
//	    ≤ Σ slots u, 2u, ... up to T + G: (Σ links not reserved: w + Σ sets: w × ⌊n/2⌋)
//
// where weight(path) = Σ its links: w + Σ sets: w × ⌊j/2⌋. So no plan has a highest
// slot below the least T for which this holds.
//
// A link of F fibres counts F times on the right, in a set too. The two paths of a protected
// connection count together, as the least over the pairs that are disjoint.
//
// Under min-blocking, T is the capacity, and only the carried connections count. Let each
// blocked one add s times its worth to both sides, for some scale s. Then each connection
// has on the left at least the lesser of that and its price, so
//
//	s × the blocked worth  ≥  Σ connections: min(s × worth, least price)  −  the room.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sort"

	"symfree/internal/problem/schema"
)

// Weights returns the first fault of a packing for a problem, or nil.
func Weights(posed *schema.Problem, k *schema.Packing) error {
	p := of(posed)
	links := len(p.g.Ends)
	switch {
	case len(k.Links) != links:
		return errors.New("it lacks a weight for each link")
	case k.Unit < 1 || k.Unit > 2*schema.MaxWidth:
		return fmt.Errorf("the unit is %d, and must be from 1 to %d", k.Unit, 2*schema.MaxWidth)
	case k.Scale < 0 || k.Scale > schema.MaxTotalWeight || k.Scale > 0 && p.Params.Objective != schema.MinBlocking:
		return fmt.Errorf("the scale is %d; it goes with min-blocking, and must be from 0 to %d", k.Scale, schema.MaxTotalWeight)
	case len(k.Sets) > schema.MaxOddSets:
		return fmt.Errorf("it has %d odd sets, and the limit is %d", len(k.Sets), schema.MaxOddSets)
	}
	left := int64(schema.MaxTotalWeight)
	spend := func(weight int64, times int) bool {
		left -= min(weight, schema.MaxTotalWeight+1) * int64(times)
		return weight >= 0 && left >= 0
	}
	for l, w := range k.Links {
		if !spend(w, p.g.Fibres[l]) {
			return errWeights
		}
	}
	for n, set := range k.Sets {
		members := slices.Compact(slices.Sorted(slices.Values(set.Links)))
		if len(members) != len(set.Links) || len(members) < 3 || members[0] < 0 || int(members[len(members)-1]) >= links || p.g.FibresOf(members)%2 == 0 {
			return fmt.Errorf("set %d must be an odd number of different links, at least three, where a link counts once for each fibre", n+1)
		}
		if !spend(set.Weight, p.g.FibresOf(members)/2) {
			return errWeights
		}
	}
	return p.checkBands(k.Bands)
}

var errWeights = fmt.Errorf("weights must not be negative, nor add up to more than %d", schema.MaxTotalWeight)

// Bound returns what a packing that has passed [Weights] proves, if all that is unserved stays so. If that falls short of a claim
// because the search for routes counted on the safe side, it searches harder.
func Bound(posed *schema.Problem, k *schema.Packing, claim int) int {
	p := of(posed)
	if k.Bands != nil {
		own, banded := *k, p.boundOfBands(k.Bands, claim)
		own.Bands = nil
		if banded >= claim {
			claim = 0
		}
		return max(banded, Bound(posed, &own, claim))
	}
	if p.Params.Objective == schema.MinBlocking && k.Scale == 0 {
		return p.Unserved
	}
	prices := p.newPrices(k)
	for effort := firstEffort; ; effort *= 8 {
		prices.search(effort)
		if bound := prices.proved(); bound >= claim || len(prices.open) == 0 || effort >= lastEffort {
			return bound
		}
	}
}

// proved solves the inequality for T, or under min-blocking for the blocked worth.
func (p *prices) proved() int {
	need, floor, widest := int64(0), 0, 0
	for i, d := range p.Demands {
		need += p.least[i].price
		floor, widest = max(floor, p.least[i].slots+max(d.PinnedSlot-1, 0)), max(widest, p.widening[i])
	}
	steps, unit := p.roomSteps(p.k), p.k.Unit
	room := func(highest int) (sum int64) {
		top := highest + widest
		for _, s := range steps {
			sum += s.change * int64(top/unit-min(top, s.slot-1)/unit)
		}
		return sum
	}
	if p.Params.Objective == schema.MinBlocking {
		return p.blockedBound(need-room(p.Instance.Capacity), p.k.Scale)
	}
	return floor + sort.Search(schema.MaxTotalSlots+schema.MaxSlot, func(extra int) bool { return room(floor+extra) >= need })
}

// blockedBound returns the least traffic that can be blocked, if that must be at least some amount, in units of 1/scale.
func (p checker) blockedBound(amount, scale int64) int {
	divisor := 0
	for _, d := range p.Demands {
		for worth := d.Worth; worth > 0; {
			divisor, worth = worth, divisor%worth
		}
	}
	if amount <= 0 || divisor == 0 {
		return p.Unserved
	}
	step := scale * int64(divisor)
	return p.Unserved + int((amount+step-1)/step)*divisor
}

// A step changes a count from one slot on.
type step struct {
	slot   int
	change int64
}

// roomSteps returns the weighted room of one slot, as it changes from slot 1 up.
func (p checker) roomSteps(k *schema.Packing) (steps []step) {
	change := map[int]int64{}
	// add counts the groups of so many fibres that are not reserved.
	add := func(links []int32, group, weight int64) {
		free := []step{{1, int64(p.g.FibresOf(links))}}
		for _, l := range links {
			for _, r := range p.Reserved[l] {
				free = append(free, step{r.First, -int64(p.g.Fibres[l])}, step{r.Last + p.Instance.Guard.Default + 1, int64(p.g.Fibres[l])})
			}
		}
		slices.SortStableFunc(free, func(a, b step) int { return cmp.Compare(a.slot, b.slot) })
		n := int64(0)
		for _, s := range free {
			change[s.slot] += weight * ((n+s.change)/group - n/group)
			n += s.change
		}
	}
	for l, w := range k.Links {
		if w > 0 {
			add([]int32{int32(l)}, 1, w)
		}
	}
	for _, set := range k.Sets {
		add(set.Links, 2, set.Weight)
	}
	for slot, c := range change {
		steps = append(steps, step{slot, c})
	}
	return steps
}
