package rsa

// The link-weight bound.
//
// Let each block own the least guard band that it can have above it. On one link
// these widened blocks and the reserved ranges, each with the default guard band
// above it, do not overlap, and a plan with highest slot T keeps the blocks
// within T + G, where G is the largest such widening. Weigh link l by w[l] ≥ 0
// and add up over all links:
//
//	Σ connections: least over its routes of (width + widening) × w(path)
//	    ≤ Σ links: w[l] × (slots of l within T + G that are not reserved)
//
// So no plan has a highest slot below the least T for which this holds.

import (
	"fmt"
	"math"
	"slices"
	"sort"
)

// MaxTotalWeight limits the sum of a certificate's weights, so that it can be
// checked in 64-bit integers.
const MaxTotalWeight = 1 << 30

// A Certificate lets anyone check that no plan has its highest slot below Bound.
type Certificate struct {
	Bound   int          `json:"bound"`
	Weights []LinkWeight `json:"weights"` // links left out weigh nothing
}

// A LinkWeight is one link's weight in a [Certificate].
type LinkWeight struct {
	Source string `json:"source"`
	Target string `json:"target"`
	Weight int64  `json:"weight"`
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

// WeightBound returns the lower bound on the highest slot that link weights
// prove. There must be one for each link, none negative, with a sum of at most
// [MaxTotalWeight]. The bound is never below the widest connection or the highest pin.
func (p *Problem) WeightBound(weights []int64) int {
	widening := p.leastGuards()
	cost, width := slices.Repeat([]int64{math.MaxInt64}, len(p.Demands)), slices.Repeat([]int{math.MaxInt}, len(p.Demands))
	consider := func(i int, r Route) {
		weight := int64(0)
		for _, l := range r.Links {
			weight += weights[l]
		}
		cost[i], width[i] = min(cost[i], weight*int64(r.Slots+widening[i])), min(width[i], r.Slots)
	}
	p.CheapestRoutes(weights, consider)
	need, floor, widest := int64(0), 0, 0
	for i, d := range p.Demands {
		for _, r := range d.Routes {
			consider(i, r)
		}
		need += cost[i]
		floor, widest = max(floor, width[i]+max(d.PinnedSlot-1, 0)), max(widest, widening[i])
	}
	return floor + sort.Search(maxTotalSlots+MaxSlot, func(extra int) bool {
		return p.room(weights, floor+extra+widest) >= need
	})
}

// BoundBy is [Problem.WeightBound] as a bound for the problem's scope.
func (p *Problem) BoundBy(weights []int64) Bound {
	return Bound{Highest: p.WeightBound(weights), Scope: p.scope(), Proof: ProofWeights, Weights: weights}
}

// room returns the weighted count of unreserved slots from 1 to top.
func (p *Problem) room(weights []int64, top int) int64 {
	room := int64(0)
	for l, w := range weights {
		free := top
		for _, r := range p.Reserved[l] {
			free -= max(0, min(top, r.Last+p.Instance.Guard.Default)-r.First+1)
		}
		room += w * int64(free)
	}
	return room
}

// certificate spells out a bound's weights, if it has any.
func (p *Problem) certificate(b Bound) *Certificate {
	if b.Weights == nil {
		return nil
	}
	c := &Certificate{Bound: p.WeightBound(b.Weights), Weights: []LinkWeight{}}
	for l, w := range b.Weights {
		if link := p.Instance.Links[l]; w > 0 {
			c.Weights = append(c.Weights, LinkWeight{link.Source, link.Target, w})
		}
	}
	return c
}

// checkCertificate returns the bound that a certificate proves, which is at least its claim.
func (p *Problem) checkCertificate(c *Certificate) (int, error) {
	weights, total := make([]int64, len(p.g.ends)), int64(0)
	for _, w := range c.Weights {
		l, err := p.g.findLink(LinkRef{w.Source, w.Target})
		if err != nil {
			return 0, fmt.Errorf("certificate: %w", err)
		}
		if w.Weight < 0 || w.Weight > MaxTotalWeight-total {
			return 0, fmt.Errorf("certificate: weights must not be negative, nor add up to more than %d", MaxTotalWeight)
		}
		weights[l], total = weights[l]+w.Weight, total+w.Weight
	}
	proved := p.WeightBound(weights)
	if proved < c.Bound {
		return 0, fmt.Errorf("certificate: its weights prove a bound of %d, not %d", proved, c.Bound)
	}
	return proved, nil
}
