package bound

// The schedule of the relaxation: stages of sweeps at a rising β. After each, its
// weights are judged, and it is given the routes and the odd sets that it lacks.

import (
	"slices"

	"symfree/kernel/internal/model"
	"symfree/kernel/internal/oddset"
	"symfree/rsa"
)

// Sharpness is β × the busiest row's load. With these, the bound reached the
// relaxation's value, rounded up, on all the networks tried.
const (
	coldSharpness  = 4
	setSharpness   = 60  // odd sets are looked for from here on
	finalSharpness = 5e4 // the end,
	finalBeta      = 40  // or here, whichever comes first
	betaGrowth     = 1.4
	stageSweeps    = 4 // each with as many more over the split demands
	mostRepeats    = 4 // of a stage, for new routes
	mostSetRounds  = 40
	// From here on, the routing of a large network gains under a quarter of a percent.
	steadySharpness = 100
)

// A sparing solver passes over up to mostPassed searches for routes in a row, each while the
// last has taken dearPricing times the work of all sweeps since.
const mostPassed, dearPricing = 2, 8

type solver struct {
	*relaxation
	pricer  *pricer // nil if the columns are all the routes that count
	scope   rsa.Scope
	finder  *oddset.Finder // nil if odd sets are not wanted
	best    *model.Prices
	wasNear bool
	stages  int
	sparing bool  // a search for routes takes long
	priced  int   // the work of the last one
	enough  int32 // a bound that is known otherwise, and not worth proving again
	// improved, if set, is called after each stage that found better weights.
	improved func()
}

// solve runs the relaxation to its end, from the shares that it has.
func (s *solver) solve() {
	s.setBeta(coldSharpness / slices.Max(append([]float64{s.peak, 1}, s.load...)))
	repeats, setRounds := 0, 0
	for {
		swept := s.stage()
		for passed := 0; s.sparing && passed < mostPassed && s.priced > dearPricing*swept && !s.ended(); passed++ {
			s.setBeta(s.beta * betaGrowth)
			swept += s.stage()
		}
		lacking := s.judge()
		if s.finder != nil && setRounds < mostSetRounds && s.beta*s.peak >= min(setSharpness, s.peak) && s.addSets(max(swept, 3*model.TurnWork)) {
			setRounds++
			continue
		}
		if repeats++; lacking && repeats <= mostRepeats {
			continue
		}
		if s.met() && !lacking || s.peak <= s.slots(s.enough) && s.enough > 0 || s.ended() {
			return
		}
		repeats = 0
		s.setBeta(s.beta * betaGrowth)
	}
}

// stage sweeps at one β, and returns the work of all threads.
func (s *solver) stage() int {
	began := s.pace.Shared()
	for range stageSweeps {
		s.sweep(stageSweeps / 2)
	}
	return s.pace.Shared() - began
}

func (s *solver) ended() bool { return s.beta >= finalBeta || s.beta*s.peak >= finalSharpness }

// met reports whether the shares show that no weights on these rows can prove more than
// the best, and β is high enough for the weights to tell scarce rows from nearly scarce ones.
func (s *solver) met() bool {
	return s.blocker == nil && s.peak-1e-6 <= s.slots(s.best.Bound) && s.beta >= 1
}

// near reports whether the shares are within a percent of the bound. On a large network, whose
// plan is slow to pack, it reports whether they have all but stopped moving.
func (s *solver) near() bool {
	if s.sparing {
		return s.beta*s.peak >= steadySharpness || s.blocker == nil && s.peak <= 1.002*s.slots(s.best.Bound)
	}
	if s.blocker != nil {
		return s.beta*s.peak >= 500 // a row of weight w is ln(w)/β from the capacity
	}
	return s.peak <= 1.01*s.slots(s.best.Bound)
}

// judge keeps the weights as they stand if they prove more than the best. It reports
// whether they found routes that make a difference.
func (s *solver) judge() (lacking bool) {
	before, fine := s.best, s.integers(weightScale, true)
	onHand := s.prices(fine, s.scope)
	if s.pricer == nil {
		s.keep(onHand)
	} else {
		began := s.pace.Shared()
		anyRoute := s.pricer.price(fine, onHand)
		s.priced = s.pace.Shared() - began
		s.keep(anyRoute)
		lacking = float64(onHand.Total-anyRoute.Total)*s.beta*s.peak > float64(onHand.Total)
	}
	// The best weights are often small whole numbers, as those of a cut are, which coarse
	// rounding finds early. And weights on links alone are simpler to check.
	s.stages++
	candidates := []*model.Weights{s.integers([]float64{2, 12}[s.stages%2], true)}
	if len(fine.Rows.Sets) > 0 {
		candidates = append(candidates, s.integers(weightScale, false))
	}
	for _, w := range candidates {
		p := s.prices(w, s.scope)
		if s.sparing && !better(p, onHand) {
			continue
		}
		if s.pricer != nil && better(p, s.best) {
			p = s.pricer.price(w, p)
		}
		s.keep(p)
	}
	s.reserve(s.best.Bound)
	wasNear := s.wasNear
	if s.wasNear = s.near(); (s.best != before || s.wasNear && !wasNear) && s.improved != nil {
		s.improved()
	}
	return lacking
}

func (s *solver) keep(p *model.Prices) {
	if s.best == nil || better(p, s.best) {
		s.best = p
	}
}

// better reports whether p proves more than q, or as much with less room to spare.
func better(p, q *model.Prices) bool {
	used := func(p *model.Prices) float64 { return float64(p.Total) / float64(max(p.Room(p.Bound), 1)) }
	return p.Bound > q.Bound || p.Bound == q.Bound && used(p) > used(q)
}

// addSets adds the odd sets that the shares load more than any row, and reports whether there were any.
func (s *solver) addSets(work int) bool {
	q := oddset.Question{Loads: s.load, Limit: s.peak + 0.1/s.beta, Known: s.rows.Sets}
	for _, columns := range s.columns {
		for _, c := range columns {
			for l := &c.leg; l != nil; l = l.backup {
				if load := c.share * l.load; load > 0 && len(l.route.Links) > 1 {
					q.Paths = append(q.Paths, oddset.Path{Links: l.route.Links, Load: load})
				}
			}
		}
	}
	found, peak := s.finder.Find(q, s.pace, work)
	if len(found) == 0 {
		return false
	}
	before, sets := s.peak, found
	for n, set := range s.rows.Sets {
		// Where room is short, a set far from the peak gives way.
		if far := s.beta*(s.peak-s.load[s.m.Links+n]) > 10; len(sets) < rsa.MaxOddSets && (!far || len(found)+len(s.rows.Sets) <= rsa.MaxOddSets/2) {
			sets = append(sets, set)
		}
	}
	s.setRows(s.m.NewRows(sets))
	s.reserve(s.best.Bound)
	// The shares must move by the new sets' excess, and steps are about 1/β long.
	s.setBeta(max(min(s.beta, 8/(peak-before)), min(s.beta, setSharpness/s.peak)))
	return true
}
