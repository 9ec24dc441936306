package model

import (
	"cmp"
	"math/bits"
	"slices"
)

// Rows are the limits on what one slot can hold, numbered: first the links, then
// some odd sets of links.
//
// The paths that hold a slot share no link, so a link's row has room for one. A path
// with j links of a set takes ⌊j/2⌋ pairs of them, and 2m+1 links hold only m pairs:
// the set's row has room for m, and the path is in it ⌊j/2⌋ times. Any three links of
// a node are such a set, and so are three links of a ring. A link counts once for each fibre.
type Rows struct {
	m    *Model
	Sets [][]int32 // at most 64
	// In has, for each link, a bit for each set that holds it. It is nil without sets.
	In   []uint64
	size []int32  // by set
	lost [][]loss // by set
}

// A loss is pairs that reserved ranges take from a set in the slots [start, end).
type loss struct{ start, end, pairs int32 }

// NewRows returns the rows of the links and of these sets.
func (m *Model) NewRows(sets [][]int32) *Rows {
	r := &Rows{m: m, Sets: sets, lost: make([][]loss, len(sets))}
	if len(sets) > 0 {
		r.In = make([]uint64, m.Links)
	}
	for n, set := range sets {
		var edges [][2]int32 // a slot, and the change there in the number of free fibres
		all := int32(0)
		for _, l := range set {
			fibres := m.FibresOf(int(l))
			r.In[l], all = r.In[l]|1<<n, all+fibres
			for _, span := range m.Problem.Reserved[l] {
				edges = append(edges, [2]int32{int32(span.First - 1), -fibres}, [2]int32{int32(span.Last + m.Problem.Instance.Guard.Default), fibres})
			}
		}
		slices.SortFunc(edges, func(a, b [2]int32) int { return cmp.Compare(a[0], b[0]) })
		r.size = append(r.size, all/2)
		free := all
		for e := 0; e+1 < len(edges); e++ {
			if free += edges[e][1]; edges[e][0] < edges[e+1][0] && free/2 < all/2 {
				r.lost[n] = append(r.lost[n], loss{edges[e][0], edges[e+1][0], all/2 - free/2})
			}
		}
	}
	return r
}

// Len returns the number of rows.
func (r *Rows) Len() int { return r.m.Links + len(r.Sets) }

// Size returns a row's room in one slot.
func (r *Rows) Size(row int) int32 {
	if row < r.m.Links {
		return r.m.FibresOf(row)
	}
	return r.size[row-r.m.Links]
}

// Of returns the rows that a path is in, each as many times as it is in it.
func (r *Rows) Of(links []int32) []int32 {
	if r.In == nil {
		return links
	}
	rows, odd := slices.Clip(links), uint64(0)
	for _, l := range links {
		for paired := odd & r.In[l]; paired != 0; paired &= paired - 1 {
			rows = append(rows, int32(r.m.Links+bits.TrailingZeros64(paired)))
		}
		odd ^= r.In[l]
	}
	return rows
}

// Room returns a row's room in a plan with this highest slot, counting only every
// unit-th slot. Each reserved range takes the default guard band above it along.
func (r *Rows) Room(row int, highest, unit int32) int64 {
	top := highest + r.m.TopGuard
	counted := func(start, end int32) int64 { return int64(min(end, top)/unit - min(start, top)/unit) }
	room := int64(r.Size(row)) * int64(top/unit)
	if row >= r.m.Links {
		for _, l := range r.lost[row-r.m.Links] {
			room -= int64(l.pairs) * counted(l.start, l.end)
		}
		return room
	}
	for _, span := range r.m.Problem.Reserved[row] {
		room -= int64(r.Size(row)) * counted(int32(span.First-1), int32(span.Last+r.m.Problem.Instance.Guard.Default))
	}
	return room
}
