// Package spectrum holds the occupied slots of every link, and runs first fit on them.
//
// Each link is a row of 64-slot words. The rows of a path are ORed a word at a time,
// and a run of free slots is found by shifts, so a placement costs a few operations
// for every 64 slots.
package spectrum

import (
	"math/bits"

	"symfree/kernel/internal/model"
)

// A Spectrum holds padded blocks ([model.Route]). It grows as they need.
type Spectrum struct {
	m       *model.Model
	blocker model.Blocker // nil unless the objective is one
	stride  int           // words in a row
	words   []uint64      // link l's row starts at l × stride
	stacks  Stacks        // only with guard bands by pair
	bundle  *bundle       // only with several fibres

	reserved *Spectrum // the reserved ranges alone
	fixed    *Spectrum // those and the pins
}

// New returns a spectrum with the reserved ranges and pins.
func New(m *model.Model) *Spectrum {
	s := &Spectrum{m: m, reserved: newReserved(m)}
	s.blocker, _ = m.Objective.(model.Blocker)
	s.fixed = s.reserved
	if m.Free < len(m.Routes) {
		s.fixed = newReserved(m)
	}
	for i := m.Free; i < len(m.Routes); i++ {
		s.fixed.Place(int32(i), &m.Routes[i][0], m.PinStart(i))
	}
	s.Reset()
	return s
}

func newReserved(m *model.Model) *Spectrum {
	s := &Spectrum{m: m, stride: 1, words: make([]uint64, m.Links)}
	if m.Fibres != nil {
		s.bundle = newBundle(m)
		s.words = make([]uint64, s.bundle.first[m.Links])
	}
	for l, spans := range m.Problem.Reserved {
		for _, r := range spans {
			s.flip([]int32{int32(l)}, int32(r.First-1), int32(r.Last-r.First+1)+m.UniformGuard)
		}
	}
	if m.Guards != nil {
		s.stacks = NewStacks(m)
	}
	return s
}

// Reset leaves only the reserved ranges and pins.
func (s *Spectrum) Reset() { s.CopyFrom(s.fixed) }

// Words returns the size of the spectrum, which is the work of copying it.
func (s *Spectrum) Words() int { return len(s.words) }

// FitWork estimates the work of one placement.
func (s *Spectrum) FitWork() int {
	work := 20 + s.m.MeanHops*s.stride
	switch {
	case s.m.Named != nil:
		work *= 100
	case s.stacks != nil:
		work *= 5
	case s.bundle != nil:
		work += 15 * s.m.MeanHops
	}
	return work
}

// CopyFrom makes the spectrum hold the blocks of another of the same model.
func (s *Spectrum) CopyFrom(from *Spectrum) {
	if s.stride < from.stride {
		s.stride, s.words = from.stride, make([]uint64, len(from.words))
	}
	if s.stride == from.stride {
		copy(s.words, from.words)
	} else {
		clear(s.words)
		for l := range len(s.words) / s.stride {
			copy(s.words[l*s.stride:], from.row(l))
		}
	}
	if from.bundle != nil {
		s.bundle = from.bundle.copyTo(s.bundle)
	}
	if from.stacks != nil {
		s.stacks.copyFrom(from.stacks)
	}
}

func (s *Spectrum) row(link int) []uint64 { return s.words[link*s.stride:][:s.stride] }

// widen makes rows of at least this many words.
func (s *Spectrum) widen(words int) {
	stride := max(words, s.stride+s.stride/4)
	wider := make([]uint64, stride*(len(s.words)/s.stride))
	for l := range len(s.words) / s.stride {
		copy(wider[l*stride:], s.row(l))
	}
	s.stride, s.words = stride, wider
}

// Fit returns the lowest start, not below from, where demand i can lie on a route. If its
// tuning ranges have none, that is [model.NoCeiling], which passes every ceiling.
func (s *Spectrum) Fit(i int32, r *model.Route, from int32) int32 {
	if r.Starts == nil {
		return s.room(i, r, from)
	}
	for {
		start := r.Next(from)
		if start == model.NoCeiling {
			return start
		}
		if from = s.room(i, r, start); from == start {
			return start
		}
	}
}

// Astray returns a start for a block that [Spectrum.Fit] has none for: on its grid, above its tuning
// ranges. It makes the plan a draft.
func (s *Spectrum) Astray(i int32, r *model.Route) int32 {
	for from := r.Starts.Top; ; {
		start := r.Starts.Align(from)
		if from = s.room(i, r, start); from == start {
			return start
		}
	}
}

// room is [Spectrum.Fit] for a block that may start anywhere.
func (s *Spectrum) room(i int32, r *model.Route, from int32) int32 {
	if s.stacks == nil {
		start := s.gap(r.Links, r.Padded, from)
		for s.m.Named != nil && !s.bundle.deals(s.m, i, r, start) {
			start = s.gap(r.Links, r.Padded, start+1)
		}
		return start
	}
	for {
		// Whoever its neighbours are, it keeps its least guard band from them. Without
		// this test it would try the guard band between every two blocks.
		start, least := from, r.Load-r.Slots
		if from >= least || s.gap(r.Links, from+r.Load, 0) > 0 {
			start = s.gap(r.Links, r.Load+least, max(from-least, 0)) + least
		}
		if from = s.stacks.admit(s.m.Guards, i, r, start); from == start {
			return start
		}
	}
}

// A Window is the slots [Start, End).
type Window struct{ Start, End int32 }

// Windows appends the runs of slots in [lo, hi) that are free on a route and wide enough
// for it. Guard bands by pair are not looked at.
func (s *Spectrum) Windows(found []Window, r *model.Route, lo, hi int32) []Window {
	words, stride, start := s.words, s.stride, lo // of the free run that is open
	below := uint64(1)                            // the slot below the word is taken
	for w, taken := int(lo>>6), uint64(1)<<(lo&63)-1; w < stride && int32(w<<6) < hi; w, taken = w+1, 0 {
		for _, l := range r.Links {
			taken |= words[int(l)*stride+w]
		}
		before := taken<<1 | below
		starts, ends := ^taken&before, taken&^before
		for open := below == 0; ends != 0; ends, open = ends&(ends-1), false {
			if !open {
				start, starts = int32(w<<6+bits.TrailingZeros64(starts)), starts&(starts-1)
			}
			if end := min(int32(w<<6+bits.TrailingZeros64(ends)), hi); end-start >= r.Padded {
				found = append(found, Window{start, end})
			}
		}
		if below = taken >> 63; starts != 0 || below == 1 {
			start = int32(w<<6 + bits.TrailingZeros64(starts))
		}
	}
	if hi-start >= r.Padded {
		found = append(found, Window{start, hi})
	}
	return found
}

// gap returns the lowest start, not below from, of width slots free on all links.
func (s *Spectrum) gap(links []int32, width, from int32) int32 {
	words, stride, need := s.words, s.stride, int(width)
	w := int(from >> 6)
	if w >= stride {
		return from
	}
	run := 0 // free slots at the top of the words before
	for taken := uint64(1)<<(from&63) - 1; w < stride; w, taken = w+1, 0 {
		for _, l := range links {
			taken |= words[int(l)*stride+w]
		}
		if run+bits.TrailingZeros64(taken) >= need {
			break
		}
		if taken == 0 {
			run += 64
			continue
		}
		if need < 64 {
			// Bit b of starts is set while the `have` slots from b up are free.
			starts, have := ^taken, 1
			for ; 2*have <= need; have *= 2 {
				starts &= starts >> (have & 63)
			}
			if starts &= starts >> ((need - have) & 63); starts != 0 {
				return int32(w<<6 + bits.TrailingZeros64(starts))
			}
		}
		run = bits.LeadingZeros64(taken)
	}
	return int32(w<<6 - run)
}

// flip toggles a block's slots on its links.
func (s *Spectrum) flip(links []int32, start, width int32) {
	first, last := int(start>>6), int((start+width-1)>>6)
	if last >= s.stride {
		s.widen(last + 1)
	}
	words, stride := s.words, s.stride
	mask := ^uint64(0) << (start & 63)
	for w := first; w <= last; w, mask = w+1, ^uint64(0) {
		if w == last {
			mask &= ^uint64(0) >> (-(start + width) & 63)
		}
		for _, l := range links {
			words[int(l)*stride+w] ^= mask
		}
	}
}

// Place puts demand i on a route at a start where it fits.
func (s *Spectrum) Place(i int32, r *model.Route, start int32) {
	if s.bundle != nil {
		s.stack(i, r, start)
		return
	}
	s.flip(r.Links, start, r.Padded)
	if s.stacks != nil {
		s.stacks.Insert(i, r, start)
	}
}

// Remove undoes [Spectrum.Place].
func (s *Spectrum) Remove(r *model.Route, start int32) {
	if s.bundle != nil {
		s.unstack(r, start)
		return
	}
	s.flip(r.Links, start, r.Padded)
	if s.stacks != nil {
		s.stacks.Remove(r, start)
	}
}

// Span returns where a link's lowest connection starts and its highest ends.
func (s *Spectrum) Span(link int) (lo, hi int32) {
	reserved := s.reserved.row(link)
	for w, word := range s.row(link) {
		if w < len(reserved) {
			word &^= reserved[w]
		}
		if word != 0 {
			if hi == 0 {
				lo = int32(w<<6 + bits.TrailingZeros64(word))
			}
			hi = int32(w<<6 + bits.Len64(word))
		}
	}
	return lo, hi
}

// Fragments returns the free slots, less guard bands, between the lowest and highest connection of all links.
func (s *Spectrum) Fragments() int64 {
	sum := int64(0)
	for l := range s.m.Links {
		if s.stacks != nil {
			sum += int64(s.stacks[l].Fragments(s.m))
			continue
		}
		// Guard bands are within the widths, so every free slot within the span counts.
		lo, hi := s.Span(l)
		sum += int64(s.FreeBetween(l, lo, hi))
	}
	return sum
}

// FreeBetween counts a link's free slots in [lo, hi).
func (s *Spectrum) FreeBetween(link int, lo, hi int32) int32 {
	free, row := max(hi-lo, 0), s.row(link)
	for w := int(lo >> 6); free > 0 && w < len(row) && int32(w<<6) < hi; w++ {
		taken := row[w]
		if w == int(lo>>6) {
			taken &= ^uint64(0) << (lo & 63)
		}
		if w == int(hi>>6) {
			taken &= 1<<(hi&63) - 1
		}
		free -= int32(bits.OnesCount64(taken))
	}
	return free
}

// Score measures the placement that the spectrum holds, given its highest slot.
func (s *Spectrum) Score(p model.Placement, highest int32) model.Score {
	if !s.m.InTune(p) {
		return model.Draft
	}
	return s.m.Objective.Score(p, highest, s)
}

// Score measures a placement that no spectrum holds.
func Score(m *model.Model, p model.Placement) model.Score {
	if !m.InTune(p) {
		return model.Draft
	}
	return m.Objective.Score(p, p.Highest(), unlaid{m, p})
}

// unlaid is a placement that is laid out only if the objective asks.
type unlaid struct {
	m *model.Model
	p model.Placement
}

func (u unlaid) Fragments() int64 {
	s := New(u.m)
	for i := range int32(u.m.Free) {
		s.Place(i, u.p.Route[i], u.p.Start[i])
	}
	return s.Fragments()
}
