package bound

// The linear relaxation, which finds the best weights.
//
// Let each demand split itself over its routes, and minimise Σ exp(β × load) over the
// rows, where a row's load is taken as a share of its size. As β grows this tends to
// the least possible load of the busiest row, and the terms exp(β × load) tend to the
// weights that prove it. Each step moves a share of one demand to its cheapest route, so
// a sweep costs no more than reading the routes, at any size. The floats only suggest
// weights; [model.Prices] judge them.
//
// For a [model.Blocker] the terms are exp(β × (load − capacity)), and a share that is
// blocked pays a fixed fee instead.

import (
	"math"
	"slices"

	"symfree/kernel/internal/model"
	"symfree/rsa"
)

// A column is a route of a demand, and the share of the demand that it holds. A
// protected connection has its columns at its working path, and none at its backup.
type column struct {
	leg
	share float64
}

type leg struct {
	route  *model.Route
	rows   []int32
	load   float64 // in the relaxation's units
	backup *leg    // or nil
}

// widest returns the most load that a column puts on a link.
func (c *column) widest() float64 {
	if c.backup != nil {
		return max(c.load, c.backup.load)
	}
	return c.load
}

func (c *column) slots() int32 {
	if c.backup != nil {
		return max(c.route.Slots, c.backup.route.Slots)
	}
	return c.route.Slots
}

// each calls visit with the rows of a column's legs, and the load on each.
func (c *column) each(visit func(row int32, load float64)) {
	for l := &c.leg; l != nil; l = l.backup {
		for _, row := range l.rows {
			visit(row, l.load)
		}
	}
}

type relaxation struct {
	m       *model.Model
	blocker model.Blocker // nil unless the objective is one; then the peak is held at its capacity
	pace    *model.Pace
	rows    *model.Rows
	unit    int32
	columns [][]column // by demand
	active  []int32    // the demands that have columns
	split   []int32    // the demands that were left on several columns by the last full sweep

	// By row, and all as shares of its size.
	perSize []float64 // 1 / size
	lost    []float64 // room lost to reserved ranges
	load    []float64 // lost + shares
	weight  []float64 // perSize × exp(beta × (load − peak))
	change  []float64 // what one shift adds to the load; all zero between shifts

	moving []rowChange // the rows that one shift changes
	beta   float64
	peak   float64 // the highest load, or the capacity
	fee    float64 // for a unit of blocked traffic
}

type rowChange struct {
	row int32
	by  float64
}

// newRelaxation lets the first n demands choose among the model's routes.
func newRelaxation(m *model.Model, pace *model.Pace, n int) *relaxation {
	x := &relaxation{m: m, pace: pace, unit: 1, rows: m.NewRows(nil), columns: make([][]column, len(m.Routes))}
	x.blocker, _ = m.Objective.(model.Blocker)
	worth, cells := 0.0, 0.0
	for _, c := range m.Connections {
		i, legs := c.Working, len(c.Legs())
		x.columns[i] = make([]column, 0, len(m.Routes[i]))
		m.Choices(&c, int(i) < n, func(work, backup *model.Route) { x.columns[i] = append(x.columns[i], x.column(work, backup)) })
		x.columns[i][0].share = 1
		x.active = append(x.active, i)
		worth, cells = worth+float64(c.Worth), cells+float64(m.Routes[i][0].Load)
		pace.Spend(40 * len(x.columns[i]) * legs * legs)
	}
	x.fee = cells / max(worth, 1) // so that a full link weighs about 1
	x.setRows(x.rows)
	return x
}

// inUnits returns a copy, with the same shares, that counts in another unit.
func (x *relaxation) inUnits(unit int32) *relaxation {
	y := &relaxation{m: x.m, blocker: x.blocker, pace: x.pace, unit: unit, rows: x.rows, active: x.active, columns: make([][]column, len(x.columns))}
	for i, columns := range x.columns {
		y.columns[i] = slices.Clone(columns)
		for j := range columns {
			for l := &y.columns[i][j].leg; l != nil; l = l.backup {
				l.load = float64(l.route.Load / unit)
				if l.backup != nil {
					l.backup = new(*l.backup)
				}
			}
		}
		x.pace.Spend(40 + 10*len(columns))
	}
	y.setRows(y.rows)
	return y
}

// column returns one without a share. The backup may be nil.
func (x *relaxation) column(work, backup *model.Route) column {
	c := column{leg: leg{route: work, rows: x.rows.Of(work.Links), load: float64(work.Load / x.unit)}}
	if backup != nil {
		c.backup = new(x.column(backup, nil).leg)
	}
	return c
}

// setRows changes the rows, and keeps the shares.
func (x *relaxation) setRows(rows *model.Rows) {
	changed := rows != x.rows
	x.rows = rows
	for _, list := range []*[]float64{&x.perSize, &x.lost, &x.load, &x.weight, &x.change} {
		*list = make([]float64, rows.Len())
	}
	for row := range x.perSize {
		x.perSize[row] = 1 / float64(rows.Size(row))
	}
	for i := 0; changed && i < len(x.columns); i++ {
		for j := range x.columns[i] {
			for l := &x.columns[i][j].leg; l != nil; l = l.backup {
				l.rows = rows.Of(l.route.Links)
				x.pace.Spend(30 + 5*len(l.rows))
			}
		}
	}
	x.reload()
}

// slots returns the slots that are counted in a plan with this highest slot.
func (x *relaxation) slots(highest int32) float64 { return float64((highest + x.m.TopGuard) / x.unit) }

// reserve counts as load the reserved slots that lie in the way of a plan that meets a bound.
func (x *relaxation) reserve(bound int32) {
	if len(x.m.Problem.Instance.Reserved) == 0 {
		return
	}
	highest := x.m.Objective.Within(bound).Highest
	for row := range x.lost {
		x.lost[row] = x.slots(highest) - float64(x.rows.Room(row, highest, x.unit))*x.perSize[row]
	}
	x.reload()
}

// reload adds the loads up afresh.
func (x *relaxation) reload() {
	clear(x.load)
	for _, i := range x.active {
		columns := x.columns[i]
		work := 2 * len(columns)
		for j := range columns {
			if c := &columns[j]; c.share > 0 {
				for l := &c.leg; l != nil; l = l.backup {
					for _, row := range l.rows {
						x.load[row] += c.share * l.load
					}
					work += 2 * len(l.rows)
				}
			}
		}
		x.pace.Spend(work)
	}
	for row := range x.load {
		x.load[row] = x.load[row]*x.perSize[row] + x.lost[row]
	}
	x.reweigh()
}

func (x *relaxation) setBeta(beta float64) {
	x.beta = beta
	x.reweigh()
}

func (x *relaxation) reweigh() {
	x.peak = math.Inf(-1)
	for _, load := range x.load {
		x.peak = max(x.peak, load)
	}
	if x.blocker != nil {
		x.peak = x.slots(x.blocker.Capacity())
	}
	for row, load := range x.load {
		x.weight[row] = x.perSize[row] * math.Exp(min(max(x.beta*(load-x.peak), coldest), -coldest))
	}
	x.pace.Spend(15 * len(x.load))
}

// coldest is the least exponent. It keeps weights clear of the slow numbers near zero.
const coldest = -200

func (x *relaxation) price(c *column) (price float64) {
	if len(c.rows) == 0 {
		return x.fee * float64(c.route.Worth)
	}
	for l := &c.leg; l != nil; l = l.backup {
		sum := 0.0
		for _, row := range l.rows {
			sum += x.weight[row]
		}
		price += sum * l.load
	}
	return price
}

// step moves shares of demand i to its cheapest column, and reports whether it is left
// on several. With all false, only the columns that hold a share are looked at.
func (x *relaxation) step(i int32, all bool) (split bool) {
	columns := x.columns[i]
	work, cheapest, least := 5, -1, math.Inf(1)
	for j := range columns {
		if c := &columns[j]; c.share > 0 || all {
			if price := x.price(c); price < least || cheapest < 0 {
				cheapest, least = j, price
			}
			work += 6 + len(c.rows)
		}
	}
	to := &columns[cheapest]
	for j := range columns {
		if from := &columns[j]; from.share > 0 && j != cheapest {
			x.shift(from, to)
			split, work = split || from.share > 0, work+70+6*(len(from.rows)+len(to.rows))
		}
	}
	if to.backup != nil {
		work *= 2
	}
	x.pace.Spend(work)
	return split
}

// shift moves share from one column to another. Moving δ multiplies the gain by at most
// exp(β δ to.load) and the relief by at least exp(−β δ from.load), so the δ that would
// level those never overshoots.
func (x *relaxation) shift(from, to *column) {
	change, weight := x.change, x.weight
	for l := &from.leg; l != nil; l = l.backup {
		for _, row := range l.rows {
			change[row] -= l.load
		}
	}
	for l := &to.leg; l != nil; l = l.backup {
		for _, row := range l.rows {
			change[row] += l.load
		}
	}
	gain, relief, moving := 1e-300+x.fee*float64(to.route.Worth), 1e-300+x.fee*float64(from.route.Worth), x.moving[:0]
	for _, l := range [2]*leg{&from.leg, &to.leg} {
		for ; l != nil; l = l.backup {
			for _, row := range l.rows {
				if c := change[row]; c != 0 {
					gain, relief = gain+max(c, 0)*weight[row], relief+max(-c, 0)*weight[row]
					moving, change[row] = append(moving, rowChange{row, c * x.perSize[row]}), 0
				}
			}
		}
	}
	x.moving = moving
	if relief <= gain*(1+1e-9) {
		return
	}
	moved := min(from.share, math.Log(relief/gain)/(x.beta*(from.widest()+to.widest())))
	from.share, to.share = from.share-moved, to.share+moved
	last, factor := 0.0, 1.0 // most rows change alike
	for _, c := range moving {
		if c.by != last {
			last, factor = c.by, math.Exp(min(max(x.beta*moved*c.by, coldest), -coldest))
		}
		x.load[c.row] += moved * c.by
		weight[c.row] *= factor
	}
}

// sweep steps every demand once, and then the split ones some more times.
func (x *relaxation) sweep(more int) {
	x.split = x.split[:0]
	for _, i := range x.active {
		if len(x.columns[i]) > 1 && x.step(i, true) {
			x.split = append(x.split, i)
		}
	}
	for range more {
		for _, i := range x.split {
			x.step(i, false)
		}
	}
	x.reweigh()
}

// weightScale is the weight of the heaviest row, unless the sum would pass its limit.
const weightScale = 1 << 20

// integers rounds the weights, so that the heaviest has about scale. Sets that get none are left out.
func (x *relaxation) integers(scale float64, withSets bool) *model.Weights {
	heaviest, sum, rows := 0.0, 0.0, x.weight
	if !withSets {
		rows = rows[:x.m.Links]
	}
	for row, w := range rows {
		heaviest, sum = max(heaviest, w), sum+w/x.perSize[row]
	}
	scale = min(scale/heaviest, rsa.MaxTotalWeight/4/sum)
	byRow, sets := make([]int64, 0, len(rows)), [][]int32(nil)
	for row, w := range rows {
		whole := int64(math.Round(w * scale))
		if row < x.m.Links {
			byRow = append(byRow, whole)
		} else if whole > 0 {
			byRow, sets = append(byRow, whole), append(sets, x.rows.Sets[row-x.m.Links])
		}
	}
	x.pace.Spend(10 * len(rows))
	w := &model.Weights{Rows: x.m.NewRows(sets), ByRow: byRow, Unit: x.unit}
	if x.blocker != nil {
		w.Scale = int64(min(max(math.Round(x.fee*scale), 1), rsa.MaxTotalWeight))
	}
	return w
}

// prices lets each demand choose among its columns.
func (x *relaxation) prices(w *model.Weights, scope rsa.Scope) *model.Prices {
	least, floor := make([]int64, len(x.columns)), x.m.HighestPin
	for i, columns := range x.columns {
		if len(columns) == 0 {
			continue
		}
		narrowest := int32(math.MaxInt32)
		least[i] = math.MaxInt64
		for j := range columns {
			c := &columns[j]
			price := w.Price(c.route)
			if c.backup != nil {
				price += w.Price(c.backup.route)
			}
			least[i], narrowest = min(least[i], price), min(narrowest, c.slots())
		}
		floor = max(floor, narrowest)
		x.pace.Spend(len(columns) * (8 + 2*len(columns[0].rows)))
	}
	return w.Prices(least, floor, scope)
}
