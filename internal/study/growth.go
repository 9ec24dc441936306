package study

// The axis "growth", which multiplies the number of connections.

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"symfree/internal/files/yamlfile"
	"symfree/rsa"
)

const (
	maxGrowth = 1000
	// maxGuardPairs limits those of a grown instance, as they rise with the square of the growth.
	maxGuardPairs = 10_000_000
)

func (g *Grid) parseGrowth(fields map[string]yamlfile.Field) error {
	for _, v := range fields["growth"].Values {
		from, to, isRange := strings.Cut(v.Text, "..")
		if !isRange {
			to = from
		}
		lo, loErr := strconv.ParseFloat(strings.TrimSpace(from), 64)
		hi, hiErr := strconv.ParseFloat(strings.TrimSpace(to), 64)
		if loErr != nil || hiErr != nil || !(lo > 0 && lo <= hi && hi <= maxGrowth) || isRange && (lo != math.Trunc(lo) || hi != math.Trunc(hi)) {
			return v.Fault("growth: %q is not a factor above 0 and up to %d, such as 1.5, or a range of whole ones such as 1..3", v.Text, maxGrowth)
		}
		for factor := lo; factor <= hi; factor++ {
			if slices.Contains(g.Growth, factor) {
				return v.Fault("growth: %s repeats a value", v.Text)
			}
			g.Growth = append(g.Growth, factor)
		}
	}
	return nil
}

func growthText(factor float64) string { return strconv.FormatFloat(factor, 'f', -1, 64) }

// grow returns an instance with so many times the connections, to the nearest whole number. They come in
// rounds of a copy of each, and the last round is cut short in an order that the seed draws. So with one
// seed, a lower growth has only connections of a higher. Copies are not pinned, and pins are never left out.
func grow(in *rsa.Instance, factor float64, seed int64) (*rsa.Instance, error) {
	n := len(in.Connections)
	total := max(int(math.Round(factor*float64(n))), 1)
	if n == 0 || total == n {
		return in, nil
	}
	if total > rsa.MaxConnections {
		return nil, fmt.Errorf("growth: it makes %d connections, and the limit is %d", total, rsa.MaxConnections)
	}
	grown := new(*in)
	grown.Connections, grown.Disjoint, grown.Guard.Pairs, grown.Traffic = nil, nil, nil, rsa.Traffic{}
	taken, copies, last := make(map[string]bool, total), make(map[string][]string, n), lastRound(in, total, seed)
	for _, c := range in.Connections {
		taken[c.ID] = true
	}
	for round := range total/n + 1 {
		for i, c := range in.Connections {
			if round == total/n && !last[i] {
				continue
			}
			original := c.ID
			if round > 0 {
				c.ID, c.Pin = fmt.Sprint(original, "#", round+1), nil
				for taken[c.ID] {
					c.ID += "'"
				}
			}
			grown.Connections, copies[original], taken[c.ID] = append(grown.Connections, c), append(copies[original], c.ID), true
		}
		grown.Disjoint = append(grown.Disjoint, groupsOfRound(in.Disjoint, copies, round)...)
	}
	for _, pair := range in.Guard.Pairs {
		if len(grown.Guard.Pairs)+len(copies[pair.A])*len(copies[pair.B]) > maxGuardPairs {
			return nil, fmt.Errorf("growth: it takes the guard matrix past the limit of %d pairs", maxGuardPairs)
		}
		for _, a := range copies[pair.A] {
			for _, b := range copies[pair.B] {
				grown.Guard.Pairs = append(grown.Guard.Pairs, rsa.GuardPair{A: a, B: b, Slots: pair.Slots})
			}
		}
	}
	return grown, nil
}

// lastRound draws the connections that a total has once more than the others.
func lastRound(in *rsa.Instance, total int, seed int64) []bool {
	const stream = 0x67726f77 // apart from those of the traffic mixes
	n, rng := len(in.Connections), rand.NewPCG(uint64(seed), stream)
	order, keys := make([]int, n), make([]uint64, n)
	for i := range order {
		order[i], keys[i] = i, rng.Uint64()
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(keys[a], keys[b]) })
	drawn, left := make([]bool, n), total%n
	for i, c := range in.Connections {
		if total < n && c.Pin != nil {
			drawn[i], left = true, left-1
		}
	}
	for _, i := range order {
		if left > 0 && !drawn[i] {
			drawn[i], left = true, left-1
		}
	}
	return drawn
}

// groupsOfRound binds the copies of one round to each other as their originals are.
func groupsOfRound(groups []rsa.Group, copies map[string][]string, round int) (bound []rsa.Group) {
	for _, group := range groups {
		members := group.Connections
		group.Connections = nil
		for _, id := range members {
			if round < len(copies[id]) {
				group.Connections = append(group.Connections, copies[id][round])
			}
		}
		if len(group.Connections) > 1 {
			bound = append(bound, group)
		}
	}
	return bound
}
