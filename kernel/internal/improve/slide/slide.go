// Package slide lowers fragmentation, beyond what first fit can reach.
//
// First fit drops every block as low as it goes, and so opens gaps above a link's lowest
// block. The slider may put a block anywhere. It is a large-neighbourhood search: it takes a
// few neighbouring blocks out and puts each back on the route and at the start that adds
// the fewest fragments, and simulated annealing decides whether the change stays.
package slide

import (
	"cmp"
	"math"

	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
	"symfree/rsa"
)

// From sweeps on NSFNET and GEANT2. Temperatures are in mean widths.
const (
	hottest     = 0.55 // times the square root of the number of demands
	reheated    = 0.1  // the same, to keep the layout
	coldest     = 0.015
	tieNoise    = 6         // slots of noise on the choice of a start
	firstAnneal = 1_000_000 // work for each demand in the first episode
)

// A Config sets one thread's slider apart from the others'.
type Config struct {
	FirstFit int32 // the highest slot of the first plan
	Patient  bool  // begin with longer episodes, which end far lower
	Reheats  bool  // most episodes keep the best plan's layout, and so build on the gains of all threads
}

type slider struct {
	Config
	ruinStyle
	m        *model.Model
	best     *model.Best
	rng      *model.Random
	pace     *model.Pace
	warmth   float64 // the unit of temperature
	episodes int
	reheat   bool // the next episode keeps the best plan's layout

	ceiling   int32
	off       []bool // by demand: it is taken out
	plan      model.Placement
	stacks    spectrum.Stacks
	taken     *spectrum.Spectrum // the same blocks, if all guard bands are alike
	used      []int32            // by link: the padded slots of its blocks
	linkCost  []int32            // by link: its fragments
	fragments int64

	moved   []movedBlock
	touched []int32 // the links of the current move
	marked  []bool  // by link: it is among those
	cursor  []int   // by link of a route: the first block above the window

	// Of the route that is being tried: where it has room, and from where to where its links are used.
	windows, spans []spectrum.Window
}

// A movedBlock is where a demand lay before the current move.
type movedBlock struct {
	demand int32
	route  *model.Route
	start  int32
}

// New returns a task that anneals the best plan for ever, in episodes of doubling length.
func New(m *model.Model, objective model.Fragmenter, best *model.Best, rng *model.Random, config Config) *model.Task {
	return model.NewTask(func(pace *model.Pace) {
		s := &slider{Config: config, ruinStyle: ruinStyleOf(m), m: m, best: best, rng: rng, pace: pace, off: make([]bool, len(m.Routes)),
			used: make([]int32, m.Links), linkCost: make([]int32, m.Links), marked: make([]bool, m.Links)}
		for _, routes := range m.Routes {
			s.warmth += float64(routes[0].Slots) / float64(len(m.Routes)) * math.Sqrt(float64(m.Free))
		}
		if s.Patient {
			s.episodes = 1 + rng.Below(2)
		}
		if m.Guards == nil {
			s.taken = spectrum.New(m)
		}
		// Without a roof there is room to slide, but not for the plan to drift up for ever.
		roof := cmp.Or(objective.Roof(), int32(min(2*int64(s.FirstFit)+8, model.NoCeiling)))
		for {
			s.episode(roof)
		}
	})
}

func (s *slider) episode(roof int32) {
	plan, _ := s.best.Get()
	if plan.Value == 0 || s.m.Free == 0 || plan.Highest == rsa.NoPlan {
		s.pace.Rest()
		return
	}
	s.ceiling = max(roof, int32(plan.Highest))
	s.lay(s.m.Placement(plan))
	work := s.m.Free * firstAnneal << min(s.episodes, 10)
	if s.reheat {
		s.anneal(reheated, work/4)
	} else {
		s.anneal(hottest, work)
		s.episodes++
	}
	s.reheat = s.Reheats && s.rng.Below(4) > 0 // some plans gain only from a new layout
}

// lay takes up a plan.
func (s *slider) lay(plan model.Placement) {
	s.plan, s.stacks, s.fragments = plan, spectrum.NewStacks(s.m), 0
	clear(s.used)
	if s.taken != nil {
		s.taken.Reset()
	}
	for i := range int32(len(plan.Route)) {
		s.put(i)
	}
	for l := range s.linkCost {
		s.linkCost[l] = s.count(int32(l))
		s.fragments += int64(s.linkCost[l])
	}
	s.pace.Spend(101 * len(plan.Route))
}

// anneal cools from hot over some work, and offers each plan that is better than the best.
func (s *slider) anneal(hot float64, work int) {
	const step = model.TurnWork / 4
	for began := s.pace.Spent(); s.pace.Spent()-began < work && s.fragments > 0; {
		temperature := s.warmth * hot * math.Pow(coldest/hot, float64(s.pace.Spent()-began)/float64(work))
		for until := s.pace.Spent() + step; s.pace.Spent() < until && s.fragments > 0; {
			before := s.fragments
			s.move(temperature)
			if s.fragments < before && s.fragments < s.best.Cost() {
				s.best.OfferPlacement(s.plan, model.Score{Highest: s.plan.Highest(), Value: s.fragments})
				s.pace.Spend(10 * s.m.Free)
			}
		}
	}
}

func (s *slider) put(i int32) {
	r, start := s.plan.Route[i], s.plan.Start[i]
	s.off[i] = false
	s.stacks.Insert(i, r, start)
	if s.taken != nil && int(i) < s.m.Free {
		s.taken.Place(i, r, start)
	}
	for _, l := range r.Links {
		s.used[l] += r.Padded
	}
}

func (s *slider) take(i int32) {
	r, start := s.plan.Route[i], s.plan.Start[i]
	s.off[i] = true
	s.stacks.Remove(r, start)
	if s.taken != nil {
		s.taken.Remove(r, start)
	}
	for _, l := range r.Links {
		s.used[l] -= r.Padded
	}
}

// count returns a link's fragments.
func (s *slider) count(l int32) int32 {
	blocks := s.stacks[l]
	if s.m.Guards == nil && len(s.m.Problem.Reserved[l]) == 0 && len(blocks) > 0 {
		return blocks[len(blocks)-1].End - blocks[0].Start - s.used[l]
	}
	s.pace.Spend(2 * len(blocks))
	return blocks.Fragments(s.m)
}
