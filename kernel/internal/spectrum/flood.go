package spectrum

// First fit on all paths of fewest hops at once.
//
// A word says, for up to 64 starts, whether some path from a node to the target is free there. Those words flow
// from the target toward the source, over the links that lead one hop nearer to it, and die out where all is taken.

import (
	"math/bits"

	"symfree/kernel/internal/model"
)

// WidestFlood is the widest block that a [Flood] places.
const WidestFlood = 32

// A Flood finds routes in a spectrum.
type Flood struct {
	s   *Spectrum
	net *model.Network

	starts  []uint64 // by node
	reached []int32  // the nodes that have any, by falling hops
	links   []int32
}

// NewFlood returns one for a spectrum.
func NewFlood(s *Spectrum) *Flood {
	net := s.m.Network()
	return &Flood{s: s, net: net, starts: make([]uint64, len(net.Out))}
}

// free returns a bit for each start from `from` on at which a link has width free slots, as far as 64 slots show.
func (f *Flood) free(link, from, width int32) uint64 {
	row, w, taken := f.s.row(int(link)), int(from>>6), uint64(0)
	if w < len(row) {
		taken = row[w] >> (from & 63)
	}
	if w+1 < len(row) {
		taken |= row[w+1] << 1 << (63 - from&63)
	}
	starts, have := ^taken, int32(1)
	for ; 2*have <= width; have *= 2 {
		starts &= starts >> (have & 63)
	}
	return starts & (starts >> ((width - have) & 63))
}

// Lowest returns a path of fewest hops for demand i that has width free slots as low as any, and where they start; or
// nil if that is not below a limit. At each node it takes the link of least load. The links are valid until the next call.
func (f *Flood) Lowest(i, width, below int32, load []int32) (links []int32, start int32, work int) {
	source, target := f.net.Source[i], f.net.Target[i]
	hops := f.net.HopsFrom(source)
	for from := int32(0); from < below; from += 65 - width {
		for _, node := range f.reached {
			f.starts[node] = 0
		}
		f.starts[target], f.reached = ^uint64(0), append(f.reached[:0], target)
		for k := 0; k < len(f.reached); k++ {
			node := f.reached[k]
			for _, a := range f.net.In[node] {
				if hops[a.Node]+1 != hops[node] {
					continue
				}
				if open := f.starts[node] & f.free(a.Link, from, width); open != 0 {
					if f.starts[a.Node] == 0 {
						f.reached = append(f.reached, a.Node)
					}
					f.starts[a.Node] |= open
				}
			}
		}
		work += 30 * len(f.reached)
		if bit := int32(bits.TrailingZeros64(f.starts[source])); bit < 64 && from+bit < below {
			return f.trace(i, from, bit, width, load), from + bit, work
		}
	}
	return nil, 0, work
}

func (f *Flood) trace(i, from, bit, width int32, load []int32) []int32 {
	hops := f.net.HopsFrom(f.net.Source[i])
	f.links = f.links[:0]
	for node := f.net.Source[i]; node != f.net.Target[i]; {
		next := model.Arc{Link: -1}
		for _, a := range f.net.Out[node] {
			if hops[a.Node] == hops[node]+1 && (f.starts[a.Node]&f.free(a.Link, from, width))>>bit&1 != 0 && (next.Link < 0 || load[a.Link] < load[next.Link]) {
				next = a
			}
		}
		node, f.links = next.Node, append(f.links, next.Link)
	}
	return f.links
}
