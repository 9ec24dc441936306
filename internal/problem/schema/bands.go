package schema

// The part of a problem that tuning ranges confine to one band of the spectrum.

import (
	"cmp"
	"slices"
)

// Within returns the problem of the connections that cannot leave a band, with the band's first slot
// as slot 1. It is a relaxation: it has no grids, tuning ranges or groups, and the least guard band for
// all. So any plan, cut down to those connections and moved down, is a plan of it, and its bounds carry over.
// Under [MinBlocking] the band is its capacity, and must begin within the problem's; otherwise it is [MinMax].
func (p *Problem) Within(band Span) *Problem {
	in, params, shift := *p.Instance, p.Params, band.First-1
	in.Connections, in.Disjoint, in.Reserved, in.BlockingOrder, in.Capacity = nil, nil, nil, "", 0
	params.C, params.Priority, params.Exhaustive = All, PriorityDefault, false
	if params.Objective == MinBlocking {
		band.Last = min(band.Last, p.Instance.Capacity)
		in.Capacity = band.Last - shift
	} else {
		params.Objective = MinMax
	}
	in.Guard.Pairs = nil
	for _, pair := range p.Guards {
		in.Guard.Default = min(in.Guard.Default, pair.Slots)
	}
	for _, r := range p.Instance.Reserved {
		if r.Last > shift {
			in.Reserved = append(in.Reserved, Reservation{max(r.First-shift, 1), r.Last - shift, r.Links})
		}
	}
	var kept []*Posed
	for n := range p.connections {
		if c := &p.connections[n]; p.confines(band, c) {
			own := *c.Connection
			own.Pin, own.Tuning, own.Grid = nil, nil, 0
			kept, in.Connections = append(kept, c), append(in.Connections, own)
		}
	}
	q, _ := Pose(&in, params) // it asks nothing that p has not passed
	for n, c := range kept {
		q.connections[n].Worth = c.Worth
		for leg, i := range q.connections[n].Legs {
			if i != Absent {
				d := &p.Demands[c.Legs[leg]]
				q.Demands[i].Routes = slices.DeleteFunc(slices.Clone(d.Routes), func(r Route) bool { return r.Slots == 0 })
				q.Demands[i].PinnedSlot = max(d.PinnedSlot-shift, 0)
			}
		}
	}
	_ = q.Order() // likewise
	return q
}

// confines reports whether a connection is all free and tunes only within a band, or is all pinned there.
func (p *Problem) confines(band Span, c *Posed) bool {
	legs := c.Legs[:1+min(len(c.Protection), 1)]
	if c.Unserved != "" {
		return false
	}
	if len(p.FreeLegs(c)) == len(legs) {
		return c.Tuning != nil && band.holds(p.hull(c))
	}
	return !slices.ContainsFunc(legs, func(i int) bool {
		d := &p.Demands[i]
		return d.PinnedSlot == 0 || !band.holds(Span{d.PinnedSlot, d.PinnedSlot + d.Routes[0].Slots - 1})
	})
}

func (r Span) holds(other Span) bool { return r.First <= other.First && other.Last <= r.Last }

// hull returns the slots that a connection with tuning ranges may take, at most.
func (p *Problem) hull(c *Posed) Span {
	hull := Hull(c.Tuning)
	if p.Params.Objective == MinBlocking {
		hull = Span{min(hull.First, p.Instance.Capacity), min(hull.Last, p.Instance.Capacity)}
	}
	return hull
}

// Bands returns at most [MaxBands] that are worth a bound: those that most connections are confined to, and then unions of two.
func (p *Problem) Bands() (bands []Span) {
	users := map[Span]int{}
	for c := range p.FreeConnections {
		if c.Tuning == nil {
			continue
		}
		hull := p.hull(c)
		if users[hull]++; users[hull] == 1 {
			bands = append(bands, hull)
		}
	}
	slices.SortStableFunc(bands, func(a, b Span) int { return cmp.Compare(users[b], users[a]) })
	for n, own := 0, len(bands); n < own && len(bands) < MaxBands; n++ {
		for _, other := range bands[:n] {
			if union := Hull([]Span{bands[n], other}); !slices.Contains(bands, union) {
				bands = append(bands, union)
			}
		}
	}
	return bands[:min(len(bands), MaxBands)]
}
