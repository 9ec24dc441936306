package fit

// Floors: the load of a link must fit above where it can start.
//
// For any slot t, the waiting blocks of a link that cannot start below t lie between t and the
// ceiling, one above another. If they are wider together than the open slots there, they are a conflict.
//
// All t are tried at once. Count in open slots, and let reach be what the link has to spare plus the
// widths of the blocks counted so far. Count any block that can start at or below reach. If some are
// left and none can be counted, they start above reach, and their load is just what lies from reach to the
// ceiling: one slot too many. A step that raises no block above some slot changes nothing for a
// higher t, so the count may stop there.

// aim sets the ceiling. Only at the root may that lower it.
func (s *state) aim(ceiling int32) {
	s.ceiling = ceiling
	for l := 0; s.fixed != nil && l < len(s.links); l++ {
		k := &s.links[l]
		if k.open == nil && s.fixed.FreeBetween(s.origin[l], 0, ceiling) < ceiling {
			k.open = []int32{0}
		}
		for slot := int32(len(k.open)) - 1; k.open != nil && slot < ceiling; slot++ {
			k.open = append(k.open, k.open[slot]+s.fixed.FreeBetween(s.origin[l], slot, slot+1))
			s.work += 10
		}
	}
}

// below returns the open slots below one that is not above the ceiling.
func (k *link) below(slot int32) int32 {
	if k.open == nil {
		return slot
	}
	return k.open[slot]
}

// overflows reports whether the blocks of a link that start at or above some slot, up to upTo,
// cannot fit. If so it puts them in conflict.
func (s *state) overflows(k *link, upTo int32, conflict set) bool {
	spare := k.below(s.ceiling) - k.load
	for reach, goal := spare, k.below(upTo); reach < goal; {
		further := spare
		for _, i := range k.waiting {
			if k.below(s.early[i]) <= reach {
				further += s.blocks[i].width
			}
		}
		s.work += 5 + 2*len(k.waiting)
		if further == reach {
			clear(conflict)
			for _, i := range k.waiting {
				if k.below(s.early[i]) > reach {
					conflict.add(i)
				}
			}
			return true
		}
		reach = further
	}
	return false
}
