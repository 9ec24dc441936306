package verify

// What rests on a search cannot be confirmed without one, but it can be refuted.
// Plain first fit gives a feasible plan that lies in every (k, c) space. So no bound
// is above its value, and no complete search ends with a worse plan.

import (
	"fmt"
	"slices"
	"sort"

	"symfree/internal/problem/schema"
)

// maxFirstFitSteps gives up on first fit after about a fifth of a second.
const maxFirstFitSteps = 20_000_000

func (p checker) refute(r *schema.Result) error {
	complete := r.Status == schema.Complete && p.firstRoutesKnown()
	if !complete && (r.LowerBound == 0 || r.LowerBound <= r.Certificate.Highest()) {
		return nil
	}
	blocks := p.plainFirstFit()
	if blocks == nil {
		return nil
	}
	highest, value, err := p.score(blocks)
	if value < r.LowerBound {
		return fmt.Errorf("lower_bound is %d, but plain first fit reaches %d", r.LowerBound, value)
	}
	// With c_all, min-frag puts fitting first.
	unfit := p.Params.Objective == schema.MinFrag && r.CAll && r.Fit != nil && highest > r.Fit.Capacity
	if complete && value < r.Value && !unfit {
		return fmt.Errorf("status is complete with value %d, but plain first fit reaches %d", r.Value, value)
	}
	return err
}

// plainFirstFit places the demands in order on their first routes, around pins and
// reserved ranges. It returns nil if that takes too long or leaves a tuning range, and knows neither fibres nor blocking.
func (p checker) plainFirstFit() (placed []schema.Block) {
	if p.g.Bundled() || p.Params.Objective == schema.MinBlocking {
		return nil
	}
	s, onLink, steps := p.newLayout(), make([][]holding, len(p.g.Ends)), 0
	for l, spans := range p.Reserved {
		for _, span := range spans {
			onLink[l] = append(onLink[l], holding{span.First, span.Last, reservedBlock})
		}
	}
	above := func(l int32, slot int) int {
		return sort.Search(len(onLink[l]), func(n int) bool { return onLink[l][n].first > slot })
	}
	// lowest returns the lowest start from `first` on at which demand i suits link l.
	lowest := func(i int, l int32, first int) int {
		blocks, slots := onLink[l], p.Demands[i].Routes[0].Slots
		for n := above(l, first); ; n++ {
			steps++
			if n > 0 {
				first = max(first, blocks[n-1].last+1+s.guard(blocks[n-1].demand, i))
			}
			if n == len(blocks) || first+slots+s.guard(i, blocks[n].demand) <= blocks[n].first {
				return first
			}
			first = min(first, blocks[n].first) // a wide guard band does not reach past the next block
		}
	}
	for n := range p.Demands {
		i := (n + p.Free) % len(p.Demands) // pins first
		route, first := p.Demands[i].Routes[0], max(p.Demands[i].PinnedSlot, 1)
		for tried := 0; i < p.Free && tried != first; {
			tried = first
			for _, l := range route.Links {
				first = lowest(i, l, first)
			}
			for c := p.Connection(i).Connection; !schema.OnGrid(c, first) || !schema.InTune(c, first, route.Slots); first++ {
				if steps++; steps > maxFirstFitSteps || c.Tuning != nil && first > schema.MaxSlot {
					return nil
				}
			}
		}
		if steps > maxFirstFitSteps {
			return nil
		}
		placed = append(placed, schema.Block{Demand: i, Links: route.Links, First: first, Slots: route.Slots})
		for _, l := range route.Links {
			onLink[l] = slices.Insert(onLink[l], above(l, first), holding{first, first + route.Slots - 1, i})
		}
	}
	return placed
}
