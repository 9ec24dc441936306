package study

// A config is refused before any cell runs, if a search of it cannot be posed.

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"symfree/rsa"
)

// checkedConnections limits the work on one axis of one network, in connections posed. Of
// a longer axis, the first values and the two extremes are tried.
const checkedConnections = 200_000

// check refuses a grid that is empty or too large, or that has a value with which a network cannot be solved.
func (g *Grid) check() error {
	cells := 1
	for i, n := range g.radix() {
		if n == 0 {
			return &rsa.InputError{Place: axisNames[i], Cause: "the study needs at least one"}
		}
		cells *= n
		if cells > MaxCells {
			return &rsa.InputError{Cause: fmt.Sprintf("the study passes the limit of %d cells", MaxCells)}
		}
	}
	runner := g.newSearcher()
	for network := range g.Networks {
		for objective := range g.Objectives {
			for _, c := range g.probes(position{networkAxis: network, objectiveAxis: objective}) {
				if _, err := runner.problem(c); err != nil {
					return &rsa.InputError{Place: g.describe(c), Cause: err.Error()}
				}
			}
		}
	}
	return nil
}

// probes returns the cell at a position, those that differ from it on one axis, and the one
// that is tightest on all: with the widest guard band, the fewest slots and paths, and the most growth.
func (g *Grid) probes(from position) []cell {
	network := g.Networks[from[networkAxis]]
	connections := len(network.Connections)
	if g.Traffic[0] != "" {
		connections = len(network.Nodes) * len(network.Nodes) / 2
	}
	connections = int(float64(connections) * cmp.Or(orUnset(g.Growth)[from[growthAxis]], 1))
	most := max(checkedConnections/max(connections, 1), len(g.Traffic))
	numbers := map[int][]int64{seedAxis: g.Seeds, guardAxis: g.Guards, slotsAxis: orUnset(g.Slots), kAxis: g.K, cAxis: g.C}
	least := func(axis int) int { return slices.Index(numbers[axis], slices.Min(numbers[axis])) }
	greatest := func(axis int) int { return slices.Index(numbers[axis], slices.Max(numbers[axis])) }

	cells := []cell{g.cellAt(from)}
	for _, axis := range []int{kAxis, cAxis, trafficAxis, seedAxis, guardAxis, slotsAxis} {
		low, high := 0, 0
		if axis != trafficAxis {
			low, high = least(axis), greatest(axis)
		}
		for at := from; at[axis]+1 < g.radix()[axis]; {
			at[axis]++
			if at[axis] < most || at[axis] == low || at[axis] == high {
				cells = append(cells, g.cellAt(at))
			}
		}
	}
	tightest := from
	tightest[guardAxis], tightest[slotsAxis], tightest[kAxis] = greatest(guardAxis), least(slotsAxis), least(kAxis)
	tightest[growthAxis] = slices.Index(orUnset(g.Growth), slices.Max(orUnset(g.Growth)))
	return append(cells, g.cellAt(tightest))
}

func (g *Grid) name(index int) string { return g.describe(g.cell(index)) }

// describe names a cell by its network, and its value on each axis that has several.
func (g *Grid) describe(c cell) string {
	terms := []string{"network " + g.Networks[c.network].Name}
	add := func(values int, name, value string) {
		if values > 1 {
			terms = append(terms, name+" "+value)
		}
	}
	add(len(g.Fibres), "fibres", strconv.FormatInt(c.Fibres, 10))
	add(len(g.Protect), "protect", c.Protect)
	add(len(g.Traffic), "traffic", c.traffic)
	add(len(g.Seeds), "seed", strconv.FormatInt(c.seed, 10))
	add(len(g.Guards), "guard", strconv.FormatInt(c.guard, 10))
	add(len(g.Slots), "slots", strconv.FormatInt(c.slots, 10))
	add(len(g.Growth), "growth", growthText(c.growth))
	add(len(g.Objectives), "objective", string(c.objective))
	add(len(g.K), "k", label(c.k, "auto"))
	add(len(g.C), "c", label(c.c, "all"))
	return strings.Join(terms, ", ")
}
