package rsa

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
	"math"
	"slices"
	"sort"
)

// MaxTotalWeight limits the sum of a certificate's weights, so that it can be
// checked in 64-bit integers. A link counts once for each fibre, and a set of 2m+1 fibres m times.
const MaxTotalWeight = 1 << 30

// MaxOddSets limits the sets of a [Packing].
const MaxOddSets = 64

// A Packing holds weights that see how blocks pack, and not only how they load links.
type Packing struct {
	Links []int64 // a weight for each link
	Sets  []OddSet
	Unit  int // only every Unit-th slot is counted; at least 1
	// Scale is the weight of blocking one unit of worth, up to [MaxTotalWeight]. Only [MinBlocking] has one.
	Scale int64
}

// An OddSet is at least three links with an odd number of fibres, and the weight of a pair of them.
type OddSet struct {
	Links  []int32
	Weight int64
}

// WeightBound returns the lower bound on the highest slot that link weights
// prove. There must be one for each link, none negative, with a sum of at most
// [MaxTotalWeight]. The bound is never below the widest connection or the highest pin.
func (p *Problem) WeightBound(weights []int64) int {
	return p.packingBound(&Packing{Links: weights, Unit: 1})
}

// PackingBound returns the [Bound] that a packing proves, or its fault.
func (p *Problem) PackingBound(k *Packing) (int, error) {
	if err := k.Validate(p); err != nil {
		return 0, err
	}
	return p.packingBound(k), nil
}

// Validate returns the first fault of a packing for a problem, or nil.
func (k *Packing) Validate(p *Problem) error {
	links := len(p.g.ends)
	switch {
	case len(k.Links) != links:
		return errors.New("it lacks a weight for each link")
	case k.Unit < 1 || k.Unit > 2*MaxWidth:
		return fmt.Errorf("the unit is %d, and must be from 1 to %d", k.Unit, 2*MaxWidth)
	case k.Scale < 0 || k.Scale > MaxTotalWeight || k.Scale > 0 && p.Params.Objective != MinBlocking:
		return fmt.Errorf("the scale is %d; it goes with min-blocking, and must be from 0 to %d", k.Scale, MaxTotalWeight)
	case len(k.Sets) > MaxOddSets:
		return fmt.Errorf("it has %d odd sets, and the limit is %d", len(k.Sets), MaxOddSets)
	}
	left := int64(MaxTotalWeight)
	spend := func(weight int64, times int) bool {
		left -= min(weight, MaxTotalWeight+1) * int64(times)
		return weight >= 0 && left >= 0
	}
	for l, w := range k.Links {
		if !spend(w, p.g.fibres[l]) {
			return errWeights
		}
	}
	for n, set := range k.Sets {
		members := slices.Compact(slices.Sorted(slices.Values(set.Links)))
		if len(members) != len(set.Links) || len(members) < 3 || members[0] < 0 || int(members[len(members)-1]) >= links || p.g.fibresOf(members)%2 == 0 {
			return fmt.Errorf("set %d must be an odd number of different links, at least three, where a link counts once for each fibre", n+1)
		}
		if !spend(set.Weight, p.g.fibresOf(members)/2) {
			return errWeights
		}
	}
	return nil
}

var errWeights = fmt.Errorf("weights must not be negative, nor add up to more than %d", MaxTotalWeight)

func (k *Packing) pathWeights() *pathWeights {
	w := &pathWeights{links: k.Links}
	if len(k.Sets) > 0 {
		w.in = make([]uint64, len(k.Links))
	}
	for n, set := range k.Sets {
		w.sets = append(w.sets, set.Weight)
		for _, l := range set.Links {
			w.in[l] |= 1 << n
		}
	}
	return w
}

func (p *Problem) packingBound(k *Packing) int {
	blocking := p.Params.Objective == MinBlocking
	if blocking && k.Scale == 0 {
		return p.Unserved
	}
	widening := p.leastGuards()
	cost, width := p.leastCosts(k, widening)
	need, floor, widest := int64(0), 0, 0
	for i, d := range p.Demands {
		need += cost[i]
		floor, widest = max(floor, width[i]+max(d.PinnedSlot-1, 0)), max(widest, widening[i])
	}
	steps := p.roomSteps(k)
	room := func(highest int) (sum int64) {
		top := highest + widest
		for _, s := range steps {
			sum += s.change * int64(top/k.Unit-min(top, s.slot-1)/k.Unit)
		}
		return sum
	}
	if blocking {
		return p.blockedBound(need-room(p.Instance.Capacity), k.Scale)
	}
	return floor + sort.Search(maxTotalSlots+MaxSlot, func(extra int) bool { return room(floor+extra) >= need })
}

// leastCosts returns the least price of each demand, and its least width. The first of
// two that go together has the price of both.
func (p *Problem) leastCosts(k *Packing, widening []int) (cost []int64, width []int) {
	weights := k.pathWeights()
	cost, width = slices.Repeat([]int64{math.MaxInt64}, len(p.Demands)), slices.Repeat([]int{math.MaxInt}, len(p.Demands))
	price := func(i int, r *Route) int64 {
		if len(r.Links) == 0 {
			return k.Scale * int64(p.Demands[i].Worth)
		}
		return weights.path(r.Links) * int64((r.Slots+widening[i])/k.Unit)
	}
	consider := func(i, slots int, price int64) { cost[i], width[i] = min(cost[i], price), min(width[i], slots) }
	for i := 0; i < len(p.Demands); i++ {
		if !p.paired(i) {
			for _, r := range p.Demands[i].Routes {
				consider(i, r.Slots, price(i, &r))
			}
			continue
		}
		ends, byNode := p.ends(i), p.connection(i).Protection == ByNode
		for _, a := range p.Demands[i].Routes {
			for _, b := range p.Demands[i+1].Routes {
				slots, both := max(a.Slots, b.Slots), price(i, &a)+price(i+1, &b)
				if (both < cost[i] || slots < width[i]) && (a.Slots == 0) == (b.Slots == 0) && len(p.g.shared(ends, a.Links, ends, b.Links, byNode)) == 0 {
					consider(i, slots, both)
				}
			}
		}
		i++
		cost[i], width[i] = 0, 0
	}
	p.eachLightest(weights, func(i, slots int, _ *trailFinder, t *trail) {
		consider(i, slots, t.weight*int64((slots+widening[i])/k.Unit))
	})
	p.Quotes(k, cost, func(q Quote) { consider(q.Demand, q.Slots, q.Price) })
	return cost, width
}

// leastGuards returns, for each demand, the least guard band to any other block.
func (p *Problem) leastGuards() []int {
	least, partners := slices.Repeat([]int{math.MaxInt}, len(p.Demands)), make([]int, len(p.Demands))
	for _, pair := range p.Guards {
		for _, i := range []int{pair.A, pair.B} {
			least[i], partners[i] = min(least[i], pair.Slots), partners[i]+1
		}
	}
	for i := range least {
		if partners[i] == 0 || partners[i] < len(least)-1 || len(p.Instance.Reserved) > 0 {
			least[i] = min(least[i], p.Instance.Guard.Default)
		}
	}
	return least
}

// A step changes a count from one slot on.
type step struct {
	slot   int
	change int64
}

// roomSteps returns the weighted room of one slot, as it changes from slot 1 up.
func (p *Problem) roomSteps(k *Packing) (steps []step) {
	change := map[int]int64{}
	// add counts the groups of so many fibres that are not reserved.
	add := func(links []int32, group, weight int64) {
		free := []step{{1, int64(p.g.fibresOf(links))}}
		for _, l := range links {
			for _, r := range p.Reserved[l] {
				free = append(free, step{r.First, -int64(p.g.fibres[l])}, step{r.Last + p.Instance.Guard.Default + 1, int64(p.g.fibres[l])})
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
