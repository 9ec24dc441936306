package model

import (
	"math"
	"slices"

	"symfree/rsa"
)

// ReservedOwner stands for a reserved range where a demand is expected.
const ReservedOwner = -1

// denseGuards is the most demands whose guard bands are kept as a matrix: 8 MB.
const denseGuards = 2048

// GuardTable holds guard bands that differ between pairs.
type GuardTable struct {
	n           int32
	fallback    int32
	dense       []int16
	sparse      map[[2]int32]int32
	least, most []int32 // by demand, over all that can be its neighbour
}

// newGuardTable returns nil if every guard band is the default one.
func newGuardTable(p *rsa.Problem) *GuardTable {
	fallback, n := p.Instance.Guard.Default, len(p.Demands)
	if !slices.ContainsFunc(p.Guards, func(pair rsa.DemandPair) bool { return pair.Slots != fallback }) {
		return nil
	}
	g := &GuardTable{n: int32(n), fallback: int32(fallback), least: slices.Repeat([]int32{math.MaxInt32}, n), most: make([]int32, n)}
	if n <= denseGuards {
		g.dense = slices.Repeat([]int16{int16(fallback)}, n*n)
	} else {
		g.sparse = make(map[[2]int32]int32, 2*len(p.Guards))
	}
	listed := make([]int, n)
	set := func(a, b int, slots int32) {
		if g.dense != nil {
			g.dense[a*n+b] = int16(slots)
		} else {
			g.sparse[[2]int32{int32(a), int32(b)}] = slots
		}
		g.least[a], g.most[a], listed[a] = min(g.least[a], slots), max(g.most[a], slots), listed[a]+1
	}
	for _, pair := range p.Guards {
		set(pair.A, pair.B, int32(pair.Slots))
		set(pair.B, pair.A, int32(pair.Slots))
	}
	for i := range n {
		if listed[i] < n-1 || len(p.Instance.Reserved) > 0 {
			g.least[i], g.most[i] = min(g.least[i], g.fallback), max(g.most[i], g.fallback)
		}
	}
	return g
}

// Dense reports whether the demands are few enough for every pair to be looked at.
func (g *GuardTable) Dense() bool { return g.dense != nil }

// Between returns the guard band between two demands, or a demand and [ReservedOwner].
func (g *GuardTable) Between(a, b int32) int32 {
	if a < 0 || b < 0 {
		return g.fallback
	}
	if g.dense != nil {
		return int32(g.dense[a*g.n+b])
	}
	if slots, ok := g.sparse[[2]int32{a, b}]; ok {
		return slots
	}
	return g.fallback
}

// transitive reports whether g(i,k) ≤ g(i,j) + width(j) + g(j,k) is sure to hold.
// Then keeping the guard band from the nearest block keeps it from all, so taking
// a block away never makes a plan infeasible.
func (g *GuardTable) transitive(m *Model) bool {
	narrowest := make([]int32, g.n)
	for i, routes := range m.Routes {
		narrowest[i] = routes[m.Narrowest(i)].Slots
	}
	most := slices.Max(g.most)
	if len(m.Problem.Instance.Reserved) > 0 && most > 2*g.fallback+1 {
		return false // a reserved range can stand between two blocks
	}
	if most <= 2*slices.Min(g.least)+slices.Min(narrowest) {
		return true
	}
	const tripleLimit = 200 // 8 million triples, some milliseconds
	if g.n > tripleLimit {
		return false
	}
	first := int32(0)
	if len(m.Problem.Instance.Reserved) > 0 {
		first = ReservedOwner
	}
	for j := range g.n {
		for i := first; i < g.n; i++ {
			for k := first; k <= i && i != j; k++ {
				if k != j && (k != i || k < 0) && g.Between(i, k) > g.Between(i, j)+narrowest[j]+g.Between(j, k) {
					return false
				}
			}
		}
	}
	return true
}

// PairGuard returns the guard band that two padded blocks must still keep between them.
func (m *Model) PairGuard(a, b int32) int32 {
	if m.Guards == nil {
		return 0
	}
	return m.Guards.Between(a, b)
}
