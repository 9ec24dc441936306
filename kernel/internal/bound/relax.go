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

	movers   []*mover
	thinnest float64 // the highest perSize of a link
	meanLoad float64 // of a connection, on its first route
	beta     float64
	peak     float64 // the highest load, or the capacity
	fee      float64 // for a unit of blocked traffic
}

// demandsInStep is the demands that a step of a shared loop looks at, if it reads their columns once.
const demandsInStep = 256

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
	x.meanLoad = cells / float64(max(len(x.active), 1))
	x.setRows(x.rows)
	return x
}

// inUnits returns a copy, with the same shares, that counts in another unit.
func (x *relaxation) inUnits(unit int32) *relaxation {
	y := &relaxation{m: x.m, blocker: x.blocker, pace: x.pace, unit: unit, meanLoad: x.meanLoad / float64(unit), rows: x.rows, active: x.active, columns: make([][]column, len(x.columns))}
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
	for _, list := range []*[]float64{&x.perSize, &x.lost, &x.load, &x.weight} {
		*list = make([]float64, rows.Len())
	}
	for row := range x.perSize {
		x.perSize[row] = 1 / float64(rows.Size(row))
	}
	x.thinnest = slices.Max(append([]float64{0}, x.perSize[:x.m.Links]...))
	if changed {
		x.pace.EachRun(len(x.columns), demandsInStep, func(from, to int) (work int) {
			for _, columns := range x.columns[from:to] {
				for j := range columns {
					for l := &columns[j].leg; l != nil; l = l.backup {
						l.rows = rows.Of(l.route.Links)
						work += 30 + 5*len(l.rows)
					}
				}
			}
			return work
		})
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
	least, narrowest := make([]int64, len(x.columns)), make([]int32, len(x.columns))
	x.pace.EachRun(len(x.active), demandsInStep, func(from, to int) (work int) {
		for _, i := range x.active[from:to] {
			columns := x.columns[i]
			least[i], narrowest[i] = math.MaxInt64, math.MaxInt32
			for j := range columns {
				c := &columns[j]
				price := w.Price(c.route)
				if c.backup != nil {
					price += w.Price(c.backup.route)
				}
				least[i], narrowest[i] = min(least[i], price), min(narrowest[i], c.slots())
			}
			work += len(columns) * (8 + 2*len(columns[0].rows))
		}
		return work * x.m.Slowness()
	})
	return w.Prices(least, slices.Max(append(narrowest, x.m.HighestPin)), scope)
}
