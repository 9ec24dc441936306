package exact

// Identical demands.
//
// Two high-priority demands are twins if they have the same routes, in either direction,
// the same guard bands to all others, the same worth, grid and tuning ranges, and no ties. Swapping them throughout a combination gives the
// same blocks, and so the same value. So only one of those is searched: twins take their
// routes in rising order, and on the same route are placed in priority order.
//
// That agrees with rising orders (order.go). Take any placement, and hand each group of
// twins' blocks out again by route and then by start. Sorted by start, it is a rising
// order that passes this rule. It is searched with this rule or without, so ranges that
// were covered either way add up to the exact value.

import (
	"encoding/binary"
	"slices"

	"symfree/kernel/internal/model"
)

const noTwin = -1

// findTwins returns, for each high-priority demand, the last one before it that is its twin.
func findTwins(m *model.Model) []int32 {
	type likeness struct {
		routes string
		starts *model.Starts
	}
	twins, last := make([]int32, m.C), make(map[likeness]int32, m.C)
	var key []byte
	var links []int32
	for i := range int32(m.C) {
		twins[i], key = noTwin, key[:0]
		if m.Tied(int(i)) {
			continue
		}
		for _, r := range m.Routes[i] {
			links = append(append(links[:0], r.Links...), -r.Slots-r.Worth)
			slices.Sort(links)
			for _, n := range links {
				key = binary.AppendVarint(key, int64(n))
			}
		}
		like := likeness{string(key), m.Routes[i][0].Starts}
		j, seen := last[like]
		last[like] = i
		if seen && sameGuards(m, i, j) {
			twins[i] = j
		}
	}
	return twins
}

func sameGuards(m *model.Model, i, j int32) bool {
	a, b := &m.Routes[i][0], &m.Routes[j][0]
	if a.Load == a.MaxLoad && b.Load == b.MaxLoad { // each has one guard band to all
		return a.Load == b.Load
	}
	for k := range int32(len(m.Routes)) {
		if k != i && k != j && m.Guards.Between(i, k) != m.Guards.Between(j, k) {
			return false
		}
	}
	return true
}

// firstRoute returns the first route that demand i is searched on.
func (s *Coverer) firstRoute(i int) int {
	if s.twins == nil || s.twins[i] == noTwin {
		return 0
	}
	return int(s.plan.Route[s.twins[i]].Index)
}

// waitsForTwin reports whether waiting[d] has a twin on the same route that must be placed first.
func (s *Coverer) waitsForTwin(waiting []int32, d int) bool {
	i := waiting[d]
	if s.twins == nil || s.twins[i] == noTwin || s.plan.Route[s.twins[i]].Index != s.plan.Route[i].Index {
		return false
	}
	_, found := slices.BinarySearch(waiting, s.twins[i])
	return found
}
