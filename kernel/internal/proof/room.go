package proof

// The room of a link, or of an odd set of links.
//
// In one slot, a path with j links of a set takes ⌊j/2⌋ pairs of them, and n free fibres hold only
// ⌊n/2⌋ pairs. So a set is like one more link, which that path crosses ⌊j/2⌋ times.
//
// No block crosses a slot without a free fibre, so each lies in one gap between such slots. If a
// gap has n free fibres throughout, its blocks can be dealt to n bins of its length, since intervals
// that overlap at most n deep can be coloured with n colours. Any other gap is one bin of all its room.

import (
	"cmp"
	"slices"

	"symfree/kernel/internal/model"
)

// free returns the runs below top in which some links have free fibres, counted in whole groups.
func (p *Problem) free(links []int32, group, top int32) (runs []Run) {
	edges := [][2]int32{{top, 0}} // a slot, and the change there in the free fibres
	for _, l := range links {
		link := &p.Links[l]
		for _, r := range link.free(top) {
			edges = append(edges, [2]int32{r.Start, r.Fibres}, [2]int32{r.End, -r.Fibres})
		}
	}
	return sweep(edges, group)
}

func (l *Link) free(top int32) []Run {
	edges := [][2]int32{{0, l.Fibres}, {top, -l.Fibres}}
	for _, r := range l.Held {
		edges = append(edges, [2]int32{min(r.Start, top), -r.Fibres}, [2]int32{min(r.End, top), r.Fibres})
	}
	return sweep(edges, 1)
}

func sweep(edges [][2]int32, group int32) (runs []Run) {
	slices.SortFunc(edges, func(a, b [2]int32) int { return cmp.Compare(a[0], b[0]) })
	for e, fibres := 0, int32(0); e+1 < len(edges); e++ {
		fibres += edges[e][1]
		r, last := Run{edges[e][0], edges[e+1][0], fibres / group}, len(runs)-1
		switch {
		case r.Start == r.End || r.Fibres <= 0:
		case last >= 0 && runs[last].End == r.Start && runs[last].Fibres == r.Fibres:
			runs[last].End = r.End
		default:
			runs = append(runs, r)
		}
	}
	return runs
}

// A bin is so many places for blocks, each of one size.
type bin struct{ size, count int64 }

// bins returns those of some runs.
func bins(runs []Run) (list []bin) {
	for n, r := range runs {
		b := bin{int64(r.End - r.Start), int64(r.Fibres)}
		if n > 0 && runs[n-1].End == r.Start {
			last := &list[len(list)-1]
			*last = bin{last.size*last.count + b.size*b.count, 1}
		} else {
			list = append(list, b)
		}
	}
	return list
}

// gaps joins the runs that touch.
func gaps(runs []Run) (list []Run) {
	for _, r := range runs {
		if last := len(list) - 1; last >= 0 && list[last].End == r.Start {
			list[last].End = r.End
		} else {
			list = append(list, r)
		}
	}
	return list
}

// windows returns the runs of starts at which a leg lies in a gap of each of its links, and their number.
func windows(leg Leg, gapsOf [][]Run, top int32) (starts []Run, count int64) {
	if room := leg.Window.within(Run{End: top}); leg.Load <= room.length() {
		starts = []Run{{Start: room.Start, End: room.End - leg.Load + 1}}
	}
	for _, l := range leg.Links {
		own := gapsOf[l]
		if len(own) == 1 && own[0].Start == 0 && own[0].End == top {
			continue
		}
		var both []Run
		for len(starts) > 0 && len(own) > 0 {
			end := own[0].End - leg.Load + 1
			if r := (Run{Start: max(starts[0].Start, own[0].Start), End: min(starts[0].End, end)}); r.Start < r.End {
				both = append(both, r)
			}
			if end < starts[0].End {
				own = own[1:]
			} else {
				starts = starts[1:]
			}
		}
		starts = both
	}
	for _, r := range starts {
		count += int64(r.End - r.Start)
	}
	return starts, count
}

// places returns the windows of a choice's legs, and the number of ways to start them all: 0 if it
// has no legs, and never much more than a million.
func (c *Choice) places(gapsOf [][]Run, top int32, pace *model.Pace) (starts [2][]Run, ways int64) {
	ways = int64(min(len(c.Legs), 1))
	for k, leg := range c.Legs {
		var count int64
		starts[k], count = windows(leg, gapsOf, top)
		ways = min(ways*count, 1<<20)
		pace.Spend(60 + 10*len(leg.Links)*len(starts[k]))
	}
	return starts, ways
}
