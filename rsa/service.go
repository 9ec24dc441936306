package rsa

// A network in service: reserved slots and pinned connections.

import (
	"cmp"
	"slices"
)

func (p *Problem) indexReserved() error {
	p.Reserved = make([][]Span, len(p.g.ends))
	var everywhere []Span
	total := 0
	for _, r := range p.Instance.Reserved {
		if len(r.Links) == 0 {
			everywhere = append(everywhere, Span{r.First, r.Last})
		}
		if total += cmp.Or(len(r.Links), len(p.g.ends)); total > maxReservedRanges {
			return invalid("reserved", "counted once for each link, the ranges pass the limit of %d", maxReservedRanges)
		}
		for _, ref := range r.Links {
			l, _ := p.g.findLink(ref) // validated
			p.Reserved[l] = append(p.Reserved[l], Span{r.First, r.Last})
		}
	}
	everywhere = join(everywhere, p.Instance.Guard.Default)
	for l, own := range p.Reserved {
		if p.Reserved[l] = everywhere; len(own) > 0 {
			p.Reserved[l] = join(append(own, everywhere...), p.Instance.Guard.Default)
		}
	}
	return nil
}

// join sorts spans and merges those with at most gap slots between them.
func join(spans []Span, gap int) []Span {
	slices.SortFunc(spans, func(a, b Span) int { return a.First - b.First })
	var joined []Span
	for _, s := range spans {
		if n := len(joined) - 1; n >= 0 && s.First-joined[n].Last-1 <= gap {
			joined[n].Last = max(joined[n].Last, s.Last)
		} else {
			joined = append(joined, s)
		}
	}
	return joined
}

// checkPins makes sure that the pinned connections are a feasible plan by themselves.
func (p *Problem) checkPins() error {
	if p.Free == len(p.Demands) {
		return nil
	}
	s := p.newLayout()
	for i := p.Free; i < len(p.Demands); i++ {
		s.add(i, p.Demands[i].Routes[0], p.Demands[i].PinnedSlot, nil)
	}
	ties := slices.DeleteFunc(p.allTies(), func(t Tie) bool { return t.A < p.Free })
	err := cmp.Or(p.checkTies(ties, func(i int) []int32 { return p.Demands[i].Routes[0].Links }), s.dealFibres())
	if err == nil {
		_, _, err = s.measure()
	}
	if err != nil {
		return invalid("pinned connections", "%v", err)
	}
	return nil
}
