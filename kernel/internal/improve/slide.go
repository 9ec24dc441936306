package improve

// Lowering fragmentation, beyond what first fit can reach.
//
// First fit drops every block as low as it goes, and so opens gaps above a link's
// lowest block. The slider may put a block anywhere. It takes a few neighbouring
// blocks out and puts each back on the route and at the start that adds the fewest
// fragments; simulated annealing decides whether the change stays.

import (
	"math"
	"slices"

	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
)

// From sweeps on NSFNET and GEANT2. Temperatures are in mean widths.
const (
	hottest     = 0.55 // times the square root of the number of demands
	reheated    = 0.1  // the same, to keep the layout
	partHottest = 0.06 // the same for a part, which is only smoothed
	coldest     = 0.015
	tieNoise    = 6         // slots of noise on the choice of a start
	firstAnneal = 1_000_000 // work for each demand in the first episode
)

type slider struct {
	*seat
	firstFit int32
	warmth   float64 // the unit of temperature
	episodes int
	reheat   bool // the next episode keeps the best plan's layout
	ruinStyle

	bands     []Band
	free      []int32 // demands
	movable   []bool  // by demand
	off       []bool  // by demand: it is taken out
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

// NewSlider returns an improver that anneals the best plan, in episodes of doubling length.
// firstFit is the highest slot of the first plan. table may be nil.
func NewSlider(m *model.Model, best *model.Best, rng *model.Random, table Table, firstFit int32, role Role) *Improver {
	return newImprover(seat{m: m, best: best, rng: rng, table: table, role: role}, func(at *seat) (func(*Part) bool, func()) {
		s := &slider{seat: at, firstFit: firstFit, ruinStyle: ruinStyleOf(m), plan: m.NewPlacement(), movable: make([]bool, len(m.Routes)), off: make([]bool, len(m.Routes)),
			used: make([]int32, m.Links), linkCost: make([]int32, m.Links), marked: make([]bool, m.Links)}
		for _, routes := range m.Routes {
			s.warmth += float64(routes[0].Slots) / float64(len(m.Routes)) * math.Sqrt(float64(m.Free))
		}
		if role != Lead {
			s.episodes = 1 + rng.Below(2)
		}
		if m.Guards == nil {
			s.taken = spectrum.New(m)
		}
		return s.smooth, s.episode
	})
}

func (s *slider) episode() {
	plan, _ := s.best.Get()
	if plan.Value == 0 || s.m.Free == 0 {
		s.pace.Rest()
		return
	}
	ceiling := s.m.Objective.(model.Fragmenter).Roof()
	if ceiling == 0 { // room to slide, without letting the plan drift up for ever
		ceiling = int32(min(2*int64(s.firstFit)+8, model.NoCeiling))
	}
	s.lay(whole(s.m, s.m.Placement(plan), max(ceiling, int32(plan.Highest))))
	hot, work := hottest, s.m.Free*firstAnneal<<min(s.episodes, 10)
	// Reheating builds on the gains of all threads, but some plans gain only from a new layout.
	if s.reheat {
		hot, work = reheated, work/4
	}
	if s.anneal(hot, work, func() bool { return !s.dealt() }, func() {
		if s.fragments < s.best.Cost() {
			s.best.OfferPlacement(s.plan, model.Score{Highest: s.plan.Highest(), Value: s.fragments})
			s.pace.Spend(10 * s.m.Free)
		}
	}) {
		if !s.reheat {
			s.episodes++
		}
		s.reheat = s.role == Spare && s.rng.Below(4) > 0
	}
}

// smooth anneals a part, leaves its best state in it, and reports whether that is a gain.
func (s *slider) smooth(part *Part) (gained bool) {
	s.lay(part)
	least := s.fragments
	s.anneal(partHottest, part.Turns*model.TurnWork, func() bool { return s.table.Holds(part.ID) }, func() {
		if s.fragments >= least {
			return
		}
		least, gained = s.fragments, true
		for n := range part.Blocks[:part.Free] {
			b := &part.Blocks[n]
			for b.Band = 0; s.plan.Start[b.Demand] >= part.Bands[b.Band].hi(); {
				b.Band++
			}
			b.Route, b.Start = s.plan.Route[b.Demand], s.plan.Start[b.Demand]-part.Bands[b.Band].Lo
		}
		s.pace.Spend(5 * part.Free)
	})
	return gained
}

// lay takes up a part.
func (s *slider) lay(part *Part) {
	s.bands, s.free, s.stacks, s.fragments = slices.Clone(part.Bands), s.free[:0], spectrum.NewStacks(s.m), 0
	if clear(s.used); s.taken != nil {
		s.taken.Reset()
	}
	clear(s.movable)
	laid := make([]bool, len(s.movable))
	for n, b := range part.Blocks {
		if i := b.Demand; !laid[i] {
			laid[i], s.plan.Route[i], s.plan.Start[i] = true, b.Route, part.Bands[b.Band].Lo+b.Start
			if s.movable[i] = n < part.Free; s.movable[i] {
				s.free = append(s.free, i)
			}
			s.put(i)
		}
	}
	for l := range s.linkCost {
		s.linkCost[l] = s.count(int32(l))
		s.fragments += int64(s.linkCost[l])
	}
	s.pace.Spend(len(laid) + 100*len(part.Blocks))
}

// anneal cools from hot over some work, for as long as it is wanted, and reports whether it got to
// the end. It calls fell after each move that lowered the fragments.
func (s *slider) anneal(hot float64, work int, wanted func() bool, fell func()) bool {
	const step = model.TurnWork / 4
	for began := s.pace.Spent(); s.pace.Spent()-began < work && s.fragments > 0 && len(s.free) > 0; {
		temperature := s.warmth * hot * math.Pow(coldest/hot, float64(s.pace.Spent()-began)/float64(work))
		for until := s.pace.Spent() + step; s.pace.Spent() < until && s.fragments > 0; {
			before := s.fragments
			if s.move(temperature); s.fragments < before {
				fell()
			}
		}
		if !wanted() {
			return false
		}
	}
	return true
}

func (s *slider) put(i int32) {
	r, start := s.plan.Route[i], s.plan.Start[i]
	s.off[i] = false
	if s.stacks.Insert(i, r, start); s.taken != nil && int(i) < s.m.Free {
		s.taken.Place(i, r, start)
	}
	for _, l := range r.Links {
		s.used[l] += r.Padded
	}
}

func (s *slider) take(i int32) {
	r, start := s.plan.Route[i], s.plan.Start[i]
	s.off[i] = true
	if s.stacks.Remove(r, start); s.taken != nil {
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
