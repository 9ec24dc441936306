package parts

// Parts as bytes, for other processes: a run of varints.

import (
	"encoding/binary"
	"errors"
	"slices"

	"symfree/kernel/internal/model"
	"symfree/rsa"
)

const topFlag, looseFlag = 1, 2

// Encode returns all of a part but its id.
func (p *Part) Encode() []byte {
	data := make([]byte, 0, 32+8*len(p.Blocks))
	put := func(values ...int32) {
		for _, v := range values {
			data = binary.AppendVarint(data, int64(v))
		}
	}
	put(int32(p.Turns), p.Step, int32(p.Free), int32(len(p.Bands)), int32(len(p.Blocks)))
	for _, b := range p.Bands {
		flags := int32(0)
		if b.Top {
			flags |= topFlag
		}
		if b.Loose {
			flags |= looseFlag
		}
		put(b.Lo, b.Height, flags)
	}
	last := int32(0)
	for _, b := range p.Blocks {
		put(b.Demand-last, b.Band, b.Start, b.Route.Index)
		last = b.Demand
		if b.Route.Index == model.Unlisted {
			put(int32(len(b.Route.Links)))
			put(b.Route.Links...)
		}
	}
	return data
}

// ErrMalformed is the error of [Decode].
var ErrMalformed = errors.New("the part is malformed")

// A reader takes varints from bytes. After a fault it gives the least value allowed.
type reader struct {
	data []byte
	bad  bool
}

func (r *reader) next(least, most int) int32 {
	v, n := binary.Varint(r.data)
	if r.bad = r.bad || n <= 0 || v < int64(least) || v > int64(most); r.bad {
		return int32(least)
	}
	r.data = r.data[n:]
	return int32(v)
}

// Decode returns a part whose numbers are all in range, whose bands are in order and whose
// routes are open to their demands. It does not look for overlaps.
func Decode(m *model.Model, id uint64, data []byte) (*Part, error) {
	const mostSlots = model.NoCeiling / 2
	r := &reader{data: data}
	p := &Part{ID: id, Turns: int(r.next(0, mostTurns)), Step: r.next(0, mostSlots), Free: int(r.next(0, min(m.Free, MostFree)))}
	p.Bands = make([]Band, r.next(0, mostBands))
	p.Blocks = make([]Block, r.next(p.Free, max(p.Free, len(data))))
	below := 0
	for n := range p.Bands {
		lo, height, flags := r.next(below, mostSlots), r.next(1, mostSlots), r.next(0, topFlag|looseFlag)
		p.Bands[n], below = Band{lo, height, flags&topFlag != 0, flags&looseFlag != 0}, int(lo+height)
	}
	last, seen := 0, make([]bool, m.Free)
	for n := 0; n < len(p.Blocks) && !r.bad; n++ {
		demands, lowestBand := len(m.Routes), 0
		if n < p.Free {
			demands, lowestBand = m.Free, Outside
		}
		i := int32(last) + r.next(-last, demands-1-last)
		b := Block{Demand: i, Band: r.next(lowestBand, mostBands-1), Start: r.next(-mostSlots, mostSlots)}
		if r.bad {
			break
		}
		b.Route, last = r.route(m, i), int(i)
		r.bad = r.bad || b.Route == nil || len(p.Bands) > 0 && int(b.Band) >= len(p.Bands)
		p.Blocks[n] = b
		if n < p.Free && !r.bad {
			inside := b.Band == Outside || len(p.Bands) == 0 || b.Start >= 0 && b.Start+b.Route.Slots <= p.Bands[b.Band].Height
			r.bad, seen[i] = seen[i] || !inside, true
		}
	}
	if r.bad || len(r.data) > 0 {
		return nil, ErrMalformed
	}
	return p, nil
}

func (r *reader) route(m *model.Model, i int32) *model.Route {
	if j := r.next(model.Unlisted, len(m.Routes[i])-1); j != model.Unlisted {
		return &m.Routes[i][j]
	}
	net := m.Network()
	links, nodes := make([]int32, r.next(1, rsa.MaxNodes)), []int32{net.Source[i]}
	for n := range links {
		links[n] = r.next(0, m.Links-1)
		out := net.Out[nodes[n]]
		hop := slices.IndexFunc(out, func(a model.Arc) bool { return a.Link == links[n] })
		if r.bad || hop < 0 || slices.Contains(nodes, out[hop].Node) {
			return nil
		}
		nodes = append(nodes, out[hop].Node)
	}
	if nodes[len(links)] != net.Target[i] {
		return nil
	}
	return net.Route(i, links)
}
