package bound

// From the relaxation's shares to one route for each demand.

import (
	"math"
	"slices"

	"symfree/kernel/internal/model"
)

// main returns the column that holds most of demand i.
func (x *relaxation) main(i int) (most int) {
	for j, c := range x.columns[i] {
		if c.share > x.columns[i][most].share {
			most = j
		}
	}
	return most
}

// rounded gives each demand one of the columns that hold a share of it: the one on
// which the demands before it have left the weighted load furthest below the shares'.
// If that is wider than a bound on the highest slot, it gets its narrowest.
func (x *relaxation) rounded(bound int32) []*model.Route {
	routing, excess := make([]*model.Route, len(x.columns)), make([]float64, len(x.load))
	for _, connection := range x.m.Connections {
		columns := x.columns[connection.Working]
		pick := &columns[x.main(int(connection.Working))]
		if pick.share < 1 {
			for _, c := range columns {
				c.each(func(row int32, load float64) { excess[row] -= c.share * load })
			}
			least := math.Inf(1)
			for j, c := range columns {
				growth := 0.0 // of the sum of the squares of the excesses
				c.each(func(row int32, load float64) { growth += (x.weight[row] + 0.01) * load * (2*excess[row] + load) })
				if c.share > 0 && growth < least {
					pick, least = &columns[j], growth
				}
			}
			pick.each(func(row int32, load float64) { excess[row] += load })
			x.pace.Spend(4 * len(columns) * len(columns[0].rows))
		}
		if x.blocker == nil && pick.slots() > bound {
			pick = new(slices.MinFunc(columns, func(a, b column) int { return int(a.slots() - b.slots()) }))
		}
		routing[connection.Working] = pick.route
		if connection.Protected() {
			routing[connection.Backup] = pick.backup.route
		}
		x.pace.Spend(10)
	}
	return routing
}
