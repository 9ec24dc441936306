package schema

import (
	"cmp"
	"slices"
)

func (p *Problem) indexReserved() error {
	p.Reserved = make([][]Span, len(p.g.Ends))
	var everywhere []Span
	total := 0
	for _, r := range p.Instance.Reserved {
		if len(r.Links) == 0 {
			everywhere = append(everywhere, Span{r.First, r.Last})
		}
		if total += cmp.Or(len(r.Links), len(p.g.Ends)); total > maxReservedRanges {
			return Invalid("reserved", "counted once for each link, the ranges pass the limit of %d", maxReservedRanges)
		}
		for _, ref := range r.Links {
			links, _ := p.g.FindLinks(ref) // validated
			for _, l := range links {
				p.Reserved[l] = append(p.Reserved[l], Span{r.First, r.Last})
			}
		}
	}
	everywhere = join(everywhere, p.Instance.Guard.Default)
	for l, own := range p.Reserved {
		p.Reserved[l] = everywhere
		if len(own) > 0 {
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
