package bound

// The lightest paths from one source, within limits on hops and km.
//
// A set's weight is paid at every second link of it, so a search keeps several labels at a
// node. A label is dropped if another there has no more hops and km, and would be no heavier
// even after paying for each set that is odd in it alone.
//
// One search may spread from the source to every node. But on a large network a source has few
// targets, and most of its demands have their best route already. So each is first tried by an aimed
// search, backward from its target. That knows the least link weight, hops and km that are still to
// come, and drops a label that cannot end within the limits and lighter than what the demand has.

import (
	"math"
	"slices"

	"symfree/internal/heap"
	"symfree/kernel/internal/model"
)

// mostLabels is the most labels at a node. It is well below the verifier's limit, so
// that what is worked out here in full is there too.
const mostLabels = 96

// hopBits is the room for the hops below a weight, in a key that orders by both.
const hopBits = 16

type label struct {
	weight, metres int64
	odd            uint64
	hops, node     int32
	link, before   int32
}

// far is the hops and metres beyond which paths are not told apart.
type far struct {
	hops   int32
	metres int64
}

// past raises both past the limits of a reach.
func (f far) past(r model.Reach) far {
	if r.Hops != model.Unlimited {
		f.hops = max(f.hops, r.Hops+1)
	}
	if r.Metres != math.MaxInt64 {
		f.metres = max(f.metres, r.Metres+1)
	}
	return f
}

// A labeller holds the memory of one search at a time.
type labeller struct {
	net  *model.Network
	w    *model.Weights
	far  far
	work int
	// whole says that all labels that count were kept.
	whole bool

	labels  []label
	at      [][]label // by node: the settled ones, lightest first
	reached []int32   // the nodes that have any
	open    heap.Keyed
	links   []int32

	zeros []int64 // by node

	// From the source.
	keys model.Distances
	extents
}

// extents are the least hops and metres from a source to each node, or zeros.
type extents struct{ hops, metres []int64 }

func newLabeller(net *model.Network) *labeller {
	return &labeller{net: net, at: make([][]label, len(net.Out)), zeros: make([]int64, len(net.Out))}
}

func (s *labeller) start(node int32, f far) {
	for _, n := range s.reached {
		s.at[n] = s.at[n][:0]
	}
	s.far, s.reached, s.labels = f, s.reached[:0], append(s.labels[:0], label{node: node})
	s.open.Reset()
	s.open.Push(0, 0)
}

func (s *labeller) beaten(t *label) bool {
	others := s.at[t.node]
	for n := len(others) - 1; n >= 0; n-- { // the latest have the least km
		if u := &others[n]; u.metres <= t.metres && min(u.hops, s.far.hops) <= t.hops && u.weight+s.w.OfSets(u.odd&^t.odd) <= t.weight {
			return true
		}
	}
	return false
}

// settle returns the next label that is not beaten, and its number; or −1.
func (s *labeller) settle() (label, int32) {
	for s.open.Len() > 0 {
		_, n := s.open.Pop()
		t := &s.labels[n]
		s.work += 90 + 12*len(s.at[t.node])
		if s.beaten(t) {
			continue
		}
		if len(s.at[t.node]) >= mostLabels {
			t.metres, t.odd, s.whole = 0, 0, false // which can only lower the prices
			if s.beaten(t) {
				continue
			}
		}
		if len(s.at[t.node]) == 0 {
			s.reached = append(s.reached, t.node)
		}
		s.at[t.node] = append(s.at[t.node], *t)
		return *t, n
	}
	return label{}, -1
}

func (s *labeller) extend(t *label, n int32, a model.Arc) label {
	next := label{t.weight + s.w.ByRow[a.Link], min(t.metres+s.net.Metres[a.Link], s.far.metres), t.odd, t.hops + 1, a.Node, a.Link, n}
	if in := s.w.Rows.In; in != nil {
		next.weight, next.odd = next.weight+s.w.OfSets(t.odd&in[a.Link]), t.odd^in[a.Link]
	}
	return next
}

func (s *labeller) push(key int64, t *label) {
	if !s.beaten(t) {
		s.open.Push(key, int32(len(s.labels)))
		s.labels = append(s.labels, *t)
	}
}

func (t *label) key() int64 { return t.weight<<hopBits + int64(t.hops) }

// spread labels every node from a source.
func (s *labeller) spread(source int32, f far) {
	s.start(source, f)
	for t, n := s.settle(); n >= 0; t, n = s.settle() {
		for _, a := range s.net.Out[t.node] {
			next := s.extend(&t, n, a)
			s.push(next.key(), &next)
		}
	}
}

// lightest returns, after [labeller.spread], the lightest label at a target within a reach, or nil.
func (s *labeller) lightest(target int32, r model.Reach) *label {
	for n := range s.at[target] {
		if t := &s.at[target][n]; t.hops <= r.Hops && t.metres <= r.Metres {
			return t
		}
	}
	return nil
}

func (s *labeller) measure(source int32, f far) extents {
	hops, metres := model.Distances{}, model.Distances{}
	e := extents{s.zeros, s.zeros}
	if f.hops > 0 {
		s.work += hops.CountHops(s.net, source)
		e.hops = hops.To
	}
	if f.metres > 0 {
		s.work += metres.Measure(s.net, source, s.net.Metres)
		e.metres = metres.To
	}
	return e
}

// survey makes ready for aimed searches to a source. Each link has its [label.key].
func (s *labeller) survey(source int32, keys []int64, e extents) {
	s.extents = e
	s.work += s.keys.Measure(s.net, source, keys)
}

// aim returns, after [labeller.survey], the lightest label from a target to the source that is within a reach and below a weight, or nil.
func (s *labeller) aim(source, target int32, r model.Reach, below int64) *label {
	hopeful := func(t *label) bool {
		return s.keys.To[t.node] != model.Unreached && t.weight+s.keys.To[t.node]>>hopBits < below &&
			t.metres+s.metres[t.node] <= r.Metres && int64(t.hops)+s.hops[t.node] <= int64(r.Hops)
	}
	if !hopeful(&label{node: target}) {
		return nil
	}
	s.start(target, far{}.past(r))
	for t, n := s.settle(); n >= 0; t, n = s.settle() {
		if t.node == source {
			return &s.labels[n]
		}
		for _, a := range s.net.In[t.node] {
			if next := s.extend(&t, n, a); hopeful(&next) {
				// Of labels that may end alike, one that has come far goes first.
				s.push((next.key()+s.keys.To[a.Node])<<6-int64(min(next.hops, 63)), &next)
			}
		}
	}
	return nil
}

// trace returns the links of a label's path from the source, without any loops. They are valid until the next call.
func (s *labeller) trace(t *label, source int32) []int32 {
	s.links = s.links[:0]
	aimed := t.node == source
	for t.hops > 0 {
		for u := t; u.hops > 0; {
			if u = &s.labels[u.before]; u.node == t.node {
				t = u
			}
		}
		if t.hops > 0 {
			s.links, t = append(s.links, t.link), &s.labels[t.before]
		}
	}
	if !aimed {
		slices.Reverse(s.links)
	}
	return s.links
}
