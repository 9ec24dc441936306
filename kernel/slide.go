package kernel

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
)

// From sweeps on NSFNET and GEANT2. Temperatures are in mean widths.
const (
	mostRuined  = 12        // blocks in one move
	hottest     = 0.25      // times the square root of the number of demands
	coldest     = 0.04      // of the hottest
	tieNoise    = 6         // slots of noise on the choice of a start
	firstAnneal = 1_000_000 // work for each demand in the first episode
)

type slider struct {
	m    *Model
	best *Best
	rng  *random

	plan      placement
	stacks    stacks
	linkCost  []int32 // each link's fragments
	fragments int64
	ceiling   int32 // the highest slot allowed
	meanWidth float64

	episodes     int
	age, horizon int // work done in this episode, and its length
	work         int

	moved   []movedBlock
	touched []int32 // links
	marked  []bool
	cursor  []int
}

// A movedBlock is where a demand lay before the current move.
type movedBlock struct{ demand, route, start int32 }

func newSlider(m *Model, best *Best, rng *random) *slider {
	s := &slider{m: m, best: best, rng: rng, plan: m.newPlacement(), linkCost: make([]int32, m.links), marked: make([]bool, m.links)}
	for _, routes := range m.routes {
		s.meanWidth += float64(routes[0].slots) / float64(len(m.routes))
	}
	return s
}

// restart begins an episode from the best plan, twice as long as the one before.
func (s *slider) restart() {
	plan, _ := s.best.Get()
	s.plan.load(plan)
	s.stacks, s.fragments = newStacks(s.m), int64(plan.Value)
	for i, start := range s.plan.start {
		s.stacks.insert(int32(i), s.m.routeOf(s.plan, int32(i)), start)
	}
	for l := range s.linkCost {
		s.linkCost[l] = s.stacks[l].fragments(s.m)
	}
	if s.m.capacity > 0 {
		s.ceiling = max(s.m.capacity, int32(plan.Highest))
	} else { // room to slide, without letting the plan drift up for ever
		s.ceiling = max(int32(min(2*int64(s.best.firstFit)+8, noCeiling)), int32(plan.Highest))
	}
	s.age, s.horizon = 0, s.m.free*firstAnneal<<min(s.episodes, 10)
	s.episodes++
}

// improve anneals for about budget, and returns the work done.
func (s *slider) improve(budget int) int {
	if s.work = 0; s.age >= s.horizon {
		s.restart()
	}
	temperature := hottest * s.meanWidth * math.Sqrt(float64(s.m.free)) * math.Pow(coldest, float64(s.age)/float64(max(s.horizon, 1)))
	for s.work < budget && s.m.free > 0 && s.fragments > 0 {
		s.move(temperature)
	}
	if s.age += max(s.work, budget); s.fragments == 0 {
		s.age = s.horizon
	}
	return max(s.work, budget)
}

func (s *slider) move(temperature float64) {
	s.ruin()
	for n := range s.moved {
		other := n + s.rng.below(len(s.moved)-n)
		s.moved[n], s.moved[other] = s.moved[other], s.moved[n]
	}
	if s.rng.below(2) == 0 {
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
		s.stacks.remove(s.m.routeOf(s.plan, b.demand), s.plan.start[b.demand])
	}
	for _, b := range s.moved {
		s.plan.route[b.demand], s.plan.start[b.demand] = b.route, b.start
		s.stacks.insert(b.demand, s.m.routeOf(s.plan, b.demand), b.start)
	}
}

// ruin takes out a random demand, and then neighbours of those taken.
func (s *slider) ruin() {
	for _, l := range s.touched {
		s.marked[l] = false
	}
	s.moved, s.touched = s.moved[:0], s.touched[:0]
	s.takeOut(int32(s.rng.below(s.m.free)))
	for range s.rng.below(mostRuined) {
		b := s.moved[s.rng.below(len(s.moved))]
		links := s.m.routes[b.demand][b.route].links
		blocks := s.stacks[links[s.rng.below(len(links))]]
		if at := blocks.above(b.start) - s.rng.below(2); at >= 0 && at < len(blocks) {
			if i := blocks[at].owner; i >= 0 && int(i) < s.m.free {
				s.takeOut(i)
			}
		}
	}
}

func (s *slider) takeOut(i int32) {
	r := s.m.routeOf(s.plan, i)
	s.moved = append(s.moved, movedBlock{i, s.plan.route[i], s.plan.start[i]})
	s.stacks.remove(r, s.plan.start[i])
	s.touch(r)
}

func (s *slider) touch(r *route) {
	for _, l := range r.links {
		if s.work += 60; !s.marked[l] {
			s.marked[l], s.touched = true, append(s.touched, l)
		}
	}
}

// accept decides on the move just made, and records it if it stays.
func (s *slider) accept(temperature float64) bool {
	change := int64(0)
	for _, l := range s.touched {
		// Blocks that were not neighbours before may now be too close.
		if s.m.guards != nil && !s.stacks[l].feasible(s.m) {
			return false
		}
		change += int64(s.stacks[l].fragments(s.m) - s.linkCost[l])
		s.work += 2 * len(s.stacks[l])
	}
	if change > 0 && float64(change) > -temperature*math.Log(s.rng.unit()) {
		return false
	}
	for _, l := range s.touched {
		s.linkCost[l] = s.stacks[l].fragments(s.m)
	}
	if s.fragments += change; s.fragments < s.best.cost.Load() && change <= 0 {
		s.best.offer(s.plan, s.m.highest(s.plan), s.fragments)
	}
	return true
}

// reinsert puts demand i where it adds the fewest fragments, if it fits anywhere.
func (s *slider) reinsert(i int32) bool {
	least := int64(math.MaxInt64)
	for j := range s.m.routes[i] {
		if added, start := s.bestStart(i, &s.m.routes[i][j]); added < least {
			least, s.plan.route[i], s.plan.start[i] = added, int32(j), start
		}
	}
	if least == math.MaxInt64 {
		return false
	}
	r := s.m.routeOf(s.plan, i)
	s.stacks.insert(i, r, s.plan.start[i])
	s.touch(r)
	return true
}

// bestStart walks the route's free windows from the bottom up. It returns a start
// and about how many fragments it adds, with noise in the low bits to break ties.
func (s *slider) bestStart(i int32, r *route) (least int64, start int32) {
	m := s.m
	s.cursor = slices.Grow(s.cursor[:0], len(r.links))[:len(r.links)]
	clear(s.cursor) // by link: the first block above the window
	least = math.MaxInt64
	for reached := int32(0); ; {
		// The fragments added are base + slope × start.
		lo, hi, base, slope, next := int32(0), s.ceiling-r.slots, int64(0), int64(0), int32(noCeiling)
		for n, l := range r.links {
			blocks, at := s.stacks[l], s.cursor[n]
			for at < len(blocks) && blocks[at].start < reached+r.width {
				at++
			}
			s.cursor[n] = at
			if at > 0 {
				floor := blocks[at-1].end + m.guard(i, blocks[at-1].owner)
				lo, base, slope = max(lo, floor), base-int64(floor), slope+1
			}
			if at < len(blocks) {
				roof := blocks[at].start - r.width - m.guard(i, blocks[at].owner)
				hi, base, slope, next = min(hi, roof), base+int64(roof), slope-1, min(next, blocks[at].end)
				if at > 0 {
					base -= int64(blocks[at].start - blocks[at-1].end - m.guard(blocks[at].owner, blocks[at-1].owner))
				}
			}
		}
		s.work += 5 + 6*len(r.links)
		if lo <= hi {
			noise, at := s.rng.Uint64(), lo
			if slope < 0 || slope == 0 && noise>>63 == 1 && next != noCeiling {
				at = hi
			}
			if added := (base+slope*int64(at))<<8 + int64(noise&0xffff)*tieNoise>>8; added < least {
				least, start = added, at
			}
		}
		switch {
		case lo > hi && m.guards == nil && lo > reached:
			reached = lo // nothing fits lower
		case next == noCeiling:
			return least, start
		default:
			reached = next
		}
	}
}
