package bound

// The sweeps of the relaxation, in which each demand moves shares to its cheapest column.
//
// Several threads sweep side by side, each over some demands and with its own copy of the weights.
// Each of n acts as if its moves were made n times. The sum that is minimised is convex, so after all
// their moves it is no more than the mean of what they saw, and still falls (as in CoCoA+: Ma et al., ICML 2015).

import (
	"math"
	"slices"
)

// A thread sweeps from fewestSwept to mostSwept demands before all take each other's moves
// into account. It takes them in runs of sweptRun, so that each has some of every kind.
const fewestSwept, mostSwept, sweptRun = 128, 1000, 8

// Each of n threads takes steps an n-th as long. So more than surelyMoving sweep only while a step
// still moves about 1/fineSteps of a demand. Under min-blocking, 32 lost 0.4% of the bound, and 8 lost 0.1%.
const surelyMoving, fineSteps = 8, 4

// A mover moves shares, and keeps loads and weights in step.
type mover struct {
	x            *relaxation
	load, weight []float64 // by row
	beta         float64   // times the number of movers
	work         int
	split        []int32 // the demands that it left on several columns

	change []float64   // by row: what one shift adds to the load; all zero between shifts
	moving []rowChange // the rows that one shift changes
}

type rowChange struct {
	row int32
	by  float64
}

// sweep steps every demand once, and then the split ones some more times.
func (x *relaxation) sweep(more int) {
	x.split = x.stepAll(x.active, true, x.split[:0])
	for range more {
		x.stepAll(x.split, false, nil)
	}
	x.reweigh()
}

// stepAll steps some demands, and if all is true appends those that are left split.
func (x *relaxation) stepAll(demands []int32, all bool, split []int32) []int32 {
	hands := min(x.pace.Hands(), len(demands)/fewestSwept, max(surelyMoving, int(fineSteps/(x.beta*x.thinnest*x.meanLoad+1e-6))))
	if len(x.active) <= largePlan || hands < 2 {
		v := mover{x: x, load: x.load, weight: x.weight, beta: x.beta, split: split, change: make([]float64, len(x.load))}
		for _, i := range demands {
			v.work = 0
			v.step(i, all)
			x.pace.Spend(v.work)
		}
		return v.split
	}
	for len(x.movers) < hands {
		x.movers = append(x.movers, &mover{x: x})
	}
	batches := (len(demands)-1)/(hands*mostSwept) + 1
	for batch := range slices.Chunk(demands, (len(demands)-1)/batches+1) {
		x.pace.Each(hands, func(k int) int {
			v := x.movers[k]
			v.fork(hands)
			for from := k * sweptRun; from < len(batch); from += hands * sweptRun {
				for _, i := range batch[from:min(from+sweptRun, len(batch))] {
					v.step(i, all)
				}
			}
			return v.work
		})
		for _, v := range x.movers[:hands] {
			split = append(split, v.split...)
			for row, added := range v.load {
				x.load[row] += added
			}
		}
		x.reweigh()
	}
	return split
}

// fork makes the mover one of several. Its load is then only what it adds.
func (v *mover) fork(movers int) {
	if rows := len(v.x.load); len(v.load) != rows {
		v.load, v.change = make([]float64, rows), make([]float64, rows)
	}
	clear(v.load)
	v.weight, v.beta, v.work, v.split = append(v.weight[:0], v.x.weight...), v.x.beta*float64(movers), 0, v.split[:0]
}

func (v *mover) price(c *column) (price float64) {
	if len(c.rows) == 0 {
		return v.x.fee * float64(c.route.Worth)
	}
	for l := &c.leg; l != nil; l = l.backup {
		sum := 0.0
		for _, row := range l.rows {
			sum += v.weight[row]
		}
		price += sum * l.load
	}
	return price
}

// step moves shares of demand i to its cheapest column. With all false, only the columns
// that hold a share are looked at.
func (v *mover) step(i int32, all bool) {
	columns := v.x.columns[i]
	if len(columns) == 1 {
		return
	}
	work, cheapest, least, split := 5, -1, math.Inf(1), false
	for j := range columns {
		if c := &columns[j]; c.share > 0 || all {
			if price := v.price(c); price < least || cheapest < 0 {
				cheapest, least = j, price
			}
			work += 6 + len(c.rows)
		}
	}
	to := &columns[cheapest]
	for j := range columns {
		if from := &columns[j]; from.share > 0 && j != cheapest {
			v.shift(from, to)
			split, work = split || from.share > 0, work+70+6*(len(from.rows)+len(to.rows))
		}
	}
	if to.backup != nil {
		work *= 2
	}
	if split && all {
		v.split = append(v.split, i)
	}
	v.work += work * v.x.m.Slowness()
}

// shift moves share from one column to another. Moving δ multiplies the gain by at most
// exp(β δ to.load / F) and the relief by at least exp(−β δ from.load / F), where every link
// has F fibres or more. So the δ that would level those never overshoots.
func (v *mover) shift(from, to *column) {
	x, change, weight := v.x, v.change, v.weight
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
	gain, relief, moving := 1e-300+x.fee*float64(to.route.Worth), 1e-300+x.fee*float64(from.route.Worth), v.moving[:0]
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
	v.moving = moving
	if relief <= gain*(1+1e-9) {
		return
	}
	moved := min(from.share, math.Log(relief/gain)/(v.beta*x.thinnest*(from.widest()+to.widest())))
	from.share, to.share = from.share-moved, to.share+moved
	last, factor := 0.0, 1.0 // most rows change alike
	for _, c := range moving {
		if c.by != last {
			last, factor = c.by, math.Exp(min(max(v.beta*moved*c.by, coldest), -coldest))
		}
		v.load[c.row] += moved * c.by
		weight[c.row] *= factor
	}
}
