package bound

// Bounds that see tuning ranges. The connections that cannot leave a band are a problem of their own
// ([schema.Problem.Within]), which gets a relaxation of its own. The verifier says what its weights prove.

import (
	"slices"

	"symfree/internal/problem/schema"
	"symfree/kernel/internal/model"
	"symfree/rsa"
)

// A banding is the weights of some bands, and the bound that they prove together.
type banding struct {
	bands []schema.BandPacking
	bound int
}

// boundBands passes raise each bound that the bands prove. While there is a plan, those that
// could only show that there is none are passed over.
func boundBands(m *model.Model, pace *model.Pace, hasPlan func() bool, raise func(rsa.Bound)) {
	bands, blocker := m.Posed().Bands(), model.Is[model.Blocker](m.Objective)
	slices.SortStableFunc(bands, func(a, b schema.Span) int { return a.Last - b.Last })
	none := make([]int64, m.Links)
	var bandings []banding // whose last bands are those so far
	for _, band := range bands {
		if blocker && band.First == 1 && band.Last == m.Problem.Instance.Capacity || !blocker && band.First == 1 && hasPlan() {
			continue
		}
		next := banding{}
		for _, b := range bandings { // blocked traffic adds up over bands that do not overlap
			if blocker && b.bands[len(b.bands)-1].Band.Last < band.First && b.bound > next.bound {
				next = b
			}
		}
		next.bands = append(slices.Clip(next.bands), schema.BandPacking{Band: band, Packing: weighBand(m, pace, band)})
		k := &rsa.Packing{Links: none, Unit: 1, Bands: next.bands}
		next.bound, _ = m.Problem.PackingBound(k) // the weights are in range
		bandings = append(bandings, next)
		raise(rsa.Bound{Highest: next.bound, Proof: rsa.ProofPacking, Packing: k})
	}
}

// weighBand returns the best weights that it finds for the connections of a band.
func weighBand(whole *model.Model, pace *model.Pace, band schema.Span) schema.Packing {
	m := model.NewOpen((*rsa.Problem)(whole.Posed().Within(band)))
	pace.Spend(1000 * len(m.Routes))
	s := newSolver(m, pace, m.Free, m.Open)
	s.solve()
	best := s.best
	if model.Is[model.Peak](m.Objective) {
		s.countWideBlocks(func() int32 { return best.Bound }, func(p *model.Prices) {
			if p.Bound > best.Bound {
				best = p
			}
		})
	}
	return schema.Packing(*best.Packing())
}
