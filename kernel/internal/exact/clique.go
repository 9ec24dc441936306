package exact

// The clique bound, for min-max once the routing is fixed.
//
// Demands whose paths meet pairwise, on links of one fibre, need disjoint slots even if
// no one link carries them all: at a node of three links, any two paths through it meet. So
// the weight of any clique of the conflict graph bounds the highest slot, as a
// link's load does. Most routings whose load looks promising, but that no order
// can pack, fail this test, which costs far less than trying their orders.
//
// Missing a clique only loses pruning, so the search is limited in size and work.

import (
	"math/bits"
	"slices"

	"symfree/kernel/internal/model"
)

// cliqueMembers is how many of the widest demands are looked at.
const cliqueMembers = 128

// cliqueWork is the most work spent on one routing.
const cliqueWork = model.TurnWork / 2

// A memberSet has one bit for each member.
type memberSet struct{ lo, hi uint64 }

func member(v int) memberSet { return memberSet{1 << uint(v), 1 << uint(v-64)} }

func (a memberSet) and(b memberSet) memberSet     { return memberSet{a.lo & b.lo, a.hi & b.hi} }
func (a memberSet) or(b memberSet) memberSet      { return memberSet{a.lo | b.lo, a.hi | b.hi} }
func (a memberSet) without(b memberSet) memberSet { return memberSet{a.lo &^ b.lo, a.hi &^ b.hi} }
func (a memberSet) empty() bool                   { return a.lo|a.hi == 0 }

func (a memberSet) first() int {
	if a.lo != 0 {
		return bits.TrailingZeros64(a.lo)
	}
	return 64 + bits.TrailingZeros64(a.hi)
}

type cliqueFinder struct {
	m         *model.Model
	members   []int32 // demands, widest first
	weight    [cliqueMembers]int32
	conflicts [cliqueMembers]memberSet
	users     []memberSet // by link
	recent    []memberSet // heavy cliques found lately; the next routing often has one too
	work      int
}

func newCliqueFinder(m *model.Model) *cliqueFinder {
	members := make([]int32, len(m.Routes))
	for i := range members {
		members[i] = int32(i)
	}
	slices.SortStableFunc(members, func(a, b int32) int { return int(m.Routes[b][0].Load - m.Routes[a][0].Load) })
	return &cliqueFinder{m: m, members: slices.Clone(members[:min(len(members), cliqueMembers)]), users: make([]memberSet, m.Links)}
}

// exceeds reports whether it finds a clique heavier than room, and the work done.
func (f *cliqueFinder) exceeds(p model.Placement, room int32) (bool, int) {
	clear(f.users)
	var all memberSet
	for v, i := range f.members {
		r := p.Route[i]
		f.weight[v], all = r.Load, all.or(member(v))
		for _, l := range r.Links {
			if f.m.FibresOf(int(l)) == 1 {
				f.users[l] = f.users[l].or(member(v))
			}
		}
	}
	for v, i := range f.members {
		var met memberSet
		for _, l := range p.Route[i].Links {
			met = met.or(f.users[l])
		}
		f.conflicts[v] = met.without(member(v))
	}
	f.work = 15*len(f.members) + len(f.users)
	for _, clique := range f.recent {
		if _, found := f.extend(clique, room); found {
			return true, f.work
		}
	}
	clique, found := f.extend(all, room)
	if found {
		const remembered = 8
		f.recent = slices.Insert(f.recent[:min(len(f.recent), remembered-1)], 0, clique)
	}
	return found, f.work
}

// extend looks among the candidates for a clique heavier than room.
func (f *cliqueFinder) extend(candidates memberSet, room int32) (memberSet, bool) {
	if room < 0 {
		return memberSet{}, true
	}
	// Cover the candidates' weights with independent sets, of which a clique
	// holds one member each, until they add up to room. A heavier clique must
	// hold one of the members left uncovered.
	left, rest := candidates, f.weight
	for covered := int32(0); !left.empty() && covered < room; {
		height := min(rest[left.first()], room-covered)
		for open := left; !open.empty(); f.work += 6 {
			v := open.first()
			open = open.without(f.conflicts[v]).without(member(v))
			if rest[v] -= height; rest[v] <= 0 {
				left = left.without(member(v))
			}
		}
		covered += height
	}
	for f.work += 20; !left.empty() && f.work < cliqueWork; {
		v := left.first()
		left, candidates = left.without(member(v)), candidates.without(member(v))
		if clique, found := f.extend(candidates.and(f.conflicts[v]), room-f.weight[v]); found {
			return clique.or(member(v)), true
		}
	}
	return memberSet{}, false
}
