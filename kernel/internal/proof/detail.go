package proof

// How much of a model the routing program sees: at first, and once a routing that fits shows that to be too little.

import (
	"cmp"
	"slices"

	"symfree/kernel/internal/model"
	"symfree/kernel/internal/oddset"
	"symfree/kernel/internal/proof/tree"
)

const (
	// MostDemands is the most free demands for which a proof is tried. Beyond it, the relaxation is all but tight.
	MostDemands = 3000
	// mostDegree is that of a node whose triples of links are all rows from the start.
	mostDegree = 6
	mostRounds = 60
	// mostWindowed is the most free demands whose routes are told apart by their windows.
	mostWindowed = 300
	// Windows double from firstWindows, while there are no more than mostPlaces in all. Outlines with
	// windows are many, but in few cells: restorations on 24 nodes need up to mostWindowedPlaces.
	firstWindows, mostPlaces, mostWindowedPlaces = 16, 4000, 30_000
)

// A ModelSource is the [Source] of one thread, for a model in which the first so many demands choose their routes.
type ModelSource struct {
	m        *model.Model
	choosing int
	finder   *oddset.Finder
	problem  *Problem // the last that was laid out
}

// NewSource returns a source for the whole model, or for its (k, c) space.
func NewSource(m *model.Model, choosing int) *ModelSource {
	return &ModelSource{m: m, choosing: choosing, finder: oddset.NewFinder(m)}
}

// Step returns the divisor of the difference of any two values of a model.
func Step(m *model.Model) (step int32) {
	for _, c := range m.Connections {
		step = gcd(step, c.Worth)
	}
	return max(step, 1)
}

// FirstDetail has the odd sets of the relaxation's weights, and any three links of a node.
// On any route, it watches the links that have some weight.
func FirstDetail(m *model.Model, w *model.Weights) *tree.Detail {
	d := &tree.Detail{Sets: slices.Clone(w.Rows.Sets)}
	weight := slices.Clone(w.ByRow[:m.Links])
	for n, set := range w.Rows.Sets {
		for _, l := range set {
			weight[l] += w.ByRow[m.Links+n]
		}
	}
	if m.Open {
		for l := range int32(m.Links) {
			d.Watched = append(d.Watched, l)
		}
		slices.SortStableFunc(d.Watched, func(a, b int32) int { return cmp.Compare(weight[b], weight[a]) })
		least := max(weight[d.Watched[0]]/100, 1)
		first := d.Watched[0]
		d.Watched = slices.DeleteFunc(d.Watched[:min(m.Links, mostWatched)], func(l int32) bool { return weight[l] < least && l != first })
	}
	if m.Free < len(m.Routes) || len(m.Problem.Instance.Reserved) > 0 {
		d.Windows, d.Windowed = firstWindows, m.Open && m.Free <= mostWindowed
	}
	for _, arcs := range m.Network().Out {
		for a := 0; a < len(arcs) && len(arcs) <= mostDegree && !m.Problem.Instance.Directed; a++ {
			for b := range a {
				for c := range b {
					set := slices.Sorted(slices.Values([]int32{arcs[a].Link, arcs[b].Link, arcs[c].Link}))
					odd := (m.FibresOf(int(set[0]))+m.FibresOf(int(set[1]))+m.FibresOf(int(set[2])))%2 == 1
					if odd && !slices.ContainsFunc(w.Rows.Sets, func(s []int32) bool { return slices.Equal(s, set) }) {
						d.Sets = append(d.Sets, set)
					}
				}
			}
		}
	}
	return d
}

// Problem implements [Source].
func (s *ModelSource) Problem(d *tree.Detail, pace *model.Pace) (*Problem, *tree.Detail) {
	outside := func(l int32) bool { return l < 0 || int(l) >= s.m.Links }
	if s.m.Open != (len(d.Watched) > 0) || len(d.Watched) > mostWatched || slices.ContainsFunc(slices.Concat(append(slices.Clip(d.Sets), d.Watched)...), outside) {
		return nil, nil // it is of another problem
	}
	if s.problem == nil || !slices.Equal(s.problem.Watched, d.Watched) || s.problem.Windowed != d.Windowed {
		s.problem = lay(s.m, s.choosing, d, pace)
	}
	coarser := *d
	switch {
	case s.problem != nil || d.Round > 0:
		return s.problem, nil
	case len(d.Watched) > 3:
		coarser.Watched = d.Watched[:len(d.Watched)*2/3]
	case d.Windowed:
		coarser.Windowed = false
	default:
		return nil, nil
	}
	return nil, &coarser
}

// Fitted implements [Source]. A finer detail watches the links that the routing overloads, in all or in one slot; or has
// the odd sets that it does; or failing both, has the places of more connections.
func (s *ModelSource) Fitted(t *tree.Tree, r *Routing, pace *model.Pace) *tree.Fit {
	fit, legs := &tree.Fit{Value: r.Value, Paths: make([][]int32, s.m.Free), Starts: slices.Repeat([]int32{-1}, s.m.Free)}, []Leg(nil)
	var placed []Leg // with the slots that they hold as their windows
	for n, c := range s.m.ConnectionsOf(0, s.m.Free) {
		for k, leg := range s.problem.Connections[n].Choices[r.Choice[n]].Legs {
			fit.Paths[c.Legs()[k]], legs = leg.Whole, append(legs, leg)
			if starts := r.Starts[n]; starts != nil {
				leg.Window = Run{Start: starts[k], End: starts[k] + leg.Load}
				fit.Starts[c.Legs()[k]], placed = starts[k], append(placed, leg)
			}
		}
	}
	finer, top := t.Detail, cmp.Or(s.problem.Capacity, t.Claim)+s.m.TopGuard
	finer.Round++
	if finer.Round > mostRounds {
		return fit
	}
	if s.m.Open {
		finer.Watched = s.watchClashes(s.widen(&finer, legs, top), placed, top)
	}
	if len(finer.Watched) == len(t.Watched) {
		finer.Sets = s.addSets(finer.Sets, legs, top, pace)
	}
	if len(finer.Watched) == len(t.Watched) && len(finer.Sets) == len(t.Sets) {
		finer.Windows = s.moreWindows(t.Windows, top, pace)
	}
	if len(finer.Watched) > len(t.Watched) || len(finer.Sets) > len(t.Sets) || finer.Windows > t.Windows {
		fit.Finer = &finer
	}
	return fit
}

// widen returns the watched links, and those of the rows that some legs overload in the whole network.
func (s *ModelSource) widen(d *tree.Detail, legs []Leg, top int32) []int32 {
	watched := slices.Clip(d.Watched)
	check := func(links []int32, group int32) {
		excess := int64(0)
		for _, leg := range legs {
			shared := int32(0)
			for _, l := range leg.Whole {
				if slices.Contains(links, l) {
					shared++
				}
			}
			excess += int64(leg.Load) * int64(shared/group)
		}
		for _, r := range s.problem.free(links, group, top) {
			excess -= int64(r.End-r.Start) * int64(r.Fibres)
		}
		for _, l := range links {
			if excess > 0 && len(watched) < mostWatched && !slices.Contains(watched, l) {
				watched = append(watched, l)
			}
		}
	}
	for l := range int32(s.m.Links) {
		check([]int32{l}, 1)
	}
	for _, set := range d.Sets {
		check(set, 2)
	}
	return watched
}

// watchClashes adds to some links those on which placed blocks need more fibres in a slot than are free.
func (s *ModelSource) watchClashes(watched []int32, placed []Leg, top int32) []int32 {
	held := map[[2]int32]int32{} // by link and slot
	for _, leg := range placed {
		for _, l := range leg.Whole {
			if slices.Contains(watched, l) || len(watched) == mostWatched {
				continue
			}
			clash := false
			for _, free := range s.problem.Links[l].free(top) {
				for both := free.within(leg.Window); both.Start < both.End; both.Start++ {
					held[[2]int32{l, both.Start}]++
					clash = clash || held[[2]int32{l, both.Start}] > free.Fibres
				}
			}
			if clash {
				watched = append(watched, l)
			}
		}
	}
	return watched
}

// addSets adds odd sets that some legs overload: in slots, or in whole blocks of one of their widest loads.
func (s *ModelSource) addSets(sets [][]int32, legs []Leg, top int32, pace *model.Pace) [][]int32 {
	var units []int32
	for _, leg := range legs {
		units = append(units, leg.Load)
	}
	slices.Sort(units)
	units = slices.Compact(units)
	for _, unit := range slices.Compact(append([]int32{1}, units[max(len(units)-mostDivisors, 0):]...)) {
		slots := float64(top / unit)
		q := oddset.Question{Loads: make([]float64, s.m.Links), Limit: slots + 1e-3, Known: sets}
		for l := range q.Loads {
			q.Loads[l] = slots
			for _, r := range s.problem.Links[l].free(top) {
				q.Loads[l] -= float64(r.End/unit-r.Start/unit) * float64(r.Fibres) / float64(s.m.FibresOf(l))
			}
		}
		for _, leg := range legs {
			load := float64(leg.Load / unit)
			for _, l := range leg.Links {
				q.Loads[l] += load / float64(s.m.FibresOf(int(l)))
			}
			if load > 0 && len(leg.Links) > 1 {
				q.Paths = append(q.Paths, oddset.Path{Links: leg.Links, Load: load})
			}
		}
		found, _ := s.finder.Find(q, pace, 5*model.TurnWork)
		sets = append(slices.Clip(sets), found...)
	}
	return sets
}

// moreWindows returns the next limit on places that takes in more connections, or the same if the places would be too many.
func (s *ModelSource) moreWindows(limit, top int32, pace *model.Pace) int32 {
	var gapsOf [][]Run
	for l := range s.problem.Links {
		gapsOf = append(gapsOf, gaps(s.problem.Links[l].free(top)))
	}
	var places []int64
	for _, c := range s.problem.Connections {
		sum := int64(0)
		for _, choice := range c.Choices {
			_, ways := choice.places(gapsOf, top, pace)
			sum += ways
		}
		places = append(places, sum)
	}
	most := int64(mostPlaces)
	if s.problem.Windowed {
		most = mostWindowedPlaces
	}
	for next := max(firstWindows, 2*int64(limit)); next <= most && s.choosing == s.m.Free; next *= 2 {
		all, more := int64(0), false
		for _, n := range places {
			if n <= next {
				all, more = all+n, more || n > int64(limit)
			}
		}
		if more && all <= most {
			return int32(next)
		}
	}
	return limit
}
