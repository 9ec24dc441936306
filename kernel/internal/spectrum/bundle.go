package spectrum

// Links of several fibres. Such a link has a row for each: its d-th has the slots that are
// held at least d times. The last is the link's own row, so first fit sees the slots that are full.

import (
	"slices"

	"symfree/internal/fibres"
	"symfree/kernel/internal/model"
)

type bundle struct {
	first []int32          // by link: its rows but the last are those up to the next link's first
	loose [][]fibres.Block // by link: the blocks that must be dealt among pins; nil if no pin names a fibre
	trial []fibres.Block
}

func newBundle(m *model.Model) *bundle {
	b := &bundle{first: []int32{int32(m.Links)}}
	for l, n := range m.Fibres {
		b.first = append(b.first, b.first[l]+n-1)
	}
	if m.Named != nil {
		b.loose = make([][]fibres.Block, m.Links)
	}
	return b
}

func (b *bundle) copyTo(to *bundle) *bundle {
	if to == nil {
		to = &bundle{first: b.first, loose: make([][]fibres.Block, len(b.loose))}
	}
	for l, blocks := range b.loose {
		to.loose[l] = append(to.loose[l][:0], blocks...)
	}
	return to
}

// deals reports whether the fibres can still be dealt with one more block.
func (b *bundle) deals(m *model.Model, i int32, r *model.Route, start int32) bool {
	return !slices.ContainsFunc(r.Links, func(l int32) bool { return m.AmongPins(i, l, start) && !m.Named[l].Clear(start, start+r.Padded) }) &&
		!slices.ContainsFunc(r.Links, func(l int32) bool {
			if !m.AmongPins(i, l, start) {
				return false
			}
			at, _ := slices.BinarySearchFunc(b.loose[l], start, byStart)
			b.trial = slices.Insert(append(b.trial[:0], b.loose[l]...), at, fibres.Block{Start: start, End: start + r.Padded})
			return m.Named[l].Deal(b.trial) != fibres.Dealt
		})
}

func byStart(b fibres.Block, start int32) int { return int(b.Start - start) }

// eachWord calls visit with the words of a row that a block lies in, and its slots there.
func (s *Spectrum) eachWord(start, width int32, visit func(w int, mask uint64)) {
	first, last := int(start>>6), int((start+width-1)>>6)
	if last >= s.stride {
		s.widen(last + 1)
	}
	for w, mask := first, ^uint64(0)<<(start&63); w <= last; w, mask = w+1, ^uint64(0) {
		if w == last {
			mask &= ^uint64(0) >> (-(start + width) & 63)
		}
		visit(w, mask)
	}
}

// stack adds each slot of a block to the lowest row that lacks it.
func (s *Spectrum) stack(i int32, r *model.Route, start int32) {
	b := s.bundle
	s.eachWord(start, r.Padded, func(w int, mask uint64) {
		for _, l := range r.Links {
			rest := mask
			for row := b.first[l]; row < b.first[l+1] && rest != 0; row++ {
				word := &s.words[int(row)*s.stride+w]
				*word, rest = *word|rest, *word&rest
			}
			s.words[int(l)*s.stride+w] |= rest
		}
	})
	for _, l := range r.Links {
		if s.m.AmongPins(i, l, start) {
			at, _ := slices.BinarySearchFunc(b.loose[l], start, byStart)
			b.loose[l] = slices.Insert(b.loose[l], at, fibres.Block{Start: start, End: start + r.Padded})
		}
	}
}

// unstack takes each slot of a block from the highest row that has it.
func (s *Spectrum) unstack(r *model.Route, start int32) {
	b := s.bundle
	s.eachWord(start, r.Padded, func(w int, mask uint64) {
		for _, l := range r.Links {
			word, rest := &s.words[int(l)*s.stride+w], mask
			*word, rest = *word&^rest, rest&^*word
			for row := b.first[l+1] - 1; rest != 0; row-- {
				word = &s.words[int(row)*s.stride+w]
				*word, rest = *word&^rest, rest&^*word
			}
		}
	})
	for n := 0; s.m.Named != nil && n < len(r.Links); n++ {
		blocks := &b.loose[r.Links[n]]
		if at := slices.Index(*blocks, fibres.Block{Start: start, End: start + r.Padded}); at >= 0 {
			*blocks = slices.Delete(*blocks, at, at+1)
		}
	}
}
