package improve

// Lowering fragmentation, beyond what first fit can reach.
//
// First fit drops every block as low as it goes, and so opens gaps above a link's
// lowest block. The slider may put a block anywhere. It takes a few neighbouring
// blocks out and puts each back on the route and at the start that adds the fewest
// fragments; simulated annealing decides whether the change stays. Within one free
// window the fragments change linearly with the start, so only its two ends are tried.

import (
	"math"
	"slices"

	"symfree/kernel/internal/model"
	"symfree/kernel/internal/spectrum"
)

// From sweeps on NSFNET and GEANT2. Temperatures are in mean widths.
const (
	mostRuined  = 12        // blocks in one move
	hottest     = 0.25      // times the square root of the number of demands
	coldest     = 0.04      // of the hottest
	tieNoise    = 6         // slots of noise on the choice of a start
	firstAnneal = 1_000_000 // work for each demand in the first episode
)

// A Slider lowers the fragments of the best plan.
type Slider struct {
	m    *model.Model
	best *model.Best
	rng  *model.Random

	plan      model.Placement
	stacks    spectrum.Stacks
	linkCost  []int32 // each link's fragments
	fragments int64
	ceiling   int32 // the highest slot allowed
	firstFit  int32
	meanWidth float64

	episodes    int
	age, length int // work done in this episode, and its length
	work        int

	moved   []movedBlock
	touched []int32 // the links of the current move
	marked  []bool  // by link: it is among those
	cursor  []int   // by link of a route: the first block above the window
}

// A movedBlock is where a demand lay before the current move.
type movedBlock struct {
	demand int32
	route  *model.Route
	start  int32
}

// NewSlider returns a slider that offers best what it finds. firstFit is the highest
// slot of plain first fit.
func NewSlider(m *model.Model, best *model.Best, rng *model.Random, firstFit int32) *Slider {
	s := &Slider{m: m, best: best, rng: rng, firstFit: firstFit, linkCost: make([]int32, m.Links), marked: make([]bool, m.Links)}
	for _, routes := range m.Routes {
		s.meanWidth += float64(routes[0].Slots) / float64(len(m.Routes))
	}
	return s
}

// restart begins an episode from the best plan, twice as long as the one before.
func (s *Slider) restart() {
	plan, _ := s.best.Get()
	s.plan = s.m.Placement(plan)
	s.stacks, s.fragments = spectrum.NewStacks(s.m), int64(plan.Value)
	for i, start := range s.plan.Start {
		s.stacks.Insert(int32(i), s.plan.Route[i], start)
	}
	for l := range s.linkCost {
		s.linkCost[l] = s.stacks[l].Fragments(s.m)
	}
	if capacity := s.m.Objective.Capacity(); capacity > 0 {
		s.ceiling = max(capacity, int32(plan.Highest))
	} else { // room to slide, without letting the plan drift up for ever
		s.ceiling = max(int32(min(2*int64(s.firstFit)+8, model.NoCeiling)), int32(plan.Highest))
	}
	s.age, s.length = 0, s.m.Free*firstAnneal<<min(s.episodes, 10)
	s.episodes++
}

// Improve anneals for about budget, and returns the work done.
func (s *Slider) Improve(budget int) int {
	if s.work = 0; s.age >= s.length {
		s.restart()
	}
	temperature := hottest * s.meanWidth * math.Sqrt(float64(s.m.Free)) * math.Pow(coldest, float64(s.age)/float64(max(s.length, 1)))
	for s.work < budget && s.m.Free > 0 && s.fragments > 0 {
		s.move(temperature)
	}
	if s.age += max(s.work, budget); s.fragments == 0 {
		s.age = s.length
	}
	return max(s.work, budget)
}

func (s *Slider) move(temperature float64) {
	s.ruin()
	for n := range s.moved {
		other := n + s.rng.Below(len(s.moved)-n)
		s.moved[n], s.moved[other] = s.moved[other], s.moved[n]
	}
	if s.rng.Below(2) == 0 {
		slices.SortFunc(s.moved, func(a, b movedBlock) int { return int(a.demand - b.demand) })
	}
	placed := 0
	for placed < len(s.moved) && s.reinsert(s.moved[placed].demand) {
		placed++
	}
	if placed == len(s.moved) && s.accept(temperature) {
		return
	}
	for _, b := range s.moved[:placed] {
		s.stacks.Remove(s.plan.Route[b.demand], s.plan.Start[b.demand])
	}
	for _, b := range s.moved {
		s.plan.Route[b.demand], s.plan.Start[b.demand] = b.route, b.start
		s.stacks.Insert(b.demand, s.plan.Route[b.demand], b.start)
	}
}

// ruin takes out a random demand, and then neighbours of those taken.
func (s *Slider) ruin() {
	for _, l := range s.touched {
		s.marked[l] = false
	}
	s.moved, s.touched = s.moved[:0], s.touched[:0]
	s.takeOut(int32(s.rng.Below(s.m.Free)))
	for range s.rng.Below(mostRuined) {
		b := s.moved[s.rng.Below(len(s.moved))]
		links := b.route.Links
		blocks := s.stacks[links[s.rng.Below(len(links))]]
		if at := blocks.Above(b.start) - s.rng.Below(2); at >= 0 && at < len(blocks) {
			if i := blocks[at].Owner; i >= 0 && int(i) < s.m.Free {
				s.takeOut(i)
			}
		}
	}
}

func (s *Slider) takeOut(i int32) {
	r := s.plan.Route[i]
	s.moved = append(s.moved, movedBlock{i, s.plan.Route[i], s.plan.Start[i]})
	s.stacks.Remove(r, s.plan.Start[i])
	s.touch(r)
}

func (s *Slider) touch(r *model.Route) {
	for _, l := range r.Links {
		if s.work += 60; !s.marked[l] {
			s.marked[l], s.touched = true, append(s.touched, l)
		}
	}
}

// accept decides on the move just made, and records it if it stays.
func (s *Slider) accept(temperature float64) bool {
	change := int64(0)
	for _, l := range s.touched {
		// Blocks that were not neighbours before may now be too close.
		if s.m.Guards != nil && !s.stacks[l].Feasible(s.m) {
			return false
		}
		change += int64(s.stacks[l].Fragments(s.m) - s.linkCost[l])
		s.work += 2 * len(s.stacks[l])
	}
	if change > 0 && float64(change) > -temperature*math.Log(s.rng.Unit()) {
		return false
	}
	for _, l := range s.touched {
		s.linkCost[l] = s.stacks[l].Fragments(s.m)
	}
	if s.fragments += change; s.fragments < s.best.Cost() && change <= 0 {
		s.best.OfferPlacement(s.plan, model.Score{Highest: s.plan.Highest(), Fragments: s.fragments})
	}
	return true
}

// reinsert puts demand i where it adds the fewest fragments, if it fits anywhere.
func (s *Slider) reinsert(i int32) bool {
	least := int64(math.MaxInt64)
	for j := range s.m.Routes[i] {
		if added, start := s.bestStart(i, &s.m.Routes[i][j]); added < least {
			least, s.plan.Route[i], s.plan.Start[i] = added, &s.m.Routes[i][j], start
		}
	}
	if least == math.MaxInt64 {
		return false
	}
	r := s.plan.Route[i]
	s.stacks.Insert(i, r, s.plan.Start[i])
	s.touch(r)
	return true
}

// bestStart walks the route's free windows from the bottom up. It returns a start
// and about how many fragments it adds, with noise in the low bits to break ties.
func (s *Slider) bestStart(i int32, r *model.Route) (least int64, start int32) {
	m := s.m
	s.cursor = slices.Grow(s.cursor[:0], len(r.Links))[:len(r.Links)]
	clear(s.cursor)
	least = math.MaxInt64
	for reached := int32(0); ; {
		// The fragments added are base + slope × start.
		lo, hi, base, slope, next := int32(0), s.ceiling-r.Slots, int64(0), int64(0), int32(model.NoCeiling)
		for n, l := range r.Links {
			blocks, at := s.stacks[l], s.cursor[n]
			for at < len(blocks) && blocks[at].Start < reached+r.Padded {
				at++
			}
			s.cursor[n] = at
			if at > 0 {
				floor := blocks[at-1].End + m.PairGuard(i, blocks[at-1].Owner)
				lo, base, slope = max(lo, floor), base-int64(floor), slope+1
			}
			if at < len(blocks) {
				roof := blocks[at].Start - r.Padded - m.PairGuard(i, blocks[at].Owner)
				hi, base, slope, next = min(hi, roof), base+int64(roof), slope-1, min(next, blocks[at].End)
				if at > 0 {
					base -= int64(blocks[at].Start - blocks[at-1].End - m.PairGuard(blocks[at].Owner, blocks[at-1].Owner))
				}
			}
		}
		s.work += 5 + 6*len(r.Links)
		if lo <= hi {
			noise, at := s.rng.Uint64(), lo
			if slope < 0 || slope == 0 && noise>>63 == 1 && next != model.NoCeiling {
				at = hi
			}
			if added := (base+slope*int64(at))<<8 + int64(noise&0xffff)*tieNoise>>8; added < least {
				least, start = added, at
			}
		}
		switch {
		case lo > hi && m.Guards == nil && lo > reached:
			reached = lo // nothing fits lower
		case next == model.NoCeiling:
			return least, start
		default:
			reached = next
		}
	}
}
