package model

// An [Objective] ranks plans, and says by its type what else it can do, as a file system of
// io/fs does. An engine asks for the capability that its rule or move rests on, and never
// which objective it has.
//
//	               Monotone   Peak   Blocker   Fragmenter
//	min-max           x        x
//	min-blocking      x                 x
//	min-frag                                        x

import (
	"math"
	"slices"

	"symfree/rsa"
)

// A Score is a plan's highest slot, and the value that the user is told.
type Score struct {
	Highest int32
	Value   int64
}

// An Allowance is the most that a plan may use.
type Allowance struct {
	Highest int32
	Blocked int64 // the worth of the free connections that it blocks
}

// A Layout is the slots that a placement holds.
type Layout interface{ Fragments() int64 }

// An Objective ranks plans.
type Objective interface {
	// Score measures a placement with this highest slot. Only a [Fragmenter] asks the layout.
	Score(p Placement, highest int32, layout Layout) Score
	// Cost is lower for the better plan.
	Cost(Score) int64
	// Under returns what a plan may use and still cost less than limit.
	Under(limit int64) Allowance
	// Within returns what a plan may use and still meet an [rsa.Bound].
	Within(bound int32) Allowance

	// bound returns the least one with room for a weighted load, given a floor under the highest slot.
	bound(w *Weights, load int64, floor int32) int32
	// quickPrices are those of some weights that take no search.
	quickPrices(m *Model) *Prices
}

// Monotone is an objective under which no plan gets worse when a block moves down. So packing
// serves it, the load of the links bounds it, and first fit in some order may reach its optimum.
type Monotone interface {
	Objective
	// LeastCost returns the cost that an [rsa.Bound] proves.
	LeastCost(bound int32) int64
}

// Peak is an objective whose value is the highest slot. So every block must find room under a
// ceiling, and whatever does not fit there rules a plan out: a clique, or some wide blocks.
type Peak interface {
	Monotone
	// Ceiling returns the highest slot of any plan that costs less than limit.
	Ceiling(limit int64) int32
}

// Blocker is an objective that keeps within a capacity by leaving connections out. Every free
// demand then has a route that blocks it.
type Blocker interface {
	Monotone
	// Capacity returns the highest slot of any plan.
	Capacity() int32
	// Block leaves a connection out of a placement.
	Block(p Placement, c *Connection)
}

// Fragmenter is an objective whose value lies in the gaps between blocks. Bounds on load say
// only whether a plan can fit.
type Fragmenter interface {
	Objective
	// Roof returns a highest slot that a plan must meet before its value counts, or 0.
	Roof() int32
	// Fits reports whether a plan of this cost meets it.
	Fits(cost int64) bool
}

// Is reports whether an objective has a capability.
func Is[Capability Objective](o Objective) bool {
	_, ok := o.(Capability)
	return ok
}

func newObjective(m *Model) Objective {
	p := m.Problem
	switch {
	case p.Params.Objective == rsa.MinMax:
		return minMax{}
	case p.Params.Objective == rsa.MinBlocking:
		return &minBlocking{m, int32(p.Instance.Capacity), int64(p.Unserved)}
	case m.AnyMeans:
		return &minFrag{capacity: int32(p.Instance.Capacity)}
	}
	return &minFrag{} // Algorithm 1 knows no capacity
}

// Cost returns the objective's cost of a plan.
func (m *Model) Cost(plan *rsa.Plan) int64 { return m.Objective.Cost(ScoreOf(plan)) }

// ScoreOf returns the score that a plan states.
func ScoreOf(plan *rsa.Plan) Score { return Score{int32(plan.Highest), int64(plan.Value)} }

// slotBounds is what the objectives share whose bounds are on the highest slot.
type slotBounds struct{}

func (slotBounds) Within(bound int32) Allowance { return Allowance{Highest: bound} }
func (slotBounds) quickPrices(m *Model) *Prices { return m.slotPrices() }

func (slotBounds) bound(w *Weights, load int64, floor int32) int32 {
	return max(floor, w.LeastHighest(load))
}

type minMax struct{ slotBounds }

func (minMax) Score(_ Placement, highest int32, _ Layout) Score {
	return Score{highest, int64(highest)}
}

func (minMax) Cost(s Score) int64            { return int64(s.Highest) }
func (o minMax) Under(limit int64) Allowance { return Allowance{Highest: o.Ceiling(limit)} }
func (minMax) Ceiling(limit int64) int32     { return int32(min(limit-1, NoCeiling)) }
func (minMax) LeastCost(highest int32) int64 { return int64(highest) }

type minBlocking struct {
	m        *Model
	capacity int32
	unserved int64 // the worth that has no route at all
}

func (o *minBlocking) Score(p Placement, highest int32, _ Layout) Score {
	blocked := o.unserved
	for _, r := range p.Route[:o.m.Free] {
		blocked += int64(r.Worth)
	}
	return Score{highest, blocked}
}

func (*minBlocking) Cost(s Score) int64 { return s.Value }
func (o *minBlocking) Under(limit int64) Allowance {
	return Allowance{o.capacity, limit - 1 - o.unserved}
}
func (o *minBlocking) Within(bound int32) Allowance { return o.Under(int64(bound) + 1) }
func (*minBlocking) LeastCost(bound int32) int64    { return int64(bound) }
func (o *minBlocking) Capacity() int32              { return o.capacity }

func (o *minBlocking) Block(p Placement, c *Connection) {
	for _, i := range c.Legs() {
		p.Route[i], p.Start[i] = &o.m.Routes[i][rsa.BlockedRoute], 0
	}
}

func (o *minBlocking) bound(w *Weights, load int64, _ int32) int32 {
	step := int64(0) // the worths' greatest common divisor
	for _, c := range o.m.Connections {
		for worth := int64(c.Worth); worth > 0; {
			step, worth = worth, step%worth
		}
	}
	excess := load - w.Room(int32(o.unserved))
	if excess <= 0 || step*w.Scale == 0 {
		return int32(o.unserved)
	}
	return int32(o.unserved + ((excess-1)/(step*w.Scale)+1)*step)
}

func (*minBlocking) quickPrices(m *Model) *Prices {
	even := m.LinkWeights(slices.Repeat([]int64{1}, m.Links))
	even.Scale = 1
	return m.NewPrices(even, m.Free)
}

type minFrag struct {
	slotBounds
	capacity int32
}

// overCapacity is the cost of each slot above the capacity: more than any value.
const overCapacity = 1 << 40

func (*minFrag) Score(_ Placement, highest int32, layout Layout) Score {
	return Score{highest, layout.Fragments()}
}

func (o *minFrag) Cost(s Score) int64 {
	if s == Draft {
		return math.MaxInt64
	}
	if o.capacity > 0 && s.Highest > o.capacity {
		return int64(min(s.Highest-o.capacity, 1<<22))*overCapacity + s.Value
	}
	return s.Value
}

func (*minFrag) Under(int64) Allowance { return Allowance{Highest: NoCeiling} }
func (o *minFrag) Roof() int32         { return o.capacity }
func (*minFrag) Fits(cost int64) bool  { return cost < overCapacity }
